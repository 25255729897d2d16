"""Widths in which every header and figure shows whole, and with which a table prints large enough to read."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from relxl.workbook import look
from relxl.workbook.xlsx import text_size
from relxl.workbook.xlsx.cells import Style
from relxl.workbook.xlsx.listing import Listed

_NARROWEST_TEXT = 14
_DECIMALS = {look.COUNT: 0, look.MONEY: 0, look.NUMBER: 2, look.YEARS: 1}
_LONGEST_NUMBER = len("99,999,999,999,999")


def is_text(column: Listed) -> bool:
    return isinstance(column.style, Style) and column.style.align == "left"


def widened(column: Listed) -> Listed:
    """Wide enough for each word of its title, and for its figures: one that does not fit shows as ####."""
    needed = text_size.BOLD * text_size.widest(column.title.split()) + text_size.INDENT * is_text(column)
    if isinstance(column.style, Style) and column.style.align == "center":
        needed = max(needed, text_size.widest(column.values))
    elif isinstance(column.style, Style) and column.style in _DECIMALS:
        values = column.values
        if not isinstance(values, np.ndarray) or values.dtype.kind not in "fi":
            values = np.array([value for value in values if isinstance(value, int | float)], dtype=float)
        largest = np.abs(values[np.isfinite(values)]).max(initial=0)
        needed = max(needed, min(len(f"{largest:,.{_DECIMALS[column.style]}f}"), _LONGEST_NUMBER))
    return replace(column, width=max(column.width, round(needed + text_size.MARGIN + 0.15, 1)))


def on_a_page(columns: Sequence[Listed], least: float = 0, most: float = look.WIDEST_PRINT) -> list[Listed]:
    """Together from `least` to `most` wide, if they can be. Only text gives way, and it wraps where it has to."""
    total, slack = sum(column.width for column in columns), list(map(_slack, columns))
    if total < least:
        return [replace(column, width=round(column.width * least / total, 1)) for column in columns]
    given = min(max(total - most, 0) / (sum(slack) or 1), 1)
    return [narrowed(column, column.width - given * each) for column, each in zip(columns, slack, strict=True)]


def _slack(column: Listed) -> float:
    return max(column.width - _NARROWEST_TEXT, 0) * is_text(column)


def narrowed(column: Listed, width: float) -> Listed:
    """Its text wraps if it no longer fits."""
    style = column.style
    if isinstance(style, Style) and is_text(column) and not style.wrap:
        style = replace(style, wrap=text_size.widest(column.values) > look.room(width, style))
    return replace(column, width=int(10 * width) / 10, style=style)
