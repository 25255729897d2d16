"""The rows that belong to a header: units above or below it, and the column numbers of a Russian or Czech form."""

import re
from dataclasses import replace

from relxl.plant.columns import MEASURED, NUMERIC, Holds
from relxl.plant.names import fold
from relxl.sources.grid.cell_text import is_dash
from relxl.sources.headers.header_row import Layout, labels_of
from relxl.sources.headers.meanings import Heading
from relxl.sources.headers.qualifiers import has_maximum, is_doubtful_unit

_UNITS_ROW_LABELS = frozenset(map(fold, ["", "unit", "units", "text", "jednotka", "jednotky", "Einheit", "ед. изм."]))
_NO_FIGURES = re.compile(r"(1 ?/)?\D+(-1)?")  # days, 1/h, h-1
_POWER_OF_TEN = re.compile(r"\D|1[0 ,.]*(?!\d)")  # 1000 h, 1e-6/h
_FEWEST_NUMBERED = 4  # columns; 1, 2, 3 may well be a record


def take_subheaders(layout: Layout) -> None:
    """Gives the headings their units, and moves `last_row` past the rows that are no records."""
    _take_units_above(layout)
    _pass_column_numbers(layout)
    _take_units_below(layout)
    _pass_column_numbers(layout)


def _next_row(layout: Layout) -> int:
    return next(layout.rows_below, 0)


def _texts(layout: Layout, number: int) -> dict[int, str]:
    texts = {index: text.strip("[]() ") for index, text in labels_of(layout.sheet.rows.get(number, ())).items()}
    return {index: text for index, text in texts.items() if not is_dash(text)}


def _measured(layout: Layout, texts: dict[int, str]) -> dict[int, Heading | None]:
    """The headings of numbers and dates that have a text, each in that unit, or None if the text is no unit."""
    return {
        index: heading.with_unit(texts[index]) if _may_be_unit(texts[index], heading, texts) else None
        for index, heading in layout.headings.items()
        if index in texts and heading.column.holds in MEASURED
    }


def _may_be_unit(text: str, heading: Heading, row: dict[int, str]) -> bool:
    """Under "Stock", "No." goes on with the header, and so does "min" where the row has a "max"."""
    if heading.column.holds is Holds.COUNT and is_doubtful_unit(text, heading.column):
        return heading.column.key != "stock"
    return _POWER_OF_TEN.match(text) is not None and not has_maximum(text, list(row.values()))


def _pass_column_numbers(layout: Layout) -> None:
    number = _next_row(layout)
    texts = list(_texts(layout, number).values())
    if len(texts) >= _FEWEST_NUMBERED and texts == [str(count + 1) for count in range(len(texts))]:
        layout.last_row = number
        layout.report(None, "This row is taken for the numbers of the columns, and is not read.", "note", number)


def _take_units_above(layout: Layout) -> None:
    texts = _texts(layout, layout.row - 1)
    if "".join(texts.values()).lower().startswith("abc"):  # lettered columns: D is not days
        return
    for index, stated in _measured(layout, texts).items():
        if stated and stated.unit and not stated.unit_is_implied and _NO_FIGURES.fullmatch(texts[index]):
            _set_unit(layout, index, stated, f'the row above "{texts[index]}"')
            layout.report(index, f"This is taken for the unit of {stated.column.name}.", "note", layout.row - 1)


def _take_units_below(layout: Layout) -> None:
    number = _next_row(layout)
    texts = _texts(layout, number)
    measured = _measured(layout, texts)
    # "1000 h" and "1e-6/h" may be units or values. In a row that has a key, they are values.
    key = texts.get(-1 if layout.key_column is None else layout.key_column, "")
    has_key = fold(key) not in _UNITS_ROW_LABELS
    units = {i for i, stated in measured.items() if stated and (not has_key or _NO_FIGURES.fullmatch(texts[i]))}
    if any(texts[index][0].isdigit() for index in measured.keys() - units) or all(texts[i].isdigit() for i in units):
        return
    layout.last_row = number
    if has_key:
        layout.report(None, f'The row of "{key}" is taken for the units, and not for a record.', "warning", number)
    for index, stated in measured.items():
        if stated:
            _set_unit(layout, index, stated, f'the row below "{texts[index]}"')
        elif (holds := layout.headings[index].column.holds) in NUMERIC and holds is not Holds.NUMBER:
            layout.headings[index] = replace(layout.headings[index], unknown_unit=texts[index])
    for index in (texts.keys() & layout.labels.keys()) - layout.headings.keys():
        layout.labels[index] += f" [{texts[index]}]"


def _set_unit(layout: Layout, index: int, stated: Heading, where: str) -> None:
    heading = layout.headings[index]
    if heading.unit and not heading.unit_is_implied and stated.unit != heading.unit:
        layout.report(index, f"The header says {heading.unit.name} and {where}. Keep one.")
    else:
        layout.headings[index] = stated
