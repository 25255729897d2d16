"""Finds what a planner has added to the result sheets, by a record of what relxl wrote there."""

import base64
import re
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain

import numpy as np
from openpyxl.utils.cell import coordinate_to_tuple

from relxl.plant.model import Cell
from relxl.plant.problems import Place
from relxl.workbook.sheets.checks import SNAPSHOT
from relxl.workbook.sheets.frame import HEADER_ROW
from relxl.workbook.xlsx.book import Book
from relxl.workbook.xlsx.cells import Style, as_list, as_stored
from relxl.workbook.xlsx.package import MAIN, RELATIONSHIP_ID, EditablePackage
from relxl.workbook.xlsx.shapes import names_and_texts
from relxl.workbook.xlsx.sheet import Sheet
from relxl.workbook.xlsx.stored import StoredCell, StoredCells, text_of

_BYTES_IN_A_CELL = 24_000  # which make 32,000 characters
_COLUMNS_THAT_NAME_A_ROW = 3
_DRAWING = "{http://schemas.openxmlformats.org/drawingml/2006/spreadsheetDrawing}"
_CHART = "{http://schemas.openxmlformats.org/drawingml/2006/chart}"
_HARMLESS_LINKS = {"drawing", "vmlDrawing", "comments", "threadedComment", "hyperlink", "printerSettings"}
_IN_WORDS = {"pivotTable": "a pivot table", "table": "a table", "ctrlProp": "a control", "image": "a picture"}
_MARKS = {b"sparklineGroup ": "sparklines", b"sparklineGroup>": "sparklines", b'" vm="': "a picture in a cell"}
# Spreadsheets respell a formula's references, numbers and prefixes when they move or save it.
_RESPELT = re.compile(
    r"(?:'(?:[^']|'')+'|\w+)!|\$?\b[A-Z]{1,3}\$?\d+\b|\$[A-Z]{1,3}\b|[\d.]+(?:E[+-]?\d+)?|_XLFN\.|[\s'$()]"
)


@dataclass(frozen=True)
class Addition:
    """Something typed on a result sheet, with the words at the start of its row and the header above it."""

    place: Place
    row_name: str
    header: str
    content: Cell
    number_format: str = "General"
    is_attached: bool = False  # a comment or a link


def write_record(book: Book, sheets: Iterable[str], memory: bytes) -> None:
    """Stores a fingerprint of everything on `sheets`. It does not depend on the row, so that sorting is harmless.

    The `memory` goes under it, after a blank cell.
    """
    marks = np.fromiter(chain.from_iterable(_fingerprints(name, book.sheets[name]) for name in sheets), "<u4")
    marks.sort()
    marks = np.delete(marks, np.flatnonzero(marks[1:] == marks[:-1]))  # np.unique takes ten times the room
    cells = [*_pieces(marks.data.cast("B")), None, *_pieces(memory)]
    book.sheets[SNAPSHOT].put_down(1, 0, cells, Style())


def _pieces(data: bytes | memoryview) -> list[str]:
    """Joined, they are the Base64 of the whole."""
    return [base64.b64encode(data[at : at + _BYTES_IN_A_CELL]).decode() for at in range(0, len(data), _BYTES_IN_A_CELL)]


def _fingerprints(name: str, sheet: Sheet) -> Iterator[int]:
    constants = [run for run in sheet.runs if not run.formula]
    headers = {run.column: str(run.values[0] or "") for run in constants if run.row == HEADER_ROW}
    for run in constants:
        header = headers.get(run.column, "") if run.row > HEADER_ROW else ""
        yield from (_fingerprint(name, header, as_stored(value)) for value in set(as_list(run.values)))
    for run in sheet.runs:
        formulas = {run.formula} if isinstance(run.formula, str) else set(run.formula)
        yield from (_formula_fingerprint(name, formula) for formula in formulas if formula)
    yield from (_fingerprint(name, "chart", title) for title in sheet.chart_titles)
    yield from (_fingerprint(name, *shape) for shape in names_and_texts(sheet.drawings))


def _fingerprint(sheet: str, header: str, content: str | float | bool | None) -> int:
    # Spreadsheets differ in how many digits they save, and in how they store a line break.
    text = f"{content:.10g}" if isinstance(content, float) else "".join(str(content).split())
    return zlib.crc32(f"{sheet}\n{header}\n{text}".encode(errors="replace"))


@lru_cache(maxsize=256)
def _formula_fingerprint(sheet: str, formula: str) -> int:
    return _fingerprint(sheet, "formula", _RESPELT.sub("", formula.upper()))


class Inspection:
    """The result sheets of a saved workbook, against its record. `titles` has their tabs by their usual names."""

    def __init__(self, package: EditablePackage, titles: Mapping[str, str]) -> None:
        self.package, self.cells = package, StoredCells(package)
        self.titles, parts = dict(titles), package.sheets()
        usual = {title: name for name, title in titles.items() if name != SNAPSHOT}
        self.parts = {usual[title]: part for title, part in parts.items() if title in usual}
        stored = self.cells.of(parts[titles[SNAPSHOT]]) if SNAPSHOT in titles else ()
        record, self.memory = _first_column(stored)
        self.record = set(np.frombuffer(base64.b64decode(record), dtype="<u4").tolist())
        self._row_names: dict[str, dict[int, Cell]] = defaultdict(dict)
        # The cells, comments and links that relxl did not write.
        self.typed = [addition for name, part in self.parts.items() for addition in self._typed_on(name, part)]

    def row_names(self, sheet: str) -> list[str]:
        """The first column of a sheet's table."""
        return [str(name) for row, name in self._row_names[sheet].items() if row > HEADER_ROW]

    def objects(self) -> list[str]:
        """Pictures, charts and the like that relxl did not write, in words."""
        return [
            f"{found} on {self.titles[name]}"
            for name, part in self.parts.items()
            for found in self._objects_on(name, part)
        ]

    def _is_new(self, sheet: str, header: str, content: str | float | bool) -> bool:
        """Without a record there is no telling. A number that was rounded on saving may have crossed a digit."""
        as_written = [content * (1 - 1e-14), content * (1 + 1e-14)] if isinstance(content, float) else [content]
        return bool(self.record) and all(_fingerprint(sheet, header, each) not in self.record for each in as_written)

    def _typed_on(self, sheet: str, part: str) -> Iterator[Addition]:
        headers: dict[int, str] = {}
        row_names = self._row_names[sheet]
        labels: dict[int, list[str]] = defaultdict(list)

        def addition(row: int, column: int, content: Cell, number_format: str = "General") -> Addition:
            place = Place(sheet=self.titles[sheet], row=row, column=column)
            return Addition(place, ": ".join(labels[row][:2]), headers.get(column, ""), content, number_format)

        for cell in self.cells.of(part):
            if cell.column == 0:
                row_names[cell.row] = cell.value
            if (
                cell.column < _COLUMNS_THAT_NAME_A_ROW
                and cell.value
                and isinstance(cell.value, str)
                and not cell.formula
            ):
                labels[cell.row].append(cell.value)
            if cell.formula:
                # Deleting an input column breaks relxl's own formulas beyond recognition.
                is_broken = "#REF!" in cell.formula
                if self.record and not is_broken and _formula_fingerprint(sheet, cell.formula) not in self.record:
                    yield addition(cell.row, cell.column, f"={cell.formula}")
            elif cell.value is not None and cell.value != "":
                if self._is_new(sheet, headers.get(cell.column, ""), cell.value):
                    yield addition(cell.row, cell.column, cell.value, self.cells.number_format(cell))
                if cell.row == HEADER_ROW:
                    headers[cell.column] = str(cell.value)
        for address, text in self._attachments(part):
            row, column = coordinate_to_tuple(address.partition(":")[0])
            yield replace(addition(row, column - 1, text), is_attached=True)

    def _attachments(self, part: str) -> Iterator[tuple[str, str]]:
        for comments in self.package.related(part, "comments"):
            for comment in self.package.xml(comments).iter(f"{MAIN}comment"):
                yield comment.get("ref", "A1"), f"Comment: {text_of(comment)}"
        if links := {link.id: link.target for link in self.package.relationships(part) if link.kind == "hyperlink"}:
            for link in self.package.xml(part).iter(f"{MAIN}hyperlink"):
                yield link.get("ref", "A1"), f"Link: {links.get(link.get(RELATIONSHIP_ID, ''), link.get('location'))}"

    def _objects_on(self, sheet: str, part: str) -> Iterator[str]:
        links = self.package.relationships(part)
        yield from sorted(
            {_IN_WORDS.get(link.kind, f"an object ({link.kind})") for link in links if link.kind not in _HARMLESS_LINKS}
        )
        for legacy in self.package.related(part, "vmlDrawing"):
            shapes = self.package.read(legacy)
            if len(re.findall(rb"<\w+:shape\b", shapes)) > shapes.count(b'ObjectType="Note"'):
                yield "a button, a control or a header picture"
        for drawing in self.package.related(part, "drawing"):
            for shape in self.package.xml(drawing).iter(*(f"{_DRAWING}{kind}" for kind in ("pic", "sp", "cxnSp"))):
                name = next(shape.iter(f"{_DRAWING}cNvPr")).get("name", "")
                text = "".join(piece.text or "" for piece in shape.iterfind(".//{*}t"))
                if _fingerprint(sheet, name, text) not in self.record:
                    called = text if text and name.startswith("relxl ") else name
                    yield f'the {"picture" if shape.tag == f"{_DRAWING}pic" else "shape"} "{called}"'
            for chart in self.package.related(drawing, "chart"):
                pieces = self.package.xml(chart).iterfind(f"{_CHART}chart/{_CHART}title//{{*}}t")
                title = "".join(piece.text or "" for piece in pieces)
                if not title or self._is_new(sheet, "chart", title):
                    yield f'the chart "{title}"' if title else "a chart without a title"
        yield from sorted(_marked(self.package.parts[part]()))


def _first_column(cells: Iterable[StoredCell]) -> tuple[str, str]:
    """Its text down to the first blank, and from there to the next."""
    pieces: dict[int, str] = {}
    for cell in cells:
        if cell.row > len(pieces) + 2:
            break
        if cell.column == 0 and cell.value:
            pieces[cell.row] = str(cell.value)
    first, _, second = "".join(pieces.get(row, " ") for row in range(1, len(pieces) + 2)).partition(" ")
    return first, second.strip()


def _marked(chunks: Iterable[bytes]) -> set[str]:
    """The objects that live in a sheet's own XML."""
    found, tail = set(), b""
    for chunk in chunks:
        text, tail = tail + chunk, chunk[-100:]
        found |= {words for mark, words in _MARKS.items() if mark in text}
    return found
