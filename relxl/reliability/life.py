"""Life laws of one unit. Times are in hours and rates are per hour."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relxl.arguments import Floats, InputError, common_shape, non_negative, positive
from relxl.dates import dates, hours_between


@np.errstate(over="ignore")
def r_exp(rate: ArrayLike, t: ArrayLike) -> Floats:
    """The probability that a unit with a constant failure `rate` works for `t` hours.

    >>> round(float(r_exp(2e-6, 8760)), 6)
    0.982633
    """
    rate, t = non_negative("rate", rate), non_negative("t", t)
    common_shape(rate=rate, t=t)
    return np.exp(-rate * t)


def r_weibull(shape: ArrayLike, scale_h: ArrayLike, t: ArrayLike, age: ArrayLike = 0.0) -> Floats:
    """The probability that a Weibull unit, working at an `age` in hours, works for `t` hours more.

    >>> round(float(r_weibull(2.5, 90000, 8760, age=70000)), 6)
    0.832853
    """
    shape, scale_h = positive("shape", shape), positive("scale_h", scale_h)
    t, age = non_negative("t", t), non_negative("age", age)
    common_shape(shape=shape, scale_h=scale_h, t=t, age=age)
    return np.exp(-weibull_hazard(shape, scale_h, t, age))


@np.errstate(all="ignore")
def weibull_hazard(shape: Floats, scale: Floats, t: Floats, age: Floats | float = 0.0) -> Floats:
    """H(age + t) − H(age), where H(x) = (x / scale)^shape is the cumulative hazard. It takes checked arrays."""
    since_new = np.minimum(((age + t) / scale) ** shape, 1e300)
    if not np.any(age):
        return since_new
    # As a share of H(age + t): the difference itself would cancel for an old unit.
    return np.asarray(since_new * np.where(t > 0, -np.expm1(-shape * np.log1p(t / age)), 0.0))


@np.errstate(over="ignore")
def r_rayleigh(sigma: ArrayLike, t: ArrayLike) -> Floats:
    """The probability that a unit whose hazard grows in proportion to its age, as age / sigma², works for `t` hours.

    >>> round(float(r_rayleigh(50000, 8760)), 6)
    0.98477
    """
    sigma, t = positive("sigma", sigma), non_negative("t", t)
    common_shape(sigma=sigma, t=t)
    return np.exp(-((t / sigma) ** 2) / 2)


@np.errstate(over="ignore")
def q_between(rate: ArrayLike, t1: ArrayLike, t: ArrayLike) -> Floats:
    """The probability that a unit with a constant failure `rate`, working at hour `t1`, has failed by hour `t`.

    >>> round(float(q_between(2e-6, 8030, 8760)), 6)
    0.001459
    """
    rate, t1, t = non_negative("rate", rate), non_negative("t1", t1), non_negative("t", t)
    common_shape(rate=rate, t1=t1, t=t)
    t1, t = np.broadcast_arrays(t1, t)
    if (early := t < t1).any():
        raise InputError(f"t is {t[early][0]:.15g}, before t1 = {t1[early][0]:.15g}. Enter a t that is t1 or later.")
    hazard: Floats = rate * (t - t1)
    return -np.expm1(-hazard)


def residual_life(in_service: Any, life: ArrayLike, as_of: Any) -> Floats:
    """The hours of a service `life`, begun on the date `in_service`, that are left on the date `as_of`.

    It is negative once the life is spent.

    >>> float(residual_life("2020-01-01", 87600, "2027-01-01"))
    26232.0
    """
    start, life, today = dates("in_service", in_service), non_negative("life", life), dates("as_of", as_of)
    common_shape(in_service=start, life=life, as_of=today)
    for name, days in (("in_service", start), ("as_of", today)):
        if np.isnat(days).any():
            raise InputError(f"{name} is blank. Enter a date such as 2027-12-31.")
    return life - hours_between(start, today)
