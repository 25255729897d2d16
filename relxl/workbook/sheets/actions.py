"""The Actions sheet: one dated, costed list."""

import pandas as pd

from relxl.analysis import Analysis
from relxl.analysis.results.fields import ACTIONS
from relxl.workbook import look
from relxl.workbook.sheets import frame
from relxl.workbook.xlsx.cells import serials
from relxl.workbook.xlsx.listing import Listed
from relxl.workbook.xlsx.sheet import Sheet

NAME = "Actions"


def write_actions(sheet: Sheet, analysis: Analysis) -> None:
    as_of = analysis.plant.settings.as_of
    subtitle = (
        "Most urgent first; red dates are due now. Costs are for parts alone, and blank where the price is unknown."
    )
    frame.values_heading(sheet, "What to do, and when", subtitle, as_of)
    listing = frame.main_table(sheet, action_columns(analysis.actions))
    due = f"$A{listing.first_row}"
    look.highlight(sheet, listing.block("due"), f"AND(ISNUMBER({due}),{due}<={serials(as_of):.0f})", look.BAD)


def action_columns(actions: pd.DataFrame) -> list[Listed]:
    *facts, reason = ACTIONS
    return [*(frame.listed(field, actions) for field in facts), frame.prose(reason, actions, 95)]
