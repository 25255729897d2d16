"""When the pool of a type with a constant rate may be empty, and how likely its positions are lost from then on.

Time is counted in expected losses. At a given rate they are Poisson, and the rate is gamma distributed with the spread
that the plan's count has at the end, batches included. When the pool is empty, and after how many losses, tells about
the rate: it is gamma distributed again.
"""

from functools import cache

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from numpy.polynomial.legendre import leggauss

from relxl.arguments import Floats, Integers
from relxl.demand.counts import NegativeBinomial
from relxl.demand.law import Demand, Emptying, Shelves
from relxl.special import gammaincinv, ndtr

_LEAST_SPREAD = 1e-30  # which is Poisson to the last digit
_KNOWN = 1e10  # the shape of a gamma law from which the rate counts as known
_RATE_POINTS = {_KNOWN: 1, 8: 7, 2: 14, 0: 40}  # by the least shape


def emptying(demand: Demand, shelves: Shelves, pools: Integers, positions: int, ends: Floats) -> Emptying:
    pool, units = np.nan_to_num(shelves.size[pools, None]), shelves.positions[pools, None]
    due = shelves.servable(pools, ends[:, -1])[:, None]
    nth = np.arange(due.max())
    renewals = shelves.renewals.hours.take(np.searchsorted(shelves.renewals.pool, pools)[:, None] + nth, mode="clip")
    renewals, last = np.where(nth < due, renewals, np.inf), ends[:, -1:]
    moments = np.column_stack([np.zeros(len(pool)), renewals])
    edges = _distinct(np.minimum(np.hstack([moments, ends]), last))
    counts = demand.losses(pools[:, None], np.hstack([edges, np.minimum(moments, last), ends]))
    at_edges, at_moments, at_ends = np.split(counts.mean, np.cumsum([edges.shape[1], moments.shape[1]]), axis=1)
    spread = np.maximum(counts.spread[:, -1:], _LEAST_SPREAD)

    # A renewal takes the last unit; the first of these ways is a pool that is empty today.
    nth = np.broadcast_to(np.arange(moments.shape[1]), moments.shape)
    by_then = NegativeBinomial(at_moments, spread)
    exactly = (by_then.above(pool - nth - 1) - by_then.above(pool - nth)) * np.isfinite(moments)
    # A loss takes it, between two edges.
    before = (renewals[:, None] <= edges[:, :-1, None]).sum(axis=2)
    between, at = _between(at_edges, pool - before, spread)
    weights = np.hstack([exactly, between.reshape(len(pool), -1)]).clip(0, None)
    served = np.hstack([nth, before.repeat(at.shape[2], axis=1)])
    empty_at = np.hstack([at_moments, at.reshape(len(pool), -1)])

    scale = spread / (1 + spread * empty_at) / units
    since = np.maximum(at_ends[:, None] - empty_at[:, :, None], 0) * scale[:, :, None]
    shape = 1 / spread + np.maximum(pool - served, 0)
    if positions == 1:
        return Emptying(weights, served, -np.expm1(-shape[:, :, None] * np.log1p(since))[:, :, None])
    shares, rates = _gamma_points(shape)
    failed = -np.expm1(-rates[:, :, :, None] * since[:, :, None]).reshape(len(pool), -1, 1, ends.shape[1])
    return Emptying((weights[:, :, None] * shares).reshape(len(pool), -1), served.repeat(len(shares), axis=1), failed)


def _distinct(hours: Floats) -> Floats:
    """Each row ascending and without repeats, and then filled up with its last."""
    hours = np.sort(hours, axis=1)
    repeats = np.diff(hours, axis=1, prepend=-1) == 0
    return np.sort(np.where(repeats, hours[:, -1:], hours), axis=1)[:, : max((~repeats).sum(axis=1).max(), 2)]


def _between(edges: Floats, left: Floats, spread: Floats) -> tuple[Floats, Floats]:
    """Weights and places [query, span, point] of the loss that takes the last of the units `left` in each span."""
    by_start, by_end = (NegativeBinomial(each, spread).above(left - 1) for each in (edges[:, :-1], edges[:, 1:]))
    left = np.maximum(left, 1)
    # On this scale the wait is a sum of exponential ones, so that its tail is short even where the spread is wide.
    log_edges = np.log1p(spread * edges) / spread
    middle, reach = np.log1p(spread * left) / spread, 8 * np.sqrt(np.minimum(left, 1 + 1 / spread))
    high = np.minimum(log_edges[:, 1:], middle + reach + 25)
    low = np.minimum(np.maximum(log_edges[:, :-1], np.minimum(high, middle) - reach), high)
    nodes, weights = _legendre(max(64 // left.shape[1], 20) if (high - low).max() > 4 else 12)
    log_x, spread = low[:, :, None] + (high - low)[:, :, None] * nodes, spread[:, :, None]
    x = np.expm1(spread * log_x) / spread
    log_density = (left[:, :, None] - 1) * np.log(np.maximum(x / (1 + spread * x), 1e-300)) - log_x
    weights = weights * np.exp(log_density - log_density.max(axis=2, keepdims=True))
    return weights * ((by_end - by_start) / weights.sum(axis=2))[:, :, None], x


def _gamma_points(shape: Floats) -> tuple[Floats, Floats]:
    """Weights [point], and points [..., point] of the gamma laws of scale 1: Gauss-Hermite, through their quantiles."""
    nodes, weights = _hermite(next(points for least, points in _RATE_POINTS.items() if shape.min() >= least))
    distinct, which = np.unique(np.minimum(shape, _KNOWN), return_inverse=True)
    points = gammaincinv(distinct[:, None], ndtr(nodes))
    return weights, (points / (points @ weights)[:, None])[which.reshape(shape.shape)] * shape[:, :, None]


@cache
def _legendre(points: int) -> tuple[Floats, Floats]:
    nodes, weights = leggauss(points)
    return (nodes + 1) / 2, weights / 2


@cache
def _hermite(points: int) -> tuple[Floats, Floats]:
    nodes, weights = hermegauss(points)
    return nodes[weights > 1e-12], weights[weights > 1e-12] / weights.sum()
