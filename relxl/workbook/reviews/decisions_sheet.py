"""The rows of the sheet Decisions, and how they are changed in a stored workbook."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import pandas as pd

from relxl.plant.model import Origin, Plant, Reading, frame
from relxl.plant.periods import days_of
from relxl.plant.problems import column_letter
from relxl.plant.tables import DECISIONS
from relxl.workbook import look
from relxl.workbook.editing import extent
from relxl.workbook.editing.sheet_editor import SheetEditor
from relxl.workbook.register import Register
from relxl.workbook.sheets.inputs.columns import input_style
from relxl.workbook.sheets.inputs.validation import validation
from relxl.workbook.stored_inputs import with_cells, with_input_sheet
from relxl.workbook.xlsx.graft import style_ids
from relxl.workbook.xlsx.package import EditablePackage
from relxl.workbook.xlsx.sheet import LAST_ROW


class Decision(NamedTuple):
    action_id: str = ""
    status: str = ""
    note: str = ""
    until: date | None = None
    ordered: float | None = None


def decisions_in(plant: Plant) -> list[Decision]:
    rows = plant.decisions
    ordered = [None if pd.isna(units) else units for units in rows.ordered]
    return list(map(Decision, rows.action_id, rows.status, rows.note, days_of(rows.until).tolist(), ordered))


def columns_taken(plant: Plant) -> list[str]:
    """The keys of the columns whose header stands above something of the planner's own."""
    origin = plant.origins.get(DECISIONS.key, Origin())
    headers = {str(cell).strip().casefold() for cell in origin.rows.get(origin.header_row, ())}
    unread = (column for column in DECISIONS.columns if column.key not in origin.readings)
    return [column.key for column in unread if column.name.casefold() in headers]


def with_decisions(plant: Plant, package: EditablePackage, register: Register, decisions: Sequence[Decision]) -> Plant:
    """`decisions` has one for each row of the sheet, and then the new ones. Only the cells that differ are written."""
    plant = with_input_sheet(plant, package, register, DECISIONS)
    origin = plant.origins[DECISIONS.key]
    stored = dict(zip(plant.decisions.index.tolist(), decisions_in(plant), strict=True))
    last = max((number for number, cells in origin.rows.items() if any(cells)), default=origin.header_row)
    rows = [*stored, *range(last + 1, last + 1 + len(decisions) - len(stored))]
    changes = {
        (row, key): new
        for row, decision in zip(rows, decisions, strict=True)
        for key, old, new in zip(Decision._fields, stored.get(row, Decision()), decision, strict=True)
        if new != old
    }
    editor = SheetEditor(package, origin.sheet)
    lacking = {key for _, key in changes} - origin.readings.keys()
    origin = _with_columns(origin, editor, lacking, plant, max(rows))
    styles = style_ids(package, [input_style(column) for column in DECISIONS.columns])
    for (row, key), value in changes.items():
        at, column, cell = origin.readings[key].column, DECISIONS.by_key[key], None if value == "" else value
        # Another look could show a date as a number.
        own = None if key in lacking or isinstance(value, date) else editor.style(origin.header_row + 1, at)
        editor.put(row, at, cell, own or styles[input_style(column)])
        origin = with_cells(origin, row, {at: cell})
    headers = {origin.readings[key].column: origin.readings[key].label for key in lacking}
    extent.extend(editor, origin.header_row, origin.readings["action_id"].column, max(rows), headers)
    editor.save()
    table = frame(DECISIONS, rows, **dict(zip(Decision._fields, zip(*decisions, strict=True), strict=True)))
    return replace(plant, decisions=table, origins={**plant.origins, DECISIONS.key: origin})


def _with_columns(origin: Origin, editor: SheetEditor, keys: Collection[str], plant: Plant, last_row: int) -> Origin:
    """New columns go to the right of everything on the sheet."""
    filled = (at for cells in origin.rows.values() for at, cell in enumerate(cells) if cell is not None)
    computed = (at for row in editor.rows_with_formulas() for at, cell in editor.cells(row).items() if len(cell))
    columns = [column for column in DECISIONS.columns if column.key in keys]
    for at, column in enumerate(columns, 1 + max([*filled, *computed])):
        style, letter = input_style(column), column_letter(at)
        of_header = replace(look.HEADER, align=style.align, indent=style.indent, fill=look.INPUT_HEADER)
        ids = style_ids(editor.package, [of_header, style])
        editor.put(origin.header_row, at, column.name, ids[of_header])
        for row in range(origin.header_row + 1, last_row + 1):
            editor.put(row, at, None, ids[style])
        extent.widen(editor, at)
        extent.add_rule(editor, validation(column, None, f"{letter}{origin.header_row + 1}:{letter}{LAST_ROW}", plant))
        origin = with_cells(origin, origin.header_row, {at: column.name})
        origin = replace(origin, readings={**origin.readings, column.key: Reading(column.name, at)})
    return origin
