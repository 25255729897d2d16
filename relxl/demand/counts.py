"""Uncertain numbers of units: those that are away, and those that are lost."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from relxl.arguments import Floats, Integers
from relxl.demand.estimation.rate import UncertainRate

_ONCE = np.ones(())
_TYPES_AT_ONCE = 2000


@dataclass(frozen=True)
class Counts:
    """A count for each [type, case]: negative binomial with the variance mean + spread·mean², unless it has a table.

    `tables` gives, for some types, the chance [case, n] that the count is above n.

    >>> poisson = Counts(np.array([[2.0]]), np.zeros((1, 1)))
    >>> poisson.above(np.array([[-1.0, 0.0, 4.0]])).round(4).tolist(), poisson.within(np.array(0.05)).tolist()
    ([[1.0, 0.8647, 0.0527]], [[5.0]])
    """

    mean: Floats
    spread: Floats
    tables: Mapping[int, Floats] = field(default_factory=dict)

    def above(self, units: Floats) -> Floats:
        """The chance that the count is above `units`."""
        chance = self._by_formula(UncertainRate.risk_of, np.maximum(units, 0))
        units = np.broadcast_to(units, chance.shape)
        for row, table in self.tables.items():
            chance[row] = _looked_up(table, units[row])
        return np.where(units < 0, 1.0, chance)

    def within(self, risk: Floats) -> Floats:
        """The least number that the count is above with a chance of at most `risk`."""
        least = self._by_formula(UncertainRate.stock_for, risk)
        for row, table in self.tables.items():
            wanted = np.broadcast_to(risk, least.shape)[row]
            least[row] = np.where(np.isnan(wanted + self.mean[row]), np.nan, (table > wanted[:, None]).sum(axis=1))
        return least

    def _by_formula(self, method: Callable[[UncertainRate, Floats, Floats], Floats], given: Floats) -> Floats:
        """Some types at a time, as a method holds a dozen arrays while it works."""
        blocks = len(self.mean) // _TYPES_AT_ONCE + 1
        split = (np.array_split(each, blocks) for each in np.broadcast_arrays(self.mean, self.spread, given))
        return np.concatenate(
            [method(UncertainRate(mean, spread), _ONCE, values) for mean, spread, values in zip(*split, strict=True)]
        )

    def left_of(self, units: Floats) -> Floats:
        """How many of `units` the count is expected to leave."""
        seen_by_a_unit = Counts(self.mean * (1 + self.spread), self.spread / (1 + self.spread))
        left = units * (1 - self.above(units - 1)) - self.mean * (1 - seen_by_a_unit.above(units - 2))
        units = np.broadcast_to(units, left.shape)
        for row, table in self.tables.items():
            taken = np.cumsum(np.pad(table, ((0, 0), (1, 0))), axis=1)
            left[row] = units[row] - _looked_up(taken, units[row])
        return np.maximum(left, 0)

    def case(self, chosen: Integers | int) -> "Counts":
        """One case of each type."""
        rows = np.arange(len(self.mean))
        cases = np.broadcast_to(chosen, rows.shape)
        tables = {row: table[cases[row], None] for row, table in self.tables.items()}
        return Counts(self.mean[rows, cases, None], self.spread[rows, cases, None], tables)

    def take(self, rows: Integers) -> "Counts":
        tables = {new: self.tables[old] for new, old in enumerate(rows.tolist()) if old in self.tables}
        return Counts(self.mean[rows], self.spread[rows], tables)


def _looked_up(table: Floats, units: Floats) -> Floats:
    columns = np.nan_to_num(units).clip(0, table.shape[1] - 1).astype(int)
    return np.where(np.isnan(units), np.nan, table[np.arange(len(table)), columns])
