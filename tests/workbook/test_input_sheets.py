import re

import openpyxl
import pytest

from relxl.analysis import Analysis
from relxl.plant.columns import Holds
from relxl.plant.model import Plant
from relxl.plant.tables import SETTINGS, TABLES
from relxl.plant.units import DAYS, FIT, HOURS, PER_HOUR, PERCENT_PER_YEAR, YEARS
from relxl.sources import read_plant
from relxl.workbook.build import write_workbook
from relxl.workbook.sheets.inputs.validation import in_words
from tests.workbook.books import parts, stored, visible


def built(tmp_path, types):
    (source := tmp_path / "types.csv").write_text(types)
    write_workbook(read_plant([source]), book := tmp_path / "plant.xlsx")
    return book


def rule_at(sheet, cell):
    return next(rule for rule in sheet.data_validations.dataValidation if cell in rule.sqref)


def test_a_small_plant_gets_a_small_workbook_that_tells_of_the_rest(tmp_path):
    book = built(tmp_path, "Type,Installed,MTBF,Stock,Repair time [days]\nCPU,4,200000,1,30\n")
    assert {"Settings", "Types"} <= set(visible(book))
    assert not {"Components", "Failure history", "Log", "Lives", "Systems", "Cut sets"} & set(visible(book))
    told = [row[2].partition(":")[0] for row in stored(book)["Settings"]]
    assert {"Components", "Failure history", "Log", "Lives"} <= set(told) & stored(book).keys()
    assert Analysis(read_plant([book])).problems == Analysis(read_plant([tmp_path / "types.csv"])).problems == []


def test_the_basics_come_first_then_what_is_in_use_and_the_rest_is_folded(tmp_path):
    book = built(tmp_path, "Bin,Shape,Scale,Type,Stock\nA1,2,90000,CPU,1\nA2,,,PSU,\n")
    sheet = openpyxl.load_workbook(book)["Types"]
    shown = [cell.value for cell in sheet[1] if not sheet.column_dimensions[cell.column_letter].hidden]
    assert shown == [
        *("Type", "Description", "Installed", "Failure rate [1/h]", "MTBF [h]", "Stock", "Repair time [days]"),
        *("Production end", "Support end", "Unit cost", "Shape", "Scale [h]", "Bin"),
    ]
    assert all(column.outlineLevel == column.hidden for column in sheet.column_dimensions.values())
    xml = parts(book)[f"xl/worksheets/sheet{list(stored(book)).index('Types') + 1}.xml"]
    assert len(re.findall(rb'<c r="[A-Z]+3"', xml)) == 2


@pytest.mark.parametrize(
    ("header", "example"),
    [
        ("Failure rate [FIT]", "in FIT, such as 2000."),
        ("Failure rate [%/year]", "in %/year, such as 1.752."),
        ("Failure rate", "in 1/h, such as 2E-6."),
        ("MTBF [years]", "above 0 in years, such as 28.54."),
    ],
)
def test_an_example_is_in_the_unit_of_its_column(tmp_path, header, example):
    """2e-6 per hour is 2,000 FIT or 1.752% a year, and 250,000 hours are 28.54 years."""
    book = built(tmp_path, f"Type,{header}\nCPU,{2e-6 if header == 'Failure rate' else 20}\n")
    sheet = openpyxl.load_workbook(book)["Types"]
    letter = next(cell.column_letter for cell in sheet[1] if cell.value.startswith(header))
    rule = rule_at(sheet, f"{letter}2")
    assert rule.error.endswith(example)
    assert rule.prompt.endswith(example)


def test_every_column_with_a_unit_has_an_example_that_its_cell_accepts():
    units = {Holds.RATE: (PER_HOUR, FIT, PERCENT_PER_YEAR), Holds.DURATION: (HOURS, DAYS, YEARS)}
    for column in (column for table in (SETTINGS, *TABLES) for column in table.columns if column.unit):
        amounts = [float(in_words(column, unit).rpartition(" ")[2]) * unit.factor for unit in units[column.holds]]
        assert column.bounds.admit(min(amounts))
        assert amounts == pytest.approx([amounts[0]] * 3, rel=1e-3)


def test_the_template_reads_back_as_an_empty_plant(tmp_path):
    write_workbook(Plant(), book := tmp_path / "new.xlsx")
    plant = read_plant([book])
    assert ([len(plant.table(table)) for table in TABLES], plant.problems) == ([0] * len(TABLES), ())
