"""The zip file behind a workbook: its parts, their types and the relationships between them."""

import io
import posixpath
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, count
from typing import BinaryIO
from urllib.parse import unquote
from zipfile import ZIP_DEFLATED, ZipFile

from lxml import etree

Element = etree._Element

MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
RELATIONSHIP_KINDS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
RELATIONSHIP_ID = f"{{{RELATIONSHIP_KINDS}}}id"

_RELATIONSHIPS = "http://schemas.openxmlformats.org/package/2006/relationships"
_TYPES = "{http://schemas.openxmlformats.org/package/2006/content-types}"
_TYPES_PART = "[Content_Types].xml"
_ROOT = ""


@dataclass(frozen=True)
class Relationship:
    id: str
    kind: str  # the last word of its type, such as "drawing"
    target: str  # the name of a part, or else an outside address


class EditablePackage:
    """A part that nobody changes is saved byte for byte as it was read."""

    def __init__(self, zipped: bytes) -> None:
        archive = ZipFile(io.BytesIO(zipped))
        names = [entry.filename for entry in archive.infolist() if not entry.is_dir()]
        self.parts: dict[str, Callable[[], Iterable[bytes]]] = {name: partial(_chunks, archive, name) for name in names}

    def read(self, part: str) -> bytes:
        return b"".join(self.parts[part]())

    def xml(self, part: str) -> Element:
        return etree.fromstring(self.read(part), etree.XMLParser(resolve_entities=False, huge_tree=True))

    def put(self, part: str, content: bytes | Element) -> None:
        data = content if isinstance(content, bytes) else serialized(content)
        self.parts[part] = lambda: [data]

    def add(self, like: str, content: bytes | Element, content_type: str) -> str:
        """Adds a part under the name `like`, renumbered if that is taken, and returns the name."""
        stem, extension = posixpath.splitext(like)
        taken = {name.lower() for name in self.parts}
        names = (f"{stem.rstrip('0123456789')}{number}{extension}" for number in count(1))
        part = next(name for name in chain([like], names) if name.lower() not in taken)
        self.put(part, content)
        types = self.xml(_TYPES_PART)
        etree.SubElement(types, f"{_TYPES}Override", PartName=f"/{part}", ContentType=content_type)
        self.put(_TYPES_PART, types)
        return part

    def content_type(self, part: str) -> str:
        overrides = self.xml(_TYPES_PART).iter(f"{_TYPES}Override")
        return next(entry.get("ContentType", "") for entry in overrides if entry.get("PartName") == f"/{part}")

    def relationships(self, part: str) -> list[Relationship]:
        found = []
        for entry in self._relationships_xml(part):
            target = entry.get("Target", "")
            if entry.get("TargetMode") != "External":
                target = posixpath.normpath(posixpath.join("/", posixpath.dirname(part), unquote(target))).lstrip("/")
            found.append(Relationship(entry.get("Id", ""), entry.get("Type", "").rpartition("/")[2], target))
        return found

    def related(self, part: str, kind: str) -> list[str]:
        return [relationship.target for relationship in self.relationships(part) if relationship.kind == kind]

    def relate(self, part: str, kind: str, target: str, id: str = "") -> str:
        entries = self._relationships_xml(part)
        taken = {entry.get("Id") for entry in entries}
        id = id or next(name for number in count(1) if (name := f"rId{number}") not in taken)
        relative = posixpath.relpath(f"/{target}", f"/{posixpath.dirname(part)}")
        attributes = {"Id": id, "Type": f"{RELATIONSHIP_KINDS}/{kind}", "Target": relative}
        etree.SubElement(entries, f"{{{_RELATIONSHIPS}}}Relationship", attributes)
        self.put(_relationships_part(part), entries)
        return id

    def cut(self, relationships: Iterable[tuple[str, str]]) -> None:
        """Removes relationships, given by part and id, and the parts that only they led to."""
        before = self._reachable()
        for part, id in relationships:
            entries = self._relationships_xml(part)
            entries[:] = [entry for entry in entries if entry.get("Id") != id]
            self.put(_relationships_part(part), entries)
        lost = before - self._reachable()
        for part in lost:
            del self.parts[part]
            self.parts.pop(_relationships_part(part), None)
        types = self.xml(_TYPES_PART)
        types[:] = [entry for entry in types if entry.get("PartName", "").lstrip("/") not in lost]
        self.put(_TYPES_PART, types)

    @property
    def workbook(self) -> str:
        return self.related(_ROOT, "officeDocument")[0]

    def sheets(self) -> dict[str, str]:
        """The part of each sheet, by its name."""
        targets = {relationship.id: relationship.target for relationship in self.relationships(self.workbook)}
        sheets = self.xml(self.workbook).iter(f"{MAIN}sheet")
        return {sheet.get("name", ""): targets.get(sheet.get(RELATIONSHIP_ID, ""), "") for sheet in sheets}

    def tables(self) -> dict[str, Element]:
        """The Excel tables of all sheets, by their parts."""
        return {part: self.xml(part) for sheet in self.sheets().values() for part in self.related(sheet, "table")}

    def save(self, file: BinaryIO, last: Callable[[ZipFile], None] = lambda _: None) -> None:
        """Writes the zip file; `last` may add to it."""
        # Harder packing takes twice as long, to save a fifth of the size.
        with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=2) as archive:
            for name in sorted(self.parts, key=lambda name: name != _TYPES_PART):
                with archive.open(name, "w") as part:
                    part.writelines(self.parts[name]())
            last(archive)

    def _relationships_xml(self, part: str) -> Element:
        if _relationships_part(part) in self.parts:
            return self.xml(_relationships_part(part))
        return etree.fromstring(f'<Relationships xmlns="{_RELATIONSHIPS}"/>')

    def _reachable(self) -> set[str]:
        found: set[str] = set()
        waiting = [_ROOT]
        while waiting:
            targets = {relationship.target for relationship in self.relationships(waiting.pop())}
            waiting += (targets & self.parts.keys()) - found
            found.update(waiting)
        return found


def serialized(root: Element) -> bytes:
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)


def child(parent: Element, name: str) -> Element:
    """The child that the format requires `parent` to have."""
    return next(parent.iterchildren(f"{MAIN}{name}"))


def _chunks(archive: ZipFile, name: str) -> Iterator[bytes]:
    with archive.open(name) as part:
        yield from iter(partial(part.read, 1 << 20), b"")


def _relationships_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")
