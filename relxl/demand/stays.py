"""Which fleets draw on a pool, and when."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relxl.arguments import Floats, Integers
from relxl.members import firsts, numbered


@dataclass(frozen=True)
class Stays:
    """Each row is a pool under some schedule, and has a `count` of entries: all that pool's fleets, in their order."""

    count: Integers
    fleet: Integers
    rate: Floats  # failures per hour
    start: Floats  # 0, but for a fleet that is gained
    end: Floats  # infinite if it is never replaced, and 0 if it is never there

    @cached_property
    def row(self) -> Integers:
        return np.repeat(np.arange(len(self.count)), self.count)

    @cached_property
    def _first(self) -> Integers:
        return firsts(self.count)

    def take(self, rows: Integers) -> "Stays":
        run, place = numbered(self.count[rows])
        at = self._first[rows][run] + place
        return Stays(self.count[rows], self.fleet[at], self.rate[at], self.start[at], self.end[at])

    def reduce(self, combine: np.ufunc, values: NDArray[Any]) -> NDArray[Any]:
        """From entries to rows."""
        return values if len(values) == len(self.count) else combine.reduceat(values, self._first)
