"""The cells of a saved sheet, as they are stored: which are formulas, and which were typed."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from lxml import etree
from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.utils.escape import unescape
from openpyxl.worksheet.cell_range import CellRange

from relxl.workbook.xlsx.package import MAIN, EditablePackage, Element, child

_CELL, _FORMULA, _VALUE = f"{MAIN}c", f"{MAIN}f", f"{MAIN}v"
# LibreOffice saves these values as formulas.
_TRUTH_VALUES = {"TRUE()": True, "FALSE()": False}


@dataclass(frozen=True)
class StoredCell:
    row: int
    column: int
    value: str | float | bool | None
    formula: str = ""
    style: int = 0


class StoredCells:
    def __init__(self, package: EditablePackage) -> None:
        self.package = package

    def of(self, part: str) -> Iterator[StoredCell]:
        """Every cell that holds something of its own: of a shared formula, only the first."""
        parser = etree.XMLPullParser(tag=f"{MAIN}row", resolve_entities=False, huge_tree=True)
        for chunk in self.package.parts[part]():
            parser.feed(chunk)
            for _, row in parser.read_events():
                assert isinstance(row, Element)
                for cell in row.iterchildren(_CELL):
                    if len(cell) and (cell[0].tag != _FORMULA or cell[0].text):
                        yield self._cell(cell)
                row.clear()

    def number_format(self, cell: StoredCell) -> str:
        return self._number_formats[cell.style]

    def _cell(self, cell: Element) -> StoredCell:
        row, column = coordinate_to_tuple(cell.get("r", ""))
        kind, text = cell.get("t", "n"), cell.findtext(_VALUE)
        value: str | float | bool | None
        if kind == "inlineStr":
            value = text_of(cell)
        elif not text:
            value = None
        elif kind == "s":
            value = self._shared_strings[int(text)]
        else:
            value = float(text) if kind == "n" else text == "1" if kind == "b" else text
        formula = cell.findtext(_FORMULA) or ""
        if formula in _TRUTH_VALUES:
            formula, value = "", _TRUTH_VALUES[formula]
        return StoredCell(row, column - 1, value, formula, int(cell.get("s", "0")))

    @cached_property
    def _shared_strings(self) -> list[str]:
        part = self.package.related(self.package.workbook, "sharedStrings")[0]
        return [text_of(item) for item in self.package.xml(part).iterchildren(f"{MAIN}si")]

    @cached_property
    def _number_formats(self) -> list[str]:
        styles = self.package.xml(self.package.related(self.package.workbook, "styles")[0])
        own = {int(item.get("numFmtId", "")): item.get("formatCode", "") for item in styles.iter(f"{MAIN}numFmt")}
        codes = BUILTIN_FORMATS | own
        return [codes.get(int(style.get("numFmtId", "0")), "General") for style in child(styles, "cellXfs")]


def text_of(element: Element) -> str:
    return unescape("".join(piece.text or "" for piece in element.iter(f"{MAIN}t")))


def take_into_table(package: EditablePackage, part: str, row: int, column: int) -> None:
    """Extends the Excel table that ends just above a cell, as typing there would."""
    for table_part in package.related(part, "table"):
        table = package.xml(table_part)
        cells = CellRange(table.get("ref", ""))
        is_above = cells.max_row == row - 1 and cells.min_col <= column + 1 <= cells.max_col
        if is_above and table.get("totalsRowCount", "0") == "0":
            cells.expand(down=1)
            for element in (table, *table.iterchildren(f"{MAIN}autoFilter")):
                element.set("ref", cells.coord)
            package.put(table_part, table)


def unhide(package: EditablePackage, sheet: str) -> None:
    set_state(package, sheet, "visible")


def set_state(package: EditablePackage, sheet: str, state: str) -> None:
    workbook = package.xml(package.workbook)
    next(entry for entry in child(workbook, "sheets") if entry.get("name") == sheet).set("state", state)
    package.put(package.workbook, workbook)
