"""Uncertain numbers of units, such as those in repair, or those lost by some day."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from relxl.arguments import Floats, Integers
from relxl.spares.poisson import LARGEST_MEAN
from relxl.special import betainc, ndtri


@dataclass(frozen=True)
class Counts(ABC):
    """An array of random counts N. A negative binomial one has the variance mean + spread·mean², others no spread."""

    mean: Floats
    spread: Floats

    @abstractmethod
    def above(self, units: Floats) -> Floats:
        """Pr(N > units)."""

    @abstractmethod
    def within(self, risk: Floats) -> Floats:
        """The least n with Pr(N > n) ≤ risk."""

    @abstractmethod
    def left_of(self, units: Floats) -> Floats:
        """E[max(units − N, 0)]."""


class NegativeBinomial(Counts):
    """Poisson counts whose rate is gamma distributed. The spread is that rate's squared coefficient of variation.

    >>> poisson = NegativeBinomial.of(np.array(2.0), spread=0.0)
    >>> poisson.above(np.array([-1.0, 0.0, 4.0])).round(4).tolist(), poisson.within(np.array(0.05)).tolist()
    ([1.0, 0.8647, 0.0527], 5.0)
    """

    @classmethod
    @np.errstate(all="ignore")
    def of(cls, mean: Floats, spread: Floats | float, batch: Floats | float = 1.0) -> Self:
        """With the variance batch·mean + spread·mean²."""
        return cls(mean, np.where(mean > 0, spread + (batch - 1) / mean, 0))

    def above(self, units: Floats) -> Floats:
        return np.where(units < 0, 1.0, _tail(self.mean, self.spread, np.maximum(units, 0)))

    @np.errstate(over="ignore", invalid="ignore")
    def within(self, risk: Floats) -> Floats:
        given = np.broadcast_arrays(self.mean, self.spread, risk)
        mean, spread, risk = (values.ravel() for values in given)
        too_few, enough = np.full(mean.shape, -1.0), np.full(mean.shape, LARGEST_MEAN)
        # Stride away from the normal approximation in doubling steps until the answer is enclosed, then bisect.
        guess = np.floor(mean - ndtri(risk) * np.sqrt(mean + spread * mean**2))
        open_rows = np.flatnonzero(np.isfinite(guess) & (spread * mean < LARGEST_MEAN))
        tried, stride = np.clip(guess[open_rows], 0, LARGEST_MEAN - 1), 1.0
        while open_rows.size:
            covers = _tail(mean[open_rows], spread[open_rows], tried) <= risk[open_rows]
            low = too_few[open_rows] = np.where(covers, too_few[open_rows], tried)
            high = enough[open_rows] = np.where(covers, tried, enough[open_rows])
            tried = np.clip((low + high) // 2, tried - stride, tried + stride)[high - low > 1]
            open_rows, stride = open_rows[high - low > 1], 2 * stride
        return np.where(enough < LARGEST_MEAN, enough, np.nan).reshape(given[0].shape)

    def left_of(self, units: Floats) -> Floats:
        """units·Pr(N < units) − mean·Pr(N′ < units − 1), where N′ is size-biased."""
        left = units * (1 - self.above(units - 1)) - self.mean * (1 - self.size_biased().above(units - 2))
        return np.asarray(np.maximum(left, 0))

    def size_biased(self) -> "NegativeBinomial":
        """The others that one of the units sees. It likelier came from a high rate: the gamma's shape rises by 1."""
        return NegativeBinomial(self.mean * (1 + self.spread), self.spread / (1 + self.spread))


@np.errstate(over="ignore", invalid="ignore")
def _tail(mean: Floats, spread: Floats, units: Floats) -> Floats:
    spread = np.maximum(spread, 1e-30)  # which is Poisson to the last digit
    odds = spread * mean
    return np.asarray(betainc(units + 1, 1 / spread, odds / (1 + odds)), dtype=np.float64)


@dataclass(frozen=True)
class Tabulated(Counts):
    """`tails` [count, n] holds Pr(N > n), and ends with 0."""

    tails: Floats

    @classmethod
    def of(cls, tails: Floats) -> Self:
        mean = tails.sum(axis=1)
        return cls(mean, np.where(mean > 0, np.nan, 0), tails)

    def above(self, units: Floats) -> Floats:
        return np.where(units < 0, 1.0, _looked_up(self.tails, units))

    def within(self, risk: Floats) -> Floats:
        return np.where(np.isnan(risk + self.mean), np.nan, (self.tails > risk[:, None]).sum(axis=1))

    def left_of(self, units: Floats) -> Floats:
        """units − Σ Pr(N > n), over n < units."""
        return np.asarray(np.maximum(units - _looked_up(np.cumsum(self.tails, axis=1) - self.tails, units), 0))


def _looked_up(table: Floats, units: Floats) -> Floats:
    columns = np.fmin(np.fmax(units, 0), table.shape[1] - 1).astype(int)
    return np.where(np.isnan(units), np.nan, table[np.arange(len(table)), columns])


@dataclass(frozen=True)
class Joined(Counts):
    """Counts of several kinds in one array. Each part comes with its places in the flattened array."""

    parts: Sequence[tuple[Integers, Counts]]

    @classmethod
    def of(cls, shape: tuple[int, ...], parts: Sequence[tuple[Integers, Counts]]) -> Self:
        mean, spread = (gathered(shape, [(at, getattr(part, key)) for at, part in parts]) for key in ("mean", "spread"))
        return cls(mean, spread, parts)

    def above(self, units: Floats) -> Floats:
        return self._of_parts("above", units)

    def within(self, risk: Floats) -> Floats:
        return self._of_parts("within", risk)

    def left_of(self, units: Floats) -> Floats:
        return self._of_parts("left_of", units)

    def _of_parts(self, method: str, given: Floats) -> Floats:
        flat = np.broadcast_to(given, self.mean.shape).ravel()
        return gathered(self.mean.shape, [(at, getattr(part, method)(flat[at])) for at, part in self.parts])


def gathered(shape: tuple[int, ...], parts: Sequence[tuple[Integers, Floats]]) -> Floats:
    whole = np.empty(shape)
    for places, values in parts:
        whole.reshape(-1)[places] = values
    return whole
