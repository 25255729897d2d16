"""Turns the rows of Structure and Links into gates, and says what is wrong with them."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from relxl.arguments import InputError
from relxl.plant.columns import Table
from relxl.plant.model import Plant
from relxl.plant.names import Speller
from relxl.plant.problems import Problem, SourceError
from relxl.plant.tables import COMPONENTS, LINKS, STRUCTURE
from relxl.systems.model import gates
from relxl.systems.model.gates import SINK, SOURCE, Gate, Link, common_cause
from relxl.systems.model.graph import CycleError, below, standby_faults

_KINDS = {
    **{re.sub(r"\W", "", kind.lower()): kind for kind in STRUCTURE.by_key["kind"].choices},
    **{"or": "series", "serial": "series", "and": "parallel", "tmr": "vote", "voting": "vote"},
    **dict.fromkeys(("koon", "moon", "koutofn"), "k-of-n"),
}
_K_OUT_OF_N = re.compile(r"(\d{1,9})(?:oo|of|outof)(\d{1,9})")


@dataclass
class _Node:
    """What the rows of one node say. `stated` holds each value with the row that it first stands in."""

    row: int
    inputs: list[str] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    stated: dict[str, tuple[Any, int]] = field(default_factory=dict)

    def get(self, key: str, blank: Any = None) -> Any:
        return self.stated.get(key, (blank,))[0]


def structure_problems(plant: Plant) -> list[Problem]:
    """Everything that is wrong with Structure, Links and the CCF groups."""
    return _Reader(plant).problems


def structure_gates(plant: Plant) -> dict[str, Gate]:
    """The nodes by name, in the order of Structure. Raises SourceError if they do not make a sound structure."""
    reader = _Reader(plant)
    if any(problem.severity == "error" for problem in reader.problems):
        raise SourceError(reader.problems)
    return reader.gates


def _kind(text: str) -> str:
    """The one spelling of a kind, or the text itself if it is none."""
    plain = re.sub(r"[\s_\-–]", "", text.lower())
    match = _K_OUT_OF_N.fullmatch(plain)
    return f"{int(match[1])}oo{int(match[2])}" if match else _KINDS.get(plain, text)


class _Reader:
    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.problems: list[Problem] = []
        self.gates: dict[str, Gate] = {}
        self.nodes: dict[str, _Node] = {}
        components = dict.fromkeys(plant.components["component"].tolist())
        nodes = plant.structure["node"].tolist()
        self.known, self.types = {*components, *nodes}, set(plant.types["type"].tolist())
        self.speller = Speller([*components, *nodes], likeness=0.6)
        self._read_nodes()
        self._read_links()
        for name, node in self.nodes.items():
            if name in components:
                self._say(name, "node", f'"{name}" is both a node and a component. Rename one of them.')
            self._build(name, node)
        self._check_graph(self._read_groups())

    def _rows(self, table: Table, *keys: str) -> Iterator[tuple[Any, ...]]:
        rows = self.plant.table(table)
        return zip(rows.index.tolist(), *(rows[key].tolist() for key in keys), strict=True)

    def _report(
        self, table: Table, row: int, key: str, message: str, severity: Literal["error", "warning"] = "error"
    ) -> None:
        self.problems.append(Problem(self.plant.place(table, row, key), message, severity))

    def _say(self, name: str, key: str, message: str, severity: Literal["error", "warning"] = "error") -> None:
        node = self.nodes[name]
        self._report(STRUCTURE, node.stated.get(key, (None, node.row))[1], key, message, severity)

    def _check_name(self, table: Table, row: int, key: str, name: str) -> None:
        if name not in self.known and name in self.types:
            message = f'"{name}" is a type. List its units in Components, each with a name of its own, and use those.'
            self._report(table, row, key, message)
        elif name not in self.known:
            cure = "Correct the name, or add it to Components or Structure."
            self._report(table, row, key, f'"{name}" is no component or node.{self.speller.hint(name)} {cure}')

    def _read_nodes(self) -> None:
        keys = ("kind", "k", "dormancy", "q_limit")
        for row, name, inputs, kind, *numbers in self._rows(STRUCTURE, "node", "inputs", *keys):
            node = self.nodes.setdefault(name, _Node(row))
            node.inputs += inputs
            for each in inputs:
                self._check_name(STRUCTURE, row, "inputs", each)
            for key, value in zip(keys, (_kind(kind), *numbers), strict=True):
                if value == "" or value != value:  # NaN differs from itself
                    continue
                first, first_row = node.stated.setdefault(key, (value, row))
                if value != first:
                    label = STRUCTURE.by_key[key].name
                    where = self.plant.row_named(STRUCTURE, first_row, beside=row)
                    message = f'{label} of "{name}" is {value} here and {first} in {where}. State it once.'
                    self._report(STRUCTURE, row, key, message)

    def _read_links(self) -> None:
        ends: dict[tuple[str, str], list[tuple[int, str]]] = {}
        for row, name, start, end, needs, one_way in self._rows(LINKS, "network", "from", "to", "component", "one_way"):
            if name not in self.nodes or self.nodes[name].get("kind") != "network":
                message = f'"{name}" is no network. Give it a row in Structure with the Kind network.'
                self._report(LINKS, row, "network", message)
                continue
            if needs:
                self._check_name(LINKS, row, "component", needs)
            else:
                self._report(LINKS, row, "component", "Component is blank. Enter what the link needs in order to work.")
            self.nodes[name].links.append(Link(start, end, needs, one_way))
            ends.setdefault((name, start), []).append((row, "from"))
            ends.setdefault((name, end), []).append((row, "to"))
        for (name, junction), places in ends.items():
            if len(places) == 1 and junction.lower() not in (SOURCE, SINK):
                message = f'No other link of "{name}" meets "{junction}", so this one is of no use. Check the spelling.'
                self._report(LINKS, *places[0], message, "warning")

    def _build(self, name: str, node: _Node) -> None:
        kind = node.get("kind", "series" if len(node.inputs) == 1 else "")
        if kind not in _KINDS.values() and not _K_OUT_OF_N.fullmatch(kind):
            choices = ", ".join(STRUCTURE.by_key["kind"].choices)
            shown = f'"{kind}"' if kind else "blank"
            self._say(name, "kind", f'Kind of "{name}" is {shown}. Enter one of {choices}, or a vote such as 2oo3.')
            return
        try:
            gate = self.gates[name] = _gate(kind, node)
        except InputError as error:
            self._say(name, "k" if kind in ("k-of-n", "atleast") and node.inputs else "inputs", f'"{name}": {error}')
            return
        if kind not in ("k-of-n", "atleast") and node.get("k") not in (None, len(gate.inputs) - gate.failures + 1):
            message = f'"{name}" is {gate.label}, so its k is not used. Clear k, or make the Kind k-of-n.'
            self._say(name, "k", message, "error" if _K_OUT_OF_N.fullmatch(kind) else "warning")
        if kind != "standby" and node.get("dormancy"):
            self._say(name, "dormancy", f'"{name}" is no standby node, so its Dormancy is not used.', "warning")
        if kind != "standby" and len(set(node.inputs)) < len(node.inputs):
            twice = Counter(node.inputs).most_common(1)[0][0]
            message = f'"{name}" lists "{twice}" more than once. It is one unit: give each unit its own name.'
            self._say(name, "inputs", message, "warning")

    def _read_groups(self) -> dict[str, str]:
        groups: dict[str, str] = {}
        rows: dict[str, list[int]] = {}
        betas: dict[str, float] = {}
        for row, name, group, beta in self._rows(COMPONENTS, "component", "ccf_group", "beta"):
            if group:
                groups[name] = group
                rows.setdefault(group, []).append(row)
                if not math.isnan(beta) and betas.setdefault(group, beta) != beta:
                    message = f'Beta is {beta:g}, but {betas[group]:g} elsewhere in "{group}". Give a group one Beta.'
                    self._report(COMPONENTS, row, "beta", message)
            elif beta > 0:
                self._report(COMPONENTS, row, "beta", f'"{name}" has no CCF group, so its Beta is not used.', "warning")
        for group, members in rows.items():
            if group not in betas:
                message = f'The CCF group "{group}" has no Beta, so its systems have no Q. Enter a share such as 10%.'
                self._report(COMPONENTS, members[0], "beta", message, "warning")
            if common_cause(group) in self.known:
                message = f'"{common_cause(group)}" is what results call this group. Rename the component or node.'
                self._report(COMPONENTS, members[0], "ccf_group", message)
            if len(members) == 1:
                message = f'The CCF group "{group}" has only one member. Check the spelling.'
                self._report(COMPONENTS, members[0], "ccf_group", message, "warning")
        return groups

    def _check_graph(self, groups: dict[str, str]) -> None:
        try:
            below(self.gates, self.gates)
        except CycleError as error:
            self._say(error.path[0], "inputs", str(error))
            return
        for name, message in standby_faults(self.gates, groups):
            self._say(name, "inputs", message)


def _gate(kind: str, node: _Node) -> Gate:
    inputs = node.inputs
    if kind == "network":
        if not node.links:
            raise InputError("This network has no links. Add them to Links.")
        if unlinked := set(inputs) - {link.needs for link in node.links}:
            raise InputError(f'A network takes its inputs from Links, and "{min(unlinked)}" is in none. Clear Inputs.')
        return gates.network_of(*node.links)
    if not inputs:
        raise InputError("Inputs is blank. Enter the components or nodes that it is made of.")
    if kind in ("k-of-n", "atleast"):
        if node.get("k") is None:
            raise InputError(f"k is blank. Enter a whole number from 1 to {len(inputs)}.")
        return (gates.k_of_n if kind == "k-of-n" else gates.at_least)(int(node.get("k")), *inputs)
    if kind == "standby":
        return gates.standby(*inputs, dormancy=node.get("dormancy", 0.0))
    match = _K_OUT_OF_N.fullmatch(kind)
    wanted = int(match[2]) if match else {"NOT": 1, "XOR": 2}.get(kind, len(inputs))
    if wanted != len(inputs):
        raise InputError(f"{kind} takes {wanted} input{'s' * (wanted != 1)}, not {len(inputs)}. Change Kind or Inputs.")
    return gates.k_of_n(int(match[1]), *inputs) if match else _PLAIN[kind](*inputs)


_PLAIN: dict[str, Callable[..., Gate]] = {
    "series": gates.series,
    "parallel": gates.parallel,
    "vote": gates.vote,
    "NOT": gates.negation,
    "XOR": gates.exclusive_or,
}
