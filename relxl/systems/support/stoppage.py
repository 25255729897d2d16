"""The chance that empty shelves stop one part of a system, for any number of parts with the same layout."""

import math
from collections import Counter
from dataclasses import replace
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np

from relxl.arguments import Floats
from relxl.systems.isolation import Patience
from relxl.systems.model.gates import Gate, Kind, parallel, series
from relxl.systems.solver.compiler import Compiler
from relxl.systems.solver.evaluation import Chances
from relxl.systems.solver.gates_to_circuit import Part
from relxl.systems.support.rules import Rule, Shelf, rule

_MOST_POINTS = 20_000  # of a product rule; beyond this the shelves are simulated
_REPLICATES, _SEED = 16, 1
_LEAST_SAMPLES, _MOST_SAMPLES = 32, 512  # in each replicate; a large part gets fewer, and a larger error
_MOST_WORK = 600_000_000  # nodes × points × risks, of which there is one for each type and each step of the search
_SEARCH_STEPS = 15


class Layout(NamedTuple):
    """The logic of a part, of which the last gate is the top. Its types are numbered from 0.

    Replacement dates cut time into epochs. A replaced type works again, so the part is stopped by a date if it is
    down at the end of any epoch until then.
    """

    gates: tuple[tuple[str, Gate], ...]
    positions: tuple[tuple[str, int], ...]  # the type of each component that can run out
    last_epoch: tuple[int, ...]  # of each type
    has_stock: tuple[bool, ...]


def renamed(gate: Gate, names: dict[str, str]) -> Gate:
    """The gate over other names. Waiting does not spare a unit here, so standby becomes parallel."""
    inputs = tuple(names[name] for name in gate.inputs)
    if gate.kind is Kind.STANDBY:
        return parallel(*inputs)
    return replace(gate, inputs=inputs, links=tuple(link._replace(needs=names[link.needs]) for link in gate.links))


class Stoppage:
    """A compiled layout. Given when each shelf is empty, positions fail independently and the diagram is exact."""

    def __init__(self, layout: Layout, patience: Patience) -> None:
        self.layout = layout
        self._counts = Counter(kind for _, kind in layout.positions)
        gates, events = _over_epochs(layout)
        self.logic = Compiler(gates, {}, patience).part(Part("stopped"))
        self._events = [events.get(name) for name in self.logic.events]
        self.tangled = bool(self.logic.tangled[0])

    def risks(self, shelves: Floats, hours: Floats, spare_each: bool = False) -> tuple[Floats, Floats]:
        """Risks and their standard errors [case, part] for shelves [part, type, field].

        The first case is the true one. With `spare_each`, one follows for each type as if that could not run out.
        """
        spared = range(-1, shelves.shape[1] if spare_each else 0)
        risk, error = np.full((2, len(spared), len(hours)), np.nan)
        unknown = np.isnan(shelves).any(axis=2)
        blank = (unknown & (hours[:, None] > shelves[:, :, Shelf._fields.index("start")])).any(axis=1)
        rules = self._rules(np.where(np.isnan(shelves), 1.0, shelves), hours)
        points, samples = math.prod(each.weights.shape[1] for each in rules), 0
        affordable = _MOST_WORK // (self.logic.program.size * (len(rules) + _SEARCH_STEPS))
        if points > min(_MOST_POINTS, affordable):
            samples = min(_MOST_SAMPLES, affordable // _REPLICATES)
            points = _REPLICATES * samples
            self.tangled |= samples < _LEAST_SAMPLES
        if self.tangled:
            return risk, error
        step = max(1, 2_000_000 // (self.logic.program.size * points))
        for run in (slice(start, start + step) for start in range(0, len(hours), step)):
            some = [Rule(each.weights[run], each.failed[run]) for each in rules]
            chosen = _sampled(some, samples) if samples else _product(some)
            weights = reduce(np.multiply, (each.weights for each in chosen))
            for case, kind in enumerate(spared):
                terms = self._q(chosen, kind) * weights
                risk[case, run], error[case, run] = _mean_and_error(terms) if samples else (terms.sum(axis=1), 0)
        return np.where(blank, np.nan, np.minimum(risk, 1)), np.where(blank, np.nan, error)

    def _rules(self, shelves: Floats, hours: Floats) -> list[Rule]:
        last_epoch = self.layout.last_epoch
        types = [Shelf(*shelves[:, kind].T[:, :, None]) for kind in range(len(last_epoch))]
        ends = np.hstack([types[last_epoch.index(epoch)].end for epoch in range(max(last_epoch) + 1)])
        ends = np.minimum(ends, hours[:, None])
        return [rule(each, ends[:, : last_epoch[kind] + 1], self._counts[kind]) for kind, each in enumerate(types)]

    def _q(self, rules: list[Rule], spared: int) -> Floats:
        shape = rules[0].weights.shape
        q = np.zeros((len(self._events), math.prod(shape)))
        for row, event in enumerate(self._events):
            if event and event[0] != spared:
                failed = rules[event[0]].failed
                before = failed[:, :, event[1] - 1] if event[1] else 0.0
                q[row] = ((failed[:, :, event[1]] - before) / np.maximum(1 - before, 1e-300)).clip(0, 1).ravel()
        runs = self.logic.program.columns(q.shape[1])
        found = [self.logic.of_outputs(self.logic.evaluate(Chances(1 - q[:, run], q[:, run]))).q[0] for run in runs]
        return np.concatenate(found).reshape(shape)


def _over_epochs(layout: Layout) -> tuple[dict[str, Gate], dict[str, tuple[int, int]]]:
    """A copy of the gates for each epoch, and the type and epoch of the events "fails for good in this epoch"."""
    gates, events, tops = {}, {}, []
    for epoch in range(max(layout.last_epoch) + 1):
        names = {name: f"{name} at {epoch}" for node, gate in layout.gates for name in (node, *gate.inputs)}
        gates.update({names[node]: renamed(gate, names) for node, gate in layout.gates})
        tops.append(names[layout.gates[-1][0]])
        for name, kind in layout.positions:
            if epoch <= layout.last_epoch[kind]:
                events[f"{name} in {epoch}"] = kind, epoch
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
    """Random combinations. An empty shelf is drawn more often than it happens, so that a small risk shows too."""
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
