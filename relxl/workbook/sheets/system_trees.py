"""The Trees sheet: the systems drawn as fault trees, a page of print at a time."""

import math

from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties

from relxl.analysis import Analysis
from relxl.analysis.systems.drawings import drawn
from relxl.analysis.systems.nodes import worst_first
from relxl.plant.names import listed
from relxl.systems.model.graph import below
from relxl.workbook import look
from relxl.workbook.sheets import frame
from relxl.workbook.xlsx.shapes import Anchored
from relxl.workbook.xlsx.sheet import Sheet

NAME = "Trees"

# Each input is some five shapes, and a spreadsheet is slow to open a sheet with many thousands.
_MOST_SYSTEMS, _MOST_INPUTS = 20, 1200
_MOST_TRIED = 200
_ROW_HEIGHT, _COLUMN_WIDTH, _SCALE = 15, 151, 92


def write_trees(sheet: Sheet, analysis: Analysis) -> None:
    systems = worst_first(analysis.systems).node.tolist()
    chosen = _with_room(analysis, systems)
    subtitle = "What makes each system fail, the worst system first."
    if left_out := [name for name in systems if name not in chosen]:
        subtitle = (
            f"{len(chosen):,} of {len(systems):,} systems are drawn, the worst first. There is no room for "
            f"{listed(left_out)}: run relxl draw."
        )
    frame.values_heading(sheet, "Fault trees", subtitle, analysis.plant.settings.as_of)
    look.set_page(sheet)
    sheet.set_width(0, _COLUMN_WIDTH)
    # A sheet that is fitted to pages ignores its page breaks in Excel.
    sheet.layout.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=False)
    sheet.layout.page_setup.scale = _SCALE
    row = frame.HEADER_ROW + 1
    for page in drawn(analysis.structure, chosen) if chosen else ():
        if sheet.drawings:
            sheet.layout.row_breaks.append(Break(id=row - 1))
        sheet.drawings.append(Anchored(row, page))
        row += math.ceil(page.drawing.height / _ROW_HEIGHT) + 1
    if sheet.drawings:
        sheet.heights |= dict.fromkeys(range(frame.HEADER_ROW, row), _ROW_HEIGHT)
        sheet.put(row - 1, 0, None, look.REMARK)  # rows are written, with their heights, only down to the last cell
        sheet.layout.print_area = f"A{frame.HEADER_ROW + 1}:A{row - 1}"
        sheet.layout.print_title_rows = "3:3"  # which says whether the figures are out of date


def _with_room(analysis: Analysis, systems: list[str]) -> list[str]:
    gates, chosen, nodes = analysis.structure.system.gates, list[str](), set[str]()
    for name in systems[:_MOST_TRIED]:
        with_it = nodes.union(each for each in below(gates, [name]) if each in gates)
        if sum(len(gates[each].links or gates[each].inputs) for each in with_it) <= _MOST_INPUTS:
            chosen, nodes = [*chosen, name], with_it
        if len(chosen) == _MOST_SYSTEMS:
            break
    return chosen
