"""Numbers, prices, shares, durations and rates."""

from datetime import date, time, timedelta
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from relxl.plant.columns import NUMERIC
from relxl.plant.problems import SourceError
from relxl.plant.tables import TYPES
from relxl.sources import read_plant
from relxl.sources.grid.cell_text import tidy
from relxl.sources.notation.numbers import parse_number
from tests.sources.files import Shown, assert_warns, read_column, refused, save_book, values

NUMBER_LIKE = st.text("0123456789.,eE+- '%/x·^⁻⁶−€hd\u00a0", max_size=12)


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        *(("Unit cost", cell, 1234.5) for cell in ["1234.5", "1234,5", "1,234.50", "1.234,50", "1'234.50", "1.2345E3"]),
        *(("Unit cost", cell, 1234.5) for cell in ["1 234,5", "1\u00a0234,5", "1\u202f234,5", " 1234.5 ", "+1234.5"]),
        *(("Unit cost", cell, 1200) for cell in ["$1,200.00", "1.200,00 €", "1 200,- Kč", "1200 руб.", "EUR 1200"]),
        *(("Unit cost", cell, 1200) for cell in ["1,2 tis. Kč", "1.2k", "1200 EUR/ks", Decimal("1200.0000")]),
        ("Unit cost", "1.200.000", 1_200_000),
        ("Unit cost", "12,34,567", 1_234_567),
        ("Unit cost [kEUR]", 12, 12_000),
        *(("Stock", cell, 3) for cell in ["3", "03", "3,0", "3 ks", "3 шт.", "3pcs", 3.0000000000000004]),
        *(("Stock", cell, 1200) for cell in ["1,200", "1.200", "1 200"]),  # a count is never 1.2
        *(("Risk", cell, 0.011) for cell in ["1.1%", "1,1 %", "0,011", 0.011]),
        ("Risk [%]", 5, 0.05),
        ("Risk [%]", "5%", 0.05),
        *(("Failure rate", cell, 2.5e-6) for cell in ["2,5E-06", "2,5Е-6", "2.5×10⁻⁶", "2,5·10-6", "2.5*10^-6 1/h"]),
        *(("Failure rate", cell, 2.5e-6) for cell in ["2500 FIT", "2.5 per 1e6 h", "2,19 %/rok", "1/400000 h"]),
        ("Failure rate [%/year]", "2.19%", 2.5e-6),
        ("Failure rate [1/year]", "2.19%", 2.5e-6),
        ("AFR", "2.19%", 2.5e-6),
        ("AFR", 2.19, 2.5e-6),
        ("MTBF", 250_000, 250_000),
        ("MTBF [h]", "25 years", 219_000),
        *(("Repair time", cell, 672) for cell in ["28 d", "28 dní", "4 týdny", "4 Wochen", "28 сут.", "672:00"]),
        ("Repair time", 0, 0),
        ("Repair time", timedelta(days=2), 48),
        ("Restore time", time(1, 30), 1.5),
    ],
)
def test_a_number_is_read_as_it_is_written(header, cell, expected):
    plant = read_column(header, cell)
    (key,) = plant.origins["types"].readings.keys() - {"type"}
    assert values(plant.types, key) == [pytest.approx(expected, rel=1e-14)]


@pytest.mark.parametrize("cell", [None, "", " ", "-", "–", "?", "n/a", "N/A", "tbd", "neznámo", "k.A.", "н/д"])
def test_a_placeholder_is_blank_and_not_zero(cell):
    assert values(read_column("Stock", 1, cell).types, "stock") == [1, None]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *(("Stock", cell) for cell in ["2+1", "2-3", "~3", "<1", "3?", "(3)", "3-", "1 2", "x", -1, 2.5, "5%", True]),
        *(("Unit cost", cell) for cell in ["inf", "1e999", "1.2.3", "1,23,4", "(1200)", "1200 1", "1_000", "12 h"]),
        *(("Repair time [days]", cell) for cell in ["6-8 weeks", "1 y 6 mo", "2 m", "3 10 d", "30 working days"]),
        *(("Failure rate", cell) for cell in ["10-6", "1/250000", "2 h", "2 5/h"]),
        *(("Risk", cell) for cell in [0, "100%", "1e400%"]),
        ("MTBF", 0),
        ("MTBF [years]", 1e308),
    ],
)
def test_what_is_not_one_number_of_the_right_kind_is_refused_with_its_cell_and_value(header, cell):
    with refused(f"B2 {header.partition(' [')[0]} is …{str(cell).upper() if cell is True else cell}…Enter"):
        read_column(header, cell)


@pytest.mark.parametrize(
    ("header", "cells", "message"),
    [
        ("Repair time", [30, 60], "B2 Repair time is 30. It has no unit…Repair time [days]"),
        ("Risk", [5], "B2 Risk is 5…write 5%"),
        ("Failure rate", ["2%"], "B2 …[%/year]"),
        ("AFR", [0.02], "B1 …may mean 0.02% or 2%"),
        ("MTBF [years]", [date(2026, 5, 1)], "B2 …turned a number such as 1.5 into a date"),
        ("Unit cost", ["3 EUR", "70 Kč"], "B1 Unit cost mixes CZK and EUR"),
        ("Unit cost [Kč]", [70, "3 EUR"], "B1 Unit cost mixes CZK and EUR"),
        ("Unit cost [€]", [70, "$3"], "B1 Unit cost mixes EUR and USD"),
        ("Unit cost", ["3 tis. EUR", "70 Kč"], "B1 Unit cost mixes CZK and EUR"),
        ("Unit cost [tis. Kč]", ["1200 Kč"], "B2 …Its header says thousands"),
    ],
)
def test_a_number_that_may_mean_two_things_is_refused(header, cells, message):
    with refused(message):
        read_column(header, *cells)


def test_a_bare_half_among_percentages_is_pointed_out():
    assert_warns(read_column("Risk", "5%", "0,5"), "B1 Risk has 0.5 among percentages…50%")
    assert_warns(read_column("Risk", "5%", "0,01"))


@pytest.mark.parametrize(
    ("table", "decimal", "expected"),
    [
        ("Type;Unit cost\nA;1.250\nB;12,5", None, 1250),
        ("Type;Unit cost\nA;1.250\nB;12.5", None, 1.25),
        ("Type;Unit cost\nA;1,250\nB;1,200,000", None, 1250),
        ("Type;Unit cost;Shape;Scale\nA;1.250;2,5;90000", None, 1250),
        ("Type,Unit cost\nA,1.250", None, 1.25),
        ("Type;Unit cost\nA;1.250", "comma", 1250),
        ("Type;Unit cost\nA;1.250", "point", 1.25),
    ],
)
def test_the_decimal_mark_is_told_by_the_column_the_table_or_the_flag(read, table, decimal, expected):
    assert values(read(table, decimal=decimal).types, "unit_cost")[0] == expected


@pytest.mark.parametrize("rest", ["", "B;3", "B;12.5\nC;3,5"])
def test_a_decimal_mark_that_nothing_tells_is_asked_for(read, rest):
    with refused('B2 Unit cost is "1.250". That is 1.25 or 1250…--decimal'):
        read(f"Type;Unit cost\nA;1.250\n{rest}")


def test_a_flag_that_the_column_contradicts_is_not_overruled_in_silence(read):
    assert_warns(read("Type;Unit cost\nA;1.250\nB;12.5", decimal="comma"), "B1 …--decimal is not followed")


FORMATTED = [
    ["Type", "Risk [%]", "MTBF", "Unit cost", "Failure rate [%/year]"],
    [Shown(123, "00000"), Shown(0.05, "0%"), Shown(25, '0 "years"'), Shown(12, '0 "tis. Kč"'), Shown(0.00438, "0.0%")],
    ["B", Shown(5, '0"%"'), Shown(250_000, '0.0,"kh"'), Shown(12_000, '#,##0, "tis. Kč"'), Shown(0.0438, "0%")],
]


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_a_number_format_counts_where_it_changes_what_the_cell_says(tmp_path, suffix, request):
    book = save_book(tmp_path / "plant.xlsx", FORMATTED)
    types = read_plant([book if suffix == "xlsx" else request.getfixturevalue("office").convert(book, suffix)]).types
    assert values(types, "type") == ["00123", "B"]
    assert values(types, "risk") == [0.05, 0.05]
    assert values(types, "mtbf") == [219_000, 250_000]
    assert values(types, "unit_cost") == [12_000, 12_000]
    assert values(types, "failure_rate") == pytest.approx([5e-7, 5e-6])


def test_formats_that_disagree_are_refused(read_book):
    with refused("B1 Unit cost mixes CZK and EUR", "C2 …Its format says years and its header h"):
        read_book(
            [
                ["Type", "Unit cost", "MTBF [h]"],
                ["A", Shown(100, '#,##0 "Kč"'), Shown(25, '0 "years"')],
                ["B", Shown(4, "#,##0.00 [$€-407]")],
            ]
        )


@given(
    st.decimals(0, 10**12, places=4),
    st.sampled_from([(".", ""), (".", ","), (".", " "), (".", "'"), (",", ""), (",", "."), (",", "\u00a0")]),
    st.sampled_from(["{}", "$ {}", "{} Kč", " {}€"]),
)
def test_every_notation_round_trips(number, marks, around):
    text = around.format(f"{number:,f}".translate({ord("."): marks[0], ord(","): marks[1]}))
    assert values(read_column("Unit cost", text).types, "unit_cost") == [float(number)]


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_every_float_round_trips(number):
    assert parse_number(repr(number)).point == number
    assert parse_number(f"{number:.17E}".replace(".", ",")).comma == number


@given(st.lists(NUMBER_LIKE | st.text(), min_size=20, max_size=20))
def test_no_text_crashes_the_parser_and_it_agrees_with_python(texts):
    for text in map(tidy, texts):
        written = parse_number(text)
        if written and text.isascii() and not written.unit and set(text).isdisjoint(", 'x·^*") and text[-1] != "-":
            assert written.point in (None, float(text)) if text.count(".") < 2 else written.point is None


@given(
    st.sampled_from([column for column in TYPES.columns if column.holds in NUMERIC]),
    st.lists(NUMBER_LIKE | st.text() | st.floats() | st.integers() | st.booleans() | st.dates(), max_size=10),
)
def test_any_cells_give_numbers_within_bounds_or_a_message(column, cells):
    try:
        numbers = read_column(column.header(), *cells).types[column.key].dropna().to_numpy()
    except SourceError as error:
        assert all(problem.place.row for problem in error.problems)  # noqa: PT017
    else:
        assert column.bounds.admit(numbers).all()


@given(st.lists(st.from_regex(r"[0-9]{1,4}([.,][0-9]{1,4})?(e-?[0-9])?", fullmatch=True), min_size=1, max_size=3))
def test_a_plain_column_is_read_like_one_that_needs_a_look_at_each_cell(cells):
    def outcome(last):
        try:
            return values(read_column("Unit cost", *cells, last).types, "unit_cost")
        except SourceError as error:
            return str(error)

    assert outcome(None) == outcome("n/a")
