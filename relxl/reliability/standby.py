"""Standby of identical units with constant failure rates. Times are in hours and rates are per hour.

`active` units work and share `spares` that wait. A waiting spare fails at the `dormant_rate`: 0 is cold standby and
the units' own `rate` is hot. A changeover succeeds with probability `switch`, and one that does not fails the block.
"""

import numpy as np
from numpy.typing import ArrayLike

from relxl.arguments import Floats, common_shape, count, non_negative, probability, summable
from relxl.special import betainc, betaincc, betaln, gammaincc

# A spare that is this unlikely to fail while it waits is cold, to the last digit of any result.
_AS_GOOD_AS_COLD = 1e-25
# The exponential of minus this is close to the smallest float.
_UNDERFLOW = 700.0


@np.errstate(over="ignore", divide="ignore", invalid="ignore")
def r_standby(
    rate: ArrayLike,
    t: ArrayLike,
    spares: ArrayLike,
    dormant_rate: ArrayLike = 0.0,
    switch: ArrayLike = 1.0,
    active: ArrayLike = 1,
) -> Floats:
    """The probability that `active` units, backed by `spares` in standby, work for `t` hours.

    A waiting spare fails at `dormant_rate`, and a changeover succeeds with probability `switch`.

    >>> round(float(r_standby(1e-4, 8760, spares=2, dormant_rate=2e-5)), 6)
    0.912421
    """
    t = non_negative("t", t)
    rate, spares, dormant_rate, switch, active = _checked(rate, spares, dormant_rate, switch, active, t=t)
    calls, decay = active * rate * t, dormant_rate * t
    # Failed changeovers are a Poisson stream of their own. The others use up spares at rates that differ by equal
    # steps, as in a linear birth process, whose count is negative binomial. No term cancels, however cold or hot.
    changeovers, lost = calls * switch, calls * (1 - switch)
    size = changeovers / decay
    spares_last = np.select(
        [~(size > 1e-300), decay < _AS_GOOD_AS_COLD, decay < 1, decay < _UNDERFLOW],
        [
            np.exp(-changeovers),
            gammaincc(spares + 1, changeovers),
            betaincc(spares + 1, size, -np.expm1(-decay)),
            betainc(size, spares + 1, np.exp(-decay)),
        ],
        np.exp(-changeovers - np.log(size) - betaln(size, spares + 1)),
    )
    return np.where(np.isinf(calls), 0.0, np.exp(-lost) * np.minimum(spares_last, 1))[()]


@np.errstate(over="ignore")
def mttf_standby(
    rate: ArrayLike, spares: ArrayLike, dormant_rate: ArrayLike = 0.0, switch: ArrayLike = 1.0, active: ArrayLike = 1
) -> Floats:
    """The mean hours until the block of `r_standby` fails: infinite at a rate of 0.

    >>> round(float(mttf_standby(1e-4, spares=2, dormant_rate=2e-5)))
    25476
    """
    rate, spares, dormant_rate, switch, active = _checked(rate, spares, dormant_rate, switch, active)
    each = np.vectorize(_mean_life, otypes=[float])
    return np.asarray(each(active * rate, summable("spares", spares), dormant_rate, switch))[()]


def _mean_life(call_rate: float, spares: float, dormant_rate: float, switch: float) -> float:
    """The mean stay with each number of spares left, times the chance of getting there."""
    if call_rate == 0:
        return np.inf
    dying = np.arange(spares, -1, -1) * dormant_rate
    moves_on = (call_rate * switch + dying) / (call_rate + dying)
    reached = np.cumprod(np.append(1.0, moves_on[:-1]))
    return float(np.sum(reached / (call_rate + dying)))


def _checked(
    rate: ArrayLike, spares: ArrayLike, dormant_rate: ArrayLike, switch: ArrayLike, active: ArrayLike, **others: Floats
) -> tuple[Floats, ...]:
    block = {
        "rate": non_negative("rate", rate),
        "spares": count("spares", spares),
        "dormant_rate": non_negative("dormant_rate", dormant_rate),
        "switch": probability("switch", switch),
        "active": count("active", active, 1),
    }
    common_shape(**block, **others)
    return tuple(block.values())
