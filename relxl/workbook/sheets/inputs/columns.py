"""The columns of an input sheet: their order, their units, their look and their cells."""

import math
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from itertools import count
from typing import Any

import pandas as pd

from relxl.plant.columns import Column, Holds, Table
from relxl.plant.model import Cell, Origin, Plant
from relxl.plant.periods import days_of
from relxl.plant.tables import COMPONENTS, TYPES
from relxl.plant.units import Unit
from relxl.workbook import look
from relxl.workbook.live import EARLIEST_DATE
from relxl.workbook.xlsx.cells import Style
from relxl.workbook.xlsx.formulas import shortened
from relxl.workbook.xlsx.listing import Listed

# What everyone needs. The other columns of these tables are folded away while they are empty.
BASICS = {
    TYPES: (
        *("type", "description", "installed", "failure_rate", "mtbf", "stock", "repair_time"),
        *("production_end", "support_end", "unit_cost"),
    ),
    COMPONENTS: ("component", "type", "in_service", "probability"),
}

_LONGEST_LIST_OF_INPUTS, _LONGEST_HEADER = 250, 240
INPUT = Style(colour=look.INPUT_TEXT, fill=look.INPUT_FILL, rule=look.LINE, align="right")
TEXT = replace(INPUT, number_format="@", align="left", indent=1)
_STYLES = {
    Holds.NAME: TEXT,
    Holds.TEXT: TEXT,
    Holds.FLAG: TEXT,
    Holds.ANSWER: TEXT,
    Holds.NAMES: replace(TEXT, wrap=True),
    # A bare year shows as typed. Other programs know a date by the format's first part.
    Holds.DATE: replace(INPUT, number_format=f"[>={EARLIEST_DATE}]{look.DATE.number_format};0"),
}
_STYLE_OF_EXTRA: dict[type, Style] = {
    str: TEXT,
    date: replace(INPUT, number_format=look.DATE.number_format),
    datetime: replace(INPUT, number_format=f"{look.DATE.number_format} hh:mm"),
    time: replace(INPUT, number_format="hh:mm:ss"),
    timedelta: replace(INPUT, number_format="[h]:mm:ss"),
}


def in_unit(value: float, unit: Unit | None) -> float:
    """A value in `unit`, without the rounding noise of a conversion there and back."""
    if unit is None or unit.factor == 1:
        return value
    tidy = float(f"{value / unit.factor:.15g}")
    return tidy if tidy * unit.factor == value else value / unit.factor


def unit_of(plant: Plant, table: Table, column: Column) -> Unit | None:
    """The planner's own unit, where the source had one."""
    reading = plant.origins.get(table.key, Origin()).readings.get(column.key)
    return column.unit and ((reading and reading.unit) or column.unit)


def input_style(column: Column) -> Style:
    if column.holds is Holds.FRACTION:
        # Only where a percentage is asked for: in such a cell Excel takes a typed 0.001 for 0.001%.
        return replace(INPUT, number_format="0.0###%") if "%" in column.wanted else INPUT
    return _STYLES.get(column.holds, INPUT)


def declared_column(column: Column, unit: Unit | None, rows: pd.DataFrame) -> Listed:
    """An empty column has no values at all."""
    style, series = input_style(column), rows[column.key]
    values = _cells(series, column, unit) if series.notna().any() else []
    if values.count(None) == len(values):
        values = []
    width = look.text_width(values, 16, 60) if style.align == "left" else 14
    return Listed(column.key, column.header(unit), values, style, width=width, help=column.help)


def _cells(values: "pd.Series[Any]", column: Column, unit: Unit | None) -> list[Cell]:
    match column.holds:
        case Holds.NAME | Holds.TEXT:
            return [text or None for text in values.tolist()]
        case Holds.NAMES:
            return [", ".join(names) or None for names in values.to_numpy()]
        case Holds.FLAG | Holds.ANSWER:
            return [None if math.isnan(flag) else "yes" if flag else "no" for flag in values]
        case Holds.DATE:
            return list(days_of(values).tolist())
        case _:
            return [None if math.isnan(number) else in_unit(number, unit) for number in values.tolist()]


def with_long_nodes_continued(structure: pd.DataFrame) -> pd.DataFrame:
    """A cell holds only so much text, and shows less, but a node may go on over several rows."""
    return structure.assign(inputs=structure.inputs.map(lambda names: list(_portions(names)))).explode("inputs")


def _portions(names: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    start = length = 0
    for end, name in enumerate(names):
        if length and length + len(name) > _LONGEST_LIST_OF_INPUTS:
            yield names[start:end]
            start, length = end, 0
        length += len(name) + 2
    yield names[start:]


def other_columns(others: pd.DataFrame, taken: set[str]) -> Iterator[Listed]:
    """Those that are not declared: the periods of Usage, and the planner's own."""
    for position, (header, column) in enumerate(others.items()):
        # An Excel table needs headers that are short, on one line and distinct.
        words = "".join(letter if letter.isprintable() else " " for letter in str(header)).split()
        name = shortened(" ".join(words), _LONGEST_HEADER) or "Column"
        candidates = (name + (f" ({number})" if number > 1 else "") for number in count(1))
        title = next(candidate for candidate in candidates if candidate.casefold() not in taken)
        taken.add(title.casefold())
        values = column.astype(object).where(column.notna(), None).tolist()
        if column.dtype.kind == "f":
            yield Listed(f"other_{position}", title, values, INPUT)
        else:
            styles = [_STYLE_OF_EXTRA.get(type(value), INPUT) for value in values]
            yield Listed(f"other_{position}", title, values, styles, width=look.text_width(values, 14))
