"""Walks over a structure, none of them recursive, and the rules that a structure must obey."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import TypeVar

from relxl.arguments import InputError
from relxl.systems.model.gates import Gate, Kind
from relxl.systems.model.junctions import join

Vertex = TypeVar("Vertex", bound=Hashable)
Gates = Mapping[str, Gate]


class CycleError(InputError):
    """A node that depends on itself. `path` starts and ends with it."""

    def __init__(self, path: list[str]) -> None:
        self.path = path
        super().__init__(path)

    def __str__(self) -> str:
        shown = self.path if len(self.path) <= 40 else [*self.path[:20], "…", *self.path[-20:]]
        return f'"{self.path[0]}" depends on itself: {" → ".join(shown)}. Take one of these inputs out.'


def inputs_first(roots: Iterable[Vertex], inputs: Callable[[Vertex], Iterable[Vertex]]) -> list[Vertex]:
    """The roots and all that they depend on, once each, depth first, and each after its inputs."""
    finished: dict[Vertex, None] = {}
    path: dict[Vertex, None] = {}
    stack = [iter(roots)]
    while True:
        for vertex in stack[-1]:
            if vertex in finished:
                continue
            if vertex in path:
                trail = [*path, vertex]
                raise CycleError([str(step) for step in trail[trail.index(vertex) :]])
            path[vertex] = None
            stack.append(iter(inputs(vertex)))
            break
        else:
            if not path:
                return list(finished)
            stack.pop()
            finished[path.popitem()[0]] = None


def below(gates: Gates, roots: Iterable[str]) -> list[str]:
    """The roots, and the nodes and components under them, each after its inputs."""
    return inputs_first(roots, lambda name: gates[name].inputs if name in gates else ())


def tops(gates: Gates) -> list[str]:
    """The nodes that feed no other node."""
    used = {name for gate in gates.values() for name in gate.inputs}
    return [name for name in gates if name not in used]


def fails_with(gates: Gates, root: str, failed: Callable[[str], bool]) -> bool:
    """Whether a node without NOT and XOR is failed when the components that `failed` picks are."""
    state: dict[str, bool] = {}
    for name in below(gates, [root]):
        gate = gates.get(name)
        if gate is None:
            state[name] = failed(name)
        elif gate.kind is Kind.NETWORK:
            state[name] = join(gate.links, state.__getitem__, in_series=max, in_parallel=min)
        else:
            state[name] = sum(state[each] for each in gate.inputs) >= gate.failures
    return state[root]


def standby_faults(gates: Gates, groups: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """The standby nodes whose inputs are not independent lives, with the reason. `groups` holds the CCF groups."""
    uses = Counter(name for gate in gates.values() for name in gate.inputs)
    in_use = Counter(group for name, group in groups.items() if uses[name])
    for node, gate in gates.items():
        if gate.kind is Kind.STANDBY:
            faults = (_standby_fault(gates, node, name, uses, groups, in_use) for name in gate.inputs)
            if fault := next(filter(None, faults), ""):
                yield node, fault


def _standby_fault(
    gates: Gates, node: str, name: str, uses: Counter[str], groups: Mapping[str, str], in_use: Counter[str]
) -> str:
    # A standby further down answers for its own inputs, unless common causes reach through it.
    def inputs(part: str) -> tuple[str, ...]:
        return gates[part].inputs if part in gates and (groups or gates[part].kind is not Kind.STANDBY) else ()

    parts = inputs_first([name], inputs)
    uses_within = Counter([name, *(each for part in parts for each in inputs(part))])
    for part in reversed(parts):
        if uses[part] > uses_within[part]:
            role = "is an input" if part == name else f'is part of "{name}", an input'
            return (
                f'"{part}" {role} of the standby node "{node}", and is also used elsewhere. It cannot both wait '
                f'and run: put it in series with "{node}" instead, or make "{node}" parallel.'
            )
        if part in gates and gates[part].negates:
            return f'"{part}" is a {gates[part].label} node under the standby node "{node}". Make "{node}" parallel.'
    for group, members in Counter(groups[part] for part in parts if part in groups).items():
        if members < in_use[group] and not _group_fails(gates, node, group, groups):
            return (
                f'The CCF group "{group}" joins "{name}", an input of the standby node "{node}", to units outside '
                f'it, yet does not fail all of "{node}". Make "{node}" parallel, or change the group.'
            )
    return ""


def causes_that_fail(gates: Gates, node: str, groups: Mapping[str, str]) -> set[str]:
    """The groups whose common cause is enough to fail a node."""
    present = {groups[name] for name in below(gates, [node]) if name in groups}
    return {group for group in present if _group_fails(gates, node, group, groups)}


def _group_fails(gates: Gates, node: str, group: str, groups: Mapping[str, str]) -> bool:
    return fails_with(gates, node, lambda name: groups.get(name) == group)
