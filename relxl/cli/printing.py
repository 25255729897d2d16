"""A result table on standard output."""

import csv
import json
import re
import shutil
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import islice, repeat, zip_longest
from textwrap import wrap
from typing import Any, Literal

import pandas as pd
from rich.cells import cell_len

from relxl.analysis.results import Value, plain
from relxl.analysis.results.fields import Field, Shows
from relxl.plant.names import counted

Format = Literal["table", "csv", "json"]

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_GAP = "  "
_MOST_NAMES, _MOST_NOTES = 5, 20
_FIGURES = re.compile(r"\d[\d.,e+-]*")
_WORDS = (Shows.TEXT, Shows.NAMES)
_NUMBER_FORMATS = {Shows.YEAR: "d", Shows.MONEY: ",.0f", Shows.HOURS: ",.0f", Shows.SCIENTIFIC: ".3e"}


def print_table(fields: Sequence[Field], table: pd.DataFrame, format: Format) -> None:
    {"table": _print_for_reading, "csv": _print_csv, "json": _print_json}[format](fields, table)


def _print_json(fields: Sequence[Field], table: pd.DataFrame) -> None:
    keys, columns = [field.key for field in fields], [_json_values(field, table[field.key]) for field in fields]
    rows = (json.dumps(dict(zip(keys, row, strict=True)), default=date.isoformat) for row in zip(*columns, strict=True))
    print("[" + ",\n ".join(rows) + "]")


def _json_values(field: Field, column: "pd.Series[Any]") -> list[Any]:
    if field.shows is Shows.NAMES:
        return [list(names) for names in column]
    if field.shows in (Shows.TEXT, Shows.MIXED):
        return list(plain(column, field))
    return [None if isinstance(value, str) else value for value in plain(column, field)]  # "never" is null


def _print_csv(fields: Sequence[Field], table: pd.DataFrame) -> None:
    if hasattr(sys.stdout, "reconfigure") and not sys.stdout.isatty():
        sys.stdout.reconfigure(newline="")  # or Windows would add a second carriage return
    writer = csv.writer(sys.stdout, lineterminator="\r\n")
    writer.writerow(field.key for field in fields)
    for row in zip(*(plain(table[field.key], field) for field in fields), strict=True):
        # A spreadsheet would run such text as a formula.
        writer.writerow(
            f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell for cell in row
        )


def _print_for_reading(fields: Sequence[Field], table: pd.DataFrame) -> None:
    """Notes go under the table, and nothing else is cut short to fit the window."""
    shown = [field for field in fields if field.brief and field.key != "notes"]
    columns = [list(map(_text, plain(table[field.key], field), _ways(field, table))) for field in shown]
    _print_aligned(shown, columns)
    if any(field.key == "notes" for field in fields):
        names = table[fields[0].key].astype(str)
        if any(field.key == "plant_unit" for field in shown):
            names = names.mask(table.plant_unit != "", names + " in " + table.plant_unit)
        for line in _note_lines(names, table.notes):
            print(_printable(line))


def _ways(field: Field, table: pd.DataFrame) -> Iterable[Shows]:
    return table.shows if field.shows is Shows.MIXED else repeat(field.shows)


def _note_lines(names: Iterable[str], notes: Iterable[str]) -> Iterator[str]:
    """Each note once, after the first of its rows. Of many, every kind is shown before any is shown again."""
    rows: dict[str, dict[str, None]] = {}
    for name, note in zip(names, notes, strict=True):
        if note:
            rows.setdefault(note, {})[name] = None
    seen: Counter[str] = Counter()
    turns = {}
    for note in rows:
        seen[kind := _FIGURES.sub("", note)] += 1
        turns[note] = seen[kind]
    shown = set(sorted(rows, key=turns.__getitem__)[:_MOST_NOTES])
    for note in filter(shown.__contains__, rows):
        more = len(rows[note]) - _MOST_NAMES
        yield f"{', '.join(islice(rows[note], _MOST_NAMES))}{f' and {more:,} more' * (more > 0)}: {note}"
    if others := len(rows) - len(shown):
        yield f"And {counted(others, 'more note')}. The workbook has them all, and so has --format csv."


def _print_aligned(fields: Sequence[Field], columns: Sequence[Sequence[str]]) -> None:
    """Rich's tables take a second for a thousand rows."""
    widths = [
        max(_title_width(field.title), *map(cell_len, cells), 1) for field, cells in zip(fields, columns, strict=True)
    ]
    is_words = [field.shows in _WORDS for field in fields]
    # Only the widest column of words may wrap.
    widest = max(range(len(fields)), key=lambda index: widths[index] * is_words[index])
    if sys.stdout.isatty():
        others = sum(widths) - widths[widest] + len(_GAP) * len(widths)
        widths[widest] = min(widths[widest], max(shutil.get_terminal_size().columns - others, 30))

    def print_row(row: Iterable[str]) -> None:
        wrapped = (wrap(text, width) if len(text) > width else [text] for text, width in zip(row, widths, strict=True))
        for line in zip_longest(*wrapped, fillvalue=""):
            print(_GAP.join(map(_padded, line, widths, is_words)).rstrip())

    print_row(field.title for field in fields)
    print_row("-" * width for width in widths)
    for row in zip(*columns, strict=True):
        print_row(row)


def _title_width(title: str) -> int:
    """The least width at which it takes two lines."""
    return min(max(space, len(title) - space - 1) for space, letter in enumerate(f"{title} ") if letter == " ")


def _padded(text: str, width: int, on_the_left: bool) -> str:
    room = " " * (width - cell_len(text))
    return text + room if on_the_left else room + text


def _text(value: Value, shows: Shows) -> str:
    if value is None:
        return ""
    if isinstance(value, str | date):
        return _printable(str(value))
    if shows is Shows.FLAG:
        return "yes" if value else ""
    if shows is Shows.PERCENT:
        return format(value, ".1e" if 0 < value < 1e-4 else ".2%")
    if shows is Shows.COUNT:
        return f"{value:,}"
    return format(value, ".3e" if abs(value) >= 1e12 else _NUMBER_FORMATS.get(shows, ".4g"))


def _printable(text: str) -> str:
    """Without the characters that would steer a terminal."""
    return text if text.isprintable() else "".join(letter if letter.isprintable() else " " for letter in text)
