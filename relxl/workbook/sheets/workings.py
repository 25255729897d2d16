"""The Workings sheet: the settings in force, and the checks that say whether the other sheets are up to date."""

from relxl.plant.model import Plant
from relxl.workbook import look
from relxl.workbook.sheets import checks, frame
from relxl.workbook.xlsx.book import Book
from relxl.workbook.xlsx.listing import Listing

NAME = "Workings"


def write_workings(book: Book, plant: Plant, spares: Listing, plan: Listing) -> None:
    sheet = book.sheets[NAME]
    frame.heading(sheet, "Workings", "The formulas behind the up-to-date checks. Nothing here is an input.")
    look.set_page(sheet)
    sheet.set_width(0, 30)
    for column in range(1, 6):
        sheet.set_width(column, 14)
    settings = checks.settings_in_force(book, sheet, frame.HEADER_ROW, plant)
    checks.input_checks(book, sheet, settings.last_row + 2, plant, spares, plan)
