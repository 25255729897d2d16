"""`relxl FILE…`: the command that fits the files."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

from relxl.arguments import InputError
from relxl.cli.refresh import workbooks_in
from relxl.cli.terminal import say
from relxl.sources.formats.lcm_version import stored_format
from relxl.workbook.saving import refuse_if_open
from relxl.workbook.stamp import is_untouched


@dataclass(frozen=True)
class Fitting:
    """A command, and the workbooks that it writes unless its flags say otherwise."""

    words: list[str]
    books: list[Path]


def fitting(words: Sequence[str]) -> Fitting:
    """Refreshes LCM workbooks, builds from other files, and updates a workbook that comes with some. Flags go last."""
    paths = list(map(Path, takewhile(lambda word: not word.startswith("-"), words)))
    if missing := next((path for path in paths if not path.exists()), None):
        raise InputError(f"{missing}: there is no such file or folder. Check the name.")
    books = {path: [book for book in workbooks_in([path]).values() if stored_format(book)] for path in paths}
    sources = [path for path in paths if not books[path]]
    if not sources:
        for folder in (path for path in paths if any(path.glob("*.[cC][sS][vV]"))):
            say(
                f"warning: {folder}: its workbooks are refreshed, and its CSV files are not read. To build, give those."
            )
        return Fitting(["refresh", *words], [book for found in books.values() for book in found])
    flags = words[len(paths) :]
    match [path for path in paths if books[path]]:
        case []:
            return _building(sources, flags)
        case [book] if book.is_file():
            return Fitting(["update", str(book), *map(str, sources), *flags], [book])
    raise InputError(f"Which workbook is to get the tables of {sources[0]}? Give one workbook file with them, or none.")


def _building(sources: Sequence[Path], flags: Sequence[str]) -> Fitting:
    words = [*map(str, sources), *flags]
    if any(flag.startswith(("-o", "--output")) for flag in flags):
        return Fitting(["build", *words], [])
    book = _beside(sources[0])
    if book.is_file() and "--force" not in flags:
        refuse_if_open(book)
        if not is_untouched(book):
            raise InputError(
                f"{book} was edited since relxl made it, so it is kept. To bring the new tables into it, give it "
                "together with them. To make a new workbook, rename it first."
            )
    return Fitting(["build", *words, "--output", str(book)], [book])


def _beside(source: Path) -> Path:
    """A dropped file says nothing of a working folder, so the workbook goes where its source is."""
    named = source if source.name not in ("", "..") else source.resolve()
    return named.parent / f"{named.name if named.is_dir() else named.stem}-lcm.xlsx"
