"""The notes under a table in the terminal."""

import pandas as pd

from relxl.analysis.results.fields import NOTES, TYPE
from relxl.cli.printing import print_table


def notes_under(capsys, notes):
    print_table([TYPE, NOTES], pd.DataFrame({"type": [f"T{n}" for n in range(len(notes))], "notes": notes}), "table")
    return capsys.readouterr().out.splitlines()[2 + len(notes) :]


def test_a_few_notes_are_given_in_full(capsys):
    assert notes_under(capsys, ["No rate.", "", "No stock.", "No rate."]) == ["T0, T3: No rate.", "T2: No stock."]


def test_the_rows_of_a_common_note_are_counted(capsys):
    assert notes_under(capsys, ["No rate."] * 1200) == ["T0, T1, T2, T3, T4 and 1,195 more: No rate."]


def test_notes_that_differ_only_in_their_figures_do_not_crowd_out_a_rare_one(capsys):
    lines = notes_under(capsys, [*(f"The rate is {n / 7:.3g} times that stated." for n in range(300)), "No stock."])
    assert len(lines) == 21
    assert lines[-2] == "T300: No stock."
    assert lines[-1].startswith("And 281 more notes.")
