"""What a reader sees, judged from the saved file."""

import re
import subprocess
from collections import Counter
from dataclasses import replace
from datetime import date

import openpyxl
import pytest
from openpyxl.utils.cell import get_column_letter, range_boundaries

from relxl.plant.model import Plant, Settings, frame
from relxl.plant.tables import TYPES
from relxl.workbook.build import RESULT_SHEETS, write_workbook
from tests.support import program
from tests.workbook.books import HEADER_ROW, TODAY, random_plant, stored, visible

# A4 on its side, less the margins; and a column unit of 11-point Calibri, as LibreOffice prints it.
POINTS_ACROSS, POINTS_DOWN, POINTS_IN_A_UNIT = 784, 523, 5.57


def plant_of(**columns):
    settings = {"as_of": TODAY, "repair_time": 1440.0}
    return Plant(Settings(**settings, stated=frozenset(settings)), frame(TYPES, **columns))


def wordy_plant():
    """Long names, and prices in a small currency."""
    plant = random_plant(120, seed=5)
    types = plant.types.assign(
        type=[f"6ES7-414-4HM14-0AB0-REDUNDANT-{name}" for name in plant.types.type],
        description="Central processing unit of the boiler protection, with two interfaces and a memory card",
        unit_cost=plant.types.unit_cost * 1000,
    )
    settings = replace(
        plant.settings, currency="HUF", budget=1e9, stated=plant.settings.stated | {"currency", "budget"}
    )
    return replace(plant, types=types, settings=settings)


@pytest.fixture(scope="module")
def paths(tmp_path_factory, _example_book):
    folder = tmp_path_factory.mktemp("looks")
    small = plant_of(type=["Supply"], installed=[12], mtbf=[175_200.0], stock=[0])
    for name, plant in {"small": small, "wordy": wordy_plant()}.items():
        write_workbook(plant, folder / f"{name}.xlsx")
    return {"example": _example_book, "small": folder / "small.xlsx", "wordy": folder / "wordy.xlsx"}


@pytest.fixture(scope="module")
def books(paths):
    """The result sheets that show."""
    opened = {name: openpyxl.load_workbook(path, data_only=True) for name, path in paths.items()}
    return {
        name: {sheet.title: sheet for sheet in book if sheet.title in RESULT_SHEETS and sheet.sheet_state == "visible"}
        for name, book in opened.items()
    }


def width(sheet, column):
    dimension = sheet.column_dimensions[get_column_letter(column)]
    return 0 if dimension.hidden else dimension.width


def print_areas(sheet):
    return sorted(range_boundaries(area.split("!")[-1] or sheet.dimensions) for area in sheet.print_area.split(","))


def printed_size(sheet):
    """In points, before it is scaled."""
    _, _, right, bottom = print_areas(sheet)[-1]
    across = POINTS_IN_A_UNIT * sum(width(sheet, column) for column in range(1, right + 1))
    return across, sum(sheet.row_dimensions[row].height or 15 for row in range(1, bottom + 1))


def test_every_sheet_prints_one_page_wide_in_letters_of_over_seven_points(books):
    for name, sheets in books.items():
        for sheet in sheets.values():
            (across, down), setup = printed_size(sheet), sheet.page_setup
            if sheet.sheet_properties.pageSetUpPr.fitToPage:
                scale = min(POINTS_ACROSS / across, POINTS_DOWN / down if setup.fitToHeight else 1)
                assert setup.fitToWidth == 1, (name, sheet.title)
            else:
                scale = setup.scale / 100
                assert across * scale <= POINTS_ACROSS, (name, sheet.title)
            assert scale * (9 if sheet._charts else 10) >= 7.4, (name, sheet.title)


def test_no_chart_crosses_a_page(books):
    sheets = books["wordy"]["Timeline"], *(books["example"][name] for name in ("Timeline", "Fits", "Projects"))
    assert len(sheets[0]._charts) > 1
    for sheet in sheets:
        scale = min(POINTS_ACROSS / printed_size(sheet)[0], 1)
        for chart in sheet._charts:
            first, last = chart.anchor._from.row + 1, chart.anchor.to.row
            (top,) = (top for _, top, _, bottom in print_areas(sheet) if top <= first and last <= bottom)
            assert scale * sum(sheet.row_dimensions[row].height or 15 for row in range(top, last + 1)) <= POINTS_DOWN


def test_the_sheets_with_charts_print_on_one_page_in_libreoffice_whatever_its_fonts(example_book, office):
    text = subprocess.check_output([program("pdftotext"), office.convert(example_book, "pdf"), "-"], text=True)
    pages = Counter(re.findall(r"plant\.xlsx: (.+)", text))
    assert [pages[name] for name in ("Summary", "Projects", "Timeline", "Costs", "Fits")] == [1] * 5


def test_large_sums_fit_their_columns(books):
    for name in ("Actions", "Plan", "Options", "Costs", "Budget"):
        sheet = books["wordy"][name]
        columns = [column for column in sheet.iter_cols(min_row=HEADER_ROW) if "[HUF]" in str(column[0].value)]
        assert columns
        for header, *cells in columns:
            largest = max((cell.value for cell in cells if cell.value), default=0)
            assert len(f"{largest:,.0f}") < sheet.column_dimensions[header.column_letter].width, (name, header.value)


def formats(sheet, titles):
    """Of the first figure under each of the headers."""
    headers = [cell for row in sheet.iter_rows(max_row=45) for cell in row if cell.value in titles]
    assert headers, (sheet.title, titles)
    return {sheet.cell(cell.row + 1, cell.column).number_format for cell in headers}


@pytest.mark.parametrize(
    "kind",
    [
        {
            "Summary": ["Today"],
            "Plan": ["Wait share", "Run-out risk"],
            "Spares": ["Risk"],
            "Budget": ["Risk that stays"],
        },
        {"Summary": ["Figure", "Limit"], "Systems": ["Limit"], "Cut sets": ["Probability"]},
        {"Summary": ["Cost [EUR]", "Value"], "Actions": ["Cost [EUR]"], "Costs": ["Total [EUR]"]},
    ],
    ids=["risk", "Q", "money"],
)
def test_a_kind_of_figure_has_one_format(books, kind):
    assert len(set().union(*(formats(books["example"][name], titles) for name, titles in kind.items()))) == 1


def test_a_small_plant_gets_a_small_workbook(paths, books):
    assert visible(paths["small"]) == ["Summary", "Actions", "Plan", "Spares", "Settings", "Types", "Notes"]
    for name in ("Actions", "Plan", "Spares"):
        sheet = books["small"][name]
        assert [width(sheet, cell.column) for cell in sheet[HEADER_ROW] if cell.value == "Description"] == [0]


def test_an_unknown_cost_is_not_shown_as_nothing(paths):
    sheets = stored(paths["small"])
    assert [cell for cell in sheets["Summary"][5] if cell != ""][:2] == ["–", "–"]
    assert "1 action (1 without a price)" in sheets["Actions"][1][0]


def test_one_of_a_thing_is_never_plural(paths):
    texts = {cell for path in paths.values() for rows in stored(path).values() for row in rows for cell in row}
    plural = re.compile(r"(?<![\w.,-])1 (used )?(spare|type|unit|action|day|month|year|warning|note|system|row)s\b")
    assert [text for text in texts if plural.search(str(text))] == []


def test_an_unknown_is_never_spelt_out_even_on_a_hidden_sheet(paths):
    for path in paths.values():
        texts = [str(cell) for rows in stored(path).values() for row in rows for cell in row]
        assert [text for text in texts if re.search(r"\b(nan|NaT)\b", text) and " " in text] == []


def section(rows, title):
    """The filled cells of the rows under the header of a section in the Summary's right half."""
    top, left = next((r, c) for r, row in enumerate(rows) for c, cell in enumerate(row) if str(cell).startswith(title))
    lines = [[cell for cell in row[left:] if cell != ""] for row in rows[top + 2 :]]
    return lines[: lines.index([])]


def test_a_large_store_sees_where_its_money_is(tmp_path):
    # All alike, and each needs two spares. 200 have none, at prices of 1 to 200; 50 have five, at a price of 10.
    plant = plant_of(
        type=[f"T{number}" for number in range(250)],
        installed=[12] * 250,
        mtbf=[175_200.0] * 250,
        stock=[0] * 200 + [5] * 50,
        unit_cost=[*range(1, 201), *[10] * 50],
    )
    write_workbook(plant, book := tmp_path / "store.xlsx")
    rows = stored(book)["Summary"]
    assert [line[:3] for line in section(rows, "Where the money goes: 40,200")] == [
        ["Dearest 1%", 2, 2 * (200 + 199)],
        ["Next 9%", 18, 2 * sum(range(181, 199))],
        ["Other 90%", 180, 2 * sum(range(181))],
    ]
    assert section(rows, "What the stock is worth: 2,500") == [
        ["Needed by the plan", 50, 1000, 0.4],
        ["Surplus", 50, 1500, 0.6],
    ]


def test_risks_over_different_periods_are_ranked_by_date(tmp_path):
    # Far has the greater risk only because it is needed for longer.
    plant = plant_of(
        type=["Far", "Near"],
        installed=[10, 10],
        mtbf=[87_600.0] * 2,
        stock=[8, 1],
        support_end=[date(2020, 1, 1)] * 2,
        replacement_date=[date(2057, 1, 1), date(2029, 1, 1)],
    )
    write_workbook(plant, book := tmp_path / "two.xlsx")
    rows = [[cell for cell in row if cell != ""] for row in stored(book)["Summary"]]
    near, far = rows[rows.index(["Chance of running out for good"]) + 2 :][:2]
    assert (near[0], far[0]) == ("Near", "Far")
    # At exactly one failure a year, 8 spares keep a risk of 5% for 4.7 years; an uncertain rate makes it less.
    assert date(2029, 1, 1) < far[1] < date(2031, 9, 1)
