"""What an input cell accepts, and what it says when it is selected or refuses an entry."""

import math
import re

from openpyxl.worksheet.datavalidation import DataValidation

from relxl.plant.columns import NUMERIC, Column, Holds
from relxl.plant.model import Origin, Plant
from relxl.plant.units import Unit
from relxl.sources.notation.units import parse_unit
from relxl.workbook import look
from relxl.workbook.live import accepts
from relxl.workbook.xlsx.formulas import literal, reference

_EXAMPLE = re.compile(r",? such as (\d[\d.e-]*) ([^,]+)")


def validation(column: Column, unit: Unit | None, cells: str, plant: Plant) -> DataValidation:
    """`plant` has the origins of the tables that the column's drop-down may list."""
    wanted = in_words(column, unit)
    rule = look.prompt(cells, column.name, f"{column.help} Enter {wanted}." if unit else column.help)
    rule.allow_blank, rule.errorTitle, rule.error = True, rule.promptTitle, f"Enter {wanted}."
    origin = plant.origins.get(column.refers_to, Origin())
    if column.choices:
        # The list offers the usual words, but others, such as 2oo3, are right too.
        rule.type, rule.formula1 = "list", literal(",".join(column.choices))
    elif origin.readings:
        key = next(iter(origin.readings.values())).column
        top, whole = reference(origin.sheet, key, origin.header_row), reference(origin.sheet, key)
        rule.type, rule.formula1 = "list", f"OFFSET({top},1,0,MAX(1,COUNTA({whole})-1))"
    elif column.holds in (*NUMERIC, Holds.DATE):
        rule.type, rule.formula1, rule.showErrorMessage = "custom", accepts(column, cells.partition(":")[0]), True
    return rule


def in_words(column: Column, unit: Unit | None) -> str:
    """Completes "Enter …" for a cell under a header that states `unit`, which takes a plain number.

    >>> from relxl.plant import tables, units
    >>> in_words(tables.TYPES.by_key["failure_rate"], units.FIT)
    'a plain number in FIT, such as 2000'
    """
    if column.holds is Holds.DATE:
        return f"{column.wanted}, or a year"
    if unit is None:
        return column.wanted
    wanted = f"a plain number{' above 0' * column.bounds.strict} in {unit.name}"
    found = _EXAMPLE.search(column.wanted)
    stated = parse_unit(found[2], column.holds) if found else None
    if found is None or stated is None:
        return wanted
    example = float(found[1]) * stated.factor / unit.factor
    rounded = round(example, 3 - math.floor(math.log10(example)))
    return f"{wanted}, such as {f'{rounded:.10g}'.replace('e-0', 'E-')}"
