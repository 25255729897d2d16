"""Runs inside LibreOffice: reads ranges and formulas from a document. The syntax must suit Python 3.8."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

WHOLE_COLUMN = 65_536  # rows, from which on a range is taken to mean "down to the last entry"

_VALUE_ERROR = 519
_FEW_CELLS, _MOST_CELLS = 5_000, 2_000_000
_PAUSE = 0.2  # seconds without a call, after which the user may have edited a cell


def values_of(arguments: Sequence[Any]) -> tuple[Any, ...]:
    """The arguments as values and rows. Whole columns end with the last entry in any of them, to stay in step."""
    values, whole = list(arguments), {}
    for at, argument in enumerate(arguments):
        if hasattr(argument, "getDataArray"):
            values[at] = _read(argument)
            if argument.Rows.Count >= WHOLE_COLUMN:
                whole[at] = _without_blank_end(values[at])
        elif isinstance(argument, tuple) and len(argument) >= WHOLE_COLUMN and isinstance(argument[0], tuple):
            whole[at] = _without_blank_end(argument)
    height = max(map(len, whole.values()), default=0)
    for at, rows in whole.items():
        values[at] = rows + (("",) * len(rows[0]),) * (height - len(rows))
    return tuple(values)


def _without_blank_end(rows: tuple[Any, ...]) -> tuple[Any, ...]:
    blank, height = ("",) * len(rows[0]), len(rows)
    while height > 1 and rows[height - 1] == blank:
        height -= 1
    return rows[:height]


def _read(cells: Any) -> tuple[Any, ...]:
    """A range's rows. Of whole columns, only the part that the sheet uses."""
    address = cells.RangeAddress
    if address.EndRow - address.StartRow + 1 >= WHOLE_COLUMN:
        used = _used_area(cells.Spreadsheet).RangeAddress
        bottom = max(min(address.EndRow, used.EndRow) - address.StartRow, 0)
        # Two columns stay, so that a table cannot shrink to a lone cell.
        right = min(address.EndColumn, max(used.EndColumn, address.StartColumn + 1)) - address.StartColumn
        cells = cells.getCellRangeByPosition(0, 0, right, bottom)

    def error(row: int, column: int) -> dict[str, int]:
        return {"error": cells.getCellByPosition(column, row).getError() or _VALUE_ERROR}

    return tuple(
        tuple(error(row, column) if value is None else value for column, value in enumerate(values))
        for row, values in enumerate(cells.getDataArray())
    )


def _used_area(sheet: Any) -> Any:
    cursor = sheet.createCursorByRange(sheet.getCellByPosition(0, 0))
    cursor.gotoEndOfUsedArea(True)
    return cursor


class FormulaReader:
    """Hands a document's formulas and names to `digest`. A large document is read only once in a recalculation."""

    def __init__(self, digest: Callable[..., Any]) -> None:
        self._digest = digest
        self._kept: tuple[Any, Any] | None = None  # a document and its digest
        self._last_call = 0.0

    @contextmanager
    def calculating(self) -> Iterator[None]:
        if time.monotonic() - self._last_call > _PAUSE:
            self._kept = None
        try:
            yield
        finally:
            self._last_call = time.monotonic()

    def of(self, document: Any) -> Any:
        """The digest, or None if there is no document, or it is too large to read at every edit."""
        if self._kept and self._kept[0] == document:
            return self._kept[1]
        if not hasattr(document, "Sheets"):
            return None
        areas = {sheet.Name: _used_area(sheet) for sheet in document.Sheets}
        size = sum(area.Rows.Count * area.Columns.Count for area in areas.values())
        digest = None
        if size <= _MOST_CELLS:
            names = {name.Name: name.Content for name in document.NamedRanges}
            digest = self._digest({name: area.getFormulaArray() for name, area in areas.items()}, names)
        self._kept = (document, digest) if size > _FEW_CELLS else None
        return digest
