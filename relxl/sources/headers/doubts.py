"""What is wrong with a table's header, or doubtful about it."""

from itertools import islice, pairwise

from relxl.plant.columns import MEASURED
from relxl.plant.problems import column_letter
from relxl.plant.tables import SETTINGS
from relxl.sources.grid.cell_text import as_text, broken_cure, is_broken, shown
from relxl.sources.grid.sheet import HEADER_WITHIN
from relxl.sources.headers.header_row import Layout, labels_of
from relxl.sources.headers.meanings import Fit, Glossary, resembles, sure_meanings, unit_fault


def check_header(layout: Layout, glossary: Glossary) -> None:
    """Reports columns that are missing, doubled, misspelt or in an unknown unit, and what only looks like one table."""
    for label in layout.labels.values():
        glossary.note_header(label)
    for name in layout.missing:
        cure = "" if layout.sheet.is_range else f', or say which it is with --map "your header={name}"'
        layout.report(None, f"{layout.table.name} has no column {name}. Add a header of that name{cure}.")
    for index, heading in layout.headings.items():
        if fault := unit_fault(heading):
            layout.report(index, fault)
        elif heading.fit is Fit.LOOSE and heading.column.holds in MEASURED and not heading.column.required:
            message = f'"{layout.labels[index]}" is read as {heading.column.name}. {heading.column.help}'
            layout.report(index, f"{message} Rename it to confirm that, or if it means something else.", "warning")
    _report_stray_settings(layout, glossary)
    _report_transposed(layout)
    # A table with every column under its own name is one that relxl wrote: what follows them was carried along.
    is_complete = sum(heading.fit >= Fit.NAME for heading in layout.headings.values()) == len(layout.table.columns)
    for index, label in layout.labels.items():
        if is_broken(cell := layout.sheet.cell(layout.row, index)):
            layout.report(
                index, f"The header is {shown(cell)}, so its column is not read. {broken_cure(cell)}", "warning"
            )
        elif index in layout.rivals:
            _report_rival(layout, index, is_complete)
        elif index not in layout.headings and not is_complete and not glossary.is_mapped(label):
            _report_resemblance(layout, index)


def _report_stray_settings(layout: Layout, glossary: Glossary) -> None:
    """A setting above or beside the table would give way to its default without a word."""
    for number, cells in islice(layout.sheet.rows.items(), HEADER_WITHIN):
        taken = () if number < layout.row else layout.labels if number <= layout.last_row else layout.headings
        outside = [(index, label) for index, label in labels_of(cells).items() if index not in taken]
        for (index, label), (_, value) in pairwise(outside):
            found = glossary.meanings(label, SETTINGS) if value[0].isdigit() else ()
            if found and found[0].column.holds in MEASURED:
                message = f"{found[0].column.name} is not read from the sheet of a table. Enter it in Settings."
                layout.report(index, message, "warning", number)


def _report_transposed(layout: Layout) -> None:
    if len(layout.headings) > 1 or layout.key_column is None:
        return
    below = islice((number for number in layout.sheet.rows if number > layout.last_row), len(layout.table.columns))
    keys = [as_text(layout.sheet.cell(number, layout.key_column)) for number in below]
    if sum(bool(sure_meanings(key, layout.table)) for key in keys) > len(keys) / 2:
        message = (
            "The headers run down this column. Copy the table and paste it transposed, so that they stand in a row."
        )
        layout.report(layout.key_column, message)


def _report_rival(layout: Layout, index: int, is_complete: bool) -> None:
    rival, label = layout.rivals[index], layout.labels[index]
    taken = layout.column_of(rival.column.key)
    assert taken is not None
    winner = layout.headings[taken]
    both = f'"{layout.labels[taken]}" in column {column_letter(taken)} and "{label}" both mean {rival.column.name}.'
    if rival.fit < winner.fit and (rival.fit is Fit.LOOSE or winner.fit is Fit.MAPPED):
        if taken == layout.key_column and _is_parted(layout, *sorted([taken, index])):
            cure = "They are read as one, row by row. If they are two, give each its own sheet."
            layout.report(index, f"{both} These may be two tables side by side. {cure}", "warning")
    elif is_complete or rival.unknown_unit or rival.column.key == "description":
        layout.report(index, f"{both} The first is read, and the second carried along.", "note")
    else:
        cure = "" if layout.sheet.is_range else f', or choose with --map "{label}={rival.column.name}"'
        layout.report(index, f"{both} Rename or delete one{cure if label != layout.labels[taken] else ''}.")


def _is_parted(layout: Layout, left: int, right: int) -> bool:
    """Whether a column with no header stands between these two, and columns of values are read beyond it."""
    gaps = [index for index in range(left, right) if index not in layout.labels]
    values = [index for index in layout.headings if index != layout.key_column]
    return bool(gaps) and any((index > gaps[-1]) != (layout.key_column == right) for index in values)


def _report_resemblance(layout: Layout, index: int) -> None:
    label = layout.labels[index]
    column = resembles(label, layout.table)
    if column and layout.column_of(column.key) is None:
        meaning = f"{column.name} [unit]" if column.unit else column.name
        cure = "rename it" if layout.sheet.is_range else f'rename it or give --map "{label}={meaning}"'
        layout.report(index, f'The column "{label}" is not read. If it means {column.name}, {cure}.', "warning")
