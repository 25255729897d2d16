"""The reference page of the worksheet functions."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from relxl.arguments import Floats
from relxl_udfs.catalogue import Function, Takes
from relxl_udfs.functions import FUNCTIONS

_INTRODUCTION = """\
# Worksheet functions

<!-- Generated: python docs/regenerate.py -->

These work in Excel and LibreOffice Calc once the [add-in](add-ins.md) is installed. Time is in hours and rates are per
hour; a year is 8760 h. R is the probability of working and Q that of failing. `[x]` is optional.

- **Ranges spill.** A range given for a number, a date or text gives one result for each cell. A column and a row give
  a grid. Where the spreadsheet does not spill by itself, select the cells and press Ctrl+Shift+Enter.
- **A blank is not a zero.** A blank required argument is an error, and a blank optional one takes its default.
  [Calc has one exception](add-ins.md#where-calc-differs).
- **Bad input gives an error value**, in only the cells that it spoils, and `Last_error()` says why. #VALUE! is for a
  blank, text that is no number, or a table with problems; #NUM! for a number out of range or an infinite answer. An
  error in an argument is passed on.
- **Tables** are ranges with their header row, and are read like the sheets of a workbook. Messages count rows and
  columns from the range's first cell. Results have a header row of keys, or in `LCM_table` of titles.
  What is unknown is empty text, with the reason under `notes`, and dates are serial numbers until you format them. A
  table is read and compiled once, and reused while its cells and the day stay the same.
- **From Python**, `from relxl_udfs.excel import Spare_P` gives what the cells would show: a value, a list of rows, or a
  `CellError`, which is neither a number nor text. `relxl.spare_p` takes NumPy arrays, and raises `ValueError`.
"""

_TAKES = {
    Takes.NUMBER: "number",
    Takes.DATE: "date",
    Takes.TEXT: "text",
    Takes.NUMBERS: "numbers",
    Takes.ONE_OR_EACH: "numbers",
    Takes.ROWS: "range",
    Takes.ONE_TEXT: "text",
    Takes.TABLES: "ranges, text",
    Takes.COLUMN: "column",
    Takes.ONE_NUMBER: "one number",
}


def page() -> str:
    families = {family: list(members) for family, members in groupby(FUNCTIONS.values(), lambda f: f.family)}
    lines = [_INTRODUCTION, "| Family | Functions |", "|---|---|"]
    for family, members in families.items():
        lines.append(f"| {family} | {', '.join(f'[{f.name}](#{f.name.lower()})' for f in members)} |")
    for family, members in families.items():
        lines += ["", f"## {family}"]
        for function in members:
            lines += (line for paragraph in _paragraphs(function) for line in ("", paragraph))
    return "\n".join(lines) + "\n"


def _paragraphs(function: Function) -> Iterator[str]:
    yield from (f"### {function.name}", f"`{function.usage}`", function.summary)
    if function.remarks:
        yield function.remarks
    if function.arguments:
        rows = (f"| {a.name} | {_TAKES[a.takes]} | {a.help} |" for a in function.arguments)
        yield "\n".join(["| Argument | Takes | Meaning |", "|---|---|---|", *rows])
    if function.examples:
        yield "\n".join(f"- `={function.formula(*e.arguments)}` gives {_shown(e.gives)}" for e in function.examples)


def _shown(answer: float | str | tuple[float, ...] | Floats) -> str:
    if isinstance(answer, np.ndarray):
        return "; ".join(_shown(tuple(row)) for row in answer)
    if isinstance(answer, tuple):
        return ", ".join(map(_shown, answer))
    return answer if isinstance(answer, str) else format(answer, ".7g")
