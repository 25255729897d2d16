"""When the pool of a type with a constant rate may be empty, and how likely its positions are lost from then on.

Time is counted in expected losses. At a given rate they are Poisson, and the rate is gamma distributed with the spread
that the plan's count has at the end, batches included. When the pool is empty, and after how many losses, tells about
the rate: it is gamma distributed again. Between two edges, the same fleets are in service and no renewal is due.
"""

from functools import cache

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from numpy.polynomial.legendre import leggauss

from relxl.arguments import Floats
from relxl.demand.counts import NegativeBinomial
from relxl.demand.law import Demand, Emptying, Question, Shelves
from relxl.demand.stays import Stays
from relxl.demand.supply import Supply
from relxl.members import numbered
from relxl.special import gammaincinv, ndtr

_LEAST_SPREAD = 1e-30  # which is Poisson to the last digit
_KNOWN = 1e10  # the shape of a gamma law from which the rate counts as known
_RATE_POINTS = {_KNOWN: 1, 8: 7, 2: 14, 0: 40}  # by the least shape


def emptying(demand: Demand, supply: Supply, shelves: Shelves, question: Question) -> Emptying:
    pools, sizes, components, ends = question
    pool, stays = sizes[:, None], shelves.stays.take(pools)
    due = shelves.servable(pools, sizes, ends[:, -1])[:, None]
    nth = np.arange(due.max())
    renewals = shelves.renewals.hours.take(np.searchsorted(shelves.renewals.pool, pools)[:, None] + nth, mode="clip")
    renewals, last = np.where(nth < due, renewals, np.inf), ends[:, -1:]
    moments = np.column_stack([np.zeros(len(pool)), renewals])
    edges = _distinct(np.minimum(np.hstack([moments, ends, _comings_and_goings(stays)]), last))
    hours = np.hstack([edges, np.minimum(moments, last)])
    row = np.arange(len(pools)).repeat(hours.shape[1])
    counts = demand.losses(pools[row], hours.ravel(), stays.take(row))
    at_edges, at_moments = np.split(counts.mean.reshape(hours.shape), [edges.shape[1]], axis=1)
    spread = np.maximum(counts.spread.reshape(hours.shape)[:, edges.shape[1] - 1, None], _LEAST_SPREAD)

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

    # Each position has its own rate, for the hours of exposure since then.
    exposure = supply.exposure(pools[:, None], np.hstack([hours, ends]))
    by_edges, by_moments, by_ends = np.split(exposure, [edges.shape[1], hours.shape[1]], axis=1)
    hours_per_loss = np.diff(by_edges) / np.where(np.diff(at_edges) > 0, np.diff(at_edges), np.inf)
    by_a_loss = by_edges[:, :-1, None] + (at - at_edges[:, :-1, None]) * hours_per_loss[:, :, None]
    exposed = by_ends[:, None] - np.hstack([by_moments, by_a_loss.reshape(len(pool), -1)])[:, :, None]
    own_rates = shelves.unit_rate[
        shelves.fleet[components[:, :1] if shelves.are_alike(components).all() else components]
    ]
    scale = (spread / (1 + spread * empty_at))[:, :, None] * own_rates[:, None]
    since = scale[..., None] * np.maximum(exposed, 0)[:, :, None]  # [query, way, position, epoch]
    shape = 1 / spread + np.maximum(pool - served, 0)
    if components.shape[1] == 1:
        return Emptying(weights, served, -np.expm1(-shape[:, :, None, None] * np.log1p(since)))
    shares, rates = _gamma_points(shape)
    failed = -np.expm1(-rates[..., None, None] * since[:, :, None]).reshape(len(pool), -1, *since.shape[2:])
    return Emptying((weights[:, :, None] * shares).reshape(len(pool), -1), served.repeat(len(shares), axis=1), failed)


def _comings_and_goings(stays: Stays) -> Floats:
    """[row, any]: when its fleets come and leave, filled up with 0."""
    hours = np.zeros((len(stays.count), stays.count.max(), 2))
    hours[numbered(stays.count)] = np.column_stack([stays.start, stays.end])
    return hours.reshape(len(hours), -1)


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
