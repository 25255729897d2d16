"""What result sheets have in common: a title, a line that says whether they are up to date, and a table."""

from collections.abc import Sequence
from datetime import date

import pandas as pd

from relxl.analysis.results.fields import Field, Shows, plain
from relxl.dates import HOURS_PER_YEAR
from relxl.sources.tables.discovery import SIGNATURE
from relxl.workbook import look
from relxl.workbook.live import GENERATION, SPARES_INTACT, SPARES_UP_TO_DATE, VALUES_UP_TO_DATE
from relxl.workbook.xlsx.cells import Style
from relxl.workbook.xlsx.listing import Listed, Listing
from relxl.workbook.xlsx.sheet import Sheet, literal

HEADER_ROW = 4
REGENERATE = "To regenerate, save and close the workbook and run: relxl refresh"

_FRESHNESS_ROW = 3
_OLD_COPY = "OLD COPY: this sheet was copied or renamed, and the workbook has been regenerated since."
_ROOM_FOR_A_SENTENCE = "A{row}:L{row}"


def heading(sheet: Sheet, title: str, subtitle: str) -> None:
    sheet.put(1, 0, title, look.TITLE)
    sheet.put(2, 0, f"{subtitle} {SIGNATURE}", look.REMARK)
    sheet.heights[1] = 26


def freshness(
    sheet: Sheet, fresh: str, warnings: dict[str, str], cells: str = _ROOM_FOR_A_SENTENCE, style: Style = look.REMARK
) -> None:
    """Shows `fresh`, or else the warning of the first of the named checks that fails."""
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
        SPARES_UP_TO_DATE: "OUT OF DATE: a type, a header, Components or History has changed.",
        SPARES_INTACT: "DO NOT USE: Spares was typed over, or sorted in part. Inputs belong in Types.",
        VALUES_UP_TO_DATE: what_follows,
    }


def values_heading(sheet: Sheet, title: str, subtitle: str, as_of: date) -> None:
    heading(sheet, title, subtitle)
    fresh = f"Values, not formulas: computed as of {as_of}. The inputs have not changed since."
    freshness(
        sheet, fresh, {VALUES_UP_TO_DATE: f"OUT OF DATE: the inputs have changed since these values, as of {as_of}."}
    )


def main_table(sheet: Sheet, columns: Sequence[Listed], filtered: bool = True) -> Listing:
    """The table that a result sheet is about, with its header frozen and repeated on every page."""
    listing = look.table(sheet, HEADER_ROW, columns)
    look.fit(listing)
    look.set_page(sheet)
    sheet.layout.freeze_panes = f"B{listing.first_row}"
    sheet.layout.print_title_rows = f"{HEADER_ROW}:{HEADER_ROW}"
    if filtered:
        sheet.heights[HEADER_ROW] = look.HEIGHT_WITH_FILTERS
        sheet.layout.auto_filter.ref = f"A{HEADER_ROW}:{listing.letter(columns[-1].key)}{listing.last_row}"
    return listing


def listed(field: Field, table: pd.DataFrame, style: Style | None = None, width: float | None = None) -> Listed:
    """A column of a result table, as values. Planners think in years, so hours become years."""
    column, title = table[field.key], field.title
    if field.shows is Shows.HOURS:
        column, title, style = column / HOURS_PER_YEAR, title.replace("[h]", "[years]"), look.YEARS
    values = plain(column, field)
    if field.shows is Shows.FLAG:
        values = ["yes" if flag else None for flag in values]
    style = style or look.STYLE_OF[field.shows]
    width = width or (look.text_width(values, most=60) if style.align == "left" else 13)
    return Listed(field.key, title, values, style, width=width, help=field.help)


def prose(field: Field, table: pd.DataFrame, width: float = 60) -> Listed:
    return listed(field, table, look.PROSE, width)
