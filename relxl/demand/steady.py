"""Demand at a constant rate, which is uncertain but drawn once for the whole future: one by one, or in batches."""

from dataclasses import dataclass

import numpy as np

from relxl.arguments import Floats, Integers
from relxl.demand import steady_emptying
from relxl.demand.counts import Counts, NegativeBinomial
from relxl.demand.law import Constant, Demand, Emptying, Question, Shelves
from relxl.demand.stays import Stays
from relxl.demand.supply import Supply


def _expected(rate: Floats, hours: Floats) -> Floats:
    """Rate × hours, which is 0 where either is, even if the other is unknown."""
    return np.where((rate == 0) | (hours == 0), 0, rate * hours)


@dataclass(frozen=True)
class Steady(Demand):
    """Where m failures are expected, their number has the variance m + spread·m². Arrays have a value for each pool."""

    supply: Supply
    rate: Floats  # failures per hour, of all units together
    spread: Floats  # the rate's squared coefficient of variation

    def _count(self, pools: Integers, mean: Floats) -> NegativeBinomial:
        return NegativeBinomial.of(mean, self.spread[pools])

    def failures(self, pools: Integers, start: Floats, hours: Floats) -> Counts:
        return self._count(pools, self.rate[pools] * hours)

    def losses(self, pools: Integers, until: Floats, stays: Stays | None = None) -> Counts:
        return self._count(pools, self._mean_losses(pools, until, stays))

    def _mean_losses(self, pools: Integers, until: Floats, stays: Stays | None, power: int = 1) -> Floats:
        if stays is None:
            return _expected(self.rate[pools], self.supply.exposure(pools, until, power))
        return stays.reduce(np.add, _expected(stays.rate, self.supply.exposure_of(stays, pools, until, power)))

    def any_failure(self, pools: Integers, until: Floats) -> Floats:
        return self._count(pools, _expected(self.rate[pools], until)).above(np.zeros(()))

    def long_run_rate(self, pools: Integers) -> Floats:
        return self.rate[pools]

    def pipeline(self, pools: Integers) -> NegativeBinomial:
        """By Palm's theorem, it is the demand in one mean lead time."""
        return self._count(pools, self.rate[pools] * self.supply.lead_time[pools])

    def pipeline_seen_by_a_failure(self, pools: Integers) -> Counts:
        return self.pipeline(pools).size_biased()

    def emptying(self, shelves: Shelves, question: Question) -> Emptying:
        return steady_emptying.emptying(self, self.supply, shelves, question)


@dataclass(frozen=True)
class Batched(Steady, Constant):
    """Several units go at once, so the variance is batch·m + spread·m²."""

    batch: Floats

    def at(self, pools: Integers, rate: Floats) -> "Batched":
        return Batched(self.supply.take(pools), rate, self.spread[pools], self.batch[pools])

    def _count(self, pools: Integers, mean: Floats) -> NegativeBinomial:
        return NegativeBinomial.of(mean, self.spread[pools], self.batch[pools])

    @np.errstate(invalid="ignore")
    def losses(self, pools: Integers, until: Floats, stays: Stays | None = None) -> Counts:
        """Losing each unit with the chance p makes smaller batches: batch − 1 shrinks by the factor ∫p² / ∫p."""
        mean = self._mean_losses(pools, until, stays)
        batch = 1 + (self.batch[pools] - 1) * self._mean_losses(pools, until, stays, power=2) / mean
        return NegativeBinomial.of(mean, self.spread[pools], batch)

    @np.errstate(invalid="ignore", divide="ignore")
    def pipeline_seen_by_a_failure(self, pools: Integers) -> Counts:
        """With e = batch − 1, the earlier units of its own batch add e/2 to the mean and e/2 + 5e²/12 to the variance.

        That is exact for batches of logarithmic size.
        """
        away = NegativeBinomial(self.pipeline(pools).mean, self.spread[pools]).size_biased()
        extra = self.batch[pools] - 1
        mean = away.mean + extra / 2
        beyond_poisson = away.spread * away.mean**2 + extra * away.mean + 5 * extra**2 / 12
        return NegativeBinomial.of(mean, beyond_poisson / mean**2)
