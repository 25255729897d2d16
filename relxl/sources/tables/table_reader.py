"""One table of a sheet to its frame."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from relxl.plant.columns import NUMERIC, Holds
from relxl.plant.model import Cell, Origin, Reading, frame
from relxl.plant.problems import Problem, column_letter
from relxl.plant.tables import STRUCTURE
from relxl.sources.columns.column_reader import ColumnReader, Context, Notation
from relxl.sources.columns.date_reader import DateReader
from relxl.sources.columns.quantity_reader import QuantityReader
from relxl.sources.columns.year_reader import YearReader
from relxl.sources.grid.cell_text import as_text
from relxl.sources.grid.sheet import UNCALCULATED, as_stored
from relxl.sources.headers.header_row import Layout
from relxl.sources.headers.meanings import Heading
from relxl.sources.tables.life_ends import settle_life_ends
from relxl.sources.tables.own_columns import take_what_fits
from relxl.sources.tables.record_rows import Body


@dataclass
class TableRead:
    """A table as it was read. `unread` has the sheet's columns that were refused as a whole."""

    rows: pd.DataFrame
    extras: pd.DataFrame | None
    origin: Origin
    problems: list[Problem]
    unread: set[int] = field(default_factory=set)


def column_reader(heading: Heading, cells: list[Cell], context: Context, label: str = "") -> ColumnReader:
    if heading.column.holds is Holds.DATE:
        return DateReader(heading, cells, context, label)
    if heading.column.is_year:
        return YearReader(heading, cells, context, label)
    return (QuantityReader if heading.column.holds in NUMERIC else ColumnReader)(heading, cells, context, label)


def read_table(layout: Layout, notation: Notation) -> TableRead:
    """Reads the records under a header that has all its required columns."""
    # What may be a column of the planner's own has no say in which rows are records.
    on_trial = {index: heading for index, heading in layout.headings.items() if layout.may_be_own(heading)}
    layout.headings = {index: heading for index, heading in layout.headings.items() if index not in on_trial}
    sheet, body, reported = layout.sheet, Body(layout), len(layout.problems)
    numbers, problems = list(body.rows), body.problems
    columns = body.columns()
    context = Context(sheet, notation, [columns[i] for i, h in layout.headings.items() if h.column.holds in NUMERIC])

    def reader_of(index: int, heading: Heading) -> ColumnReader:
        return column_reader(heading, columns[index], context, layout.labels[index])

    settle_life_ends(layout, lambda index, heading: reader_of(index, heading).read())
    take_what_fits(layout, {index: reader_of(index, heading) for index, heading in on_trial.items()}, numbers)
    problems += layout.problems[reported:]
    cells = {index: columns.pop(index) for index in sorted(layout.headings)}
    if layout.table is STRUCTURE:
        _continue_nodes(layout, cells)
    values: dict[str, Any] = {}
    readings, unread = {}, set()
    for index in cells:
        heading = layout.headings[index]
        if heading.unknown_unit:
            readings[heading.column.key] = Reading(layout.labels[index], index)
            unread.add(index)
            continue
        reader = column_reader(heading, cells[index], context, layout.labels[index])
        values[heading.column.key] = reader.read()
        readings[heading.column.key] = Reading(
            layout.labels[index], index, reader.unit, None, "; ".join(reader.remarks)
        )
        for position, message, severity in reader.findings:
            row = layout.row if position is None else numbers[position]
            problems.append(Problem(sheet.place(row, index), message, severity))
        if reader.is_refused:
            unread.add(index)
        elif _is_mostly_refused(reader) and not sheet.is_range:
            label = layout.labels[index]
            message = (
                f'If "{label}" is not what relxl means by {heading.column.name}, rename it or give --map "{label}=".'
            )
            problems.append(Problem(sheet.place(layout.row, index), message, "note"))
    origin = Origin(sheet.file, sheet.name, layout.row, readings, sheet.stored_rows())
    return TableRead(frame(layout.table, numbers, **values), _extras(body, columns, problems), origin, problems, unread)


def _is_mostly_refused(reader: ColumnReader) -> bool:
    errors = sum(severity == "error" for _, _, severity in reader.findings)
    return (
        errors > 2 and not reader.heading.column.required and 2 * errors > len(reader.cells) - reader.cells.count(None)
    )


def _continue_nodes(layout: Layout, cells: dict[int, list[Cell]]) -> None:
    """A row with nothing but more inputs goes on with the node above it."""
    key, inputs = layout.key_column, layout.column_of("inputs")
    if key is None or inputs is None:
        return
    nodes = cells[key]
    for position in range(1, len(nodes)):
        if not any(as_text(column[position]) for index, column in cells.items() if index != inputs):
            nodes[position] = nodes[position - 1]


def _extras(body: Body, unknown: dict[int, list[Cell]], problems: list[Problem]) -> pd.DataFrame | None:
    """The columns that relxl does not know, with those that have cells but no header."""
    layout = body.layout
    labels, columns = [], []
    for index, cells in sorted(unknown.items()):
        if index not in layout.labels and not any(map(as_text, filter(lambda cell: cell is not None, cells))):
            continue
        label = layout.labels.get(index) or f"Column {column_letter(index)}"
        for area in body.sheet.merged if index not in layout.labels else ():
            if (
                area.top <= layout.row <= area.bottom
                and area.left in layout.headings
                and area.left < index <= area.right
            ):
                message = f'The header "{layout.labels[area.left]}" spans this column too, but only its first is read.'
                problems.append(
                    Problem(body.sheet.place(layout.row, index), f"{message} Join them, or unmerge it.", "warning")
                )
        if any(cell is UNCALCULATED for cell in cells):
            message = f'"{label}" has formulas with no stored value, which are carried along as blanks.'
            problems.append(Problem(body.sheet.place(layout.row, index), message, "warning"))
        labels.append(label)
        columns.append(as_stored(cells))
    if not columns:
        return None
    rows = pd.Index(list(body.rows), dtype="int64")
    return pd.DataFrame(dict(enumerate(columns)), index=rows, dtype=object).set_axis(labels, axis="columns")
