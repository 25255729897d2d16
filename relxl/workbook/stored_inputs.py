"""Adds to the inputs of a stored workbook: a sheet that it lacks, or the value of a setting."""

from dataclasses import replace
from datetime import date

from relxl.arguments import InputError
from relxl.plant.columns import Column, Table
from relxl.plant.model import Cell, Origin, Plant, Reading
from relxl.plant.tables import PROJECT_TABLES, SETTINGS
from relxl.workbook import look
from relxl.workbook.build import tab_order
from relxl.workbook.editing.sheet_editor import SheetEditor
from relxl.workbook.register import Register
from relxl.workbook.sheets.inputs import write_input
from relxl.workbook.sheets.inputs.columns import in_unit, input_style
from relxl.workbook.xlsx.book import Book
from relxl.workbook.xlsx.cells import serials
from relxl.workbook.xlsx.graft import graft, style_ids
from relxl.workbook.xlsx.package import EditablePackage
from relxl.workbook.xlsx.stored import set_state, take_into_table, unhide


def with_input_sheet(plant: Plant, package: EditablePackage, register: Register, table: Table) -> Plant:
    """Gives `package` a visible sheet for `table`, and returns the plant with its origin there.

    A new sheet holds the plant's rows. One that is there already is only shown.
    """
    if table.key in register.inputs:
        unhide(package, register.inputs[table.key])
        return plant
    book = Book()
    sheet = book.add_sheet(register.input_sheet(table))
    plant = write_input(sheet, table, plant, register.new_name(table.name))
    register.store(book)
    graft(book, package, tab_order(register))
    # Rendered now, so that whatever is grafted next finds its texts in the workbook.
    part = package.sheets()[sheet.name]
    package.put(part, package.read(part))
    return plant


def with_project_sheets(plant: Plant, package: EditablePackage, register: Register) -> Plant:
    """Gives an older workbook the blank sheets that a new one has, hidden. One that was deleted stays away."""
    for table in PROJECT_TABLES:
        if table.key not in {*register.inputs, *register.absent, *plant.origins}:
            plant = with_input_sheet(plant, package, register, table)
            set_state(package, register.inputs[table.key], "hidden")
    return plant


def with_setting_stored(plant: Plant, package: EditablePackage, register: Register, key: str) -> Plant:
    """Writes the plant's value of a setting into its row, which is added if it is missing."""
    if SETTINGS.key not in register.inputs:
        return with_input_sheet(plant, package, register, SETTINGS)
    setting, value = SETTINGS.by_key[key], getattr(plant.settings, key)
    origin = plant.origins.get(SETTINGS.key) or Origin(sheet=register.inputs[SETTINGS.key])
    editor = SheetEditor(package, origin.sheet)
    if key not in origin.readings or origin.readings[key].row is None:
        origin = _with_row(origin, editor, setting)
    reading = origin.readings[key]
    assert reading.row is not None
    stored: float | str = float(serials(value)) if isinstance(value, date) else in_unit(value, reading.unit)
    if setting.unit and not reading.unit:
        stored = f"{in_unit(value, setting.unit)} {setting.unit.name}"
    if editor.formula(reading.row, reading.column):
        raise InputError(
            f"{plant.place(SETTINGS, key=key)}: {setting.name} is a formula, which the flag would replace. "
            "Drop the flag."
        )
    editor.put(reading.row, reading.column, stored, None)
    editor.save()
    origin = with_cells(origin, reading.row, {reading.column: stored})
    return replace(plant, origins={**plant.origins, SETTINGS.key: origin})


def _with_row(origin: Origin, editor: SheetEditor, setting: Column) -> Origin:
    """A row below all others, with its label and its value in the columns that the others use."""
    places = (
        (position, reading.column)
        for reading in origin.readings.values()
        for position, cell in enumerate(origin.rows.get(reading.row or 0, ())[: reading.column])
        if isinstance(cell, str) and cell.split() == reading.label.split()
    )
    (label, value), row = next(places, (0, 1)), max(origin.rows, default=0) + 1
    cells = {label: (setting.header(), look.TEXT), value: ("", input_style(setting))}
    if origin.cells(value + 1, [origin.header_row]) == ["Meaning"]:
        cells[value + 1] = setting.help, look.PROSE
    ids = style_ids(editor.package, [style for _, style in cells.values()])
    for column, (text, style) in cells.items():
        if not editor.formula(row, column):
            editor.put(row, column, text, ids[style])
    editor.save()
    take_into_table(editor.package, editor.part, row, value)
    origin = with_cells(origin, row, {column: text for column, (text, _) in cells.items()})
    reading = Reading(setting.header(), value, setting.unit, row)
    return replace(origin, readings={**origin.readings, setting.key: reading})


def with_cells(origin: Origin, row: int, changes: dict[int, Cell]) -> Origin:
    cells = dict(enumerate(origin.rows.get(row, ()))) | changes
    return replace(origin, rows={**origin.rows, row: [cells.get(column) for column in range(max(cells) + 1)]})
