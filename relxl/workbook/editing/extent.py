"""What must grow with a table on its sheet: the Excel table, its filter, its totals and the columns in view."""

import re
from collections.abc import Iterator, Mapping
from copy import deepcopy

from lxml import etree
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.xml.functions import tostring

from relxl.plant.problems import column_letter
from relxl.workbook.editing.sheet_editor import SheetEditor, by_column
from relxl.workbook.xlsx.cells import in_spreadsheet_escapes
from relxl.workbook.xlsx.package import MAIN, Element, child

_NEW_COLUMN_WIDTH = "14"
# What the file format puts between the rows of a sheet and its rules.
_BEFORE_RULES = (
    *("sheetData", "sheetCalcPr", "sheetProtection", "protectedRanges", "scenarios", "autoFilter", "sortState"),
    *("dataConsolidate", "customSheetViews", "mergeCells", "phoneticPr", "conditionalFormatting"),
)


def _tables(editor: SheetEditor, header_row: int, key: int) -> Iterator[tuple[str, Element, CellRange]]:
    for part in editor.package.related(editor.part, "table"):
        table = editor.package.xml(part)
        area = CellRange(table.get("ref", ""))
        if area.min_row == header_row and area.min_col <= key + 1 <= area.max_col:
            yield part, table, area


def totals_rows(editor: SheetEditor, header_row: int, key: int) -> list[int]:
    """The row of Excel's own totals, if the table shows one."""
    tables = _tables(editor, header_row, key)
    return [area.max_row for _, table, area in tables if table.get("totalsRowCount", "0") != "0"]


def extend(editor: SheetEditor, header_row: int, key: int, last_row: int, headers: dict[int, str]) -> None:
    """Takes in the rows down to `last_row`, and the new columns with these `headers` as far as they adjoin it."""
    for part, table, area in _tables(editor, header_row, key):
        totals, columns = int(table.get("totalsRowCount", "0")), child(table, "tableColumns")
        area.max_row = max(area.max_row, last_row + totals)
        while area.max_col in headers:
            number = 1 + max(int(column.get("id", "0")) for column in columns)
            name = in_spreadsheet_escapes(headers[area.max_col])
            etree.SubElement(columns, f"{MAIN}tableColumn", id=str(number), name=name)
            area.max_col += 1
        columns.set("count", str(len(columns)))
        table.set("ref", area.coord)
        area.max_row -= totals
        for filters in table.iterchildren(f"{MAIN}autoFilter"):
            filters.set("ref", area.coord)
        editor.package.put(part, table)
    for filters in editor.shell.iterchildren(f"{MAIN}autoFilter"):
        area = CellRange(filters.get("ref", "A1"))
        if area.min_row == header_row:
            area.max_row = max(area.max_row, last_row)
            filters.set("ref", area.coord)


def add_to_totals(editor: SheetEditor, last_row: int, growth: Mapping[int, float]) -> None:
    """Keeps the stored values of the sums below a table true: by them the reader tells totals from a record."""
    editor.flush()
    below = [row for row in editor.rows_with_formulas() if row > last_row]
    sums = {(row, at) for row in below for at in growth if _sums_its_column(editor.formula(row, at), at)}

    def add(number: int, row: Element) -> int:
        for at, cell in by_column(row).items():
            value = cell.find(f"{MAIN}v")
            if (number, at) in sums and cell.get("t", "n") == "n" and value is not None and value.text:
                value.text = f"{float(value.text) + growth[at]:.15g}"
        return number

    editor.rewrite(sorted({row for row, _ in sums}), add)


def _sums_its_column(formula: str, column: int) -> bool:
    cell = rf"\$?{column_letter(column)}\$?\d+"
    return re.fullmatch(rf"(SUM\(|SUBTOTAL\((10)?9,)({cell}:{cell}|\w*\[.*])\)", formula) is not None


def _look_of(editor: SheetEditor, column: int) -> Element | None:
    looks = editor.shell.iterfind(f"{MAIN}cols/{MAIN}col")
    return next((look for look in looks if int(look.get("min", "")) <= column + 1 <= int(look.get("max", ""))), None)


def column_style(editor: SheetEditor, column: int) -> int | None:
    """That of the column's cells which are not stored."""
    look = _look_of(editor, column)
    return None if look is None else int(look.get("style", "0")) or None


def unfold(editor: SheetEditor, column: int) -> None:
    """Brings a column out of its closed group."""
    look = _look_of(editor, column)
    if look is not None and look.get("hidden") in ("1", "true") and look.get("outlineLevel", "0") != "0":
        _alone(look, column).attrib.pop("hidden")


def widen(editor: SheetEditor, column: int) -> None:
    looks, look = editor.shell.find(f"{MAIN}cols"), _look_of(editor, column)
    if looks is None:
        return
    if look is None:
        look = etree.Element(f"{MAIN}col", min=str(column + 1), max=str(column + 1))
        looks.insert(sum(int(other.get("min", "")) <= column for other in looks), look)
    _alone(look, column).attrib.update({"width": _NEW_COLUMN_WIDTH, "customWidth": "1"})


def add_rule(editor: SheetEditor, rule: DataValidation) -> None:
    """Cells may have one rule only, so one that the planner has laid over them stays."""
    rules = editor.shell.find(f"{MAIN}dataValidations")
    if rules is None:
        rules = etree.Element(f"{MAIN}dataValidations")
        [*editor.shell.iterchildren(*(f"{MAIN}{name}" for name in _BEFORE_RULES))][-1].addnext(rules)
    taken = (CellRange(area) for other in rules for area in other.get("sqref", "").split())
    if all(area.isdisjoint(CellRange(str(rule.sqref))) for area in taken):
        rules.append(etree.fromstring(tostring(rule.to_tree())))
        for element in rules[-1].iter():
            element.tag = f"{MAIN}{element.tag}"
        rules.set("count", str(len(rules)))


def _alone(look: Element, column: int) -> Element:
    """Parts the look of one column from that of its neighbours."""
    first, last = int(look.get("min", "")), int(look.get("max", ""))
    for low, high, add in (first, column, look.addprevious), (column + 2, last, look.addnext):
        if low <= high:
            add(other := deepcopy(look))
            other.attrib.update({"min": str(low), "max": str(high)})
    look.attrib.update({"min": str(column + 1), "max": str(column + 1)})
    return look
