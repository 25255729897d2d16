"""A table as the rules see it, and the rules that several tables share."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relxl.arguments import Booleans
from relxl.plant.columns import Table
from relxl.plant.model import Plant, row_names
from relxl.plant.names import Speller
from relxl.plant.problems import Problem
from relxl.plant.tables import COMPONENTS, PROJECT_TABLES, TYPES, USAGE


class Rows:
    """A table as arrays, whose findings are placed by position."""

    def __init__(self, plant: Plant, table: Table) -> None:
        self.plant, self.table = plant, table
        self.numbers: list[int] = plant.entered(table).index.tolist()
        self._columns: dict[str, NDArray[Any]] = {}

    def __getitem__(self, key: str) -> NDArray[Any]:
        if key not in self._columns:
            self._columns[key] = self.plant.entered(self.table)[key].to_numpy()
        return self._columns[key]

    def name(self, key: str) -> str:
        return self.table.by_key[key].name

    def error(self, position: int, key: str, message: str) -> Problem:
        return Problem(self.plant.place(self.table, self.numbers[position], key), message)

    def warning(self, position: int, key: str, message: str) -> Problem:
        return Problem(self.plant.place(self.table, self.numbers[position], key), message, "warning")

    def note(self, position: int, key: str, message: str) -> Problem:
        return Problem(self.plant.place(self.table, self.numbers[position], key), message, "note")

    def other(self, position: int, beside: int) -> str:
        """A row as a message about another names it."""
        return self.plant.row_named(self.table, self.numbers[position], self.numbers[beside])

    def inherited(self, key: str) -> NDArray[Any]:
        """A column of numbers in which a component's blank is its type's value."""
        if self.table is not COMPONENTS:
            return self[key]
        of_type = dict(zip(self.plant.types["type"].tolist(), self.plant.types[key].tolist(), strict=True))
        return np.where(np.isnan(self[key]), [of_type.get(name, np.nan) for name in self["type"]], self[key])


def where(found: Booleans) -> list[int]:
    return np.flatnonzero(found).tolist()


def day(moment: np.datetime64) -> str:
    return str(moment.astype("datetime64[D]"))


def duplicates(rows: Rows) -> Iterator[Problem]:
    key = rows.table.columns[0].key
    names = row_names(rows.table, rows.plant.entered(rows.table))
    cure = f"Join the two rows, or {'correct' if rows.table in PROJECT_TABLES else 'rename'} one."
    first: dict[str, int] = {}
    for position, name in enumerate(names):
        # A spreadsheet's lookup cannot tell two types apart by their case.
        earlier = first.setdefault(name.casefold() if rows.table in (TYPES, USAGE) else name, position)
        if name and earlier != position:
            spelled = "" if name == names[earlier] else f', as "{names[earlier]}"'
            message = f'{rows.name(key)} "{name}" is also in {rows.other(earlier, position)}{spelled}.'
            yield rows.error(position, key, f"{message} {cure}")


def unlisted_type(name: str, types: Speller) -> str:
    return f'Type "{name}" is not in Types.{types.hint(name) or " Add it there."}'


def failures_without_time(rows: Rows) -> Iterator[Problem]:
    for at in where((rows["failures"] > 0) & (rows["exposure"] == 0)):
        message = f"Exposure is 0, but Failures is {rows['failures'][at]:g}."
        yield rows.error(at, "exposure", f"{message} Enter the unit-hours in which they were counted.")
