"""The cells of a column of calendar years, which a spreadsheet may hold as numbers, as text or as dates."""

import re
from datetime import date

from relxl.plant.model import Cell
from relxl.sources.columns.column_reader import CellError
from relxl.sources.columns.quantity_reader import QuantityReader
from relxl.sources.grid.cell_text import as_text
from relxl.sources.notation.dates import FIRST_YEAR, parse_date

_NUMBER = re.compile(r"[\d ]+([.,]\d+)?")


class YearReader(QuantityReader):
    def _value(self, cell: Cell) -> float | None:
        epoch = self.context.sheet.epoch
        if isinstance(cell, date) and cell.year < FIRST_YEAR:  # a year typed into a cell with a date format
            return cell.toordinal() - epoch.toordinal()
        day = cell
        if isinstance(cell, str) and not _NUMBER.fullmatch(text := as_text(cell)):
            day = (written := parse_date(text, False, epoch)) and (written.dmy or written.mdy)
        if not isinstance(day, date):
            return super()._value(cell)
        if (day.month, day.day) not in ((1, 1), (12, 31)):
            raise CellError(f"Budgets hold for calendar years. Enter one such as {day.year}.")
        return day.year
