"""The Spares sheet: the textbook figures as live formulas. Each column pairs its formula with what Python computed."""

from dataclasses import replace

import pandas as pd

from relxl.analysis.results.of_plan import AT_RISK, MISSING_DATA, OK, SEE_PLAN, SHORT_LATER
from relxl.plant.model import Plant
from relxl.plant.names import counted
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
    SEE_PLAN: look.CAUTION,
    OK: look.GOOD,
}


def write_spares(book: Book, plant: Plant, plan: pd.DataFrame) -> Listing:
    """`plant` has its origins in this workbook, and its types in the order of `plan`, which is that of the sheet."""
    sheet, inputs = book.sheets[NAME], TypeInputs(book, plant)
    short = f"{(plan.shortfall > 0).sum():,} of {counted(len(plan), 'type')} had less than the required stock"
    frame.heading(
        sheet,
        "The textbook check",
        f"At the last refresh, {short}, with each rate taken as known and nothing on order. Actions follow Plan.",
    )
    frame.freshness(
        sheet,
        f"Up to date. The grey-blue columns are values, not formulas: computed as of {plant.settings.as_of}.",
        frame.live_warnings("This sheet follows your changes, but the struck-out prudent values do not."),
    )
    prudent = results.prudent(plan)
    workings = [*inputs.lookups(), *inputs.columns(plan), *steps.of_the_plan(plan)]
    workings = [replace(column, header_fill=look.WORKING_HEADER, width=17) for column in workings]
    classic = results.classic(plan, inputs)
    listing = frame.main_table(
        sheet,
        [*classic, *prudent, *results.explanations(plan), *workings],
        last_printed=classic[-1].key,
        idle=["description"] * (len(plan) and not any(plan.description)),
    )
    sheet.put(2, listing.positions[workings[0].key], "Workings: the steps behind the plan.", look.REMARK)
    look.colour_words(listing, "status", STATUS_COLOURS)
    look.strike_out(sheet, listing.block(prudent[0].key, prudent[-1].key), f"NOT({live.VALUES_UP_TO_DATE})")
    return listing
