"""From one refresh to the next: what changed, and what the planner decided."""

import json
import shutil

import pytest

from relxl import read_plant, refresh, write_workbook
from relxl.cli import main
from tests.planning.plants import analysed, card
from tests.workbook.books import HEADER_ROW, Editor, differences, records, stored, visible


@pytest.fixture
def book(tmp_path):
    types = [card(Stock=0), card(Type="Fan", Stock=1), card(Type="Relay")]
    write_workbook(analysed(types).plant, path := tmp_path / "plant.xlsx")
    return path


def mark(book, subject, **cells):
    with Editor(book) as editor:
        sheet = editor["Actions"]
        row = next(cell.row for cell in sheet["C"] if cell.value == subject)
        for header in sheet[HEADER_ROW]:
            if (key := header.value.split()[-1].lower()) in cells:
                sheet.cell(row, header.column).value = cells[key]


def decided(book):
    return read_plant([book]).decisions.to_numpy().tolist()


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
    mark(book, "Card", status="Declined", note="No money this year")
    mark(book, "Fan", status="done", note=4500123)
    result = refresh(book)
    assert result.warnings == []
    assert decided(book) == [["order/Card", "declined", "No money this year"], ["order/Fan", "done", "4500123"]]
    assert result.analysis.plan.wait_share_after.iloc[0] == 1
    shown = [(row["Status"], row["Your note"]) for row in records(stored(book)["Actions"])]
    assert shown == [("declined", "No money this year"), ("done", "4500123")]
    assert "Decisions" in visible(book)
    assert differences(book, office.convert(book)) == []

    mark(book, "Card", status="done")
    mark(book, "Fan", status=None)
    assert refresh(book).warnings == []
    assert decided(book) == [["order/Card", "done", "No money this year"], ["order/Fan", "", "4500123"]]


def test_a_mark_that_cannot_be_a_decision_is_not_lost(book):
    mark(book, "Card", status="perhaps")
    mark(book, "Fan", status="done")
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
    mark(book, "Card", status="declined", note="No money")
    mark(book, "Fan", status="done")
    assert restocked(book, "2027-04-01", Card=3, Fan=3).actions.empty
    analysis = restocked(book, "2028-01-01", Card=0, Fan=1)
    assert analysis.actions[["status", "note", "cost"]].to_numpy().tolist() == [["", "", 300], ["", "", 200]]
    closed = [["order/Card (closed 2028-01-01)", "declined", "No money"], ["order/Fan (closed 2028-01-01)", "done", ""]]
    assert decided(book) == closed
    mark(book, "Fan", status="deferred")
    assert refresh(book).warnings == []
    assert decided(book) == [*closed, ["order/Fan", "deferred", ""]]


def test_what_was_done_does_not_stand_for_another_quantity_later(book):
    mark(book, "Card", status="declined")
    mark(book, "Fan", status="done")
    assert restocked(book, "2027-04-01").actions.status.tolist() == ["declined", "done"]
    assert restocked(book, "2027-07-01", Card=1, Fan=0).actions.set_index("subject").status.to_dict() == {
        "Card": "declined",
        "Fan": "",
    }
