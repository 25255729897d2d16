"""A log of failures or of a store's movements."""

from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from relxl.plant.periods import period_hours
from relxl.sources import read_ranges
from tests.sources.files import assert_warns, demand, notes, refused, said, values

QUARTER = {"log_from": "2026-01-01", "log_until": "2026-03-31"}


def log(header, *cells):
    """A row of the type A for each of `cells`, one in each month from January on."""
    return "\n".join([f"Type,Date,{header}", *(f"A,2026-{month:02}-15,{cell}" for month, cell in enumerate(cells, 1))])


@pytest.mark.parametrize(
    "text",
    [
        log("Quantity", 3, -1, 1),
        log("Quantity", -3, 1, -1),
        log("Quantity", "3-", 1, "1-"),
        log("Qty,MvT", "-3,261", "1,262", "-1,201", "50,101"),
        log("Qty,MvT", "3,261", "1,262", "1,201", "50,311"),
        log("QUANTITY,ISSUETYPE", "-3,ISSUE", "1,RETURN", "-1,ISSUE", "-9,CURBALADJ"),
        log("Qty,Movement", "3,Issue", "-1,Issue", ",Issue", "7,Goods receipt"),
        log("Qty,What happened", "3,out", "1,returned", "1,out", "7,in"),
        log("Qty out,Qty in", "3,", "-1,", "1,", ",20"),
        log("Item,Qty", "A,3", "A,1", "A,1").replace("\nA", "\nIssue").replace("Issue,2026-02", "Return,2026-02"),
    ],
)
def test_issues_count_returns_cancel_them_and_the_rest_is_no_demand(exports, text):
    assert demand(exports(log=text, settings=QUARTER)) == {"A": [2, 0, 1]}


@settings(max_examples=12)
@given(st.lists(st.tuples(st.sampled_from("AB"), st.integers(-3, 3)), min_size=1, max_size=20))
def test_a_return_takes_back_the_latest_issues_as_from_a_pile(movements):
    rows, piles = [["Type", "Date", "Quantity", "Movement"]], {name: [] for name, _ in movements}
    for number, (name, units) in enumerate(movements):
        day = date(2025, 1, 1) + timedelta(11 * number)
        rows.append([name, day, abs(units), "return" if units < 0 else "issue"])
        piles[name] = piles[name][:units] if units < 0 else piles[name] + [day.month] * units
    months = range(1, day.month + 1)
    assert demand(read_ranges({"log": rows})) == {name: list(map(pile.count, months)) for name, pile in piles.items()}


def test_an_unknown_movement_type_is_named_with_a_cure_that_works(exports):
    text = log("Qty,Movement type", "1,261", "4,Z61", "9,Z01")
    with refused('D1 It is not known whether these movements are demand: "Z61", "Z01"…--map "Z61=issue"'):
        exports(log=text, skip_bad_rows=True)
    assert demand(exports(log=text, mapping=["Z61=issue", "z01=no demand"])) == {"A": [1, 4, 0]}


def test_signs_that_may_be_receipts_are_named(exports):
    with refused("C1 Quantity has both signs"):
        exports(log=log("Quantity", -1, -1, 10))
    assert_warns(exports(log=log("Quantity", -2, -2, 1)), "C1 Quantities below 0…If they are receipts")


def test_quantities_under_an_unknown_header_are_not_passed_over(exports):
    assert_warns(exports(log=log("Taken,Order", "2,400001", "5,400002")), 'There is no Quantity…"Taken=Quantity"')
    assert_warns(exports(log=log("Order", 400001, 400002)))


def test_the_span_is_that_of_all_dates_and_is_stated(exports):
    plant = exports(log=log("Qty,MvT", "5,101", "1,261", "5,101", "5,311"))
    assert (period_hours(plant.history) / 24).tolist() == [17, 28, 31, 15]
    assert "taken to cover 2026-01-15 to 2026-04-15: 91 days" in notes(plant)


def test_the_last_few_days_are_no_period_of_their_own(exports):
    plant = exports(log="Type,Issue date,Qty\nA,2026-01-01,1\nA,2026-02-10,1\nA,2026-03-02,2")
    assert (period_hours(plant.history) / 24).tolist() == [31, 28 + 2]
    assert demand(plant) == {"A": [1, 3]}


def test_a_type_that_the_log_never_names_had_no_demand(exports):
    plant = exports(types="Type,Stock\nA,1\nB,1", log=log("Quantity", 1, 2) + "\nZ,2026-02-01,1", settings=QUARTER)
    assert demand(plant) == {"A": [1, 2, 0], "B": [0, 0, 0]}
    assert_warns(plant, 'A4 Log has types that are not in Types…"Z"')


def test_a_log_that_names_no_type_does_not_make_them_all_reliable(exports):
    plant = exports(types="Type,Stock\nB,1", log=log("Quantity", 1, 2))
    assert plant.history.empty
    assert "Log names no type of Types, and is not used. Check its column Type." in said(plant.problems, "warning")


def test_rows_outside_the_span_are_not_counted(exports):
    plant = exports(log=log("Quantity", 1, 2, 4, 8), settings={"log_from": "2026-02-01", "log_until": "2026-03"})
    assert demand(plant) == {"A": [2, 4]}
    assert_warns(plant, "B2 Date is 2026-01-15, outside Log from and Log until…not counted: 2.")


@pytest.mark.parametrize(
    ("span", "message"),
    [
        ({"log_from": "2026-06-01"}, "Log from is 2026-06-01, which leaves out the whole Log"),
        ({"log_from": "2026-02-01", "log_until": "2026-01-01"}, "Log until is 2026-01-01, before Log from"),
    ],
)
def test_a_span_that_cannot_be_is_refused(exports, span, message):
    with refused(message):
        exports(log=log("Quantity", 1, 2), settings=span)


def test_a_mistyped_year_is_pointed_out(exports):
    assert_warns(exports(log=log("Quantity", *[1] * 9) + "\nA,2006-10-15,1"), "B11 The Log has nothing between 2006")
    assert_warns(exports(log=log("Quantity", 1) + "\nA,2062-02-15,1"), "B3 The Log runs until 2062-02-15")


def test_what_two_exports_share_is_counted_once(exports):
    first, second = "A,2026-01-09,1\nA,2026-02-09,1\nA,2026-02-09,1", "A,2026-02-09,1\nA,2026-02-09,1\nA,2026-03-19,4"
    plant = exports(old=f"Type,Issue date,Qty\n{first}", new=f"Type,Issue date,Qty\n{second}")
    assert demand(plant) == {"A": [1, 2, 4]}


def test_equal_issues_of_two_stores_are_two(exports):
    north, south = (f"Type,Issue date,Store\nA,2026-01-09,{store}" for store in "NS")
    assert demand(exports(north=north, south=south)) == {"A": [2]}


def test_the_time_that_history_covers_is_not_counted_again(exports):
    history = "Type,Period start,Period end,Exposure,Failures\nA,2025-10-01,2026-01-31,90000,7"
    plant = exports(history=history, log=log("Quantity", 1, 2, 4), settings=QUARTER)
    assert demand(plant) == {"A": [7, 2, 4]}
    assert values(plant.history, "exposure") == [90000, None, None]


def test_a_component_is_spelled_as_in_components(exports):
    plant = exports(components="Component,Type\nP-1,A", log=log("Component", "p-1", "P-9"))
    assert values(plant.log, "component") == ["P-1", "P-9"]
    assert 'not in Components, so they count only as demand: "P-9"' in notes(plant)


def test_the_sums_of_an_export_are_no_issues(exports):
    assert demand(exports(log=log("Qty,MvT", "-1,261", "-2,261") + "\nA,,-3,\n,,-3.5,")) == {"A": [1, 2]}
    with refused("B4 Date is blank"):
        exports(log=log("Qty,MvT", "-1,261", "-2,261") + "\nA,,-3,261")


def test_a_log_of_receipts_alone_is_pointed_out(exports):
    assert_warns(exports(log=log("Qty,MvT", "4,101", "4,101")), "C2 The Log has no issue at all")


def test_a_file_called_log_says_which_column_it_lacks(exports):
    with refused("1:1 Log has no column Type"):
        exports(log="Date,Weather\n2026-01-01,fine")


@pytest.mark.parametrize(
    "other", ["Material,Date,MvT\n4711,2026-01-05,261\n4711,2026-03-05,261", "Material,Installed\n4711,5"]
)
def test_sources_with_different_keys_are_told_which_column_matches(exports, other):
    files = {"stock": "Part number,Material,Stock\n6ES7,4711,1", "other": other}
    assert any('--map "Material=Type"' in message for message in said(exports(**files).problems, "warning"))
    plant = exports(**files, mapping=["Material=Type"])
    assert (values(plant.types, "type"), said(plant.problems, "warning")) == (["4711"], [])


def test_a_blank_among_movement_types_is_pointed_out(exports):
    assert_warns(exports(log=log("Qty,MvT", "-4,261", "-1,261", "3,")), "D4 Movement is blank")
