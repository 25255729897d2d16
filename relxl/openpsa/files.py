"""Open-PSA files to XML trees, with what they include put in place."""

import os
import re
from pathlib import Path, PureWindowsPath
from urllib.parse import unquote

from lxml import etree

from relxl.plant.problems import Place, Problem

Element = etree._Element

MODELS = ("opsa-mef", "open-psa")
_XINCLUDE = ("{http://www.w3.org/2001/XInclude}", "{http://www.w3.org/2003/XInclude}")
_INCLUDES = ("include", *(f"{space}include" for space in _XINCLUDE))  # the first is the format's own, older, form
_FALLBACKS = tuple(f"{space}fallback" for space in _XINCLUDE)

MOST_BYTES = 1 << 30  # of all files together, each as often as it is included
_MOST_INCLUDES, _DEEPEST = 10_000, 40
# A plain path only: all of XPath could ask for endless work.
_STEP = r"""(?:\*|[\w-]+|node\(\))(?:\[(?:\d{1,9}|@[\w-]+ *= *(?:'[^']*'|"[^"]*"))\])?"""
_XPOINTER = re.compile(rf"xpointer\( *((?://?)?{_STEP}(?:/{_STEP})*) *\)")
_CHILDREN = re.compile(r"element\(((?:/\d{1,9})+)\)")


class _UnreadableError(Exception):
    def __init__(self, file: str, element: Element | None, message: str) -> None:
        self.problem = Problem(Place(file, "" if element is None else f"line {element.sourceline}"), message, "error")


class Files:
    """Loads the files of one model. A file may include only those in or below the folder of the source."""

    def __init__(self, problems: list[Problem]) -> None:
        self.included: set[Path] = set()
        self._problems = problems
        self._origins: dict[Element, str] = {}
        self._bytes = self._includes = 0

    def load(self, source: Path) -> Element | None:
        """None if the source cannot be read; the problems then say why."""
        try:
            root = self._parsed(source, source.name)
            self._expand(root, source.name, (source.parent.resolve() / source.name,), 0)
        except _UnreadableError as error:
            self._problems.append(error.problem)
            return None
        return root

    def origin(self, element: Element) -> str | None:
        """The included file that an element came from."""
        return next(filter(None, map(self._origins.get, (element, *element.iterancestors()))), None)

    def _parsed(self, path: Path, name: str) -> Element:
        parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
        try:
            self._bytes += path.stat().st_size
            if self._bytes > MOST_BYTES:
                raise _UnreadableError(name, None, f"With it the model is over {MOST_BYTES >> 20} MB. Split the model.")
            root = etree.fromstring(path.read_bytes(), parser)
        except OSError as error:
            raise _UnreadableError(name, None, f"It cannot be read: {error.strerror}. Check the path.") from None
        except etree.XMLSyntaxError as error:
            message = f"It is not well-formed XML: {error.msg}. Mend it, or export it again."
            raise _UnreadableError(name, None, message) from None
        declarations = root.getroottree().docinfo.internalDTD
        if declarations is not None and any(True for _ in declarations.iterentities()):  # type: ignore[union-attr]
            raise _UnreadableError(name, None, "It declares XML entities, which relxl never expands. Write them out.")
        return root

    def _expand(self, parent: Element, name: str, trail: tuple[Path, ...], depth: int) -> None:
        """Replaces the includes under `parent`. The `trail` of files leads from the source to the one it is in."""
        for include in list(parent.iterdescendants(*_INCLUDES)):
            above = list(include.iterancestors())
            if parent not in above or any(each.tag in _INCLUDES for each in above[: above.index(parent)]):
                continue  # part of a fallback
            self._includes += 1
            if self._includes > _MOST_INCLUDES or depth + len(above) > _DEEPEST:
                raise _UnreadableError(name, include, "Includes are too many, or too deeply nested. Join some files.")
            for element in self._replacement(include, name, trail, depth + len(above)):
                include.addprevious(element)
            above[0].remove(include)

    def _replacement(self, include: Element, name: str, trail: tuple[Path, ...], depth: int) -> list[Element]:
        path = _target(include, name, trail)
        shown = path.relative_to(trail[0].parent).as_posix()
        if not os.path.isfile(path):  # noqa: PTH113 (Path raises for a name that is too long)
            fallback = next(include.iterchildren(*_FALLBACKS), None)
            if fallback is None:
                raise _UnreadableError(name, include, f'There is no file "{shown}" to include. Check the name.')
            message = f'There is no file "{shown}" to include, so its fallback is used.'
            self._problems.append(Problem(Place(name, f"line {include.sourceline}"), message, "warning"))
            self._expand(fallback, name, trail, depth)
            return list(fallback)
        self.included.add(path)
        root = self._parsed(path, shown)
        self._expand(root, shown, (*trail, path), depth)
        elements = _pointed_at(root, include, name)
        for element in elements:
            self._origins[element] = self.origin(element) or shown
        return elements


def _target(include: Element, name: str, trail: tuple[Path, ...]) -> Path:
    written = include.get("file", "") if include.tag == "include" else unquote(include.get("href", ""))
    if not written.strip() or not written.isprintable() or "#" in include.get("href", ""):
        raise _UnreadableError(name, include, 'The include names no file. Write it like href="data.xml".')
    if include.get("parse", "xml") != "xml":
        raise _UnreadableError(name, include, f'"{written}" is included as text. Take out the attribute parse.')
    if any(each.get("{http://www.w3.org/XML/1998/namespace}base") for each in (include, *include.iterancestors())):
        raise _UnreadableError(name, include, "xml:base is not supported. Write the folder into href.")
    # The text is judged first: on Windows, even to look at a path can reach another machine.
    folder, is_relative = trail[0].parent, not PureWindowsPath(written).anchor and ":" not in written
    path = Path(os.path.realpath(trail[-1].parent / written.replace("\\", "/"))) if is_relative else None
    if path is None or not path.is_relative_to(folder):
        message = f'"{written}" is no relative path to a file in or below the folder of {trail[0].name}.'
        raise _UnreadableError(name, include, f"{message} Copy the file there, and include it by its name.")
    if path in trail:
        circle = " → ".join(each.name for each in (*trail[trail.index(path) :], path))
        raise _UnreadableError(name, include, f"A file includes itself: {circle}. Take one of these includes out.")
    return path


def _pointed_at(root: Element, include: Element, name: str) -> list[Element]:
    """The elements that an include asks for. A whole model stands for what is in it."""
    pointer = include.get("xpointer", "element(/1)").strip()
    found: object = None
    try:
        if match := _XPOINTER.fullmatch(pointer):
            found = root.xpath(match[1] if match[1].startswith("/") else f"/{match[1]}")
        elif match := _CHILDREN.fullmatch(pointer):
            found = root.xpath(re.sub(r"\d+", r"*[\g<0>]", match[1]))
    except etree.XPathError:
        pass
    if not isinstance(found, list):
        message = f'The xpointer "{pointer}" is not supported. Write a plain path, such as xpointer(/opsa-mef/*).'
        raise _UnreadableError(name, include, message)
    elements = dict.fromkeys(each for each in found if isinstance(each, Element))
    if not elements:
        raise _UnreadableError(name, include, f'The xpointer "{pointer}" finds nothing in that file. Correct it.')
    outermost = (each for each in elements if not any(above in elements for above in each.iterancestors()))
    return [part for each in outermost for part in (each if each.tag in MODELS else [each])]
