"""Formulas that read the planner's input cells, wherever they are and in whatever unit.

An input that is blank gives "", and one that makes no sense gives an error, which spreads to all that depends on it.
"""

import math

import numpy as np

from relxl.arguments import Floats
from relxl.plant.columns import Column, Holds
from relxl.plant.model import Cell
from relxl.plant.units import Unit
from relxl.sources.notation.dates import FIRST_YEAR, LAST_YEAR
from relxl.workbook.xlsx.cells import as_stored
from relxl.workbook.xlsx.formulas import holds, literal

BLANK = '""'

# The names by which formulas know the settings and the state of the workbook.
AS_OF, ACCEPTED_RISK, HORIZON, REPAIR_TIME = "As_of", "Accepted_risk", "Horizon", "Default_repair_time"
HEADERS_UNCHANGED, SPARES_UP_TO_DATE, VALUES_UP_TO_DATE = "Headers_unchanged", "Spares_up_to_date", "Values_up_to_date"
SPARES_INTACT, GENERATION = "Spares_intact", "Generated_from"
DATE_IS_RECENT, ONLY_POOLS_CHANGED = "Date_is_recent", "Only_pools_changed"

# A smaller number in a date column is a bare year, which a spreadsheet would take for a day in 1905, or else wrong.
EARLIEST_DATE = 10_000


def accepts(column: Column, cell: str) -> str:
    """A formula that tells whether `cell` holds what a column of numbers or dates wants."""
    if column.holds is Holds.DATE:
        return f"AND(ISNUMBER({cell}),OR({cell}>={EARLIEST_DATE},{_is_year(cell)}))"
    bounds, equal = column.bounds, "" if column.bounds.strict else "="
    tests = [f"{cell}=INT({cell})" if column.holds is Holds.COUNT else f"ISNUMBER({cell})"]
    limits = {">": bounds.low, "<": bounds.high}
    tests += [f"{cell}{sign}{equal}{literal(limit)}" for sign, limit in limits.items() if math.isfinite(limit)]
    return f"AND({','.join(tests)})"


def _is_year(cell: str) -> str:
    return f"ABS({cell}-{literal((FIRST_YEAR + LAST_YEAR) / 2)})<={literal((LAST_YEAR - FIRST_YEAR) / 2)}"


def _checked(column: Column, cell: str, factor: float) -> str:
    """The value of a cell that is not blank."""
    if column.holds is Holds.DATE:
        of_year = f"DATE({cell},{'12,31' if column.is_end else '1,1'})"
        return f"IF(N({cell})>={EARLIEST_DATE},INT({cell}),IF({_is_year(cell)},{of_year},NA()))"
    if factor < 1:
        value = f"{cell}/{literal(round(1 / factor, 6))}"
    else:
        value = cell if factor == 1 else f"{cell}*{literal(factor)}"
    return f"IF({accepts(column, cell)},{value},NA())"


def input_formula(
    column: Column, cell: str, unit: Unit | None, stored: list[Cell], understood: Floats, otherwise: str = BLANK
) -> str | list[str]:
    """Reads `cell` in the units of the model: one formula for all rows, or else one for each.

    `stored` is what the cells hold now, and `understood` what relxl made of them. A formula cannot read "30 d" or
    "n/a", so it is told what such a cell means for as long as the cell stays as it is.
    """
    factor = unit.factor if unit else 1.0
    formula = f'IF({cell}="",{otherwise},{_checked(column, cell, factor)})'

    held = [None if item is None else as_stored(item) for item in stored]
    # Text gets a number that no input can have.
    numbers = np.array([item if item is None or type(item) is float else -1 for item in held], dtype=float)
    read = np.floor(numbers) if column.holds is Holds.DATE else numbers * factor
    plain = np.isclose(read, understood, rtol=1e-12, atol=0, equal_nan=True)
    if plain.all():
        return formula
    formulas = [formula] * len(held)
    for row in np.flatnonzero(~plain):
        meant = otherwise if np.isnan(understood[row]) else literal(float(understood[row]))
        formulas[row] = f"IF({holds(cell, '' if held[row] is None else held[row])},{meant},{formula})"
    return formulas
