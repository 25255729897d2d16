"""The format version that an LCM workbook records."""

import zlib
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from lxml import etree

from relxl.arguments import InputError

FORMAT = 1
# A defined name outlives every spreadsheet's Save, and Excel's "Inspect Document".
FORMAT_NAME = "relxl_format"

_LARGEST_WORKBOOK_PART = 50_000_000


def stored_format(path: Path) -> int | None:
    """The format of an LCM workbook, or None for any other file. A newer format is refused."""
    recorded = _recorded(path) or ""
    if not recorded.isdecimal():
        return None
    if int(recorded) > FORMAT:
        raise InputError(
            f"{path}: a newer relxl wrote it, in format {recorded}, and this one knows up to {FORMAT}. Upgrade relxl."
        )
    return int(recorded)


def is_other_workbook(path: Path) -> bool:
    """Whether the file is a sound workbook that is no LCM workbook. A damaged one may well have been."""
    return _recorded(path) == ""


def _recorded(path: Path) -> str | None:
    try:
        with ZipFile(path) as archive, archive.open("xl/workbook.xml") as part:
            root = etree.fromstring(part.read(_LARGEST_WORKBOOK_PART), etree.XMLParser(resolve_entities=False))
    except (OSError, KeyError, RuntimeError, BadZipFile, zlib.error, etree.XMLSyntaxError):
        return None
    return root.findtext(f".//{{*}}definedName[@name='{FORMAT_NAME}']", "")
