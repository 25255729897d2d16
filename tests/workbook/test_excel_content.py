"""Refreshing workbooks that Excel wrote, each with one kind of content, once they have been given an LCM's sheets."""

import openpyxl
import pytest
from lxml import etree

from relxl.plant.model import Plant
from relxl.sources.formats.lcm_version import FORMAT, FORMAT_NAME
from relxl.sources.tables.discovery import SIGNATURE
from relxl.workbook import look
from relxl.workbook.build import write_workbook
from relxl.workbook.editing.sheet_editor import SheetEditor
from relxl.workbook.refresh import refresh
from relxl.workbook.xlsx.book import Book
from relxl.workbook.xlsx.graft import graft
from relxl.workbook.xlsx.package import MAIN, EditablePackage
from tests.workbook.books import audit, parts, records, stored
from tests.workbook.test_refresh import left_alone

KINDS = """button01.xlsx chart_bar01.xlsx checkbox01.xlsx comment01.xlsx cond_format01.xlsx data_validation01.xlsx
    date_iso.xlsx dynamic_array01.xlsx embed_image01.xlsx errors.xlsx header_image01.xlsx image01.xlsx macro01.xlsm
    merge_cells.xlsx pivots.xlsx table01.xlsx textbox01.xlsx""".split()  # noqa: SIM905
LISTS_THAT_GROW = ("[Content_Types].xml", "workbook.xml", "workbook.xml.rels", "styles.xml", "sharedStrings.xml")


def as_lcm_workbook(source, folder, first_sheet_named=None):
    package, book = EditablePackage(source.read_bytes()), Book()
    if first_sheet_named:
        workbook = package.xml(package.workbook)
        next(workbook.iter(f"{MAIN}sheet")).set("name", first_sheet_named)
        package.put(package.workbook, workbook)
        editor = SheetEditor(package, first_sheet_named)
        editor.put(2, 25, SIGNATURE, None)
        editor.save()
    book.add_sheet("Settings")
    types = book.add_sheet("Types")
    for column, values in enumerate([("Type", "CPU"), ("Installed", 40), ("MTBF", 5e5), ("Repair time [h]", 8760)]):
        types.put_down(1, column, values, look.TEXT)
    book.define(FORMAT_NAME, str(FORMAT))
    graft(book, package)
    with (folder / source.name).open("wb") as file:
        package.save(file)
    return folder / source.name


def items(xml):
    """The entries of the lists in a styles or strings part, by their place."""
    root = etree.fromstring(xml)
    lists = [root] if root.tag == f"{MAIN}sst" else root
    return {(each.tag, index): etree.tostring(item, method="c14n") for each in lists for index, item in enumerate(each)}


@pytest.mark.parametrize("name", KINDS)
def test_content_on_the_planners_sheets_survives_byte_for_byte(shared_data, tmp_path, name):
    source = shared_data / "excel-written" / name
    book = as_lcm_workbook(source, tmp_path)
    refresh(book)
    assert refresh(book).warnings == []
    before, after = parts(source), parts(book)
    for part, content in before.items():
        if part.endswith(("styles.xml", "sharedStrings.xml")):
            assert items(content).items() <= items(after[part]).items()
        elif not part.endswith((*LISTS_THAT_GROW, "calcChain.xml", "/")):
            assert after[part] == content
    assert records(stored(book)["Spares"])[0]["Required stock"] == 2
    assert len(audit(book)) <= len(audit(source))


@pytest.mark.parametrize(
    ("name", "named"),
    [
        ("button01.xlsx", "a button"),
        ("chart_bar01.xlsx", "a chart"),
        ("header_image01.xlsx", "header picture"),
        ("image01.xlsx", 'the picture "Picture 1"'),
        ("embed_image01.xlsx", "a picture in a cell"),
        ("table01.xlsx", "a table"),
        ("textbox01.xlsx", 'the shape "TextBox 1"'),
    ],
)
def test_the_same_on_a_result_sheet_is_named_and_the_file_left_alone(shared_data, tmp_path, name, named):
    book = as_lcm_workbook(shared_data / "excel-written" / name, tmp_path, first_sheet_named="Summary")
    assert left_alone(book, f"would lose .*{named}.* on Summary")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("pass_protected.xlsx", "password"),
        ("date.xls", "not an LCM|no table"),
        ("strict_iso_paths.xlsx", "not an LCM|no table"),
    ],
)
def test_files_that_cannot_be_refreshed_say_why(shared_data, tmp_path, name, message):
    (book := tmp_path / name).write_bytes((shared_data / "excel-written" / name).read_bytes())
    assert left_alone(book, f"(?i){message}")


def test_the_1904_date_system_is_refused(tmp_path):
    write_workbook(Plant(), path := tmp_path / "mac.xlsx")
    book = openpyxl.load_workbook(path)
    book.epoch = openpyxl.utils.datetime.MAC_EPOCH
    book.save(path)
    assert left_alone(path, "1904")
