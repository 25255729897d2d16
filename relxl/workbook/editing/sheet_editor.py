"""Changes many cells of a stored sheet. A row that is not touched stays byte for byte, and is never parsed."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property

from lxml import etree
from openpyxl.formula.translate import Translator
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.worksheet.cell_range import CellRange

from relxl.plant.model import Cell
from relxl.plant.problems import column_letter
from relxl.workbook.xlsx.cells import as_stored
from relxl.workbook.xlsx.package import MAIN, EditablePackage, Element, child, serialized
from relxl.workbook.xlsx.strings import SharedStrings

FORMULA = f"{MAIN}f"
_ROW = re.compile(rb"<(?:\w+:)?row\b([^>]*?)(?:/>|>.*?</(?:\w+:)?row>)", re.DOTALL)
_NUMBER = re.compile(rb"""\br=["'](\d+)""")
_HAS_FORMULA = re.compile(rb"<(?:\w+:)?f[ />]")
_DATA = re.compile(rb"<((?:\w+:)?sheetData)\s*/?>")
_ROOT = re.compile(rb"<((?:\w+:)?worksheet)\b[^>]*>")


@dataclass(frozen=True)
class Formula:
    """One that is written without a value, for the spreadsheet to calculate."""

    text: str


class SheetEditor:
    """Rows count from 1 and columns from 0. Nothing reaches the package before `save`."""

    def __init__(self, package: EditablePackage, title: str) -> None:
        self.package, self.title, self.part = package, title, package.sheets()[title]
        data = package.read(self.part)
        start, root = _DATA.search(data), _ROOT.search(data)
        assert start
        assert root
        end = start.end() if start[0].endswith(b"/>") else data.rindex(b"</" + start[1])
        self._wrapping = root[0], b"</" + root[1] + b">"
        self._rows: dict[int, bytes] = {}
        number = 0
        for row in _ROW.finditer(data, start.end(), end):
            number = int(stated[1]) if (stated := _NUMBER.search(row[1])) else number + 1
            self._rows[number] = row[0]
        self.shell = _parsed(data[: start.end()] + data[end:])  # all but the rows
        self._changes: dict[int, dict[int, tuple[Cell | Formula, int | None]]] = defaultdict(dict)
        self._last: tuple[int, dict[int, Element]] = 0, {}

    def numbers(self) -> list[int]:
        return sorted(self._rows)

    def rows_with_formulas(self) -> list[int]:
        return [number for number, row in self._rows.items() if _HAS_FORMULA.search(row)]

    def _row(self, number: int) -> Element:
        opening, closing = self._wrapping
        root = _parsed(opening + self._rows.get(number, b"") + closing)
        return root[0] if len(root) else etree.SubElement(root, f"{MAIN}row", r=str(number))

    def _keep(self, number: int, row: Element) -> None:
        root = row.getparent()
        assert root is not None
        text = etree.tostring(root, encoding="utf-8")
        self._rows[number] = text[text.index(b">") + 1 : text.rindex(b"</")]
        self._last = 0, {}

    def cells(self, number: int) -> dict[int, Element]:
        """The cells of a row as they are stored, by their column."""
        if self._last[0] != number:
            self._last = number, by_column(self._row(number)) if number in self._rows else {}
        return self._last[1]

    def style(self, row: int, column: int) -> int | None:
        cell = self.cells(row).get(column)
        return None if cell is None else int(cell.get("s", "0"))

    def formula(self, row: int, column: int) -> str:
        """That of a cell, or "". A cell inside an array formula has the array's."""
        for area, text in self._arrays:
            if _covers(area, row, column):
                return text
        cell = self.cells(row).get(column) if _HAS_FORMULA.search(self._rows.get(row, b"")) else None
        found = None if cell is None else cell.find(FORMULA)
        if found is None or found.text:
            return "" if found is None else found.text or ""
        first, text = self._shared.get(found.get("si", ""), ("A1", "#REF!"))
        return moved(text, first, f"{column_letter(column)}{row}")

    def is_merged(self, row: int, column: int) -> bool:
        return any(_covers(area, row, column) for area in self._merged)

    @cached_property
    def _merged(self) -> list[CellRange]:
        return [CellRange(area.get("ref", "A1")) for area in self.shell.iter(f"{MAIN}mergeCell")]

    def _spanning(self, kind: str) -> Iterator[tuple[Element, Element]]:
        mark = re.compile(
            rb"""<(?:\w+:)?f [^>]*\bt=["']%s["'][^>]*[^/]>|<(?:\w+:)?f t=["']%s["']>""" % ((kind.encode(),) * 2)
        )
        for number in [number for number, row in self._rows.items() if mark.search(row)]:
            cells = by_column(self._row(number)).values()
            yield from (
                (cell, f) for cell in cells for f in cell.iterchildren(FORMULA) if f.get("t") == kind and f.text
            )

    @cached_property
    def _shared(self) -> dict[str, tuple[str, str]]:
        return {f.get("si", ""): (cell.get("r", ""), f.text or "") for cell, f in self._spanning("shared")}

    @cached_property
    def _arrays(self) -> list[tuple[CellRange, str]]:
        areas = ((CellRange(f.get("ref", cell.get("r", ""))), f.text or "") for cell, f in self._spanning("array"))
        return [(area, text) for area, text in areas if area.size != {"columns": 1, "rows": 1}]

    def put(self, row: int, column: int, value: Cell | Formula, style: int | None) -> None:
        self._changes[row][column] = value, style

    def rewrite(self, numbers: list[int], change: Callable[[int, Element], int]) -> None:
        """Lets `change` alter each of these rows, and give it another number."""
        self.flush()
        parsed = {number: self._row(number) for number in numbers}
        for number in numbers:
            del self._rows[number]
        for number, row in parsed.items():
            self._keep(change(number, row), row)
        for stale in "_shared", "_arrays", "_merged":
            self.__dict__.pop(stale, None)

    def flush(self) -> None:
        if not self._changes:
            return
        strings = cache(lambda: SharedStrings(self.package))  # slow to read, and numbers do not need them
        for number, changes in self._changes.items():
            row = self._row(number)
            cells = by_column(row)
            for column, (value, style) in changes.items():
                if column not in cells:
                    cells[column] = etree.SubElement(row, f"{MAIN}c", r=f"{column_letter(column)}{number}")
                _fill(cells[column], value, style, strings)
            row[:] = [*(cells[column] for column in sorted(cells)), *row.iterchildren(f"{MAIN}extLst")]
            row.attrib.pop("spans", "")  # optional, and perhaps no longer true
            self._keep(number, row)
        widest = max(column for changes in self._changes.values() for column in changes)
        for dimension in self.shell.iterchildren(f"{MAIN}dimension"):
            corner = CellRange(f"{column_letter(widest)}{max(self._rows)}")
            dimension.set("ref", CellRange(dimension.get("ref", "A1")).union(corner).coord)
        self._changes.clear()

    def save(self) -> None:
        self.flush()
        child(self.shell, "sheetData").text = "\n"
        head, tail = re.split(rb"(?<=sheetData>)\n", serialized(self.shell), maxsplit=1)
        self.package.put(self.part, b"".join([head, *(self._rows[number] for number in self.numbers()), tail]))


def moved(formula: str, start: str, end: str) -> str:
    """A formula as it reads when it is copied from one cell to another."""
    return str(Translator(f"={formula}", start).translate_formula(end))[1:]


def _covers(area: CellRange, row: int, column: int) -> bool:
    return bool(area.min_row <= row <= area.max_row and area.min_col <= column + 1 <= area.max_col)


def _parsed(data: bytes) -> Element:
    return etree.fromstring(data, etree.XMLParser(resolve_entities=False, huge_tree=True))


def by_column(row: Element) -> dict[int, Element]:
    return {coordinate_to_tuple(cell.get("r", ""))[1] - 1: cell for cell in row.iterchildren(f"{MAIN}c")}


def _fill(cell: Element, value: Cell | Formula, style: int | None, strings: Callable[[], SharedStrings]) -> None:
    cell[:] = []
    for attribute in "t", "cm", "vm":
        cell.attrib.pop(attribute, "")
    if style:
        cell.set("s", str(style))
    if isinstance(value, Formula):
        etree.SubElement(cell, FORMULA).text = value.text
    elif (stored := as_stored(value)) is not None:
        if not isinstance(stored, float):
            cell.set("t", "s" if isinstance(stored, str) else "b")
        number = strings()[stored] if isinstance(stored, str) else stored + 0
        etree.SubElement(cell, f"{MAIN}v").text = repr(number).removesuffix(".0")
