from dataclasses import replace
from datetime import date, datetime

import openpyxl
import pandas as pd
import pytest

from relxl.analysis import Analysis
from relxl.analysis.results import RESULTS, cells
from relxl.plant.model import Plant, frame
from relxl.plant.tables import COMPONENTS, SETTINGS, STRUCTURE, TABLES, TYPES
from relxl.sources import read_plant
from relxl.sources.formats.lcm_version import input_sheets
from relxl.workbook.build import write_workbook
from tests.support import EXAMPLE, ROOT
from tests.workbook.books import audit, differing_cells, random_plant, records, stored


def test_the_validator_finds_nothing(example_book, tmp_path):
    write_workbook(Plant(), template := tmp_path / "template.xlsx", lambdas=True)
    assert audit(example_book) == audit(template) == []


@pytest.mark.parametrize("table", RESULTS)
def test_the_output_is_a_source_with_the_same_results(example_book, table):
    first, second = (Analysis(read_plant([source])).table(table) for source in (EXAMPLE, example_book))
    assert len(first) > 0
    assert cells(table, first) == cells(table, second)


def test_random_types_survive_the_workbook(tmp_path):
    plant = random_plant(300, seed=3)
    write_workbook(plant, book := tmp_path / "random.xlsx")
    pd.testing.assert_frame_equal(read_plant([book]).types, plant.types, rtol=1e-15, atol=0)


def test_a_blank_as_of_goes_on_meaning_today(tmp_path):
    write_workbook(Plant(), book := tmp_path / "new.xlsx")
    assert read_plant([book]).settings.stated == frozenset()


def test_pandas_sees_the_results(example_book):
    spares = pd.read_excel(example_book, "Spares", header=3, index_col="Type", engine="openpyxl")
    # Four units with an MTBF of 18 years and no spare, over 90 days: 1 - exp(-4 × 90 / (18 × 365)).
    assert spares.Risk["UPS-10"] == pytest.approx(0.0533203, rel=1e-5)
    assert spares["Required stock"].notna().all()


def test_the_summary_comes_first_and_the_charts_are_native(example_book):
    book = openpyxl.load_workbook(example_book)
    assert [sheet.title for sheet in book if sheet.sheet_state == "visible"][:3] == ["Summary", "Actions", "Projects"]
    charts = {sheet.title: len(sheet._charts) for sheet in book if sheet._charts}
    assert charts == {"Summary": 1, "Projects": 1, "Timeline": 1, "Costs": 1, "Fits": 2, "System charts": 4}


@pytest.mark.parametrize("table", [SETTINGS, *TABLES], ids=lambda table: table.name)
def test_an_input_sheet_is_a_table_with_help_on_every_column(example_book, table):
    sheet = openpyxl.load_workbook(example_book)[input_sheets(example_book)[table.key]]
    assert [column.name for column in sheet.tables[table.name].tableColumns] == [cell.value for cell in sheet[1]]
    rules = sheet.data_validations.dataValidation
    assert all(any(rule.prompt.startswith(column.help[:250]) for rule in rules) for column in table.columns)


def test_the_systems_sheet_is_an_indented_tree_that_folds(example_book):
    sheet = openpyxl.load_workbook(example_book)["Systems"]
    top = [
        (cell.value, cell.alignment.indent, sheet.row_dimensions[cell.row].outlineLevel) for (cell,) in sheet["A5:A8"]
    ]
    assert top == [
        ("Drum level control", 1, 0),
        ("Level measurement", 2, 1),
        ("Level chain A", 3, 2),
        ("Level sensor A", 4, 3),
    ]


def test_single_points_of_failure_are_marked(example_book):
    sheets = stored(example_book)
    for sheet, header in (("Importance", "Component"), ("Cut sets", "Components")):
        rows = [row for row in records(sheets[sheet]) if row["Node"] == "Burner management"]
        assert {row[header] for row in rows if row["Single point of failure"]} == {"Burner controller", "Burner supply"}


def test_text_stays_text(tmp_path):
    texts = ["=1+1", "+SUM(A1)", "-2+3", "@cmd", '=HYPERLINK("x")', "<b>&amp;", "_x0041_", "#1", "Žluťoučký", "00123"]
    size = len(texts)
    types = frame(TYPES, type=texts, description=texts, installed=[9] * size, mtbf=[1e4] * size, stock=[0] * size)
    extras = pd.DataFrame({"=own": [*texts[:-1], "bell\x07"]}, index=types.index, dtype=object)
    plant = Plant(types=types, extras={"types": extras})
    write_workbook(replace(plant, settings=replace(plant.settings, repair_time=720.0)), book := tmp_path / "text.xlsx")
    cells = [cell for sheet in openpyxl.load_workbook(book) for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f" and any(text in cell.value for text in texts[:5])]
    again = read_plant([book])
    assert again.types.type.tolist() == again.types.description.tolist() == texts
    assert again.extras["types"].to_dict("list") == extras.to_dict("list")
    assert audit(book) == []


def test_unknown_columns_are_carried_along_as_they_are(tmp_path):
    types = frame(TYPES, type=["A", "B"])
    columns = {"Seen": [date(2020, 1, 2), datetime(2021, 3, 4, 5, 6)], "Bin": [7.5, "007"], "bin": [True, None]}
    extras = pd.DataFrame(columns, index=types.index, dtype=object)
    write_workbook(Plant(types=types, extras={"types": extras}), book := tmp_path / "extras.xlsx")
    carried = [row[len(TYPES.columns) :] for row in stored(book)["Types"]]
    assert carried == [
        ["Seen", "Bin", "bin (2)"],
        [date(2020, 1, 2), 7.5, True],
        [datetime(2021, 3, 4, 5, 6), "007", ""],
    ]


def test_a_node_too_long_for_a_cell_goes_on_over_rows(tmp_path):
    names = tuple(f"Temperature sensor {number:05}" for number in range(1500))
    components = frame(COMPONENTS, component=names, probability=[1e-4] * len(names))
    plant = Plant(components=components, structure=frame(STRUCTURE, node=["All"], kind=["series"], inputs=[names]))
    write_workbook(plant, book := tmp_path / "long.xlsx")
    assert Analysis(read_plant([book])).systems.q.tolist() == [pytest.approx(1 - (1 - 1e-4) ** 1500)]


def test_the_shipped_example_is_current(example_book):
    shipped, fresh = stored(ROOT / "workbooks" / "example.xlsx"), stored(example_book)
    assert shipped.keys() == fresh.keys()
    for name in fresh.keys() - {"Snapshot"}:
        assert differing_cells(shipped[name], fresh[name], rel=1e-4) == [], "Run: python workbooks/regenerate.py"


def test_the_shipped_template_has_every_column():
    template = read_plant([ROOT / "workbooks" / "template.xlsx"])
    assert all(template.origins[table.key].readings.keys() == table.by_key.keys() for table in (SETTINGS, *TABLES))
