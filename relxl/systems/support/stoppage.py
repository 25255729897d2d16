"""The chance that empty pools stop one part of a system, for any number of parts with the same layout."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np

from relxl.arguments import Floats
from relxl.systems.model.chances import Chances
from relxl.systems.model.gates import Gate, Kind, parallel, series
from relxl.systems.solver.compiler import Compiler
from relxl.systems.solver.diagram_building import FEW_STEPS
from relxl.systems.solver.gates_to_circuit import Part
from relxl.systems.support.rules import Rule

_MOST_POINTS = 20_000  # of a product rule; beyond this the pools are simulated
_REPLICATES, _SEED = 16, 1
_LEAST_SAMPLES, _MOST_SAMPLES = 32, 512  # in each replicate; a large part gets fewer, and a larger error
_MOST_WORK = 600_000_000  # nodes × points × risks, of which there is one for each type and each step of the search
_SEARCH_STEPS = 15


class Layout(NamedTuple):
    """The logic of a part, of which the last gate is the top. Its types are numbered from 0.

    The days of projects cut time into epochs. A replaced position works again, so the part is stopped by a date if it
    is down at the end of any epoch until then.
    """

    gates: tuple[tuple[str, Gate], ...]
    positions: tuple[tuple[str, ...], ...]  # the components of each type
    last_epoch: tuple[tuple[int, ...], ...]  # of each of those


def renamed(gate: Gate, names: dict[str, str]) -> Gate:
    """The gate over other names. Waiting does not spare a unit here, so standby becomes parallel."""
    inputs = tuple(names[name] for name in gate.inputs)
    if gate.kind is Kind.STANDBY:
        return parallel(*inputs)
    return replace(gate, inputs=inputs, links=tuple(link._replace(needs=names[link.needs]) for link in gate.links))


class _Event(NamedTuple):
    """That a position goes down for good in an epoch. Positions are numbered within their type."""

    kind: int
    position: int
    epoch: int


class Stoppage:
    """A compiled layout. Given when each pool is empty, positions fail independently and the diagram is exact."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        gates, events = _over_epochs(layout)
        self.logic = Compiler(gates, {}, FEW_STEPS).part(Part("stopped"))  # more could not be evaluated
        self._events = [events.get(name) for name in self.logic.events]
        self.tangled = bool(self.logic.tangled[0])

    def risks(self, rules: Sequence[Rule], spare_each: bool = False) -> tuple[Floats, Floats]:
        """Risks and their standard errors [case, part], from a rule for each type.

        The first case is the true one. With `spare_each`, one follows for each type as if that could not run out.
        """
        spared, parts = range(-1, len(rules) if spare_each else 0), len(rules[0].weights)
        risk, error = np.full((2, len(spared), parts), np.nan)
        sizes = [each.weights.shape[1] for each in rules]
        points, samples = math.prod(sizes), 0
        affordable = _MOST_WORK // (self.logic.program.size * (len(rules) + _SEARCH_STEPS))
        if points > min(max(_MOST_POINTS, *sizes), affordable):
            samples = min(_MOST_SAMPLES, affordable // _REPLICATES)
            points = _REPLICATES * samples
            self.tangled |= samples < _LEAST_SAMPLES
        if self.tangled:
            return risk, error
        step = max(1, 2_000_000 // (self.logic.program.size * points))
        for run in (slice(start, start + step) for start in range(0, parts, step)):
            some = [each.take(run) for each in rules]
            chosen = _sampled(some, samples) if samples else _product(some)
            weights = reduce(np.multiply, (each.weights for each in chosen))
            for case, kind in enumerate(spared):
                terms = self._q(chosen, kind) * weights
                risk[case, run], error[case, run] = _mean_and_error(terms) if samples else (terms.sum(axis=1), 0)
        return np.minimum(risk, 1), error

    def _q(self, rules: list[Rule], spared: int) -> Floats:
        shape = rules[0].weights.shape
        q = np.zeros((len(self._events), math.prod(shape)))
        for row, event in enumerate(self._events):
            if event and event.kind != spared:
                failed = rules[event.kind].failed[:, :, event.position]
                before = failed[:, :, event.epoch - 1] if event.epoch else 0.0
                q[row] = ((failed[:, :, event.epoch] - before) / np.maximum(1 - before, 1e-300)).clip(0, 1).ravel()
        runs = self.logic.program.columns(q.shape[1])
        found = [self.logic.of_outputs(self.logic.evaluate(Chances(1 - q[:, run], q[:, run]))).q[0] for run in runs]
        return np.concatenate(found).reshape(shape)


def _over_epochs(layout: Layout) -> tuple[dict[str, Gate], dict[str, _Event]]:
    """A copy of the gates for each epoch, and their events."""
    gates, events, tops = {}, {}, []
    for epoch in range(max(map(max, layout.last_epoch)) + 1):
        names = {name: f"{name} at {epoch}" for node, gate in layout.gates for name in (node, *gate.inputs)}
        gates.update({names[node]: renamed(gate, names) for node, gate in layout.gates})
        tops.append(names[layout.gates[-1][0]])
        for kind, positions in enumerate(layout.positions):
            for position, name in enumerate(positions):
                if epoch <= layout.last_epoch[kind][position]:
                    events[f"{name} in {epoch}"] = _Event(kind, position, epoch)
                    gates[names[name]] = series(*(f"{name} in {each}" for each in range(epoch + 1)))
    return {**gates, "stopped": series(*tops)}, events


def _product(rules: list[Rule]) -> list[Rule]:
    """Every combination of the points of the types."""
    points = np.arange(math.prod(each.weights.shape[1] for each in rules))
    chosen = []
    for weights, failed in rules:
        points, own = np.divmod(points, weights.shape[1])
        chosen.append(Rule(weights[:, own], failed[:, own]))
    return chosen


def _sampled(rules: list[Rule], samples: int) -> list[Rule]:
    """Random combinations. An empty pool is drawn more often than it happens, so that a small risk shows too."""
    least_share = min(0.5, 1.5 / sum(each.weights.shape[1] > 1 for each in rules))
    chosen = []
    for kind, (weights, failed) in enumerate(rules):
        empty = weights[:, 1:].sum(axis=1, keepdims=True)
        share = np.where(empty > 1e-280, np.maximum(empty, least_share), 0)
        drawn = np.hstack([np.maximum(1 - share, 0), weights[:, 1:] * (share / np.maximum(empty, 1e-280))])
        uniform = _latin_hypercube(kind, samples)
        own = np.array([np.searchsorted(row, uniform * row[-1]) for row in drawn.cumsum(axis=1)])
        rows = np.arange(len(own))[:, None]
        chosen.append(Rule(weights[rows, own] / drawn[rows, own], failed[rows, own]))
    return chosen


def _mean_and_error(terms: Floats) -> tuple[Floats, Floats]:
    means = terms.reshape(len(terms), _REPLICATES, -1).mean(axis=2)
    return means.mean(axis=1), means.std(axis=1, ddof=1) / math.sqrt(_REPLICATES)


@lru_cache(maxsize=256)
def _latin_hypercube(dimension: int, samples: int) -> Floats:
    """Seeded, so that a result repeats, and a risk grows smoothly with time."""
    random = np.random.default_rng([_SEED, dimension])
    strata = random.permuted(np.tile(np.arange(samples), (_REPLICATES, 1)), axis=1)
    return np.asarray((strata + random.random(strata.shape)) / samples).ravel()
