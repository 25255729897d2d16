"""An input sheet that takes new values, rows and columns, and keeps what the planner has put on it."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import pandas as pd

from relxl.plant.columns import Column, Holds, Table
from relxl.plant.model import Cell, Origin
from relxl.plant.names import some
from relxl.plant.problems import column_letter
from relxl.plant.units import Unit
from relxl.sources.grid.cell_text import as_text
from relxl.workbook import look
from relxl.workbook.editing import extent
from relxl.workbook.editing.insertion import insert_rows, ranges_ending_at
from relxl.workbook.editing.sheet_editor import Formula, SheetEditor, moved
from relxl.workbook.sheets.inputs.columns import INPUT, declared_column, input_style
from relxl.workbook.sheets.inputs.validation import validation
from relxl.workbook.updating.changes import written
from relxl.workbook.updating.draft import Draft
from relxl.workbook.xlsx.cells import Style
from relxl.workbook.xlsx.sheet import LAST_ROW

_A_DATE = Column("", Holds.DATE, "")


@dataclass(frozen=True)
class Slot:
    """A column of the sheet. `column` is None for one that relxl only carries along."""

    header: str
    position: int
    column: Column | None = None
    unit: Unit | None = None

    def cells(self, values: "pd.Series[Any]") -> list[Cell]:
        """Values as a Plant holds them, as this column must hold them."""
        if self.column is None:
            return list(values.astype(object).where(values.notna(), None))
        unit = self.unit or self.column.unit
        cells = declared_column(self.column, unit, values.to_frame(self.column.key)).values
        if unit and not self.unit:  # the header names no unit, so each cell must
            return [cell and f"{cell} {unit.name}" for cell in cells] or [None] * len(values)
        return list(cells) or [None] * len(values)


class Target:
    """`rows` are those of the records that the sheet has."""

    def __init__(self, draft: Draft, origin: Origin, table: Table, rows: list[int]) -> None:
        self._draft, self._origin, self._editor = draft, origin, SheetEditor(draft.package, origin.sheet)
        self._key = origin.readings[table.columns[0].key].column
        self._read = {reading.column for reading in origin.readings.values()}
        self.headers = {at: text for at, cell in enumerate(origin.rows[origin.header_row]) if (text := as_text(cell))}
        self._last_record = self._last_row = max(rows, default=origin.header_row)
        self._example = max(rows, default=origin.header_row + 1)  # the row whose look a new one gets
        self._looks = {at: int(cell.get("s", "0")) for at, cell in self._editor.cells(self._example).items()}
        self._new_headers: dict[int, str] = {}
        self._growth: dict[int, float] = defaultdict(float)  # of the sum of each column that was written to
        self._refused: dict[str, list[str]] = defaultdict(list)
        self.added: dict[str, int] = {}  # the new row of each name

    def slot(self, origin: Origin, key: str, column: Column) -> Slot | None:
        """The column that is read as `key`, or else a new one. None where the planner has given its header away."""
        if reading := origin.readings.get(key):
            return Slot(reading.label, reading.column, column, reading.unit)
        if any(
            header.casefold() in (column.name.casefold(), column.header().casefold())
            for header in self.headers.values()
        ):
            message = f'"{column.name}" is a column of your own here, so the source\'s is not taken. Rename yours.'
            self._draft.warn(message, self._origin.sheet, self._origin.header_row)
            return None
        slot = self.add_column(column.header(), input_style(column))
        if column.help:  # a period has none, and no rule in a new workbook either
            letter = column_letter(slot.position)
            cells = f"{letter}{self._origin.header_row + 1}:{letter}{LAST_ROW}"
            extent.add_rule(self._editor, validation(column, column.unit, cells, self._draft.plant))
        return replace(slot, column=column, unit=column.unit)

    def carried(self, label: str, read: set[int]) -> Slot | None:
        """The column that carries a source's column along. Beside one of relxl's with that name, it has a number."""
        others = {header.casefold(): at for at, header in self.headers.items() if at not in read | self._read}
        at = others.get(label.casefold(), others.get(f"{label.casefold()} (2)"))
        return None if at is None else Slot(self.headers[at], at)

    def add_column(self, header: str, style: Style = INPUT) -> Slot:
        origin = self._origin
        if self._new_headers:
            position = max(self._new_headers) + 1
        else:
            used = (
                at
                for cells in origin.rows.values()
                for at in range(max(self.headers), len(cells))
                if cells[at] is not None
            )
            # A formula that shows nothing is in use too.
            rows = self._editor.rows_with_formulas()
            computed = (at for row in rows for at, cell in self._editor.cells(row).items() if len(cell))
            position = 1 + max([*self.headers, *used, *computed])
        of_header = replace(look.HEADER, align=style.align, indent=style.indent, fill=look.INPUT_HEADER)
        self._editor.put(origin.header_row, position, header, self._draft.style_id(of_header))
        self._looks[position] = self._draft.style_id(style)
        for row in range(origin.header_row + 1, self._last_row + 1):
            self._editor.put(row, position, None, self._looks[position])
        self.headers[position] = self._new_headers[position] = header
        extent.widen(self._editor, position)
        return Slot(header, position)

    @property
    def new_headers(self) -> list[str]:
        return list(self._new_headers.values())

    def stored(self, slot: Slot, rows: list[int]) -> list[Cell]:
        return self._origin.cells(slot.position, rows)

    def write(self, row: int, slot: Slot, cell: Cell) -> bool:
        """Puts a value into a cell, unless that holds a formula."""
        editor, at = self._editor, slot.position
        if editor.formula(row, at):
            self._refused[slot.header].append(f"{column_letter(at)}{row} (the source has {written(cell)})")
            return False
        if editor.is_merged(row, at):
            message = f"{slot.header} is merged, and does not get the source's {written(cell)}. Unmerge it."
            self._draft.warn(message, editor.title, row, at)
            return False
        editor.put(row, at, cell, self._style(row, slot, cell))
        old = self.stored(slot, [row])[0] if row <= self._last_record else None
        self._growth[at] += _amount(cell) - _amount(old)
        return True

    def _style(self, row: int, slot: Slot, cell: Cell) -> int:
        at, column = slot.position, slot.column or (_A_DATE if isinstance(cell, date) else None)
        own = self._editor.style(row, at) or self._looks.get(at) or extent.column_style(self._editor, at)
        if own is None or at in self._new_headers:
            return self._draft.style_id(input_style(column) if column else INPUT)
        return self._draft.suited_style(own, column, slot.unit) if column else own

    def new_rows(self, count: int) -> range:
        """Rows right below the last record, in its look and with the planner's formulas filled down."""
        editor, rows = self._editor, range(self._last_row + 1, self._last_row + 1 + count)
        if not rows:
            return rows
        filled = self._filled_down()
        if self._is_in_the_way(rows, filled):
            regenerated = {self._draft.package.sheets()[title] for title in self._draft.register.results.values()}
            insert_rows(editor, rows.start, count, regenerated)
            self._draft.remarks.append(f"{editor.title}: what stood below the table has moved down by {count:,}.")
            filled = self._filled_down()
        for row in rows:
            for at in self._looks.keys() & self.headers.keys() - editor.cells(row).keys():
                editor.put(row, at, None, self._looks[at])
            for at in filled.keys() - self._read:
                if not editor.formula(row, at):
                    editor.put(row, at, Formula(self._copied(filled[at], at, row)), self._looks[at])
        self._last_row = rows[-1]
        return rows

    def _copied(self, formula: str, at: int, row: int) -> str:
        return moved(formula, f"{column_letter(at)}{self._example}", f"{column_letter(at)}{row}")

    def _filled_down(self) -> dict[int, str]:
        """The formulas of the last record that the row above it has too."""
        editor, row = self._editor, self._example
        plain = [at for at, cell in editor.cells(row).items() if len(cell) and cell[0].get("t") != "array"]
        formulas = {at: text for at in plain if at in self.headers and (text := editor.formula(row, at))}
        if row - 1 == self._origin.header_row:
            return formulas
        return {
            at: text for at, text in formulas.items() if editor.formula(row - 1, at) == self._copied(text, at, row - 1)
        }

    def _is_in_the_way(self, rows: range, filled: dict[int, str]) -> bool:
        """Whether totals or notes stand where the rows go, or in the empty row that must part them from the table."""
        editor, origin = self._editor, self._origin
        if any(row < rows.stop for row in extent.totals_rows(editor, origin.header_row, self._key)):
            return True
        for row in (row for row in editor.numbers() if rows.start <= row <= rows.stop):
            for at in self.headers.keys() & editor.cells(row).keys():
                formula = editor.formula(row, at)
                is_prepared = at in filled and formula == self._copied(filled[at], at, row)
                if not is_prepared and (formula or as_text(origin.cells(at, [row])[0])):
                    return True
        return False

    def save(self) -> None:
        editor, origin = self._editor, self._origin
        for header, cells in list(self._refused.items())[:10]:
            message = f"{header} has formulas, which are kept: {some(cells)}. To have a value taken, clear its formula."
            self._draft.warn(message, origin.sheet)
        if not self._growth and not self._new_headers:
            return
        self._warn_of_formulas()
        for at in self._growth:
            extent.unfold(editor, at)
        extent.add_to_totals(editor, self._last_row, self._growth)
        self._growth.clear()
        extent.extend(editor, origin.header_row, self._key, self._last_row, self._new_headers)
        editor.save()

    def _warn_of_formulas(self) -> None:
        editor, draft, sheet = self._editor, self._draft, self._origin.sheet
        records = (row for row in editor.rows_with_formulas() if self._origin.header_row < row <= self._last_record)
        computed = {at for row in records for at in self._read & editor.cells(row).keys() if editor.formula(row, at)}
        if headers := {self.headers[at] for at in computed if at in self.headers} - self._refused.keys():
            message = f"Your formulas in {some(sorted(headers))} keep their last values, and are not filled down."
            draft.warn(f"{message} If they depend on what changed, open and save the workbook, and refresh it.", sheet)
        ours = {*draft.register.results.values(), sheet}
        for title, part in draft.package.sheets().items() if self._last_row > self._last_record else ():
            if title not in ours and ranges_ending_at(draft.package, part, sheet, self._last_record):
                message = f"Rows were added to {sheet}, and a formula here refers to a range that ends above them."
                draft.warn(f"{message} Check it. Whole columns are safe.", title)


def _amount(cell: Cell) -> float:
    return cell if isinstance(cell, float | int) else 0.0
