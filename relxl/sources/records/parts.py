"""A sheet to its parts: what it gives of each table."""

from dataclasses import dataclass, field, replace

import pandas as pd

from relxl.arguments import Booleans
from relxl.plant.columns import Table
from relxl.plant.model import Origin, Reading, frame
from relxl.plant.names import fold, some
from relxl.plant.problems import Place, Problem, Severity
from relxl.plant.tables import LIVES, TYPES, USAGE
from relxl.sources.columns.column_reader import Notation
from relxl.sources.grid.cell_text import as_text
from relxl.sources.headers.doubts import check_header
from relxl.sources.headers.meanings import Glossary
from relxl.sources.headers.subheaders import take_subheaders
from relxl.sources.records.in_context import settle_in_context
from relxl.sources.tables.discovery import Found, Told
from relxl.sources.tables.period_columns import PeriodColumns, PeriodsRead, find_periods, read_periods, says_otherwise
from relxl.sources.tables.recognition import LIVES_OF_ONE_TYPE
from relxl.sources.tables.side_columns import Side, side_columns
from relxl.sources.tables.table_reader import read_table


@dataclass(eq=False)
class Part:
    """One sheet's rows of one table. `unread` has the sheet's columns that were refused as a whole."""

    table: Table
    found: Found
    rows: pd.DataFrame
    extras: pd.DataFrame
    origin: Origin
    problems: list[Problem] = field(default_factory=list)
    unread: set[int] = field(default_factory=set)
    has_a_row_for_each_unit: bool = False
    plant_unit: int | None = None  # the sheet's column, in a list of types that counts by plant unit

    def place(self, row: int | None = None, key: str = "") -> Place:
        """A cell, or with no row, the header of a column."""
        return self.origin.place(row or (self.origin.header_row if key else None), key)

    def report(self, place: Place, message: str, severity: Severity) -> None:
        self.problems.append(Problem(place, message, severity))

    def sides(self, side: Side) -> dict[int, str]:
        """The headers of the columns that say something of this kind, by the sheet's column."""
        layout = self.found.layout
        sides = side_columns(layout)
        if self.plant_unit is not None and Side.UNIT not in sides.values():
            sides[self.plant_unit] = Side.UNIT
        return {index: layout.labels[index] for index, says in sides.items() if says & side}

    def holders(self, side: Side) -> "pd.Series[str]":
        """For each row, the store or the unit that it is about."""
        holders = pd.Series("", self.rows.index, dtype=object)
        for column, _ in sorted(self.sides(side).items(), key=lambda item: fold(item[1])):
            holders += self.texts(column).str.casefold() + "\n"
        return holders

    def texts(self, column: int) -> "pd.Series[str]":
        cells = self.origin.cells(column, self.rows.index.tolist())
        return pd.Series([as_text(cell) for cell in cells], self.rows.index, dtype=object)

    def keep(self, wanted: Booleans) -> None:
        """Forgets the other rows, and what is wrong with their cells."""
        gone = set(self.rows.index[~wanted].tolist())
        self.rows, self.extras = self.rows[wanted], self.extras[wanted]
        self.problems = [
            problem
            for problem in self.problems
            if problem.place.row not in gone or problem.place.column in (None, *self.unread)
        ]


def read_parts(found: Found, glossary: Glossary, notation: Notation) -> list[Part]:
    """The parts on a sheet; none if it has no key column. What is wrong with its header is in the layout."""
    layout = found.layout
    if not layout.headings:
        layout.row = layout.last_row = next(iter(layout.sheet.rows))
    take_subheaders(layout)
    if found.is_as_kept:
        settle_in_context(layout, found.name, glossary)
    columns = find_periods(layout, glossary, found.table is USAGE) if layout.table is TYPES else PeriodColumns(layout)
    others = {index: label for index, label in layout.labels.items() if index not in columns.labels}
    check_header(replace(layout, labels=others), glossary)
    if layout.key_column is None:
        return []
    for index, label in columns.labels.items():
        glossary.note_header(label)
        layout.labels[index] = _carried(label)
    read = read_table(layout, notation)
    extras = pd.DataFrame(index=read.rows.index) if read.extras is None else read.extras
    part = Part(found.table, found, read.rows, extras, read.origin, read.problems, read.unread)
    if layout.table is LIVES_OF_ONE_TYPE:
        _name_the_type(part)
    if found.table is TYPES:
        _count_the_units(part)
    usage = _usage(part, columns, notation) if columns.periods or found.table is USAGE else None
    part.problems += columns.problems
    if usage and found.table is USAGE:
        return [replace(usage, extras=part.extras, problems=part.problems + usage.problems)]
    return [part, usage] if usage and columns.periods else [part]


def _carried(label: str) -> str:
    """The header of a period that is carried along, which the next reading of the workbook must not take for one."""
    return f"{label} (not read)"


def _usage(part: Part, columns: PeriodColumns, notation: Notation) -> Part:
    """Takes the periods out of the columns that are carried along."""
    read = _periods_that_fit(part, columns, notation)
    labels = [reading.label for reading in read.readings.values()]
    part.extras = part.extras.loc[:, ~part.extras.columns.isin(map(_carried, labels))]
    origin = replace(part.origin, readings={"type": part.origin.readings["type"], **read.readings})
    rows = pd.concat([part.rows[["type"]], read.units], axis="columns")
    usage = Part(USAGE, part.found, rows, part.extras.iloc[:, :0], origin, read.problems, read.unread)
    if part.table is USAGE and not labels and len(rows):
        usage.report(part.place(key="type"), 'Usage has no periods. Head its columns "2026-01" or "2026 Q1".', "error")
    elif labels and not (part.table is USAGE and part.found.in_lcm_workbook):
        which = f'The columns from "{labels[0]}" to "{labels[-1]}" are' if labels[1:] else f'"{labels[0]}" is'
        message, place = f"{which} read as the units used", usage.place(key=next(iter(read.readings)))
        is_guessed = part.found.told is Told.HEADERS
        if part.table is USAGE and is_guessed and says_otherwise(name := part.found.name):
            usage.report(place, f'{message}. If they are something else, give --sheet "{name}=".', "warning")
        elif columns.are_vague and (part.table is TYPES or is_guessed):
            cure = f'To confirm that, write "Usage {labels[-1]}"; if not, "Stock {labels[-1]}" or the like.'
            usage.report(place, f"{message}. {cure}", "warning")
        else:
            usage.report(place, f"{message} in each period, and a blank as none.", "note")
    return usage


def _periods_that_fit(part: Part, columns: PeriodColumns, notation: Notation) -> PeriodsRead:
    """Among the columns of Types they may be the planner's own, and those never keep a workbook from opening."""
    is_stored = part.table is TYPES and part.found.in_lcm_workbook
    if is_stored and columns.are_vague:
        columns.leave(list(columns.periods), 'If they are, write "Usage" before each header.', "note")
    read = read_periods(columns, part.rows.index, notation)
    has_errors = any(problem.severity == "error" for problem in read.problems)
    if (is_stored and has_errors) or (part.table is TYPES and not read.fits):
        columns.leave(list(columns.periods), "They do not hold whole numbers.")
        return read_periods(columns, part.rows.index, notation)
    return read


def _name_the_type(part: Part) -> None:
    name = part.found.name or LIVES.name
    part.rows = frame(LIVES, part.rows.index.tolist(), type=[name] * len(part.rows), **part.rows)
    part.report(part.place(), f'There is no Type column, so the rows are taken for one type, "{name}".', "note")


def _count_the_units(part: Part) -> None:
    """An equipment list has a row for each unit, and no column of counts."""
    sides, keys = side_columns(part.found.layout), part.origin.readings.keys()
    tag = next((index for index, side in sides.items() if side is Side.UNIT), None)
    if tag is None or Side.STORE in sides.values() or keys & {"installed", "stock"} or not part.found.is_as_kept:
        return
    if keys <= {"type", "description"} or part.rows.type.duplicated().any():
        part.rows, part.has_a_row_for_each_unit = part.rows.assign(installed=1.0), True
        reading = Reading(part.found.layout.labels[tag], tag, remark="one unit for each row")
        part.origin = replace(part.origin, readings={**part.origin.readings, "installed": reading})
        part.report(part.place(key="installed"), "Each row is counted as one installed unit of its type.", "note")
        is_blank = (part.texts(part.origin.readings["type"].column) == "").to_numpy()
        if is_blank.any():
            rows = part.rows.index[is_blank].tolist()
            part.keep(~is_blank)
            part.report(
                part.place(rows[0], "type"), f"Units without a Type are not counted: rows {some(rows)}.", "warning"
            )
