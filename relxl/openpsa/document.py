"""The definitions in a set of Open-PSA files, and what their names refer to."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from lxml import etree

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
        self.definitions: list[Definition] = []
        self.attributes: dict[str, str] = {}  # of the model as a whole
        # Events, parameters and groups have names of their own: each is found by path, and if public, by name.
        self._by_path: dict[tuple[str, str], Definition] = {}
        self._public: dict[tuple[str, str], Definition] = {}
        self._names: set[tuple[str, str]] = set()
        self._spellers: dict[str, Speller] = {}

    def report(self, file: str, element: Element | None, message: str, severity: Severity = "error") -> None:
        line = "" if element is None else f"line {element.sourceline}"
        self.problems.append(Problem(Place(file, line), message, severity))

    def read(self, path: Path) -> None:
        parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
        try:
            root = etree.fromstring(path.read_bytes(), parser)
        except OSError as error:
            return self.report(path.name, None, f"It cannot be read: {error.strerror}. Check the path.")
        except etree.XMLSyntaxError as error:
            return self.report(path.name, None, f"It is not well-formed XML: {error.msg}. Mend it, or export it again.")
        declarations = root.getroottree().docinfo.internalDTD
        if declarations is not None and any(True for _ in declarations.iterentities()):  # type: ignore[union-attr]
            return self.report(path.name, None, "It declares XML entities, which relxl never expands. Write them out.")
        if root.tag not in ("opsa-mef", "open-psa"):
            return self.report(path.name, root, f"It is <{root.tag}>, not <opsa-mef>. Give an Open-PSA model.")
        self.attributes |= attributes(root)
        return self._read_container(path.name, root, "", private=False)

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
                cure = "Name that file as a source too." if "include" in str(element.tag) else "Take it out."
                named = f' "{name}"' if name else ""
                self.report(file, element, f"<{element.tag}>{named} is not supported, and may change results. {cure}")

    def _define(self, file: str, kind: str, element: Element, scope: str, private: bool) -> None:
        name, space = element.get("name", "").strip(), _space(kind)
        if not name:
            return self.report(file, element, f"<{element.tag}> has no name. Give it one.")
        path = _path(scope, name)
        shown = unquote(attributes(element).get(NAME_ATTRIBUTE, "")) or (path if private else name)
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


def _space(kind: str) -> str:
    return kind if kind in (PARAMETER, CCF_GROUP) else "event"


def _path(scope: str, name: str) -> str:
    return f"{scope}.{name}" if scope else name
