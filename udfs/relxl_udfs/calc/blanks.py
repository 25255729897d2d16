"""Runs inside LibreOffice: tells which zeros among a typed formula's arguments are blank cells.

Calc passes a lone blank cell to an extension as 0, and does not say which formula calls. So the document's formulas are
read, and those that could have made the call are asked. The syntax must suit Python 3.8.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

_CALL = re.compile(r"ORG\.RELXL\.FUNCTIONS\.(\w+)\(", re.IGNORECASE)
_PIECE = re.compile(r""""[^"]*"|'[^']*'|.""", re.DOTALL)
_CELL = re.compile(r"(?:\$?(?:'((?:[^']|'')+)'|(\w+))\.)?\$?([A-Z]{1,3})\$?(\d+)")
_RANGE = re.compile(rf"{_CELL.pattern}:{_CELL.pattern}")
_BLANK, _ROWS = object(), object()


class Calls:
    """The calls of relxl's functions in a document.

    `sheets` has each sheet's cells from A1 on, as they were typed. `names` has what each defined name stands for.

    >>> calls = Calls({"S": [["", "0", "=ORG.RELXL.FUNCTIONS.R_EXP(A1;10)", "=ORG.RELXL.FUNCTIONS.R_EXP(B1;20)"]]}, {})
    >>> calls.readings("R_exp", (0.0, 10.0)), calls.readings("R_exp", (0.0, 20.0))
    ([('', 10.0)], [(0.0, 20.0)])
    """

    def __init__(self, sheets: Mapping[str, Sequence[Sequence[str]]], names: Mapping[str, str]) -> None:
        self._sheets = sheets
        self._names = {name.upper(): content for name, content in names.items()}
        # The blank positions: by function and number of arguments, by the known positions, and by their values.
        self._blanks: dict[tuple[str, int], dict[tuple[int, ...], dict[tuple[Any, ...], set[frozenset[int]]]]] = {}
        for sheet, rows in sheets.items():
            for formula in (cell for row in rows for cell in row if cell.startswith(("=", "{="))):
                for call in _CALL.finditer(formula):
                    self._add(call[1], list(_arguments(formula[call.end() :])), sheet)

    def readings(self, function: str, arguments: Sequence[Any]) -> list[tuple[Any, ...]]:
        """The arguments with "" for each blank. There are several readings if formulas that differ all fit."""
        found: set[frozenset[int]] = set()
        for known, by_values in self._blanks.get(_signature(function, arguments, None), {}).items():
            found.update(by_values.get(tuple(_rounded(arguments[at]) for at in known), ()))
        options = sorted(found, key=sorted) or [frozenset()]
        return [tuple("" if at in blank else value for at, value in enumerate(arguments)) for blank in options]

    def _add(self, function: str, arguments: list[str], sheet: str) -> None:
        values = [self._value(argument, sheet) for argument in arguments]
        known = tuple(at for at, value in enumerate(values) if value is not None)
        passed = tuple(_rounded(0.0 if values[at] is _BLANK else values[at]) for at in known)
        blank = frozenset(at for at in known if values[at] is _BLANK)
        calls = self._blanks.setdefault(_signature(function, arguments, ""), {})
        calls.setdefault(known, {}).setdefault(passed, set()).add(blank)

    def _value(self, argument: str, sheet: str) -> Any:
        """A number, _BLANK, _ROWS, or None for anything else: to read a computed cell now could start a circle."""
        named = self._names.get(argument.upper(), "")
        cell = _CELL.fullmatch(named if named.count("$") >= 3 else argument)  # a relative name moves with its user
        if cell is None:
            return _ROWS if _RANGE.fullmatch(named or argument) else _number(argument)
        quoted, plain, letters, digits = cell.groups("")
        rows = self._sheets.get(quoted.replace("''", "'") or plain or sheet)
        if rows is None:
            return None
        row = int(digits) - 1
        column = sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1
        typed = rows[row][column] if row < len(rows) and column < len(rows[row]) else ""
        return _number(typed) if typed else _BLANK


def _signature(function: str, arguments: Sequence[Any], omitted: str | None) -> tuple[str, int]:
    return function.upper(), max((at for at, argument in enumerate(arguments, 1) if argument != omitted), default=0)


def _arguments(rest: str) -> Iterator[str]:
    """The text of each argument, from what follows the opening bracket.

    >>> list(_arguments('A1; SUM(1;2);";)";{1;2})+1'))
    ['A1', 'SUM(1;2)', '";)"', '{1;2}']
    """
    depth = start = 0
    for piece in _PIECE.finditer(rest):
        if depth == 0 and piece[0] in (";", ")"):
            yield rest[start : piece.start()].strip()
            start = piece.end()
        depth += (piece[0] in ("(", "{")) - (piece[0] in (")", "}"))
        if depth < 0:
            return


def _number(text: str) -> float | None:
    return float(text) if re.fullmatch(r"-?\d+(\.\d+)?(E[+-]?\d+)?", text) else None


def _rounded(value: Any) -> str | None:
    """A cell's text has fewer digits than its value."""
    return format(value, ".10g") if isinstance(value, float) else None
