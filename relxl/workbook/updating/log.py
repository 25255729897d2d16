"""The workbook's Log beside an exported one: its signs, and the days that the two cover."""

from datetime import date

import numpy as np
import pandas as pd

from relxl.plant.model import Plant
from relxl.plant.periods import DAY, Period, days_of, log_span
from relxl.plant.tables import LOG
from relxl.sources.grid.cell_text import as_text
from relxl.sources.records.overlaps import Events

_LONGEST_LULL = 31  # days that may pass between two exports without a word, where their spans are not stated


def events(plant: Plant) -> Events:
    return Events(plant.log, plant.extras.get(LOG.key, pd.DataFrame()))


def sign_of_issues(book: Plant) -> float:
    """-1 where the planner keeps the sheet as the store does, with issues below 0."""
    origin, issues = book.origins[LOG.key], book.log.index[book.log.quantity > 0].tolist()
    cells = origin.cells(origin.readings["quantity"].column, issues) if "quantity" in origin.readings else []
    return -1.0 if 2 * sum("-" in as_text(cell) for cell in cells) > len(cells) else 1.0


def _span(plant: Plant) -> Period | None:
    return log_span(plant.log, plant.settings.log_from, plant.settings.log_until)


def stated_span(book: Plant, source: Plant) -> dict[str, date]:
    """Log from and Log until for the two logs together, where either has stated them."""
    ours, theirs = _span(book), _span(source)
    if theirs is None:
        return {}
    ours = ours or Period(book.settings.log_from or theirs.start, book.settings.log_until or theirs.end)
    start, end = theirs
    # Rows that the workbook has already, and that the planner has left outside its span, do not widen that.
    if rows := log_span(book.log, None, None):
        start = start if source.settings.log_from or start < rows.start else ours.start
        end = end if source.settings.log_until or end > rows.end else ours.end
    whole = {"log_from": min(ours.start, start), "log_until": max(ours.end, end)}
    return {key: day for key, day in whole.items() if key in book.settings.stated | source.settings.stated}


def gap(book: Plant, source: Plant) -> Period | None:
    """The days between the two logs, which would count as days without any demand."""
    spans = [(span, plant.settings.stated) for plant in (book, source) if (span := _span(plant))]
    if len(spans) < 2:
        return None
    (first, of_first), (second, of_second) = sorted(spans, key=lambda each: each[0])
    lulls = (np.diff(np.unique(days_of(plant.log.date)).astype(int)).max(initial=1) for plant in (book, source))
    usual = 1 if "log_until" in of_first and "log_from" in of_second else max(_LONGEST_LULL, *lulls)
    return (
        Period(first.end + DAY.item(), second.start - DAY.item()) if (second.start - first.end).days > usual else None
    )
