"""How far a pool is drawn down at its lowest, where units also join it on the way."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from relxl.arguments import Booleans, Floats, Integers
from relxl.demand.counts import Counts

_MOST_UNITS = 1000  # the work of following the losses grows with the square of their number
_NEGLIGIBLE = 1e-10


@dataclass(frozen=True)
class Drawdown:
    """The greatest of losses + `drawn` over a row's checks: one before each arrival of units, and one at the end.

    At a steady rate its law is exact. Otherwise, and above 1,000 units, the chances of failing the checks are added,
    which is an upper figure.

    One unit is on the shelf, a second comes when one loss is expected, and two are expected in all:

    >>> from relxl.demand.counts import NegativeBinomial
    >>> losses = NegativeBinomial.of(np.array([1.0, 2.0]), spread=0.0)
    >>> drawdown = Drawdown(np.array([2]), losses, np.array([0.0, -1.0]), spread=np.zeros(1))
    >>> drawdown.above(np.ones(1)).round(4).tolist(), round(1 - 4.5 / np.e**2, 4)
    ([0.391], 0.391)
    """

    count: Integers  # of each row's checks, which follow one another in time
    losses: Counts  # by each check
    drawn: Floats  # the renewals by each check, less the units that have joined
    spread: Floats  # of each row's rate

    @cached_property
    def _first(self) -> Integers:
        return np.cumsum(self.count) - self.count

    @cached_property
    def last(self) -> Integers:
        """Each row's check at the end."""
        return self._first + self.count - 1

    def above(self, units: Floats) -> Floats:
        """The chance that a pool of so many units runs out."""
        least, most = self._bounds(units)
        return self._between(units, least, most, most - least > _NEGLIGIBLE)

    def within(self, risk: Floats) -> Floats:
        """The least pool that runs out with at most that chance. It is below 0 where the arrivals alone would do."""
        units = np.maximum.reduceat(self.losses.within(np.repeat(risk, self.count)) + self.drawn, self._first)
        is_open = self.count > 1
        while is_open.any():
            least, most = self._bounds(np.where(is_open, units, np.nan))
            is_open = self._between(units, least, most, most > risk) > risk
            units += is_open * np.ceil((units + 1) / _MOST_UNITS).clip(1)
        return np.asarray(units)

    def _bounds(self, units: Floats) -> tuple[Floats, Floats]:
        of_checks = self.losses.above(np.repeat(units, self.count) - self.drawn)
        return np.maximum.reduceat(of_checks, self._first), np.minimum(np.add.reduceat(of_checks, self._first), 1)

    def _between(self, units: Floats, least: Floats, most: Floats, matters: Booleans) -> Floats:
        """`most`, made exact where that matters. Rows of about the same size are followed together."""
        rows = np.flatnonzero(matters & (least < 1) & ~np.isnan(self.losses.spread[self.last]))
        if not rows.size:
            return most
        room = units[rows] - np.minimum.reduceat(self.drawn, self._first)[rows]
        rows, room, risk = rows[room <= _MOST_UNITS], room[room <= _MOST_UNITS], most.copy()
        alike = 64 * self.count[rows] + np.ceil(2 * np.log2(room + 4))
        for key in np.unique(alike):
            some = rows[alike == key]
            checks = self._first[some] + np.arange(self.count[some[0]])[:, None]
            mean, spread = self.losses.mean[checks], self.spread[some]
            batch = 1 + np.maximum(self.losses.spread[checks[-1]] - spread, 0) * mean[-1]
            risk[some] = 1 - _lasting(mean, spread, batch, units[some] - self.drawn[checks])
        return np.clip(risk, least, most)


@np.errstate(divide="ignore", invalid="ignore")
def _lasting(mean: Floats, spread: Floats, batch: Floats, room: Floats) -> Floats:
    """The chance that the losses are within `room` at each check. That and their `mean` are [check, row].

    After n losses where m were expected, those of a stretch with the mean Δ are negative binomial, with the mean
    Δ·(1 + s·n)/(1 + s·m) and the spread s/(1 + s·n). Losses in batches tell less about the rate: s is spread / batch.
    """
    alive, expected, learning = np.ones((1, len(spread))), np.zeros(len(spread)), spread / batch
    for by_then, limit in zip(mean, room, strict=True):
        size = int(limit.max()) + 1
        alive = alive[:size]
        seen = 1 + learning * np.arange(len(alive))[:, None]
        more = np.maximum(by_then - expected, 0) * seen / (1 + learning * expected)
        odds = np.maximum(spread / seen * more + batch - 1, 1e-30)
        term, after = alive * np.exp(-more / odds * np.log1p(odds)), np.zeros((size, len(spread)))
        first, rise = more / (1 + odds), odds / (1 + odds)
        for lost in range(size):
            kept = min(len(term), size - lost)
            after[lost : lost + kept] += term[:kept]
            term = term[:kept] * (first[:kept] + rise[:kept] * lost) / (lost + 1)
        alive, expected = after * (np.arange(size)[:, None] <= limit), by_then
    return np.asarray(alive.sum(axis=0))
