"""Cells, and their XML. openpyxl cannot store a formula together with its value, so the rows are written here."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
from numpy.typing import NDArray
from openpyxl.utils.datetime import to_excel

from relxl.dates import DAY_ZERO
from relxl.plant.model import Cell
from relxl.plant.problems import column_letter
from relxl.workbook.xlsx.formulas import can_be_shared, filled_down, shortened

Values = Sequence[Cell] | NDArray[Any]

LONGEST_TEXT = 32_767
_AFTER_THE_FALSE_LEAP_DAY = date(1900, 3, 1)

_NOT_FOR_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


@dataclass(frozen=True)
class Style:
    """How a cell looks. Colours are RRGGBB, with `rule` for a line under the cell and `divider` at its left."""

    number_format: str = "General"
    align: str | None = None
    vertical: str = "center"
    colour: str = "000000"
    fill: str | None = None
    rule: str | None = None
    size: float = 10
    bold: bool = False
    italic: bool = False
    wrap: bool = False
    shrink: bool = False
    indent: int = 0
    divider: str | None = None


@dataclass(frozen=True)
class Run:
    """Cells under one another. Rows count from 1 and columns from 0.

    With a `formula`, the values are what it computes. A single text is the first cell's formula, filled down.
    """

    row: int
    column: int
    values: Values
    style: Style | Sequence[Style]
    formula: str | Sequence[str] = ""

    @property
    def last_row(self) -> int:
        return self.row + len(self.values) - 1

    def xml(
        self, rows: range, style_ids: Mapping[Style, int], strings: Mapping[str, int], number: int, bare: Style
    ) -> list[str]:
        """The cells of `rows`. `number` tells this run's shared formula from the others on the sheet.

        `bare` is how a cell of this column looks if it is not written.
        """
        part = slice(rows.start - self.row, rows.stop - self.row)
        if isinstance(self.style, Style):
            styles = [style_ids[self.style]] * len(rows)
        else:
            styles = [style_ids[style] for style in self.style[part]]
        start, stored = (
            f'<c r="{column_letter(self.column)}',
            _stored_all(self.values[part], None if self.formula else strings),
        )
        if self.formula:
            cells = zip(rows, styles, stored, self._formulas(part, number), strict=True)
            return [
                f'{start}{row}" s="{style}"{kind}>{formula}<v>{text}</v></c>'
                for row, style, (kind, text), formula in cells
            ]
        unwritten = style_ids.get(bare)
        return [
            f'{start}{row}" s="{style}"{kind}><v>{text}</v></c>'
            if text
            else ""
            if style == unwritten
            else f'{start}{row}" s="{style}"/>'
            for row, style, (kind, text) in zip(rows, styles, stored, strict=True)
        ]

    def _formulas(self, part: slice, number: int) -> list[str]:
        if not isinstance(self.formula, str):
            return [f"<f>{escaped(formula)}</f>" for formula in self.formula[part]]
        if len(self.values) == 1:
            return [f"<f>{escaped(self.formula)}</f>"]
        if not can_be_shared(self.formula):
            return filled_down(f"<f>{escaped(self.formula)}</f>", range(part.start, part.stop))
        formulas = [f'<f t="shared" si="{number}"/>'] * (part.stop - part.start)
        if part.start == 0:
            letter = column_letter(self.column)
            cells = f"{letter}{self.row}:{letter}{self.last_row}"
            formulas[0] = f'<f t="shared" ref="{cells}" si="{number}">{escaped(self.formula)}</f>'
        return formulas


def as_list(values: Values) -> list[Cell]:
    return _unpacked(values) if isinstance(values, np.ndarray) else list(values)


def _unpacked(values: NDArray[Any]) -> list[Any]:
    cells: list[Any] = (serials(values) if values.dtype.kind == "M" else values).tolist()
    return cells


def serials(days: Any) -> NDArray[np.float64]:
    """Dates as the numbers that a spreadsheet holds for them; NaN where unknown."""
    return np.asarray((np.asarray(days, dtype="datetime64[D]") - np.datetime64(DAY_ZERO)) / np.timedelta64(1, "D"))


def as_stored(value: Cell) -> str | float | bool | None:
    """A value as a spreadsheet holds it: dates are numbers, and what is unknown is nothing."""
    if type(value) is float:
        return value if math.isfinite(value) else None
    if type(value) is date and value >= _AFTER_THE_FALSE_LEAP_DAY:
        return float((value - DAY_ZERO).days)
    if isinstance(value, str):
        return shortened(value, LONGEST_TEXT) or None
    if isinstance(value, date | datetime | time | timedelta):
        return float(to_excel(value))  # type: ignore[no-untyped-call]
    if value is None or isinstance(value, bool):
        return value
    return float(value) if math.isfinite(value) else None


def in_spreadsheet_escapes(text: str) -> str:
    """Text with _xHHHH_ for the characters that XML cannot hold, and for a _ that would look like such an escape."""
    return _NOT_FOR_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def escaped(text: str) -> str:
    return escape(in_spreadsheet_escapes(text))


def _stored_all(values: Values, strings: Mapping[str, int] | None) -> list[tuple[str, str]]:
    nothing = _stored(None, strings)
    if isinstance(values, np.ndarray) and values.dtype.kind in "fiM":
        return [("", repr(x).removesuffix(".0")) if math.isfinite(x) else nothing for x in _unpacked(values)]
    return [nothing if value is None else _stored(value, strings) for value in as_list(values)]


def _stored(value: Cell, strings: Mapping[str, int] | None) -> tuple[str, str]:
    """The type attribute of a cell, and its value. A text is among the `strings`, unless a formula computed it."""
    stored = as_stored(value)
    if type(stored) is float:
        return "", repr(stored).removesuffix(".0")
    if type(stored) is bool:
        return ' t="b"', "1" if stored else "0"
    if strings is None:
        return ' t="str"', escaped(str(stored)) if stored else ""
    return (' t="s"', str(strings[str(stored)])) if stored else ("", "")
