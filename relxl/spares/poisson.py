"""Poisson demand against a stock. These take checked arrays, and an unknown (NaN) input gives an unknown result."""

import numpy as np

from relxl.arguments import Floats
from relxl.special import gammainc, gammaincc, gammaincinv, gammaln, ndtri, xlogy

# Beyond this a float cannot count single units.
LARGEST_MEAN = 1e15


def risk_of(mean: Floats, stock: Floats) -> Floats:
    """Pr(demand > stock), computed directly so that it keeps its digits when tiny."""
    return gammainc(stock + 1, mean)


@np.errstate(divide="ignore")
def log_chance(mean: Floats, stock: Floats) -> Floats:
    """The logarithm of Pr(demand ≤ stock), accurate however close that is to 0 or to 1."""
    result, short = np.empty(mean.shape), stock + 1 < mean
    result[~short] = np.log1p(-risk_of(mean[~short], stock[~short]))
    result[short] = np.log(gammaincc(stock[short] + 1, mean[short]))
    # Where the chance underflows, the continued fraction of the incomplete gamma function needs only three terms.
    tiny = result < np.log(1e-300)
    mean, stock = mean[tiny], stock[tiny]
    fraction = mean - stock + stock / (mean - stock + 2 + 2 * (stock - 1) / (mean - stock + 4))
    result[tiny] = xlogy(stock + 1, mean) - mean - gammaln(stock + 1) - np.log(fraction)
    return result


def stock_at_least(mean: Floats, risk: Floats) -> Floats:
    """The normal quantile: never too high, as the Poisson law leans right, and rarely over one unit too low."""
    return np.asarray(np.maximum(np.floor(mean - ndtri(risk) * np.sqrt(mean)), 0))


def stock_for(mean: Floats, risk: Floats) -> Floats:
    """The least stock whose risk is at most `risk`."""
    shape = np.broadcast_shapes(np.shape(mean), np.shape(risk))
    mean, risk = (np.broadcast_to(values, shape).ravel() for values in (mean, risk))
    mean = np.where(mean <= LARGEST_MEAN, mean, np.nan)
    stock = stock_at_least(mean, risk)
    short = np.flatnonzero(risk_of(mean, stock) > risk)
    while short.size:
        stock[short] += 1
        short = short[risk_of(mean[short], stock[short]) > risk[short]]
    return stock.reshape(shape)


def time_to_risk(demand_rate: Floats, stock: Floats, risk: Floats) -> Floats:
    """Hours until the risk of having run out reaches `risk`; infinite without demand."""
    # The shelf runs out at failure number stock + 1, whose time is gamma distributed.
    with np.errstate(divide="ignore", over="ignore"):
        hours: Floats = gammaincinv(stock + 1, risk) / np.abs(demand_rate)  # abs: a rate of -0.0 is no demand either
    return hours
