"""A stored workbook while it is updated."""

from functools import cached_property

from openpyxl.styles.numbers import is_date_format

from relxl.plant.columns import NUMERIC, Column, Holds
from relxl.plant.model import Plant
from relxl.plant.problems import Place, Problem
from relxl.plant.units import Unit
from relxl.sources.grid.number_formats import is_telling
from relxl.workbook.register import Register
from relxl.workbook.sheets.inputs.columns import INPUT, input_style
from relxl.workbook.updating.changes import TableChanges
from relxl.workbook.xlsx.cells import Style
from relxl.workbook.xlsx.graft import style_ids
from relxl.workbook.xlsx.package import EditablePackage
from relxl.workbook.xlsx.stored import StoredCell, StoredCells


class Draft:
    """`plant` is what the workbook held before."""

    def __init__(self, original: bytes, plant: Plant, file: str) -> None:
        self.plant, self.file, self.package = plant, file, EditablePackage(original)
        self.register = Register.of(self.package, plant)
        self.tables: list[TableChanges] = []
        self.remarks: list[str] = []  # what else has changed
        self.problems: list[Problem] = []
        self._ids: dict[Style, int] = {}
        self._suited: dict[tuple[int, Column, Unit | None], int] = {}

    def warn(self, message: str, sheet: str = "", row: int | None = None, column: int | None = None) -> None:
        self.problems.append(Problem(Place(self.file, sheet, row, column), message, "warning"))

    def style_id(self, style: Style) -> int:
        if style not in self._ids:
            self._ids |= style_ids(self.package, [style])
        return self._ids[style]

    def suited_style(self, style: int, column: Column, unit: Unit | None) -> int:
        """The planner's style, unless its number format would change what a value says, as % or "years" does."""
        if (style, column, unit) not in self._suited:
            code = self._cells.number_format(StoredCell(0, 0, None, style=style))
            if column.holds is Holds.DATE:
                other = None if is_date_format(code) else input_style(column)
            else:
                misleads = is_date_format(code) or (is_telling(code) and (unit or column.unit))
                other = INPUT if column.holds in NUMERIC and misleads else None
            self._suited[style, column, unit] = style if other is None else self.style_id(other)
        return self._suited[style, column, unit]

    @cached_property
    def _cells(self) -> StoredCells:
        return StoredCells(self.package)
