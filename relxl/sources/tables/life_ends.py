"""EOL and EOS, which one maker uses for the end of sale and another for the end of support."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from relxl.plant.tables import TYPES
from relxl.sources.headers.header_row import Layout
from relxl.sources.headers.meanings import Fit, Heading

_PRODUCTION, _SUPPORT = TYPES.by_key["production_end"], TYPES.by_key["support_end"]
_OTHER = {_PRODUCTION: _SUPPORT, _SUPPORT: _PRODUCTION}

DatesOf = Callable[[int, Heading], NDArray[np.datetime64]]


def settle_life_ends(layout: Layout, dates_of: DatesOf) -> None:
    """Gives each such header the meaning that the other date columns and the order of the dates leave for it."""
    vague = {i: heading for i, heading in (layout.headings | layout.rivals).items() if heading.fit is Fit.TWO_WAY}
    if not vague:
        return
    for index in vague:
        layout.headings.pop(index, None)
        layout.rivals.pop(index, None)
    sure = [index for index, heading in layout.headings.items() if heading.column in _OTHER]
    dates = {index: dates_of(index, (layout.headings | vague)[index]) for index in [*vague, *sure]}
    # Beside an EOL, an EOS is the likelier to be one of the two: EOL may also be the day of the announcement.
    waiting = sorted(vague, key=lambda index: (vague[index].column is _PRODUCTION, index))
    if len(sure) == 1:
        _beside(layout, sure[0], {index: vague[index] for index in waiting}, dates)
    elif not sure and vague[waiting[0]].column is not vague[waiting[-1]].column:
        _by_order(layout, waiting[-1], waiting[0], vague, dates)
    elif not sure:
        _as_usual(layout, waiting[0], vague[waiting[0]])
    for index in sorted(vague.keys() - layout.headings.keys()):
        missing = [column.name for column in _OTHER if layout.column_of(column.key) is None]
        why = f"it is not taken for {missing[0]}" if missing else "other columns give Production end and Support end"
        message = f'"{layout.labels[index]}" is carried along: {why}.'
        cure = " It may be the day of an announcement. Check the order of the dates." * bool(missing)
        layout.report(index, message + cure, "warning" if missing else "note")


def _beside(layout: Layout, sure: int, vague: dict[int, Heading], dates: dict[int, NDArray[np.datetime64]]) -> None:
    column = _OTHER[layout.headings[sure].column]
    for index, heading in vague.items():
        first, last = (dates[index], dates[sure]) if column is _PRODUCTION else (dates[sure], dates[index])
        # Where it has its usual meaning, dates out of order are errors of their rows.
        is_usual = heading.column is column
        if (first > last).sum() <= (first <= last).sum() or (is_usual and len(vague) == 1):
            layout.headings[index] = replace(heading, column=column)
            if not is_usual:
                message = f'Beside "{layout.labels[sure]}", "{layout.labels[index]}" is read as {column.name}.'
                layout.report(index, message, "note")
            return


def _by_order(
    layout: Layout, eol: int, eos: int, vague: dict[int, Heading], dates: dict[int, NDArray[np.datetime64]]
) -> None:
    usual, swapped = (dates[eol] < dates[eos]).sum(), (dates[eol] > dates[eos]).sum()
    first, last = (eos, eol) if swapped > usual else (eol, eos)
    layout.headings[first] = replace(vague[first], column=_PRODUCTION)
    layout.headings[last] = replace(vague[last], column=_SUPPORT)
    message = f'"{layout.labels[first]}" is read as Production end and "{layout.labels[last]}" as Support end'
    if usual != swapped:
        layout.report(first, f"{message}, by the order of their dates.", "note")
    else:
        cure = "Their dates do not tell, and makers differ. Give the two columns these names, as they are meant."
        layout.report(first, f"{message}. {cure}", "warning")


def _as_usual(layout: Layout, index: int, heading: Heading) -> None:
    layout.headings[index] = heading
    label, column, other = layout.labels[index], heading.column, _OTHER[heading.column]
    cure = f'name it "{other.name}"' + f' or give --map "{label}={other.name}"' * (not layout.sheet.is_range)
    message = f'"{label}" is read as {column.name}. {column.help} Some makers mean the {other.name} by it: then {cure}.'
    layout.report(index, message, "warning")
