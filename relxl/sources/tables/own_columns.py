"""Columns that a planner may have had under a name of theirs before relxl gave that name a meaning."""

from collections.abc import Iterable, Mapping, Sequence

from relxl.plant.names import fold, some
from relxl.sources.columns.column_reader import ColumnReader
from relxl.sources.grid.cell_text import as_text
from relxl.sources.headers.header_row import Layout
from relxl.sources.headers.meanings import parted, unit_fault

_MOST_NAMED = 20  # enough for all that a table has


def misfit(reader: ColumnReader) -> tuple[int | None, str] | None:
    """The position of the first cell that the column cannot hold, or None for its header, and why."""
    if fault := unit_fault(reader.heading):
        return None, fault
    reader.read()
    return next(((position, message) for position, message, severity in reader.findings if severity == "error"), None)


def take_what_fits(layout: Layout, readers: Mapping[int, ColumnReader], rows: Sequence[int]) -> None:
    """Adds to the headings those columns whose values all fit. The others will be carried along."""
    used = {}
    for index, reader in sorted(readers.items()):
        label, column = layout.labels[index], reader.heading.column
        if found := misfit(reader):
            position, why = found
            row = 0 if position is None else rows[position]
            layout.report(index, carried_warning(label, column.name, why), "warning", row)
            continue
        layout.headings[index] = reader.heading
        if any(map(as_text, reader.cells)):
            used[index] = label, column.name
    if used:
        layout.report(min(used), used_note(used.values()), "note")


def carried_warning(label: str, name: str, why: str) -> str:
    message = f'"{label}" is taken for a column of your own, and is carried along but not used. {why}'
    return f"{message} If it is not the {name} that relxl means, rename it."


def used_note(used: Iterable[tuple[str, str]]) -> str:
    """For labels, each with the name of the column or the setting that it is read as."""
    named = [name if fold(parted(label)[0]) == fold(name) else f'"{label}" as {name}' for label, name in used]
    return f"Used in the plan: {some(named, _MOST_NAMED)}. If yours means something else, rename it."
