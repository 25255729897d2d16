"""The colours, number formats and page layout that all sheets share."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import count, pairwise, repeat
from typing import Literal

from openpyxl.formatting.rule import Rule
from openpyxl.styles import Font, PatternFill
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties

from relxl.analysis.results.fields import Field, Shows
from relxl.plant.problems import column_letter
from relxl.workbook.xlsx import text_size
from relxl.workbook.xlsx.cells import Style
from relxl.workbook.xlsx.formulas import literal, shortened
from relxl.workbook.xlsx.listing import Listed, Listing
from relxl.workbook.xlsx.sheet import Sheet

NAVY, SLATE, GREY, LINE, MIST, WHITE = "1F3864", "5B6B8C", "666666", "D9D9D9", "EEF2F8", "FFFFFF"
WORKING_HEADER = "7F7F7F"
INPUT_HEADER, INPUT_FILL, INPUT_TEXT = "7F6000", "FFF9E5", "0000C0"

# Pairs of text colour and fill.
BAD, CAUTION, GOOD, UNKNOWN = ("9C0006", "FFC7CE"), ("7F4F00", "FFE9B3"), ("1E5B2A", "DDF0DD"), ("444444", "E7E6E6")

# An A4 page on its side, within its margins: in the unit of column widths at its narrowest, and in points.
_PAGE_WIDTH, _PAGE_HEIGHT = 149, 523
# So much can be shrunk onto it before cells print smaller than 7.5 points; and before a chart's small print does.
WIDEST_PRINT, WIDEST_WITH_CHARTS = 182, 164
ROW_HEIGHT = 15

_TALLEST_ROW = 409
_LONGEST_PROMPT, _LONGEST_PROMPT_TITLE = 255, 32

TITLE = Style(size=16, bold=True, colour=NAVY)
HEADING = Style(size=12, bold=True, colour=NAVY)
ANSWER = Style(size=11, colour=NAVY)
REMARK = Style(colour=GREY)
HEADER = Style(bold=True, colour=WHITE, fill=NAVY, wrap=True, vertical="top", divider=WHITE)
# Filter buttons sit in the lower right corner, and need a line of their own.
HEIGHT_WITH_FILTERS = 44

TEXT = Style(rule=LINE, align="left", indent=1)
PROSE = replace(TEXT, wrap=True)
# Excel takes an edited cell that starts with = for a formula, unless its format is text.
NAME = replace(TEXT, number_format="@")
WORD = Style(rule=LINE, align="center")
PLAIN = Style(rule=LINE, align="right")
DATE = replace(PLAIN, number_format="yyyy\\-mm\\-dd")
COUNT = replace(PLAIN, number_format="[>=100000000]0.0E+00;#,##0")
MONEY = replace(PLAIN, number_format="[>=100000000000000]0.0E+00;#,##0")
# Once a format has a condition, a spreadsheet may drop the minus sign unless it is spelt out.
NUMBER = replace(PLAIN, number_format="[>=100000]0.0E+00;[<0]\\-#,##0.00;#,##0.00")
YEARS = replace(PLAIN, number_format="[>=100000]0.0E+00;[<0]\\-#,##0.0;#,##0.0")
YEAR = replace(PLAIN, number_format="0.0")
PERCENT = replace(PLAIN, number_format='[=0]0%;[<0.0001]"<0.01%";0.00%')
# A limit that the planner has set is shown however small it is.
ACCEPTED = replace(PLAIN, number_format="[=0]0%;[<0.0001]0.0E+00;0.00%")
Q = replace(PLAIN, number_format="[=0]0%;[<0.001]0.00E+00;0.00%")
SCIENTIFIC = replace(PLAIN, number_format="0.00E+00")

STYLE_OF = {
    Shows.TEXT: NAME,
    Shows.NAMES: PROSE,
    Shows.FLAG: WORD,
    Shows.DATE: DATE,
    Shows.COUNT: COUNT,
    Shows.NUMBER: NUMBER,
    Shows.MONEY: MONEY,
    Shows.HOURS: COUNT,
    Shows.PERCENT: PERCENT,
    Shows.SCIENTIFIC: Q,
    Shows.YEAR: WORD,
}


def style_of(field: Field) -> Style:
    """One look for each kind of figure. A small figure without a unit is a chance, and looks like Q."""
    if field.shows is Shows.SCIENTIFIC and field.title.endswith("]"):
        return SCIENTIFIC
    return ACCEPTED if field.key == "accepted_risk" else STYLE_OF[field.shows]


def table(sheet: Sheet, header_row: int, columns: Sequence[Listed], left: int = 0) -> Listing:
    """Columns under a header that explains each of them when it is selected."""
    listing = Listing(sheet, header_row, columns, left)
    sheet.heights[header_row] = 30
    for column in columns:
        body = column.style if isinstance(column.style, Style) else TEXT
        header = replace(HEADER, align=body.align, indent=body.indent, fill=column.header_fill or NAVY)
        sheet.put(header_row, listing.positions[column.key], column.title, header, span=column.span)
        if column.help:
            sheet.layout.add_data_validation(
                prompt(f"{listing.letter(column.key)}{header_row}", column.title, column.help)
            )
    return listing


def prompt(cells: str, title: str, text: str) -> DataValidation:
    """Says `text` when one of `cells` is selected. Excel calls a longer one damage."""
    title, text = shortened(title, _LONGEST_PROMPT_TITLE), shortened(text, _LONGEST_PROMPT)
    return DataValidation(sqref=cells, promptTitle=title, prompt=text, showInputMessage=True)


def fit(listing: Listing) -> None:
    for key, column in listing.columns.items():
        listing.sheet.set_width(listing.positions[key], column.width)
    fit_rows(listing)


def fit_rows(listing: Listing) -> None:
    """Sets the height of each row whose text wraps: not every spreadsheet works that out on opening."""
    heights = listing.sheet.heights
    for column in listing.columns.values():
        styles = repeat(column.style) if isinstance(column.style, Style) else column.style
        if isinstance(column.style, Style) and not column.style.wrap:
            continue
        for row, text, style in zip(count(listing.first_row), column.values, styles, strict=False):
            if style.wrap and isinstance(text, str) and (lines := text_size.lines(text, room(column.width, style))) > 1:
                heights[row] = max(heights.get(row, 0), height_of(lines))


def room(width: float, style: Style) -> float:
    """What a cell leaves for its text."""
    return width - text_size.MARGIN - text_size.INDENT * style.indent


def height_of(lines: int) -> float:
    return min(3 + text_size.LINE_HEIGHT * lines, _TALLEST_ROW)


def fit_header(listing: Listing, filtered: bool = False) -> None:
    """Filter buttons sit in the lower right corner, and get a line of their own."""
    shown, lines = listing.sheet.layout.column_dimensions, [1]
    for key, column in listing.columns.items():
        if not shown[listing.letter(key)].hidden:
            style = column.style if isinstance(column.style, Style) else TEXT
            lines.append(text_size.lines(column.title, room(column.width, style) / text_size.BOLD))
    listing.sheet.heights[listing.header_row] = height_of(max(lines) + filtered)


def text_width(texts: Sequence[object], least: float = 12, most: float = 45) -> float:
    widest = text_size.widest(str(text or "") for text in texts)
    return min(max(least, math.ceil(widest + text_size.MARGIN + text_size.INDENT + 0.5)), most)


def highlight(sheet: Sheet, cells: str, condition: str, colours: tuple[str, str]) -> None:
    """Colours `cells` while `condition`, which is written for the first of them, holds."""
    text, fill = colours
    _restyle(sheet, cells, condition, Font(color=f"FF{text}"), PatternFill("solid", bgColor=f"FF{fill}"))


def strike_out(sheet: Sheet, cells: str, condition: str) -> None:
    _restyle(sheet, cells, condition, Font(color="FF999999", strike=True))


def _restyle(sheet: Sheet, cells: str, condition: str, font: Font, fill: PatternFill | None = None) -> None:
    rule = Rule("expression", formula=[condition], dxf=DifferentialStyle(font, fill=fill))
    sheet.layout.conditional_formatting.add(cells, rule)


def colour_words(listing: Listing, key: str, colours: dict[str, tuple[str, str]]) -> None:
    for word, pair in colours.items():
        highlight(listing.sheet, listing.block(key), f"${listing.letter(key)}{listing.first_row}={literal(word)}", pair)


def set_page(sheet: Sheet, pages_tall: Literal[0, 1] = 0, pages_wide: int = 1) -> None:
    """A4 on its side, and for 0 as many pages tall as it takes."""
    layout = sheet.layout
    layout.sheet_view.showGridLines = False
    layout.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    layout.page_setup.orientation = "landscape"
    layout.page_setup.paperSize = 9
    layout.page_setup.fitToHeight, layout.page_setup.fitToWidth = pages_tall, pages_wide
    layout.page_margins = PageMargins(left=0.4, right=0.4, top=0.4, bottom=0.6, footer=0.3)
    assert layout.oddFooter is not None
    layout.oddFooter.left.text = "&F: &A"
    layout.oddFooter.right.text = "Page &P of &N"


def print_charts_whole(sheet: Sheet, columns: int, last_row: int) -> None:
    """Fits the first `columns` to the width of the page, and starts a new page at each chart that would cross one.

    Each page is a print area. Excel ignores the page breaks of a fitted sheet, and a fixed scale would cut the charts
    where another font makes the columns wider.
    """
    set_page(sheet)
    sheet.set_width(columns, 1)  # is printed too, or the frame of a chart would be cut
    printed = [sheet.layout.column_dimensions[column_letter(column)] for column in range(columns + 1)]
    width = sum(column.width for column in printed if not column.hidden)
    room, tops = _PAGE_HEIGHT * max(width / _PAGE_WIDTH, 1), [1]
    for chart in sheet.chart_rows:
        sheet.heights |= {row: ROW_HEIGHT for row in chart if row not in sheet.heights}
        down = sum(sheet.heights.get(row, ROW_HEIGHT) for row in range(tops[-1], chart.stop))
        if down > room and chart.start > tops[-1]:
            tops.append(chart.start)
    if last_row > sheet.last_row:
        sheet.put(last_row, 0, None, REMARK)  # rows are written, with their heights, only down to the last cell
    pages = pairwise([*tops, last_row + 1])
    sheet.layout.print_area = [f"A{top}:{column_letter(columns)}{end - 1}" for top, end in pages]
