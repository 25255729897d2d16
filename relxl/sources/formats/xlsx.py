""".xlsx and .xlsm workbooks.

calamine reads the values fast, but it gives a blank for an error cell and for a formula with no value, knows nothing
of percentages, and allocates the whole rectangle up to the farthest cell. So a quick survey of the sheet's XML comes
first: it finds those cells, enforces the limits, and sends a sheet with far-flung cells to `xlsx_stream`.
"""

import re
from dataclasses import dataclass, field
from functools import cached_property, partial
from string import ascii_uppercase, digits

from openpyxl.styles.numbers import is_date_format
from openpyxl.utils import column_index_from_string, range_boundaries
from python_calamine import CalamineWorkbook

from relxl.plant.problems import Place
from relxl.sources.formats.archive import GuardedArchive, Tab, pieces
from relxl.sources.formats.styles import format_code
from relxl.sources.formats.xlsx_stream import shared_strings, stream_cells
from relxl.sources.grid.number_formats import is_telling
from relxl.sources.grid.sheet import EPOCH_1900, EPOCH_1904, HEADER_WITHIN, UNCALCULATED, Area, Sheet, Styled, refusal

_SMALL_RECTANGLE = 500_000  # cells
# calamine ends the process when memory runs out, where Python raises an error.
_LARGE_RECTANGLE = 8_000_000  # cells
_MOST_TEXT = 2**27  # bytes, beyond the markup of the cells
_MARKUP_OF_A_CELL = 100  # bytes

_TAG = rb"<(?:\w+:)?"
_FILLED = re.compile(rb""" r=["']([A-Z]{1,3}[0-9]+)["'][^>/]*>(?!</)""")
_ADDRESS = re.compile(rb"""\sr=["']([A-Z]{1,3})([0-9]+)""")
_ERROR = re.compile(rb"""t=["']e["'][^>/]*>(?:(?!</(?:\w+:)?c>).)*?v>([^<]*)""", re.DOTALL)
_NO_VALUE = re.compile(rb"f(?:>|\s[^<>]*/>|/>)\s*(" + _TAG + rb"v\s*/>|" + _TAG + rb"v></(?:\w+:)?v>)?\s*</(?:\w+:)?c>")
_ZERO = re.compile(rb'<c r="([A-Z]+)([0-9]+)"[^>/]*><f[^>]*>[^<]*</f><v>0</v>')
_CELL = re.compile(_TAG + rb"c[\s>][^>]*")
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+[0-9]+:[A-Z]+[0-9]+)""")


def xlsx_tabs(archive: GuardedArchive) -> list[Tab]:
    book = _Book(archive)
    relations = archive.relations(archive.workbook)
    tabs = []
    for sheet in book.root.iterfind("{*}sheets/{*}sheet"):
        name = sheet.attrib["name"]
        kind, part = relations.get(next((id_ for key, id_ in sheet.items() if key.endswith("}id")), ""), ("", ""))
        if kind == "worksheet":
            is_hidden = sheet.get("state", "visible") != "visible"
            tabs.append(Tab(Place(str(archive.path), name), name, partial(book.load, name, part), is_hidden))
    return tabs


@dataclass
class _Survey:
    """What the XML of a sheet tells that calamine does not. Cells are keyed by row, from 1, and column, from 0."""

    cells: int = 0
    rows: int = 0
    height: int = 0
    width: int = 0
    lacks_addresses: bool = False
    formulas: int = 0  # this and `zeros`, the formulas whose value is 0, only where that may be a placeholder
    zeros: list[tuple[int, int]] = field(default_factory=list)
    broken: dict[tuple[int, int], str] = field(default_factory=dict)
    formats: dict[tuple[int, int], str] = field(default_factory=dict)

    @property
    def is_compact(self) -> bool:
        most = min(max(_SMALL_RECTANGLE, 8 * self.cells), _LARGE_RECTANGLE)
        return not self.lacks_addresses and self.height * self.width <= most


class _Book:
    def __init__(self, archive: GuardedArchive) -> None:
        self.archive = archive
        self.root = archive.xml(archive.workbook)
        properties = self.root.find("{*}workbookPr")
        self.epoch = (
            EPOCH_1904 if properties is not None and properties.get("date1904") in ("1", "true") else EPOCH_1900
        )
        self.strings_size = 0
        self.strings_part = archive.related(archive.workbook, "sharedStrings")
        if self.strings_part:
            with archive.open(self.strings_part) as stream:  # which refuses entities, and a part larger than it claims
                self.strings_size = sum(map(len, pieces(stream, b">")))

    @cached_property
    def has_placeholders(self) -> bool:
        """Whether XlsxWriter saved it last, which stores 0 for every formula that it was given no value for."""
        marks = "{*}fileVersion[@rupBuild='4505']", "{*}calcPr[@fullCalcOnLoad='1']"
        return all(self.root.find(mark) is not None for mark in marks)

    @cached_property
    def codes(self) -> list[str]:
        """The number format of each cell style."""
        part = self.archive.related(self.archive.workbook, "styles")
        if part is None:
            return []
        root = self.archive.xml(part)
        formats = root.iterfind("{*}numFmts/{*}numFmt")
        custom = {int(item.attrib["numFmtId"]): item.get("formatCode", "") for item in formats}
        return [format_code(int(style.get("numFmtId", 0)), custom) for style in root.iterfind("{*}cellXfs/{*}xf")]

    @cached_property
    def telling_styles(self) -> dict[bytes, str]:
        """The number formats that matter, under the numbers of the cell styles that use them."""
        codes = enumerate(self.codes)
        return {b"%d" % number: code for number, code in codes if is_telling(code) and not is_date_format(code)}

    @cached_property
    def _strings(self) -> list[str]:
        if self.strings_part is None:
            return []
        with self.archive.open(self.strings_part) as stream:
            return shared_strings(stream)

    @cached_property
    def _calamine(self) -> CalamineWorkbook:
        with self.archive.path.open("rb") as file:
            return CalamineWorkbook.from_filelike(file)

    def load(self, name: str, part: str) -> Sheet:
        sheet = Sheet(str(self.archive.path), name, epoch=self.epoch)
        survey = _Survey()
        with self.archive.open(part) as stream:
            for xml in pieces(stream, b"row>"):
                self._survey(xml, survey, sheet)
                sheet.check_size(survey.rows - HEADER_WITHIN, survey.cells)
        text_size = self.strings_size + max(self.archive.size(part) - _MARKUP_OF_A_CELL * survey.cells, 0)
        if survey.is_compact and text_size <= _MOST_TEXT:
            sheet.extend(self._calamine.get_sheet_by_name(name).to_python(skip_empty_area=False))
        else:
            with self.archive.open(part) as stream:
                stream_cells(stream, sheet, self._strings, self.codes)
        for (row, column), code in survey.formats.items():
            if type(number := sheet.cell(row, column)) in (int, float):
                sheet.put(row, column, Styled(number, code))  # type: ignore[arg-type]
        if len(survey.zeros) == survey.formulas:
            survey.broken |= dict.fromkeys(survey.zeros, UNCALCULATED)
        for (row, column), text in survey.broken.items():
            sheet.put(row, column, text)
        if survey.broken:
            sheet.rows = dict(sorted(sheet.rows.items()))
        return sheet

    def _survey(self, xml: bytes, survey: _Survey, sheet: Sheet) -> None:
        if filled := _FILLED.findall(xml):
            addresses = b" ".join(filled)
            letters, rows = (
                set(addresses.translate(None, other.encode()).split()) for other in (digits, ascii_uppercase)
            )
            survey.cells += len(filled)
            survey.rows += len(rows)
            survey.height = max(survey.height, *map(int, rows))
            survey.width = max(survey.width, *(_column(column) + 1 for column in letters))
        survey.lacks_addresses |= len(filled) < xml.count(b"v>") // 2 + xml.count(b"is>") // 2 - xml.count(b"v></v>")
        for reference in _MERGED.findall(xml):
            left, top, right, bottom = (edge or 0 for edge in range_boundaries(reference.decode()))
            sheet.merged.append(Area(top, left - 1, bottom, right - 1))
        if filled or b"f>" in xml or survey.lacks_addresses:
            self._mark_cells(xml, survey, sheet)

    def _mark_cells(self, xml: bytes, survey: _Survey, sheet: Sheet) -> None:
        for match in _ERROR.finditer(xml):
            if address := _address(xml, match.start()):
                survey.broken[address] = match[1].decode() or "#VALUE!"
        for match in _NO_VALUE.finditer(xml):
            cell = _cell_before(xml, match.start())
            if match[1] and re.search(rb"""\st=["']str""", cell):  # the formula's value is empty text
                continue
            if not (found := _ADDRESS.search(cell)):
                raise refusal(sheet.place(), f"A cell is {UNCALCULATED}. Open the file in a spreadsheet and save it.")
            survey.broken[int(found[2]), _column(found[1])] = UNCALCULATED
        if self.has_placeholders:
            survey.formulas += xml.count(b"</f>")
            survey.zeros += ((int(row), _column(letters)) for letters, row in _ZERO.findall(xml))
        if self.telling_styles:
            for match in re.finditer(rb""" s=["'](%b)["'][^>/]*>""" % b"|".join(self.telling_styles), xml):
                if address := _address(xml, match.start()):
                    survey.formats[address] = self.telling_styles[match[1]]


def _column(letters: bytes) -> int:
    return column_index_from_string(letters.decode()) - 1


def _address(xml: bytes, inside_tag: int) -> tuple[int, int] | None:
    found = _ADDRESS.search(xml, xml.rfind(b"<", 0, inside_tag), xml.find(b">", inside_tag))
    return (int(found[2]), _column(found[1])) if found else None


def _cell_before(xml: bytes, position: int) -> bytes:
    """The opening tag of the cell that `position` is in."""
    while (position := xml.rfind(b"<", 0, position)) >= 0:
        if cell := _CELL.match(xml, position):
            return cell[0]
    return b""
