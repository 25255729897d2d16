"""CSV and TSV files, with any usual separator."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from pathlib import Path

from relxl.plant.model import Cell
from relxl.plant.problems import Problem
from relxl.sources.formats.encodings import detect_encoding
from relxl.sources.grid.cell_text import tidy
from relxl.sources.grid.sheet import HEADER_WITHIN, Sheet, refusal

_SEPARATORS = ",;\t|"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*[\r\n]*', re.IGNORECASE)
# What keeps a spreadsheet from taking text for a formula or a number: '=text and ="00123".
_GUARDED = re.compile(r"""'([=+\-@\t\r].*)|="([^"]*)\"""", re.DOTALL)
_LONGEST_LINE = 2**20


def read_delimited(path: Path, encoding: str | None, is_header: Callable[[str], bool]) -> Sheet:
    sheet = Sheet(str(path))
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_LINE))  # the Inputs of one node may be thousands
    encoding = detect_encoding(path, encoding, sheet, is_header)
    try:
        with path.open(encoding=encoding, newline="") as file:
            lines = _lines(iter(lambda: file.readline(_LONGEST_LINE), ""), sheet)
            start = list(islice(lines, 2 * HEADER_WITHIN))
            if start and (declared := _DECLARED.fullmatch(start[0])):
                # A spreadsheet does not show this line, so the rows are numbered without it.
                sheet.separator, start = declared[1], start[1:]
            else:
                sheet.separator = max(_SEPARATORS, key=lambda separator: _fit(start, separator, is_header))
            _read_rows(chain(start, lines), sheet)
    except UnicodeError:
        cure = "Name its encoding with --encoding, such as cp1250, or save it as CSV UTF-8."
        raise refusal(sheet.place(), f"The file is not {encoding} text throughout. {cure}") from None
    return sheet


def _lines(lines: Iterable[str], sheet: Sheet) -> Iterator[str]:
    for line in lines:
        if "\0" in line or len(line) == _LONGEST_LINE:
            raise refusal(sheet.place(), "The file is not a table in plain text. Save it as .xlsx or as CSV UTF-8.")
        yield line.lstrip("\ufeff").rstrip("\x1a")


def _fit(lines: list[str], separator: str, is_header: Callable[[str], bool]) -> tuple[int, int, int]:
    """How well a separator splits the lines: into known headers above all, then into rows of one length."""
    if not any(separator in line for line in lines):
        return 0, 0, 0
    try:
        rows = [row for row in csv.reader(lines, delimiter=separator, skipinitialspace=True) if len(row) > 1]
    except csv.Error:
        return 0, 0, 0
    worded = ([tidy(cell) for cell in row if not cell[:1].isdigit()] for row in rows[: HEADER_WITHIN // 4])
    headers = max((sum(map(is_header, row)) for row in worded), default=0)
    width, count = Counter(map(len, rows)).most_common(1)[0] if rows else (0, 0)
    return headers, count, width


def _read_rows(lines: Iterable[str], sheet: Sheet) -> None:
    padding = re.compile(rf'(?<=[^"]") +(?={re.escape(sheet.separator)}|[\r\n]*$)')
    trimmed = (padding.sub("", line) if '" ' in line else line for line in lines)
    reader = csv.reader(trimmed, delimiter=sheet.separator, skipinitialspace=True, strict=True)
    number = line = 0
    try:
        for number, row in enumerate(reader, 1):
            cells: list[Cell] = [(_unguarded(text) if text[0] in "'=" else text) if text else None for text in row]
            sheet.add(number, cells)
            if reader.line_num > line + 1:
                _check_for_swallowed_rows(row, number, sheet)
            line = reader.line_num
    except csv.Error:
        message = 'A quote (") opens a value in this row, and is not closed at its end. Close it, or double it ("").'
        raise refusal(sheet.place(number + 1), message) from None


def _check_for_swallowed_rows(row: list[str], number: int, sheet: Sheet) -> None:
    """Two stray quotes, such as ditto marks, make one value of the rows between them."""
    for index, text in enumerate(row):
        separators = text.count(sheet.separator) - text.count(sheet.separator + " ")
        if 0 < separators == text.count("\n") * (len(row) - 1):
            message = 'A quote (") opens this value, which takes in the rows below up to the next quote. Remove both.'
            sheet.problems.append(Problem(sheet.place(number, index), message))


def _unguarded(text: str) -> str | None:
    match = _GUARDED.fullmatch(text)
    return (match[1] or match[2]) or None if match else text
