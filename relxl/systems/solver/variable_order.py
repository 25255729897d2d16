"""Orders of the variables of a module. The order decides the size of its diagram, and none is best for all."""

from collections import Counter
from collections.abc import Iterator
from functools import reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from relxl.systems.model.graph import inputs_first
from relxl.systems.solver.circuit import NOT, Threshold

_MOST_WEIGHING = 5_000_000  # variables × inputs, beyond which only the linear methods are used
_PULLS = 20


class Module(NamedTuple):
    """Logic over the variables 0 to `width` - 1. Gate i is vertex `width` + i, and stands after its inputs."""

    width: int
    gates: tuple[Threshold, ...]
    outputs: tuple[int, ...]

    def inputs(self, vertex: int) -> tuple[int, ...]:
        return self.gates[vertex - self.width].inputs if vertex >= self.width else ()

    @property
    def size(self) -> int:
        return sum(len(gate.inputs) for gate in self.gates)

    @property
    def monotone(self) -> bool:
        return all(gate.k != NOT for gate in self.gates)


def orders(module: Module) -> Iterator[list[int]]:
    """The orders that are worth trying, the most promising first. Each is worked out when it is asked for."""
    if module.width * module.size > _MOST_WEIGHING:
        yield from (heavy_first(module), light_first(module))
        return
    yield (weighed := by_influence(module))
    yield (drawn := drawn_together(module, weighed))
    yield (nearest := nearest_first(module))
    yield drawn_together(module, light_first(module))
    # FORCE finds what belongs side by side, but not which end belongs at the top.
    yield drawn[::-1]
    yield drawn_together(module, nearest)[::-1]


def nearest_first(module: Module) -> list[int]:
    """Depth first, into the input that has the largest share of its variables placed already."""
    leaves, uses = _leaves_and_uses(module)
    support = [1 << variable for variable in range(module.width)]  # sets of variables, as bits
    for gate in module.gates:
        support.append(reduce(or_, (support[vertex] for vertex in gate.inputs)))
    placed = 0

    def nearness(vertex: int) -> tuple[float, int, int]:
        return (support[vertex] & placed).bit_count() / support[vertex].bit_count(), leaves[vertex], uses[vertex]

    def inputs(vertex: int) -> Iterator[int]:
        nonlocal placed
        rest = list(module.inputs(vertex))
        while rest := [each for each in rest if support[each] & ~placed]:
            yield max(rest, key=nearness)
        placed |= support[vertex]

    return [vertex for vertex in inputs_first(reversed(module.outputs), inputs) if vertex < module.width]


def heavy_first(module: Module) -> list[int]:
    """Depth first, into the input with the largest tree first."""
    return _depth_first(module, -1)


def light_first(module: Module) -> list[int]:
    """Depth first, into the input with the smallest tree first. Builds long chains in linear time."""
    return _depth_first(module, 1)


def _leaves_and_uses(module: Module) -> tuple[list[int], Counter[int]]:
    leaves = [1] * module.width
    for gate in module.gates:
        leaves.append(sum(leaves[vertex] for vertex in gate.inputs))
    return leaves, Counter(vertex for gate in module.gates for vertex in gate.inputs)


def _depth_first(module: Module, sign: int) -> list[int]:
    leaves, uses = _leaves_and_uses(module)
    walk = inputs_first(
        reversed(module.outputs), lambda gate: sorted(module.inputs(gate), key=lambda v: (sign * leaves[v], -uses[v]))
    )
    return [vertex for vertex in walk if vertex < module.width]


def by_influence(module: Module) -> list[int]:
    """Minato's weights: each gate shares its weight among its inputs, and the heaviest variable goes next.

    A gate that has been begun counts double, so that it is finished before others are begun.
    """
    width = module.width
    inputs = [list(gate.inputs) for gate in module.gates]
    users: list[list[int]] = [[] for _ in range(width + len(inputs))]
    for gate, vertices in enumerate(inputs):
        for vertex in vertices:
            users[vertex].append(gate)
    order, urgency = [], [1] * len(inputs)
    for _ in range(width):
        weight = [0.0] * width + [float(not each) for each in users[width:]]
        for gate in reversed(range(len(inputs))):
            if remaining := inputs[gate]:
                share = urgency[gate] * weight[width + gate] / len(remaining) + 1e-300  # never to underflow
                for vertex in remaining:
                    weight[vertex] += share
        order.append(weight.index(max(weight[:width])))
        placed = [order[-1]]
        for vertex in placed:
            for gate in users[vertex]:
                inputs[gate].remove(vertex)
                urgency[gate] = 2
                if not inputs[gate]:
                    placed.append(width + gate)
    return order


def drawn_together(module: Module, start: list[int]) -> list[int]:
    """FORCE, by Aloul, Markov and Sakallah: each vertex moves to the middle of the gates that it has a part in."""
    places = np.argsort(start).astype(float).tolist()
    for _, inputs in module.gates:
        places.append(sum(places[vertex] for vertex in inputs) / len(inputs))
    parts = [(index, each) for index, gate in enumerate(module.gates) for each in (module.width + index, *gate.inputs)]
    gates, vertices = np.array(parts).T
    place = np.array(places)
    for _ in range(_PULLS):
        middles = np.bincount(gates, place[vertices]) / np.bincount(gates)
        pulled = np.bincount(vertices, middles[gates]) / np.bincount(vertices)
        place[pulled.argsort(kind="stable")] = np.arange(len(place))
    order: list[int] = place[: module.width].argsort().tolist()
    return order
