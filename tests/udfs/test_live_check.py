import re

import pytest
from openpyxl import load_workbook

from relxl.workbook.stamp import save_new
from relxl_udfs import live_check, self_check


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    save_new(self_check.workbook(), path := tmp_path_factory.mktemp("live") / "self-check.xlsx")
    return path


def functions_in(sheets):
    formulas = (cell.value for sheet in sheets for row in sheet.iter_rows() for cell in row if cell.data_type == "f")
    return {name for formula in formulas for name in re.findall(r"([\w.]+)\(", re.sub('"[^"]*"', "", formula))}


def test_it_tries_every_function_that_the_workbook_uses(book, example_book):
    assert functions_in(load_workbook(example_book)) - functions_in([load_workbook(book)[live_check.SHEET]]) == set()


def test_the_live_checks_pass_without_an_add_in_but_not_if_a_row_repeats_the_first(book, office, tmp_path):
    spoilt = load_workbook(book)
    column = next(cell.column for cell in spoilt[live_check.SHEET][1] if cell.value == "another sheet, row by row")
    spoilt[live_check.SHEET].cell(4, column).value = spoilt[live_check.SHEET].cell(2, column).value
    spoilt.save(path := tmp_path / "spoilt.xlsx")
    rows = load_workbook(office.convert(path), data_only=True).worksheets[0].values
    outcomes = {row[0]: row[4] for row in rows if str(row[0]).startswith("Live: ")}
    assert len(outcomes) > 20
    assert [subject for subject, outcome in outcomes.items() if outcome != "pass"] == [
        "Live: another sheet, row by row"
    ]
