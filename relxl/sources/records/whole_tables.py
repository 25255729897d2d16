"""The sheets that were found to the tables of a Plant."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from relxl.plant.model import Plant
from relxl.plant.problems import Place, Problem, SourceError
from relxl.plant.tables import COMPONENTS, FLEETS, LOG, SETTINGS, STRUCTURE, TABLES, TYPES, USAGE
from relxl.progress import report
from relxl.sources.columns.column_reader import Notation
from relxl.sources.grid.sheet import MAX_ROWS
from relxl.sources.records.conditions import leave_out_unfit
from relxl.sources.records.failed_units import give_logs_their_types
from relxl.sources.records.fleets import PlantUnits, fleets_of_lists
from relxl.sources.records.joining import join
from relxl.sources.records.matching import matches, spell_alike, types_of_equipment, without_diaries
from relxl.sources.records.measures import leave_out_bulk_goods
from relxl.sources.records.movements import settle_movements
from relxl.sources.records.parts import Part, read_parts
from relxl.sources.tables.discovery import Discovery
from relxl.sources.tables.side_columns import Side, side_columns


@dataclass(frozen=True)
class Rules:
    """What the user said about the records."""

    notation: Notation = field(default_factory=Notation)
    movements: Mapping[str, str] = field(default_factory=dict)
    sum_rows: bool = False


def read_tables(found: Discovery, plant: Plant, rules: Rules, into: Plant) -> tuple[Plant, set[Place]]:
    """The plant with the tables that were found, and the columns that were refused as a whole.

    `into` has what their rows may refer to besides: the tables of the workbook that they will be merged into.
    """
    plant_units = PlantUnits(found, into)
    plant_units.settle_components()
    parts = list(_parts(found, rules.notation))
    give_logs_their_types(parts, into.components)
    parts, diaries = without_diaries(parts)
    found.problems += [*diaries, *(problem for part in parts for problem in part.found.layout.problems)]
    leave_out_bulk_goods(parts, into.types.type)
    has_systems = bool(len(into.structure) or found.first(STRUCTURE))
    for part in parts:
        if part.table is LOG:
            settle_movements(part, rules.movements)
        elif part.table in (TYPES, COMPONENTS) and part.found.is_as_kept:
            leave_out_unfit(part, found.glossary, has_systems)
            plant_units.settle_types(part)
    # What an equipment list describes is the equipment, so the other lists come first.
    parts.sort(key=lambda part: part.table is TYPES and Side.UNIT in side_columns(part.found.layout).values())
    parts += types_of_equipment(parts)
    found.problems += [problem for part in parts for problem in part.problems]
    frames: dict[str, Any] = {}
    extras, origins = dict(plant.extras), dict(plant.origins)
    for table in (*TABLES, USAGE):
        if table is FLEETS and TYPES.key in frames:
            given = list(fleets_of_lists(parts, frames[TYPES.key], rules.sum_rows))
            found.problems += [problem for part in given for problem in part.problems]
            parts += [part for part in given if len(part.rows)]
        if of_table := [part for part in parts if part.table is table]:
            spell_alike(of_table)
            joined = join(table, of_table, rules.sum_rows)
            found.problems += [*(matches(of_table) if table in (TYPES, COMPONENTS) else ()), *joined.problems]
            if len(joined.rows) > MAX_ROWS:  # its sheet in the workbook could not be read again
                message = f"Together the sources give {table.name} more than {MAX_ROWS:,} rows, which is the limit."
                found.problems.append(Problem(joined.origin.place(), f"{message} Split them, by plant or by system."))
            frames[table.key], origins[table.key] = joined.rows, joined.origin
            if len(joined.extras.columns):
                extras[table.key] = joined.extras
    unread = {part.found.layout.sheet.place(None, column) for part in parts for column in part.unread}
    return replace(plant, **frames, extras=extras, origins=origins), unread


def _parts(found: Discovery, notation: Notation) -> Iterator[Part]:
    for each in found.found:
        sheet = each.layout.sheet
        if sheet.separator and not sheet.rows:
            found.problems.append(Problem(sheet.place(), "The file is empty.", "warning"))
        if each.table is SETTINGS or not sheet.rows:
            continue
        report(f"Reading {each.table.name}")
        try:
            parts = read_parts(each, found.glossary, notation)
        except SourceError as error:
            parts = []
            each.layout.problems += error.problems
        if not parts:
            found.problems += each.layout.problems
            found.failed.add(each.table)
        yield from parts
