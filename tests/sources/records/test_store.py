"""Three invented exports of one store, from the files to the workbook and back."""

import csv

import pandas as pd
import pytest

from relxl.analysis import Analysis
from relxl.cli import main
from relxl.sources import read_plant
from relxl.workbook.build import write_workbook
from tests.sources.files import by_type, notes, save_book
from tests.sources.test_example import typed

EXPORTS = {
    "stock": """\
Material;Material Description;Plant;Storage Location;Base Unit of Measure;Unrestricted;Value Unrestricted
100231;Power supply 24 V;1000;0001;EA;2,000;1.640,00
100231;Power supply 24 V;1000;0002;EA;1,000;820,00
100232;Input card;1000;0001;EA;5,000;4.900,00
100233;Fan tray;1000;0001;EA;0,000;0,00
100240;Signal cable;1000;0002;M;112,500;337,50""",
    "installed": """Item Code;Qty installed;Lead time [days]
000000000000100231;40;90
000000000000100232;120;45
000000000000100233;16;30""",
    "movements": """Posting Date;Material;Movement Type;Quantity;Order
14.02.2025;100231;261;-1;4000101
03.03.2025;100232;101;6;
21.05.2025;100232;261;-2;4000140
22.05.2025;100232;262;1;4000140
09.09.2025;100231;261;-1;4000188
30.01.2026;100231;311;-1;
30.01.2026;100231;311;1;
17.06.2026;100231;261;-2;4000260
02.11.2026;100232;261;-1;4000302""",
}
SETTINGS = {"as_of": "2027-01-01", "log_from": "2025-01-01", "log_until": "2026-12-31"}


def as_csv(folder):
    for name, text in EXPORTS.items():
        (folder / f"{name}.csv").write_text(text)
    return [folder / f"{name}.csv" for name in EXPORTS]


def as_folder(folder):
    as_csv(folder)
    return [folder]


def cells(text):
    """As a spreadsheet with a decimal comma holds them."""
    rows = csv.reader(text.splitlines(), delimiter=";")
    return [[typed(cell.replace(".", "").replace(",", ".")) if "," in cell else cell for cell in row] for row in rows]


def as_workbooks(folder):
    return [save_book(folder / f"{name}.xlsx", Sheet1=cells(text)) for name, text in EXPORTS.items()]


def as_one_workbook(folder):
    return [save_book(folder / "all.xlsx", **{f"S{at}": cells(text) for at, text in enumerate(EXPORTS.values())})]


@pytest.mark.parametrize("save", [as_csv, as_folder, as_workbooks, as_one_workbook])
def test_three_exports_give_the_plan(tmp_path, save):
    plant = read_plant(save(tmp_path), settings=SETTINGS)
    spares = Analysis(plant).table("spares")
    assert spares[["type", "stock", "installed"]].to_numpy().tolist() == [
        ["100231", 3, 40],
        ["100232", 5, 120],
        ["100233", 0, 16],
    ]
    assert spares.failure_rate.tolist() == pytest.approx([5.708e-6, 9.513e-7, 1.784e-6], rel=3e-4)
    assert '"100240" (M)' in notes(plant)
    assert [problem for problem in plant.problems if problem.severity != "note"] == []


@pytest.mark.parametrize(
    "files",
    [
        EXPORTS,
        {"log": "Type,Date,Qty,MvT\nA,2026-01-05,9,101\nA,2026-02-01,3,261\nA,2026-03-01,1,262\nA,2026-06-01,5,101"},
        {"list": "Type,Stock,Lead time [days],Nov 25,Dec 25,2025,Jan 26,2026\nA,1,30,2,-1,1,,0\nB,0,9,,,,,"},
    ],
    ids=["exports", "log", "columns"],
)
def test_a_workbook_reads_back_to_the_same_results(exports, tmp_path, files):
    plant = exports(**files)
    write_workbook(plant, book := tmp_path / "plant.xlsx")
    again = read_plant([book])
    pd.testing.assert_frame_equal(again.history, plant.history)
    pd.testing.assert_frame_equal(*(Analysis(each).table("spares").reset_index(drop=True) for each in (again, plant)))


def test_a_stock_list_with_a_column_plant_is_no_settings(exports):
    text = "Material,Plant,Storage Location,Unrestricted\n100231,1000,0001,2\n100232,1000,0001,5"
    assert by_type(exports(export=text), "stock") == {"100231": 2, "100232": 5}


def test_the_flags_say_which_sheet_and_add_up_its_rows(tmp_path, capsys):
    book = save_book(
        tmp_path / "a.xlsx", Old=[["Type", "Stock"], ["A", 9]], Data=[["Type", "Stock"], ["A", 1], ["A", 2]]
    )
    assert main(["show", str(book), "--sheet", "Old=", "--sheet", "data=Types", "--sum", "--format", "csv"]) == 0
    assert [row["stock"] for row in csv.DictReader(capsys.readouterr().out.splitlines())] == ["3"]


def test_defective_units_are_no_stock(tmp_path):
    rows = "ITEMNUM,BINNUM,CONDITIONCODE,CURBAL\nR-100,A1,NEW,1\nR-100,Z9,DEFECTIVE,4\nB-200,A2,REFURBISHED,2"
    (path := tmp_path / "inventory.csv").write_text(rows)
    plant = read_plant([path])
    assert plant.types.stock.tolist() == [1, 2]
    assert [each.place.cell for each in plant.problems if "DEFECTIVE" in each.message] == ["C1"]
