"""Saves a new workbook with a digest of its parts, by which relxl knows a file that it may replace."""

import hashlib
from collections.abc import Iterable
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from openpyxl.packaging.custom import StringProperty

from relxl.workbook.saving import check_replaceable, replacing
from relxl.workbook.xlsx.book import Book

_PROPERTIES = "docProps/custom.xml"
_PLACEHOLDER = "0" * 64


def save_new(book: Book, path: Path) -> None:
    book.layout.custom_doc_props.append(StringProperty("relxl digest", _PLACEHOLDER))  # type: ignore[attr-defined]
    package = book.package()
    properties = package.read(_PROPERTIES)
    del package.parts[_PROPERTIES]

    def stamp(archive: ZipFile) -> None:
        archive.writestr(_PROPERTIES, properties.replace(_PLACEHOLDER.encode(), _digest(archive)))

    with replacing(path) as file:
        package.save(file, last=stamp)


def check_new(path: Path, force: bool, sources: Iterable[Path] = ()) -> None:
    """Refuses a path that a new workbook may not be saved to."""
    check_replaceable(path, ".xlsx", force, is_untouched, sources)


def is_untouched(path: Path) -> bool:
    """Whether relxl wrote the file, and nobody has saved it since."""
    try:
        with ZipFile(path) as archive, archive.open(_PROPERTIES) as properties:
            return _digest(archive) in properties.read(10_000)
    except (BadZipFile, KeyError):
        return False


def _digest(archive: ZipFile) -> bytes:
    parts = sorted(
        (part.filename, part.CRC, part.file_size) for part in archive.infolist() if part.filename != _PROPERTIES
    )
    return hashlib.sha256(repr(parts).encode()).hexdigest().encode()
