"""Rewrites a gate as an equal one in which less is shared, so that it falls into more and smaller modules.

Each step adds gates to the circuit and gives the new root. Equal gates become one as they are added.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence

from relxl.systems.model.graph import inputs_first
from relxl.systems.solver.circuit import Circuit

_MOST_ROUNDS = 5
_MOST_GROWTH = 10  # of the number of inputs, while shared gates are written out
_DEEPEST_FACTOR = 50
_DUAL = {"or": "and", "and": "or"}


def simplified(circuit: Circuit, root: int) -> int:
    """The circuit must have no sealed gates.

    >>> circuit = Circuit()
    >>> trains = [circuit.any_of(own, 0, 1) for own in (2, 3)]
    >>> root = simplified(circuit, circuit.all_of(*trains))
    >>> root == circuit.any_of(0, 1, circuit.all_of(2, 3))
    True
    """
    for _ in range(_MOST_ROUNDS):
        before = root
        root = _in_context(circuit, _flattened(circuit, root, shared_too=True))
        root = _bundled(circuit, _flattened(circuit, _factored(circuit, root), shared_too=False))
        if root == before:
            break
    return root


def _rebuilt(circuit: Circuit, root: int, rebuild: Callable[[int, dict[int, int]], int]) -> int:
    """Replaces each gate by what `rebuild` makes of it, given what has become of the gates under it."""
    new: dict[int, int] = {}
    for gate in circuit.gates_under(root):
        new[gate] = rebuild(gate, new)
    return new.get(root, root)


def _flattened(circuit: Circuit, root: int, shared_too: bool) -> int:
    """An OR takes the inputs of the ORs under it, and an AND those of the ANDs."""
    users = circuit.users(root)
    allowance = _MOST_GROWTH * sum(map(len, users.values())) * shared_too
    flat: dict[int, list[int]] = {}

    def gates_needed(gate: int) -> list[int]:
        nonlocal allowance
        kind, seen, flat[gate] = circuit.kind(gate), set(), []
        pending = list(reversed(circuit.inputs(gate)))
        while pending:
            vertex, allowance = pending.pop(), allowance - 1
            if not (kind and circuit.kind(vertex) == kind and (allowance > 0 or len(users[vertex]) == 1)):
                flat[gate].append(vertex)
            elif vertex not in seen:
                seen.add(vertex)
                pending += reversed(circuit.inputs(vertex))
        return [vertex for vertex in flat[gate] if vertex < 0]

    new: dict[int, int] = {}
    for gate in inputs_first([root] if root < 0 else [], gates_needed):
        new[gate] = circuit.like(gate, [new.get(each, each) for each in flat[gate]])
    return new.get(root, root)


def _in_context(circuit: Circuit, root: int) -> int:
    """Beside another input of an OR, a gate matters only while that one works; in an AND, only while it is failed."""
    shared = (vertex for vertex, users in circuit.users(root).items() if len(users) > 1)
    place = {vertex: 2 * index for index, vertex in enumerate(shared)}
    known = {root: 0}  # wherever a gate matters; two bits for each shared vertex: that it works, and that it is failed
    for gate in reversed(circuit.gates_under(root)):
        kind, inputs, states = circuit.kind(gate), circuit.inputs(gate), known[gate]
        for vertex in filter(place.__contains__, inputs if kind else ()):
            if not states >> place[vertex] & 3:
                states |= 1 << place[vertex] + (kind == "and")
        known.update({each: known.get(each, -1) & states for each in inputs if each < 0})

    def rebuild(gate: int, new: dict[int, int]) -> int:
        states = [(each, known[gate] >> place[each] & 3 if each in place else 0) for each in circuit.inputs(gate)]
        inputs = [circuit.constant(state == 2) if state else new.get(each, each) for each, state in states]
        return circuit.at_least(circuit.gates[gate].k, *inputs)

    return _rebuilt(circuit, root, rebuild)


def _factored(circuit: Circuit, root: int) -> int:
    """Takes out what the inputs of a gate have in common: (a OR x) AND (b OR x) is x OR (a AND b)."""

    def rebuild(gate: int, new: dict[int, int]) -> int:
        inputs = [new.get(each, each) for each in circuit.inputs(gate)]
        if kind := circuit.kind(gate):
            return _factored_inputs(circuit, kind, inputs, _DEEPEST_FACTOR)
        k, kinds = circuit.gates[gate].k, set(map(circuit.kind, inputs))
        if k > 0 and len(kinds) == 1 and (kind := kinds.pop()):
            common, rests = _common(circuit, kind, inputs)
            if common:
                return circuit.joined(kind, [*common, circuit.at_least(k, *rests)])
        return circuit.at_least(k, *inputs)

    return _rebuilt(circuit, root, rebuild)


def _factored_inputs(circuit: Circuit, kind: str, inputs: Sequence[int], depth: int) -> int:
    dual, present = _DUAL[kind], set(inputs)
    kept = {v: v for v in inputs if circuit.kind(v) != dual or present.isdisjoint(circuit.inputs(v))}  # not absorbed
    holders = defaultdict(list)
    for gate in kept:
        for vertex in circuit.inputs(gate) if depth and circuit.kind(gate) == dual else ():
            holders[vertex].append(gate)
    for gates in sorted(holders.values(), key=len, reverse=True):
        if len(group := [gate for gate in gates if kept[gate] == gate]) > 1:
            common, rests = _common(circuit, dual, group)
            rest = _factored_inputs(circuit, kind, rests, depth - 1)
            kept.update(dict.fromkeys(group, circuit.joined(dual, [*common, rest])))
    return circuit.joined(kind, list(kept.values()))


def _common(circuit: Circuit, kind: str, gates: Sequence[int]) -> tuple[list[int], list[int]]:
    """The inputs that all these gates of one kind have, and each gate without them."""
    common = set(circuit.inputs(gates[0])).intersection(*map(circuit.inputs, gates))
    rests = [circuit.joined(kind, [each for each in circuit.inputs(gate) if each not in common]) for gate in gates]
    return [each for each in circuit.inputs(gates[0]) if each in common], rests


def _bundled(circuit: Circuit, root: int) -> int:
    """Gives one gate to the inputs that always stand side by side, in several ORs or in several ANDs."""
    bundles = {members[0]: members for members in circuit.companions(root)}
    followers = {each for members in bundles.values() for each in members[1:]}
    made: dict[int, int] = {}

    def rebuild(gate: int, new: dict[int, int]) -> int:
        for first in circuit.inputs(gate):
            if first in bundles and first not in made:
                made[first] = circuit.like(gate, [new.get(each, each) for each in bundles[first]])
        inputs = [made.get(each, new.get(each, each)) for each in circuit.inputs(gate) if each not in followers]
        return circuit.like(gate, inputs)

    return _rebuilt(circuit, root, rebuild)
