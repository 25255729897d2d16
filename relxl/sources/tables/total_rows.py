"""Rows that add up or average the records above them."""

import re
from collections.abc import Callable, Iterator
from functools import cache
from itertools import accumulate
from math import isclose

from relxl.plant.columns import NUMERIC, Column, Holds
from relxl.plant.model import Cell
from relxl.sources.grid.cell_text import as_text, is_dash
from relxl.sources.headers.header_row import Layout
from relxl.sources.notation.numbers import parse_number

# The columns that are added up under a table.
ADDITIVE = frozenset({"installed", "stock", "failures", "exposure"})

_WORD = (
    r"((grand |sub-?)?totals?|sum|summary|celkem|(celkový |mezi)?součet|suma|(gesamt|zwischen)?summe"
    r"|gesamt(ergebnis)?|insgesamt|ergebnis|итого?|всего|сумма|σ)"
)
_TOTAL = re.compile(rf"\W*{_WORD}(\W*| \(.*\)| all\b.*|:.*)")
_SUBTOTAL = re.compile(rf"\W*{_WORD}\W.*|.*\s{_WORD}\W*")  # "Итого по цеху", and Excel's own "Boiler Total"
_MEAN = "(average|mean|průměr|durchschnitt|mittelwert|среднее)"
_AVERAGE = re.compile(rf"\W*{_MEAN}\W*")
_ANY = re.compile(f"{_WORD}|{_MEAN}")


class Totals:
    """Tells totals from records. Rows are known by their position; `column` gives the cells of a sheet's column."""

    def __init__(self, layout: Layout, rows: list[list[Cell]], column: Callable[[int], list[Cell]]) -> None:
        assert layout.key_column is not None
        self._rows, self._key, self._keys = rows, layout.key_column, column(layout.key_column)
        self._columns = {index: heading.column for index, heading in layout.headings.items()}
        self._sums = cache(lambda index: list(accumulate(map(_amount, column(index)), initial=0.0)))
        self.positions: list[int] = []
        self.doubtful: list[int] = []  # named like totals, but no sums: a type may be called "Total"
        for position in self._candidates():
            if self._is_total(position):
                self.positions.append(position)

    def _candidates(self) -> Iterator[int]:
        for position, key in enumerate(self._keys):
            if key is None or (isinstance(key, str) and (is_dash(key) or _is_starred(key) or _ANY.search(key.lower()))):
                yield position

    def _is_total(self, position: int) -> bool:
        key = as_text(self._keys[position]).lower()
        if _is_starred(key):
            return True
        if is_dash(key):
            labels = [as_text(cell).lower() for cell in self._rows[position] if isinstance(cell, str)]
            is_last = position == len(self._rows) - 1 > 1
            is_likely = is_last or any(map(_SUBTOTAL.fullmatch, labels))
            return any(map(_TOTAL.fullmatch, labels)) or (is_likely and self._adds_up(position))
        filled = self._filled(position).values()
        if _AVERAGE.fullmatch(key):
            return all(column.holds in NUMERIC for column in filled)
        if not _TOTAL.fullmatch(key):
            are_sums = all(column.key in ADDITIVE or column.holds is Holds.MONEY for column in filled)
            return are_sums and _SUBTOTAL.fullmatch(key) is not None and self._adds_up(position)
        if all(column.key in ADDITIVE for column in filled):
            return True
        if self._adds_up(position) and all(c.holds in NUMERIC or c.key == "description" for c in filled):
            return True
        if any(column.key in ADDITIVE for column in filled):
            self.doubtful.append(position)
        return False

    def _filled(self, position: int) -> dict[int, Column]:
        cells = enumerate(self._rows[position])
        indices = [index for index, cell in cells if index != self._key and not is_dash(as_text(cell))]
        return {index: self._columns[index] for index in indices if index in self._columns}

    def _adds_up(self, position: int) -> bool:
        """Whether the row's counts, or else its numbers, are the sums of the rows above, or since the last totals."""
        filled, cells = self._filled(position), self._rows[position]
        numbers = [index for index, column in filled.items() if column.holds in NUMERIC and _amount(cells[index])]
        counts = [index for index in numbers if filled[index].key in ADDITIVE]
        return bool(numbers) and all(self._is_sum(position, index) for index in counts or numbers)

    def _is_sum(self, position: int, index: int) -> bool:
        sums, total = self._sums(index), _amount(self._rows[position][index])
        section = self.positions[-1] + 1 if self.positions else 0
        if isclose(total, sums[position] - sums[section], rel_tol=1e-6):
            return True
        return isclose(total, sums[position] - sum(sums[at + 1] - sums[at] for at in self.positions), rel_tol=1e-6)


def _is_starred(key: str) -> bool:
    """SAP's lists mark their sums with a star for each level."""
    return "*" in key and not key.strip("* ")


def _amount(cell: Cell) -> float:
    """A cell's number, roughly: good enough to recognise a sum."""
    if isinstance(cell, int | float):
        return cell
    written = parse_number(as_text(cell))
    return max(written.point or 0.0, written.comma or 0.0) if written else 0.0
