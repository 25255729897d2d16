"""Writes the named nodes under one root as a circuit over independent events."""

from collections.abc import Callable, Container, Mapping
from typing import NamedTuple

from relxl.systems.model.gates import Gate, Kind, common_cause
from relxl.systems.model.graph import Gates, causes_that_fail, inputs_first
from relxl.systems.model.junctions import join
from relxl.systems.model.refusal import TooTangledError
from relxl.systems.solver.circuit import NOT, Circuit, Threshold

_DEEPEST_STANDBY = 8


class Part(NamedTuple):
    """A node or component, without the common causes that a standby node above it already answers for."""

    name: str
    without: frozenset[str] = frozenset()


class Lowering:
    """`vertices` has the vertex of each part under the root, and `standbys` the inputs and dormancy of some.

    The `perfect` components are taken never to fail.
    """

    def __init__(
        self, gates: Gates, groups: Mapping[str, str], root: Part, event: Callable[[str], int], perfect: Container[str]
    ) -> None:
        self.circuit = Circuit()
        self.vertices: dict[Part, int] = {}
        self.standbys: dict[int, tuple[list[Part], float]] = {}
        self.tangled: set[int] = set()
        self._gates, self._groups, self._event, self._perfect = gates, groups, event, perfect
        self._inputs: dict[Part, list[Part]] = {}
        depth: dict[Part, int] = {}
        for part in inputs_first([root], self._find_inputs):
            gate = gates.get(part.name)
            if gate is None:
                self.vertices[part], depth[part] = self._component(part), 0
                continue
            depth[part] = max(depth[each] for each in self._inputs[part]) + (gate.kind is Kind.STANDBY)
            try:
                if depth[part] > _DEEPEST_STANDBY:
                    raise TooTangledError("Too many standby nodes stand inside each other.")
                self.vertices[part] = self._node(part, gate)
            except TooTangledError:
                self.vertices[part] = self._sealed([self.vertices[each] for each in self._inputs[part]])
                self.tangled.add(self.vertices[part])

    def _find_inputs(self, part: Part) -> list[Part]:
        gate, without = self._gates.get(part.name), part.without
        if gate is None:
            return []
        if gate.kind is Kind.STANDBY and self._groups:
            # A cause that fails running and waiting units alike is in series with the standby node.
            without |= causes_that_fail(self._gates, part.name, self._groups)
        self._inputs[part] = [Part(name, without) for name in gate.inputs]
        return self._inputs[part]

    def _component(self, part: Part) -> int:
        own, group = self._event(part.name), self._groups.get(part.name)
        if part.name in self._perfect:
            own = self.circuit.constant(failed=False)
        if group is None or group in part.without:
            return own
        return self.circuit.any_of(own, self._event(common_cause(group)))

    def _sealed(self, inputs: list[int]) -> int:
        vertex = self.circuit.add(Threshold(len(inputs), tuple(inputs)))
        self.circuit.sealed.add(vertex)
        return vertex

    def _node(self, part: Part, gate: Gate) -> int:
        parts, at_least = self._inputs[part], self.circuit.at_least
        inputs = [self.vertices[each] for each in parts]
        any_of, both = self.circuit.any_of, self.circuit.all_of
        match gate.kind:
            case Kind.AT_LEAST:
                return at_least(gate.failures, *inputs)
            case Kind.NOT:
                return at_least(NOT, *inputs)
            case Kind.XOR:
                return both(any_of(*inputs), at_least(NOT, both(*inputs)))
            case Kind.NETWORK:
                return join(gate.links, dict(zip(gate.inputs, inputs, strict=True)).__getitem__, any_of, both)
            case Kind.STANDBY:
                vertex = self._sealed(inputs)
                if gate.dormancy < 1:
                    self.standbys[vertex] = parts, gate.dormancy
                causes = sorted(parts[0].without - part.without)
                return any_of(vertex, *(self._event(common_cause(group)) for group in causes))
