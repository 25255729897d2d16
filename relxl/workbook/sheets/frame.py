"""What result sheets have in common: a title, a line that says whether they are up to date, and a table."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from relxl.analysis import Analysis
from relxl.analysis.plan.wording import money
from relxl.analysis.results import plain
from relxl.analysis.results.fields import Field, Shows
from relxl.dates import HOURS_PER_YEAR
from relxl.plant.names import counted
from relxl.sources.tables.discovery import SIGNATURE
from relxl.workbook import look
from relxl.workbook.live import (
    DATE_IS_RECENT,
    GENERATION,
    ONLY_POOLS_CHANGED,
    SPARES_INTACT,
    SPARES_UP_TO_DATE,
    VALUES_UP_TO_DATE,
)
from relxl.workbook.sheets import widths
from relxl.workbook.xlsx import text_size
from relxl.workbook.xlsx.cells import Style, Values, as_list
from relxl.workbook.xlsx.formulas import literal
from relxl.workbook.xlsx.listing import Listed, Listing
from relxl.workbook.xlsx.sheet import Sheet

HEADER_ROW = 4
REGENERATE = "To regenerate, save and close the workbook and run: relxl refresh"

_FIGURES = {Shows.COUNT, Shows.NUMBER, Shows.MONEY, Shows.HOURS, Shows.PERCENT, Shows.SCIENTIFIC}
_ANSWER_ROW, _FRESHNESS_ROW = 2, 3
NARROWEST_PRINT = 120  # room for the line that says whether the sheet is up to date
_OLD_COPY = "OLD COPY: this sheet was copied or renamed, and the workbook has been regenerated since."
_ROOM_FOR_A_SENTENCE = "A{row}:L{row}"


def heading(sheet: Sheet, title: str, subtitle: str) -> None:
    sheet.put(1, 0, title, look.TITLE)
    sheet.put(_ANSWER_ROW, 0, f"{subtitle} {SIGNATURE}", look.ANSWER)
    sheet.heights |= {1: 26, _ANSWER_ROW: 17}


def freshness(
    sheet: Sheet, fresh: str, warnings: dict[str, str], cells: str = _ROOM_FOR_A_SENTENCE, style: Style = look.REMARK
) -> None:
    """Shows `fresh`, or else the warning of the first of the named checks that fails."""
    warnings = {**warnings, DATE_IS_RECENT: "OUT OF DATE: As of is blank, and the last refresh is over a month ago."}
    formula = literal(fresh)
    for check, warning in reversed(warnings.items()):
        formula = f"IF({check},{formula},{literal(f'{warning} {REGENERATE}')})"
    # A copy of the sheet, or one that was renamed, is not regenerated, and keeps the old generation.
    is_current = f"{GENERATION}={sheet.definition(GENERATION)}"
    sheet.put(_FRESHNESS_ROW, 0, fresh, style, f"IF({is_current},{formula},{literal(_OLD_COPY)})")
    sheet.heights[_FRESHNESS_ROW] = 20
    look.highlight(sheet, cells.format(row=_FRESHNESS_ROW), f"NOT(AND({','.join([is_current, *warnings])}))", look.BAD)


def live_warnings(what_follows: str) -> dict[str, str]:
    return {
        SPARES_UP_TO_DATE: "OUT OF DATE: a type, a header, Platforms, Fleets, Components or the records changed.",
        SPARES_INTACT: "DO NOT USE: Spares or Plan was typed over, or sorted in part. Inputs belong in Types.",
        VALUES_UP_TO_DATE: what_follows,
    }


def plan_warnings(what_follows: str) -> dict[str, str]:
    """The plan's formulas follow the pool and a type's own Risk, and nothing else."""
    *damage, stale = live_warnings(what_follows).items()
    return dict([*damage, (ONLY_POOLS_CHANGED, "OUT OF DATE: more than the stock has changed."), stale])


def values_heading(sheet: Sheet, title: str, subtitle: str, as_of: date) -> None:
    heading(sheet, title, subtitle)
    fresh = f"Values, not formulas: computed as of {as_of}. The inputs have not changed since."
    freshness(
        sheet, fresh, {VALUES_UP_TO_DATE: f"OUT OF DATE: the inputs have changed since these values, as of {as_of}."}
    )


def if_all_is_paid(analysis: Analysis) -> str:
    """What a sheet must say beside a risk after the plan, where the money does not pay for the plan."""
    shortfall = analysis.shortfall
    if not shortfall.lacking:
        return ""
    lacking = money(shortfall.lacking, analysis.plant.settings.currency)
    at_risk = f"{counted(shortfall.types_at_risk, 'type')} {'stays' if shortfall.types_at_risk == 1 else 'stay'}"
    return f"The budget lacks {lacking}. The risks after the plan count on that money: without it, {at_risk} at risk."


def wrap_answer(sheet: Sheet, span: int, width: float) -> None:
    """An answer that is longer than the first `span` columns are wide goes on in further lines."""
    answer = next(run for run in sheet.runs if (run.row, run.column) == (_ANSWER_ROW, 0))
    if (lines := text_size.lines(str(answer.values[0]), width * Style.size / look.ANSWER.size - 1)) > 1:
        sheet.runs.remove(answer)
        sheet.put(_ANSWER_ROW, 0, answer.values[0], replace(look.ANSWER, wrap=True), span=span)
        sheet.heights[_ANSWER_ROW] = 2 + look.ROW_HEIGHT * lines


def main_table(
    sheet: Sheet,
    columns: Sequence[Listed],
    filtered: bool = True,
    last_printed: str = "",
    idle: Collection[str] = (),
    narrowest: float = NARROWEST_PRINT,
) -> Listing:
    """The table that a result sheet is about, with its header frozen and repeated on every page.

    The `idle` columns are hidden, and so is text that is blank throughout. They keep their places, for references.
    """
    keys = [column.key for column in columns]
    span = keys.index(last_printed) + 1 if last_printed else len(keys)
    hidden = {*idle, *(column.key for column in columns[1:] if _is_blank_text(column))}
    by_key = {column.key: widths.widened(column) for column in columns}
    printed = widths.on_a_page([by_key[key] for key in keys[:span] if key not in hidden], narrowest)
    by_key |= {column.key: column for column in printed}
    listing = look.table(sheet, HEADER_ROW, list(by_key.values()))
    look.fit(listing)
    for key in hidden:
        sheet.layout.column_dimensions[listing.letter(key)].hidden = True
    look.fit_header(listing, filtered)
    width = sum(column.width for column in printed)
    wrap_answer(sheet, span, width)
    look.set_page(sheet, pages_wide=math.ceil(width / (look.WIDEST_PRINT + 1)))
    sheet.layout.freeze_panes = f"B{listing.first_row}"
    sheet.layout.print_title_rows = f"{HEADER_ROW}:{HEADER_ROW}"
    if last_printed:
        sheet.layout.print_area = f"A1:{listing.letter(last_printed)}{listing.last_row}"
    if filtered:
        sheet.layout.auto_filter.ref = f"A{HEADER_ROW}:{listing.letter(keys[-1])}{listing.last_row}"
    return listing


def _is_blank_text(column: Listed) -> bool:
    """Not one that a formula or the planner may fill."""
    if not isinstance(column.style, Style) or column.style.fill or column.formula or not len(column.values):
        return False
    return widths.is_text(column) and not any(column.values)


def listed(field: Field, table: pd.DataFrame, style: Style | None = None, width: float | None = None) -> Listed:
    """A column of a result table, as values. Planners think in years, so hours become years."""
    column, title = table[field.key], field.title
    if field.shows is Shows.HOURS:
        column, title, style = column / HOURS_PER_YEAR, title.replace("[h]", "[years]"), look.YEARS
    values = _cells(column, field)
    if field.shows is Shows.FLAG:
        values = ["yes" if flag else None for flag in values]
    style = style or look.style_of(field)
    width = width or (look.text_width(as_list(values), most=60) if style.align == "left" else 11)
    return Listed(field.key, title, values, style, width=width, help=field.help)


def _cells(column: "pd.Series[Any]", field: Field) -> Values:
    """Figures stay an array, which takes a quarter of the room and is written sooner."""
    values = column.to_numpy()
    if field.shows in _FIGURES and values.dtype.kind == "f" and not np.isinf(values).any():
        return np.asarray(values + 0.0)  # which turns -0 into 0
    return plain(column, field)


def in_currency(title: str, currency: str) -> str:
    return f"{title} [{currency}]" if currency else title


def priced(field: Field, table: pd.DataFrame, currency: str, width: float = 10) -> Listed:
    return listed(replace(field, title=in_currency(field.title, currency)), table, width=width)


def last_text(field: Field, table: pd.DataFrame) -> Listed:
    """For the last column, beyond what is printed: its text runs on to the right, and makes no row taller."""
    return listed(field, table, look.TEXT, 60)


def prose(field: Field, table: pd.DataFrame, width: float = 60) -> Listed:
    return listed(field, table, look.PROSE, width)
