"""Counts the minimal cut sets or path sets of a system without listing them, and finds the most probable."""

import math
from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count, islice
from typing import Any, NamedTuple

from relxl.systems.cut_sets.leading import leading_of_diagram, leading_of_tangle
from relxl.systems.cut_sets.set_diagrams import Family, minimal_changes, outcome
from relxl.systems.results.bounds import Bounded
from relxl.systems.results.importance import Snapshot
from relxl.systems.solver.diagram_arrays import TERMINALS, TRUE, Diagram

_IMPOSSIBLE = 1e4  # the cost, -log p, of an event whose probability is 0 or unknown


class MinimalSet(NamedTuple):
    events: tuple[str, ...]
    probability: float


class MinimalSets(NamedTuple):
    """The most probable sets, how many there are in all, and the sum of all their probabilities.

    Of a node that is too tangled, they are the most probable that were found; `total` is then None and `bound` NaN.
    """

    likeliest: list[MinimalSet]
    total: int | None
    bound: float


class _Sets(NamedTuple):
    """The sets of one slot. `factor` scales the probability of each; `costs` has the least -log p below each node."""

    total: int
    bound: float
    cost: float
    factor: float
    family: Family | None = None
    costs: tuple[float, ...] = ()
    inputs: tuple[int, ...] = ()


class SetFinder:
    """Finds cut sets, or else `paths`, for outputs that were compiled separately."""

    def __init__(self, snapshot: Snapshot, paths: bool) -> None:
        self._logic, self._paths = snapshot.logic, paths
        self._r, self._q = (side.tolist() for side in snapshot.slots)
        self._names = list(self._logic.events)
        self._standbys = {standby.slot for standby in self._logic.standbys}
        self._bounded = Bounded(snapshot)
        self._families: dict[tuple[Diagram, tuple[bool, ...]], tuple[bool, Family | None]] = {}

    def find(self, output: int, most: int) -> MinimalSets | None:
        """The sets of one output, with at most `most` of them listed; None if it is too tangled to find any."""
        logic, root, complete = self._logic, self._logic.outputs[output], True
        if logic.tangled[output] and self._paths:
            return None
        sets: dict[int, _Sets] = {}
        failed: dict[int, bool] = {}
        for slot in logic.tree(root):
            inputs = logic.inputs(slot)
            if logic.slots[slot] is None and slot not in logic.unsolved:
                p = (self._r if self._paths else self._q)[slot]
                failed[slot], sets[slot] = self._paths, _Sets(1, p, _cost(p), p)
                continue
            states = tuple(failed[each] for each in inputs)
            failed[slot], family = self._all(slot, states)
            if family is None:
                complete, family = False, self._leading(slot, states, [sets[each].cost for each in inputs], most)
            if family is None:
                return None
            factor = self._standby_factor(slot, inputs) if slot in self._standbys else 1.0
            sets[slot] = _combined(family, inputs, sets, factor)
        if failed[root] != self._paths:  # through a NOT, a node can be failed while everything works
            return MinimalSets([MinimalSet((), 1.0)], 1, 1.0)
        likeliest = list(islice(self._best_first(root, sets), min(most, sets[root].total)))
        if complete:
            return MinimalSets(likeliest, sets[root].total, sets[root].bound)
        return MinimalSets(likeliest, None, math.nan) if likeliest else None

    def _all(self, slot: int, states: tuple[bool, ...]) -> tuple[bool, Family | None]:
        """Whether a slot is failed in these states of its inputs, and all the minimal sets that change that."""
        if (block := self._logic.slots[slot]) is None:
            return False, None
        if (key := (block.diagram, states)) not in self._families:
            self._families[key] = outcome(*key), minimal_changes(*key)
        return self._families[key]

    def _leading(self, slot: int, states: tuple[bool, ...], costs: list[float], most: int) -> Family | None:
        costs = [min(cost, _IMPOSSIBLE) for cost in costs]
        if block := self._logic.slots[slot]:
            return leading_of_diagram(block.diagram, states, costs, most)
        tangle = self._logic.tangles.get(slot)
        pruned = self._bounded.pruned(tangle) if tangle else None
        if tangle and pruned and pruned.within is None:  # too large to keep
            pruned = self._bounded.pruned(tangle, coarseness=6)
        return leading_of_tangle(tangle.module, pruned, states, costs, most) if tangle and pruned else None

    def _standby_factor(self, slot: int, inputs: tuple[int, ...]) -> float:
        """A standby node has the sets of a parallel one, as much more or less likely as the node itself is."""
        r, q = 0.0, 1.0
        for each in inputs:
            r, q = r + q * self._r[each], q * self._q[each]
        own, parallel = (self._r[slot], r) if self._paths else (self._q[slot], q)
        return own / parallel if parallel else 1.0

    def _best_first(self, root: int, sets: dict[int, _Sets]) -> Iterator[MinimalSet]:
        """Follows the best choice at every node, and queues each other choice with what it would cost in all.

        What is still to do and what is chosen are linked lists, so that a queued choice copies nothing.
        """
        tie_breaker = count()
        queue: list[tuple[float, int, Any, Any, float]] = [(0.0, 0, ((root, None), None), None, 1.0)]
        while queue:
            cost, _, pending, chosen, probability = heappop(queue)
            while pending:
                (slot, node), pending = pending
                here = sets[slot]
                if node is None:
                    probability *= here.factor
                if here.family is None:
                    chosen = self._names[self._logic.leaves[slot]], chosen
                    continue
                node = here.family.root if node is None else node
                if node == TRUE:
                    continue
                variable, high, low = here.family.rows[node - TERMINALS]
                taken = here.inputs[variable]
                choices = [((taken, None), ((slot, high), pending)), ((slot, low), pending)]
                extra = here.costs[low] - (sets[taken].cost + here.costs[high])
                better, worse = choices[::-1] if extra < 0 else choices
                if abs(extra) < math.inf:
                    heappush(queue, (cost + abs(extra), -next(tie_breaker), worse, chosen, probability))
                pending = better
            yield MinimalSet(tuple(_unlinked(chosen)), probability)


def _cost(probability: float) -> float:
    return -math.log(probability) if probability > 0 else _IMPOSSIBLE


def _combined(family: Family, inputs: tuple[int, ...], sets: dict[int, _Sets], factor: float) -> _Sets:
    totals, bounds, costs = [0, 1], [0.0, 1.0], [math.inf, 0.0]
    for variable, high, low in family.rows:
        total, bound, cost = sets[inputs[variable]][:3]
        totals.append(total * totals[high] + totals[low])
        bounds.append(bound * bounds[high] + bounds[low])
        costs.append(min(cost + costs[high], costs[low]))
    total, bound, cost = totals[family.root], bounds[family.root], costs[family.root]
    return _Sets(total, factor * bound, _cost(factor) + cost, factor, family, tuple(costs), inputs)


def _unlinked(chosen: Any) -> Iterator[str]:
    while chosen:
        name, chosen = chosen
        yield name
