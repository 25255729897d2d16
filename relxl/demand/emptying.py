"""What the support risk asks of a demand law: when a pool may be empty, and which positions fail after that."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from relxl.arguments import Floats, Integers
from relxl.demand.renewals import Renewals


class Question(NamedTuple):
    """For each of several queries: a pool, some of its components, and the ascending ends of the epochs."""

    pools: Integers
    components: Integers
    ends: Floats

    def take(self, rows: Integers) -> "Question":
        return Question(self.pools[rows], self.components[rows], self.ends[rows])


class Emptying(NamedTuple):
    """The ways [query, way] in which a pool is empty by some time. What their weights leave is a pool that lasts."""

    weights: Floats
    served: Floats  # how many renewals have had their unit
    failed: Floats  # [query, way, position, epoch]: the chance of a loss since then; one position may stand for all


@dataclass(frozen=True, eq=False)
class Shelves:
    """The pools under one schedule. Arrays have a value for each pool."""

    size: Floats
    installed: Floats
    positions: Floats  # more than are installed, where Components lists more
    renewals: Renewals  # those that take their unit from the pool, in the order of pool, time and component
    days: Floats  # [pool, any]: times that will be asked about, which a grid should have
    horizon: float

    def first_renewal(self, pools: Integers) -> Integers:
        return np.searchsorted(self.renewals.pool, pools)

    def servable(self, pools: Integers, until: Floats) -> Integers:
        """How many renewals each pool could serve by then, if nothing failed."""
        return np.fmin(self.renewals.before(pools, until), np.nan_to_num(self.size[pools])).astype(int)
