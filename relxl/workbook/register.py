"""Which sheets and names of a workbook are relxl's, and what they are called there.

Each has a usual name. Where the planner had that name first, relxl's gets another, and keeps it from then on.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import count, takewhile
from typing import Self

from relxl.plant.columns import Table
from relxl.plant.model import Plant
from relxl.sources.formats import lcm_version
from relxl.sources.tables.discovery import SIGNATURE
from relxl.workbook.live import GENERATION
from relxl.workbook.sheets.checks import SNAPSHOT
from relxl.workbook.sheets.inputs import INPUT_TABLES, flags, usual_sheet
from relxl.workbook.xlsx.book import Book
from relxl.workbook.xlsx.formulas import literal
from relxl.workbook.xlsx.package import MAIN, EditablePackage
from relxl.workbook.xlsx.stored import StoredCells

# Format 1 recorded nothing, and always had these.
_IN_FORMAT_1 = {
    lcm_version.RESULT_SHEETS: (
        '"Summary/Actions/Spares/Systems/System charts/Importance/Cut sets/Budget/Notes/Workings/Snapshot"'
    ),
    lcm_version.NAMES: (
        '"Generated_from/As_of/Accepted_risk/Horizon/Default_repair_time/Headers_unchanged/Spares_up_to_date/'
        "Spares_intact/Values_up_to_date/Types_type/Types_description/Types_installed/Types_failure_rate/Types_mtbf/"
        "Types_failures/Types_exposure/Types_stock/Types_repair_time/Types_production_end/Types_support_end/"
        'Types_replacement_date/Types_risk/Types_unit_cost/Types_shape/Types_scale"'
    ),
}
_ROWS_WITH_A_MARK = 30


@dataclass
class Register:
    """Actual names: of input sheets by their table's key, and of the rest by their usual names."""

    inputs: dict[str, str] = field(default_factory=dict)
    results: dict[str, str] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)
    lost: list[str] = field(default_factory=list)  # result sheets that were deleted or renamed
    absent: dict[str, str] = field(default_factory=dict)  # input sheets likewise; one that returns is read again
    taken_sheets: set[str] = field(default_factory=set)
    taken_names: set[str] = field(default_factory=set)  # defined names and Excel tables must all differ

    @classmethod
    def of(cls, package: EditablePackage, plant: Plant) -> Self:
        """That of a stored workbook, which `plant` was read from."""
        parts, cells = package.sheets(), StoredCells(package)
        titles = {name.casefold(): name for name in parts}
        defined = {
            entry.get("name", ""): entry.text or ""
            for entry in package.xml(package.workbook).iter(f"{MAIN}definedName")
            if entry.get("localSheetId") is None
        }
        inputs, results, names = (
            lcm_version.entries(defined.get(name) or _IN_FORMAT_1.get(name, ""))
            for name in (lcm_version.INPUT_SHEETS, lcm_version.RESULT_SHEETS, lcm_version.NAMES)
        )
        absent = {key: name for key, name in inputs.items() if name.casefold() not in titles}
        inputs = {key: title for key, name in inputs.items() if (title := titles.get(name.casefold()))}
        for table in INPUT_TABLES:
            if (origin := plant.origins.get(table.key)) and origin.sheet in parts.keys() - inputs.values():
                inputs[table.key] = origin.sheet
        found = {
            usual: title
            for usual, name in results.items()
            if (title := titles.get(name.casefold())) and _is_marked(cells, parts[title], usual)
        }
        lost = [usual for usual in results if usual not in found]
        tables = (table.get("displayName", "") for table in package.tables().values())
        return cls(inputs, found, names, lost, absent, set(titles), {name.casefold() for name in (*defined, *tables)})

    def input_sheet(self, table: Table) -> str:
        if table.key not in self.inputs:
            self.inputs[table.key] = self.new_sheet(usual_sheet(table))
        return self.inputs[table.key]

    def flags_sheet(self) -> str:
        if flags.KEY not in self.inputs:
            self.inputs[flags.KEY] = self.new_sheet(flags.NAME)
        return self.inputs[flags.KEY]

    def result_sheet(self, usual: str) -> str:
        if usual not in self.results:
            self.results[usual] = self.new_sheet(usual)
        return self.results[usual]

    def new_sheet(self, usual: str) -> str:
        return _claim([usual, f"{usual} (relxl)"], f"{usual} (relxl {{}})", self.taken_sheets)

    def new_name(self, usual: str) -> str:
        return _claim([usual, f"{usual}_relxl"], f"{usual}_relxl_{{}}", self.taken_names)

    def store(self, book: Book) -> None:
        """Gives the names that `book` defines their actual spelling, and records everything in it."""
        self.names |= {usual: self.new_name(usual) for usual in book.layout.defined_names if usual not in self.names}
        book.rename({usual: name for usual, name in self.names.items() if name != usual})
        book.define(lcm_version.FORMAT_NAME, str(lcm_version.FORMAT))
        lists = {
            lcm_version.INPUT_SHEETS: self.absent | self.inputs,
            lcm_version.RESULT_SHEETS: self.results,
            lcm_version.NAMES: self.names,
        }
        for name, listed in lists.items():
            entries = (usual if usual == actual else f"{usual}:{actual}" for usual, actual in sorted(listed.items()))
            book.define(name, literal("/".join(entries)))


def _claim(wishes: Iterable[str], numbered: str, taken: set[str]) -> str:
    others = (name for number in count(2) if (name := numbered.format(number)).casefold() not in taken)
    name = next((wish for wish in wishes if wish.casefold() not in taken), None) or next(others)
    taken.add(name.casefold())
    return name


def _is_marked(cells: StoredCells, part: str, usual: str) -> bool:
    """Whether relxl wrote the sheet: the planner may have deleted relxl's, and given its name to another."""
    top = takewhile(lambda cell: cell.row <= _ROWS_WITH_A_MARK, cells.of(part))
    if usual == SNAPSHOT:
        return any(re.fullmatch("[A-Za-z0-9+/=]{100,}", str(cell.value)) for cell in top)
    return any(str(cell.value).endswith(SIGNATURE) or GENERATION in cell.formula for cell in top)
