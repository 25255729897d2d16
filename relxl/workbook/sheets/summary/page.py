"""The Summary's page: a row of tiles over two stacks of sections, on a grid of narrow columns that they merge."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from relxl.analysis.results.fields import Field
from relxl.plant.model import Cell
from relxl.plant.problems import column_letter
from relxl.workbook import live, look
from relxl.workbook.sheets import frame
from relxl.workbook.xlsx import text_size
from relxl.workbook.xlsx.cells import Style
from relxl.workbook.xlsx.formulas import shortened
from relxl.workbook.xlsx.listing import Listed, Listing
from relxl.workbook.xlsx.sheet import Sheet

COLUMNS = 36
LAST_COLUMN = column_letter(COLUMNS - 1)

_COLUMN_WIDTH, _TILE, _LEFT = 4.7, 6, 21
_TILES_ROW, _FIRST_SECTION, _LAST_ROW = 5, 9, 39
_ROWS_ABOVE_A_TABLE = 2
_MOST_SHRUNK = 1.05
_NAMES = ("subject", "type")


@dataclass
class Stack:
    """Sections one under another. `row` is where the next one starts."""

    sheet: Sheet
    column: int
    width: int
    row: int = _FIRST_SECTION
    rows_lost: int = 0  # to a long text above it

    @property
    def rows_left(self) -> int:
        """The most rows that a further table can have, before the page prints too small."""
        return _LAST_ROW + 1 - self.rows_lost - self.row - _ROWS_ABOVE_A_TABLE

    def section(
        self, title: str, rows: pd.DataFrame, fields: Sequence[Field], shown: Mapping[str, tuple[str, int]]
    ) -> Listing:
        """`shown` gives the title and the span of each column."""
        by_key = {field.key: field for field in fields}
        columns = [
            replace(frame.listed(by_key[key], rows), title=name, span=span)
            for key, (name, span) in _with_room_for_names(dict(shown), rows).items()
        ]
        self.sheet.put(self.row, self.column, title, replace(look.HEADING, size=11))
        listing = look.table(self.sheet, self.row + 1, [_fitted(column) for column in columns], self.column)
        look.strike_out(self.sheet, listing.block(columns[0].key, columns[-1].key), f"NOT({live.VALUES_UP_TO_DATE})")
        self.room(listing.last_row - self.row + 1)
        return listing

    def room(self, rows: int) -> str:
        """Takes so many rows, and gives their cells."""
        first, last = self.row, self.row + rows - 1
        self.sheet.heights |= dict.fromkeys(range(first, last + 2), look.ROW_HEIGHT)
        self.row = last + 2
        return f"{column_letter(self.column)}{first}:{column_letter(self.column + self.width - 1)}{last}"


def _with_room_for_names(shown: dict[str, tuple[str, int]], rows: pd.DataFrame) -> dict[str, tuple[str, int]]:
    """A description gives way to the name beside it, and a blank one takes no room."""
    if "description" not in shown:
        return shown
    name = next(key for key in _NAMES if key in shown)
    both = shown[name][1] + shown["description"][1]
    span = max(math.ceil((text_size.widest(rows[name]) + text_size.INDENT) / _COLUMN_WIDTH), 2)
    if span > both - 3 or not any(rows.description):
        del shown["description"]
        return shown | {name: (shown[name][0], both)}
    return shown | {name: (shown[name][0], span), "description": (shown["description"][0], both - span)}


def _fitted(column: Listed) -> Listed:
    """A text is shortened, since it would otherwise shrink until it cannot be read."""
    assert isinstance(column.style, Style)
    room = (_COLUMN_WIDTH * column.span - column.style.indent) * _MOST_SHRUNK

    def cut(text: str) -> str:
        width = text_size.width(text)
        return text if width <= room else shortened(text, int(len(text) * room / width) - 1)

    values = [cut(value) if isinstance(value, str) else value for value in column.values]
    return replace(column, values=values, style=replace(column.style, shrink=True, wrap=False))


class Page:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self._tiles = sheet, 0
        self.left, self.right = Stack(sheet, 0, _LEFT), Stack(sheet, _LEFT + 1, COLUMNS - _LEFT - 1)
        look.set_page(sheet, pages_tall=1)
        for column in range(COLUMNS):
            sheet.set_width(column, _COLUMN_WIDTH)
        sheet.heights |= {_TILES_ROW - 1: 4, _TILES_ROW + 1: 30, _FIRST_SECTION - 1: 8}

    def verdict(self, text: str, colour: str) -> None:
        """A sentence or two under the tiles."""
        if text:
            row, style = _FIRST_SECTION - 1, Style(colour=colour, wrap=True, align="left")
            self.sheet.put(row, 0, text, style, span=COLUMNS)
            lines = text_size.lines(text, COLUMNS * _COLUMN_WIDTH - 2)
            self.sheet.heights[row] += text_size.LINE_HEIGHT * lines
            self.left.rows_lost = self.right.rows_lost = lines - 1
            look.strike_out(self.sheet, f"A{row}", f"NOT({live.VALUES_UP_TO_DATE})")

    def tile(
        self, label: str, value: Cell, caption: str, colours: tuple[str, str] | None = None, formula: str = ""
    ) -> None:
        """The next figure of the top row. It has the `colours` while it is above 0."""
        sheet, column, self._tiles = self.sheet, self._tiles * _TILE, self._tiles + 1
        plain = Style(align="center", fill=look.MIST, colour=look.NAVY, shrink=True)
        big = replace(plain, number_format=look.MONEY.number_format, size=22, bold=True)
        sheet.put(_TILES_ROW, column, label, replace(plain, bold=True, size=11), span=_TILE)
        sheet.put(_TILES_ROW + 1, column, value, big, formula, _TILE)
        sheet.put(_TILES_ROW + 2, column, caption, replace(plain, colour=look.GREY), span=_TILE)
        cell = f"{column_letter(column)}{_TILES_ROW + 1}"
        look.strike_out(sheet, cell, f"NOT({live.ONLY_POOLS_CHANGED if formula else live.VALUES_UP_TO_DATE})")
        if colours:
            look.highlight(sheet, cell, f"N({cell})>0", colours)
