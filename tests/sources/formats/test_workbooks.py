"""Workbooks of each format: broken cells, passwords, and files that are not what they say."""

import shutil
from datetime import date, timedelta
from zipfile import ZipFile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from relxl.cli import main
from relxl.plant.problems import SourceError
from relxl.sources import read_plant
from relxl.sources.formats import open_tabs
from relxl.sources.formats.lcm_version import FORMAT
from tests.sources.files import Shown, assert_warns, edit_part, refused, save_book, save_xlsb, values

SHEET = "xl/worksheets/sheet1.xml"
SMALL = [["Type", "Stock"], ["A", 1]]


def first_sheet(path):
    return open_tabs(path, None, bool)[0].load()


@pytest.mark.parametrize("name", ["date.xls", "date.xlsb", "date_1904.xlsx"])
def test_dates_that_excel_wrote(shared_data, name):
    rows = first_sheet(shared_data / "excel-written" / name).rows
    assert [(str(day)[:10], number) for day, number in (rows[1], rows[2])] == [("2021-01-01", 15), ("2021-01-02", 16)]
    assert rows[3] == [timedelta(hours=255, minutes=10, seconds=10), 17]


def test_error_cells_that_excel_wrote(shared_data):
    rows = first_sheet(shared_data / "excel-written" / "errors.xlsx").rows
    assert [cell for (cell,) in rows.values()] == ["#DIV/0!", "#NAME?", "#VALUE!", "#NULL!", "#REF!", "#NUM!", "#N/A"]


def test_a_password_is_named(shared_data):
    with refused("The workbook is protected by a password"):
        read_plant([shared_data / "excel-written" / "pass_protected.xlsx"])


def test_both_readers_of_xlsx_agree_on_what_excel_wrote(shared_data, monkeypatch):
    def cells(path):
        sheets = [tab.load() for tab in open_tabs(path, None, bool)]
        return {
            (sheet.name, number, index): str(cell).removesuffix(" 00:00:00") if isinstance(cell, date) else cell
            for sheet in sheets
            for number, row in sheet.rows.items()
            for index, cell in enumerate(row)
            if cell is not None
        }

    paths = [path for path in (shared_data / "excel-written").glob("*.xls[xm]") if "pass" not in path.name]
    by_calamine = [cells(path) for path in paths]
    monkeypatch.setattr("relxl.sources.formats.xlsx._MOST_TEXT", -1)
    assert [cells(path) for path in paths] == by_calamine
    assert sum(map(len, by_calamine)) > 100


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_errors_merged_cells_and_formulas_as_a_spreadsheet_saves_them(office, tmp_path, suffix):
    rows = [["Type", "Stock", "Risk"], ["A", "=1+1", Shown(0.1, "0%")], ["B", '=""'], ["C", "=1/0"], ["D", "=NA()"]]
    saved = office.convert(save_book(tmp_path / "plant.xlsx", rows, merge=["C2:C3"]), suffix)
    with refused('B4 Stock is "#DIV/0!". Mend the formula', 'B5 Stock is "#N/A"'):
        read_plant([saved])
    types = read_plant([saved], skip_bad_rows=True).types
    assert (values(types, "stock"), values(types, "risk")) == ([2, None], [0.1, 0.1])


def test_an_error_cell_of_a_binary_workbook(tmp_path):
    with refused('B2 Stock is "#DIV/0!"'):
        read_plant([save_xlsb(tmp_path / "plant.xlsb", {"Types": [["Type", "Stock"], ["A", "#DIV/0!"]]})])


@pytest.mark.parametrize("error", ["#N/A", "#NV", "#Н/Д", "#HODNOTA!", "#ДЕЛ/0!", "#BEZUG!", "Err:502", "#####"])
def test_an_error_value_in_an_export_is_not_blank(read, error):
    with refused(f'B2 Stock is "{error}". Mend the formula'):
        read(f"Type;Stock\nA;{error}")


def test_a_formula_with_no_stored_value_is_not_blank(read_book):
    with refused("B2 Stock is a formula with no stored value. Open the file in a spreadsheet"):
        read_book([["Type", "Stock"], ["A", "=1+1"]])
    assert_warns(
        read_book([["Type", "Stock", "Mine"], ["A", 1, "=1+1"]]), 'C1 "Mine" has formulas with no stored value'
    )


def test_the_zero_that_xlsxwriter_stores_for_any_formula_is_no_value(tmp_path):
    book = save_book(tmp_path / "plant.xlsx", [["Type", "Stock"], ["A", "=1+1"]])
    edit_part(book, SHEET, b"<v></v>", b"<v>0</v>")
    assert values(read_plant([book]).types, "stock") == [0]
    edit_part(book, "xl/workbook.xml", b"<workbookPr", b'<fileVersion rupBuild="4505"/><workbookPr')
    with refused("B2 Stock is a formula with no stored value"):
        read_plant([book])


def test_cells_without_addresses(tmp_path):
    book = save_book(tmp_path / "plant.xlsx", [["Type", "Risk [%]"], ["A", Shown(0.05, "0%")]])
    for address in b"A1", b"B1", b"A2", b"B2":
        edit_part(book, SHEET, b' r="%b"' % address, b"")
    assert values(read_plant([book]).types, "risk") == [0.05]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.xlsx", b"Type,Stock\nA,1", "The file is plain text, not what its extension .xlsx says…end in .csv"),
        ("a.csv", None, "The file is an .xlsx workbook, not what its extension .csv says"),
        ("a.xls", None, "The file is an .xlsx workbook, not what its extension .xls says"),
        ("a.xls", b"<html><table>", "The file is a web page or XML"),
        ("a.csv", b"%PDF-1.7", "The file is a PDF document"),
        ("a.xlsx", b"", "The file is empty"),
        ("a.xlsx", b"PK\x03\x04 cut short", "The file is damaged"),
    ],
)
def test_a_file_that_is_not_what_its_name_says(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(save_book(tmp_path / "b", SMALL).read_bytes() if content is None else content)
    with refused(message):
        read_plant([tmp_path / name])


def test_an_archive_and_a_missing_file(tmp_path):
    with ZipFile(tmp_path / "a.xlsx", "w") as archive:
        archive.writestr("types.csv", "Type\nA")
    with refused("The file is a zip archive or a document", "There is no such file"):
        read_plant([tmp_path / "a.xlsx", tmp_path / "b.xlsx"])


@pytest.fixture(scope="module")
def small_book(tmp_path_factory):
    return save_book(tmp_path_factory.mktemp("small") / "plant.xlsx", [*SMALL, ["B", Shown(2, "0 \\k\\s")]])


@given(st.sampled_from([SHEET, "xl/workbook.xml", "xl/styles.xml", "xl/_rels/workbook.xml.rels"]), st.data())
def test_a_damaged_workbook_gives_a_plant_or_a_message(small_book, part, data):
    book = shutil.copy(small_book, small_book.with_name("damaged.xlsx"))
    with ZipFile(book) as archive:
        xml = archive.read(part)
    start = data.draw(st.integers(0, len(xml) - 1))
    edit_part(book, part, xml, xml[:start] + xml[start + data.draw(st.integers(1, 30)) :])
    try:
        assert "type" in read_plant([book]).types
    except SourceError as error:
        assert str(book) in str(error)  # noqa: PT017


@pytest.mark.parametrize("command", ["show", "check", "build"])
def test_a_workbook_of_a_newer_format_is_refused(example_book, command, capsys):
    edit_part(example_book, "xl/workbook.xml", b'name="relxl_format">%d<' % FORMAT, b'name="relxl_format">99<')
    output = example_book.with_name("new.xlsx")
    assert main([command, str(example_book), *(["-o", str(output)] if command == "build" else [])]) == 1
    assert "a newer relxl wrote it, in format 99" in " ".join(capsys.readouterr().err.split())
    assert not output.exists()
