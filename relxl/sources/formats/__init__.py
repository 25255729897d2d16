"""Files to sheets of cells. A file's format is told by its content, and must agree with its name."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from relxl.plant.problems import Place, SourceError
from relxl.sources.formats.archive import GuardedArchive, Tab
from relxl.sources.formats.delimited import read_delimited
from relxl.sources.grid.sheet import MAX_BYTES, Sheet, refusal

__all__ = ["TEXT_SUFFIXES", "WORKBOOK_SUFFIXES", "Tab", "open_tabs"]

TEXT_SUFFIXES = frozenset({".csv", ".tsv", ".tab", ".txt"})
_FORMATS = {
    ".xlsx": "xlsx",
    ".xlsm": "xlsx",
    ".xltx": "xlsx",
    ".xltm": "xlsx",
    ".xlsb": "xlsb",
    ".xls": "xls",
    ".ods": "ods",
}
WORKBOOK_SUFFIXES = frozenset(_FORMATS)

_SAVE_AGAIN = "Open it in a spreadsheet and save it as .xlsx or .csv."
_COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1")
_MARKUP = (b"<?xml", b"<html", b"<!doctype", b"<table", b"<head", b"<meta", b"mime-version")
_FOREIGN = {
    b"%PDF": "a PDF document",
    b"\x1f\x8b": "a gzip archive",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
}


def open_tabs(path: Path, encoding: str | None, is_header: Callable[[str], bool]) -> list[Tab]:
    """The sheets of a file, not yet loaded. `is_header` helps to tell the separator of a text file."""
    place = Place(str(path))
    with _explained(place):
        tabs = _tabs(path, encoding, is_header)
    return [replace(tab, load=partial(_load, tab)) for tab in tabs]


def _load(tab: Tab) -> Sheet:
    with _explained(tab.place):
        return tab.load()


@contextmanager
def _explained(place: Place) -> Iterator[None]:
    try:
        yield
    except (SourceError, KeyboardInterrupt, SystemExit):
        raise
    except FileNotFoundError:
        raise refusal(place, "There is no such file or folder. Check the name.") from None
    except PermissionError:
        raise refusal(place, "The file may not be read. Close it in other programs, and check its rights.") from None
    except MemoryError:
        raise refusal(place, "The file does not fit in memory. Delete what is not needed, or split it.") from None
    except BaseException as error:  # a damaged file fails each parser in its own way; calamine's panic is no Exception
        cause = str(error).partition("\n")[0][:120] or type(error).__name__
        raise refusal(place, f"The file is damaged ({cause}). {_SAVE_AGAIN}") from error


def _tabs(path: Path, encoding: str | None, is_header: Callable[[str], bool]) -> list[Tab]:
    place, suffix = Place(str(path)), path.suffix.lower()
    if path.stat().st_size > MAX_BYTES:
        raise refusal(place, "The file is larger than 1 GB, which is the limit. Split it, by plant or by system.")
    with path.open("rb") as file:
        start = file.read(1024)
    if not start and suffix not in TEXT_SUFFIXES:
        raise refusal(place, "The file is empty. Save or copy it again.")
    actual = _format(path, start)
    expected = _FORMATS.get(suffix, "csv" if suffix in TEXT_SUFFIXES else actual)
    if actual != expected:
        what = "plain text" if actual == "csv" else f"an .{actual} workbook"
        raise refusal(
            place, f"The file is {what}, not what its extension {suffix} says. Rename it to end in .{actual}."
        )
    if actual == "csv":
        return [Tab(place, path.stem, partial(read_delimited, path, encoding, is_header))]
    # Each reader is imported when it is needed: the worksheet functions need none of them.
    if actual == "xls":
        from relxl.sources.formats.xls import xls_tabs

        return xls_tabs(path)
    if actual == "ods":
        from relxl.sources.formats.ods import ods_tabs

        return ods_tabs(GuardedArchive(path))
    if actual == "xlsb":
        from relxl.sources.formats.xlsb import xlsb_tabs

        return xlsb_tabs(GuardedArchive(path))
    from relxl.sources.formats.xlsx import xlsx_tabs

    return xlsx_tabs(GuardedArchive(path))


def _format(path: Path, start: bytes) -> str:
    place = Place(str(path))
    if start.startswith(b"PK\x03\x04"):
        return GuardedArchive(path).format
    if start.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in path.read_bytes():
            raise GuardedArchive.password_refusal(place)
        return "xls"
    what = next((what for magic, what in _FOREIGN.items() if start.startswith(magic)), "")
    if start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \r\n\t").lower().startswith(_MARKUP):
        what = "a web page or XML"
    if what:
        raise refusal(place, f"The file is {what}, not a workbook or a CSV file. {_SAVE_AGAIN}")
    return "csv"
