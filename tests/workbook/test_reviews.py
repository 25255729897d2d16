"""From one refresh to the next: what changed, and what the planner decided."""

import json
import shutil
from datetime import date

import pytest

from relxl import refresh, write_workbook
from relxl.cli import main
from relxl.plant.problems import SourceError
from tests.planning.plants import analysed, card
from tests.workbook.books import Editor, differences, records, stored, visible
from tests.workbook.marking import decided, listed, mark


@pytest.fixture
def book(tmp_path):
    types = [card(Stock=0), card(Type="Fan", Stock=1), card(Type="Relay")]
    write_workbook(analysed(types).plant, path := tmp_path / "plant.xlsx")
    return path


def test_a_refresh_says_what_changed_as_compare_does(book, office, capsys):
    old = shutil.copy(book, book.with_name("old.xlsx"))
    assert "Changes" not in visible(book)
    with Editor(book) as editor:
        editor.cell("Types", "Relay", "Stock").value = 0
    shutil.copy(office.convert(book), book)
    refresh(book)
    rows = records(stored(book)["Changes"])
    assert {
        "Subject": "Relay",
        "What": "Newly at risk",
        "Before": "OK",
        "After": "At risk",
        "Cause": "Stock 3 → 0",
    } in rows
    assert visible(book)[:2] == ["Summary", "Changes"]
    assert main(["compare", str(old), str(book), "--format", "json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert [[row["subject"], row["what"]] for row in printed] == [[row["Subject"], row["What"]] for row in rows]
    assert (printed[0]["before"], printed[0]["after"]) == (500, 800)
    assert main(["compare", str(old), str(book)]) == 0
    assert "100.00%" in capsys.readouterr().out
    refresh(book)
    assert "Changes" not in visible(book)


def test_a_damaged_memory_costs_only_the_list_of_changes(book):
    with Editor(book) as editor:
        editor["Snapshot"]["A3"] = "not what it was"
        editor.cell("Types", "Relay", "Stock").value = 0
    assert refresh(book).analysis.plan.status.tolist() == ["At risk"] * 3
    assert "none is on record" in stored(book)["Changes"][1][0]


def test_what_is_marked_on_actions_is_kept_in_decisions(book, office):
    mark(book, "order/Card", status="Declined", note="No money this year")
    mark(book, "order/Fan", status="done", note=4500123)
    result = refresh(book)
    assert result.warnings == []
    assert decided(book) == [["order/Card", "declined", "No money this year"], ["order/Fan", "done", "4500123"]]
    assert result.analysis.plan.wait_share_after.iloc[0] == 1
    shown = [(row["Status"], row["Your note"]) for row in records(stored(book)["Actions"])]
    assert shown == [("declined", "No money this year"), ("done", "4500123")]
    assert "Decisions" in visible(book)
    assert differences(book, office.convert(book)) == []

    mark(book, "order/Card", status="done")
    mark(book, "order/Fan", status=None)
    assert refresh(book).warnings == []
    assert decided(book) == [["order/Card", "done", "No money this year"], ["order/Fan", "", "4500123"]]


def test_a_mark_that_cannot_be_a_decision_is_not_lost(book):
    mark(book, "order/Card", status="perhaps")
    mark(book, "order/Fan", status="done")
    with Editor(book) as editor:
        editor["Decisions"]["A2"], editor["Decisions"]["B2"] = "order/Fan", "deferred"
    assert "Kept notes 1" in refresh(book).warnings[0]
    assert decided(book) == [["order/Fan", "deferred", ""]]
    assert {"perhaps", "done"} <= {cell for row in stored(book)["Kept notes 1"] for cell in row}


def restocked(book, today, **stocks):
    with Editor(book) as editor:
        for name, stock in stocks.items():
            editor.cell("Types", name, "Stock").value = stock
    return refresh(book, settings={"as_of": today}).analysis


def test_a_decision_does_not_pass_to_the_next_order_for_the_type(book):
    mark(book, "order/Card", status="declined", note="No money")
    mark(book, "order/Fan", status="done")
    assert restocked(book, "2027-04-01", Card=3, Fan=3).actions.empty
    analysis = restocked(book, "2028-01-01", Card=0, Fan=1)
    assert analysis.actions[["status", "note", "cost"]].to_numpy().tolist() == [["", "", 300], ["", "", 200]]
    closed = [["order/Card (closed 2028-01-01)", "declined", "No money"], ["order/Fan (closed 2027-04-01)", "done", ""]]
    assert decided(book) == closed
    mark(book, "order/Fan", status="deferred")
    assert refresh(book).warnings == []
    assert decided(book) == [*closed, ["order/Fan", "deferred", ""]]


def test_a_decision_that_is_closed_twice_on_one_day_leaves_the_workbook_readable(book):
    for _ in range(2):
        mark(book, "order/Card", status="done")
        restocked(book, "2027-01-01", Card=3)
        restocked(book, "2027-01-01", Card=0)
    assert [row[0] for row in decided(book)] == ["order/Card (closed 2027-01-01)", "order/Card (closed 2027-01-01, 2)"]


@pytest.mark.parametrize("typed", [date(2028, 1, 1), 2028, "1.1.2028", "Jan 2028"])
def test_a_day_under_until_defers_the_action_for_as_long_as_it_is_deferred(book, typed):
    mark(book, "order/Card", until=typed)
    assert refresh(book).warnings == []
    assert decided(book, "status", "until") == [["deferred", date(2028, 1, 1)]]
    assert listed(book)["order/Card"]["Until"] == date(2028, 1, 1)
    mark(book, "order/Card", status=None)
    assert refresh(book).warnings == []
    assert decided(book, "status", "until") == [["", None]]


@pytest.mark.parametrize("typed", ["soon", "3/4/2028", 7])
def test_an_until_that_is_no_certain_day_is_refused_with_its_cell(book, typed):
    mark(book, "order/Card", status="deferred", until=typed)
    before = book.read_bytes()
    with pytest.raises(SourceError, match=f'Actions!M5: Until is "{typed}". Enter a date such as'):
        refresh(book)
    assert book.read_bytes() == before


def test_an_until_in_decisions_holds_against_one_on_actions(book):
    mark(book, "order/Card", status="deferred", until=date(2028, 1, 1))
    refresh(book)
    mark(book, "order/Card", note="Later still", until=date(2029, 1, 1))
    with Editor(book) as editor:
        editor.cell("Decisions", "order/Card", "Until").value = date(2030, 1, 1)
    assert "Actions!M" in refresh(book).warnings[0]
    assert decided(book, "note", "until") == [["Later still", date(2030, 1, 1)]]
