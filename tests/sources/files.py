"""Writes tables as files, and looks at what the reader says of them."""

import math
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from struct import pack
from zipfile import ZIP_DEFLATED, ZipFile

import pandas as pd
import pytest
from openpyxl import Workbook

from relxl.plant.problems import SourceError
from relxl.sources import read_ranges


@dataclass(frozen=True)
class Shown:
    """A cell with a number format."""

    value: object
    code: str


def save_book(path, types=None, *, merge=(), edit=None, **sheets):
    """Saves sheets of rows. `merge` and `edit`, a function of the worksheet, apply to the first."""
    book = Workbook()
    book.remove(book.active)
    for name, rows in (({"Types": types} if types else {}) | sheets).items():
        sheet = book.create_sheet(name)
        for number, row in enumerate(rows, 1):
            for column, cell in enumerate(row, 1):
                if isinstance(cell, Shown):
                    sheet.cell(number, column, cell.value).number_format = cell.code
                elif cell not in (None, ""):
                    sheet.cell(number, column, cell)
    for area in merge:
        book.worksheets[0].merge_cells(area)
    if edit:
        edit(book.worksheets[0])
    book.save(path)
    return path


def replace_part(path, name, pieces):
    """Rewrites one part of a zip archive from pieces of bytes."""
    with ZipFile(path) as archive:
        others = {part: archive.read(part) for part in archive.namelist() if part != name}
    with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        for part, data in others.items():
            archive.writestr(part, data)
        with archive.open(name, "w", force_zip64=True) as stream:
            for piece in pieces:
                stream.write(piece)
    return path


def edit_part(path, name, old, new):
    with ZipFile(path) as archive:
        data = archive.read(name)
    assert old in data
    return replace_part(path, name, [data.replace(old, new)])


def save_xlsb(path, sheets):
    """A binary workbook with the least that [MS-XLSB] asks for. No free program writes one."""
    office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

    def relations(*targets):
        listed = (
            f'<Relationship Id="r{n}" Type="{office}/{kind}" Target="{to}"/>' for n, (kind, to) in enumerate(targets)
        )
        return f"<Relationships>{''.join(listed)}</Relationships>"

    with ZipFile(path, "w") as archive:
        parts = [("worksheet", f"worksheets/{number}.bin") for number in range(len(sheets))]
        archive.writestr("_rels/.rels", relations(("officeDocument", "xl/workbook.bin")))
        archive.writestr("xl/_rels/workbook.bin.rels", relations(*parts, ("styles", "styles.bin")))
        tabs = b"".join(
            _record(156, pack("<II", 0, n + 1) + _wide(f"r{n}") + _wide(name)) for n, name in enumerate(sheets)
        )
        archive.writestr("xl/workbook.bin", _record(143) + tabs + _record(144) + _record(157, bytes(26)) + _record(132))
        styles = b"".join(_record(47, pack("<HH12x", 0, code)) for code in (0, 14, 9))  # General, a date, 0%
        archive.writestr("xl/styles.bin", _record(617, pack("<I", 3)) + styles + _record(618))
        for (_, part), rows in zip(parts, sheets.values(), strict=True):
            data = _record(148, pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1)) + _record(145)
            for number, row in enumerate(rows):
                data += _record(0, pack("<I13x", number))
                data += b"".join(_binary_cell(column, cell) for column, cell in enumerate(row) if cell is not None)
            archive.writestr(f"xl/{part}", data + _record(146))
    return path


def _binary_cell(column, cell):
    if cell == "#DIV/0!":
        return _record(3, pack("<IIB", column, 0, 7))
    if isinstance(cell, str):
        return _record(6, pack("<II", column, 0) + _wide(cell))
    if isinstance(cell, date):
        return _record(5, pack("<IId", column, 1, (cell - date(1899, 12, 30)).days))
    return _record(5, pack("<IId", column, *((2, cell.value) if isinstance(cell, Shown) else (0, cell))))


def _record(kind, data=b""):
    def varying(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varying(number >> 7)

    return varying(kind) + varying(len(data)) + data


def _wide(text):
    return pack("<I", len(text)) + text.encode("utf-16-le")


def values(rows, key):
    """A column as plain values, with None for a blank and ISO text for a date."""
    return [
        None
        if value is pd.NaT or (isinstance(value, float) and math.isnan(value))
        else value.date().isoformat()
        if isinstance(value, date)
        else value
        for value in rows[key].tolist()
    ]


def said(problems, severity):
    return [f"{problem.place.cell} {problem.message}".strip() for problem in problems if problem.severity == severity]


def assert_says(problems, severity, *expected):
    """There are just these findings, in this order. Each is given by its start, and after "…" by later parts."""
    found = said(problems, severity)
    assert len(found) == len(expected), found
    for message, wanted in zip(found, expected, strict=True):
        start, *parts = wanted.split("…")
        assert message.startswith(start), message
        assert all(part in message for part in parts), message


def assert_warns(plant, *expected):
    assert_says(plant.problems, "warning", *expected)


@contextmanager
def refused(*expected):
    with pytest.raises(SourceError) as raised:
        yield raised
    assert_says(raised.value.problems, "error", *expected)


def read_column(header, *cells):
    """A plant whose Types have this one column."""
    return read_ranges({"types": [["Type", header], *([f"T{number}", cell] for number, cell in enumerate(cells))]})


def by_type(plant, key):
    return dict(zip(plant.types.type, values(plant.types, key), strict=True))


def demand(plant):
    """Each type's failures in the History, period by period."""
    return plant.history.sort_values("period_end").groupby("type").failures.agg(list).to_dict()


def notes(plant):
    return "\n".join(said(plant.problems, "note"))
