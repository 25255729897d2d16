"""Sources to a validated Plant."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, time, timedelta
from decimal import Decimal
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd

from relxl.openpsa.reading import read_open_psa
from relxl.plant.model import Cell, Plant
from relxl.plant.names import Speller
from relxl.plant.problems import Place, Problem, SourceError
from relxl.plant.tables import COMPONENTS, LINKS, SETTINGS, STRUCTURE, TABLES
from relxl.plant.validation import validate
from relxl.progress import report
from relxl.sources.assembly.bad_rows import without_bad_rows
from relxl.sources.assembly.references import resolve_references
from relxl.sources.columns.column_reader import Notation
from relxl.sources.formats.lcm_version import stored_format
from relxl.sources.grid.sheet import Sheet, refusal
from relxl.sources.headers.doubts import check_header
from relxl.sources.headers.header_row import Layout, find_header
from relxl.sources.headers.meanings import Glossary
from relxl.sources.headers.subheaders import take_subheaders
from relxl.sources.notation.dates import Order
from relxl.sources.notation.numbers import Mark
from relxl.sources.tables.discovery import Discovery
from relxl.sources.tables.settings_reader import read_settings
from relxl.sources.tables.table_reader import read_table

_BY_KEY = {table.key: table for table in (SETTINGS, *TABLES)}
_NOTHING: Mapping[str, str] = MappingProxyType({})


def read_plant(
    paths: Sequence[str | Path],
    *,
    settings: Mapping[str, str] = _NOTHING,
    mapping: Sequence[str] = (),
    skip_bad_rows: bool = False,
    date_order: Order | None = None,
    decimal: Mark | None = None,
    encoding: str | None = None,
) -> Plant:
    """Reads workbooks, CSV files, folders of them and Open-PSA files. Raises SourceError with every problem in them.

    `settings` override the sheet's, as typed and under their keys: {"repair_time": "30 d"}. Each of `mapping` says what
    a foreign header means: "drive_days=Exposure [days]". With `skip_bad_rows`, rows with errors and all that depends on
    them are left out, and listed in `Plant.left_out`. `date_order`, `decimal` and `encoding` settle what a file cannot.
    """
    if date_order not in (None, "dmy", "mdy"):
        raise refusal(Place("--date-order"), f'It is "{date_order}". Enter dmy or mdy.')
    if decimal not in (None, "point", "comma"):
        raise refusal(Place("--decimal"), f'It is "{decimal}". Enter point or comma.')
    sources = [Path(path) for path in ([paths] if isinstance(paths, str | Path) else paths)]
    trees = [path for path in sources if path.suffix.lower() == ".xml"]
    found = Discovery(Glossary(mapping), encoding)
    for path in sources:
        if path not in trees:
            stored_format(path)  # refuses a newer one
            found.add_source(path)
    plant = _read_trees(trees, found) if trees else None
    with suppress(MemoryError):
        return _assemble(found, plant, settings, Notation(decimal, date_order), skip_bad_rows)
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
        found.add(Layout(sheet, table) if table is SETTINGS else find_header(sheet, table, found.glossary))
    return _assemble(found, None, _NOTHING, Notation(), skip_bad_rows=False)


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
    for table, layout in found.layouts.items():
        if table is not SETTINGS and len(plant.table(table)):
            message = f"{table.name} is given twice: here and in {paths[0]}. Keep one."
            found.problems.append(Problem(layout.sheet.place(), message))
    return plant


def _assemble(
    found: Discovery, start: Plant | None, overrides: Mapping[str, str], notation: Notation, skip_bad_rows: bool
) -> Plant:
    plant, unread = _read_tables(found, start or Plant(), notation)
    sheet = found.layouts[SETTINGS].sheet if SETTINGS in found.layouts else None
    read = read_settings(sheet, overrides, found.glossary, notation)
    stated = plant.settings.stated | read.settings.stated
    origins = {**plant.origins, **({SETTINGS.key: read.origin} if read.origin else {})}
    plant = replace(plant, settings=replace(plant.settings, **read.values, stated=stated), origins=origins)
    problems = [*plant.problems, *found.problems, *read.problems, *([] if found.failed else found.glossary.unused())]
    if start is None and not found.failed and plant.origins.keys() <= {SETTINGS.key}:
        place = next((layout.sheet.place() for layout in found.layouts.values()), Place())
        problems.append(Problem(place, "There is no table to analyse. Give one with a header, such as Types."))

    report("Checking")
    plant = resolve_references(plant)
    problems += _not_echoes(validate(plant), problems, plant, unread, found)
    left_out: list[Problem] = []
    if skip_bad_rows and not unread and not found.failed:
        plant, problems, left_out = without_bad_rows(plant, problems)
    problems = _in_reading_order(problems)
    if any(problem.severity == "error" for problem in problems):
        raise SourceError(_in_reading_order([*problems, *left_out]))
    return replace(plant, problems=tuple(problems), left_out=tuple(_in_reading_order(left_out)))


def _read_tables(found: Discovery, plant: Plant, notation: Notation) -> tuple[Plant, set[Place]]:
    """The plant with the tables that were found, and the columns that were refused as a whole."""
    frames: dict[str, Any] = {}
    extras, origins, unread = dict(plant.extras), dict(plant.origins), set()
    for table, layout in found.layouts.items():
        if layout.sheet.separator and not layout.sheet.rows:
            found.problems.append(Problem(layout.sheet.place(), "The file is empty.", "warning"))
        if table is SETTINGS or not layout.sheet.rows:
            continue
        report(f"Reading {table.name}")
        if not layout.headings:
            layout.row = layout.last_row = next(iter(layout.sheet.rows))
        take_subheaders(layout)
        check_header(layout, found.glossary)
        found.problems += layout.problems
        if layout.key_column is None:
            found.failed.add(table)
            continue
        try:
            read = read_table(layout, notation)
        except SourceError as error:
            found.problems += error.problems
            found.failed.add(table)
            continue
        found.problems += read.problems
        frames[table.key], origins[table.key] = read.rows, read.origin
        if read.extras is not None:
            extras[table.key] = read.extras
        unread |= {layout.sheet.place(None, column) for column in read.unread}
    return replace(plant, **frames, extras=extras, origins=origins), unread


def _not_echoes(
    findings: list[Problem], earlier: list[Problem], plant: Plant, unread: set[Place], found: Discovery
) -> list[Problem]:
    """The findings that do not merely follow from a cell, a column or a table that could not be read."""
    refused = {problem.place for problem in earlier if problem.severity == "error" and problem.place.column is not None}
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

    return sorted(dict.fromkeys(problems), key=position)
