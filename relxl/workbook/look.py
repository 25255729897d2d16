"""The colours, number formats and page layout that all sheets share."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import count, repeat
from typing import Literal

from openpyxl.formatting.rule import Rule
from openpyxl.styles import Font, PatternFill
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties

from relxl.analysis.results.fields import Shows
from relxl.workbook.xlsx.cells import Style
from relxl.workbook.xlsx.listing import Listed, Listing
from relxl.workbook.xlsx.sheet import Sheet, literal

NAVY, SLATE, GREY, LINE, MIST, WHITE = "1F3864", "5B6B8C", "666666", "D9D9D9", "EEF2F8", "FFFFFF"
INPUT_HEADER, INPUT_FILL, INPUT_TEXT = "7F6000", "FFF9E5", "0000C0"

# Pairs of text colour and fill.
BAD, CAUTION, GOOD, UNKNOWN = ("9C0006", "FFC7CE"), ("7F4F00", "FFE9B3"), ("1E5B2A", "DDF0DD"), ("444444", "E7E6E6")

_LINE_HEIGHT, _TALLEST_ROW = 13, 409

TITLE = Style(size=16, bold=True, colour=NAVY)
HEADING = Style(size=12, bold=True, colour=NAVY)
REMARK = Style(colour=GREY)
HEADER = Style(bold=True, colour=WHITE, fill=NAVY, wrap=True, vertical="top")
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
MONEY = replace(PLAIN, number_format="[>=10000000000]0.0E+00;#,##0")
# Once a format has a condition, a spreadsheet may drop the minus sign unless it is spelt out.
NUMBER = replace(PLAIN, number_format="[>=100000]0.0E+00;[<0]\\-#,##0.00;#,##0.00")
YEARS = replace(PLAIN, number_format="[>=100000]0.0E+00;[<0]\\-#,##0.0;#,##0.0")
YEAR = replace(PLAIN, number_format="0.0")
PERCENT = replace(PLAIN, number_format="[=0]0%;[<0.0001]0.0E+00;0.00%")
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
    Shows.SCIENTIFIC: SCIENTIFIC,
}


def table(sheet: Sheet, header_row: int, columns: Sequence[Listed], left: int = 0) -> Listing:
    """Columns under a header that explains each of them when it is selected."""
    listing = Listing(sheet, header_row, columns, left)
    sheet.heights[header_row] = 30
    for column in columns:
        body = column.style if isinstance(column.style, Style) else TEXT
        header = replace(HEADER, align=body.align, indent=body.indent, fill=column.header_fill or NAVY)
        sheet.put(header_row, listing.positions[column.key], column.title, header, span=column.span)
        if column.help:
            cell = f"{listing.letter(column.key)}{header_row}"
            prompt = DataValidation(
                sqref=cell, promptTitle=column.title[:32], prompt=column.help, showInputMessage=True
            )
            sheet.layout.add_data_validation(prompt)
    return listing


def fit(listing: Listing) -> None:
    """Sets the widths, and the height of each row whose text wraps: not every spreadsheet works that out on opening."""
    heights = listing.sheet.heights
    for key, column in listing.columns.items():
        listing.sheet.set_width(listing.positions[key], column.width)
        styles = repeat(column.style) if isinstance(column.style, Style) else column.style
        if isinstance(column.style, Style) and not column.style.wrap:
            continue
        for row, text, style in zip(count(listing.first_row), column.values, styles, strict=False):
            if style.wrap and isinstance(text, str) and len(text) > column.width:
                lines = math.ceil(len(text) / column.width)
                heights[row] = min(max(heights.get(row, 0), 3 + _LINE_HEIGHT * lines), _TALLEST_ROW)


def text_width(texts: Sequence[object], least: float = 12, most: float = 45) -> float:
    return min(max(least, max((len(str(text or "")) for text in texts), default=0) + 3), most)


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
