"""Open-PSA's formulas as the rows of Structure."""

from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple

from relxl.openpsa.document import HOUSE_EVENT, Definition, Document, Element, RefusalError, content
from relxl.openpsa.expressions import only, truth
from relxl.systems.model.graph import inputs_first

_REFERENCES = ("event", "gate", "basic-event", "house-event")
_ARGUMENTS = {"not": 1, "null": 1, "imply": 2, "iff": 2}
NOT, XOR = -1, -2

# The name of a node or component, or a state that house events have settled.
Term = str | bool


class Row(NamedTuple):
    """Fails when `k` of its inputs have, unless `k` is NOT or XOR."""

    k: int
    inputs: tuple[Term, ...]

    @property
    def kind(self) -> str:
        return {len(self.inputs): "AND", 1: "OR", NOT: "NOT", XOR: "XOR"}.get(self.k, "atleast")


class Formulas:
    """`rows` has each gate, and a node for each formula inside another."""

    def __init__(self, document: Document) -> None:
        self.rows: dict[str, Row] = {}
        self.house_events: dict[str, bool] = {}
        self._document = document
        self._taken = {definition.name for definition in document.definitions}
        self._parts = 0

    def add(self, gate: Definition) -> None:
        self._parts = 0
        self.rows[gate.name] = Row(1, (False,))  # keeps its place ahead of its parts
        self.rows[gate.name] = self._row(only(gate.element, "formula"), gate)

    def _named(self, row: Row, gate: Definition) -> str:
        name = gate.name
        while name in self._taken:
            self._parts += 1
            name = f"{gate.name}/{self._parts}"
        self._taken.add(name)
        self.rows[name] = row
        return name

    def _term(self, formula: Element, gate: Definition) -> Term:
        if formula.tag == "constant":
            return truth(formula)
        if formula.tag not in _REFERENCES:
            return self._named(self._row(formula, gate), gate)
        event = self._document.resolve(formula, gate.scope)
        if event.kind != HOUSE_EVENT:
            return event.name
        self.house_events[event.name] = bool(content(event.element)) and truth(only(event.element, "constant"))
        return self.house_events[event.name]

    def _row(self, formula: Element, gate: Definition) -> Row:
        tag = str(formula.tag)
        if tag in (*_REFERENCES, "constant"):
            return Row(1, (self._term(formula, gate),))
        terms = tuple(self._term(each, gate) for each in formula)
        if not terms or len(terms) != _ARGUMENTS.get(tag, len(terms)):
            wanted = _ARGUMENTS.get(tag, "1 or more")
            raise RefusalError(formula, f'<{tag}> in "{gate.name}" has {len(terms)} arguments. Give it {wanted}.')
        plain = {"or": 1, "null": 1, "and": len(terms), "not": NOT}
        if tag in plain:
            return Row(plain[tag], terms)
        if tag == "atleast":
            return Row(_bound(formula, "min", 1, gate), terms)
        return self._composed(formula, terms, gate)

    def _composed(self, formula: Element, terms: tuple[Term, ...], gate: Definition) -> Row:
        """The connectives that Structure has no Kind for."""

        def node(k: int, *inputs: Term) -> str:
            return self._named(Row(k, inputs), gate)

        match formula.tag:
            case "xor" if len(terms) > 1:
                return Row(XOR, (reduce(lambda a, b: node(XOR, a, b), terms[:-1]), terms[-1]))
            case "nand" | "nor" | "iff":
                return Row(NOT, (node({"nand": len(terms), "nor": 1, "iff": XOR}[formula.tag], *terms),))
            case "imply":
                return Row(1, (node(NOT, terms[0]), terms[1]))
            case "cardinality":
                least = _bound(formula, "min", 0, gate)
                most = _bound(formula, "max", least, gate)
                enough = node(least, *terms) if least else True
                return Row(2, (enough, node(NOT, node(most + 1, *terms)) if most < len(terms) else True))
        raise RefusalError(
            formula, f'This <{formula.tag}> in "{gate.name}" is not supported. Write it with and, or, not.'
        )

    def under(self, tops: Iterable[str]) -> list[str]:
        """These nodes and those below them, each after its inputs."""
        rows = self.rows
        return inputs_first(tops, lambda name: [t for t in rows[name].inputs if isinstance(t, str) and t in rows])

    def settle(self) -> dict[str, bool]:
        """Works the house events into the rows, and gives the nodes whose state they settle."""
        rows = self.rows
        settled: dict[str, bool] = {}
        for name in self.under(rows):
            terms = [settled.get(term, term) if isinstance(term, str) else term for term in rows[name].inputs]
            outcome = _simplified(rows[name].k, tuple(t for t in terms if isinstance(t, str)), terms.count(True))
            if isinstance(outcome, Row):
                rows[name] = outcome
            else:
                settled[name] = outcome
        return settled


def _simplified(k: int, open_inputs: tuple[str, ...], failed: int) -> Row | bool:
    if k == NOT:
        return Row(NOT, open_inputs) if open_inputs else not failed
    if k == XOR:
        return Row(XOR if len(open_inputs) == 2 else NOT if failed else 1, open_inputs) if open_inputs else failed == 1
    return Row(k - failed, open_inputs) if 0 < k - failed <= len(open_inputs) else failed >= k


def _bound(formula: Element, attribute: str, least: int, gate: Definition) -> int:
    text = formula.get(attribute, "").strip()
    if not (text.isdecimal() and len(text) < 10 and least <= int(text) <= len(formula)):
        message = f'{attribute} of "{gate.name}" is "{text}". Enter a whole number from {least} to {len(formula)}.'
        raise RefusalError(formula, message)
    return int(text)
