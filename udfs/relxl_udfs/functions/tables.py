"""Whole plants, from ranges that hold the input tables with their header rows."""

from datetime import date
from functools import lru_cache
from typing import Annotated, Any

import numpy as np

from relxl import sources
from relxl.analysis import Analysis
from relxl.analysis.results.fields import cells
from relxl.arguments import Floats, InputError, non_negative
from relxl.plant.problems import SourceError
from relxl_udfs.calling import remember
from relxl_udfs.catalogue import Takes, worksheet_function
from relxl_udfs.cells import BadCell, CellError, Grid, flat
from relxl_udfs.functions.common import Time

PLANTS_KEPT = 8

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
    if warnings := [str(problem) for problem in plant.problems if problem.severity == "warning"]:
        remember("Warning: " + "\n".join(warnings))
    return Analysis(plant)
