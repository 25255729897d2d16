"""Files past the limits are refused, and odd but small ones are read, all within 2 GB of memory."""

import subprocess
import sys
from zipfile import ZipFile

import pytest

from relxl.sources import read_ranges
from tests.sources.files import assert_warns, refused, replace_part, save_book, values

SHEET = "xl/worksheets/sheet1.xml"
SMALL = [["Type", "Stock"], ["A", 1], ["B", 2]]
START = b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>'
END = b"</sheetData></worksheet>"
ENTITIES = b'<!DOCTYPE x [<!ENTITY e0 "ha">%b]>' % b"".join(
    b'<!ENTITY e%d "%b">' % (level + 1, b"&e%d;" % level * 10) for level in range(10)
)
ROWS, SIZE, DOCTYPE = "more than 200,000 rows", "more than 1 GB", "declares XML entities"

CAPPED = """
import os, resource, sys
os.environ["OPENBLAS_NUM_THREADS"] = "1"
resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
from relxl.sources import read_plant
for path in sys.argv[1:]:
    try:
        print(read_plant([path]).types["type"].tolist())
    except ValueError as error:
        print(error)
"""


def save_ods(path, rows, prolog=b""):
    spaces = b"".join(
        b' xmlns:%b="urn:oasis:names:tc:opendocument:xmlns:%b:1.0"' % (n, n) for n in (b"office", b"table")
    )
    with ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        table = b'<table:table table:name="Types">%b</table:table>' % rows
        archive.writestr("content.xml", b"%b<office:document%b>%b</office:document>" % (prolog, spaces, table))
    return path


def ods_row(text, rows=1, columns=1):
    cell = b'<table:table-cell table:number-columns-repeated="%d" office:string-value="%b"/>' % (columns, text)
    return b'<table:table-row table:number-rows-repeated="%d">%b</table:table-row>' % (rows, cell)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux caps the memory of a process")
def test_the_limits_hold_under_a_cap_of_2_gb(tmp_path):
    def book(name, part, *pieces):
        return replace_part(save_book(tmp_path / name, SMALL), part, pieces)

    def stray(sheet):
        sheet["XFD1048576"] = "x"

    (tmp_path / "rows.csv").write_text("Type,Stock\n" + "A,1\n" * 3_000_000)
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(2**30 + 1)
    rows = b"".join(b'<row r="%d"><c r="A%d"><v>1</v></c></row>' % (row, row) for row in range(1, 400_000))
    laughs = b'<row><c t="inlineStr"><is><t>&e10;</t></is></c></row>'
    outcomes = {
        tmp_path / "rows.csv": ROWS,
        tmp_path / "large.csv": "larger than 1 GB",
        book("rows.xlsx", SHEET, START, rows, END): ROWS,
        book("large.xlsx", SHEET, START, *[b" " * 2**20] * 1025, END): SIZE,
        book("sheet.xlsx", SHEET, ENTITIES, START, laughs, END): DOCTYPE,
        book("utf16.xlsx", SHEET, (ENTITIES + START + laughs + END).decode().encode("utf-16")): DOCTYPE,
        book("index.xlsx", "xl/workbook.xml", ENTITIES, b"<workbook>&e10;</workbook>"): DOCTYPE,
        save_ods(tmp_path / "rows.ods", ods_row(b"x", rows=10**9)): ROWS,
        save_ods(tmp_path / "wide.ods", ods_row(b"x", columns=10**9)): "more than 20,000,000 cells",
        save_ods(tmp_path / "laughs.ods", ods_row(b"&e10;"), ENTITIES): DOCTYPE,
        save_ods(tmp_path / "tall.ods", ods_row(b"Type") + ods_row(b"A") + ods_row(b"", 2**20, 2**14)): "['A']",
        save_book(tmp_path / "stray.xlsx", SMALL, edit=stray): "['A', 'B']",
    }
    run = subprocess.run([sys.executable, "-c", CAPPED, *outcomes], capture_output=True, text=True, timeout=300)
    assert (run.returncode, run.stderr) == (0, "")
    for line, expected in zip(run.stdout.splitlines(), outcomes.values(), strict=True):
        assert expected in line


def test_the_limit_is_200_000_records_whatever_stands_above_them():
    rows = [["Parts"], ["Type"], *([f"T{number}"] for number in range(200_000))]
    assert len(read_ranges({"types": rows}).types) == 200_000
    with refused("The table has more than 200,000 rows"):
        read_ranges({"types": [*rows, ["one more"]]})


def test_formatting_in_the_last_row_is_nothing(read_book):
    def paint(sheet):
        sheet["XFD1048576"].number_format = "0%"

    plant = read_book(SMALL, edit=paint)
    assert (values(plant.types, "stock"), plant.problems) == ([1, 2], ())


@pytest.mark.parametrize("address", ["A1048576", "B1048576"])
def test_a_stray_cell_in_the_last_row_is_named_and_not_read(read_book, address):
    plant = read_book(SMALL, edit=lambda sheet: sheet.__setitem__(address, 7))
    assert values(plant.types, "stock") == [1, 2]
    assert_warns(plant, f"{address} 7 stands apart")
