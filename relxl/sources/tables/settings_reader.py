"""The Settings sheet, and the flags that override it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

import numpy as np

from relxl.plant.columns import NUMERIC, Column, Holds, Table
from relxl.plant.model import Origin, Reading, Settings
from relxl.plant.names import Speller
from relxl.plant.problems import Place, Problem, Severity, SourceError
from relxl.plant.tables import SETTINGS
from relxl.sources.columns.column_reader import ColumnReader, Context, Notation
from relxl.sources.grid.cell_text import as_text, is_dash, shown
from relxl.sources.grid.sheet import HEADER_WITHIN, Sheet
from relxl.sources.headers.header_row import Layout, find_header, labels_of
from relxl.sources.headers.meanings import Fit, Glossary, Heading, unit_fault
from relxl.sources.headers.near_misses import changed_by, resembles
from relxl.sources.tables.own_columns import misfit, used_note
from relxl.sources.tables.table_reader import column_reader

_HEADER = Table(
    "Settings",
    "",
    (
        Column("Setting", Holds.NAME, "", aliases=("Parameter", "Name", "Key", "Nastavení", "Parametr", "Параметр")),
        Column("Value", Holds.TEXT, "", aliases=("Hodnota", "Wert", "Значение")),
        Column("Unit", Holds.TEXT, "", aliases=("Units", "Jednotka", "Einheit", "Единица")),
    ),
)
_NAMES = ", ".join(column.name for column in SETTINGS.columns)


@dataclass(frozen=True)
class _Entry:
    """A label, and where it and its value stand."""

    label: str
    place: Place
    row: int
    column: int
    unit: str = ""
    other_value: Place | None = None  # where one stands that would be passed over


@dataclass
class SettingsRead:
    """The settings that were stated, under their keys."""

    values: dict[str, Any] = field(default_factory=dict)
    origin: Origin | None = None
    problems: list[Problem] = field(default_factory=list)

    @property
    def settings(self) -> Settings:
        return Settings(**self.values, stated=frozenset(self.values))

    def report(self, place: Place, message: str, severity: Severity = "error") -> None:
        self.problems.append(Problem(place, message, severity))

    def take(self, reader: ColumnReader, place: Place) -> None:
        value = reader.read()[0]
        for _, message, severity in reader.findings:
            self.report(place, message, severity)
        column = reader.heading.column
        if column.holds is Holds.TEXT:
            self.values |= {column.key: value} if value else {}
        elif not np.isnan(value):
            self.values[column.key] = value.item().date() if column.holds is Holds.DATE else float(value)


def settings_from_flags(overrides: Mapping[str, str]) -> Settings:
    """The settings of a plant that has no source."""
    read = read_settings(None, overrides, Glossary(), Notation())
    if any(problem.severity == "error" for problem in read.problems):
        raise SourceError(read.problems)
    return read.settings


def count_settings(sheet: Sheet, glossary: Glossary) -> int:
    """How many settings the sheet names."""
    return sum(bool(glossary.meanings(entry.label, SETTINGS)) for entry in _entries(sheet, glossary)[1])


def read_settings(
    sheet: Sheet | None, overrides: Mapping[str, str], glossary: Glossary, notation: Notation
) -> SettingsRead:
    """Reads the sheet, then `overrides`: texts as typed, under the settings' keys."""
    read = SettingsRead()
    if sheet is not None:
        _read_sheet(read, sheet, overrides, glossary, notation)
    # A command line is written with a decimal point, as a comma-separated file is.
    context = Context(Sheet(separator=","), notation)
    for key, text in overrides.items():
        place = Place("--" + key.replace("_", "-"))
        if column := SETTINGS.by_key.get(key):
            read.take(column_reader(Heading(column, Fit.NAME), [text], context), place)
        else:
            read.report(place, f"There is no such setting.{Speller(SETTINGS.by_key).hint(key)}")
    return read


def _read_sheet(
    read: SettingsRead, sheet: Sheet, overrides: Mapping[str, str], glossary: Glossary, notation: Notation
) -> None:
    header_row, entries = _entries(sheet, glossary)
    layout = Layout(sheet, SETTINGS)
    named = dict(_named(read, layout, entries, glossary))
    cells = {entry: sheet.cell(entry.row, entry.column) for entry in named}
    numbers = [cells[entry] for entry, heading in named.items() if heading.column.holds in NUMERIC]
    dates = [cells[entry] for entry, heading in named.items() if heading.column.holds is Holds.DATE]
    context = Context(sheet, notation, [numbers], dates)
    readings, used = {}, {}
    for entry, heading in named.items():
        if layout.may_be_own(heading) and heading.column.key not in overrides:
            name = heading.column.name
            if found := misfit(column_reader(heading, [cells[entry]], context)):
                message = f'"{entry.label}" is taken for a setting of your own, and is not read. {found[1]}'
                read.report(entry.place, f"{message} If it is not the {name} that relxl means, rename it.", "warning")
                continue
            if as_text(cells[entry]):
                used[entry.place] = entry.label, name
        reader = column_reader(heading, [cells[entry]], context, entry.label)
        # A value that a flag overrides is still read, for its unit, but what is wrong with it does not matter.
        (SettingsRead() if heading.column.key in overrides else read).take(reader, sheet.place(entry.row, entry.column))
        remark = "; ".join(reader.remarks)
        readings[heading.column.key] = Reading(entry.label, entry.column, reader.unit, entry.row, remark)
    if used:
        read.report(next(iter(used)), used_note(used.values()), "note")
    read.origin = Origin(sheet.file, sheet.name, header_row, readings, sheet.stored_rows())


def _named(
    read: SettingsRead, layout: Layout, entries: list[_Entry], glossary: Glossary
) -> Iterator[tuple[_Entry, Heading]]:
    """The entries that name a setting. The others are reported."""
    sheet = layout.sheet
    seen: dict[str, _Entry] = {}
    for entry in entries:
        glossary.note_header(entry.label)
        value = sheet.cell(entry.row, entry.column)
        found = glossary.meanings(entry.label, SETTINGS)
        if not found:
            if as_text(value) and not glossary.is_mapped(entry.label) and (near := resembles(entry.label, SETTINGS)):
                changed = changed_by(entry.label, near.column, SETTINGS)
                cure = f"If it means {near.column.name}, write that."
                cure = f"It is not {near.column.name}: {changed}. Move it to a sheet of your own." if changed else cure
                severity: Severity = "error" if near.column.edition == 1 else "warning"
                read.report(entry.place, f'"{entry.label}" is no setting. {cure}', severity)
            elif as_text(value):
                what = f'"{entry.label}"' if entry.label else f"The value {shown(value)} has no name, and"
                read.report(entry.place, f"{what} is not read. The settings are {_NAMES}.", "warning")
            continue
        heading = _in_unit(found[0], entry.unit)
        first = seen.setdefault(heading.column.key, entry)
        severity = "warning" if layout.may_be_own(heading) else "error"
        if first is not entry:
            read.report(entry.place, f"{heading.column.name} is also set in {first.place.cell}. Delete one.", severity)
        elif fault := unit_fault(heading):
            read.report(entry.place, fault, severity)
        elif sheet.separator and (rest := _split_off(sheet, entry)):
            message = (
                f"{heading.column.name} is {shown(value)}, and {rest} follows it. If that is one number, quote it."
            )
            read.report(entry.place, message, severity)
        elif entry.other_value:
            message = f"{heading.column.name} is {shown(value)}, but there is a value in {entry.other_value.cell}."
            read.report(entry.place, f"{message} Give each setting one value, next to its name.", severity)
        else:
            yield entry, heading
    if sheet.rows and not entries:
        read.report(sheet.place(), f"No setting is named here. Give each a row, its name beside its value: {_NAMES}.")


def _split_off(sheet: Sheet, entry: _Entry) -> str:
    """The digits that an unquoted decimal comma has parted from a value."""
    rest = as_text(sheet.cell(entry.row, entry.column + 1))
    is_listed = entry.place.row == entry.row
    return f'"{rest}"' if is_listed and sheet.separator == "," and rest[:1].isdigit() else ""


def _in_unit(heading: Heading, text: str) -> Heading:
    if is_dash(text):
        return heading
    stated = heading.with_unit(text)
    if stated and heading.unit in (None, stated.unit):
        return stated
    return replace(heading, unknown_unit=text) if heading.column.holds in NUMERIC else heading


def _first_value(sheet: Sheet, cells: list[tuple[int, int]]) -> Place | None:
    return next((sheet.place(*cell) for cell in cells if as_text(sheet.cell(*cell))[:1].isdigit()), None)


def _entries(sheet: Sheet, glossary: Glossary) -> tuple[int, list[_Entry]]:
    """The header's row and the labelled values: listed down the sheet with or without a header, or across it."""
    header = find_header(sheet, _HEADER, Glossary())
    names, values, units = (header.column_of(key) for key in _HEADER.by_key)
    below = header.row if values is not None else 0
    if names is None or values is None:
        found = [
            (number, index)
            for number, cells in islice(sheet.rows.items(), HEADER_WITHIN)
            for index, cell in enumerate(cells)
            if isinstance(cell, str) and glossary.meanings(as_text(cell), SETTINGS)
        ]
        if not found:
            return 1, []
        row, names = found[0]
        if sum(number == row for number, _ in found) > 1:
            return row, [
                _Entry(label, sheet.place(row, index), row + 1, index, "", _first_value(sheet, [(row + 2, index)]))
                for index, label in labels_of(sheet.rows[row]).items()
            ]
        if values is None:  # beside the names, which may be merged over several columns
            values = 1 + max((a.right for a in sheet.merged if (a.top, a.left) == (row, names)), default=names)
    entries = []
    for number in sheet.rows:
        label = as_text(sheet.cell(number, names))
        if number > below and (label or as_text(sheet.cell(number, values))):
            unit = as_text(sheet.cell(number, values + 1 if units is None else units))
            if units is None and not any(h.with_unit(unit) for h in glossary.meanings(label, SETTINGS)):
                unit = ""  # beside a value stands a remark as often as a unit
            is_astray = not below and not as_text(sheet.cell(number, values))
            beyond = [(number, index) for index in range(values, len(sheet.rows[number])) if is_astray]
            entries.append(_Entry(label, sheet.place(number, names), number, values, unit, _first_value(sheet, beyond)))
    # A header with nothing under it is an empty table, not a sheet without settings.
    return below or 1, entries or [_Entry("", sheet.place(), below + 1, values)]
