"""How many failed units are in repair or on order at once, where failures come by age.

Under one law and at one moment the positions are independent, so their means and variances add up. The dated units
make a count that is nearly binomial, since a position has seldom two away, and the others one that is nearly Poisson.
The result is the mixture of their sum over the laws and the moments.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from relxl.arguments import Floats
from relxl.demand.ageing.laws import Laws
from relxl.demand.ageing.totals import RESOLUTION
from relxl.reliability.life import weibull_hazard
from relxl.spares.rates import weibull_rate

_GAUSS = (1 + np.array([-1, 1]) / np.sqrt(3)) / 2  # two moments in a cell, which have the variance of a straight line
_GROUPS = 32
_TINY = 1e-300


class Absence(NamedTuple):
    """A failed unit is back after one of the `hours`, with the chance in `shares`."""

    hours: Floats
    shares: Floats

    def of_cells(self, edges: Floats) -> Floats:
        """[moment, cell of a failure, cell of the moment]: the chance that its unit is away then."""
        low, high, now = edges[:-1, None], edges[1:, None], _moments_in(edges)[:, None]
        since = now - self.hours[:, None, None, None]
        overlap = np.maximum(np.minimum(high, now) - np.maximum(low, since), 0) / np.maximum(high - low, _TINY)
        return np.asarray(np.tensordot(self.shares, overlap, 1))

    def after_today(self, edges: Floats) -> Floats:
        """[moment, cell]: of the mean absence up to then, the part that lies after today."""
        return np.asarray(np.minimum(_moments_in(edges)[..., None], self.hours) @ self.shares / max(self.mean, _TINY))

    @property
    def mean(self) -> float:
        return float(self.hours @ self.shares)

    def failures_of_a_new_unit(self, laws: Laws, duty: float) -> Floats:
        """[law]: the expected failures in a position during one absence, from a new unit on.

        H(t) and t / mean life are both upper bounds for a shape above 1, and both lower bounds for one below.
        """
        hours = duty * self.hours[:, None]
        hazard, steady = weibull_hazard(laws.shape, laws.scale, hours), hours * weibull_rate(laws.shape, laws.scale)
        worn = np.where(laws.shape >= 1, np.minimum(hazard, steady), np.maximum(hazard, steady))
        return np.asarray(self.shares @ (worn + hours * laws.random_rate))


def _moments_in(edges: Floats) -> Floats:
    return np.asarray(edges[:-1] + _GAUSS[:, None] * np.diff(edges))


def of_stints(failures: Floats, copies: Floats, still_away: Floats, again: Floats) -> Floats:
    """[4, law, cell]: the mean and the variance of the dated units away; and of those that one of them finds away.

    `failures` is [law, stint, cell], and `again` [moment, law, cell] the failures that come close to one of its own.
    """
    mean = failures @ still_away[:, None]
    both = np.stack([mean, np.maximum(mean * (1 - mean + again[:, :, None]), 0)])
    of_all = copies @ both
    of_others = of_all - copies @ (both * failures) / np.maximum(copies @ failures, _TINY)
    over_a_cell = [(m.mean(axis=0), v.mean(axis=0) + m.var(axis=0)) for m, v in (of_all, of_others + again)]
    return np.concatenate(over_a_cell)


@dataclass(frozen=True)
class Away:
    """Arrays are [law, cell]. The units that are not `dated` fail at random, and so did all before today."""

    dated: Floats  # as `of_stints` gives them
    undated_share: Floats  # of the failures
    undated: Floats  # the mean number away, as is the next
    from_before: Floats
    spread: float  # of the undated units' rate

    def at_any_time(self, weights: Floats, batch: float) -> Floats:
        """[n]: the chance that more than n are away, where each law and cell counts by its weight."""
        (dated, variance), random = self.dated[:2], self.undated + self.from_before
        beyond_poisson = self.spread * self.undated**2 + (batch - 1) * (dated + random)
        return _above(np.stack([[dated, random], [variance, random + beyond_poisson]]), weights)

    def at_a_failure(self, weights: Floats, batch: float) -> Floats:
        """[n]: the chance that a failure has more than n ahead of it, those of its own batch included."""
        share, extra = self.undated_share, batch - 1
        of_all, all_variance, of_others, others_variance = self.dated
        dated = share * of_all + (1 - share) * of_others
        variance = share * all_variance + (1 - share) * (others_variance + share * (of_all - of_others) ** 2)
        # An undated unit fails more often where their rate is high.
        factor = 1 + share * self.spread
        random = self.undated * factor + self.from_before + extra / 2
        beyond_poisson = self.undated**2 * ((1 + self.spread) * (2 * factor - 1) - factor**2)
        beyond_poisson += extra * (dated + random - extra / 12)
        return _above(np.stack([[dated, random], [variance, random + beyond_poisson]]), weights)


def _above(moments: Floats, weights: Floats) -> Floats:
    """Of a mixture of sums of two counts. `moments` is [mean or variance, count, law, cell]. The last chance is 0."""
    if not (counts := weights > 0).any():
        return np.zeros(1)
    mean, variance = np.maximum(moments[..., counts], _TINY)
    mean, variance, weights = _grouped(mean, variance, weights[counts])
    dated, random = map(_chances, mean, variance)
    size = scipy.fft.next_fast_len(dated.shape[1] + random.shape[1], real=True)
    mixed = scipy.fft.irfft(weights @ (scipy.fft.rfft(dated, size) * scipy.fft.rfft(random, size)), size)
    mixed = np.trim_zeros(np.where(mixed > RESOLUTION, mixed, 0), "b")
    return np.append(np.minimum(np.cumsum(mixed[:0:-1])[::-1], 1), 0)


def _grouped(mean: Floats, variance: Floats, weights: Floats) -> tuple[Floats, Floats, Floats]:
    """Sums with nearly the same mean stand as one, which has the moments of their mixture."""
    total = mean.sum(axis=0)
    groups = np.unique((_GROUPS * np.sqrt(total / total.max())).astype(int), return_inverse=True)[1]
    of_groups = np.bincount(groups, weights)

    def averaged(values: Floats) -> Floats:
        return np.array([np.bincount(groups, weights / of_groups[groups] * each) for each in values])

    middle = averaged(mean)
    # Each count takes its covariance with the sum, so that the two add up to the variance of the sum.
    apart = mean - middle[:, groups]
    return middle, averaged(variance + apart * apart.sum(axis=0)), of_groups / of_groups.sum()


@np.errstate(divide="ignore")
def _chances(mean: Floats, variance: Floats) -> Floats:
    """[count, n]: binomial, Poisson or negative binomial, as each variance says."""
    per_mean = np.where(mean > RESOLUTION, np.maximum(variance / mean, 1e-6), 1)
    n = np.arange(int((mean + 10 * np.sqrt(mean * per_mean) + 35 * per_mean).max()) + 1)
    ratios = np.maximum(mean[:, None] + (per_mean[:, None] - 1) * n, 0) / (per_mean[:, None] * (n + 1))
    logs = np.cumsum(np.column_stack([np.zeros(len(mean)), np.log(ratios)]), axis=1)
    chances = np.exp(logs - logs.max(axis=1, keepdims=True))
    return np.asarray(chances / chances.sum(axis=1, keepdims=True))
