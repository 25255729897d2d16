"""Which sheet or file holds which table: by the user's word, by an LCM workbook's record, by name or by headers."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from pathlib import Path

from relxl.plant.columns import Table
from relxl.plant.names import Speller, fold
from relxl.plant.problems import Place, Problem, Severity, SourceError
from relxl.plant.tables import HISTORY, LOG, PROJECT_TABLES, SETTINGS, TYPES, USAGE
from relxl.progress import report
from relxl.sources.formats import Tab
from relxl.sources.grid.sheet import Sheet
from relxl.sources.headers.header_row import Layout
from relxl.sources.headers.meanings import Glossary
from relxl.sources.tables.recognition import (
    LIVES_OF_ONE_TYPE,
    as_project_table,
    layout_of,
    leaves_doubt,
    recognise,
    table_of,
)
from relxl.sources.tables.source import COMMON_NAMES, Source
from relxl.sources.tables.stated_sheets import ALL_TABLES, BY_NAME, StatedSheets

# Ends the second line of every result sheet, so that neither it nor a copy is taken for a table.
SIGNATURE = "Written by relxl."


class Told(Enum):
    """What tells that a sheet holds its table."""

    USER = auto()
    NAME = auto()
    HEADERS = auto()


@dataclass(frozen=True)
class Found:
    """A sheet that holds a table, or a part of one. `name` is the sheet's, or else the file's."""

    table: Table
    layout: Layout
    told: Told = Told.USER
    name: str = ""
    in_lcm_workbook: bool = False
    is_a_file: bool = False
    may_be_own: bool = False  # then it is read only if it has no error

    @property
    def is_as_kept(self) -> bool:
        """Whether this is a plant's own export. The rows of an LCM workbook or of a range are taken as they stand."""
        return not (self.in_lcm_workbook or self.layout.sheet.is_range)


@dataclass
class Discovery:
    """The tables of all the sources so far. `failed` has those that are there but could not be read.

    `own` has the sheets and columns that an earlier reading showed to be the planner's own, each with its warning.
    """

    glossary: Glossary
    encoding: str | None = None
    stated: StatedSheets = field(default_factory=StatedSheets)
    expects_a_log: bool = False  # the sources go into a workbook that has one
    own: Mapping[Place, Problem] = field(default_factory=dict)
    found: list[Found] = field(default_factory=list)
    failed: set[Table] = field(default_factory=set)
    problems: list[Problem] = field(default_factory=list)

    def first(self, table: Table) -> Found | None:
        return next((found for found in self.found if found.table is table), None)

    def add_source(self, path: Path) -> None:
        source, before = Source.at(path), (len(self.found), len(self.failed), len(self.problems))
        try:
            source.open(self.encoding, self.glossary, self.stated)
            self.problems += source.problems
            is_passed_over = self._add_sheets(source)
        except SourceError as error:
            self.problems += error.problems
            self.failed.update(ALL_TABLES)
            return
        has_errors = any(problem.severity == "error" for problem in self.problems[before[2] :])
        if before[:2] == (len(self.found), len(self.failed)) and not has_errors and not is_passed_over:
            self.problems[before[2] :] = [*source.problems, source.lacks_a_table()]
            self.failed.update(ALL_TABLES)

    def add(self, found: Found) -> None:
        sheet = found.layout.sheet
        if sheet.separator:
            sheet.name = found.table.name
        for place in (place for place in self.own if replace(place, column=None) == sheet.place()):
            self.problems.append(self.own[place])
            if place.column is None:
                return
            found.layout.leave_to_planner(place.column)
        if found.may_be_own:
            cure = f'If it is something else, give --sheet "{found.name}=".'
            self._report(sheet.place(), f"This is read as the table {found.table.name}. {cure}", "note")
        self.problems += sheet.problems
        first = self.first(found.table)
        # The formulas of an LCM workbook look each table up on one sheet.
        is_second = first and found.in_lcm_workbook and first.layout.sheet.file == sheet.file
        if first and is_second and not _has_records(first.layout):
            self.found.remove(first)
        elif first and (is_second or found.table is SETTINGS):
            message = f"{found.table.name} is given twice: here and in {first.layout.sheet.place()}."
            self._report(sheet.place(), f"{message} Keep one, or join them.", "error")
            return
        self.found.append(found)

    def _report(self, place: Place, message: str, severity: Severity = "warning") -> None:
        self.problems.append(Problem(place, message, severity))

    def _add_sheets(self, source: Source) -> bool:
        """Returns whether the user wants none of them read."""
        names = {tab: source.names(tab) for tab in source.tabs}
        stated = {tab: self.stated.take(*names[tab]) for tab in source.tabs if self.stated.has(*names[tab])}
        for tab, table in {**source.recorded, **stated}.items():
            if table and (sheet := self._load(tab, table)):
                self._take(source, tab, layout_of(sheet, table, self.glossary), Told.USER, table)
        rest = [tab for tab in source.tabs if tab not in source.recorded and tab not in stated]
        settled = {*source.recorded.values(), *stated.values()} if source.is_lcm_workbook else set()
        named = {tab: table for tab, table in source.named(rest).items() if table not in settled}
        taken = {table for tab, table in named.items() if self._add_named(source, tab, table)}
        others = [tab for tab in rest if tab not in named and not self._add_commonly_named(source, tab)]
        # Where sheets are named after the tables, the others are the planner's own.
        if taken - {SETTINGS, HISTORY} or (source.is_lcm_workbook and (taken or source.recorded)):
            for tab in others:
                self._warn_of_unread(source, tab)
        else:
            self._add_by_headers(source, [tab for tab in others if not tab.is_hidden], taken)
        return len(stated) == len(source.tabs) > 0

    def _load(self, tab: Tab, table: Table) -> Sheet | None:
        report(f"Reading {tab.name}")
        try:
            return tab.load()
        except SourceError as error:
            self.problems += error.problems
            self.failed.add(table)
            return None

    def _take(self, source: Source, tab: Tab, layout: Layout, told: Told, table: Table | None = None) -> None:
        table = USAGE if table is USAGE else table_of(layout, self.glossary)
        is_one_of_many = table in PROJECT_TABLES and told is not Told.USER and len(source.tabs) > 1
        may_be_own = is_one_of_many and (told is Told.HEADERS or leaves_doubt(layout))
        self.add(Found(table, layout, told, source.name(tab), source.is_lcm_workbook, source.has_files, may_be_own))

    def _recognise(self, source: Source, sheet: Sheet) -> Layout | None:
        is_a_result = str(sheet.cell(2, 0)).endswith(SIGNATURE)
        layout = None if is_a_result else recognise(sheet, self.glossary, source.has_files)
        # The log of one quarter may name each type once, as a parts list with a date and a quantity does.
        if self.expects_a_log and layout and layout.table is TYPES:
            log = layout_of(sheet, LOG, self.glossary)
            figures = {index for index, heading in layout.headings.items() if heading.column.key != "description"}
            if not log.missing and figures <= log.headings.keys():
                return log
        return layout

    def _add_named(self, source: Source, tab: Tab, table: Table) -> bool:
        sheet = self._load(tab, table)
        if sheet is None:
            return True
        layout, told = layout_of(sheet, table, self.glossary), Told.NAME
        if table is not SETTINGS and sheet.rows and (layout.missing or layout.score < len(layout.labels) / 2):
            # A list of types is often called "Components", and a log of changes "History".
            other = self._recognise(source, sheet)
            if other and not other.missing and other.score >= layout.score + (0 if layout.missing else 2):
                layout, told = other, Told.HEADERS
            elif layout.score < 1 and len(source.tabs) > 1 and layout.table is not TYPES:
                message = f"This is not read: it has none of the headers of {table.name}"
                self._report(tab.place, f"{message}, such as {table.columns[0].name}.")
                return False
        self._take(source, tab, layout, told)
        return True

    def _add_commonly_named(self, source: Source, tab: Tab) -> bool:
        """Takes a sheet with a name such as Log, if it has that table's headers too."""
        table = source.suggested(tab)
        if table is None or table not in COMMON_NAMES or tab.is_hidden:
            return False
        try:
            sheet = tab.load()
        except SourceError as error:
            if table in PROJECT_TABLES and len(source.tabs) > 1 and not source.is_lcm_workbook:
                self.problems += (replace(problem, severity="warning") for problem in error.problems)
                return True
            if source.has_files:
                raise
            return False
        read_as = as_project_table if table in PROJECT_TABLES else layout_of
        layout = read_as(sheet, table, self.glossary)
        if layout is None:
            return False
        is_vague = layout.table is LIVES_OF_ONE_TYPE and "failed" not in layout.keys and not source.has_files
        if layout.missing or is_vague or table_of(layout, self.glossary) is not table:
            return False
        if source.is_lcm_workbook:
            cure = f'If it is the table {table.name}, give --sheet "{tab.name}={table.name}".'
            if recorded := next((each.name for each, held in source.recorded.items() if held is table), ""):
                cure = f'If it is the table {table.name}, copy its rows to the sheet "{recorded}", which may be hidden.'
            self._report(tab.place, f"This sheet is your own, and is not read. {cure}", "note")
        else:
            self._take(source, tab, layout, Told.NAME)
        return True

    def _add_by_headers(self, source: Source, tabs: Sequence[Tab], named: set[Table]) -> None:
        sheets = {tab: sheet for tab in tabs if (sheet := self._load(tab, TYPES)) and sheet.rows}
        layouts = {tab: self._recognise(source, sheet) for tab, sheet in sheets.items()}
        has_whole = bool(named) or any(layout and not layout.missing for layout in layouts.values())
        for tab, layout in layouts.items():
            if layout is None and len(source.tabs) == 1 and (table := source.suggested(tab)):
                self._take(source, tab, layout_of(sheets[tab], table, self.glossary), Told.NAME, table)
            elif layout is None:
                message = f'This is not read. If it holds a table, say which, as in --sheet "{tab.name}=Types".'
                self._report(tab.place, message, "warning" if source.has_files else "note")
            elif layout.table in named:
                self._warn_of_unread(source, tab)
            elif layout.missing and has_whole:
                message = f"This is not read: it looks like {layout.table.name}, but has no {layout.missing[0]} column."
                self._report(tab.place, message)
            else:
                self._take(source, tab, layout, Told.HEADERS)

    def _warn_of_unread(self, source: Source, tab: Tab) -> None:
        if (named := source.suggested(tab)) in PROJECT_TABLES and not (source.is_lcm_workbook or tab.is_hidden):
            flag = f'--sheet "{tab.name}={named.name}"'
            cure = f"If it is the table {named.name}, use the headers of that table, or give {flag}."
            self._report(tab.place, f"This is taken for a sheet of your own, and is not read. {cure}")
            return
        table, is_likely = BY_NAME.get(Speller(BY_NAME, likeness=0.8).nearest(fold(tab.name))), True
        if table is None or table in COMMON_NAMES:
            table, is_likely = self._guess(source, tab)
        if table is None or (source.is_lcm_workbook and (not is_likely or table in COMMON_NAMES)):
            return
        cure = f"move its rows into {table.name}" if self.first(table) else f"name it {table.name}"
        if not (source.is_lcm_workbook and self.first(table)):
            cure += f', or give --sheet "{tab.name}={table.name}"'
        message = f"This looks like the table {table.name}, but is not read. To have it read, {cure}."
        self._report(tab.place, message, "warning" if is_likely else "note")

    def _guess(self, source: Source, tab: Tab) -> tuple[Table | None, bool]:
        """The table that an unread sheet looks like, and whether it is likely to be missed."""
        with suppress(SourceError):  # whatever else the planner keeps there need not be readable
            if not tab.is_hidden and (layout := self._recognise(source, tab.load())):
                table = table_of(layout, self.glossary)
                read = self.first(table)
                if read is None or source.has_files:
                    return table, True
                # With the same columns as the table that is read, it may be the sheet of a second unit.
                return table, read.layout.keys == layout.keys or "stock" in layout.keys - read.layout.keys
        return None, False


def _has_records(layout: Layout) -> bool:
    return max(layout.sheet.rows, default=0) > layout.last_row
