"""The Spares sheet: the spares plan as live formulas. Each column pairs its formula with what Python computed."""

from dataclasses import replace

import pandas as pd

from relxl.analysis.spares.classic import AT_RISK, MISSING_DATA, OK, SHORT_LATER
from relxl.plant.model import Plant
from relxl.workbook import live, look
from relxl.workbook.sheets import frame
from relxl.workbook.sheets.spares import results, steps
from relxl.workbook.sheets.spares.inputs import TypeInputs
from relxl.workbook.sheets.spares.results import CHECK_INPUT, REGENERATE
from relxl.workbook.xlsx.book import Book
from relxl.workbook.xlsx.listing import Listing

NAME = "Spares"
STATUS_COLOURS = {
    AT_RISK: look.BAD,
    CHECK_INPUT: look.BAD,
    REGENERATE: look.BAD,
    SHORT_LATER: look.CAUTION,
    MISSING_DATA: look.UNKNOWN,
    OK: look.GOOD,
}

_WORKING_HEADER = "7F7F7F"


def write_spares(book: Book, plant: Plant, plan: pd.DataFrame) -> Listing:
    """`plant` has its origins in this workbook, and its types in the order of `plan`, which is that of the sheet."""
    sheet, inputs = book.sheets[NAME], TypeInputs(book, plant)
    frame.heading(sheet, "Spares plan", "Live formulas over Types and Settings. Select a header to see what it means.")
    frame.freshness(
        sheet,
        f"Up to date. The grey-blue columns are values, not formulas: computed as of {plant.settings.as_of}.",
        frame.live_warnings("The plan follows your changes, but the struck-out prudent values do not."),
    )
    prudent = results.prudent(plan)
    workings = [*inputs.lookups(), *inputs.columns(plan), *steps.of_the_plan(plan), *steps.of_the_summary(plan)]
    workings = [replace(column, header_fill=_WORKING_HEADER, width=14) for column in workings]
    listing = frame.main_table(
        sheet, [*results.classic(plan, inputs), *prudent, *results.explanations(plan), *workings]
    )
    sheet.heights[frame.HEADER_ROW] = look.HEIGHT_WITH_FILTERS + 12
    sheet.put(2, listing.positions[workings[0].key], "Workings: the steps behind the plan.", look.REMARK)
    sheet.layout.print_area = f"A1:{listing.letter(prudent[-1].key)}{listing.last_row}"
    look.colour_words(listing, "status", STATUS_COLOURS)
    look.strike_out(sheet, listing.block(prudent[0].key, prudent[-1].key), f"NOT({live.VALUES_UP_TO_DATE})")
    return listing
