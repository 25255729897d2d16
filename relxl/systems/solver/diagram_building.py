"""Builds the decision diagrams of a module. All limits are counts, so a module has the same fate on any computer."""

from contextlib import suppress
from typing import NamedTuple

from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from relxl.systems.model.refusal import TooTangledError
from relxl.systems.solver.circuit import NOT
from relxl.systems.solver.diagram_arrays import MOST_KEPT, Diagram
from relxl.systems.solver.oxidd_managers import LOCAL_VARIABLES, exported, local_manager, new_manager, on_deep_stack
from relxl.systems.solver.sweeps import STEPS_PER_LEVEL, Nodes
from relxl.systems.solver.variable_order import Module, nearest_first, orders
from relxl.systems.solver.waves import Sweep, Waves, can_be_swept

MOST_STEPS = 80_000_000  # for one module
FEW_STEPS = 2_000_000
_TRIAL_NODES = 1 << 18
_TRIAL_STEPS = 4_000_000
_MOST_RACED, _PROMISING = 3, 0.95  # orders, and the share of the best trial's gates that they must have built

# For each output that is not too tangled: the variables that it depends on, and its diagram over them.
Diagrams = dict[int, tuple[list[int], Diagram]]


class _Attempt(NamedTuple):
    order: list[int]
    built: int  # how many gates
    found: Diagrams


def small_diagrams(module: Module) -> Diagrams:
    """Those that take next to no work."""
    if module.width > LOCAL_VARIABLES:
        return {}
    return _attempt(module, nearest_first(module), local_manager(BDDManager)).found


def diagrams(module: Module, steps: int) -> Diagrams:
    """Tries each order with a little work, and the one that came furthest with up to so many `steps`."""

    def attempt(order: list[int], nodes: int) -> _Attempt:
        return on_deep_stack(lambda: _attempt(module, order, new_manager(BDDManager, nodes, module.width)))

    trials = []
    for order in orders(module):
        trials.append(attempt(order, min(steps, max(_TRIAL_NODES, 16 * module.size))))
        if trials[-1].built == len(module.gates):
            return trials[-1].found
    trials.sort(key=lambda trial: -trial.built)
    if len(module.outputs) > 1:  # of many inner nodes, the largest would not be kept anyway
        steps //= 8
    waves = Waves(module) if can_be_swept(module) else None
    if waves is None or sum(waves.levels_visited()) * STEPS_PER_LEVEL > steps:
        # Long chains are no work for NumPy: it would go through very many levels with a few nodes on each.
        return attempt(trials[0].order, steps // 5).found
    sweeps = []
    for order in [trial.order for trial in trials[:_MOST_RACED] if trial.built >= _PROMISING * trials[0].built]:
        sweeps.append(Sweep(waves, order, Nodes(module.width)))
        if sweeps[-1].advance(min(steps, _TRIAL_STEPS)):
            break
    best = max(sweeps, key=lambda sweep: (sweep.done, -sweep.nodes.steps))
    del sweeps
    best.advance(steps)
    return _collected(module, best, trials[0].found)


def _room(module: Module) -> int:
    return MOST_KEPT if len(module.outputs) == 1 else MOST_KEPT // 4


def _collected(module: Module, sweep: Sweep, found: Diagrams) -> Diagrams:
    """Adds the outputs that a sweep has built, as far as there is room."""
    room = _room(module) - sum(len(diagram) for _, diagram in found.values())
    with suppress(TooTangledError):
        for vertex in module.outputs:
            if vertex not in found and (edge := sweep.edge(sweep.waves.signals[vertex])) >= 0:
                levels, diagram = sweep.nodes.diagram(edge, module.monotone, room)
                found[vertex] = [sweep.order[level] for level in levels], diagram
                room -= len(diagram)
    return found


def _attempt(module: Module, order: list[int], manager: BDDManager) -> _Attempt:
    """Goes on until the manager is full."""
    functions: dict[int, BDDFunction] = {}
    # OxiDD frees nodes in a thread of its own. With none to free, it is full at the same point on every run.
    held: list[BDDFunction] = []
    top_level = {variable: level for level, variable in enumerate(order)}
    built = 0
    with suppress(DDMemoryError):
        functions.update({variable: manager.var(level) for level, variable in enumerate(order)})
        for vertex, gate in enumerate(module.gates, module.width):
            # From the bottom up, each step only adds to the top of what is there.
            inputs = sorted(gate.inputs, key=top_level.__getitem__, reverse=True)
            top_level[vertex] = top_level[inputs[-1]]
            functions[vertex] = _threshold(gate.k, [functions[each] for each in inputs], held)
            built += 1
    found: Diagrams = {}
    room, monotone = _room(module), module.monotone
    for vertex in filter(functions.__contains__, module.outputs):
        if (room := room - functions[vertex].node_count()) < 0:
            break
        levels, diagram = exported(functions[vertex], monotone)
        found[vertex] = [order[level] for level in levels], diagram
    return _Attempt(order, built, found)


def _threshold(k: int, inputs: list[BDDFunction], held: list[BDDFunction]) -> BDDFunction:
    if k == NOT:
        return ~inputs[0]
    if k in (1, len(inputs)):
        held.append(inputs[0])
        for function in inputs[1:]:
            held.append(held[-1] | function if k == 1 else held[-1] & function)
        return held[-1]
    at_least = [inputs[0].manager.true()] + [inputs[0].manager.false()] * k
    for seen, function in enumerate(inputs, 1):
        for count in range(min(k, seen), max(0, k - 1 - len(inputs) + seen), -1):
            at_least[count] = function.ite(at_least[count - 1], at_least[count])
            held.append(at_least[count])
    return at_least[k]
