"""How long one unit lasts."""

import math
from datetime import date
from typing import Annotated

import numpy as np

import relxl
from relxl.arguments import Floats
from relxl.dates import Dates
from relxl.reliability.fit import USUAL_CONFIDENCE
from relxl_udfs.catalogue import Example, Takes, worksheet_function
from relxl_udfs.cells import BadCell, Cell, CellError, number, refusal, text
from relxl_udfs.functions.common import ZERO, AsOf, Rate, Time

Shape = Annotated[Floats, Takes.NUMBER, "The Weibull shape: above 1 the unit wears out."]
Scale = Annotated[Floats, Takes.NUMBER, "The Weibull scale: the age in hours by which 63% have failed."]
Column = tuple[Cell, ...]

_LIVES = [5, 8, 11, 12, 14, 15], [1, 1, 1, 0, 1, 0], [0, 0, 4, 0, 6, 0], [1, 2, 3, 4, 3, 5]
_THEIR_LAW = [
    [3.3370769110020175, 15.683074836071054],
    [1.8292139613932705, 13.486876193636595],
    [5.352308035626193, 20.253743223315684],
]


@worksheet_function(Example(2e-6, 8760, gives=0.982632582816889))
def R_exp(rate: Rate, t: Time) -> Floats:
    """The probability that a unit with a constant failure rate works for t hours."""
    return relxl.r_exp(rate, t)


@worksheet_function(
    Example(2.5, 90000, 8760, gives=0.9970487069357923), Example(2.5, 90000, 8760, 70000, gives=0.832852619291145)
)
def R_weibull(
    shape: Shape,
    scale_h: Scale,
    t: Time,
    age: Annotated[Floats, Takes.NUMBER, "The age in hours at which the unit is known to work. Default: new."] = ZERO,
) -> Floats:
    """The probability that a unit that ages by the Weibull law works for t more hours."""
    return relxl.r_weibull(shape, scale_h, t, age)


@worksheet_function(Example(50000, 8760, gives=0.9847696529809801))
def R_rayleigh(sigma: Annotated[Floats, Takes.NUMBER, "The most likely age at failure, in hours."], t: Time) -> Floats:
    """The probability that a new unit works for t hours if its failure rate grows in step with its age."""
    return relxl.r_rayleigh(sigma, t)


@worksheet_function(Example(2e-6, 8030, 8760, gives=0.001458934718500067))
def Q_between(
    rate: Rate,
    t1: Annotated[Floats, Takes.NUMBER, "The hour at which the unit is known to work."],
    t: Annotated[Floats, Takes.NUMBER, "The later hour for which you ask."],
) -> Floats:
    """The probability that a unit that worked at hour t1 has failed by hour t."""
    return relxl.q_between(rate, t1, t)


@worksheet_function(Example(date(2020, 1, 1), 87600, date(2027, 1, 1), gives=26232), reads_dates=True)
def Residual_life(
    in_service: Annotated[Dates, Takes.DATE, "The day on which the unit was put into service."],
    life: Annotated[Floats, Takes.NUMBER, "Its service life, in hours. A year is 8760."],
    as_of: AsOf,
) -> Floats:
    """The hours of service life that a unit has left. Negative once the life is spent."""
    return relxl.residual_life(in_service, life, as_of)


@worksheet_function(Example(*_LIVES, 0.9, gives=np.array(_THEIR_LAW)))
def Weibull_fit(
    ages: Annotated[Column, Takes.COLUMN, "Each unit's age when it failed, or when it was last seen working."],
    failed: Annotated[
        Column, Takes.COLUMN, "1, yes or F: it failed. 0, no or S: it still worked. Default: all 1."
    ] = (),
    entry: Annotated[Column, Takes.COLUMN, "Each unit's age when the records began. Default: new."] = (),
    counts: Annotated[Column, Takes.COLUMN, "How many units each row stands for. Default: 1."] = (),
    confidence: Annotated[float, Takes.ONE_NUMBER, "Of the two bounds together. Default: 90%."] = USUAL_CONFIDENCE,
) -> list[list[Cell]]:
    """The Weibull law that fits field data best. It fills three rows (estimate, lower bound, upper bound) and two
    columns (shape, scale). Include the units that still work, or the life comes out far too short.

    The scale has the unit of the ages. The estimate is by maximum likelihood and the bounds by likelihood ratio. Blank
    rows are skipped. Data that allow no estimate give #NUM!, and so does an upper bound that is infinite.
    """
    if not any(cell is not None for cell in ages):
        raise refusal("ages", None, "the age of each unit")
    _check_lengths(ages=ages, failed=failed or ages)
    _check_lengths(ages=ages, **{name: cells for name, cells in [("entry", entry), ("counts", counts)] if cells[1:]})
    # One entry age, or one count, serves every row.
    entry, counts = (cells if cells[1:] else (cells or (None,)) * len(ages) for cells in (entry, counts))
    rows = [
        (
            number("ages", age),
            text("failed", outcome) if failed else "1",
            0.0 if entered is None else number("entry", entered),
            1.0 if units is None else number("counts", units),
        )
        for age, outcome, entered, units in zip(ages, failed or ages, entry, counts, strict=True)
        if age is not None or outcome is not None
    ]
    all_ages, outcomes, entries, all_counts = zip(*rows, strict=True)
    fit = relxl.weibull_fit(all_ages, outcomes, entries, all_counts, confidence)
    grid = [(fit.shape, fit.scale), *zip(fit.shape_bounds, fit.scale_bounds, strict=True)]
    return [[value if math.isfinite(value) else CellError.NUM for value in row] for row in grid]


def _check_lengths(**columns: Column) -> None:
    shortest, *others = sorted(columns, key=lambda name: len(columns[name]))
    if others and len(columns[shortest]) < len(columns[others[-1]]):
        sizes = f"{len(columns[shortest])} long, but {others[-1]} is {len(columns[others[-1]])}"
        raise BadCell(f"{shortest} is {sizes}. Give ranges of one length.")


@worksheet_function(Example(2.5, 1000, 1, 5, gives=493.0469575966341))
def Replacement_age(
    shape: Shape,
    scale_h: Scale,
    planned_cost: Annotated[Floats, Takes.NUMBER, "The whole cost of replacing a unit that still works."],
    failure_cost: Annotated[Floats, Takes.NUMBER, "The whole cost of a failure: new unit, work and downtime."],
) -> Floats:
    """The age in hours at which to replace a unit that wears out, for the least cost per hour in the long run.

    There is none (#NUM!) for a shape up to 1 or where a failure costs no more than a planned replacement.
    """
    return relxl.replacement_age(shape, scale_h, planned_cost, failure_cost)
