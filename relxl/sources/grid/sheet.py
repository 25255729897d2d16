"""A sheet of cells, whatever file or range it came from, and the limits on its size."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple, Self

from relxl.dates import DAY_ZERO
from relxl.plant.model import Cell
from relxl.plant.problems import Place, Problem, SourceError

MAX_ROWS = 200_000
MAX_CELLS = 20_000_000
MAX_BYTES = 2**30
HEADER_WITHIN = 100  # rows that are not empty

EPOCH_1900 = DAY_ZERO
EPOCH_1904 = date(1904, 1, 1)


class Styled(float):
    """A number whose format changes what it says: 0.05 shown as 5%, 123 as 00123, or 25 as "25 years"."""

    number_format: str

    def __new__(cls, number: float, number_format: str = "") -> Self:
        styled = super().__new__(cls, number)
        styled.number_format = number_format
        return styled


class Uncalculated(str):
    """A formula that was saved without its value."""


UNCALCULATED = Uncalculated("a formula with no stored value")


class Area(NamedTuple):
    """Merged cells. Rows count from 1 and columns from 0; both ends belong to the area."""

    top: int
    left: int
    bottom: int
    right: int


def refusal(place: Place, message: str) -> SourceError:
    return SourceError([Problem(place, message)])


@dataclass(eq=False)
class Sheet:
    """`rows` holds those that are not empty, in order, under their numbers. They differ in length; a blank is None."""

    file: str = ""
    name: str = ""
    rows: dict[int, list[Cell]] = field(default_factory=dict)
    merged: list[Area] = field(default_factory=list)
    epoch: date = EPOCH_1900  # day 0 of the date serials
    separator: str = ""  # of a text file
    is_range: bool = False  # then formats are unknown, and there are no flags to name in a cure
    problems: list[Problem] = field(default_factory=list)
    _cells: int = 0

    def place(self, row: int | None = None, column: int | None = None) -> Place:
        return Place(self.file, self.name, row, column)

    def add(self, number: int, cells: list[Cell]) -> None:
        if cells.count(None) < len(cells):
            self.rows[number] = cells
            self._cells += len(cells)
            self.check_size(len(self.rows) - HEADER_WITHIN, self._cells)

    def extend(self, rows: Iterable[Iterable[Cell]]) -> None:
        """Takes rows from row 1 on, in which a blank may be empty text."""
        for number, row in enumerate(rows, 1):
            if row:
                self.add(number, [None if cell == "" else cell for cell in row])

    def cell(self, row: int, column: int) -> Cell:
        cells = self.rows.get(row, ())
        return cells[column] if column < len(cells) else None

    def put(self, row: int, column: int, cell: Cell) -> None:
        cells = self.rows.setdefault(row, [])
        if (missing := column + 1 - len(cells)) > 0:
            self._cells += missing
            self.check_size(len(self.rows) - HEADER_WITHIN, self._cells)
            cells.extend([None] * missing)
        cells[column] = cell

    def check_size(self, rows: int, cells: int = 0) -> None:
        if rows > MAX_ROWS:
            message = f"The table has more than {MAX_ROWS:,} rows, which is the limit. Split it, by plant or by system."
            raise refusal(self.place(), message)
        if cells > MAX_CELLS:
            message = f"The table spans more than {MAX_CELLS:,} cells, which is the limit. Delete columns not needed."
            raise refusal(self.place(), message)

    def stored_rows(self) -> dict[int, list[Cell]]:
        if self.separator:
            return self.rows
        return {number: as_stored(cells) for number, cells in self.rows.items()}


def as_stored(cells: list[Cell]) -> list[Cell]:
    """Cells without the reader's own marks."""
    if {Styled, Uncalculated}.isdisjoint(map(type, cells)):
        return cells
    return [float(cell) if type(cell) is Styled else None if cell is UNCALCULATED else cell for cell in cells]
