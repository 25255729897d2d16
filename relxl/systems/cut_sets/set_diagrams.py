"""The minimal sets of one diagram, as a zero-suppressed diagram: millions of sets in thousands of nodes."""

import sys
from typing import NamedTuple

from oxidd.util import DDMemoryError
from oxidd.zbdd import ZBDDManager

from relxl.systems.model.refusal import TooTangledError
from relxl.systems.solver.diagram_arrays import FALSE, MOST_KEPT, TERMINALS, TRUE, Diagram
from relxl.systems.solver.oxidd_managers import LOCAL_NODES, exported, local_manager, new_manager, on_deep_stack

_LOCAL_DEPTH = 200  # variables, each of which is a level of recursion
_MOST_NODES = 1 << 24
_MOST_STEPS = 11_000_000


class Family(NamedTuple):
    """Sets of a diagram's variables. Node `TERMINALS + i` is `rows[i]`: (variable, sets with it, sets without it).

    FALSE has no set, and TRUE only the empty one.
    """

    rows: list[tuple[int, int, int]]
    root: int


def outcome(diagram: Diagram, states: tuple[bool, ...]) -> bool:
    node = diagram.root
    while node >= TERMINALS:
        row = node - TERMINALS
        node = int((diagram.high if states[diagram.variable[row]] else diagram.low)[row])
    return bool(node)


def minimal_changes(diagram: Diagram, states: tuple[bool, ...]) -> Family | None:
    """The minimal sets of variables whose change from `states` changes the outcome; None if too tangled.

    From all working these are the minimal cut sets, and from all failed the minimal path sets.
    """
    solve = _of_monotone if diagram.monotone and len(set(states)) == 1 else _of_any
    found = solve(diagram, states, False) if diagram.width <= _LOCAL_DEPTH and len(diagram) < LOCAL_NODES // 4 else None
    if found:
        return found
    usual = sys.getrecursionlimit()
    sys.setrecursionlimit(usual + 4 * diagram.width)
    try:
        return on_deep_stack(lambda: solve(diagram, states, True))
    finally:
        sys.setrecursionlimit(usual)


def _of_monotone(diagram: Diagram, states: tuple[bool, ...], large: bool) -> Family | None:
    """Where no change undoes another, a set needs a variable unless that very set is also minimal without it."""
    nodes = min(max(64 * len(diagram), 1 << 20), _MOST_NODES)
    manager = new_manager(ZBDDManager, nodes, diagram.width) if large else local_manager(ZBDDManager)
    sets = [manager.base(), manager.empty()] if outcome(diagram, states) else [manager.empty(), manager.base()]
    try:
        singletons = [manager.singleton(variable) for variable in range(diagram.width)]
        for variable, high, low in diagram.rows():
            changed, kept = (sets[low], sets[high]) if states[variable] else (sets[high], sets[low])
            sets.append(singletons[variable].make_node(kept.imp_strict(changed), kept))
    except DDMemoryError:
        return None
    if sets[diagram.root].node_count() > MOST_KEPT // 2:
        return None
    variables, family = exported(sets[diagram.root])
    return Family([(variables[variable], high, low) for variable, high, low in family.rows()], family.root)


def _of_any(diagram: Diagram, states: tuple[bool, ...], large: bool) -> Family | None:
    """Rauzy's algorithm: a set needs a variable unless some set without the variable lies within it."""
    families = _Families(diagram.width, _MOST_STEPS if large else 10 * LOCAL_NODES)
    sets = {FALSE: TRUE, TRUE: FALSE} if outcome(diagram, states) else {FALSE: FALSE, TRUE: TRUE}
    variables, highs, lows = diagram.variable.tolist(), diagram.high.tolist(), diagram.low.tolist()

    def minimal(node: int) -> int:
        if (found := sets.get(node)) is None:
            variable, high, low = variables[node - TERMINALS], highs[node - TERMINALS], lows[node - TERMINALS]
            changed, kept = (low, high) if states[variable] else (high, low)
            found = minimal(kept)
            if found != TRUE:  # the empty set lies within every other
                found = families.node(variable, families.without(minimal(changed), found), found)
            sets[node] = found
        return found

    try:
        return families.under(minimal(diagram.root))
    except TooTangledError:
        return None


class _Families:
    """Families in which no set lies within another. OxiDD has no operation that removes supersets."""

    def __init__(self, width: int, most_steps: int) -> None:
        self._rows = [(width, FALSE, FALSE)] * TERMINALS
        self._nodes: dict[tuple[int, int, int], int] = {}
        self._steps: dict[int, int] = {}
        self._most_steps = most_steps

    def node(self, variable: int, high: int, low: int) -> int:
        if high == FALSE:
            return low
        row = variable, high, low
        node = self._nodes.setdefault(row, len(self._rows))
        if node == len(self._rows):
            self._rows.append(row)
        return node

    def without(self, sets: int, others: int) -> int:
        """The `sets` that contain none of the `others`."""
        if sets == others or others == TRUE:
            return FALSE
        if sets < TERMINALS:
            return sets
        variable, high, low = self._rows[sets]
        first, with_first, without_first = self._rows[others]
        while first < variable:
            others = without_first
            first, with_first, without_first = self._rows[others]
        if others == FALSE:
            return sets
        step = sets << 32 | others
        if (found := self._steps.get(step)) is None:
            if len(self._steps) > self._most_steps:
                raise TooTangledError("There are too many different sets.")
            if first == variable:
                high, others = self.without(high, with_first), without_first
            found = self._steps[step] = self.node(variable, self.without(high, others), self.without(low, others))
        return found

    def under(self, root: int) -> Family:
        """One family, without the nodes that only served on the way to it."""
        needed = {root}
        for node in range(root, TRUE, -1):
            if node in needed:
                needed.update(self._rows[node][1:])
        number = {node: index for index, node in enumerate(sorted(needed | {FALSE, TRUE}))}
        rows = (self._rows[node] for node in number if node >= TERMINALS)
        return Family([(variable, number[high], number[low]) for variable, high, low in rows], number[root])
