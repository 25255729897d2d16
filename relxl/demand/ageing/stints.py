"""The renewal equation, solved on a grid of cells in which a failure is taken to fall in the middle.

A stint is the time of one position from today, or from a planned renewal, until its next planned renewal. Stints are
independent of each other. They differ only in their first failure, so what follows it is solved once for them all.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy

from relxl.arguments import Floats, Integers
from relxl.demand.ageing.laws import Laws

_NEGLIGIBLE = 1e-16


@dataclass(frozen=True)
class Stints:
    """Parallel arrays in running hours. Equal stints stand once, with their `count`."""

    start: Floats
    end: Floats
    age: Floats  # of the unit in place at the start
    own: Floats  # [stint, 3]: that unit's shape, scale and random rate, NaN where it has the type's
    count: Floats

    @classmethod
    def one_by_one(cls, ages: Floats, own: Floats, renewals: Floats, until: float) -> tuple[Self, Integers]:
        """Every stint that starts before `until`, and its position. `renewals` is [position, renewal], ascending."""
        bounds = np.column_stack([np.zeros(len(ages)), renewals, np.full(len(ages), np.inf)]).clip(0, until)
        position, turn = np.nonzero(bounds[:, 1:] > bounds[:, :-1])
        unit = np.column_stack([ages, own])[position]
        unit[turn > 0] = 0, np.nan, np.nan, np.nan
        start, end = bounds[position, turn], bounds[position, turn + 1]
        return cls(start, end, unit[:, 0], unit[:, 1:], np.ones(len(unit))), position

    @classmethod
    def of(cls, ages: Floats, own: Floats, renewals: Floats, until: float) -> Self:
        """The same, with equal stints together."""
        each, _ = cls.one_by_one(ages, own, renewals, until)
        rows = np.column_stack([each.start, each.end, each.age, each.own])
        as_bytes = np.ascontiguousarray(rows).view(f"V{rows.itemsize * rows.shape[1]}").ravel()
        _, first, count = np.unique(as_bytes, return_index=True, return_counts=True)
        return cls(rows[first, 0], rows[first, 1], rows[first, 2], rows[first, 3:], count.astype(np.float64))

    def first_survival(self, law: Laws, edges: Floats) -> Floats:
        """[…, stint, edge]: the chance that the unit in place at the start has not failed, by each `law` […, 1]."""
        if not np.isnan(self.own).all():
            parts = zip(self.own.T, (law.shape, law.scale, law.random_rate), strict=True)
            law = Laws(*(np.where(np.isnan(own), of_type, own) for own, of_type in parts))
        return law.survival(self.age[:, None], np.maximum(edges - self.start[:, None], 0))


class RenewalEquation:
    """With f the chances of a stint's first failure in each cell, and A those of the next one after a failure, the
    expected failures m solve m = f + m·A. `lost` is the share of each cell's failures that is lost for good.

    Every stint starts and ends on one of the `edges`.
    """

    def __init__(self, stints: Stints, laws: Laws, edges: Floats, lost: Floats) -> None:
        self._stints, self._edges, self._lost = stints, edges, lost
        self._middles = (edges[:-1] + edges[1:]) / 2
        self._first_survives = stints.first_survival(laws[:, None], edges)
        self._next_survives = laws[:, None].survival(0.0, np.maximum(edges - self._middles[:, None], 0))
        self._first_failure, self._next_failure = -np.diff(self._first_survives), -np.diff(self._next_survives)
        # [law, cell, cell]: from a failure to a later one, with no loss after the first. None where all are losses.
        self._without_loss = None if (lost == 1).all() else _chains(self._next_failure * (1 - lost))

    def failures(self) -> Floats:
        """[law, stint, cell]: m = f·(I − A)⁻¹, until the stint ends."""
        in_stint = self._middles < self._stints.end[:, None]
        return np.asarray(self._first_failure @ _chains(self._next_failure) * in_stint)

    def no_further_loss(self, asked: Integers) -> Floats:
        """[law, cell, time]: the chance that no loss follows a failure in that cell, by each `asked` edge after it."""
        return self._through_repairs(self._next_survives[..., asked] * (self._middles[:, None] < self._edges[asked]))

    def losses(self, asked: Integers) -> Floats:
        """[stint, law, time, k]: the chance of k losses by each `asked` edge."""
        ends = np.minimum(asked, np.searchsorted(self._edges, self._stints.end)[:, None])
        times = np.unique(ends)
        # further[k] is the chance of k more losses after a failure in each cell.
        further, next_loss = [self.no_further_loss(times)], self._through_repairs(self._next_failure * self._lost)
        while len(further) < 2 or further[-1].max() > _NEGLIGIBLE or further[-1].sum() > further[-2].sum():
            further.append(next_loss @ further[-1])
        lost, after_first = self._lost[:, None], np.array(further)
        with_first = (1 - lost) * after_first
        with_first[1:] += lost * after_first[:-1]
        losses = self._first_failure @ with_first
        losses[0] += self._first_survives[..., times]
        of_stints: Floats = losses[..., np.arange(len(ends))[:, None], np.searchsorted(times, ends)]
        return of_stints.transpose(2, 1, 3, 0)

    def _through_repairs(self, chances: Floats) -> Floats:
        """The chances [law, cell, …] after a failure, if any number of failures that are no loss may come first."""
        return chances if self._without_loss is None else self._without_loss @ chances


def _chains(steps: Floats) -> Floats:
    """(I − A)⁻¹ = I + A + A² + …, for each of the triangular matrices A."""
    return np.array([scipy.linalg.lapack.dtrtri(each)[0] for each in np.eye(steps.shape[1]) - steps], np.float64)
