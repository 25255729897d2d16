"""A sheet: its cells, beside the openpyxl worksheet that holds everything else."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from openpyxl.worksheet.worksheet import Worksheet

from relxl import progress
from relxl.plant.model import Cell
from relxl.plant.problems import column_letter
from relxl.workbook.xlsx.cells import Run, Style, Values
from relxl.workbook.xlsx.formulas import prefixed
from relxl.workbook.xlsx.shapes import Anchored

LAST_ROW = 1_048_576

_ROWS_AT_ONCE = 1000


@dataclass
class Sheet:
    layout: Worksheet
    runs: list[Run] = field(default_factory=list)
    heights: dict[int, float] = field(default_factory=dict)
    outline_levels: dict[int, int] = field(default_factory=dict)
    column_styles: dict[int, Style] = field(default_factory=dict)
    chart_titles: list[str] = field(default_factory=list)
    chart_rows: list[range] = field(default_factory=list)
    drawings: list[Anchored] = field(default_factory=list)  # for a sheet without charts or tables

    @property
    def name(self) -> str:
        return self.layout.title

    @property
    def last_row(self) -> int:
        return max((run.last_row for run in self.runs), default=1)

    @property
    def extent(self) -> str:
        return f"A1:{column_letter(max((run.column for run in self.runs), default=0))}{self.last_row}"

    def definition(self, name: str) -> str:
        """What a defined name of the workbook stands for."""
        assert self.layout.parent is not None
        return str(self.layout.parent.defined_names[name].attr_text)

    def hide(self) -> None:
        self.layout.sheet_state = "hidden"
        self.layout.print_area = ""  # LibreOffice would print it, hidden or not

    def put(self, row: int, column: int, value: Cell, style: Style, formula: str = "", span: int = 1) -> None:
        self.put_down(row, column, [value], style, formula, span)

    def put_down(
        self,
        row: int,
        column: int,
        values: Values,
        style: Style | Sequence[Style],
        formula: str | Sequence[str] = "",
        span: int = 1,
    ) -> None:
        """Writes `values` from a cell downwards, each merged over `span` columns."""
        if not len(values):
            return
        formula = prefixed(formula) if isinstance(formula, str) else [prefixed(text) for text in formula]
        self.runs.append(Run(row, column, values, style, formula))
        if span > 1:
            # The covered cells carry the style too, or a rule under them would stop short.
            self.runs += [Run(row, column + step, [None] * len(values), style) for step in range(1, span)]
            for merged in range(row, row + len(values)):
                self.layout.merged_cells.add(
                    f"{column_letter(column)}{merged}:{column_letter(column + span - 1)}{merged}"
                )

    def set_width(self, column: int, width: float) -> None:
        self.layout.column_dimensions[column_letter(column)].width = width

    def styles(self) -> list[Style]:
        by_run = ([run.style] if isinstance(run.style, Style) else run.style for run in self.runs)
        return list(dict.fromkeys(style for styles in by_run for style in styles))

    def rows_xml(self, style_ids: Mapping[Style, int], strings: Mapping[str, int]) -> Iterator[bytes]:
        runs = sorted(self.runs, key=lambda run: run.column)
        end = self.last_row + 1
        for top in progress.track(f"Writing {self.name}", range(1, end, _ROWS_AT_ONCE)):
            rows = range(top, min(top + _ROWS_AT_ONCE, end))
            columns = [list(map(self._row_tag, rows))]
            for number, run in enumerate(runs):
                if covered := range(max(top, run.row), min(rows.stop, run.last_row + 1)):
                    cells = run.xml(covered, style_ids, strings, number, self.column_styles.get(run.column, Style()))
                    columns.append([""] * (covered.start - top) + cells + [""] * (rows.stop - covered.stop))
            yield ("</row>".join(map("".join, zip(*columns, strict=True))) + "</row>").encode()

    def _row_tag(self, row: int) -> str:
        height = f' ht="{self.heights[row]}" customHeight="1"' if row in self.heights else ""
        level = f' outlineLevel="{self.outline_levels[row]}"' if row in self.outline_levels else ""
        return f'<row r="{row}"{height}{level}>'
