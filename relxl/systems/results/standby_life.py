"""The life of units that are used one after another, whatever their laws."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple, Protocol

import numpy as np

from relxl.arguments import Floats
from relxl.special import betainc, expit, gammainc, gammaincc
from relxl.systems.model.chances import Chances
from relxl.systems.model.laws import FAILED, PERFECT, Law, chances, cumulative_hazard

_STEEPEST = 40.0
_LEAST, _MOST = 1e-80, 600.0  # the cumulative hazards that a table covers


class Life(Protocol):
    """What the convolution needs to know of a unit."""

    @property
    def steepness(self) -> float: ...
    def __hash__(self) -> int: ...
    def cumulative_hazard(self, t: Floats) -> Floats: ...
    def hazard(self, t: Floats) -> Floats: ...
    def time_of(self, cumulative_hazard: Floats) -> Floats: ...


class Standby(NamedTuple):
    """Units in order of use, of which those that wait age by `dormancy`."""

    units: tuple[Life, ...]
    dormancy: float

    def at(self, t: Floats) -> Chances:
        """R and Q at a row of times."""
        units = [unit for unit in self.units if unit != FAILED] or [FAILED]
        first = units[0]
        if any(isinstance(unit, Law) and np.isnan(unit.rate) for unit in units):
            return chances(np.full_like(t, np.nan))
        if PERFECT in units:
            return chances(np.zeros_like(t))
        if len(units) == 1:
            return chances(first.cumulative_hazard(t))
        if isinstance(first, Law) and first.untended == Law(first.rate) and len(set(units)) == 1:
            return _equal_exponentials(len(units), first.rate * t, self.dormancy)
        for unit in units[1:-1]:
            first = _joined(first, unit, self.dormancy)
        return _in_turn(first, units[-1], self.dormancy, t)

    def density(self, t: float) -> float:
        """dQ/dt, by a central difference."""
        step = 1e-5 * t
        around = self.at(np.array([t + step, t - step]))
        return float(around.take(0).minus(around.take(1))) / (2 * step)


def _equal_exponentials(units: int, failures: Floats, dormancy: float) -> Chances:
    if dormancy < 1e-14:
        return Chances(gammaincc(units, failures), gammainc(units, failures))
    # Stages of rate λ(1 + j·dormancy) add up to a negative binomial law.
    kept, lost = chances(dormancy * failures)
    q = betainc(units, 1 / dormancy, lost)
    return Chances(np.where(q < 0.5, 1 - q, betainc(1 / dormancy, units, kept)), q)


@lru_cache(maxsize=256)
def _joined(first: Life, second: Life, dormancy: float) -> Life:
    return tabulated(lambda t: _in_turn(first, second, dormancy, t))


def _in_turn(first: Life, second: Life, dormancy: float, times: Floats) -> Chances:
    """Q(t) = ∫ f₁(x) Q₂(tₑ + t - x) dx and R(t) = R₁(t) + ∫ f₁(x) R₂(tₑ + t - x) dx, over x from 0 to t.

    With x = t·expit(s), the trapezoidal rule in s converges exponentially and resolves both ends.
    """
    step = 0.25 / min(max(first.steepness, second.steepness), _STEEPEST)
    s = np.arange(-22, 22, step)
    before, after = expit(s), expit(-s)
    r, q = np.empty((2, len(times)))
    rows = max(1, 100_000 // len(s))
    for start in range(0, len(times), rows):
        t = times[start : start + rows]
        x = t[:, None] * before
        with np.errstate(invalid="ignore"):
            mass = np.nan_to_num(first.hazard(x) * np.exp(-first.cumulative_hazard(x)) * x) * (after * step)
        aged = second.time_of(dormancy * second.cumulative_hazard(x)) if dormancy else 0.0
        later = chances(second.cumulative_hazard(aged + t[:, None] * after))
        alone, at_once = chances(first.cumulative_hazard(t)), chances(second.cumulative_hazard(t))
        # What the rule leaves out are failures at the very start, a fixed probability among them.
        early = np.maximum(alone.q - mass.sum(axis=1), 0)
        q[start : start + rows] = (mass * later.q).sum(axis=1) + early * at_once.q
        r[start : start + rows] = (mass * later.r).sum(axis=1) + early * at_once.r + alone.r
    return Chances(r, q).tidied()


def tabulated(at: Callable[[Floats], Chances]) -> Life:
    """A life that is quick to evaluate, from a function that is not."""
    coarse = np.arange(-14.0, 40.0, 0.5)
    hazards = cumulative_hazard(at(np.exp(coarse)))
    if np.isnan(hazards).any():
        return Law(np.nan)
    if hazards[-1] <= hazards[0] * (1 + 1e-13) or hazards[0] > _MOST:
        return Law(probability=float(-np.expm1(-hazards[0])))
    slopes = np.diff(np.log(hazards.clip(1e-300, _MOST))) / 0.5
    steepness = float(slopes[(hazards[1:] > 0.01) & (hazards[:-1] < 50)].max(initial=1).clip(max=_STEEPEST))
    start, end = np.searchsorted(np.maximum.accumulate(hazards), [_LEAST, _MOST]).clip(1, len(coarse) - 1).tolist()
    log_times = np.arange(coarse[start - 1], coarse[end], 0.125 / steepness)
    hazards = cumulative_hazard(at(np.exp(log_times)))
    inside = (hazards > 1e-300) & (hazards < _MOST)
    return _Table(log_times[inside], np.log(hazards[inside]), steepness) if inside.sum() > 5 else PERFECT


class _Table:
    """log H as a spline in log t, continued by straight lines. A Weibull law is a straight line throughout."""

    def __init__(self, log_times: Sequence[float] | Floats, log_hazards: Floats, steepness: float) -> None:
        from scipy.interpolate import PPoly, make_interp_spline  # slow to import, and few plants need it

        self.steepness = steepness
        self._log_times, self._log_hazards = np.asarray(log_times), np.maximum.accumulate(log_hazards)
        self._spline = PPoly.from_spline(make_interp_spline(self._log_times, log_hazards, k=5).tck)

    def _at(self, log_t: Floats) -> tuple[Floats, Floats]:
        """log H and its slope."""
        inside = log_t.clip(self._log_times[0], self._log_times[-1])
        slope = np.maximum(self._spline(inside, 1), 0)
        return np.minimum(self._spline(inside) + slope * (log_t - inside), 300), slope

    def cumulative_hazard(self, t: Floats) -> Floats:
        # At t = 0 only a fixed probability is left, which the smallest of times comes close enough to.
        return np.where(t > 0, np.exp(self._at(_log(t))[0]), self._at_start)

    @property
    def _at_start(self) -> float:
        log_hazard, slope = self._at(self._log_times[:1])
        return float(np.exp(log_hazard[0])) if slope[0] < 0.05 else 0.0

    def hazard(self, t: Floats) -> Floats:
        log_t = _log(t)
        log_hazard, slope = self._at(log_t)
        return np.exp(log_hazard - log_t) * slope

    def time_of(self, cumulative_hazard: Floats) -> Floats:
        wanted = _log(cumulative_hazard)
        log_t = np.interp(wanted, self._log_hazards, self._log_times)
        for _ in range(2):  # Newton's steps, but none along a level stretch
            reached, slope = self._at(log_t)
            log_t = log_t + np.where(slope > 1e-3, (wanted - reached) / np.maximum(slope, 1e-3), 0)
        return np.where(cumulative_hazard > self._at_start, np.exp(np.minimum(log_t, 300)), 0.0)


def _log(values: Floats) -> Floats:
    return np.log(np.maximum(values, 1e-300))
