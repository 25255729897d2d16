"""Many things that each belong to one owner, such as the fleets of the pools, without a loop over the owners."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relxl.arguments import Floats, Integers


def firsts(counts: Integers) -> Integers:
    """Where each run starts, if runs of these lengths lie end to end."""
    return np.cumsum(counts) - counts


def numbered(counts: Integers) -> tuple[Integers, Integers]:
    """Runs of these lengths, end to end: the run of each item, and its place in that.

    >>> [each.tolist() for each in numbered(np.array([2, 0, 1]))]
    [[0, 0, 2], [0, 1, 0]]
    """
    run = np.repeat(np.arange(len(counts)), counts)
    return run, np.arange(len(run)) - firsts(counts)[run]


class Members:
    """From the `owner` of each member. An owner's members keep their order, in which each has its `place`.

    >>> members = Members(np.array([1, 0, 1]), 2)
    >>> members.own(1).tolist(), members.reduce(np.add, np.array([5, 6, 7])).tolist()
    ([0, 2], [6, 12])
    """

    def __init__(self, owner: Integers, owners: int) -> None:
        self.owner, self.count = owner, np.bincount(owner, minlength=owners)
        self._in_order, self._starts = np.argsort(owner, kind="stable"), firsts(self.count)

    @cached_property
    def place(self) -> Integers:
        place = np.empty(len(self.owner), int)
        place[self._in_order] = numbered(self.count)[1]
        return place

    def of(self, owners: Integers) -> tuple[Integers, Integers]:
        """All the members of each of these in turn: the position in `owners`, and the member."""
        position, place = numbered(self.count[owners])
        return position, self.at(owners[position], place)

    def at(self, owners: Integers | int, place: Integers | int) -> Integers:
        return np.asarray(self._in_order.take(self._starts[owners] + place, mode="clip"))

    def own(self, owner: int) -> Integers:
        return self._in_order[self._starts[owner] :][: self.count[owner]]

    def reduce(self, combine: np.ufunc, values: NDArray[Any]) -> NDArray[Any]:
        """Each owner must have a member."""
        return combine.reduceat(values[self._in_order], self._starts)

    def shares(self, counts: Floats) -> Floats:
        """Of each member in its owner's sum; equal ones where that is 0 or unknown."""
        total = self.reduce(np.add, counts)[self.owner]
        return np.asarray(np.divide(counts, total, out=1 / self.count[self.owner], where=total > 0))
