"""The likeliest minimal sets where there are too many to count: sought in the likeliest part of a diagram."""

import math
from collections.abc import Callable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import combinations, islice

import numpy as np

from relxl.arguments import Booleans, Floats
from relxl.systems.cut_sets.set_diagrams import Family, minimal_changes, outcome
from relxl.systems.solver.circuit import NOT
from relxl.systems.solver.diagram_arrays import FALSE, TERMINALS, TRUE, Diagram
from relxl.systems.solver.pruning import Pruned
from relxl.systems.solver.variable_order import Module

_MOST_NODES = 20_000
_TIE_BREAK = 1e-6
_CANDIDATES = 10  # for each set that is wanted
_LARGEST_NOT_MONOTONE = 10  # through a NOT, all the subsets of a set must be tried

Members = tuple[int, ...]
# The outcomes for states of the variables, with a row for each variable and a column for each case.
Outcomes = Callable[[Booleans], Booleans]


def leading_of_diagram(diagram: Diagram, states: tuple[bool, ...], costs: Sequence[float], most: int) -> Family:
    """Up to `most` of the cheapest minimal sets of variables whose change from `states` changes the outcome."""

    def outcomes(cases: Booleans) -> Booleans:
        nodes = np.full(cases.shape[1], diagram.root)
        while len(open_cases := np.flatnonzero(nodes >= TERMINALS)):
            rows = nodes[open_cases] - TERMINALS
            nodes[open_cases] = np.where(
                cases[diagram.variable[rows], open_cases], diagram.high[rows], diagram.low[rows]
            )
        return np.asarray(nodes == TRUE)

    candidates = _candidates(diagram, states, np.array(costs))
    return _family(_confirmed(candidates, outcomes, states, diagram.monotone, most))


def leading_of_tangle(
    module: Module, pruned: Pruned, states: tuple[bool, ...], costs: Sequence[float], most: int
) -> Family | None:
    """The same for a module that works in these `states`; None if it does not."""

    def outcomes(cases: Booleans) -> Booleans:
        values = np.vstack([cases, np.empty((len(module.gates), cases.shape[1]), bool)])
        for vertex, (k, inputs) in enumerate(module.gates, module.width):
            values[vertex] = ~values[inputs[0]] if k == NOT else values[list(inputs)].sum(axis=0) >= k
        return np.asarray(values[-1])

    if pruned.within is None or outcomes(np.array(states)[:, None])[0]:
        return None
    used = pruned.variables
    found = _candidates(pruned.within, tuple(states[each] for each in used), np.array(costs)[used])
    candidates = (tuple(used[each] for each in members) for members in found)
    return _family(_confirmed(candidates, outcomes, states, module.monotone, most))


def _candidates(diagram: Diagram, states: tuple[bool, ...], costs: Floats) -> Iterator[Members]:
    """The minimal sets of the likeliest part of a diagram, the cheapest first."""
    family = minimal_changes(_likeliest_part(diagram, states, costs), states)
    if family is None:
        return
    least, cost_of = [math.inf, 0.0], costs.tolist()
    for variable, high, low in family.rows:
        least.append(min(cost_of[variable] + least[high], least[low]))
    queue: list[tuple[float, int, float, Members]] = [(least[family.root], family.root, 0.0, ())]
    while queue and queue[0][0] < math.inf:
        _, node, spent, members = heappop(queue)
        if node == TRUE:
            yield members
            continue
        variable, high, low = family.rows[node - TERMINALS]
        for child, cost, chosen in (high, spent + cost_of[variable], (*members, variable)), (low, spent, members):
            heappush(queue, (round(cost + least[child], 9), child, cost, chosen))  # of equals, the nearest to its end


def _likeliest_part(diagram: Diagram, states: tuple[bool, ...], costs: Floats) -> Diagram:
    """The nodes on the cheapest ways to another outcome. All other ways are made to leave the outcome as it is."""
    usual = int(outcome(diagram, states))
    by_variable = np.argsort(diagram.variable, kind="stable")
    levels = np.split(by_variable, np.cumsum(np.bincount(diagram.variable))[:-1]) if len(diagram) else []
    # Where ways tie, the nodes that are kept must still make up whole ways.
    costs = costs + _TIE_BREAK * np.random.default_rng(0).random(len(costs))
    to_high, to_low = costs * ~np.array(states, bool), costs * np.array(states, bool)
    before, after = np.full((2, TERMINALS + len(diagram)), np.inf)
    before[diagram.root] = after[1 - usual] = 0
    for variable, rows in enumerate(levels):
        np.minimum.at(before, diagram.high[rows], before[TERMINALS + rows] + to_high[variable])
        np.minimum.at(before, diagram.low[rows], before[TERMINALS + rows] + to_low[variable])
    for variable, rows in reversed(list(enumerate(levels))):
        ways = after[diagram.high[rows]] + to_high[variable], after[diagram.low[rows]] + to_low[variable]
        after[TERMINALS + rows] = np.minimum(*ways)
    rows = np.sort(np.argsort((before + after)[TERMINALS:].round(11), kind="stable")[:_MOST_NODES])
    number = np.full(len(before), usual)
    number[[FALSE, TRUE]], number[TERMINALS + rows] = (FALSE, TRUE), TERMINALS + np.arange(len(rows))
    high, low = number[diagram.high[rows]], number[diagram.low[rows]]
    return Diagram(diagram.width, diagram.variable[rows], high, low, int(number[diagram.root]), monotone=False)


def _confirmed(
    candidates: Iterator[Members], outcomes: Outcomes, states: tuple[bool, ...], monotone: bool, most: int
) -> list[Members]:
    """Those that change the outcome while no part of them does. In a part of a diagram, a set may only seem minimal."""
    monotone = monotone and len(set(states)) == 1
    found: list[Members] = []
    for _ in range(_CANDIDATES):
        sets = [each for each in islice(candidates, most) if monotone or len(each) <= _LARGEST_NOT_MONOTONE]
        cases = [()] + [part for each in sets for part in (each, *_parts(each, monotone))]
        changed = np.zeros((len(states), len(cases)), bool)
        for column, members in enumerate(cases):
            changed[list(members), column] = True
        results = outcomes(changed ^ np.array(states)[:, None])
        changes = dict(zip(cases, (results != results[0]).tolist(), strict=True))
        found += (each for each in sets if changes[each] and not any(map(changes.get, _parts(each, monotone))))
        if len(found) >= most:
            break
    return found[:most]


def _parts(members: Members, largest_only: bool) -> Iterator[Members]:
    for size in range(max(len(members) - 1, 1) if largest_only else 1, len(members)):
        yield from combinations(members, size)


def _family(sets: Sequence[Members]) -> Family:
    """A chain of nodes for each set."""
    rows: list[tuple[int, int, int]] = []
    root = FALSE
    for first, *others in reversed(sets):
        node = TRUE
        for variable in others:
            rows.append((variable, node, FALSE))
            node = TERMINALS + len(rows) - 1
        rows.append((first, node, root))
        root = TERMINALS + len(rows) - 1
    return Family(rows, root)
