"""When to replace a unit that wears out, before it fails."""

import numpy as np
from numpy.typing import ArrayLike

from relxl.arguments import Floats, InputError, checked, common_shape, positive
from relxl.special import gamma, gammainc


def replacement_age(shape: ArrayLike, scale_h: ArrayLike, planned_cost: ArrayLike, failure_cost: ArrayLike) -> Floats:
    """The age at which to replace a Weibull unit, for the least cost per hour in the long run.

    `failure_cost` is the whole cost of a replacement after a failure, the new unit included.

    >>> round(float(replacement_age(2.5, 1000, planned_cost=1, failure_cost=5)), 3)
    493.047
    """
    from scipy.optimize.elementwise import find_root  # slow to import, and seldom needed

    shape = checked("shape", shape, lambda x: x > 1, "a shape above 1: no age pays unless the unit wears out")
    scale_h = positive("scale_h", scale_h)
    planned_cost, failure_cost = positive("planned_cost", planned_cost), positive("failure_cost", failure_cost)
    common_shape(shape=shape, scale_h=scale_h, planned_cost=planned_cost, failure_cost=failure_cost)
    if np.any(failure_cost <= planned_cost):
        raise InputError(
            "failure_cost is no more than planned_cost, so it pays to run the unit until it fails. "
            "Enter the whole cost of a failure, with the new unit and the downtime."
        )
    ratio = planned_cost / (failure_cost - planned_cost)
    # The gain is below (shape − 1)·H, and from H = 1 on it is above shape·H^(1 − 1/shape)/e − 1.
    least, most = np.log(ratio / (shape - 1)) - 1, (1 + np.log1p(ratio)) / (1 - 1 / shape)
    with np.errstate(over="ignore"):
        log_hazard = find_root(_gain_less, (least, most), args=(shape, ratio)).x
        return np.asarray(scale_h * np.exp(log_hazard / shape), dtype=np.float64)[()]


def _gain_less(log_hazard: Floats, shape: Floats, ratio: Floats) -> Floats:
    """h(t)·∫₀ᵗR − Q(t) − ratio, at the age whose cumulative hazard is H. It is 0 where the cost per hour is least."""
    hazard, root = np.exp(log_hazard), 1 / shape
    gain = shape * np.exp(log_hazard * (1 - root)) * gamma(1 + root) * gammainc(root, hazard) + np.expm1(-hazard)
    return np.asarray(gain - ratio, dtype=np.float64)
