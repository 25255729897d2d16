"""OpenDocument spreadsheets.

They are read here and not by calamine, which gives a blank for an error cell and for a formula with no value, drops
percentages and merged cells, and unpacks every sheet, with all its repeated rows, as soon as the file is opened.
"""

import re
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial
from html import unescape

from lxml.etree import _Element as Element

from relxl.plant.model import Cell
from relxl.plant.problems import Place
from relxl.sources.formats.archive import GuardedArchive, Tab, forgetful_parse, pieces
from relxl.sources.grid.cell_text import tidy
from relxl.sources.grid.sheet import UNCALCULATED, Area, Sheet, Styled
from relxl.sources.notation.numbers import parse_number

_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_SHEET, _ROW = f"{_TABLE}table", f"{_TABLE}table-row"
_SHEET_NAME = re.compile(rb"""<\w+:table\s[^>]*?:name=(["'])(.*?)\1""")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_WHITESPACE = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}


def ods_tabs(archive: GuardedArchive) -> list[Tab]:
    manifest = "META-INF/manifest.xml"
    if manifest in archive and b"encryption-data" in archive.read(manifest):
        raise archive.password_refusal(archive.place)
    with archive.open("content.xml") as stream:  # searched, as parsing every row for this would take long
        names = [unescape(name.decode()) for xml in pieces(stream, b"row>") for _, name in _SHEET_NAME.findall(xml)]
    return [Tab(Place(str(archive.path), name), name, partial(_load, archive, name)) for name in names]


def _load(archive: GuardedArchive, name: str) -> Sheet:
    sheet = Sheet(str(archive.path), name)
    number = 0
    with archive.open("content.xml") as stream:
        for event, element in forgetful_parse(stream, _SHEET, _ROW, starts=True):
            if element.tag == _SHEET:
                if number:
                    break
                number = int(event == "start" and element.get(f"{_TABLE}name") == name)
            elif number and event == "end":
                repeats = int(element.get(f"{_TABLE}number-rows-repeated", 1))
                cells = _row(element, number, sheet)
                for offset in range(repeats if cells else 0):
                    sheet.add(number + offset, cells.copy())
                number += repeats
    return sheet


def _row(row: Element, number: int, sheet: Sheet) -> list[Cell]:
    cells: list[Cell] = []
    column = 0
    for element in row:
        repeats = int(element.get(f"{_TABLE}number-columns-repeated", 1))
        height, width = (int(element.get(f"{_TABLE}number-{way}-spanned", 1)) for way in ("rows", "columns"))
        if height > 1 or width > 1:
            sheet.merged.append(Area(number, column, number + height - 1, column + width - 1))
        if element.tag == f"{_TABLE}table-cell" and (cell := _cell(element)) not in (None, ""):
            sheet.check_size(0, column + repeats)
            cells += [None] * (column - len(cells)) + [cell] * repeats
        column += repeats
    return cells


def _cell(element: Element) -> Cell:
    kind = element.get(f"{_OFFICE}value-type")
    paragraphs = element.findall(f"{_TEXT}p")
    text = "\n".join(map(_text, paragraphs))
    if element.get(f"{_CALC}value-type") == "error":
        return text or "#VALUE!"
    match kind:
        case "float" | "currency" | "percentage":
            number = float(element.get(f"{_OFFICE}value", ""))
            code = "0%" if kind == "percentage" else _format_behind(text, number)
            return Styled(number, code) if code else number
        case "date":
            with suppress(ValueError):
                return datetime.fromisoformat(element.get(f"{_OFFICE}date-value", "")).date()
        case "time" if match := _DURATION.fullmatch(element.get(f"{_OFFICE}time-value", "")):
            days, hours, minutes, seconds = (float(match[1] + (part or "0")) for part in match.groups()[1:])
            return timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
        case "boolean":
            return element.get(f"{_OFFICE}boolean-value") == "true"
        case None if f"{_TABLE}formula" in element.attrib and not paragraphs:
            return UNCALCULATED
    return text or element.get(f"{_OFFICE}string-value")


def _format_behind(shown: str, number: float) -> str:
    """The part of a number's format that matters, from the text that it shows: leading zeros, or words."""
    if re.fullmatch("0[0-9]+", shown):
        return "0" * len(shown)
    written = parse_number(tidy(shown)) if re.search(r"[^-\d\s.,]", shown) else None
    if written is None or not written.unit:
        return ""
    is_scaled = all(value is None or abs(value - number) > 1 for value in (written.point, written.comma))
    return f'0{"," * is_scaled} "{written.unit}"'


def _text(element: Element) -> str:
    inner = (_WHITESPACE.get(child.tag, "") + _text(child) + (child.tail or "") for child in element)
    return (element.text or "") + "".join(inner)
