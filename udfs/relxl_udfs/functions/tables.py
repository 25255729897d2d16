"""Whole plants, from ranges that hold the input tables with their header rows."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import lru_cache
from itertools import pairwise
from typing import Annotated, Any

import numpy as np

from relxl import sources
from relxl.analysis import Analysis
from relxl.analysis.results import RESULTS, cells, plain
from relxl.analysis.results.fields import Field
from relxl.arguments import Floats, InputError, non_negative
from relxl.plant.names import Speller, fold
from relxl.plant.problems import SourceError
from relxl_udfs.calling import remember
from relxl_udfs.catalogue import Takes, worksheet_function
from relxl_udfs.cells import BadCell, CellError, Grid, flat
from relxl_udfs.functions.common import Time
from relxl_udfs.ranges import by_table

PLANTS_KEPT = 8
DATES_AS_TEXT = "dates as text"

Types = Annotated[Grid, Takes.ROWS, "The Types table, with its header row."]
Settings = Annotated[Grid, Takes.ROWS, "The Settings table, with its header row. Default: today, and a risk of 5%."]
Structure = Annotated[Grid, Takes.ROWS, "The Structure table, with its header row."]
Components = Annotated[Grid, Takes.ROWS, "The Components table, with its header row."]
Links = Annotated[Grid, Takes.ROWS, "The Links table, with its header row, if a node is a network."]
History = Annotated[Grid, Takes.ROWS, "The History table, with its header row, if rates are to come from it."]


@worksheet_function(reads_dates=True)
def LCM_spares(types: Types, settings: Settings = (), components: Components = (), history: History = ()) -> list[Any]:
    """The spares plan, one row for each type: stage, risk, required stock, replace-by date, last-time buy and more.

    Components is needed only to count the units of a type whose Installed is blank.
    """
    return _table("spares", types=types, settings=settings, components=components, history=history)


@worksheet_function(reads_dates=True)
def LCM_systems(
    structure: Structure,
    components: Components,
    types: Types = (),
    settings: Settings = (),
    links: Links = (),
    history: History = (),
) -> list[Any]:
    """One row for each system: Q and R over the outage interval, MTTF, unavailability, residual life and the weakest
    component."""
    return _table("systems", **locals())


@worksheet_function(reads_dates=True)
def LCM_importance(
    structure: Structure,
    components: Components,
    types: Types = (),
    settings: Settings = (),
    links: Links = (),
    history: History = (),
) -> list[Any]:
    """How much each component matters to each system: Birnbaum, Fussell-Vesely, RAW and RRW."""
    return _table("importance", **locals())


@worksheet_function(reads_dates=True)
def LCM_cut_sets(
    structure: Structure,
    components: Components,
    types: Types = (),
    settings: Settings = (),
    links: Links = (),
    history: History = (),
) -> list[Any]:
    """The most probable minimal cut sets of each system: the smallest groups of components whose failure stops it."""
    return _table("cut-sets", **locals())


@worksheet_function(reads_dates=True)
def R_system(
    node: Annotated[str, Takes.TEXT, "The name of a system, or of any other node of Structure."],
    t: Time,
    structure: Structure,
    components: Components,
    types: Types = (),
    settings: Settings = (),
    links: Links = (),
    history: History = (),
) -> Floats:
    """The probability that a node works for t hours from the as-of date. It is exact, also with shared components."""
    analysis = _analysis(
        structure=structure, components=components, types=types, settings=settings, links=links, history=history
    )
    hours = non_negative("t", t)
    try:
        r = analysis.structure.reliability(node, hours).r
    except InputError as failure:
        raise BadCell(str(failure)) from None
    if np.isnan(r).any():
        raise BadCell(f'R of "{node}" is unknown. {analysis.structure.why_unknown(node)}')
    return r


@worksheet_function(reads_dates=True)
def LCM_table(
    name: Annotated[str, Takes.ONE_TEXT, 'Which result, such as "spares", "systems" or "actions".'],
    *ranges: Annotated[
        Grid | str,
        Takes.TABLES,
        'The input tables with their header rows, in any order. Add "dates as text" to see 2031-12-13 without '
        "formatting, or titles of columns to get only those.",
    ],
) -> list[Any]:
    """Any result table, under readable titles. Each range is known by its headers, so give them in any order.

    The names are those of the [result tables](results.md). Text may stand among the ranges:

    - `"dates as text"` shows dates as 2031-12-13 in any cell. Without it they are true dates, which you format, and
      can compare and subtract.
    - Titles or keys of columns, such as `"Replace by"`, give only those columns, in that order.
    - A table's name with a colon, such as `"Log:"`, says which table the next range holds, where its headers could be
      another's.

    `=LCM_table("spares", Types!A:Z, Settings!A:B, "Type", "Replace by", "dates as text")` lists when to replace each
    type. `Last_error()` has what there is to say of the table as a whole, such as why it has no rows.
    """
    result = _result_named(name)
    words = [word for word in ranges if isinstance(word, str) and word and not word.endswith(":")]
    titles = [word for word in words if fold(word) != fold(DATES_AS_TEXT)]
    fields = [_field_titled(title, result) for title in titles] or RESULTS[result]
    analysis = _analysis(**by_table(_with_their_names(ranges)))
    table = analysis.table(result)
    if remarks := analysis.remarks(result):
        remember(" ".join([*_warnings(analysis), "Note:", *remarks]))
    columns = [plain(table[field.key], field) for field in fields]
    if len(titles) < len(words):
        columns = [[cell.isoformat() if isinstance(cell, date) else cell for cell in column] for column in columns]
    return [[field.title for field in fields], *map(list, zip(*columns, strict=True))]


def _result_named(name: str) -> str:
    for result in RESULTS:
        if fold(result) == fold(name):
            return result
    raise BadCell(f'There is no result "{name}".{Speller(RESULTS).hint(name)} Enter one of {", ".join(RESULTS)}.')


def _field_titled(title: str, result: str) -> Field:
    fields = RESULTS[result]
    for field in fields:
        if fold(title) in (fold(field.title), fold(field.key)):
            return field
    hint = Speller([DATES_AS_TEXT, *(field.title for field in fields)]).hint(title)
    raise BadCell(f'The result {result} has no column "{title}".{hint} Leave it out to see all the columns.')


def _with_their_names(ranges: Sequence[Grid | str]) -> Iterator[tuple[str, Grid]]:
    """Each range, after the name that the text before it gives its table."""
    if all(isinstance(rows, str) for rows in ranges):
        raise BadCell("There is no range. After the name, give the input tables with their header rows.")
    for before, rows in pairwise(["", *ranges, ""]):
        name = before[:-1] if isinstance(before, str) and before.endswith(":") else ""
        if not isinstance(rows, str):
            yield name, rows
        elif name:
            raise BadCell(f'No range follows "{before}". Put it right before the range of that table.')


def _table(name: str, **ranges: Grid) -> list[Any]:
    return cells(name, _analysis(**ranges).table(name))


def _analysis(**ranges: Grid) -> Analysis:
    read = _read(tuple((name, ranges[name]) for name in sorted(ranges) if ranges[name]), date.today())
    if isinstance(read, Analysis):
        return read
    raise BadCell(*read)


@lru_cache(PLANTS_KEPT)
def _read(ranges: tuple[tuple[str, Grid], ...], _today: date) -> Analysis | tuple[str, CellError]:
    """The analysis of these cells, which keeps what it has compiled; or why there is none.

    The day is part of the key because As of defaults to it.
    """
    try:
        plant = sources.read_ranges(dict(ranges))  # it takes a CellError by its spelling
    except SourceError as failure:
        message = str(failure)
        upstream = [cell for _, rows in ranges for cell in flat(rows) if isinstance(cell, CellError)]
        named = [error for error in upstream if error.value in message]
        return message, min(named, key=lambda error: message.index(error.value), default=CellError.VALUE)
    analysis = Analysis(plant)
    for warning in _warnings(analysis):
        remember(warning)
    return analysis


def _warnings(analysis: Analysis) -> Iterator[str]:
    """All of them as one text, if there are any."""
    if warnings := [str(problem) for problem in analysis.plant.problems if problem.severity == "warning"]:
        yield "Warning: " + "\n".join(warnings)
