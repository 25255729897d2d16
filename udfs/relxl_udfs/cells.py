"""What a cell holds, and how an argument's cells are read."""

import math
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from enum import Enum
from typing import Any

import numpy as np

from relxl.arguments import Floats, InputError
from relxl.dates import DAY_ZERO
from relxl.sources.grid.cell_text import tidy
from relxl.sources.notation.numbers import parse_number


class CellError(Enum):
    """A spreadsheet's error value. It is neither a number nor text, so nothing can be computed from it."""

    NULL = "#NULL!"
    DIV0 = "#DIV/0!"
    VALUE = "#VALUE!"
    REF = "#REF!"
    NAME = "#NAME?"
    NUM = "#NUM!"
    NA = "#N/A"

    def __str__(self) -> str:
        return self.value


Cell = float | str | date | time | timedelta | CellError | None
Grid = tuple[tuple[Cell, ...], ...]

_ERRORS = {error.value: error for error in CellError}
# xlwings names the seven classic errors. Newer ones, such as #SPILL!, arrive as their COM code.
_COM_ERRORS = range(-2146826288, -2146826188)
# A smaller number is a year or a slip, not a day before 1927.
_SERIALS = range(10_000, (date.max - DAY_ZERO).days + 1)


class BadCell(InputError):
    """Input that shows as `error` in the sheet."""

    def __init__(self, message: str, error: CellError = CellError.VALUE) -> None:
        super().__init__(message)
        self.error = error


def grid(name: str, argument: Any) -> Grid:
    """A value, a row or a list of rows as a rectangle of cells.

    >>> grid("r", [[1, ""], ["#N/A"]])
    ((1.0, None), (<CellError.NA: '#N/A'>, None))
    """
    if isinstance(argument, np.ndarray | np.datetime64) and argument.dtype.kind == "M":
        argument = argument.astype("datetime64[D]")
    if hasattr(argument, "tolist"):
        argument = argument.tolist()
    if not isinstance(argument, list | tuple):
        return ((_cell(name, argument),),)
    rows = argument if argument and all(isinstance(row, list | tuple) for row in argument) else [argument]
    width = max(1, *map(len, rows))
    return tuple((*[_cell(name, value) for value in row], *[None] * (width - len(row))) for row in rows)


def flat(cells: Grid) -> Iterator[Cell]:
    return (cell for row in cells for cell in row)


def _cell(name: str, value: Any) -> Cell:
    match value:
        case None | "":
            return None
        case float():
            return float(value) if math.isfinite(value) else CellError.NUM
        case str():
            return _ERRORS.get(value, value) if value.strip() else None
        case bool():
            return "TRUE" if value else "FALSE"  # as text, it cannot pass for 1 or 0
        case int() | Decimal():
            return CellError.VALUE if int(value) in _COM_ERRORS else float(value)
        case date() | time() | timedelta() | CellError():
            return value
        case np.generic():
            return grid(name, value)[0][0]
    raise BadCell(f"{name} holds a {type(value).__name__}. Give a value or a list of rows.")


def number(name: str, cell: Cell) -> float:
    """A number, or text that can mean only one number, such as "2e-6", "0,9" or "5%"."""
    if isinstance(cell, float):
        return cell
    if isinstance(cell, str) and (written := parse_number(tidy(cell))) and written.unit in ("", "%"):
        reading, *others = {x for x in (written.point, written.comma) if x is not None}
        if others:
            raise BadCell(f'{name} is the text "{cell}": {written.point:g} or {written.comma:g}? Enter it as a number.')
        return reading / (100 if written.unit else 1)
    raise refusal(name, cell, "a number")


def day(name: str, cell: Cell) -> np.datetime64:
    """A date, its serial number, or ISO text."""
    if isinstance(cell, float) and int(cell) in _SERIALS:
        return np.datetime64(DAY_ZERO + timedelta(int(cell)))
    if isinstance(cell, date):
        return np.datetime64(cell.date() if isinstance(cell, datetime) else cell)
    if isinstance(cell, str):
        try:
            return np.datetime64(date.fromisoformat(cell.strip()))
        except ValueError:
            pass
    raise refusal(name, cell, "a date such as 2027-12-31")


def text(name: str, cell: Cell) -> str:
    """A word or a name. The number 101 is the name "101"."""
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, float):
        return format(cell, ".15g")
    raise refusal(name, cell, "text")


def numbers(name: str, cells: Grid) -> Floats:
    """All numbers of a range. Blank cells are skipped, as PRODUCT does."""
    found = [number(name, cell) for cell in flat(cells) if cell is not None]
    if not found:
        raise refusal(name, None, "at least one number")
    return np.array(found)


def one_or_each(name: str, cells: Grid) -> Floats:
    """One number for all units, or a range with one for each."""
    found = numbers(name, cells)
    if len(found) == 1 < len(cells) * len(cells[0]):
        raise BadCell(
            f"{name} is a range with one number. Fill in the others, or give that cell alone for equal units."
        )
    return found


def one_number(name: str, cells: Grid) -> float:
    if len(cells) * len(cells[0]) > 1:
        raise BadCell(f"{name} is a range. Give one number.")
    return number(name, cells[0][0])


def one_text(name: str, cells: Grid) -> str:
    if len(cells) * len(cells[0]) > 1:
        raise BadCell(f"{name} is a range. Give one text, in quotes.")
    return text(name, cells[0][0])


def table_or_text(name: str, cells: Grid) -> Grid | str:
    """A table as it stands, or a word about the tables. A blank is "", and says nothing."""
    (first, *_), *_ = cells
    if len(cells) * len(cells[0]) == 1 and (first is None or isinstance(first, str)):
        return (first or "").strip()
    return rows(name, cells)


def column(name: str, cells: Grid) -> tuple[Cell, ...]:
    """A column or a row with its blanks, so that it stays in step with those beside it."""
    if len(cells) > 1 < len(cells[0]):
        raise BadCell(f"{name} is {len(cells)} × {len(cells[0])} cells. Give one column, or one row.")
    for cell in flat(cells):
        if isinstance(cell, CellError):
            raise refusal(name, cell, "a value")
    return tuple(flat(cells))


def rows(name: str, cells: Grid) -> Grid:
    """A table as it stands, with its blanks and errors."""
    if len(cells[0]) == 1 == len(cells):
        raise refusal(name, cells[0][0], "the whole range of the table")
    return cells


def refusal(name: str, cell: Cell, wanted: str) -> BadCell:
    """Why `cell` will not do. An error that it holds is passed on."""
    if isinstance(cell, CellError):
        return BadCell(f"{name} is {cell}. Mend the cell that it comes from.", cell)
    shown = "blank" if cell is None else f'"{cell}"' if isinstance(cell, str) else str(cell).removesuffix(".0")
    return BadCell(f"{name} is {shown}. Enter {wanted}.")
