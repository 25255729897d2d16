"""A source as a list of sheets, and what their names say."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from relxl.plant.columns import Table
from relxl.plant.names import fold
from relxl.plant.problems import Place, Problem
from relxl.plant.tables import DECISIONS, LIVES, LOG, PROJECT_TABLES, USAGE
from relxl.sources.formats import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, Tab, open_tabs
from relxl.sources.formats.lcm_version import input_sheets, result_sheets, stored_format
from relxl.sources.grid.sheet import Sheet, refusal
from relxl.sources.headers.meanings import Glossary
from relxl.sources.tables.stated_sheets import ALL_TABLES, BY_NAME, StatedSheets

# Planners have sheets of their own under these names, so the headers must agree with the name.
COMMON_NAMES = (LOG, LIVES, DECISIONS, USAGE, *PROJECT_TABLES)


@dataclass
class Source:
    """A file or a folder. Of an LCM workbook, `recorded` has the sheets that it knows to be its tables."""

    path: Path
    is_lcm_workbook: bool = False
    tabs: Sequence[Tab] = ()
    recorded: Mapping[Tab, Table] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)

    @classmethod
    def at(cls, path: Path) -> "Source":
        """Refuses a workbook of a newer format."""
        return cls(path, stored_format(path) is not None)

    def open(self, encoding: str | None, glossary: Glossary, stated: StatedSheets) -> None:
        if self.path.is_dir():
            self.tabs = list(self._files(encoding, glossary, stated))
            return
        self.tabs = open_tabs(self.path, encoding, glossary.knows)
        if not self.is_lcm_workbook:
            return
        sheets, results = input_sheets(self.path), result_sheets(self.path)
        self.tabs = [tab for tab in self.tabs if tab.name not in results or tab.name in sheets.values()]
        tables = {sheets[table.key].casefold(): table for table in ALL_TABLES if table.key in sheets}
        self.recorded = {tab: tables[tab.name.casefold()] for tab in self.tabs if tab.name.casefold() in tables}

    def _files(self, encoding: str | None, glossary: Glossary, stated: StatedSheets) -> Iterator[Tab]:
        def load(path: Path) -> Sheet:
            return open_tabs(path, encoding, glossary.knows)[0].load()

        try:
            paths = sorted(path for path in self.path.iterdir() if not path.name.startswith((".", "~$")))
        except OSError as error:
            raise refusal(Place(str(self.path)), f"The folder cannot be read: {error.strerror}.") from None
        for path in paths:
            suffix, is_named = path.suffix.lower(), fold(path.stem) in BY_NAME or stated.has(path.stem, path.name)
            if suffix in TEXT_SUFFIXES and (suffix != ".txt" or is_named):
                yield Tab(Place(str(path)), path.stem, partial(load, path))
            elif suffix in WORKBOOK_SUFFIXES and is_named:
                message = "Only the CSV files of a folder are read. To read this workbook, name it as a source."
                self.problems.append(Problem(Place(str(path)), message, "warning"))

    @property
    def has_files(self) -> bool:
        """Whether each sheet is a whole file."""
        return (len(self.tabs) == 1 and not self.is_lcm_workbook) or self.path.is_dir()

    def names(self, tab: Tab) -> list[str]:
        file = Path(tab.place.file)
        return [tab.name, file.stem, file.name, str(file)] if self.has_files else [tab.name]

    def name(self, tab: Tab) -> str:
        return Path(tab.place.file).stem if self.has_files else tab.name

    def suggested(self, tab: Tab) -> Table | None:
        """The table that a sheet or its file is named after."""
        return next(filter(None, (BY_NAME.get(fold(name)) for name in self.names(tab))), None)

    def named(self, tabs: Sequence[Tab]) -> dict[Tab, Table]:
        """The sheets whose name alone tells their table. A table's own name comes before its other names."""
        exact = {fold(tab.name) for tab in tabs}
        tables = {tab: table for tab in tabs if (table := self.suggested(tab)) and table not in COMMON_NAMES}
        return {tab: table for tab, table in tables.items() if fold(tab.name) == table.key or table.key not in exact}

    def lacks_a_table(self) -> Problem:
        message = (
            f"No table is found in the {'file' if len(self.tabs) == 1 else 'workbook'}. It needs a row of headers "
            "such as Type, Installed, Failure rate and Stock. "
            'Say what other headers mean with --map, as in --map "Model code=Type".'
        )
        if self.path.is_dir():
            cure = "Put CSV files named after the tables in it, such as types.csv, or name a file."
            message = f"The folder has no table. {cure}"
        return Problem(Place(str(self.path)), message)
