"""Dates."""

from calendar import month_abbr, month_name
from datetime import date, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from relxl.plant.problems import SourceError
from relxl.sources.grid.sheet import EPOCH_1900
from relxl.sources.notation.dates import parse_date
from tests.sources.files import Shown, assert_warns, read_column, refused, values

DAYS = st.dates(date(1960, 1, 1), date(2199, 12, 31))


@pytest.mark.parametrize(
    "cell",
    [
        *(date(2027, 12, 31), datetime(2027, 12, 31, 23, 59), 46752, 46752.75, "46752", 20271231, "20271231"),
        *("2027-12-31", "2027/12/31", "2027-12-31T10:00:00Z", "2027-12-31 00:00:00.000", "2027‑12‑31"),
        *("31.12.2027", "31. 12. 2027", "31.12.27", "31.12.2027 0:00:00", "31/12/2027", "12/31/2027", "31-12-2027"),
        *("31 Dec 2027", "31-Dec-27", "Dec 31, 2027", "Friday, December 31st, 2027", "12/31/2027 12:00 AM"),
        *("31. prosince 2027", "31. Dezember 2027", "31 декабря 2027 г.", "31. XII. 2027"),
    ],
)
def test_a_day_is_read_as_it_is_written(cell):
    assert values(read_column("Support end", cell).types, "support_end") == ["2027-12-31"]


@pytest.mark.parametrize(
    ("cells", "first", "last"),
    [
        ([2028, "2028", "2028 г.", date(1905, 7, 20)], "2028-01-01", "2028-12-31"),  # 2028 with a date's format
        (["2028-02", "2/2028", "02.2028", 202802, "Feb 2028", "únor 2028", "II/2028"], "2028-02-01", "2028-02-29"),
        (["Q3 2028", "2028-Q3", "3.Q 2028"], "2028-07-01", "2028-09-30"),
    ],
)
def test_a_bare_period_is_its_first_day_for_a_start_and_its_last_for_an_end(cells, first, last):
    assert set(values(read_column("Production start", *cells).types, "production_start")) == {first}
    plant = read_column("Support end", *cells)
    assert set(values(plant.types, "support_end")) == {last}
    assert "is its last day" in plant.origins["types"].readings["support_end"].remark


@pytest.mark.parametrize(
    "cell",
    [
        *("2027-02-30", "31.02.2027", "13/13/2027", "00.00.0000", "1.1.202", "1.1.1900", "Dec-27", "12.27", "27-12-31"),
        *("2027?", "cca 2027", ">2030", "2027/28", "2027-2029", "yes", True, 0, 27, 20270, 2027.5, 31122027),
    ],
)
def test_what_is_not_one_date_is_refused(cell):
    with refused("B2 Support end is …Enter a date such as 2031-12-31"):
        read_column("Support end", cell)


def test_the_order_of_day_and_month_is_decided_for_each_column(read):
    types = read("Type,Production end,Support end\nA,01/02/2027,01/02/2030\nB,13/02/2027,02/13/2030").types
    assert values(types, "production_end") == ["2027-02-01", "2027-02-13"]
    assert values(types, "support_end") == ["2030-01-02", "2030-02-13"]


def test_a_column_that_cannot_tell_the_order_asks_once_for_the_flag(read):
    table = "Type,Support end\nA,01/02/2030\nB,03/04/2030"
    with refused('B2 Support end is "01/02/2030". That is 2030-02-01 or 2030-01-02…--date-order'):
        read(table)
    assert values(read(table, date_order="dmy").types, "support_end") == ["2030-02-01", "2030-04-03"]
    assert values(read(table, date_order="mdy").types, "support_end") == ["2030-01-02", "2030-03-04"]


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("Support end", "1.2.2030", "2030-02-01"),
        ("Support end [MM/DD/YYYY]", "01/02/2030", "2030-01-02"),
        ("Supportende (TT/MM/JJJJ)", "01/02/2030", "2030-02-01"),
        ("Support end", "31.12.69", "2069-12-31"),
        ("Support end", "31.12.70", "1970-12-31"),
        ("Support end", "31.12.9999", "9999-12-31"),
    ],
)
def test_dots_the_header_and_the_century_settle_the_rest(header, cell, expected):
    assert values(read_column(header, cell).types, "support_end") == [expected]


def test_a_column_with_both_orders_is_refused():
    with refused("B2 …Some dates in this column have the day first and some the month"):
        read_column("Support end", "13/01/2030", "01/13/2030", "01/02/2030")


def test_a_format_that_starts_with_a_short_year_is_not_read_backwards():
    with refused('B1 …"yy.mm.dd"'):
        read_column("Support end [YY.MM.DD]", "31.12.27")


def test_a_flag_that_the_column_contradicts_is_not_overruled_in_silence(read):
    assert_warns(read("Type,Support end\nA,01/02/2030\nB,31/12/2030", date_order="mdy"), "B1 …is not followed")


def test_dates_that_a_spreadsheet_may_have_swapped_are_pointed_out():
    assert_warns(read_column("Support end", "31/12/2027", date(2028, 1, 6)), "B1 …swapped…2028-01-06")
    assert_warns(read_column("Support end", "31/12/2027", date(2028, 1, 6), date(2028, 6, 30)))


def test_cells_and_day_counts_of_a_1904_workbook(read_book):
    def in_1904(sheet):
        sheet.parent.epoch = CALENDAR_MAC_1904

    rows = [["Type", "Support end"], ["A", date(2027, 12, 31)], ["B", 45290], ["C", Shown(2027, "d.m.yyyy")]]
    assert values(read_book(rows, edit=in_1904).types, "support_end") == ["2027-12-31"] * 3


@given(DAYS)
def test_every_notation_round_trips(day):
    y, m, d = day.year, day.month, day.day
    certain = [str(day), f"{y}{m:02}{d:02}", f"{d} {month_abbr[m]} {y}", f"{month_name[m]} {d}, {y}"]
    for text in [*certain, str((day - EPOCH_1900).days)]:
        assert parse_date(text, True, EPOCH_1900)[:2] == (day, day)
    for mark in [".", ". ", "/", "-"]:
        assert parse_date(f"{d}{mark}{m}{mark}{y}", True, EPOCH_1900).dmy == day
        assert parse_date(f"{m:02}{mark}{d:02}{mark}{y}", True, EPOCH_1900).mdy == day


@given(st.lists(DAYS, min_size=1, max_size=4), st.sampled_from(["%d/%m/%Y", "%m/%d/%Y"]))
def test_a_column_is_read_rightly_or_asks(days, notation):
    cells = [day.strftime(notation) for day in days]
    if any(day.day > 12 for day in days) or all(day.day == day.month for day in days):
        assert values(read_column("Support end", *cells).types, "support_end") == [str(day) for day in days]
    else:
        with refused("B…whether the day or the month comes first"):
            read_column("Support end", *cells)


@given(
    st.lists(
        st.text() | st.text("0123456789./- qT:dec", max_size=12) | st.floats() | st.integers() | st.dates(), max_size=20
    )
)
def test_any_cells_give_likely_dates_or_a_message(cells):
    try:
        days = read_column("Support end", *cells).types["support_end"].dropna()
    except SourceError as error:
        assert all(problem.place.row for problem in error.problems)  # noqa: PT017
    else:
        assert all(day.year >= 1930 for day in days)
