"""One table of the exports into its sheet."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from math import isclose

import pandas as pd

from relxl.plant.columns import Column, Holds, Table
from relxl.plant.model import PART, Cell, Origin, Plant, row_names
from relxl.plant.problems import Problem, SourceError
from relxl.plant.tables import DECISIONS, HISTORY, LINKS, LIVES, LOG, STRUCTURE, TYPES, USAGE
from relxl.sources.grid.cell_text import as_text
from relxl.sources.records.overlaps import new_events
from relxl.workbook.sheets.inputs.columns import with_long_nodes_continued
from relxl.workbook.updating.changes import TableChanges
from relxl.workbook.updating.log import events, sign_of_issues
from relxl.workbook.updating.target import Slot, Target

# An export leaves these blank for none. Any other blank says nothing, and the workbook's value stays.
_BLANK_IS_NONE = frozenset({"on_order", "in_repair"})


@dataclass(frozen=True)
class _Pair:
    """A column as the source has it, by position, and as the workbook has it, by row."""

    key: str
    slot: Slot
    new: list[Cell]
    old: dict[int, Cell]


class Merge:
    def __init__(self, table: Table, book: Plant, source: Plant, target: Target) -> None:
        self._table, self._book, self._source, self._target = table, book, source, target
        self._ours, self._theirs = book.entered(table), source.entered(table)
        if table is STRUCTURE:
            self._theirs = with_long_nodes_continued(self._theirs)
        self._origin = book.origins[table.key]
        self._names = row_names(table, self._theirs)
        self.changes = TableChanges(table.name)
        self.problems: list[Problem] = []
        before = len(target.new_headers)
        self._pairs = [*self._declared(), *self._carried()]
        self.changes.new_columns = target.new_headers[before:]

    def run(self) -> TableChanges:
        if self._table is LOG:
            fresh, doubt = new_events(events(self._book), events(self._source))
            self.problems += [Problem(self._source.place(LOG), doubt, "warning")] * bool(doubt)
            self.changes.known = len(self._names) - len(fresh)
            self._append(fresh)
        elif self._table in (STRUCTURE, LINKS, LIVES):
            self._by_group()
        else:
            self._by_key()
        return self.changes

    def _declared(self) -> list[_Pair]:
        pairs, given = [], self._source.origins.get(self._table.key, Origin()).readings
        sign = sign_of_issues(self._book) if self._table is LOG else 1.0
        for name in map(str, self._theirs.columns):
            values = self._theirs[name] * sign + 0.0 if name == "quantity" else self._theirs[name]
            column = self._table.by_key.get(name) or Column(name, Holds.COUNT, "")
            is_filled = (values.notna() & ~values.isin(["", False] if values.dtype.kind in "Ob" else [])).any()
            # A period without any demand still counts, and a column of blanks may clear others.
            if not (is_filled or (name in given and (name in self._origin.readings or self._table is USAGE))):
                continue
            if slot := self._target.slot(self._origin, name, column):
                old = slot.cells(self._ours[name]) if name in self._ours else [None] * len(self._ours)
                pairs.append(_Pair(name, slot, slot.cells(values), dict(zip(self._ours.index, old, strict=True))))
        return pairs

    def _carried(self) -> list[_Pair]:
        """Columns that relxl does not know follow the export where the sheet has them, or is still empty."""
        extras, pairs = self._source.extras.get(self._table.key, pd.DataFrame()), []
        rows, origins = self._ours.index.tolist(), self._book.origins.values()
        read = {
            each.column for origin in origins if origin.sheet == self._origin.sheet for each in origin.readings.values()
        }
        for label, cells in extras.loc[:, ~extras.columns.duplicated()].reindex(self._theirs.index).items():
            slot = self._target.carried(str(label), read)
            if not slot and not rows and str(label).casefold() not in map(str.casefold, self._target.headers.values()):
                slot = self._target.add_column(str(label))
            if slot:
                pairs.append(
                    _Pair("", slot, slot.cells(cells), dict(zip(rows, self._target.stored(slot, rows), strict=True)))
                )
        return pairs

    def _append(self, positions: list[int]) -> None:
        for row, position in zip(self._target.new_rows(len(positions)), positions, strict=True):
            self._target.added[self._names[position]] = row
            self.changes.added.append(self._names[position])
            for pair in self._pairs:
                if pair.new[position] is not None:
                    self._target.write(row, pair.slot, pair.new[position])

    def _by_key(self) -> None:
        keys = self._table.row_keys
        ours, theirs = (list(rows[keys].itertuples(index=False, name=None)) for rows in (self._ours, self._theirs))
        self._refuse_repeats(theirs)
        rows = dict(zip(ours, self._ours.index.tolist(), strict=True))
        if self._table is USAGE:  # its periods may stand on the sheet of Types, which has just got rows
            rows |= {(name,): row for name, row in self._target.added.items()}
        matched = [(position, rows[key]) for position, key in enumerate(theirs) if key in rows]
        for pair in (pair for pair in self._pairs if pair.key not in keys):
            for position, row in matched:
                old, new = pair.old.get(row), pair.new[position]
                if new is None and not (old and self._means_none(pair.key, position)):
                    continue
                if not _is_same(old, new) and self._target.write(row, pair.slot, new) and self._is_news(pair, row):
                    self.changes.cells[pair.slot.header].append((self._names[position], old, new))
        self._append([position for position, key in enumerate(theirs) if key not in rows])
        if self._table is HISTORY:
            self.changes.known = len(matched)
        elif self._table is not DECISIONS and self._table.key in self._source.origins:
            named = set(self._names)
            self.changes.kept = [name for name in row_names(self._table, self._ours) if name not in named]

    def _is_news(self, pair: _Pair, row: int) -> bool:
        """The cells of a new period, or of a new row, are not listed one by one."""
        return row in pair.old and not (self._table is USAGE and pair.slot.header in self.changes.new_columns)

    def _means_none(self, key: str, position: int) -> bool:
        if self._table is USAGE or key not in _BLANK_IS_NONE:
            return self._table is USAGE and bool(key)
        # Of joined exports, the one with this column may not have the type at all.
        return any(key in sheet.readings for sheet in self._sheets_of[int(self._theirs.index[position])])

    @cached_property
    def _sheets_of(self) -> dict[int, list[Origin]]:
        """The sheets of the source that name each of its types."""
        origin = self._source.origins[TYPES.key]
        sheets = {row: [origin.sheets[row // PART]] for row in self._theirs.index.tolist()}
        for row, head in origin.merged.items():
            sheets.setdefault(head, []).append(origin.sheets[row // PART])
        return sheets

    def _refuse_repeats(self, keys: list[tuple[object, ...]]) -> None:
        first: dict[tuple[object, ...], int] = {}
        rows, key = self._theirs.index.tolist(), self._table.columns[0].key
        problems = [
            Problem(
                self._source.place(self._table, row, key),
                f'This and {self._source.row_named(self._table, first[each], row)} both mean "{name}" of the '
                "workbook. Join the two rows, or rename one.",
            )
            for row, each, name in zip(rows, keys, self._names, strict=True)
            if first.setdefault(each, row) != row
        ]
        if problems:
            raise SourceError(problems)

    def _by_group(self) -> None:
        """A node, a network or a type has several rows, and the source's take the place of the workbook's."""
        declared = [pair for pair in self._pairs if pair.key]
        ours, theirs = defaultdict(list), defaultdict(list)
        for row, name in zip(self._ours.index.tolist(), self._ours.iloc[:, 0], strict=True):
            ours[name].append(row)
        for position, name in enumerate(self._names):
            theirs[name].append(position)
        fresh: list[int] = []
        for name, positions in theirs.items():
            old = {row: tuple(_rounded(pair.old[row]) for pair in declared) for row in ours[name]}
            new = {position: tuple(_rounded(pair.new[position]) for pair in declared) for position in positions}
            rows, coming = self._unlike_lives(old, new) if self._table is LIVES else (list(old), positions)
            if [old[row] for row in rows] == [new[position] for position in coming]:
                coming, rows = [], []
            self.changes.known += len(positions) - len(coming)
            self.changes.replaced += [name] * bool(rows)
            for row, position in zip_longest(rows, coming[: len(rows)]):
                self._replace(row, position)
            fresh += coming[len(rows) :]
        self._append(fresh)

    def _replace(self, row: int, position: int | None) -> None:
        """A node keeps what the source has no column for. A row of Lives may now be about another unit."""
        cells = {pair.slot: None if position is None else pair.new[position] for pair in self._pairs}
        if position is None or self._table is LIVES:
            others = self._origin.readings.keys() - {pair.key for pair in self._pairs}
            cells |= {
                Slot(each.label, each.column): None for key, each in self._origin.readings.items() if key in others
            }
        for slot, cell in cells.items():
            self._target.write(row, slot, cell)

    def _unlike_lives(
        self, old: dict[int, tuple[Cell, ...]], new: dict[int, tuple[Cell, ...]]
    ) -> tuple[list[int], list[int]]:
        """A failure stays for good. A unit that still worked has aged or failed since, if the source lists any such."""
        gone, coming = _beyond(old, new), _beyond(new, old)
        has_survivors = (self._theirs.failed.iloc[list(new)] == 0).any()
        return [row for row in gone if has_survivors and self._ours.failed[row] == 0], coming


def _beyond(rows: dict[int, tuple[Cell, ...]], others: dict[int, tuple[Cell, ...]]) -> list[int]:
    """The rows that are left once each of the others has taken away one that equals it."""
    left = Counter(others.values())
    beyond = []
    for number, cells in rows.items():
        left[cells] -= 1
        beyond += [number] * (left[cells] < 0)
    return beyond


def _rounded(cell: Cell) -> Cell:
    return float(f"{cell:.12g}") if isinstance(cell, float) else cell


def _is_same(old: Cell, new: Cell) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return isclose(old, new, rel_tol=1e-12)
    return as_text(old) == as_text(new)
