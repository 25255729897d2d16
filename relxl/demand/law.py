"""The one interface for demand. A law is one class, and whoever asks does not know which a pool has."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relxl.arguments import Floats, Integers
from relxl.demand.counts import Counts, Joined
from relxl.demand.emptying import Emptying, Question, Shelves
from relxl.demand.renewals import Renewals


class Demand(ABC):
    """The failures that draw on some pools. Each method answers for an array of pools, in which one may come again."""

    def with_renewals(self, renewals: Renewals) -> "Demand":
        """The same demand, if these renewals are done. They matter only where age does."""
        return self

    @abstractmethod
    def failures(self, pools: Integers, start: Floats, hours: Floats) -> Counts:
        """The failures in so many hours from `start`, without renewals."""

    @abstractmethod
    def losses(self, pools: Integers, until: Floats) -> Counts:
        """The failed units that never come back, from today on."""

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
        """For queries of one law, which all end by the Horizon, or all after it."""


@dataclass(frozen=True)
class Mixed(Demand):
    """Pools that each follow one of several laws. Its arguments may have any shapes that broadcast."""

    laws: Sequence[Demand]
    law_of: Integers  # for each pool

    def with_renewals(self, renewals: Renewals) -> "Mixed":
        return Mixed([law.with_renewals(renewals) for law in self.laws], self.law_of)

    def failures(self, pools: Integers, start: Floats, hours: Floats) -> Counts:
        return self._counts(lambda law: law.failures, pools, start, hours)

    def losses(self, pools: Integers, until: Floats) -> Counts:
        return self._counts(lambda law: law.losses, pools, until)

    def any_failure(self, pools: Integers, until: Floats) -> Floats:
        return self._numbers(lambda law: law.any_failure, pools, until)

    def long_run_rate(self, pools: Integers) -> Floats:
        return self._numbers(lambda law: law.long_run_rate, pools)

    def pipeline_rate(self, pools: Integers) -> Floats:
        return self._numbers(lambda law: law.pipeline_rate, pools)

    def pipeline(self, pools: Integers) -> Counts:
        return self._counts(lambda law: law.pipeline, pools)

    def pipeline_seen_by_a_failure(self, pools: Integers) -> Counts:
        return self._counts(lambda law: law.pipeline_seen_by_a_failure, pools)

    def emptying(self, shelves: Shelves, question: Question) -> Emptying:
        return self.laws[int(self.law_of[question.pools[0]])].emptying(shelves, question)

    def _counts(self, method: Callable[[Demand], Callable[..., Counts]], *given: NDArray[Any]) -> Counts:
        return Joined.of(np.broadcast(*given).shape, [(at, method(law)(*own)) for law, at, own in self._by_law(given)])

    def _numbers(self, method: Callable[[Demand], Callable[..., Floats]], *given: NDArray[Any]) -> Floats:
        numbers = np.empty(np.broadcast(*given).shape)
        for law, at, own in self._by_law(given):
            numbers.flat[at] = method(law)(*own)
        return numbers

    def _by_law(self, given: Sequence[NDArray[Any]]) -> Iterator[tuple[Demand, Integers, list[NDArray[Any]]]]:
        """Each law that is asked, with its places in the flattened arguments, and its part of them."""
        flat = [each.ravel() for each in np.broadcast_arrays(*given)]
        laws = self.law_of[flat[0]]
        order = np.argsort(laws, kind="stable")
        for at in np.split(order, np.flatnonzero(np.diff(laws[order])) + 1) if laws.size else ():
            yield self.laws[laws[at[0]]], at, [each[at] for each in flat]
