"""A purchase that is marked done keeps its mark until the tables have shown its units. All data are invented."""

import shutil
from datetime import date
from pathlib import Path

import pytest

from relxl import read_plant, refresh, update, write_workbook
from tests.planning.plants import OBSOLETE, analysed, card
from tests.workbook.books import Editor, audit, differences, records, stored
from tests.workbook.marking import decided, listed, mark

ORDER = "order/Card"


def export(folder, name, *lines):
    (path := folder / f"{name}.csv").write_text("\n".join(lines), encoding="utf-8")
    return path


def built(tmp_path, *types, **tables):
    write_workbook(analysed(types, **tables).plant, path := tmp_path / "plant.xlsx")
    return path


def quarter(book, number, name="Card", **cells):
    """Updates the workbook with a type's cells, so many quarters after the start of 2027."""
    header = ",".join(["Type", *cells]).replace("_", " ")
    source = export(book.parent, "quarter", header, ",".join([name, *map(str, cells.values())]))
    return update(book, [source], settings={"as_of": f"{2027 + number // 4}-{1 + number % 4 * 3:02}-01"})


def awaited(book):
    return {each: units for each, units in decided(book, "action id", "ordered") if "(closed" not in each}


@pytest.fixture
def seven_ordered(tmp_path):
    """Built from files that say that the order was placed."""
    header = "Type,Installed,Stock,Lead time [days],Unit cost,Failures,Exposure [years]"
    sources = [
        export(tmp_path, "types", header, "Card,40,0,180,1000,20,200"),
        export(tmp_path, "decisions", "Action id,Status,Note", "order/Card,done,PO 13"),
    ]
    plant = read_plant(sources, settings={"as_of": "2027-01-01", "horizon": "2040-12-31"})
    write_workbook(plant, path := tmp_path / "plant.xlsx")
    assert listed(path)[ORDER]["Quantity"] == 7
    return path


def test_an_order_that_is_not_in_the_tables_keeps_its_mark_and_its_quantity(seven_ordered):
    for number in (1, 2):
        quarter(seven_ordered, number, Stock=0, Failures=26, **{"Exposure [years]": 210})
        action = listed(seven_ordered)[ORDER]
        assert (action["Quantity"], action["Status"], action["Your note"]) == (8, "done", "PO 13")
        assert "7 were ordered, and are not in the tables" in action["Reason"]
        assert "1 more would then do" in action["Reason"]
        assert awaited(seven_ordered) == {ORDER: 7}


def test_a_delivery_and_a_new_need_at_once_close_the_mark_and_say_so(seven_ordered):
    updated = quarter(seven_ordered, 1, On_order=7, Failures=26, **{"Exposure [years]": 210})
    assert any("its mark is closed. What it asks for now is a new need" in each.message for each in updated.problems)
    action = listed(seven_ordered)[ORDER]
    assert (action["Quantity"], action["Status"]) == (1, "")
    causes = {row["What"]: row["Cause"] for row in records(stored(seven_ordered)["Changes"])}
    assert causes["Decision closed"].startswith("The ordered units are in the tables")
    assert "Order: decision" not in causes


def test_units_that_were_shown_and_then_used_are_asked_for_anew(seven_ordered):
    quarter(seven_ordered, 1, Stock=7)
    assert quarter(seven_ordered, 1, Stock=7).backup is None
    quarter(seven_ordered, 2, Stock=2, On_order=0)
    action = listed(seven_ordered)[ORDER]
    assert (action["Quantity"], action["Status"], action["Your note"]) == (5, "", "")
    assert decided(seven_ordered, "action id", "note", "ordered") == [["order/Card (closed 2027-04-01)", "PO 13", 0]]


def test_each_unit_counts_once_on_its_way_from_the_order_to_the_shelf(seven_ordered):
    for number, (on_order, stock, left) in enumerate([(4, 0, 3), (0, 4, 3), (0, 6, 1)], 1):
        quarter(seven_ordered, number, On_order=on_order, Stock=stock)
        assert awaited(seven_ordered) == {ORDER: left}
    quarter(seven_ordered, 4, On_order=1, Stock=1)
    assert awaited(seven_ordered) == {}


def test_units_that_may_be_back_from_repair_are_not_taken_for_the_order(tmp_path):
    mark(book := built(tmp_path, card(Stock=2)), ORDER, status="done")
    for number, stock in enumerate([0, 1, 2], 1):
        quarter(book, number, Stock=stock)
        assert awaited(book) == {ORDER: 1}
    quarter(book, 4, Stock=3)
    assert awaited(book) == {}


def test_a_mark_outlasts_a_time_in_which_nothing_is_asked_for(seven_ordered):
    quarter(seven_ordered, 1, Installed=0)
    assert ORDER not in listed(seven_ordered)
    assert "not in the tables: 7 for order/Card." in stored(seven_ordered)["Actions"][1][0]
    refresh(seven_ordered)
    quarter(seven_ordered, 2, Installed=40)
    assert (listed(seven_ordered)[ORDER]["Status"], awaited(seven_ordered)) == ("done", {ORDER: 7})


def test_ordered_is_the_planners_to_correct_and_goes_with_the_mark(seven_ordered):
    with Editor(seven_ordered) as editor:
        editor.cell("Decisions", ORDER, "Ordered").value = 10
    quarter(seven_ordered, 1, On_order=4)
    assert awaited(seven_ordered) == {ORDER: 6}
    mark(seven_ordered, ORDER, status=None)
    refresh(seven_ordered)
    assert awaited(seven_ordered) == {ORDER: None}
    with Editor(seven_ordered) as editor:
        editor.cell("Decisions", ORDER, "Status").value = "Done"
    refresh(seven_ordered)
    assert awaited(seven_ordered) == {ORDER: 3}


def test_where_nothing_is_repaired_the_failures_account_for_the_units_that_came_and_went(tmp_path):
    field = {"MTBF [years]": None, "Failures": 10, "Exposure [years]": 1000, "Migration cost": 1e6}
    book, used = built(tmp_path, card() | OBSOLETE | field), "find-spares/Card"
    bought = int(listed(book)[used]["Quantity"])
    mark(book, used, status="done")
    quarter(book, 1, Failures=12)  # the Stock is out of date
    assert awaited(book) == {used: bought}
    quarter(book, 2, Stock=1)
    assert awaited(book) == {used: bought}
    quarter(book, 3, Stock=1 + bought - 2, Failures=14)
    assert awaited(book) == {}


def test_units_go_to_the_purchase_of_their_number(tmp_path):
    ending = {"Production end": date(2027, 12, 31), "Support end": date(2029, 12, 31), "Migration cost": 1e6}
    book, final = built(tmp_path, card(Stock=0) | ending), "last-time-buy/Card"
    bought = int(listed(book)[final]["Quantity"])
    for each in (ORDER, final):
        mark(book, each, status="done")
    quarter(book, 1, On_order=bought)
    assert awaited(book) == {ORDER: 3}


@pytest.mark.parametrize(("migration_cost", "told"), [(1e6, "find-spares/Card"), (1, "replace-type/Card")])
def test_a_need_that_is_back_under_another_id_names_the_order(migration_cost, told):
    done = [{"Action id": "last-time-buy/card", "Status": "done", "Ordered": 20}]
    actions = analysed([card(Stock=12, Migration_cost=migration_cost) | OBSOLETE], decisions=done).actions
    assert actions.id[actions.reason.str.contains("not in the tables: 20 for last-time-buy/card")].tolist() == [told]


def test_units_of_a_drop_in_count_for_the_order_of_its_pool(tmp_path):
    old = card(Type="I/O", Stock=0, Successor="Card") | {"Drop-in": "yes"}
    mark(book := built(tmp_path, old, card(Stock=0, Installed=0)), ORDER, status="done")
    quarter(book, 1, "I/O", Stock=2)
    assert awaited(book) == {ORDER: 1}


def test_an_order_for_renewals_is_shown_by_the_pool_or_by_the_renewals(tmp_path):
    types = [card(Type=name, Installed=2, Stock=5) | {"Life min [years]": 20} for name in ("Card", "Fan")]
    units = [
        {"Component": f"{name} {number}", "Type": name, "In service": date(2008, 1, 1)}
        for name in ("Card", "Fan")
        for number in (1, 2)
    ]
    book = built(tmp_path, *types, components=units)
    cards, fans = (f"order-for-renewal/{name}/2027-06-01" for name in ("Card", "Fan"))
    for each in (cards, fans):
        mark(book, each, status="done")
    quarter(book, 0, On_order=2)
    assert awaited(book) == {cards: 0, fans: 2}
    assert listed(book)[cards]["Reason"].startswith("Marked done, and the ordered units are in the tables.")
    renewed = export(tmp_path, "components", "Component,Type,In service", "Fan 1,Fan,2027-06-01")
    update(book, [renewed], settings={"as_of": "2027-07-01"})
    assert awaited(book)[fans] == 1


@pytest.fixture
def format_2(tmp_path):
    return Path(shutil.copy(Path(__file__).with_name("format-2.xlsx"), tmp_path))


def test_a_stored_workbook_gets_the_columns_that_its_marks_need(format_2, office):
    before = listed(format_2)
    mark(format_2, "order/UPS-10", status="done")
    mark(format_2, "replace-type/HMI-19", status="deferred")
    quarter(format_2, 1, "UPS-10", Stock=0)
    due = before["replace-type/HMI-19"]["Due"]
    assert decided(format_2, "action id", "until", "ordered") == [
        ["order/UPS-10", None, before["order/UPS-10"]["Quantity"]],
        ["replace-type/HMI-19", due.replace(day=due.day + 1), None],
    ]
    assert read_plant([format_2]).decisions[["until", "ordered"]].notna().sum().tolist() == [1, 1]
    assert [finding for finding in audit(format_2) if "/fonts" not in finding] == []  # which are openpyxl's
    assert differences(format_2, office.convert(format_2)) == []


def test_what_format_2_remembers_shows_no_edit_that_was_not_made(format_2):
    with Editor(format_2) as editor:
        editor.cell("Types", "UPS-10", "Stock").value = 9
    refresh(format_2)
    rows = records(stored(format_2)["Changes"])
    causes = {part.partition(" → ")[2] or part.lower() for row in rows for part in row["Cause"].split("; ")}
    assert causes == {"9", "the inputs of ups-10", "a newer relxl"}
    assert [row for row in rows if "after the plan" in row["What"] or "Present cost" in row["What"]] == []


def test_a_column_of_the_planners_under_that_name_is_left_alone(format_2):
    with Editor(format_2) as editor:
        for cell, text in {"D1": "Ordered", "A2": "order/UPS-10", "B2": "done", "D2": "by phone"}.items():
            editor["Decisions"][cell] = text
    assert '"Ordered" is a column of your own' in refresh(format_2).warnings[0]
    assert stored(format_2)["Decisions"][1] == ["order/UPS-10", "done", "", "by phone"]
    assert listed(format_2)["order/UPS-10"]["Status"] == "done"
