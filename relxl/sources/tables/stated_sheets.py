"""What the user says about sheets and files: "Data=Types", or "Old=" for one that is not to be read."""

from collections.abc import Sequence

from relxl.plant.columns import Table
from relxl.plant.names import Speller, fold, in_a_row
from relxl.plant.problems import Place, Problem, SourceError
from relxl.plant.tables import SETTINGS, TABLES, USAGE
from relxl.sources.grid.cell_text import tidy

ALL_TABLES = (*TABLES, USAGE, SETTINGS)
BY_NAME = {fold(name): table for table in ALL_TABLES for name in (table.name, *table.aliases)}


class StatedSheets:
    def __init__(self, statements: Sequence[str] = ()) -> None:
        self._tables: dict[str, Table | None] = {}
        self._unused: dict[str, str] = {}
        self._seen: set[str] = set()
        problems = []
        for text in statements:
            name, _, target = (tidy(part) for part in text.rpartition("="))
            table, place = BY_NAME.get(fold(target)), Place(f'--sheet "{text}"')
            if not name:
                problems.append(Problem(place, 'Write the sheet or file, "=" and its table, as in "Data=Types".'))
            elif target and table is None:
                names = in_a_row([table.name for table in ALL_TABLES])
                problems.append(Problem(place, f'"{target}" is no table. The tables are {names}.'))
            elif self._tables.setdefault(name.casefold(), table) is not table:
                problems.append(Problem(place, f'"{name}" is given two tables. Keep one.'))
            self._unused[name.casefold()] = text
        if problems:
            raise SourceError(problems)

    def has(self, *names: str) -> bool:
        """Whether something is said of the sheet that goes by these names."""
        self._seen.update(names)
        return any(tidy(name).casefold() in self._tables for name in names)

    def take(self, *names: str) -> Table | None:
        name = next(name for name in (tidy(name).casefold() for name in names) if name in self._tables)
        self._unused.pop(name, None)
        return self._tables[name]

    def unused(self) -> list[Problem]:
        """An error for each name that no source has."""
        sheets = Speller(sorted(self._seen), likeness=0.5)
        names = {text: tidy(text.rpartition("=")[0]) for text in self._unused.values()}
        return [
            Problem(Place(f'--sheet "{text}"'), f'No source has the sheet "{name}".{sheets.hint(name) or " Check it."}')
            for text, name in names.items()
        ]
