"""Binary Excel workbooks, after Microsoft's specification [MS-XLSB].

They are read here and not by calamine, which gives a blank for an error cell, drops percentages and merged cells, and
allocates the whole rectangle up to the farthest cell. Finding those takes every record that the values take.
"""

from collections.abc import Iterator
from enum import IntEnum
from functools import cached_property, partial
from struct import pack, unpack, unpack_from
from typing import IO

from relxl.plant.model import Cell
from relxl.plant.problems import Place
from relxl.sources.formats.archive import GuardedArchive, Tab
from relxl.sources.formats.styles import ERRORS, format_code, formatted
from relxl.sources.grid.sheet import EPOCH_1900, EPOCH_1904, Area, Sheet


class Record(IntEnum):
    ROW = 0
    BLANK = 1
    SHORT_NUMBER = 2
    ERROR = 3
    TRUTH = 4
    NUMBER = 5
    TEXT = 6
    SHARED_TEXT = 7
    FORMULA_TEXT = 8
    FORMULA_NUMBER = 9
    FORMULA_TRUTH = 10
    FORMULA_ERROR = 11
    STRING = 19
    NUMBER_FORMAT = 44
    STYLE = 47
    RICH_TEXT = 62
    PROPERTIES = 153
    SHEET = 156
    MERGED = 176
    CELL_STYLES_BEGIN = 617


# The records from BLANK to SHARED_TEXT again, for a cell that follows the last one and leaves out its column.
_ABRIDGED = range(12, 19)


def xlsb_tabs(archive: GuardedArchive) -> list[Tab]:
    book = _Book(archive)
    relations = archive.relations(archive.workbook)
    tabs = []
    for kind, data in book.records(archive.workbook):
        if kind == Record.PROPERTIES and data[0] & 1:
            book.epoch = EPOCH_1904
        elif kind == Record.SHEET and data[8:12] != b"\xff" * 4:
            relation = _string(data, 8)
            name = _string(data, 12 + 2 * len(relation))
            what, part = relations[relation]
            if what == "worksheet":
                tabs.append(Tab(Place(str(archive.path), name), name, partial(book.load, name, part), data[0] != 0))
    return tabs


class _Book:
    def __init__(self, archive: GuardedArchive) -> None:
        self.archive = archive
        self.epoch = EPOCH_1900

    def records(self, part: str | None) -> Iterator[tuple[int, bytes]]:
        if part is None:
            return
        with self.archive.open(part) as stream:
            while first := stream.read(1):
                kind = _varying_integer(first, stream)
                yield kind, stream.read(_varying_integer(stream.read(1), stream))

    @cached_property
    def strings(self) -> list[str]:
        records = self.records(self.archive.related(self.archive.workbook, "sharedStrings"))
        return [_string(data, 1) for kind, data in records if kind == Record.STRING]

    @cached_property
    def codes(self) -> dict[int, str]:
        """The number format of each cell style."""
        custom: dict[int, str] = {}
        codes: dict[int, str] = {}
        for kind, data in self.records(self.archive.related(self.archive.workbook, "styles")):
            if kind == Record.NUMBER_FORMAT:
                custom[unpack_from("<H", data)[0]] = _string(data, 2)
            elif kind == Record.CELL_STYLES_BEGIN:  # the named styles came before
                codes = {}
            elif kind == Record.STYLE:
                codes[len(codes)] = format_code(unpack_from("<H", data, 2)[0], custom)
        return codes

    def load(self, name: str, part: str) -> Sheet:
        sheet = Sheet(str(self.archive.path), name, epoch=self.epoch)
        row = column = 0
        for kind, data in self.records(part):
            if kind in _ABRIDGED:
                kind, data = kind - _ABRIDGED.start + Record.BLANK, pack("<I", column + 1) + data
            if kind == Record.ROW:
                row, column = unpack_from("<I", data)[0] + 1, -1
            elif kind == Record.MERGED:
                top, bottom, left, right = unpack_from("<4I", data)
                sheet.merged.append(Area(top + 1, left, bottom + 1, right))
            elif kind <= Record.FORMULA_ERROR or kind == Record.RICH_TEXT:
                column = unpack_from("<I", data)[0]
                if (cell := self._cell(kind, data)) not in (None, ""):
                    sheet.put(row, column, cell)
        return sheet

    def _cell(self, kind: int, data: bytes) -> Cell:
        """The value of a record that starts with a cell's column and style."""
        match kind:
            case Record.SHORT_NUMBER | Record.NUMBER | Record.FORMULA_NUMBER:
                number = _short_number(data[8:12]) if kind == Record.SHORT_NUMBER else unpack_from("<d", data, 8)[0]
                return formatted(number, self.codes.get(int.from_bytes(data[4:7], "little"), "General"), self.epoch)
            case Record.TEXT | Record.FORMULA_TEXT | Record.RICH_TEXT:
                return _string(data, 9 if kind == Record.RICH_TEXT else 8)
            case Record.SHARED_TEXT:
                return self.strings[int.from_bytes(data[8:12], "little")]
            case Record.TRUTH | Record.FORMULA_TRUTH:
                return bool(data[8])
            case Record.ERROR | Record.FORMULA_ERROR:
                return ERRORS.get(data[8], "#VALUE!")
        return None


def _varying_integer(byte: bytes, stream: IO[bytes]) -> int:
    """Seven bits a byte, the lowest first; the eighth bit says that more follow."""
    value = byte[0] & 0x7F
    for shift in (7, 14, 21):
        if byte[0] < 0x80:
            break
        byte = stream.read(1)
        value |= (byte[0] & 0x7F) << shift
    return value


def _string(data: bytes, at: int) -> str:
    return data[at + 4 : at + 4 + 2 * unpack_from("<I", data, at)[0]].decode("utf-16-le", "replace")


def _short_number(data: bytes) -> float:
    """An RkNumber: bit 0 divides by 100, and bit 1 makes the other 30 an integer, not the top of a double."""
    bits = int.from_bytes(data, "little", signed=True)
    number: float = (
        bits >> 2 if bits & 2 else unpack("<d", bytes(4) + (bits & ~3).to_bytes(4, "little", signed=True))[0]
    )
    return number / 100 if bits & 1 else float(number)
