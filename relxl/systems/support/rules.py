"""Quadrature over the moment at which the shelf of a type is empty."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.special import gammainc, gammaincinv

from relxl.arguments import Floats

_MOST_GAUSS_POINTS = 8


class Shelf(NamedTuple):
    """The spares of a type, which are all there is from `start` until the type is replaced at `end`.

    Times are in hours from now. The fields are numbers, of which NaN is unknown, or columns for many shelves.
    """

    stock: Any
    installed: Any
    rate: Any
    start: Any
    end: Any = np.inf


class Rule(NamedTuple):
    """Weights [shelf, point], and the chance [shelf, point, epoch] that a position has failed for good by then."""

    weights: Floats
    failed: Floats


@cache
def _legendre(points: int) -> tuple[Floats, Floats]:
    nodes, weights = leggauss(points)
    return (nodes + 1) / 2, weights / 2


def rule(shelves: Shelf, epoch_ends: Floats, positions: int) -> Rule:
    """As few points as integrate a system with so many positions of the type. The first is a shelf that lasts."""
    fine = fine_rule(shelves, epoch_ends)
    if positions == 1:
        mean = np.einsum("sp,spe->se", *fine)
        return Rule(np.ones((len(mean), 1)), mean[:, None])
    points = (positions + 1) // 2
    if epoch_ends.shape[1] > 1 or points > _MOST_GAUSS_POINTS or fine.weights.shape[1] == 1:
        return fine
    # The system's Q is a polynomial in the chance q of its positions, so a Gauss-Radau rule in q is exact.
    q = fine.failed[:, :, 0]
    nodes, weights = _gauss(q, fine.weights * q, points)
    weights = np.divide(weights, nodes, out=np.zeros_like(nodes), where=nodes > 0)
    return Rule(_after(1 - weights.sum(axis=1), weights), _after(np.zeros(len(q)), nodes)[:, :, None])


def fine_rule(shelves: Shelf, epoch_ends: Floats) -> Rule:
    """Gauss-Legendre points for the number of failures expected until the shelf is empty, which is Gamma(stock)."""
    demand = shelves.installed * shelves.rate * np.maximum(epoch_ends - shelves.start, 0)
    if not shelves.stock.any():
        return Rule(np.ones((len(demand), 1)), -np.expm1(-demand / shelves.installed)[:, None])
    stock = shelves.stock
    empty = gammainc(stock, demand[:, -1:])
    earliest = gammaincinv(stock, 1e-18 * empty)
    edges = np.hstack([earliest, demand.clip(earliest, stock + 10 * np.sqrt(stock) + 40)])
    nodes, weights = _legendre(max(96 // demand.shape[1], 48))
    widths = np.diff(edges)[:, :, None]
    x = (edges[:, :-1, None] + widths * nodes).reshape(len(stock), -1)
    log_density = (stock - 1) * np.log(np.maximum(x, 1e-300)) - x
    weights = (widths * weights).reshape(x.shape) * np.exp(log_density - log_density.max(axis=1, keepdims=True))
    weights *= empty / np.maximum(weights.sum(axis=1, keepdims=True), 1e-300)
    failed = -np.expm1(-np.maximum(demand[:, None] - x[:, :, None], 0) / shelves.installed[:, :, None])
    return Rule(_after(1 - empty[:, 0], weights), _after(np.zeros_like(demand), failed))


def _after(first: Floats, others: Floats) -> Floats:
    return np.concatenate([np.maximum(first, 0)[:, None], others], axis=1)


def _gauss(x: Floats, weights: Floats, points: int) -> tuple[Floats, Floats]:
    """Row by row, the Gauss rule of a discrete measure: Lanczos' recurrence, then Golub and Welsch."""
    mass = weights.sum(axis=1, keepdims=True)
    previous, vector = np.zeros_like(x), np.sqrt(weights / np.maximum(mass, 1e-300))
    jacobi = np.zeros((len(x), points + 1, points + 1))
    norm = np.zeros_like(mass)
    for k in range(points):
        jacobi[:, k, k] = (x * vector**2).sum(axis=1)
        rest = (x - jacobi[:, k, k, None]) * vector - norm * previous
        norm = np.linalg.norm(rest, axis=1, keepdims=True)
        norm[norm < 1e-13 * x.max(axis=1, keepdims=True)] = 0  # the measure has no more points than these
        jacobi[:, k + 1, k] = norm[:, 0]
        previous, vector = vector, np.divide(rest, norm, out=np.zeros_like(x), where=norm > 0)
    nodes, vectors = np.linalg.eigh(jacobi[:, :points, :points])
    return nodes.clip(0, 1), mass * vectors[:, 0] ** 2
