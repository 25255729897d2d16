"""Stock against a failure rate that is estimated and drifts, and batches, so that demand is negative binomial."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from relxl.arguments import Floats, InputError, Integers, common_shape, count, non_negative, open_probability, positive
from relxl.demand.estimation.batches import Batching
from relxl.spares.poisson import LARGEST_MEAN
from relxl.spares.rates import FAILURES_WHEN_NONE_SEEN
from relxl.special import betainc, ndtri

# About what Backblaze's disk drives show from one quarter to the next: see docs/planning.md.
DEFAULT_DRIFT = 0.35

# Makers' rates are often wrong several times over, so field data must soon outweigh them.
_FAILURES_A_STATED_RATE_IS_WORTH = 1.0

ONE_BY_ONE = Batching(np.array(1.0), np.array(FAILURES_WHEN_NONE_SEEN), np.array(0.0))


@np.errstate(over="ignore")
def prudent_stock(
    installed: ArrayLike,
    failures: ArrayLike,
    exposure: ArrayLike,
    period: ArrayLike,
    risk: ArrayLike,
    drift: ArrayLike = DEFAULT_DRIFT,
) -> Integers:
    """The least stock whose risk of running out in `period` hours is at most `risk`, when the rate is uncertain.

    The rate is estimated from `failures` in `exposure` unit-hours, and may since have strayed by the share `drift`.

    >>> prudent_stock(40, failures=7, exposure=3504000, period=87600, risk=0.05, drift=[0, 0.5]).tolist()
    [15, 18]
    """
    installed, failures = count("installed", installed), count("failures", failures)
    exposure, period = positive("exposure", exposure), non_negative("period", period)
    risk, drift = open_probability("risk", risk), non_negative("drift", drift)
    common_shape(installed=installed, failures=failures, exposure=exposure, period=period, risk=risk, drift=drift)
    stock = UncertainRate.of(failures, exposure, drift).stock_for(installed * period, risk)
    if np.isnan(stock).any():
        raise InputError("The demand is too great to count. Enter exposure and period in hours, and drift as a share.")
    return stock.astype(np.int64)[()]


@dataclass(frozen=True)
class UncertainRate:
    """Gamma distributed failure rates. Takes checked arrays, and an unknown (NaN) input gives an unknown result."""

    mean: Floats
    spread: Floats  # the squared coefficient of variation
    batch: Floats | float = 1.0  # the variance of the demand over its mean, at a known rate

    @classmethod
    @np.errstate(divide="ignore", invalid="ignore", over="ignore")
    def of(
        cls,
        failures: Floats,
        exposure: Floats,
        drift: Floats,
        stated: Floats | float = np.nan,
        batching: Batching = ONE_BY_ONE,
    ) -> Self:
        """The rate to expect from field data, from a `stated` rate, or from the first updating the second."""
        # A stated rate of 0 is disproved by one failure, but no amount of data could update it.
        has_prior = (stated > 0) | ((stated == 0) & (failures == 0))
        beforehand = np.where(has_prior, _FAILURES_A_STATED_RATE_IS_WORTH, batching.prior_failures)
        of_stated = np.divide(_FAILURES_A_STATED_RATE_IS_WORTH, np.abs(stated))
        all_exposure = exposure + np.where(has_prior, of_stated, batching.prior_exposure)
        batch = np.where(has_prior & (failures == 0), 1, batching.batch)
        # Other types tell how often batches come, not how great this type's are, so they count as one at most.
        batches_seen = (failures + np.minimum(beforehand, batch)) / batch
        # Only the share that rests on field data has their sampling error: a stated rate carries the drift alone.
        sampling = np.where(has_prior, exposure / all_exposure, 1) / batches_seen
        mean = np.where(all_exposure > 0, (failures + beforehand) / all_exposure, np.nan)
        return cls(mean, sampling + (1 + sampling) * drift**2, batch)

    @np.errstate(over="ignore", invalid="ignore")
    def risk_of(self, unit_hours: Floats, stock: Floats) -> Floats:
        """Pr(demand > stock) when the units run for `unit_hours` in all."""
        return _risk(*self._demand(unit_hours), stock)

    @np.errstate(over="ignore", invalid="ignore")
    def stock_for(self, unit_hours: Floats, risk: Floats) -> Floats:
        """The least stock whose risk is at most `risk`."""
        given = np.broadcast_arrays(*self._demand(unit_hours), risk)
        demand, spread, risk = (values.ravel() for values in given)
        too_few, enough = np.full(demand.shape, -1.0), np.full(demand.shape, LARGEST_MEAN)
        # Stride away from the normal approximation in doubling steps until the answer is enclosed, then bisect.
        guess = np.floor(demand - ndtri(risk) * np.sqrt(demand + spread * demand**2))
        open_rows = np.flatnonzero(np.isfinite(guess) & (spread * demand < LARGEST_MEAN))
        tried, stride = np.clip(guess[open_rows], 0, LARGEST_MEAN - 1), 1.0
        while open_rows.size:
            covers = _risk(demand[open_rows], spread[open_rows], tried) <= risk[open_rows]
            low = too_few[open_rows] = np.where(covers, too_few[open_rows], tried)
            high = enough[open_rows] = np.where(covers, tried, enough[open_rows])
            tried = np.clip((low + high) // 2, tried - stride, tried + stride)[high - low > 1]
            open_rows, stride = open_rows[high - low > 1], 2 * stride
        return np.where(enough < LARGEST_MEAN, enough, np.nan).reshape(given[0].shape)

    def _demand(self, unit_hours: Floats) -> tuple[Floats, Floats]:
        """Its mean m, and the s that makes its variance, batch·m + spread·m², equal to m + s·m²."""
        mean = self.mean * unit_hours
        return mean, self.spread + (self.batch - 1) / np.where(mean > 0, mean, np.inf)


def _risk(demand: Floats, spread: Floats, stock: Floats) -> Floats:
    spread = np.maximum(spread, 1e-30)  # which is Poisson to the last digit
    odds = spread * demand
    return np.asarray(betainc(stock + 1, 1 / spread, odds / (1 + odds)), dtype=np.float64)
