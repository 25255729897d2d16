"""Builds the decision diagrams of a module with OxiDD, within limits of time and memory."""

from collections import Counter
from contextlib import suppress
from functools import reduce
from operator import and_, or_
from typing import NamedTuple

from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from relxl.systems.isolation import Patience
from relxl.systems.solver.circuit import NOT
from relxl.systems.solver.diagram_arrays import Diagram
from relxl.systems.solver.oxidd_managers import (
    LOCAL_VARIABLES,
    MOST_KEPT,
    MOST_NODES,
    exported,
    local_manager,
    new_manager,
)
from relxl.systems.solver.variable_order import Module, orders

_TRIAL_NODES = 1 << 18, 1 << 20

Diagrams = dict[int, tuple[list[int], Diagram]]


class _Attempt(NamedTuple):
    order: list[int]
    built: int  # how many gates
    outputs: dict[int, BDDFunction]


def diagrams(module: Module, patience: Patience | None) -> Diagrams:
    """For each output that is not too tangled: the variables that it depends on, and its diagram over them.

    Without `patience`, only what is small gets built.
    """
    found: Diagrams = {}
    for order in orders(module) if module.width <= LOCAL_VARIABLES else ():
        attempt = _attempt(module, order(module), local_manager(BDDManager))
        if len(attempt.outputs) > len(found):
            found = _export(module, attempt)
        if len(found) == len(module.outputs):
            return found
        del attempt  # frees the manager for the next
    return (patience and patience.run(_build_large, module, share=1 if len(module.outputs) == 1 else 0.4)) or found


def _build_large(module: Module) -> Diagrams | None:
    """Tries each order with a little memory, and those that came furthest with more and more."""
    candidates = [order(module) for order in orders(module)]
    for nodes in _TRIAL_NODES:
        trials = []
        for order in candidates:
            trials.append(_attempt(module, order, new_manager(BDDManager, nodes, module.width)))
            if trials[-1].built == len(module.gates):
                return _export(module, trials[-1]) or None
        trials.sort(key=lambda trial: -trial.built)
        candidates = [trial.order for trial in trials[:2]]
    if len(module.outputs) > 1:  # of many inner nodes, the largest would not be kept anyway
        return _export(module, trials[0]) or None
    del trials
    manager = new_manager(BDDManager, MOST_NODES, module.width)
    return _export(module, _attempt(module, candidates[0], manager, thrifty=True)) or None


def _attempt(module: Module, order: list[int], manager: BDDManager, thrifty: bool = False) -> _Attempt:
    """Only a `thrifty` attempt frees the gates that it is done with. A trial is meant to fail soon, not to struggle."""
    functions: dict[int, BDDFunction] = {}
    top_level = {variable: level for level, variable in enumerate(order)}
    uses = Counter([*module.outputs, *(vertex for gate in module.gates for vertex in gate.inputs)])
    built = 0
    with suppress(DDMemoryError):
        functions.update({variable: manager.var(level) for level, variable in enumerate(order)})
        for vertex, gate in enumerate(module.gates, module.width):
            # From the bottom up, each step only adds to the top of what is there.
            inputs = sorted(gate.inputs, key=top_level.__getitem__, reverse=True)
            top_level[vertex] = top_level[inputs[-1]]
            functions[vertex] = _threshold(gate.k, [functions[each] for each in inputs], manager)
            built += 1
            for each in inputs if thrifty else ():
                uses[each] -= 1
                if not uses[each]:
                    del functions[each]
    return _Attempt(order, built, {vertex: functions[vertex] for vertex in module.outputs if vertex in functions})


def _threshold(k: int, inputs: list[BDDFunction], manager: BDDManager) -> BDDFunction:
    if k == NOT:
        return ~inputs[0]
    if k in (1, len(inputs)):
        return reduce(or_ if k == 1 else and_, inputs)
    at_least = [manager.true()] + [manager.false()] * k
    for seen, function in enumerate(inputs, 1):
        for count in range(min(k, seen), max(0, k - 1 - len(inputs) + seen), -1):
            at_least[count] = function.ite(at_least[count - 1], at_least[count])
    return at_least[k]


def _export(module: Module, attempt: _Attempt) -> Diagrams:
    found: Diagrams = {}
    room = MOST_KEPT if len(module.outputs) == 1 else MOST_KEPT // 4
    monotone = all(gate.k != NOT for gate in module.gates)
    for vertex, function in attempt.outputs.items():
        if (room := room - function.node_count()) < 0:
            break
        levels, diagram = exported(function, monotone)
        found[vertex] = [attempt.order[level] for level in levels], diagram
    return found
