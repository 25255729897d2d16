"""Excel 97-2003 workbooks, by xlrd, which unlike calamine tells error cells and number formats."""

import io
from functools import partial
from pathlib import Path
from typing import Any

import xlrd
from xlrd.biffh import XLRDError

from relxl.plant.model import Cell
from relxl.plant.problems import Place
from relxl.sources.formats.archive import GuardedArchive, Tab
from relxl.sources.formats.styles import ERRORS, formatted
from relxl.sources.grid.sheet import EPOCH_1900, EPOCH_1904, Area, Sheet


def xls_tabs(path: Path) -> list[Tab]:
    try:
        book = xlrd.open_workbook(
            file_contents=path.read_bytes(),
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
    except XLRDError as error:
        if "encrypted" in str(error):
            raise GuardedArchive.password_refusal(Place(str(path))) from None
        raise
    return [Tab(Place(str(path), name), name, partial(_load, book, path, name)) for name in book.sheet_names()]


def _load(book: Any, path: Path, name: str) -> Sheet:
    stored = book.sheet_by_name(name)
    sheet = Sheet(str(path), name, epoch=EPOCH_1904 if book.datemode else EPOCH_1900)
    formats = (book.format_map.get(style.format_key) for style in book.xf_list)
    codes = [(found and found.format_str) or "General" for found in formats]

    def value(cell: Any) -> Cell:
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return formatted(cell.value, codes[cell.xf_index], sheet.epoch)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return ERRORS.get(cell.value, "#VALUE!")
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    sheet.extend([value(cell) for cell in row] for row in stored.get_rows())
    sheet.merged = [Area(top + 1, left, bottom, right - 1) for top, bottom, left, right in stored.merged_cells]
    return sheet
