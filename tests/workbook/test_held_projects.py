"""A planner defers or declines a project, and refreshes."""

from datetime import date

import pytest

from relxl import refresh, update, write_workbook
from tests.analysis.changes.plants import two_units
from tests.workbook.books import Editor, records, stored
from tests.workbook.marking import decided, listed, mark

PROJECT = "replace-platform/PLC/U1"


@pytest.fixture
def book(tmp_path):
    write_workbook(two_units().plant, path := tmp_path / "plant.xlsx")
    return path


def test_a_project_that_is_deferred_without_a_day_moves_to_the_next_outage_and_stays_there(book):
    assert [listed(book)[PROJECT][key] for key in ("Due", "Plant unit")] == [date(2028, 3, 1), "U1"]
    mark(book, PROJECT, status="deferred")
    assert refresh(book).warnings == []
    changes = stored(book)["Changes"]
    # 40,000 a year later, at 10%.
    assert "Present cost of the actions: 3,25" in changes[1][0]
    assert {row["Cause"] for row in records(changes)} == {
        "Decisions: Replace platform PLC in U1 deferred until 2028-03-02"
    }
    refresh(book)
    assert [listed(book)[PROJECT][key] for key in ("Due", "Until")] == [date(2029, 3, 1), date(2028, 3, 2)]


def test_a_deferral_holds_while_its_project_is_not_listed_and_is_taken_back_in_decisions(book):
    mark(book, PROJECT, until=2045)
    refresh(book)
    (export := book.with_name("stock.csv")).write_text("Type,Stock\nCard,5", encoding="utf-8")
    update(book, [export])
    assert PROJECT not in listed(book)
    assert f"Also held back in Decisions: {PROJECT}." in stored(book)["Actions"][1][0]
    assert decided(book, "action id", "until") == [[PROJECT, date(2045, 1, 1)]]
    with Editor(book) as editor:
        editor.cell("Decisions", PROJECT, "Status").value = None
    refresh(book)
    assert listed(book)[PROJECT]["Due"] == date(2028, 3, 1)


def test_a_declined_project_is_taken_back_on_actions(book):
    mark(book, PROJECT, status="declined")
    assert refresh(book).analysis.actions.cost.sum() == 0
    mark(book, PROJECT, status=None)
    assert refresh(book).analysis.actions.cost.sum() == 40_000


def test_a_project_that_is_declined_under_another_id_names_that_row(book):
    mark(book, "start-migration/PLC/U1", status="declined")
    refresh(book)
    mark(book, PROJECT, status=None)
    assert refresh(book).warnings == [
        f'"{PROJECT}" stays declined, by the row "start-migration/PLC/U1" of Decisions. Change it there.'
    ]


def test_a_mistyped_project_is_not_said_to_be_held_back(tmp_path):
    decisions = [{"Action id": each, "Status": "declined"} for each in ("replace-platform/PLC", "replace-platform/PCL")]
    write_workbook(two_units(decisions=decisions).plant, book := tmp_path / "plant.xlsx")
    heading = stored(book)["Actions"][1][0]
    assert "held back in Decisions: replace-platform/PLC." in heading
    assert "without effect: replace-platform/PCL." in heading
