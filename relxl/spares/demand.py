"""The spares of one type: `installed` units that each fail at `rate` per hour, over `period` hours."""

import numpy as np
from numpy.typing import ArrayLike

from relxl.arguments import Floats, InputError, Integers, common_shape, count, non_negative, open_probability
from relxl.spares.poisson import LARGEST_MEAN, risk_of, stock_for, time_to_risk
from relxl.special import gammainc, gammaincc


def spare_p(installed: ArrayLike, rate: ArrayLike, period: ArrayLike, stock: ArrayLike) -> Floats:
    """The probability that `stock` spares cover every failure in the period.

    >>> round(float(spare_p(40, 2e-6, 8760, stock=3)), 4)
    0.9942
    """
    stock = count("stock", stock)
    return gammaincc(stock + 1, _demand(installed, rate, period, stock=stock))


def spare_risk(installed: ArrayLike, rate: ArrayLike, period: ArrayLike, stock: ArrayLike) -> Floats:
    """The probability that more than `stock` units fail in the period.

    >>> round(float(spare_risk(40, 2e-6, 8760, stock=3)), 4)
    0.0058
    """
    stock = count("stock", stock)
    return risk_of(_demand(installed, rate, period, stock=stock), stock)


def required_stock(installed: ArrayLike, rate: ArrayLike, period: ArrayLike, risk: ArrayLike) -> Integers:
    """The least stock whose risk of running out in the period is at most `risk`.

    >>> required_stock(40, 2e-6, 8760, risk=[0.05, 0.001]).tolist()
    [2, 4]
    """
    risk = open_probability("risk", risk)
    return stock_for(_demand(installed, rate, period, risk=risk), risk).astype(np.int64)[()]


def replacement_time(installed: ArrayLike, rate: ArrayLike, stock: ArrayLike, risk: ArrayLike) -> Floats:
    """Hours until the risk of having run out of spares reaches `risk`; infinite where nothing fails.

    >>> round(float(replacement_time(40, 2e-6, stock=3, risk=0.05)))
    17079
    """
    stock, risk = count("stock", stock), open_probability("risk", risk)
    return time_to_risk(_demand(installed, rate, period=1, stock=stock, risk=risk), stock, risk)


def fill_rate(installed: ArrayLike, rate: ArrayLike, period: ArrayLike, stock: ArrayLike) -> Floats:
    """The share of failures served at once, when each spare taken is back on the shelf after `period`.

    >>> round(float(fill_rate(40, 2e-6, 8760, stock=3)), 4)
    0.9658
    """
    stock = count("stock", stock)
    return np.where(stock > 0, gammaincc(np.maximum(stock, 1), _demand(installed, rate, period, stock=stock)), 0)[()]


def backorders(installed: ArrayLike, rate: ArrayLike, period: ArrayLike, stock: ArrayLike) -> Floats:
    """The expected number of failures in the period that find no spare.

    >>> round(float(backorders(40, 2e-6, 8760, stock=1)), 4)
    0.197
    """
    stock = count("stock", stock)
    mean = _demand(installed, rate, period, stock=stock)
    shelf_emptied = np.where(stock > 0, gammainc(np.maximum(stock, 1), mean), 1)
    return np.maximum(mean * shelf_emptied - stock * risk_of(mean, stock), 0)


def _demand(installed: ArrayLike, rate: ArrayLike, period: ArrayLike, **others: Floats) -> Floats:
    """The expected failures, from arguments that must match in size with one another and with `others`."""
    installed, rate, period = count("installed", installed), non_negative("rate", rate), non_negative("period", period)
    common_shape(installed=installed, rate=rate, period=period, **others)
    with np.errstate(over="ignore", invalid="ignore"):
        mean = installed * rate * period
    if not np.all(mean <= LARGEST_MEAN):
        raise InputError(f"installed × rate × period is {np.max(mean):.3g} failures. Enter the rate per hour.")
    return mean
