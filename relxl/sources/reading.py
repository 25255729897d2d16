"""Sources to a validated Plant."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date, time, timedelta
from decimal import Decimal
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd

from relxl.openpsa.reading import read_open_psa
from relxl.plant.model import Cell, Plant, Settings, frame
from relxl.plant.names import Speller
from relxl.plant.problems import Place, Problem, SourceError, few_of_a_kind
from relxl.plant.tables import (
    BUDGETS,
    COMPONENTS,
    LINKS,
    OUTAGES,
    PLATFORMS,
    PROJECT_TABLES,
    SETTINGS,
    STRUCTURE,
    TABLES,
    TYPES,
    USAGE,
)
from relxl.plant.validation import validate
from relxl.progress import report
from relxl.sources.assembly.bad_rows import without_bad_rows
from relxl.sources.assembly.headings import without_headings
from relxl.sources.assembly.own_things import own_things
from relxl.sources.assembly.references import resolve_references, with_shared_names
from relxl.sources.columns.column_reader import Notation
from relxl.sources.grid.sheet import Sheet, refusal
from relxl.sources.headers.meanings import Glossary
from relxl.sources.notation.dates import Order
from relxl.sources.notation.numbers import Mark
from relxl.sources.records.history import with_history, with_types
from relxl.sources.records.movement_types import split_mapping
from relxl.sources.records.whole_tables import Rules, read_tables
from relxl.sources.tables.discovery import Discovery, Found
from relxl.sources.tables.recognition import layout_of, table_of
from relxl.sources.tables.settings_reader import read_settings
from relxl.sources.tables.stated_sheets import StatedSheets

_BY_KEY = {table.key: table for table in (SETTINGS, *TABLES, USAGE)}
_NEED_TYPES = {table.key for table in (SETTINGS, PLATFORMS, OUTAGES, BUDGETS)}
_NOTHING: Mapping[str, str] = MappingProxyType({})


class _OwnThingsError(Exception):
    """The sources must be read again, without these sheets and columns."""

    def __init__(self, things: dict[Place, Problem]) -> None:
        self.things = things


def read_plant(
    paths: Sequence[str | Path],
    *,
    settings: Mapping[str, str] = _NOTHING,
    mapping: Sequence[str] = (),
    skip_bad_rows: bool = False,
    date_order: Order | None = None,
    decimal: Mark | None = None,
    encoding: str | None = None,
    sheets: Sequence[str] = (),
    sum_rows: bool = False,
    into: Plant | None = None,
    optional_flags: Collection[str] = (),
) -> Plant:
    """Reads workbooks, CSV files, folders of them and Open-PSA files. Raises SourceError with every problem in them.

    `settings` override the sheet's, as typed and under their keys: {"repair_time": "30 d"}. Each of `mapping` says what
    a foreign header means: "drive_days=Exposure [days]". With `skip_bad_rows`, rows with errors and all that depends on
    them are left out, and listed in `Plant.left_out`. `date_order`, `decimal` and `encoding` settle what a file cannot.
    Each of `sheets` says which table a sheet holds: "Data=Types". `sum_rows` adds up the repeated rows of a type.
    Sources that will be merged `into` another plant may lack what their rows refer to, and give no derived History.
    `optional_flags`, such as '--map "Qty=Stock"', give only a note where they apply to nothing.
    """
    if date_order not in (None, "dmy", "mdy"):
        raise refusal(Place("--date-order"), f'It is "{date_order}". Enter dmy or mdy.')
    if decimal not in (None, "point", "comma"):
        raise refusal(Place("--decimal"), f'It is "{decimal}". Enter point or comma.')
    sources = list(dict.fromkeys(map(Path, [paths] if isinstance(paths, str | Path) else paths)))
    trees = [path for path in sources if path.suffix.lower() == ".xml"]
    headers, movements = split_mapping(mapping)
    rules, own = Rules(Notation(decimal, date_order), movements, sum_rows), dict[Place, Problem]()
    while True:
        found = Discovery(Glossary(headers), encoding, StatedSheets(sheets), bool(into and len(into.log)), own)
        for path in sources:
            if path not in trees:
                found.add_source(path)
        plant = _read_trees(trees, found) if trees else None
        try:
            return _assemble(found, plant, settings, rules, skip_bad_rows, into, optional_flags)
        except _OwnThingsError as error:
            own |= error.things
        except MemoryError:
            break
    del found  # to make room for the message
    raise refusal(Place(), "The tables do not fit in memory. Delete the columns that are not needed, or split them.")


def read_ranges(ranges: Mapping[str, Iterable[Iterable[Any]]]) -> Plant:
    """Reads worksheet ranges, each a list of rows with its header, under the keys "types", "settings" and so on.

    >>> plant = read_ranges({"types": [["Part number", "MTBF [years]"], ["CPU", 25]]})
    >>> plant.types[["type", "mtbf"]].to_numpy().tolist()
    [['CPU', 219000.0]]
    """
    found = Discovery(Glossary())
    for key, rows in ranges.items():
        if key not in _BY_KEY:
            raise refusal(Place(), f'There is no table "{key}".{Speller(_BY_KEY).hint(key)}')
        table = _BY_KEY[key]
        sheet = Sheet(name=table.name, is_range=True)
        sheet.extend(map(_as_cell, row) for row in rows)
        layout = layout_of(sheet, table, found.glossary)
        found.add(
            Found(table if table in (TYPES, USAGE) else table_of(layout, found.glossary), layout, name=table.name)
        )
    return _assemble(found, None, _NOTHING, Rules(), skip_bad_rows=False)


def _as_cell(value: Any) -> Cell:
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[s]")
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or value is pd.NaT or value is pd.NA:
        return None
    if isinstance(value, float | Decimal):  # Excel hands over a cell with a currency format as a Decimal
        return None if math.isnan(value) else float(value)
    return value if isinstance(value, str | int | date | time | timedelta) else str(value)


def _read_trees(paths: list[Path], found: Discovery) -> Plant | None:
    try:
        plant = read_open_psa(paths)
    except SourceError as error:
        found.problems += error.problems
        found.failed.update(TABLES)
        return None
    for each in found.found:
        if each.table is not SETTINGS and len(plant.table(each.table)):
            message = f"{each.table.name} is given twice: here and in {paths[0]}. Keep one."
            found.problems.append(Problem(each.layout.sheet.place(), message))
    return plant


def _assemble(
    found: Discovery,
    start: Plant | None,
    overrides: Mapping[str, str],
    rules: Rules,
    skip_bad_rows: bool,
    into: Plant | None = None,
    optional_flags: Collection[str] = (),
) -> Plant:
    is_partial, begun = into is not None, start or Plant()
    plant, unread = read_tables(found, begun, rules, into or begun)
    settings = found.first(SETTINGS)
    read = read_settings(settings.layout.sheet if settings else None, overrides, found.glossary, rules.notation)
    stated = plant.settings.stated | read.settings.stated
    origins = {**plant.origins, **({SETTINGS.key: read.origin} if read.origin else {})}
    plant = replace(plant, settings=replace(plant.settings, **read.values, stated=stated), origins=origins)
    unused = [] if found.failed else [*found.glossary.unused(), *found.stated.unused()]
    unused = [replace(each, severity="note") if each.place.file in optional_flags else each for each in unused]
    problems = [*plant.problems, *found.problems, *read.problems, *unused]
    if start is None and not found.failed and plant.origins.keys() <= (set() if is_partial else _NEED_TYPES):
        place = next((each.layout.sheet.place() for each in found.found), Place())
        problems.append(Problem(place, "There is no table to analyse. Give one with a header, such as Types."))

    report("Checking")
    plant, headings = without_headings(with_shared_names(resolve_references(with_types(plant))))
    problems += headings
    findings = _faults_of_rows(plant) if is_partial else validate(plant)
    problems += _not_echoes(findings, problems, plant, unread, found)
    if (own := own_things(found, plant, problems)).keys() - found.own.keys():
        raise _OwnThingsError(own)
    left_out: list[Problem] = []
    if skip_bad_rows and not unread and not found.failed:
        plant, problems, left_out = without_bad_rows(plant, problems)
    if any(problem.severity == "error" for problem in problems):
        raise SourceError(_in_reading_order([*_in_reading_order(problems), *left_out]))
    plant, notes = (plant, []) if is_partial else with_history(plant)
    return replace(
        plant, problems=tuple(_in_reading_order(problems + notes)), left_out=tuple(_in_reading_order(left_out))
    )


def _faults_of_rows(plant: Plant) -> list[Problem]:
    """The errors that no other table could mend. All else is checked once the tables are whole."""
    blank: dict[str, Any] = {table.key: frame(table) for table in (COMPONENTS, STRUCTURE, LINKS, *PROJECT_TABLES)}
    apart = [replace(plant, settings=Settings(), **blank)]
    for table in PROJECT_TABLES:
        alone: dict[str, Any] = {table.key: plant.table(table)}
        apart.append(Plant(origins=plant.origins, **alone))
    return [problem for each in apart for problem in validate(each) if problem.severity == "error"]


def _not_echoes(
    findings: list[Problem], earlier: list[Problem], plant: Plant, unread: set[Place], found: Discovery
) -> list[Problem]:
    """The findings that do not merely follow from a cell, a column or a table that could not be read."""
    refused = {problem.place for problem in earlier if problem.severity == "error" and problem.place.column is not None}
    if found.failed & {TYPES, *PROJECT_TABLES}:
        unsure = {plant.place(table) for table in PROJECT_TABLES}
        findings = [problem for problem in findings if Place(problem.place.file, problem.place.sheet) not in unsure]
    if found.failed & {COMPONENTS, STRUCTURE, LINKS}:
        unsure = {plant.place(STRUCTURE), plant.place(LINKS)}
        findings = [problem for problem in findings if Place(problem.place.file, problem.place.sheet) not in unsure]
    return [
        problem
        for problem in findings
        if problem.place not in refused and replace(problem.place, row=None) not in unread
    ]


def _in_reading_order(problems: list[Problem]) -> list[Problem]:
    sheets: dict[tuple[str, str], int] = {}
    for problem in problems:
        sheets.setdefault((problem.place.file, problem.place.sheet), len(sheets))

    def position(problem: Problem) -> tuple[int, int, int]:
        place = problem.place
        return sheets[place.file, place.sheet], place.row or 0, -1 if place.column is None else place.column

    return few_of_a_kind(sorted(dict.fromkeys(problems), key=position), ("warning", "note"))
