"""The cells of an .xlsx sheet, row by row: slower than calamine, but in memory that follows what the sheet holds."""

from collections.abc import Sequence
from typing import IO

from lxml.etree import _Element as Element
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.utils.datetime import from_ISO8601
from openpyxl.utils.escape import unescape

from relxl.plant.model import Cell
from relxl.sources.formats.archive import forgetful_parse
from relxl.sources.formats.styles import formatted
from relxl.sources.grid.sheet import Sheet


def shared_strings(stream: IO[bytes]) -> list[str]:
    return [_text(item) for _, item in forgetful_parse(stream, "{*}si")]


def stream_cells(stream: IO[bytes], sheet: Sheet, strings: Sequence[str], codes: Sequence[str]) -> None:
    """Fills `sheet`. `codes` has the number format of each cell style."""
    number = 0
    for _, row in forgetful_parse(stream, "{*}row"):
        number = int(row.get("r") or number + 1)
        if next(row.iter("{*}v", "{*}is"), None) is None:
            continue
        column = 0
        for element in row.iterchildren("{*}c"):
            column = coordinate_to_tuple(address)[1] if (address := element.get("r")) else column + 1
            if len(element) and (cell := _cell(element, sheet, strings, codes)) not in (None, ""):
                sheet.put(number, column - 1, cell)


def _cell(element: Element, sheet: Sheet, strings: Sequence[str], codes: Sequence[str]) -> Cell:
    kind, value = element.get("t", "n"), element.findtext("{*}v")
    if kind == "inlineStr":
        return _text(element)
    if not value:
        return None
    match kind:
        case "n":
            style = int(element.get("s", 0))
            return formatted(float(value), codes[style] if style < len(codes) else "General", sheet.epoch)
        case "s":
            return strings[int(value)]
        case "b":
            return value in ("1", "true")
        case "d":
            moment: Cell = from_ISO8601(value)
            return moment
    return unescape(value)


def _text(element: Element) -> str:
    """The runs of a string, without the hints for its pronunciation."""
    runs = (run for run in element.iter("{*}t") if next(run.iterancestors("{*}rPh"), None) is None)
    return unescape("".join(run.text or "" for run in runs))
