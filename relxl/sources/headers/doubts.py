"""What is wrong with a table's header, or doubtful about it."""

import re
from itertools import islice, pairwise

from relxl.plant.columns import MEASURED
from relxl.plant.names import fold, some
from relxl.plant.problems import column_letter
from relxl.plant.tables import SETTINGS
from relxl.sources.grid.cell_text import as_text, broken_cure, is_broken, shown
from relxl.sources.grid.sheet import HEADER_WITHIN
from relxl.sources.headers.header_row import Layout, labels_of
from relxl.sources.headers.meanings import Fit, Glossary, Heading, sure_meanings, unit_fault
from relxl.sources.headers.near_misses import changed_by, near_cure, resembles, unit_named
from relxl.sources.notation.units import currency

_PRICE_UNIT = frozenset(map(fold, ["Price unit", "Per", "PEINH", "Preiseinheit", "Cenová jednotka", "Единица цены"]))
_CURRENCY = frozenset(map(fold, ["Currency", "Crcy", "Curr.", "Currency code", "WAERS", "Währung", "Měna", "Валюта"]))


def check_header(layout: Layout, glossary: Glossary) -> None:
    """Reports columns that are missing, doubled, misspelt or in an unknown unit, and what only looks like one table."""
    for label in layout.labels.values():
        glossary.note_header(label)
    for name in layout.missing:
        cure = "" if layout.sheet.is_range else f', or say which it is with --map "your header={name}"'
        layout.report(None, f"{layout.table.name} has no column {name}. Add a header of that name{cure}.")
    for index, heading in layout.headings.items():
        if not layout.may_be_own(heading):  # of such a one, the values will tell
            _check_heading(layout, index, heading)
    _report_stray_settings(layout, glossary)
    _report_transposed(layout)
    # In a table that relxl wrote, what follows its own columns was carried along.
    is_complete = layout.has_all_columns(edition=1)
    for index, label in layout.labels.items():
        if is_broken(cell := layout.sheet.cell(layout.row, index)):
            layout.report(
                index, f"The header is {shown(cell)}, so its column is not read. {broken_cure(cell)}", "warning"
            )
        elif index in layout.rivals:
            _report_rival(layout, index, is_complete)
        elif fold(label) in _PRICE_UNIT and "unit_cost" in layout.keys:
            _report_price_unit(layout, index)
        elif fold(label) in _CURRENCY and "unit_cost" in layout.keys:
            _report_currencies(layout, index)
        elif index not in {*layout.headings, *layout.own} and not is_complete and not glossary.is_mapped(label):
            _report_resemblance(layout, index)


def _check_heading(layout: Layout, index: int, heading: Heading) -> None:
    if fault := unit_fault(heading):
        layout.report(index, fault)
    elif heading.fit is Fit.MAPPED:
        _report_other_unit(layout, index)
    elif heading.fit is Fit.LOOSE and heading.column.holds in MEASURED and not heading.column.required:
        message = f'"{layout.labels[index]}" is read as {heading.column.name}. {heading.column.help}'
        layout.report(index, f"{message} Rename it to confirm that, or if it means something else.", "warning")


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
    below = islice(layout.rows_below, len(layout.table.columns))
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
    if rival.fit is Fit.TWO_WAY:  # the dates will tell
        return
    if rival.fit < winner.fit and (rival.fit is Fit.LOOSE or winner.fit is Fit.MAPPED):
        if taken == layout.key_column and _is_parted(layout, *sorted([taken, index])):
            cure = "They are read as one, row by row. If they are two, give each its own sheet."
            layout.report(index, f"{both} These may be two tables side by side. {cure}", "warning")
    elif is_complete or rival.unknown_unit or rival.column.key == "description":
        layout.report(index, f"{both} The first is read, and the second carried along.", "note")
    elif label == layout.labels[taken]:
        layout.report(index, f"{both} Rename or delete one.", "warning" if layout.may_be_own(rival) else "error")
    elif rival.fit <= Fit.EXPORT or layout.may_be_own(rival):
        cure = "delete the first" if layout.sheet.is_range else f'give --map "{label}={rival.column.name}"'
        layout.report(index, f"{both} The first is read. To have the second read instead, {cure}.", "warning")
    else:
        cure = "" if layout.sheet.is_range else f', or choose with --map "{label}={rival.column.name}"'
        layout.report(index, f"{both} Rename or delete one{cure}.")


def _is_parted(layout: Layout, left: int, right: int) -> bool:
    """Whether a column with no header stands between these two, and columns of values are read beyond it."""
    gaps = [index for index in range(left, right) if index not in layout.labels]
    values = [index for index in layout.headings if index != layout.key_column]
    return bool(gaps) and any((index > gaps[-1]) != (layout.key_column == right) for index in values)


def _report_resemblance(layout: Layout, index: int) -> None:
    label, has_flags = layout.labels[index], not layout.sheet.is_range
    near = resembles(label, layout.table)
    if near is None or layout.column_of(near.column.key) is not None:
        return
    name, message = near.column.name, f'The column "{label}" is not read'
    if changed := changed_by(label, near.column, layout.table):
        # No word of mapping it to the column: whoever followed that would get the very misreading.
        cure = f'Put the true figures in a column "{near.column.header()}"'
        cure += f', or give --map "{label}=" to go on without them' * has_flags
        layout.report(index, f"{message}: {changed}, so {name} is unknown. {cure}.", "warning")
    else:
        layout.report(index, f"{message}. If it means {name}, {near_cure(label, near, has_flags)}.", "warning")


def _report_other_unit(layout: Layout, index: int) -> None:
    """A meaning that was given without a unit is in hours, whatever the header says."""
    label, heading = layout.labels[index], layout.headings[index]
    column, named = heading.column, unit_named(label, heading.column)
    if heading.unit is None and column.bare_unit and named not in (None, column.bare_unit):
        message = f'"{label}" is read as {column.header(column.bare_unit)}, as no unit is given.'
        layout.report(
            index, f'{message} If its name tells its unit, give --map "{label}={column.header(named)}".', "warning"
        )


def _report_price_unit(layout: Layout, index: int) -> None:
    """SAP prices cheap goods by the hundred or the thousand."""
    if lots := [
        number for number in layout.rows_below if re.fullmatch("10+", as_text(layout.sheet.cell(number, index)))
    ]:
        message = f'"{layout.labels[index]}" says that the prices of these rows are for several units: {some(lots)}.'
        layout.report(index, f"{message} They are read as the price of one. Divide them.", "warning")


def _report_currencies(layout: Layout, index: int) -> None:
    texts = dict.fromkeys(as_text(layout.sheet.cell(number, index)) for number in layout.rows_below)
    codes = dict.fromkeys(currency(text) or text.upper() for text in texts if text not in ("", layout.labels[index]))
    if len(codes) > 1:
        message = f'"{layout.labels[index]}" says that the prices are in several currencies: {some(codes)}.'
        layout.report(index, f"{message} They are added up as they stand. Convert them to one.", "warning")
