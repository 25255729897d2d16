"""The few futures of a type that stand for all of them. Within each, its positions fail independently."""

from typing import NamedTuple

import numpy as np

from relxl.arguments import Booleans, Floats
from relxl.demand.law import Emptying

_MOST_GAUSS_POINTS = 8


class Rule(NamedTuple):
    """Weights [query, point], and the chance [query, point, position, epoch] to be down for good by then.

    Of several points, the first is a pool that lasts.
    """

    weights: Floats
    failed: Floats

    def take(self, queries: slice) -> "Rule":
        return Rule(self.weights[queries], self.failed[queries])

    def trimmed(self) -> "Rule":
        """Without the last points, where they only fill it up."""
        points = self.weights.shape[1]
        points -= int(np.any(self.weights[:, ::-1], axis=0).argmax()) if points > 1 else 0
        return Rule(self.weights[:, :points], self.failed[:, :points])


def shortest_rule(ways: Emptying, unserved: Booleans) -> Rule:
    """As few points as integrate any system. `unserved` marks the positions that are down for want of a renewal."""
    positions, epochs = unserved.shape[2:]
    if positions == 1:
        mean = np.einsum("qw,qwpe->qpe", ways.weights, np.where(unserved, 1, ways.failed))
        return Rule(np.ones((len(mean), 1)), mean[:, None].clip(0, 1))
    points = (positions + 1) // 2
    if epochs == ways.failed.shape[2] == 1 and points <= _MOST_GAUSS_POINTS:
        # Renewals go unserved in a fixed order, so their number tells which they are.
        number = unserved.sum(axis=(2, 3))
        rules = [_radau(ways, unserved, np.asarray(number == each), points) for each in np.unique(number)]
        return _with_a_pool_that_lasts(*(np.concatenate(each, axis=1) for each in zip(*rules, strict=True)))
    return _with_a_pool_that_lasts(ways.weights, np.where(unserved, 1, ways.failed))


def _radau(ways: Emptying, unserved: Booleans, among: Booleans, points: int) -> Rule:
    """The system's Q is a polynomial in the chance q of the other positions, so a Gauss-Radau rule in q is exact."""
    q, weights = ways.failed[:, :, 0, 0], ways.weights * among
    nodes, shares = _gauss(q, weights * q, points)
    shares = np.divide(shares, nodes, out=np.zeros_like(nodes), where=nodes > 0)
    at_zero = np.maximum(weights.sum(axis=1) - shares.sum(axis=1), 0)
    nodes = np.column_stack([np.zeros(len(q)), nodes])[:, :, None, None]
    down = unserved[np.arange(len(q)), among.argmax(axis=1), None]
    return Rule(np.column_stack([at_zero, shares]), np.where(down, 1, nodes))


def _with_a_pool_that_lasts(weights: Floats, failed: Floats) -> Rule:
    """Without the points that do nothing, and the others from mild to grave, which steadies a sample of them."""
    gravity = failed.sum(axis=(2, 3))
    weights = weights * (gravity > 0)
    kept = np.argsort(np.where(weights > 0, gravity, np.inf), axis=1)[:, : (weights > 0).sum(axis=1).max()]
    rows = np.arange(len(kept))[:, None]
    return Rule(
        np.column_stack([np.maximum(1 - weights.sum(axis=1), 0), weights[rows, kept]]),
        np.concatenate([np.zeros_like(failed[:, :1]), failed[rows, kept]], axis=1),
    )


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
