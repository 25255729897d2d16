"""The input sheets: a plant's tables in, Excel tables with help, validation and drop-downs out."""

import math
from dataclasses import replace
from itertools import zip_longest

import pandas as pd
from openpyxl.worksheet.filters import AutoFilter
from openpyxl.worksheet.properties import Outline
from openpyxl.worksheet.table import Table as ExcelTable
from openpyxl.worksheet.table import TableColumn, TableStyleInfo

from relxl.plant.columns import Table
from relxl.plant.model import Cell, Origin, Plant, Reading
from relxl.plant.problems import column_letter
from relxl.plant.tables import HISTORY, SETTINGS, STRUCTURE, TABLES, TYPES, USAGE
from relxl.workbook import look
from relxl.workbook.sheets.inputs.columns import (
    BASICS,
    INPUT,
    declared_column,
    in_unit,
    input_style,
    other_columns,
    unit_of,
    with_long_nodes_continued,
)
from relxl.workbook.sheets.inputs.validation import validation
from relxl.workbook.xlsx.cells import Style, in_spreadsheet_escapes
from relxl.workbook.xlsx.listing import Listed
from relxl.workbook.xlsx.sheet import LAST_ROW, Sheet

# In the order of their tabs. A table stands after those that its drop-downs list.
INPUT_TABLES = tuple(dict.fromkeys((SETTINGS, *TABLES, USAGE)))

_BLANK_ROWS_OF_AN_EMPTY_TABLE = 15
_WIDEST_PAGE = 200
_MORE_TABLES = "More tables, should you need them: right-click any tab, and choose Unhide"
_MORE_COLUMNS = "More columns are folded away: click the + above the column letters."


def usual_sheet(table: Table) -> str:
    """Excel reserves the sheet name History."""
    return "Failure history" if table is HISTORY else table.name


def write_input(sheet: Sheet, table: Table, plant: Plant, excel_name: str) -> Plant:
    """Writes an input sheet, and returns the plant with that table's origin, and the rows of its types, in it."""
    columns, readings = _settings(sheet, plant) if table is SETTINGS else _columns(sheet, table, plant)
    _write_excel_table(sheet, excel_name, columns)
    last_filled = max((at for at, column in enumerate(columns) if len(column.values)), default=0)
    rows = [[column.title for column in columns], *zip_longest(*(each.values for each in columns[: last_filled + 1]))]
    origin = Origin(sheet=sheet.name, readings=readings, rows=dict(enumerate(rows, 1)))
    types = plant.types.set_axis(range(2, 2 + len(plant.types))) if table is TYPES else plant.types
    return replace(plant, origins={**plant.origins, table.key: origin}, types=types)


def _settings(sheet: Sheet, plant: Plant) -> tuple[list[Listed], dict[str, Reading]]:
    settings, readings = SETTINGS.columns, {}
    values: list[Cell] = []
    for row, setting in enumerate(settings, 2):
        unit = unit_of(plant, SETTINGS, setting)
        # A default stays blank, so that a blank As of goes on meaning the day of each refresh.
        value = getattr(plant.settings, setting.key) if setting.key in plant.settings.stated else None
        values.append(in_unit(value, unit) if isinstance(value, float) else value)
        readings[setting.key] = Reading(setting.header(unit), 1, unit, row)
        sheet.layout.add_data_validation(validation(setting, unit, f"B{row}", plant))
    columns = [
        Listed("setting", "Setting", [reading.label for reading in readings.values()], look.TEXT, width=26),
        Listed("value", "Value", values, list(map(input_style, settings)), width=look.text_width(values, 16)),
        Listed("meaning", "Meaning", [setting.help for setting in settings], look.PROSE, width=100),
    ]
    if hidden := [table for table in TABLES if table is not TYPES and plant.entered(table).empty]:
        row = len(settings) + 3
        sheet.put(row, len(columns) - 1, _MORE_TABLES, replace(look.HEADING, indent=1, align="left"))
        lines = [f"{usual_sheet(table)}: {table.help}" for table in hidden]
        sheet.put_down(row + 1, len(columns) - 1, lines, replace(look.REMARK, indent=1, align="left"))
    return columns, readings


def _columns(sheet: Sheet, table: Table, plant: Plant) -> tuple[list[Listed], dict[str, Reading]]:
    """The basics, then the other columns that are in use, then the empty ones in a closed group, then all the rest."""
    rows = with_long_nodes_continued(plant.structure) if table is STRUCTURE else plant.entered(table)
    units = {column.key: unit_of(plant, table, column) for column in table.columns}
    declared = [declared_column(column, units[column.key], rows) for column in table.columns]
    basics = BASICS.get(table, tuple(table.by_key))
    folded = {column.key for column in declared if column.key not in basics and not len(column.values)}
    declared.sort(key=lambda column: (column.key in folded, column.key not in basics))
    _fold(sheet, range(len(declared) - len(folded), len(declared)))

    key = declared[0]
    blank = [None] * (len(rows) or _BLANK_ROWS_OF_AN_EMPTY_TABLE)
    help = f"{key.help} {_MORE_COLUMNS}" if folded else key.help
    declared[0] = replace(key, values=key.values or blank, help=help)
    readings = {}
    for position, column in enumerate(declared):
        cells, unit = f"{column_letter(position)}2:{column_letter(position)}{LAST_ROW}", units[column.key]
        sheet.layout.add_data_validation(validation(table.by_key[column.key], unit, cells, plant))
        readings[column.key] = Reading(column.title, position, unit)

    columns, taken = declared, {column.title.casefold() for column in declared}
    extras = plant.extras.get(table.key, pd.DataFrame()).reindex(rows.index)
    columns += other_columns(pd.concat([rows.drop(columns=list(table.by_key)), extras], axis="columns"), taken)
    # A blank cell then has its look without being written, and so has every row that is added.
    for position, column in enumerate(columns):
        sheet.column_styles[position] = column.style if isinstance(column.style, Style) else INPUT
    return columns, readings


def _fold(sheet: Sheet, positions: range) -> None:
    if not positions:
        return
    for position in positions:
        dimension = sheet.layout.column_dimensions[column_letter(position)]
        dimension.outlineLevel, dimension.hidden = 1, True
    sheet.layout.column_dimensions[column_letter(positions.start - 1)].collapsed = True
    sheet.layout.sheet_properties.outlinePr = Outline(summaryRight=False)


def _write_excel_table(sheet: Sheet, name: str, columns: list[Listed]) -> None:
    listing = look.table(sheet, 1, [replace(column, header_fill=look.INPUT_HEADER) for column in columns])
    look.fit(listing)
    shown = sum(column.width for column in sheet.layout.column_dimensions.values() if not column.hidden)
    look.set_page(sheet, pages_wide=math.ceil(shown / _WIDEST_PAGE))
    sheet.heights[1] = look.HEIGHT_WITH_FILTERS
    sheet.layout.freeze_panes = "B2"
    sheet.layout.print_title_rows, sheet.layout.print_title_cols = "1:1", "A:A"
    sheet.layout.sheet_properties.tabColor = "FFFFC000"
    cells = f"A1:{listing.letter(columns[-1].key)}{listing.last_row}"
    headers = [in_spreadsheet_escapes(column.title) for column in columns]
    sheet.layout.add_table(
        ExcelTable(
            displayName=name,
            ref=cells,
            autoFilter=AutoFilter(cells),
            tableColumns=[TableColumn(id=number, name=header) for number, header in enumerate(headers, 1)],
            tableStyleInfo=TableStyleInfo(name="TableStyleLight1"),
        )
    )
