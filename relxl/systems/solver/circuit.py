"""The logic of one system, reduced to thresholds and NOT over independent events, and split into modules."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from relxl.systems.model.graph import inputs_first

NOT = -1


class Threshold(NamedTuple):
    """Fails when `k` of its inputs have failed; if `k` is NOT, while its one input works."""

    k: int
    inputs: tuple[int, ...]

    @property
    def associative(self) -> str:
        """Its kind, "or" or "and", if its inputs may be regrouped at will; otherwise empty."""
        return "or" if self.k == 1 else "and" if self.k == len(self.inputs) else ""

    def over(self, inputs: Iterable[int]) -> "Threshold":
        """The same OR or AND over other inputs."""
        distinct = tuple(dict.fromkeys(inputs))
        return Threshold(1 if self.k == 1 else len(distinct), distinct)


class Circuit:
    """Vertices are numbers: events from 0 up, gates from -1 down. `sealed` gates keep exactly their own inputs."""

    def __init__(self) -> None:
        self.gates: dict[int, Threshold] = {}
        self.sealed: set[int] = set()
        self._known: dict[tuple[int, ...], int] = {}
        self._states: dict[int, bool] = {}  # of the constants

    def add(self, gate: Threshold) -> int:
        vertex = -1 - len(self.gates)
        self.gates[vertex] = gate
        return vertex

    def at_least(self, k: int, *inputs: int) -> int:
        """The vertex of a threshold, or of a NOT. Equal gates share one, and constant inputs are worked in."""
        if not self._states.keys().isdisjoint(inputs):
            if k == NOT:
                return self.constant(not self._states[inputs[0]])
            k = max(k - sum(self._states.get(each, False) for each in inputs), 0)
            inputs = tuple(each for each in inputs if each not in self._states)
        if k == 0 or k > len(inputs):
            return self.constant(k == 0)
        gate = Threshold(k, inputs)
        if gate.associative:
            gate = gate.over(inputs)
            if len(gate.inputs) == 1:
                return inputs[0]
        return self._shared(gate)

    def constant(self, failed: bool) -> int:
        """A gate without inputs: an AND of nothing is failed, and an OR of nothing works."""
        vertex = self._shared(Threshold(int(not failed), ()))
        self._states[vertex] = failed
        return vertex

    def _shared(self, gate: Threshold) -> int:
        key = (gate.k, *sorted(gate.inputs))
        if key not in self._known:
            self._known[key] = self.add(gate)
        return self._known[key]

    def any_of(self, *inputs: int) -> int:
        return self.at_least(1, *inputs)

    def all_of(self, *inputs: int) -> int:
        return self.at_least(len(inputs), *inputs)

    def joined(self, kind: str, inputs: Sequence[int]) -> int:
        return self.any_of(*inputs) if kind == "or" else self.all_of(*inputs)

    def like(self, gate: int, inputs: Sequence[int]) -> int:
        """The same kind of gate over other inputs."""
        return self.joined(kind, inputs) if (kind := self.kind(gate)) else self.at_least(self.gates[gate].k, *inputs)

    def kind(self, vertex: int) -> str:
        """Of a gate whose inputs may be regrouped at will, "or" or "and"; otherwise empty."""
        return self.gates[vertex].associative if vertex < 0 and vertex not in self.sealed else ""

    def inputs(self, vertex: int) -> tuple[int, ...]:
        return self.gates[vertex].inputs if vertex < 0 else ()

    def gates_under(self, root: int, stop: Collection[int] = ()) -> list[int]:
        """The gates from `root` down to, and without, those in `stop`; each after its inputs."""
        gates = self.gates
        return inputs_first(
            [root] if root < 0 else [], lambda gate: [v for v in gates[gate].inputs if v < 0 and v not in stop]
        )

    def users(self, root: int) -> dict[int, list[int]]:
        """For each vertex under `root`, the gates that it is an input of."""
        users = defaultdict(list)
        for gate in self.gates_under(root):
            for vertex in self.inputs(gate):
                users[vertex].append(gate)
        return users

    def companions(self, root: int) -> list[list[int]]:
        """The groups of vertices that always stand side by side, in several ORs or in several ANDs."""
        alike = defaultdict(list)
        for vertex, users in self.users(root).items():
            if len(users) > 1:
                alike[tuple(users)].append(vertex)
        return [
            members
            for users, members in alike.items()
            if len(members) > 1 and set(map(self.kind, users)) in ({"or"}, {"and"})
        ]

    def modules(self, root: int, keep: Collection[int]) -> list[int]:
        """The gates under `root` that share nothing with the rest, each after those under it.

        ORs and ANDs are first regrouped so that there are as many as can be. Those in `keep` stay as they are.
        """
        order = self.gates_under(root)
        uses = Counter(vertex for gate in order for vertex in self.gates[gate].inputs)
        if max(uses.values(), default=1) == 1:
            return order
        self._merge(root, keep)
        self._bundle(root)
        self._merge(root, keep)
        spans = self._spans(root)
        self._split(root, spans)
        spans = self._spans(root)
        return [gate for gate in self.gates_under(root) if spans[gate].is_module]

    def _merge(self, root: int, keep: Collection[int]) -> None:
        """Merges each OR into the OR that alone uses it, and likewise each AND."""
        order = self.gates_under(root)
        uses = Counter(vertex for gate in order for vertex in self.gates[gate].inputs)
        merged = set()
        for gate in reversed(order):
            if gate in merged or not (kind := self.kind(gate)):
                continue
            inputs, pending = [], list(reversed(self.inputs(gate)))
            while pending:
                vertex = pending.pop()
                if uses[vertex] == 1 and vertex not in keep and self.kind(vertex) == kind:
                    merged.add(vertex)
                    pending += reversed(self.inputs(vertex))
                else:
                    inputs.append(vertex)
            self.gates[gate] = self.gates[gate].over(inputs)

    def _bundle(self, root: int) -> None:
        """Gives one gate to the modules that always stand side by side, in several ORs or in several ANDs."""
        spans = self._spans(root)
        users = self.users(root)
        for companions in self.companions(root):
            if len(members := [each for each in companions if spans[each].is_module]) > 1:
                gates = users[members[0]]
                bundle = dict.fromkeys(members, self.add(self.gates[gates[0]].over(members)))
                for gate in gates:
                    self.gates[gate] = self.gates[gate].over(bundle.get(v, v) for v in self.inputs(gate))

    def _split(self, root: int, spans: dict[int, "_Span"]) -> None:
        """Moves the inputs of an OR or AND that share only with each other under gates of their own."""
        for gate in filter(self.kind, self.gates_under(root)):
            whole, span = self.gates[gate], spans[gate]
            clusters: list[list[int]] = []
            reach: list[int] = []
            for vertex in sorted(whole.inputs, key=lambda v: spans[v].earliest):
                if clusters and spans[vertex].earliest <= reach[-1]:
                    clusters[-1].append(vertex)
                    reach[-1] = max(reach[-1], spans[vertex].latest)
                else:
                    clusters.append([vertex])
                    reach.append(spans[vertex].latest)
            own = [
                cluster
                for cluster, latest in zip(clusters, reach, strict=True)
                if span.entered < spans[cluster[0]].earliest and latest < span.left
            ]
            if not own or len(clusters) == 1:
                continue
            parts = [cluster[0] if len(cluster) == 1 else self.add(whole.over(cluster)) for cluster in own]
            if len(own) < len(clusters):
                moved = {vertex for cluster in own for vertex in cluster}
                rest = [vertex for vertex in whole.inputs if vertex not in moved]
                parts = [*rest, parts[0] if len(parts) == 1 else self.add(whole.over(parts))]
            self.gates[gate] = whole.over(parts)

    def _spans(self, root: int) -> dict[int, "_Span"]:
        """The visiting times of Dutuit and Rauzy's linear test for modules."""
        entered, left, last = {root: 0}, {}, {root: 0}
        stack = [(root, iter(self.inputs(root)))]
        clock = 0
        while stack:
            clock += 1
            vertex = next(stack[-1][1], None)
            if vertex is None:
                left[stack.pop()[0]] = clock
                continue
            last[vertex] = clock
            if vertex not in entered:
                entered[vertex] = clock
                stack.append((vertex, iter(self.inputs(vertex))))
        spans: dict[int, _Span] = {}
        for vertex, end in left.items():
            start, under = entered[vertex], [spans[each] for each in self.inputs(vertex)]
            earliest = min([span.earliest for span in under], default=end)
            latest = max([span.latest for span in under], default=start)
            is_module = start < earliest and latest < end
            spans[vertex] = _Span(start, end, min(start, earliest), max(end, last[vertex], latest), is_module)
        return spans


class _Span(NamedTuple):
    """When a depth-first walk enters and leaves a vertex, and first and last meets it or anything under it."""

    entered: int
    left: int
    earliest: int
    latest: int
    is_module: bool
