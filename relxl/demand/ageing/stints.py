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


def follow(stints: Stints, laws: Laws, edges: Floats, lost: Floats, asked: Integers) -> tuple[Floats, Floats]:
    """[stint, law, time, k]: the chance of k losses by each `asked` edge; and [law, stint, cell]: mean failures.

    `lost` is the share of each cell's failures that is lost. Every stint starts and ends on an edge.
    """
    middles, laws = (edges[:-1] + edges[1:]) / 2, laws[:, None]
    first = stints.first_survival(laws, edges)
    first_failure = -np.diff(first)
    later = laws.survival(0.0, np.maximum(edges - middles[:, None], 0))
    next_failure = -np.diff(later)  # [law, cell of one failure, cell of the next]

    failures = (first_failure @ _chains(next_failure)) * (middles < stints.end[:, None])

    ends = np.minimum(asked, np.searchsorted(edges, stints.end)[:, None])
    needed = np.unique(ends)
    column = np.searchsorted(needed, ends)
    was_the_last = later[..., needed] * (middles[:, None] < edges[needed])
    losses = first_failure @ _losses_from(next_failure, lost[:, None], was_the_last)
    losses[0] += first[..., needed]
    return losses[..., np.arange(len(ends))[:, None], column].transpose(2, 1, 3, 0), failures


def _losses_from(next_failure: Floats, lost: Floats, was_the_last: Floats) -> Floats:
    """[k, law, cell, time]: after a failure in a cell before that time, the chance of k losses, that one included."""
    if (lost == 1).all():
        chances, step = [np.zeros_like(was_the_last), was_the_last], next_failure
    else:
        harmless = _chains((1 - lost) * next_failure)
        one_more = harmless * lost.T
        none = harmless @ ((1 - lost) * was_the_last)
        chances, step = [none, one_more @ (was_the_last + next_failure @ none)], one_more @ next_failure
    while chances[-1].max() > _NEGLIGIBLE or chances[-1].sum() > chances[-2].sum():
        chances.append(step @ chances[-1])
    return np.array(chances)


def _chains(steps: Floats) -> Floats:
    """I + step + step² + …, for each of the steps, which never go back in time."""
    return np.array([scipy.linalg.lapack.dtrtri(each)[0] for each in np.eye(steps.shape[1]) - steps], np.float64)
