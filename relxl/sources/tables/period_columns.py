"""Columns that each hold the units used in one period, beside Type or among the columns of Types."""

import math
import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from relxl.plant.columns import Bounds, Column, Holds
from relxl.plant.model import Reading
from relxl.plant.names import quoted, without_accents
from relxl.plant.periods import Period, apart
from relxl.plant.problems import Problem, Severity
from relxl.sources.columns.column_reader import Context, Notation
from relxl.sources.grid.cell_text import as_text
from relxl.sources.headers.header_row import Layout, labels_of
from relxl.sources.headers.meanings import Fit, Glossary, Heading
from relxl.sources.notation.periods import lacks_its_year, names_a_time, periods_named
from relxl.sources.tables.side_columns import Side, column_saying
from relxl.sources.tables.table_reader import column_reader

_NO_USE = re.compile(
    r"[$€£]|\b(stocks?|inventory|balance|on hand|price|costs?|value|spend|budget|forecast|plan(ned)?|orders?|ordered"
    r"|receipts|received|purchases?|installed|hours|exposure|zasoba|cena|bestand|preis|kosten|wert|остаток)\b"
)
_USE = re.compile(r"\b(demand|usage|used|consumption|issues|issued|failures|spotreba|verbrauch|расход)\b")
_MONEY = re.compile(r"[$€£]|\b(costs?|value|spend|budget|forecast)\b")
_SOME_TIME = re.compile(
    r"fy ?[0-9]{2,4}|(annual|yearly|monthly|ytd) (usage|demand|consumption|issues)|usage (ytd|last .*)"
)
_UP_TO_FOUR = re.compile(r"\b(I{1,3}|IV)\b", re.IGNORECASE)  # in Roman numerals, as in "II/2026"
_FEWEST_TO_NOTICE = 3  # headers that look like periods, but cannot be read as such


@dataclass
class PeriodColumns:
    """The columns of a header that look like periods. `periods` has those that are read, by the sheet's column."""

    layout: Layout
    labels: dict[int, str] = field(default_factory=dict)
    periods: dict[int, Period] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)

    @property
    def are_vague(self) -> bool:
        """Whether they are years, or one alone, with no word of use. So are prices and counts of the stock headed."""
        if any(_USE.search(without_accents(self.labels[index])) for index in self.periods):
            return False
        return len(self.periods) == 1 or all(period.months == 12 for period in self.periods.values())

    def leave(self, indices: list[int], reason: str, severity: Severity = "warning") -> None:
        if indices:
            named = quoted((self.labels[index] for index in indices), most=3)
            place = self.layout.sheet.place(self.layout.row, indices[0])
            self.problems.append(Problem(place, f"Not read as the units used in a period: {named}. {reason}", severity))
            self.periods = {index: period for index, period in self.periods.items() if index not in indices}


def find_periods(layout: Layout, glossary: Glossary, are_expected: bool = False) -> PeriodColumns:
    epoch, above = layout.sheet.epoch, _labels_above(layout)
    unknown = {index: label for index, label in layout.labels.items() if index not in layout.headings}
    undated = [index for index, label in unknown.items() if lacks_its_year(label, epoch)]
    unknown |= {index: f"{unknown[index]} {above[index]}" for index in undated if above[index].isdigit()}
    labels = {index: label for index, label in unknown.items() if index in undated or names_a_time(label, epoch)}
    periods = periods_named(labels, epoch)
    if not periods and len(labels) < _FEWEST_TO_NOTICE:
        return _without_periods(layout, unknown, glossary)
    if not are_expected and _may_be_numbers(layout, list(labels.values())):
        return PeriodColumns(layout)
    found = PeriodColumns(layout, labels, {i: p for i, p in periods.items() if not glossary.is_mapped(labels[i])})
    others = [index for index in labels if index not in periods and not glossary.is_mapped(labels[index])]
    cure = 'Add the year to each, as in "Jan 2026".'
    if column_saying(layout, Side.YEAR) is not None:
        cure = 'Put the years side by side, with one row for each type and headers such as "Jan 2026".'
    found.leave([index for index in others if index in undated], cure)
    if all(_UP_TO_FOUR.search(labels[index]) for index in found.periods):
        found.leave(list(found.periods), 'They may be months or quarters. Write them as "2026-01" or "2026 Q1".')
    found.leave(
        [index for index in others if index not in undated],
        'Their days are no regular row of weeks, months or quarters. Write them as "2026-01" or "2026 Q1".',
    )
    for title in dict.fromkeys(above[index] for index in found.periods):
        if says_otherwise(title):
            under = [index for index in found.periods if above[index] == title]
            found.leave(under, f'They stand under "{title}". If they are the units used, write "Usage" there.')
    _leave_overlaps(found)
    return found


def _without_periods(layout: Layout, unknown: dict[int, str], glossary: Glossary) -> PeriodColumns:
    """Points out the headers that speak of demand, but not of its days."""
    found = PeriodColumns(layout)
    vague = [i for i, label in unknown.items() if _SOME_TIME.fullmatch(label.lower()) and not glossary.is_mapped(label)]
    if vague and "failures" not in layout.keys:
        message = f"It is not known what time is covered by {quoted((unknown[i] for i in vague), most=3)}."
        cure = 'If it holds the units used, name its time, as in "Usage 2025" or "Usage 2025-04-01 to 2026-03-31".'
        found.problems.append(Problem(layout.sheet.place(layout.row, vague[0]), f"{message} {cure}", "warning"))
    return found


def _labels_above(layout: Layout) -> dict[int, str]:
    """For each column, the nearest label at or before it in the row above. A title over the key heads no group."""
    above = labels_of(layout.sheet.rows.get(layout.row - 1, ()))
    labels, last = {}, ""
    for index in range(max(layout.labels, default=-1) + 1):
        labels[index] = last = "" if index in layout.headings else above.get(index, last)
    return labels


def says_otherwise(title: str) -> bool:
    """Whether a heading says that the figures under it are not the units that were used."""
    words = without_accents(title).replace("_", " ")
    return bool(_MONEY.search(words) or (_NO_USE.search(words) and not _USE.search(words)))


def _may_be_numbers(layout: Layout, labels: list[str]) -> bool:
    """Whether "2000" and "2100" may as well be plants."""
    if not all(len(label) == 4 and label.isdecimal() for label in labels):
        return False
    return len(layout.labels) > 2 if len(labels) == 1 else int(max(labels)) - int(min(labels)) >= 2 * len(labels)


def _leave_overlaps(found: PeriodColumns) -> None:
    first: dict[Period, int] = {}
    for index, period in found.periods.items():
        if first.setdefault(period, index) != index:
            both = f'"{found.labels[first[period]]}" and "{found.labels[index]}" are both {period.label}.'
            place = found.layout.sheet.place(found.layout.row, index)
            found.problems.append(Problem(place, f"{both} Rename or delete one."))
    found.periods = {index: period for period, index in first.items()}
    kept = set(apart(first))
    totals = [index for index, period in found.periods.items() if period not in kept]
    found.leave(totals, "They overlap shorter periods, as a total does.", "note")


@dataclass
class PeriodsRead:
    """The units used, with a column for each period's label."""

    units: pd.DataFrame
    readings: dict[str, Reading]
    problems: list[Problem]
    unread: set[int]  # the sheet's columns that were refused as a whole
    fits: bool  # whether most of the figures are whole numbers


def read_periods(found: PeriodColumns, rows: "pd.Index[int]", notation: Notation) -> PeriodsRead:
    sheet = found.layout.sheet
    records = [sheet.rows[number] for number in rows]
    cells = {index: [row[index] if index < len(row) else None for row in records] for index in found.periods}
    context = Context(sheet, notation, list(cells.values()))
    units, readings, problems, unread = {}, {}, [], set()
    for index, period in sorted(found.periods.items(), key=lambda item: item[1]):
        column = Column(f"Usage in {period.label}", Holds.COUNT, "", "a whole number", bounds=Bounds(low=-math.inf))
        reader = column_reader(Heading(column, Fit.NAME), cells[index], context)
        units[period.label] = reader.read()
        readings[period.label] = Reading(found.labels[index], index, remark="; ".join(reader.remarks))
        for position, message, severity in reader.findings:
            row = found.layout.row if position is None else int(rows[position])
            # Unlike any other blank, this one is not unknown.
            problems.append(Problem(sheet.place(row, index), message.partition(" Leave it blank")[0], severity))
        if reader.is_refused:
            unread.add(index)
    figures = pd.DataFrame(units, index=rows)
    if np.nansum(np.sign(figures)) < 0 and np.nansum(figures) < 0:
        figures = 0 - figures
        message = "Most figures of the periods are below 0, so those are read as issues, and the others as returns."
        problems.append(Problem(sheet.place(found.layout.row, min(found.periods)), message, "warning"))
    errors = sum(problem.severity == "error" for problem in problems)
    fits = errors < 3 or 2 * errors < sum(as_text(cell) not in ("", "0") for each in cells.values() for cell in each)
    return PeriodsRead(figures, readings, problems, unread, fits)
