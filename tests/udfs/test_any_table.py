"""LCM_table."""

import csv
from datetime import date
from itertools import permutations

import pytest

import relxl
from relxl.analysis.results import RESULTS, cells
from relxl_udfs.cells import CellError
from relxl_udfs.excel import Last_error, LCM_table
from relxl_udfs.ranges import by_table
from tests.support import EXAMPLE
from tests.udfs.cases import PLANT, SETTINGS, TYPES, close_to, r_top


@pytest.fixture(scope="module")
def example():
    """Its files as ranges, in no helpful order, and its results as the commands have them."""
    files = sorted(EXAMPLE.glob("*.csv"), reverse=True)
    ranges = [list(csv.reader(file.read_text(encoding="utf-8-sig").splitlines(keepends=True))) for file in files]
    return ranges, relxl.Analysis(relxl.read_plant([EXAMPLE]))


@pytest.mark.parametrize("name", RESULTS)
def test_every_result_is_the_same_as_from_the_files(example, name):
    ranges, analysis = example
    titles, *rows = LCM_table(name, *ranges)
    assert titles == [field.title for field in RESULTS[name]]
    assert rows == cells(name, analysis.table(name))[1:]


def test_ranges_are_known_by_their_headers_in_any_order():
    for ranges in permutations(PLANT):
        assert LCM_table("Systems", *ranges, "R") == [["R"], [close_to(r_top(8760))]]


def test_columns_are_chosen_by_title_or_key_and_dates_may_be_text():
    assert LCM_table("spares", TYPES, SETTINGS, "replace_by", "TYPE")[:2] == [
        ["Replace by", "Type"],
        [date(2031, 12, 13), "CPU"],
    ]
    assert LCM_table("spares", "Dates as text", TYPES, SETTINGS, "Replace by")[1:] == [["2031-12-13"], [None]]


def test_blank_arguments_and_empty_sheets_say_nothing():
    assert LCM_table("cut sets", None, *PLANT, [[None] * 3] * 4, "") == LCM_table("cut-sets", *PLANT)


def test_a_range_that_its_headers_do_not_tell_can_be_named():
    types, log = [["Type", "Installed"], ["CPU", 10]], [["Type", "Date", "Quantity"], ["CPU", date(2026, 5, 1), 4]]
    settings = [*SETTINGS, ["Log from", date(2026, 1, 1)], ["Log until", date(2026, 12, 31)]]
    assert LCM_table("spares", types, settings, log) == CellError.VALUE
    assert 'as in "Log:"' in Last_error()
    assert LCM_table("spares", types, settings, "Log:", log, "failure_rate")[1] == [pytest.approx(4 / 87600, rel=0.01)]


def test_a_table_without_rows_says_why():
    assert LCM_table("systems", TYPES, "Node", "Q") == [["Node", "Q"]]
    assert "has no Structure" in Last_error()


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        (("spare", TYPES), "#VALUE!", 'Did you mean "spares"'),
        ((TYPES, SETTINGS), "#VALUE!", "name is a range"),
        ((None, TYPES), "#VALUE!", "name is blank"),
        (("spares",), "#VALUE!", "There is no range"),
        (("spares", TYPES[1:]), "#VALUE!", "Range 1 has no table's headers"),
        (("spares", TYPES, SETTINGS, TYPES), "#VALUE!", "Ranges 1 and 3 both look like Types"),
        (("spares", TYPES, "Replace bye"), "#VALUE!", 'Did you mean "Replace by"'),
        (("spares", TYPES, "date as text"), "#VALUE!", 'Did you mean "dates as text"'),
        (("spares", "Parts:", TYPES), "#VALUE!", 'no table "Parts"'),
        (("spares", TYPES, "Log:"), "#VALUE!", "No range follows"),
        (("spares", TYPES, 0), "#VALUE!", "the whole range"),
        (("spares", TYPES, "#REF!"), "#REF!", "Mend the cell"),
        (("spares", [TYPES[0], ["CPU", "#N/A"]]), "#N/A", "B2"),
    ],
)
def test_refusals(arguments, error, words):
    assert LCM_table(*arguments) == CellError(error)
    assert words in Last_error()


def test_the_tables_of_projects_are_known_by_their_headers():
    ranges = {
        "fleets": (("Type", "Unit", "Installed"), ("CPU", "U1", 4.0)),
        "types": (("Type", "Platform", "Stock"), ("CPU", "PLC", 1.0)),
        "platforms": (("Platform", "Support end"), ("PLC", 2020.0)),
        "outages": (("Date", "Plant unit"), (date(2127, 4, 10), "U1")),
        "budgets": (("Year", "Budget"), (2027.0, 1000.0)),
    }
    assert by_table(("", rows) for rows in ranges.values()) == ranges
    assert by_table([("", ranges["fleets"])]) == {"types": ranges["fleets"]}
    assert LCM_table("spares", *ranges.values(), "Type", "Stock") == [["Type", "Stock"], ["CPU", 1]]
    assert LCM_table("spares", ranges["types"], [["Platform", "Risk"], ["PLC5", 0.05]]) is CellError.VALUE
    assert 'Platforms!A2: No type has the platform "PLC5"' in Last_error()
