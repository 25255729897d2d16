"""The check against Excel's rules, which conftest.py runs on every workbook, and inputs that would break them."""

import io
import zipfile
from dataclasses import replace

import pandas as pd
import pytest

from relxl.plant.model import Plant, Settings, frame
from relxl.plant.tables import COMPONENTS, STRUCTURE, TYPES
from relxl.sources import read_plant
from relxl.workbook.build import write_workbook
from relxl.workbook.refresh import refresh
from relxl.workbook.stamp import save_new
from relxl.workbook.xlsx.book import Book
from tests.workbook.books import TODAY, Editor, differences, parts, records, stored
from tests.workbook.excel_rules import faults
from tests.workbook.test_stored_formats import STORED

LONG = 'A "long" one*, ~ 😀 ' * 30


def test_the_check_finds_what_format_1_broke():
    found = faults(STORED[0].read_bytes())
    assert "no sheet may be called History" in found
    assert {fault.partition(":")[0] for fault in found if "shared" in fault} == {"Summary", "Spares", "Workings"}


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        (b"Up to date. The", b"x" * 256, "text in a formula is longer"),
        (b"<f>IF(Generated_from", b"<f>" + b"1+" * 4100 + b"IF(Generated_from", "longer than 8,192"),
        (b"<f>IF(Generated_from", b"<f>" + b"N(" * 65 + b"1" + b")" * 65 + b"+IF(Generated_from", "nested"),
        (b"_xlfn.GAMMA.INV", b"GAMMA.INV", "lacks its prefix"),
        (b'prompt="', b'prompt="' + b"x" * 255, "the prompt of"),
        (b'promptTitle="', b'promptTitle="' + b"x" * 32, "the promptTitle of"),
        (b'name="Workings"', b'name="Work"', "which is not there"),
        (b'name="As_of"', b'name="R1C1"', "nothing may be called"),
        (b'name="As_of"', b'name="types"', "given twice"),
        (b'localSheetId="0"', b'localSheetId="1"', "lies on another sheet"),
        (b'name="Stock"', b'name="Spares"', "another header in its cell"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_check_can_fail(_example_book, old, new, fault):  # noqa: PT019
    with zipfile.ZipFile(spoilt := io.BytesIO(), "w") as archive:
        for name, content in parts(_example_book).items():
            archive.writestr(name, content.replace(old, new))
    assert any(fault in found for found in faults(spoilt.getvalue()))


def test_no_test_can_save_a_workbook_that_breaks_a_rule(tmp_path):
    book = Book()
    book.add_sheet("History")
    with pytest.raises(AssertionError, match="no sheet may be called History"):
        save_new(book, tmp_path / "reserved.xlsx")


def test_hostile_names_give_a_sound_workbook_that_finds_each_type(tmp_path, office):
    names = [f"{LONG}1", f"{LONG}2", "😀" * 200, "*" * 200, "_x0041_", "a!b{c}", "'", "x" * 9000]
    size, units = len(names), [f"{name[:2000].replace(',', '')}." for name in names]
    types = frame(
        TYPES, type=names, description=["😀 " * 12_000, *[""] * (size - 1)], mtbf=[1e5] * size, stock=range(size)
    )
    extras = pd.DataFrame({"😀" * 300: 1, "_x0041_": 2, "a\nb": 3, "STOCK": 4}, index=types.index, dtype=object)
    plant = Plant(
        Settings(TODAY, repair_time=720.0, plant=LONG, stated=frozenset({"as_of", "repair_time", "plant"})),
        types,
        frame(COMPONENTS, component=units, type=names),
        frame(STRUCTURE, node=[LONG], kind=["series"], inputs=[tuple(units)]),
    )
    write_workbook(replace(plant, extras={"types": extras}), book := tmp_path / "hostile.xlsx")
    with Editor(book) as editor:
        for first, last in zip(editor["Types"][2], editor["Types"][3], strict=True):
            first.value, last.value = last.value, first.value
    assert [row["Stock"] for row in records(stored(office.convert(book))["Spares"])] == list(range(size))


def test_long_texts_on_the_planners_sheets_stay_within_what_a_formula_may_hold(example_book, office):
    with Editor(example_book) as editor:
        editor.cell("Types", "CPU-520", "Repair time").value = "45" + " " * 9000 + "days"
        editor.cell("Settings", "Horizon", "Setting").value = "Horizon" + " " * 300
    refresh(example_book)
    assert differences(example_book, office.convert(example_book)) == []


def test_public_field_data_recalculate_to_what_is_stored(shared_data, tmp_path, office):
    meanings = ["model_short=Type", "drive_count=Installed", "drive_days=Exposure [days]"]
    plant = read_plant(
        sorted((shared_data / "backblaze").iterdir()), mapping=meanings, settings={"repair_time": "30 d"}
    )
    write_workbook(plant, book := tmp_path / "drives.xlsx")
    assert len(records(stored(book)["Spares"])) == 33
    assert differences(book, office.convert(book)) == []
