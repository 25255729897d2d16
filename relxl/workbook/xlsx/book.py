"""A workbook in the making."""

import io
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.styles.styleable import StyleableObject
from openpyxl.workbook.defined_name import DefinedName

from relxl.plant.problems import column_letter
from relxl.workbook.xlsx.cells import Style
from relxl.workbook.xlsx.formulas import renamed
from relxl.workbook.xlsx.package import MAIN, EditablePackage, child, serialized
from relxl.workbook.xlsx.shapes import add_drawings
from relxl.workbook.xlsx.sheet import Sheet
from relxl.workbook.xlsx.strings import SharedStrings

StyleIds = Mapping[Style, int]

_FONT_PROPERTIES = ("b", "i", "strike", "sz", "color", "name", "family", "scheme")


class Book:
    def __init__(self) -> None:
        self.layout = Workbook()
        self.layout.remove(self.layout.worksheets[0])
        self.layout.properties.creator = "relxl"
        self.sheets: dict[str, Sheet] = {}

    def add_sheet(self, name: str, title: str = "") -> Sheet:
        """The code knows the sheet by its `name`, also where its tab has another `title`."""
        self.sheets[name] = Sheet(self.layout.create_sheet(title or name))
        return self.sheets[name]

    def define(self, name: str, formula: str) -> str:
        self.layout.defined_names[name] = DefinedName(name, attr_text=formula)
        return name

    def rename(self, names: Mapping[str, str]) -> None:
        """Respells defined names, and every formula that uses them."""
        if not names:
            return
        respelt = partial(renamed, names=names)
        defined = dict(self.layout.defined_names)
        self.layout.defined_names.clear()
        for name, definition in defined.items():
            self.define(names.get(name, name), respelt(str(definition.attr_text)))
        for sheet in self.sheets.values():
            for index, run in enumerate(sheet.runs):
                formula = respelt(run.formula) if isinstance(run.formula, str) else list(map(respelt, run.formula))
                sheet.runs[index] = replace(run, formula=formula)
            for formatted in sheet.layout.conditional_formatting:
                for rule in formatted.rules:
                    rule.formula = list(map(respelt, rule.formula))

    def skeleton(self) -> tuple[EditablePackage, StyleIds]:
        """The workbook with everything but its cells, and the ids of the styles that they will need."""
        style_ids = {}
        for sheet in self.sheets.values():
            for column, style in sheet.column_styles.items():
                style_ids[style] = _apply(style, sheet.layout.column_dimensions[column_letter(column)]).style_id
            for style in sheet.styles():
                if style not in style_ids:
                    style_ids[style] = _apply(style, WriteOnlyCell(sheet.layout)).style_id
        zipped = io.BytesIO()
        self.layout.save(zipped)
        package = EditablePackage(zipped.getvalue())
        _put_fonts_in_order(package)
        for sheet in self.sheets.values():
            if sheet.drawings:
                add_drawings(package, package.sheets()[sheet.name], sheet.drawings)
        return package, style_ids

    def fill(self, package: EditablePackage, style_ids: StyleIds) -> None:
        """Puts the cells into this book's empty sheets in `package`. They are rendered while it is saved."""
        parts, strings = package.sheets(), SharedStrings(package)
        for sheet in self.sheets.values():
            _fill(package, parts[sheet.name], sheet, style_ids, strings)

    def package(self) -> EditablePackage:
        package, style_ids = self.skeleton()
        self.fill(package, style_ids)
        return package


def _fill(package: EditablePackage, part: str, sheet: Sheet, style_ids: StyleIds, strings: SharedStrings) -> None:
    root = package.xml(part)
    child(root, "dimension").set("ref", sheet.extent)
    child(root, "sheetData").clear()
    before, _, after = serialized(root).partition(b"<sheetData/>")

    def content() -> Iterator[bytes]:
        yield before + b"<sheetData>"
        yield from sheet.rows_xml(style_ids, strings)
        yield b"</sheetData>" + after

    package.parts[part] = content


def _put_fonts_in_order(package: EditablePackage) -> None:
    """openpyxl writes the properties of a font in an order that the Open XML validator refuses."""
    part = package.related(package.workbook, "styles")[0]
    styles = package.xml(part)
    for font in styles.iter(f"{MAIN}font"):
        font[:] = sorted(font, key=lambda item: _FONT_PROPERTIES.index(str(item.tag).removeprefix(MAIN)))
    package.put(part, styles)


def _apply(style: Style, target: StyleableObject) -> StyleableObject:
    target.number_format = style.number_format
    target.font = Font("Calibri", size=style.size, bold=style.bold, italic=style.italic, color=f"FF{style.colour}")
    target.alignment = Alignment(
        style.align, style.vertical, wrap_text=style.wrap, shrink_to_fit=style.shrink, indent=style.indent
    )
    if style.fill:
        target.fill = PatternFill("solid", f"FF{style.fill}")
    if style.rule or style.divider:
        bottom, left = (Side("thin", f"FF{colour}") if colour else None for colour in (style.rule, style.divider))
        target.border = Border(left=left, bottom=bottom)
    return target
