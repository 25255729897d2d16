"""Where a table stands on its sheet: the header row, and the meaning of each header."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path

from relxl.plant.columns import EDITION, Table
from relxl.plant.model import Cell
from relxl.plant.names import fold
from relxl.plant.problems import Problem, Severity
from relxl.plant.tables import DECISIONS
from relxl.plant.units import MINUTES
from relxl.sources.formats.lcm_version import stored_edition
from relxl.sources.grid.cell_text import as_text
from relxl.sources.grid.sheet import HEADER_WITHIN, Sheet
from relxl.sources.headers.groups import Groups
from relxl.sources.headers.meanings import Fit, Glossary, Heading
from relxl.sources.headers.qualifiers import has_maximum

_LOOK_FURTHER = 12  # rows below a likely header, which may be a line of a title block


@dataclass
class Layout:
    """`headings` and `labels` are keyed by the sheet's column. The body starts below `last_row`."""

    sheet: Sheet
    table: Table
    row: int = 0
    last_row: int = 0
    labels: dict[int, str] = field(default_factory=dict)
    headings: dict[int, Heading] = field(default_factory=dict)
    rivals: dict[int, Heading] = field(default_factory=dict)  # name a column that another header has taken
    problems: list[Problem] = field(default_factory=list)
    own: set[int] = field(default_factory=set)  # name a column, but are known to be the planner's own

    @property
    def key_column(self) -> int | None:
        return self.column_of(self.table.columns[0].key)

    def column_of(self, key: str) -> int | None:
        return next((index for index, heading in self.headings.items() if heading.column.key == key), None)

    @property
    def keys(self) -> set[str]:
        return {heading.column.key for heading in self.headings.values()}

    @property
    def rows_below(self) -> Iterator[int]:
        return (number for number in self.sheet.rows if number > self.last_row)

    @property
    def missing(self) -> list[str]:
        return [column.name for column in self.table.columns if column.required and column.key not in self.keys]

    @property
    def score(self) -> float:
        """How much the row looks like this table's header."""
        return sum(0.5 if heading.fit is Fit.LOOSE else 1 for heading in self.headings.values())

    def has_all_columns(self, edition: int) -> bool:
        """Whether each column of that edition stands under its own name, as in a table that relxl wrote."""
        named = {heading.column for heading in self.headings.values() if heading.fit >= Fit.NAME}
        return all(column in named for column in self.table.columns if column.edition <= edition)

    @cached_property
    def _edition(self) -> int:
        if self.sheet.is_range:
            return max(filter(self.has_all_columns, range(1, EDITION + 1)), default=1)
        if self.table is DECISIONS and self.has_all_columns(EDITION):  # a refresh adds this sheet to older workbooks
            return EDITION
        return stored_edition(Path(self.sheet.file))

    def may_be_own(self, heading: Heading) -> bool:
        """Whether the planner may have used this header for something else, before relxl gave it a meaning."""
        if heading.column.edition == 1 or heading.fit is Fit.MAPPED:
            return False
        return heading.fit is not Fit.NAME or heading.column.edition > self._edition

    def leave_to_planner(self, column: int) -> None:
        self.headings.pop(column, None)
        self.rivals.pop(column, None)
        self.own.add(column)

    def report(self, column: int | None, message: str, severity: Severity = "error", row: int = 0) -> None:
        self.problems.append(Problem(self.sheet.place(row or self.row, column), message, severity))


def find_header(sheet: Sheet, table: Table, glossary: Glossary) -> Layout:
    """The row near the top of the sheet that names the most columns of `table`."""
    best = Layout(sheet, table)
    for number, cells in islice(sheet.rows.items(), HEADER_WITHIN):
        layout = _as_header(Layout(sheet, table, number, number, labels_of(cells)), glossary)
        if layout.headings or best.headings:
            layout = max(layout, _with_row_above(layout, glossary), key=lambda layout: layout.score)
        if layout.score > best.score:
            best = layout
        if best.score >= 2 and not best.missing and number > best.row + _LOOK_FURTHER:
            break
    return _under_groups(best, glossary)


def _under_groups(layout: Layout, glossary: Glossary) -> Layout:
    groups = Groups(layout.sheet, layout.row, layout.key_column, layout.table, glossary)
    labels = {index: groups.whole_label(index, label) for index, label in layout.labels.items()}
    if labels != layout.labels:
        layout = _as_header(Layout(layout.sheet, layout.table, layout.row, layout.last_row, labels), glossary)
    for index, heading in layout.headings.items():
        if heading.fit is not Fit.MAPPED and (found := groups.maybe_over(index, heading, labels)):
            message = f'"{labels[index]}" is read as {heading.column.name}. If the heading above and to its left'
            layout.report(index, f"{message} spans it, then {found}: rename it.", "warning")
    return layout


def labels_of(cells: Sequence[Cell]) -> dict[int, str]:
    return {index: label for index, cell in enumerate(cells) if cell is not None and (label := as_text(cell))}


def _with_row_above(layout: Layout, glossary: Glossary) -> Layout:
    """A header of two rows, which merged cells tie together: "Life" over "min" and "max", beside a tall "Type"."""
    sheet, row = layout.sheet, layout.row
    areas = [area for area in sheet.merged if area.top == row - 1]
    if not any(area.bottom == row for area in areas):
        return layout
    above = labels_of(sheet.rows.get(row - 1, ()))
    for area in areas:
        above |= dict.fromkeys(range(area.left, area.right + 1), above.get(area.left, ""))
    labels = {}
    for index in sorted(above.keys() | layout.labels.keys()):
        upper, lower = above.get(index, ""), layout.labels.get(index, "")
        both = f"{upper} {lower}".strip()
        known = (label for label in (both, lower, f"{upper} [{lower}]") if glossary.meanings(label, layout.table))
        labels[index] = next(known, both)
    return _as_header(Layout(sheet, layout.table, row, row, labels), glossary)


def _as_header(layout: Layout, glossary: Glossary) -> Layout:
    """Gives each column to the header that names it most surely, and of equals to the first."""
    order = {column.key: rank for rank, column in enumerate(layout.table.columns)}
    claims = [
        (heading, index)
        for index, label in layout.labels.items()
        if not label[:1].isdigit() or glossary.is_mapped(label)
        for heading in glossary.meanings(label, layout.table)
        if heading.fit is Fit.MAPPED
        or not (heading.unit == MINUTES and has_maximum(label, list(layout.labels.values())))
    ]
    descriptions = [fold(layout.labels[index]) for heading, index in claims if heading.column.key == "description"]

    def strength(claim: tuple[Heading, int]) -> tuple[int, ...]:
        heading, index = claim
        has_other_use = sum(other == index for _, other in claims) > 1
        # Of "Item" and "Material", the key is the one that has a "Material description".
        is_described = any(text[:-1].startswith(fold(layout.labels[index])) for text in descriptions)
        sureness = -heading.fit, bool(heading.unknown_unit)
        return *sureness, order[heading.column.key], has_other_use, not is_described, heading.rank

    for heading, index in sorted(claims, key=strength):
        if index in layout.headings:
            continue
        if layout.column_of(heading.column.key) is None:
            layout.headings[index] = heading
            layout.rivals.pop(index, None)
        else:
            layout.rivals.setdefault(index, heading)
    return layout
