"""How far a pool is drawn down at its lowest, where units also join it on the way."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from relxl.arguments import Floats, Integers
from relxl.demand.counts import Counts
from relxl.members import firsts

_MOST_UNITS = 1000  # the work of following the losses grows with the square of their number
_NEGLIGIBLE, _MINOR = 1e-10, 0.02  # a chance, and a share of the accepted risk
_SIGMAS = 2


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
        return firsts(self.count)

    @cached_property
    def last(self) -> Integers:
        """Each row's check at the end."""
        return self._first + self.count - 1

    def above(self, units: Floats) -> Floats:
        """The chance that a pool of so many units runs out."""
        return self._above(units) if len(units) < len(self.drawn) else self.losses.above(units - self.drawn)

    def within(self, risk: Floats) -> Floats:
        """The least pool that runs out with at most that chance. It is below 0 where the arrivals alone would do."""
        units, is_open = self.at_least(risk), self.count > 1
        while is_open.any():
            is_open = self._above(np.where(is_open, units, np.nan), risk) > risk
            units += is_open * np.ceil((units + 1) / _MOST_UNITS).clip(1)
        return units

    def at_least(self, risk: Floats) -> Floats:
        """A quick lower bound on `within`: what the check needs that seems to need most."""
        risks = np.repeat(risk, self.count)
        if len(risks) == len(risk):
            return np.asarray(self.losses.within(risk) + self.drawn)
        mean, spread = self.losses.mean, self.losses.spread
        guess = np.nan_to_num(mean + _SIGMAS * np.sqrt(mean + spread * mean**2) + self.drawn, nan=np.inf)
        leads = guess == np.repeat(np.maximum.reduceat(guess, self._first), self.count)
        of_checks = np.where(leads, self.losses.within(np.where(leads, risks, np.nan)) + self.drawn, -np.inf)
        return np.asarray(np.maximum.reduceat(of_checks, self._first))

    def _above(self, units: Floats, enough: Floats | None = None) -> Floats:
        """Exact; or only as exact as it takes to tell on which side of `enough` it lies."""
        room = np.repeat(units, self.count) - self.drawn
        of_checks = self.losses.above(room)
        least, most = np.maximum.reduceat(of_checks, self._first), np.add.reduceat(of_checks, self._first)
        is_steady = ~np.isnan(self.losses.spread[self.last])
        # The checks that seldom fail have the most room, and so take the most work. They can often be left out.
        for minor in (_NEGLIGIBLE,) if enough is None else (np.repeat(enough, self.count) * _MINOR, _NEGLIGIBLE):
            is_open = (
                is_steady & (least < 1) & (most > least if enough is None else (least <= enough) & (most > enough))
            )
            is_major = of_checks > minor
            rows, risk = self._followed(np.flatnonzero(np.repeat(is_open, self.count) & is_major), room, of_checks)
            least[rows] = np.clip(risk, least[rows], most[rows])
            most[rows] = least[rows] + np.add.reduceat(of_checks * ~is_major, self._first)[rows]
        return np.minimum(most, 1)

    def _followed(self, checks: Integers, room: Floats, of_checks: Floats) -> tuple[Integers, Floats]:
        """The rows that have several of these checks, and the chance of failing any. Like rows are done together."""
        rows, first, count = np.unique(np.searchsorted(self.last, checks), return_index=True, return_counts=True)
        size, risk = room[checks[first + count - 1]], np.zeros(len(rows))
        alike = np.where((count > 1) & (size <= _MOST_UNITS), 64 * count + np.ceil(2 * np.log2(size + 4)), 0)
        for key in np.unique(alike[alike > 0]):
            some = np.flatnonzero(alike == key)
            at = checks[first[some, None] + np.arange(count[some[0]])]
            mean, spread = self.losses.mean[at], self.losses.spread[at[:, -1]]
            batch = 1 + np.maximum(spread - self.spread[rows[some]], 0) * mean[:, -1]
            risk[some] = of_checks[at[:, -1]] + _only_earlier(mean, spread, batch, room[at])
        return rows[alike > 0], risk[alike > 0]


def _only_earlier(mean: Floats, spread: Floats, batch: Floats, room: Floats) -> Floats:
    """The chance that the losses exceed the `room` at some check, but not at the last. It is [row, check], as `mean`.

    Given their number in all, the losses are spread over the stretches in the same way whatever the rate is. So the
    ways that pass every check are counted at a known rate, as a convolution, and weighed by the law of that number.
    """
    total, n = mean[:, -1:], np.arange(int(room[:, -1].max()) + 1)
    scale = len(n) / (np.e * total + (batch[:, None] - 1) * len(n))  # any will do, and this one does not overflow

    def ways(expected: Floats, size: int) -> Floats:
        factors = (expected + (batch[:, None] - 1) * n[: size - 1]) * scale / n[1:size]
        return np.cumprod(np.hstack([np.ones_like(total), factors]), axis=1, dtype=np.float64)

    passing = np.ones((len(mean), 1))
    for more, limit in zip(np.diff(mean, prepend=0).clip(0).T, np.minimum(room, room[:, -1:]).T, strict=True):
        size, earlier = int(limit.max()) + 1, passing.shape[1]
        padded = np.hstack([np.zeros((len(mean), earlier - 1)), ways(more[:, None], size)])
        passing = np.einsum("rnk,rk->rn", sliding_window_view(padded, earlier, axis=1), passing[:, ::-1].copy())
        passing *= n[:size] <= limit[:, None]
    odds = np.maximum(spread[:, None], 1e-30) * total
    logs = np.cumsum(np.log((total + odds * n[:-1]) / (1 + odds) / n[1:]), axis=1)
    chance = np.exp(np.hstack([np.zeros_like(total), logs]) - total / odds * np.log1p(odds))
    fails = 1 - passing / np.maximum(ways(total, len(n)), 1e-300)
    return np.asarray((chance * fails * (n <= room[:, -1:])).sum(axis=1))
