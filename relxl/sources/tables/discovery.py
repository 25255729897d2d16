"""Which sheet or file holds which table."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from relxl.plant.columns import Table
from relxl.plant.names import Speller, fold
from relxl.plant.problems import Place, Problem, SourceError
from relxl.plant.tables import SETTINGS, TABLES
from relxl.progress import report
from relxl.sources.formats import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, Tab, open_tabs
from relxl.sources.grid.sheet import Sheet, refusal
from relxl.sources.headers.header_row import Layout, find_header
from relxl.sources.headers.meanings import Glossary
from relxl.sources.tables.settings_reader import count_settings

# Ends the second line of every result sheet, so that neither it nor a copy is taken for a table.
SIGNATURE = "Written by relxl."

_ALL = (*TABLES, SETTINGS)
_BY_NAME = {fold(name): table for table in _ALL for name in (table.name, *table.aliases)}
_ENOUGH_TO_TELL = 1.5  # the score of a header that tells its table with no help from a name


@dataclass
class Discovery:
    """The tables of all the sources so far. `failed` has those that are there but could not be read."""

    glossary: Glossary
    encoding: str | None = None
    layouts: dict[Table, Layout] = field(default_factory=dict)
    failed: set[Table] = field(default_factory=set)
    problems: list[Problem] = field(default_factory=list)

    def add_source(self, path: Path) -> None:
        try:
            self._add_tabs(path, list(self._folder_tabs(path)) if path.is_dir() else self._file_tabs(path))
        except SourceError as error:
            self.problems += error.problems
            self.failed.update(_ALL)

    def _file_tabs(self, path: Path) -> list[Tab]:
        return open_tabs(path, self.encoding, self.glossary.knows)

    def _folder_tabs(self, folder: Path) -> Iterator[Tab]:
        try:
            paths = sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~$")))
        except OSError as error:
            raise refusal(Place(str(folder)), f"The folder cannot be read: {error.strerror}.") from None
        for path in paths:
            suffix = path.suffix.lower()
            if suffix in TEXT_SUFFIXES and (suffix != ".txt" or fold(path.stem) in _BY_NAME):
                yield Tab(Place(str(path)), path.stem, lambda path=path: self._file_tabs(path)[0].load())  # type: ignore[misc]
            elif suffix in WORKBOOK_SUFFIXES and fold(path.stem) in _BY_NAME:
                message = "Only the CSV files of a folder are read. To read this workbook, name it as a source."
                self.problems.append(Problem(Place(str(path)), message, "warning"))

    def _add_tabs(self, path: Path, tabs: Sequence[Tab]) -> None:
        before = len(self.layouts), len(self.failed), len(self.problems)
        exact = {table for table in _ALL for tab in tabs if fold(tab.name) == table.key}
        named = {
            tab: table
            for tab in tabs
            if (table := _BY_NAME.get(fold(tab.name))) and (fold(tab.name) == table.key or table not in exact)
        }
        if len(tabs) == 1 and not named and (table := _BY_NAME.get(fold(path.stem))):
            named = {tabs[0]: table}
        taken = set(filter(None, [self._add_named(tab, table, len(tabs) == 1) for tab, table in named.items()]))
        others = [tab for tab in tabs if tab not in named]
        if not taken:
            self._add_by_headers([tab for tab in others if not tab.is_hidden])
        elif len(taken) < len(_ALL) or path.is_dir():
            for tab in others:
                self._warn_of_unread(tab, absent=set(_ALL) - taken, is_file=path.is_dir())
        if before[:2] == (len(self.layouts), len(self.failed)) and not _has_error(self.problems[before[2] :]):
            raise refusal(Place(str(path)), _nothing_found(path, tabs))

    def _load(self, tab: Tab) -> Sheet:
        report(f"Reading {tab.name}")
        return tab.load()

    def _add_named(self, tab: Tab, table: Table, is_alone: bool) -> Table | None:
        try:
            sheet = self._load(tab)
        except SourceError as error:
            self.problems += error.problems
            self.failed.add(table)
            return table
        layout = Layout(sheet, table) if table is SETTINGS else find_header(sheet, table, self.glossary)
        if table is not SETTINGS and sheet.rows and (layout.missing or layout.score < len(layout.labels) / 2):
            # A list of types is often called "Components", and a log of changes "History".
            other = self._by_headers(sheet)
            if other and not other.missing and other.score >= layout.score + (0 if layout.missing else 2):
                layout = other
            elif layout.score < 1 and not is_alone and table is not TABLES[0]:
                message = (
                    f"This is not read: it has none of the headers of {table.name}, such as {table.columns[0].name}."
                )
                self.problems.append(Problem(tab.place, message, "warning"))
                return None
        self.add(layout)
        return layout.table

    def _add_by_headers(self, tabs: Sequence[Tab]) -> None:
        found = [(tab, self._by_headers(self._load(tab))) for tab in tabs]
        layouts = [layout for _, layout in found if layout]
        whole = [layout for layout in layouts if layout.table is SETTINGS or not layout.missing]
        for tab, layout in found:
            if layout and whole and not any(layout is other for other in whole):
                message = f"This is not read: it looks like {layout.table.name}, but has no {layout.missing[0]} column."
                self.problems.append(Problem(tab.place, message, "warning"))
            elif layout:
                self.add(layout)

    def _by_headers(self, sheet: Sheet) -> Layout | None:
        if str(sheet.cell(2, 0)).endswith(SIGNATURE):
            return None
        layouts = [find_header(sheet, table, self.glossary) for table in TABLES]
        best = max(layouts, key=lambda layout: layout.score - len(layout.missing) * 0.75)
        if best.score < _ENOUGH_TO_TELL or best.missing:
            settings = count_settings(sheet, self.glossary)
            if settings and settings >= best.score:
                return Layout(sheet, SETTINGS)
        return best if best.score >= _ENOUGH_TO_TELL else None

    def _warn_of_unread(self, tab: Tab, absent: set[Table], is_file: bool) -> None:
        table = _BY_NAME.get(Speller(_BY_NAME, likeness=0.8).nearest(fold(tab.name)))
        if table is None and not tab.is_hidden:
            with suppress(SourceError):  # whatever else the planner keeps there need not be readable
                layout = self._by_headers(tab.load())
                if layout and (is_file or layout.table in absent or self._is_twin(layout)):
                    table = layout.table
        if table:
            cure = f"name it {table.name}" if table in absent else f"move its rows into {table.name}"
            message = f"This looks like the table {table.name}, but is not read. To have it read, {cure}."
            self.problems.append(Problem(tab.place, message, "warning"))

    def _is_twin(self, layout: Layout) -> bool:
        """Whether the table that is read has just the same columns, as the sheet of a second unit would."""
        read = self.layouts.get(layout.table)
        return read is not None and layout.keys == read.keys

    def add(self, layout: Layout) -> None:
        sheet = layout.sheet
        first = self.layouts.setdefault(layout.table, layout)
        if first is not layout:
            message = f"{layout.table.name} is given twice: here and in {first.sheet.place()}. Keep one, or join them."
            self.problems.append(Problem(sheet.place(), message))
        elif sheet.separator:
            sheet.name = layout.table.name
        self.problems += sheet.problems


def _has_error(problems: Sequence[Problem]) -> bool:
    return any(problem.severity == "error" for problem in problems)


def _nothing_found(path: Path, tabs: Sequence[Tab]) -> str:
    if path.is_dir():
        return "The folder has no table. Put CSV files named after the tables in it, such as types.csv, or name a file."
    return (
        f"No table is found in the {'file' if len(tabs) == 1 else 'workbook'}. It needs a row of headers such as Type, "
        'Installed, Failure rate and Stock. Say what other headers mean with --map, as in --map "Model code=Type".'
    )
