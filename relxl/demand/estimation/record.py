"""What failures by period say about rates: their present level, their drift, their batches, and which are rising.

Each rate is taken to stray by the same share, the drift, from one quarter to the next. Old evidence then fades by just
as much as the drift has blurred it: quickly where failures are many, slowly where they are few, and not at all
without drift. Every period is forecast from those before it, under each of a range of drifts, with units that come
one by one and with batches. What would have forecast the record best is what is plausible.
"""

from dataclasses import dataclass

import numpy as np

from relxl.arguments import Booleans, Floats, Integers
from relxl.demand.estimation.batches import Batches, Batching
from relxl.demand.estimation.rate import ONE_BY_ONE, UncertainRate
from relxl.spares.rates import FAILURES_WHEN_NONE_SEEN
from relxl.special import betainc, gammaln, logit, logsumexp

_DRIFTS = np.append(np.arange(21) / 40, [0.55, 0.6, 0.7, 0.8, 0.9, 1, 1.25, 1.5])
# Drifts whose log-likelihood is within this of the best make up the 90% confidence interval.
_PLAUSIBLE = 1.353
# A record is long enough to give the drift once that interval is no wider than this.
_PRECISE = 0.3
# A shorter period has only its share of the drift's variance.
_SHORTEST_QUARTER = 89 * 24.0

# Whether there are batches at all is tried on a coarse grid: of drifts, of batches, and of the share of types.
_TRIED_DRIFTS = np.searchsorted(_DRIFTS, [0, 0.2, 0.4])
_TRIED_BATCHES = np.array([1.6, 3, 6, 20, 100])
_TRIED_SHARES = np.array([0.003, 0.03, 0.2, 0.5, 0.8, 0.97])
# Taking a drift for batches understates long periods, so batches must make the whole record this much likelier.
_CONVINCING = 1000
# Once they have, a type is tried for them unless its chance is below this. Its batch may still come out as 1.
_UNLIKELY = 0.05

_TYPES_AT_ONCE = 1000  # so that their arrays stay in the cache

_RISING_BY = 1.25
_RISING_SIGNIFICANCE = 0.01


@dataclass(frozen=True)
class Evidence:
    """For each type: the failures and exposure that still count, the least drift that it can have, and its batches."""

    failures: Floats
    exposure: Floats
    least_drift: Floats
    batching: Batching

    def take(self, types: Integers) -> "Evidence":
        """That of `types`, in which -1 stands for a type without a record."""

        def of(values: Floats, otherwise: Floats | float = 0.0) -> Floats:
            return np.append(values, otherwise)[types]

        batching = Batching(
            of(self.batching.batch, ONE_BY_ONE.batch),
            of(self.batching.prior_failures, ONE_BY_ONE.prior_failures),
            of(self.batching.prior_exposure, ONE_BY_ONE.prior_exposure),
        )
        return Evidence(of(self.failures), of(self.exposure), of(self.least_drift), batching)

    def rate(self, drift: float, stated: Floats | float = np.nan) -> UncertainRate:
        """The rates to expect. Their drift is `drift`, unless the record proves it to be greater."""
        drifts = np.maximum(drift, self.least_drift)
        return UncertainRate.of(self.failures, self.exposure, drifts, stated, self.batching)


@dataclass(frozen=True)
class Findings:
    """What a record shows. `drift` is the likeliest of all types together, or None while it is too short to tell."""

    evidence: Evidence
    drift: float | None


class Record:
    """The field record of a number of types, which grows one period at a time and so cannot see the future."""

    def __init__(self, types: int) -> None:
        self._batches = Batches(types)
        self._batching = self._batches.estimate()
        self._single, self._batched = _Levels(types), _Levels(types)
        # Log-likelihoods, by type and drift.
        self._if_single, self._of_levels = np.zeros((2, types, _DRIFTS.size))
        self._if_batched = np.zeros((types, _TRIED_DRIFTS.size, _TRIED_BATCHES.size))

    def add(self, types: Integers, failures: Floats, exposure: Floats, hours: Floats) -> None:
        """Take in the next period of some of the types, each named once by its number. Its `hours` may be unknown."""
        ran = exposure > 0
        types, failures, exposure = types[ran], failures[ran], exposure[ran]
        quarters = np.fmin(hours[ran] / _SHORTEST_QUARTER, 1)
        self._batches.add(types, failures, exposure)
        before, self._batching = self._batching, self._batches.estimate()
        for start in range(0, len(types), _TYPES_AT_ONCE):
            part = slice(start, start + _TYPES_AT_ONCE)
            some, period = types[part], (failures[part, None], exposure[part, None])
            blur = quarters[part, None] * _DRIFTS**2
            due = self._single.exposure[some, 0] > 0
            self._score(some[due], period[0][due], period[1][due], blur[due], before)
            self._single.add(some, *period, blur)
            self._batched.add(some, *period, blur / self._batching.batch[some, None])

    def _score(self, types: Integers, failures: Floats, exposure: Floats, blur: Floats, batching: Batching) -> None:
        past, past_exposure = self._single.failures[types], self._single.exposure[types]
        self._if_single[types] += _log_likelihood(failures, past, exposure / past_exposure, blur, 1.0)

        past, past_exposure = self._batched.failures[types], self._batched.exposure[types]
        tried = np.repeat(_TRIED_DRIFTS, _TRIED_BATCHES.size)
        batches = np.tile(_TRIED_BATCHES, _TRIED_DRIFTS.size)
        scores = _log_likelihood(failures, past[:, tried], exposure / past_exposure[:, tried], blur[:, tried], batches)
        self._if_batched[types] += scores.reshape(-1, *self._if_batched.shape[1:])

        # One great lot would make a likelihood prefer a high drift, for its long tail alone. So among batches a drift
        # is judged only by the level that it forecasts, with the other types weighing the same in each.
        whole = past_exposure[:, :1]
        level = past * (whole / past_exposure) + batching.prior_failures[types, None]
        level /= whole + batching.prior_exposure[types, None]
        self._of_levels[types] += failures * np.log(level) - level * exposure

    def findings(self) -> Findings:
        has_batches, batching = _have_batches(self._if_single, self._if_batched), self._batching
        # Divided by the variance over the mean, a Poisson log-likelihood serves for any demand: a quasi-likelihood.
        if_batched = self._of_levels / np.maximum(batching.batch, self._batches.scatter())[:, None]
        own = np.where(has_batches[:, None], if_batched, self._if_single)
        pooled = own.sum(axis=0)
        # Evidence is given up only as fast as the lowest plausible drift demands: that of all types, or the type's own.
        least = np.maximum(_plausible(pooled).argmax(), _plausible(own).argmax(axis=1))
        at = np.arange(len(least)), least
        # What the other types show fades with the type's own record.
        kept = self._batched.exposure[at] / np.maximum(self._batched.exposure[:, 0], np.finfo(float).tiny)
        has_batches &= kept > 0
        evidence = Evidence(
            np.where(has_batches, self._batched.failures[at], self._single.failures[at]),
            np.where(has_batches, self._batched.exposure[at], self._single.exposure[at]),
            _DRIFTS[least],
            Batching(
                np.where(has_batches, batching.batch, ONE_BY_ONE.batch),
                np.where(has_batches, kept * batching.prior_failures, ONE_BY_ONE.prior_failures),
                np.where(has_batches, kept * batching.prior_exposure, ONE_BY_ONE.prior_exposure),
            ),
        )
        plausible = _DRIFTS[_plausible(pooled)]
        is_precise = round(plausible[-1] - plausible[0], 6) <= _PRECISE
        return Findings(evidence, float(_DRIFTS[pooled.argmax()]) if is_precise else None)


class _Levels:
    """The failures and exposure that still count, with a row for each type and a column for each drift."""

    def __init__(self, types: int) -> None:
        self.failures, self.exposure = np.zeros((2, types, _DRIFTS.size))

    def add(self, types: Integers, failures: Floats, exposure: Floats, blur: Floats) -> None:
        past = self.failures[types]
        # This adds the blur to the squared error of the old estimate, 1 / failures, and leaves its value alone.
        weight = 1 / (1 + past * blur)
        self.failures[types] = weight * past + failures
        self.exposure[types] = weight * self.exposure[types] + exposure


def _log_likelihood(failures: Floats, past: Floats, length: Floats, blur: Floats, batch: Floats | float) -> Floats:
    """The negative binomial chance of `failures`, but for a constant, in `length` times the exposure of the `past`."""
    past = past + FAILURES_WHEN_NONE_SEEN * batch
    odds = batch - 1 + length * (batch + (batch + past) * blur)
    size = past * length / odds
    score: Floats = -size * np.log1p(odds)
    busy = np.flatnonzero(failures)  # mostly few, and theirs is the costly part
    failures, size = failures[busy], size[busy]
    score[busy] += gammaln(failures + size) - gammaln(size) - failures * np.log1p(1 / odds[busy])
    return score


def _have_batches(if_single: Floats, if_batched: Floats) -> Booleans:
    """Which types' records are better explained by batches. Where a type's own says little, the others decide."""
    if not len(if_single):
        return np.zeros(0, dtype=bool)
    # A type may also have a drift of its own.
    with_its_own = logsumexp(if_single, axis=1, keepdims=True) + np.log(_UNLIKELY / _DRIFTS.size)
    if_single = np.logaddexp(if_single + np.log1p(-_UNLIKELY), with_its_own)
    gain = logsumexp(if_batched, axis=2) - np.log(_TRIED_BATCHES.size) - if_single[:, _TRIED_DRIFTS]
    all_single = if_single.sum(axis=0)
    by_share = np.logaddexp(np.log(_TRIED_SHARES) + gain[:, :, None], np.log1p(-_TRIED_SHARES)).sum(axis=0)
    mixed = all_single[_TRIED_DRIFTS, None] + by_share
    drift, share = np.unravel_index(mixed.argmax(), mixed.shape)
    is_likely = gain[:, drift] + logit(_TRIED_SHARES[share]) > logit(_UNLIKELY)
    return np.asarray(is_likely & (mixed.max() - all_single.max() > np.log(_CONVINCING)))


def _plausible(log_likelihood: Floats) -> Booleans:
    return np.asarray(log_likelihood >= log_likelihood.max(axis=-1, keepdims=True) - _PLAUSIBLE)


@np.errstate(divide="ignore", invalid="ignore")
def is_rising(early_failures: Floats, early_exposure: Floats, late_failures: Floats, late_exposure: Floats) -> Booleans:
    """Whether the late rate is over a quarter above the early one, by more than chance explains at the 1% level.

    >>> is_rising(np.array([2.0, 2.0]), np.array(1e5), np.array([6.0, 16.0]), np.array(1e5)).tolist()
    [False, True]
    """
    # Given the number of failures, how many of them fall late is binomial.
    late_share = _RISING_BY * late_exposure / (early_exposure + _RISING_BY * late_exposure)
    by_chance = betainc(late_failures, early_failures + 1, late_share)
    return np.asarray((late_failures > 0) & (late_exposure > 0) & (by_chance < _RISING_SIGNIFICANCE))
