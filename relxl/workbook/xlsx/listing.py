"""Columns side by side under a header, whose formulas name one another."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from relxl.plant.problems import column_letter
from relxl.workbook.xlsx.cells import Style, Values
from relxl.workbook.xlsx.formulas import reference
from relxl.workbook.xlsx.sheet import Sheet

_NEIGHBOUR = re.compile(r'"[^"]*"|\[(:?)(\w+)\]')


@dataclass(frozen=True)
class Listed:
    """One column. In its `formula`, [key] is that column's cell in the same row, and [:key] all its cells."""

    key: str
    title: str
    values: Values
    style: Style | Sequence[Style]
    formula: str | Sequence[str] = ""
    width: float = 11
    span: int = 1
    help: str = ""
    header_fill: str | None = None


@dataclass(frozen=True)
class Area:
    """Cells to refer to, and what they hold."""

    reference: str
    values: Values


class Listing:
    """Writes columns onto a sheet, and tells where they are."""

    def __init__(self, sheet: Sheet, header_row: int, columns: Sequence[Listed], left: int = 0) -> None:
        self.sheet = sheet
        self.header_row = header_row
        self.columns = {column.key: column for column in columns}
        self.first_row = header_row + 1
        # An empty listing still has a range to refer to.
        self.last_row = header_row + max(len(columns[0].values), 1)
        self.positions = {}
        for column in columns:
            self.positions[column.key] = left
            left += column.span
        for column in columns:
            if isinstance(column.formula, str):
                formula: str | list[str] = self._resolved(column.formula, self.first_row)
            else:
                formula = [self._resolved(text, row) for row, text in enumerate(column.formula, self.first_row)]
            sheet.put_down(
                self.first_row, self.positions[column.key], column.values, column.style, formula, column.span
            )

    def area(self, key: str, rows: range | None = None) -> Area:
        """A column, or some of its `rows`, which count from 0."""
        start, stop = (rows.start, rows.stop) if rows else (0, self.last_row - self.header_row)
        cells = reference(self.sheet.name, self.positions[key], self.first_row + start, self.header_row + stop)
        return Area(cells, self.columns[key].values[start:stop])

    def cell(self, key: str, index: int) -> Area:
        cell = reference(self.sheet.name, self.positions[key], self.first_row + index)
        return Area(cell, self.columns[key].values[index : index + 1])

    def letter(self, key: str) -> str:
        return column_letter(self.positions[key])

    def block(self, first: str, last: str = "") -> str:
        """The data rows of a column, or from one column to another, as a range of the listing's own sheet."""
        return f"{self.letter(first)}{self.first_row}:{self.letter(last or first)}{self.last_row}"

    def _resolved(self, formula: str, row: int) -> str:
        def cells(found: re.Match[str]) -> str:
            if not found[2]:
                return found[0]
            letter = self.letter(found[2])
            return f"${letter}${self.first_row}:${letter}${self.last_row}" if found[1] else f"${letter}{row}"

        return _NEIGHBOUR.sub(cells, formula)
