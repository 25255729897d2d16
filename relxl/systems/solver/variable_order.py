"""Orders of the variables of a module. The order decides the size of its diagram, and none is best for all."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import reduce
from operator import or_
from typing import NamedTuple

from relxl.systems.model.graph import inputs_first
from relxl.systems.solver.circuit import Threshold


class Module(NamedTuple):
    """Logic over the variables 0 to `width` - 1. Gate i is vertex `width` + i, and stands after its inputs."""

    width: int
    gates: tuple[Threshold, ...]
    outputs: tuple[int, ...]

    def inputs(self, vertex: int) -> tuple[int, ...]:
        return self.gates[vertex - self.width].inputs if vertex >= self.width else ()


Order = Callable[[Module], list[int]]


def orders(module: Module) -> list[Order]:
    """The orders that are worth trying, the most promising first."""
    steps = module.width * sum(len(gate.inputs) for gate in module.gates)
    return [nearest_first, by_influence, light_first] if steps < 2_000_000 else [heavy_first, light_first]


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
    """Minato's weights: each gate shares its weight among its inputs, and the heaviest variable goes next."""
    width = module.width
    inputs = [list(gate.inputs) for gate in module.gates]
    users: list[list[int]] = [[] for _ in range(width + len(inputs))]
    for gate, vertices in enumerate(inputs):
        for vertex in vertices:
            users[vertex].append(gate)
    order = []
    for _ in range(width):
        weight = [0.0] * width + [float(not each) for each in users[width:]]
        for gate in reversed(range(len(inputs))):
            if remaining := inputs[gate]:
                share = weight[width + gate] / len(remaining) + 1e-300  # a weight must not underflow to nothing
                for vertex in remaining:
                    weight[vertex] += share
        order.append(weight.index(max(weight[:width])))
        placed = [order[-1]]
        for vertex in placed:
            for gate in users[vertex]:
                inputs[gate].remove(vertex)
                if not inputs[gate]:
                    placed.append(width + gate)
    return order
