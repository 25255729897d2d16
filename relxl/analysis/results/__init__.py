"""The result tables and their columns, each declared once for the terminal, the workbook and the cell functions."""

import math
from datetime import date
from typing import Any

import pandas as pd

from relxl.analysis.results.fields import Field, Shows
from relxl.analysis.results.of_lives import FITS
from relxl.analysis.results.of_plan import ACTIONS, BUDGET, COSTS, OPTIONS, PLAN, PLATFORMS, PROJECTS
from relxl.analysis.results.of_spares import SPARES
from relxl.analysis.results.of_systems import IMPORTANCE, NODES, SETS, SUPPORT
from relxl.dates import NEVER

Value = str | float | int | bool | date | None

RESULTS = {
    "spares": SPARES,
    "systems": NODES,
    "nodes": NODES,
    "importance": IMPORTANCE,
    "cut-sets": SETS,
    "path-sets": SETS,
    "support": SUPPORT,
    "budget": BUDGET,
    "actions": ACTIONS,
    "plan": PLAN,
    "options": OPTIONS,
    "costs": COSTS,
    "fits": FITS,
    "platforms": PLATFORMS,
    "projects": PROJECTS,
}


def cells(name: str, table: pd.DataFrame) -> list[list[Value]]:
    """A result table as rows of plain cell values, under a header of its keys."""
    fields = RESULTS[name]
    columns = [plain(table[field.key], field) for field in fields]
    return [[field.key for field in fields], *map(list, zip(*columns, strict=True))]


def plain(column: "pd.Series[Any]", field: Field) -> list[Value]:
    """A column as cell values: None for what is unknown, and words for what is infinite."""
    shows = field.shows
    if shows is Shows.DATE:
        last_day = NEVER.item()
        days = pd.to_datetime(column).to_numpy().astype("datetime64[D]").tolist()
        return [field.never if day == last_day else day for day in days]
    values = column.astype(object).where(column.notna(), None).tolist()
    if shows is Shows.NAMES:
        return [", ".join(names) if names else None for names in values]
    if shows is Shows.TEXT:
        return [text or None for text in values]
    if shows in (Shows.COUNT, Shows.YEAR):
        return [None if number is None else int(number) for number in values]
    infinite = field.never if shows is Shows.HOURS else "infinite"
    return [infinite if number == math.inf else number for number in values]
