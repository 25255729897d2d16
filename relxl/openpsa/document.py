"""The definitions in a set of Open-PSA files, and what their names refer to."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from lxml import etree

from relxl.openpsa.files import MODELS, Files
from relxl.plant.names import Speller
from relxl.plant.problems import Place, Problem, Severity

Element = etree._Element

# Attributes of relxl's own, for what the format has no place for.
NAME_ATTRIBUTE, MISSION_ATTRIBUTE = "relxl-name", "relxl-mission-time"

GATE, BASIC_EVENT, HOUSE_EVENT, PARAMETER, CCF_GROUP = "gate", "basic-event", "house-event", "parameter", "CCF-group"
_DEFINES = {f"define-{kind}": kind for kind in (GATE, BASIC_EVENT, HOUSE_EVENT, PARAMETER, CCF_GROUP)}
_CONTAINERS = ("define-fault-tree", "define-component")
# These build on the fault trees, whose results stand without them.
_LEFT_OUT = (
    "define-event-tree",
    "define-initiating-event",
    "define-initiating-event-group",
    "define-rule",
    "define-consequence",
    "define-consequence-group",
    "define-alignment",
    "define-extern-library",
    "define-extern-function",
)


class Definition(NamedTuple):
    """`name` is what the plant calls it, and `scope` the path of the containers that it stands in."""

    kind: str
    name: str
    element: Element
    file: str
    scope: str


class RefusalError(Exception):
    """What stops the reading of one definition."""

    def __init__(self, element: Element, message: str) -> None:
        super().__init__(message)
        self.element = element


def content(element: Element) -> list[Element]:
    """The children of a definition but for its label and attributes."""
    return [child for child in element if child.tag not in ("label", "attributes")]


def attributes(element: Element) -> dict[str, str]:
    found = (each for child in element if child.tag == "attributes" for each in child)
    return {each.get("name", ""): each.get("value", "") for each in found}


class Document:
    def __init__(self) -> None:
        self.problems: list[Problem] = []
        self._files = Files(self.problems)
        self.definitions: list[Definition] = []
        self.attributes: dict[str, str] = {}  # of the model as a whole
        # Events, parameters and groups have names of their own: each is found by path, and if public, by name.
        self._by_path: dict[tuple[str, str], Definition] = {}
        self._public: dict[tuple[str, str], Definition] = {}
        self._names: set[tuple[str, str]] = set()
        self._spellers: dict[str, Speller] = {}

    def report(self, file: str, element: Element | None, message: str, severity: Severity = "error") -> None:
        place = Place(file)
        if element is not None:
            place = Place(self._files.origin(element) or file, f"line {element.sourceline}")
        self.problems.append(Problem(place, message, severity))

    def read(self, paths: Sequence[Path]) -> None:
        for path, root in [(path, self._files.load(path)) for path in paths]:
            if root is not None and root.tag in MODELS:
                self.attributes |= attributes(root)
                self._read_container(path.name, root, "", private=False)
            elif root is not None and path.resolve() not in self._files.included:
                self.report(path.name, root, f"It is <{root.tag}>, not <opsa-mef>. Give an Open-PSA model.")

    def _read_container(self, file: str, container: Element, scope: str, private: bool) -> None:
        for element in content(container):  # the parser refuses a nesting deep enough to matter here
            name, own_role = element.get("name", ""), element.get("role")
            is_private = private if own_role is None else own_role == "private"
            if element.tag == "model-data":
                self._read_container(file, element, scope, private)
            elif element.tag in _CONTAINERS:
                self._read_container(file, element, _path(scope, name), is_private)
            elif element.tag in _DEFINES:
                self._define(file, _DEFINES[element.tag], element, scope, is_private)
                for member in element.iterfind("members/basic-event") if element.tag == "define-CCF-group" else ():
                    self._define(file, BASIC_EVENT, member, scope, is_private)
            elif element.tag in _LEFT_OUT:
                self.report(
                    file, element, f'<{element.tag}> "{name}" is left out: relxl solves fault trees.', "warning"
                )
            else:
                named = f' "{name}"' if name else ""
                message = f"<{element.tag}>{named} is not supported, and may change results. Take it out."
                self.report(file, element, message)

    def _define(self, file: str, kind: str, element: Element, scope: str, private: bool) -> None:
        name, space = element.get("name", "").strip(), _space(kind)
        if not name:
            return self.report(file, element, f"<{element.tag}> has no name. Give it one.")
        path = _path(scope, name)
        shown = unquote(attributes(element).get(NAME_ATTRIBUTE, "")) or (path if private else name)
        known = self._by_path.get((space, path)) or (None if private else self._public.get((space, name)))
        if known and self._is_included_again(known, file, element, scope):
            self._by_path[space, path] = known
            return None
        if (
            (space, shown) in self._names
            or (space, path) in self._by_path
            or (not private and (space, name) in self._public)
        ):
            return self.report(file, element, f'"{shown}" is defined twice. Rename or remove one of them.')
        definition = self._by_path[space, path] = Definition(kind, shown, element, file, scope)
        if not private:
            self._public[space, name] = definition
        self._names.add((space, shown))
        return self.definitions.append(definition)

    def _is_included_again(self, known: Definition, file: str, element: Element, scope: str) -> bool:
        """Several files may include the same one, and it may be a source as well."""
        first, second = self._files.origin(known.element), self._files.origin(element)
        if not (first or second) or Path(first or known.file).name != Path(second or file).name:
            return False
        # In another container, the same words may refer to other things.
        refers = any(each.get("name") for each in element.iterdescendants() if each.tag != "attribute")
        return (scope == known.scope or not refers) and _spelled(known.element) == _spelled(element)

    def of_kind(self, kind: str) -> Iterator[Definition]:
        return (definition for definition in self.definitions if definition.kind == kind)

    def resolve(self, reference: Element, scope: str) -> Definition:
        """What a reference means: first in its own container, then as a public name or a full path."""
        kind = reference.get("type", "event") if reference.tag == "event" else str(reference.tag)
        name, space = reference.get("name", "").strip(), _space(kind)
        found = self._by_path.get((space, _path(scope, name))) or self._public.get((space, name))
        if (found := found or self._by_path.get((space, name))) is None:
            known = (each for where, each in self._public if where == space)
            hint = self._spellers.setdefault(space, Speller(known, likeness=0.6)).hint(name)
            cure = "Correct the name, or give the file that defines it as a source too."
            raise RefusalError(reference, f'The {kind} "{name}" is not defined.{hint} {cure}')
        if kind not in ("event", found.kind):
            raise RefusalError(
                reference, f'"{name}" is used as a {kind} but is a {found.kind}. Correct one of the two.'
            )
        return found


def _spelled(element: Element) -> list[tuple[object, ...]]:
    return [(each.tag, len(each), each.items()) for each in element.iter()]


def _space(kind: str) -> str:
    return kind if kind in (PARAMETER, CCF_GROUP) else "event"


def _path(scope: str, name: str) -> str:
    return f"{scope}.{name}" if scope else name
