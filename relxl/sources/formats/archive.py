"""The zip archive that a modern workbook is, opened only once it is known to be harmless."""

import posixpath
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring
from lxml.etree import _Element, iterparse

from relxl.plant.problems import Place, SourceError
from relxl.sources.grid.sheet import MAX_BYTES, Sheet, refusal

_LARGEST_INDEX = 64 * 2**20  # bytes of a part that is parsed whole, such as the list of sheets or the styles
_CHUNK = 2**22
_PROLOG = 2**16  # bytes within which the root element of an XML part must start


@dataclass(frozen=True, eq=False)
class Tab:
    """A sheet that is loaded only if it is wanted."""

    place: Place
    name: str
    load: Callable[[], Sheet]
    is_hidden: bool = False


def forgetful_parse(stream: IO[bytes], *tags: str, starts: bool = False) -> Iterator[tuple[str, _Element]]:
    """The elements with these tags as they end, and start if asked. Each is forgotten as soon as it has been used."""
    for event, element in iterparse(stream, ("start", "end") if starts else ("end",), tag=tags, resolve_entities=False):
        yield event, element
        if event == "end":
            element.clear()
            while element.getprevious() is not None:
                del element.getparent()[0]


def pieces(stream: IO[bytes], end: bytes) -> Iterator[bytes]:
    """XML in pieces of a few MB that close with `end`, so that a search sees whole elements."""
    rest = b""
    while chunk := stream.read(_CHUNK):
        xml = rest + chunk
        cut = xml.rfind(end) + len(end) if end in chunk else max(len(xml) - _CHUNK, 0)
        yield xml[:cut]
        rest = xml[cut:]
    yield rest


class GuardedArchive:
    """Holds no file open between reads, so that the workbook can be replaced on Windows."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.place = Place(str(path))
        with ZipFile(path) as archive:
            self._parts = {part.filename.replace("\\", "/").lower(): part for part in archive.infolist()}
            # Python never unpacks more than the size that the archive declares.
            if sum(part.file_size for part in archive.infolist()) > MAX_BYTES:
                message = "The workbook unpacks to more than 1 GB, which is the limit. Delete sheets, or split it."
                raise refusal(self.place, message)
        if any(part.flag_bits & 1 for part in self._parts.values()):
            raise self.password_refusal(self.place)

    @staticmethod
    def password_refusal(place: Place) -> SourceError:
        return refusal(place, "The workbook is protected by a password. Save a copy without the password.")

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._parts

    @property
    def format(self) -> str:
        if "content.xml" in self and "mimetype" in self and b"spreadsheet" in self.read("mimetype"):
            return "ods"
        if self.workbook in self and "workbook" in self.workbook:
            return "xlsb" if self.workbook.endswith(".bin") else "xlsx"
        raise refusal(
            self.place, "The file is a zip archive or a document, not a workbook. Name a workbook or a CSV file."
        )

    @property
    def workbook(self) -> str:
        """The name of the main part."""
        return self.related("", "officeDocument") or "xl/workbook.xml"

    def size(self, name: str) -> int:
        return self._parts[name.lower()].file_size

    @contextmanager
    def open(self, name: str) -> Iterator[IO[bytes]]:
        with ZipFile(self.path) as archive, archive.open(self._parts[name.lower()]) as part:
            if name.lower().endswith((".xml", ".rels")):
                self._refuse_entities(part.read(_PROLOG))
                part.seek(0)
            yield part

    def _refuse_entities(self, start: bytes) -> None:
        prolog = re.match(rb"(?:[^<]|<\?.*?\?>|<!--.*?-->)*+(<[^!?])?", start.replace(b"\0", b""), re.DOTALL)
        if prolog and not prolog[1] and (b"<!" in start.replace(b"\0", b"") or len(start) == _PROLOG):
            message = "The workbook declares XML entities (a DOCTYPE), which no spreadsheet writes and which can fill"
            raise refusal(self.place, f"{message} the memory. Get a copy that was saved by a spreadsheet.")

    def read(self, name: str) -> bytes:
        if self.size(name) > _LARGEST_INDEX:
            raise refusal(self.place, f"The workbook's {name} is too large to read. Copy the tables to a new workbook.")
        with self.open(name) as part:
            return part.read()

    def xml(self, name: str) -> Element:
        root: Element = fromstring(self.read(name))
        return root

    def relations(self, name: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that the part `name` refers to, under its id."""
        folder, file = posixpath.split(name)
        listing = posixpath.join(folder, "_rels", f"{file}.rels")
        return {
            relation.attrib["Id"]: (
                relation.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, relation.attrib["Target"])).lstrip("/"),
            )
            for relation in (self.xml(listing) if listing in self else ())
        }

    def related(self, name: str, kind: str) -> str | None:
        return next((part for found, part in self.relations(name).values() if found == kind and part in self), None)
