"""Makes room for rows in a stored sheet, as a spreadsheet would: what is below moves down, and references follow it."""

import re
from dataclasses import dataclass
from html import unescape

from relxl.workbook.editing.sheet_editor import FORMULA, SheetEditor
from relxl.workbook.xlsx.package import MAIN, EditablePackage, Element
from relxl.workbook.xlsx.sheet import LAST_ROW

_CELL = r"\$?[A-Z]{1,3}\$?\d+"
_REFERENCE = re.compile(
    rf""""[^"]*"|\[[^]]*](?:[\w.]+!{_CELL}(?::{_CELL})?)?"""  # a text, a table's column, another workbook
    rf"|(?<![\w.$])(?:('(?:[^']|'')+'|[\w.]+)!)?({_CELL}(?::{_CELL})?|\$?\d+:\$?\d+)(?![\w(!.])"
    r"|'(?:[^']|'')+'"
)
_HOLD_FORMULAS = ("{*}f", "{*}formula", "{*}formula1", "{*}formula2", "{*}definedName", "{*}sqref")
_CELL_FORMULA = re.compile(rb"<(?:\w+:)?f\b[^>]*>([^<]*![^<]*)<")
_VML_ROW = re.compile(rb"(<\w+:Row>)(\d+)")


@dataclass(frozen=True)
class _Shift:
    sheet: str
    first: int
    by: int

    def row(self, number: int) -> int:
        return min(number + self.by, LAST_ROW) if number >= self.first else number

    def cells(self, cells: str) -> str:
        return re.sub(r"\d+", lambda number: str(self.row(int(number[0]))), cells)

    def formula(self, text: str, is_on_sheet: bool, is_below: bool = False) -> str:
        def follow(found: re.Match[str]) -> str:
            sheet, cells = found[1], found[2]
            if not cells or not (_unquoted(sheet) == self.sheet.casefold() if sheet else is_on_sheet):
                return found[0]
            moved = self.cells(cells)
            if is_below and ":" in cells:  # a total under the table takes in the new rows
                moved = re.sub(rf"(?<!\d){self.first - 1}$", str(self.first - 1 + self.by), moved)
            return found[0].removesuffix(cells) + moved

        return _REFERENCE.sub(follow, text)

    def formulas(self, root: Element, is_on_sheet: bool) -> bool:
        """Whether any formula in `root` has changed."""
        before = [(element, element.text) for element in root.iter(*_HOLD_FORMULAS) if element.text]
        for element, text in before:
            element.text = self.formula(text, is_on_sheet)
        return any(element.text != text for element, text in before)

    def areas(self, root: Element) -> None:
        for element in root.iter("{*}*"):
            for attribute in {"ref", "sqref"}.intersection(element.keys()):
                element.set(attribute, self.cells(element.get(attribute, "")))


def _unquoted(sheet: str) -> str:
    return (sheet[1:-1].replace("''", "'") if sheet.startswith("'") else sheet).casefold()


def insert_rows(editor: SheetEditor, first: int, count: int, regenerated: set[str]) -> None:
    """`regenerated` has the parts of the sheets that are about to be written anew."""
    shift, package = _Shift(editor.title, first, count), editor.package

    def move(number: int, row: Element) -> int:
        row.set("r", str(shift.row(number)))
        for cell in row.iterchildren(f"{MAIN}c"):
            cell.set("r", shift.cells(cell.get("r", "")))
        for formula in row.iter(FORMULA):
            formula.text = formula.text and shift.formula(formula.text, is_on_sheet=True, is_below=number >= first)
        shift.areas(row)
        return shift.row(number)

    editor.flush()
    editor.rewrite(sorted({*editor.rows_with_formulas(), *(row for row in editor.numbers() if row >= first)}), move)
    shift.areas(editor.shell)
    shift.formulas(editor.shell, is_on_sheet=True)
    for kind in "table", "comments", "threadedComment":
        for part in package.related(editor.part, kind):
            shift.areas(root := package.xml(part))
            package.put(part, root)
    for part in package.related(editor.part, "vmlDrawing"):  # the boxes of the comments, whose rows count from 0
        package.put(part, _VML_ROW.sub(lambda at: b"%s%d" % (at[1], shift.row(int(at[2]) + 1) - 1), package.read(part)))
    charts = (part for part in package.parts if re.fullmatch(r"xl/charts/chart\w*\.xml", part))
    for part in {package.workbook, *package.sheets().values(), *charts} - regenerated - {editor.part}:
        if b"!" in package.read(part) and shift.formulas(root := package.xml(part), is_on_sheet=False):
            package.put(part, root)


def ranges_ending_at(package: EditablePackage, part: str, sheet: str, row: int) -> bool:
    """Whether a formula on another sheet refers to a range of `sheet` that ends in `row`."""
    formulas = "\n".join(unescape(text.decode()) for text in _CELL_FORMULA.findall(package.read(part)))
    found = ((match[1], match[2]) for match in _REFERENCE.finditer(formulas) if match[1] and ":" in (match[2] or ""))
    return any(_unquoted(name) == sheet.casefold() and re.search(rf"(?<!\d){row}$", cells) for name, cells in found)
