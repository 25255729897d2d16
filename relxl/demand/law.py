"""The one interface for demand. A law is one class, and whoever asks does not know which a pool has."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

import numpy as np

from relxl.arguments import Booleans, Floats, Integers
from relxl.demand.counts import Counts, Joined, gathered
from relxl.demand.renewals import Renewals
from relxl.demand.stays import Stays

Answer = TypeVar("Answer")


@dataclass(frozen=True, eq=False)
class Shelves:
    """What draws on the pools under one schedule, as the support risk has it."""

    stays: (
        Stays  # a row for each pool; its rates are those of all positions, where Components lists more than Installed
    )
    installed: Floats  # in each fleet
    unit_rate: Floats  # in each fleet: the failures per hour of one position
    fleet: Integers  # of each component
    renewals: Renewals  # those that take their unit from the pool, in the order of pool, time and component
    most: Floats  # of each pool: the units that it has today, and all that will join it
    days: Floats  # [pool, any]: times that will be asked about, which a grid should have
    horizon: float

    def servable(self, pools: Integers, sizes: Floats, until: Floats) -> Integers:
        """How many renewals each pool could serve by then with so many units, if nothing failed."""
        return np.fmin(self.renewals.of_pools.before(pools, until), sizes).astype(int)

    def are_alike(self, components: Integers) -> Booleans:
        """For each row of components: whether they have one rate."""
        rates = self.unit_rate[self.fleet[components]]
        return np.asarray((rates == rates[:, :1]).all(axis=1))


class Question(NamedTuple):
    """For each of several queries: a pool, its units, some of its components, and the ascending ends of the epochs."""

    pools: Integers
    sizes: Floats
    components: Integers
    ends: Floats

    def take(self, rows: Integers) -> "Question":
        return Question(self.pools[rows], self.sizes[rows], self.components[rows], self.ends[rows])


class Emptying(NamedTuple):
    """The ways [query, way] in which a pool is empty by some time. What their weights leave is a pool that lasts."""

    weights: Floats
    served: Floats  # how many renewals have had their unit
    failed: Floats  # [query, way, position, epoch]: the chance of a loss since then; one position may stand for all


class Demand(ABC):
    """The failures that draw on some pools. Each method answers for an array of pools, in which one may come again."""

    def with_renewals(self, renewals: Renewals) -> "Demand":
        """The same demand, if these renewals are done. They matter only where age does."""
        return self

    @abstractmethod
    def failures(self, pools: Integers, start: Floats, hours: Floats) -> Counts:
        """The failures in so many hours from `start`, without renewals."""

    @abstractmethod
    def losses(self, pools: Integers, until: Floats, stays: Stays | None = None) -> Counts:
        """The failed units that never come back, from today on. Without `stays`, today's fleets are all there."""

    @abstractmethod
    def any_failure(self, pools: Integers, until: Floats) -> Floats:
        """The chance of at least one failure from today on."""

    @abstractmethod
    def long_run_rate(self, pools: Integers) -> Floats:
        """Failures per hour, of all units together."""

    def pipeline_rate(self, pools: Integers) -> Floats:
        """The failures per hour that the pipeline is figured for."""
        return self.long_run_rate(pools)

    @abstractmethod
    def pipeline(self, pools: Integers) -> Counts:
        """The units in repair or on order, at a random moment."""

    @abstractmethod
    def pipeline_seen_by_a_failure(self, pools: Integers) -> Counts:
        """The units that a failure finds in repair or on order, and the earlier ones of its own batch."""

    @abstractmethod
    def emptying(self, shelves: Shelves, question: Question) -> Emptying:
        """If no unit joins the pool on the way. The queries all end by the Horizon, or all after it."""


class Constant(Demand):
    """A law whose rate does not change with time. It can stand in for any other, over a short span."""

    spread: Floats  # for each pool: its rate's squared coefficient of variation

    @abstractmethod
    def at(self, pools: Integers, rate: Floats) -> Demand:
        """These pools, numbered anew from 0, at another rate."""


def _by_law(method: str, join: Callable[..., Answer]) -> Callable[..., Answer]:
    """A method of Mixed: each law gets its own pools' part of the arguments, and the answers are joined."""

    def ask(mixed: "Mixed", *given: Any, stays: Stays | None = None) -> Answer:
        pools, *times = (each.ravel() for each in np.broadcast_arrays(*given))
        laws = mixed.law_of[pools]
        order = np.argsort(laws, kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(laws[order])) + 1) if laws.size else []
        answers = []
        for at in groups:
            own = [] if stays is None else [stays if len(groups) == 1 else stays.take(at)]
            answers.append(getattr(mixed.laws[laws[at[0]]], method)(*(each[at] for each in (pools, *times)), *own))
        return join(np.broadcast(*given).shape, list(zip(groups, answers, strict=True)))

    return ask


@dataclass(frozen=True)
class Mixed(Demand):
    """Pools that each follow one of several laws. Its arguments may have any shapes that broadcast."""

    laws: Sequence[Demand]
    law_of: Integers  # for each pool

    failures = _by_law("failures", Joined.of)
    losses = _by_law("losses", Joined.of)
    any_failure = _by_law("any_failure", gathered)
    long_run_rate = _by_law("long_run_rate", gathered)
    pipeline_rate = _by_law("pipeline_rate", gathered)
    pipeline = _by_law("pipeline", Joined.of)
    pipeline_seen_by_a_failure = _by_law("pipeline_seen_by_a_failure", Joined.of)

    def with_renewals(self, renewals: Renewals) -> "Mixed":
        return Mixed([law.with_renewals(renewals) for law in self.laws], self.law_of)

    def emptying(self, shelves: Shelves, question: Question) -> Emptying:
        """The pools must have one law, since each has its own number of ways."""
        return self.laws[int(self.law_of[question.pools[0]])].emptying(shelves, question)
