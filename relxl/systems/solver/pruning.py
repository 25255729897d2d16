"""Bounds on a module that is too tangled to solve: two smaller diagrams, between which its own lies.

The one is true only where the module is failed, and the other wherever it is. That holds whatever is left out, so the
bounds are certain. What is left out is chosen by probability, so that they are close.
"""

from contextlib import suppress
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from relxl import progress
from relxl.arguments import Booleans, Floats
from relxl.systems.model.chances import Chances
from relxl.systems.model.refusal import TooTangledError
from relxl.systems.solver.diagram_arrays import FALSE, MOST_KEPT, TRUE, Diagram
from relxl.systems.solver.sweeps import STEPS_PER_LEVEL, Edges, Level, Nodes, unpacked, with_room
from relxl.systems.solver.variable_order import Module, orders
from relxl.systems.solver.waves import Waves, can_be_swept

_NARROWEST = STEPS_PER_LEVEL // 2  # pairs to a level; fewer would save next to nothing
_MOST_ORDERS = 2
_CLOSE = 1.1  # bounds within this factor are not worth another order


class Pruned(NamedTuple):
    """The least and the most Q of each output. For a single output, also a diagram that is true only where it is."""

    bounds: dict[int, tuple[float, float]]
    variables: list[int]
    within: Diagram | None


class _PrunedNodes(Nodes):
    """Follows at most `beam` pairs on each level: those by which most probability is at stake.

    The AND of any other pair is taken to be FALSE, or, if the result may be too large, the rarer of the two.
    """

    def __init__(self, variables: Chances) -> None:
        super().__init__(len(variables.q))
        self.beam, self.too_large, self.has_pruned = _NARROWEST, False, False
        self.chance = np.array([0.0, 1.0])  # that each edge is true
        self._branching = np.stack([variables.q, variables.r], axis=1)
        self._reach = np.empty(0)  # the chance of coming to each place

    def both(self, first: Edges, second: Edges, most_steps: int) -> Edges:
        self._reach = np.ones(len(first))
        return super().both(first, second, most_steps)

    def _chosen(self, here: Level) -> Level:
        reach = np.bincount(here.pair, self._reach[here.places])
        if len(reach) > self.beam:
            first, second = unpacked(here.pairs)
            rare = np.where(self.chance[first] <= self.chance[second], first, second)
            stake = reach * self.chance[rare] * self.chance[first ^ second ^ rare ^ self.too_large]
            kept = _largest(stake, self.beam)
            follows = kept[here.pair]
            self._results[here.places[~follows]] = rare[here.pair[~follows]] if self.too_large else FALSE
            renumbered = (kept.cumsum(dtype=np.int32) - 1)[here.pair[follows]]
            here = here._replace(pairs=here.pairs[kept], places=here.places[follows], pair=renumbered)
            reach, self.has_pruned = reach[kept], True
        self._reach = with_room(self._reach, here.branches.stop)
        self._reach[here.branches] = np.outer(self._branching[here.level], reach).ravel()
        return here

    def _nodes(self, level: int, high: Edges, low: Edges) -> Edges:
        start = self.count
        edges = super()._nodes(level, high, low)
        self.chance = with_room(self.chance, 2 * self.count)
        (q, r), of_nodes, made = self._branching[level], self.chance.reshape(-1, 2), slice(start, self.count)
        for negated in (0, 1):  # both, so that neither loses its digits
            of_high, of_low = (self.chance[side[made] ^ negated] for side in (self._high, self._low))
            of_nodes[made, negated] = q * of_high + r * of_low
        return edges


def _largest(values: Floats, count: int) -> Booleans:
    """Of equal values the first, so that the choice does not depend on how NumPy sorts on this processor."""
    least = np.partition(values, -count)[-count]
    larger, tied = values > least, values == least
    return np.asarray(larger | tied & (tied.cumsum() <= count - larger.sum()))


def pruned(module: Module, variables: Chances, steps: int) -> Pruned:
    """For the given chances of the variables, in about so many `steps` for each order that is tried."""
    best = Pruned(dict.fromkeys(module.outputs, (0.0, 1.0)), [], None)
    if not can_be_swept(module):
        return best
    waves, last = Waves(module), module.outputs[-1]
    for order in islice(orders(module), _MOST_ORDERS):
        nodes = _PrunedNodes(variables.take(np.array(order)))
        within = _within(waves, order, nodes, steps)
        if len(module.outputs) == 1 and nodes.chance[edge := within[waves.signals[last]]] >= best.bounds[last][0]:
            with suppress(TooTangledError):
                levels, diagram = nodes.diagram(int(edge), False, MOST_KEPT // 2)
                best = Pruned(best.bounds, [order[level] for level in levels], diagram)
        around = within[np.arange(len(within)) ^ 1] ^ 1
        least, most = nodes.chance[within].tolist(), nodes.chance[around].tolist()
        _tighten(waves, least, most, module.monotone)
        for vertex, (low, high) in best.bounds.items():
            best.bounds[vertex] = max(low, least[waves.signals[vertex]]), min(high, most[waves.signals[vertex]])
        if all(high <= _CLOSE * low for low, high in best.bounds.values()):
            break
    return best


def _tighten(waves: Waves, least: list[float], most: list[float], monotone: bool) -> None:
    """Narrows the bounds of each AND, and of the OR that is its negation, by those of its two inputs.

    Without NOT, one input's being true never makes the other less likely (Harris's inequality).
    """
    for both, first, second in chain.from_iterable(waves.waves):
        either, one, other = both ^ 1, first ^ 1, second ^ 1
        independent = not waves.support[first >> 1] & waves.support[second >> 1]
        if independent:
            most[both] = min(most[both], most[first] * most[second])
            least[either] = max(least[either], least[one] + least[other] * (1 - least[one]))
        if independent or monotone:
            least[both] = max(least[both], least[first] * least[second])
            most[either] = min(most[either], most[one] + most[other] * (1 - most[one]))
        most[both] = min(most[both], most[first], most[second])
        least[either] = max(least[either], least[one], least[other])
        most[either] = min(most[either], most[one] + most[other])


def _within(waves: Waves, order: list[int], nodes: _PrunedNodes, steps: int) -> Edges:
    """For each signal, an edge that is true only where the signal is. That of its negation gives the upper bound."""
    within = np.full(2 * len(waves.support), FALSE, np.int32)
    within[TRUE] = TRUE
    for level, variable in enumerate(order):
        within[waves.signals[variable] + np.arange(2)] = nodes.variable(level) ^ np.arange(2)
    visits = waves.levels_visited()
    with suppress(TooTangledError):  # the signals that are not reached stay between FALSE and TRUE
        for index, wave in enumerate(progress.track("Bounding a tangled system", waves.waves)):
            signals, first, second = np.array(wave).T
            nodes.beam = max((steps - nodes.steps) // (2 * sum(visits[index:])) - STEPS_PER_LEVEL, _NARROWEST)
            nodes.too_large = False
            within[signals] = above = nodes.both(within[first], within[second], 2 * steps)
            if nodes.has_pruned:
                nodes.too_large = True
                above = nodes.both(within[first ^ 1] ^ 1, within[second ^ 1] ^ 1, 2 * steps)
            within[signals ^ 1] = above ^ 1
    return within
