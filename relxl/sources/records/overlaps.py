"""Which rows of one log another has too. Two exports seldom write the same issue in just the same way."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

import pandas as pd

from relxl.plant.names import fold, quoted, without_accents
from relxl.plant.periods import days_of
from relxl.sources.grid.cell_text import as_text
from relxl.sources.tables.side_columns import Side, side_of

# The carried columns that tell two issues of one day apart. Others, such as a description, change between exports.
_IDENTIFYING = re.compile(
    r"doc|order|ticket|notif|reference|\b(id|no|nr|wo|number|unit|block|blok)\b|num$|plant|site|store|storage|warehouse"
    r"|time|beleg|auftrag|meldung|werk|lager|doklad|zakazka|sklad|zavod|документ|заказ|склад"
)
# Dates and amounts are written one way in a CSV file, and another in a workbook.
_FORMATTED = re.compile(r"date|datum|amount|value|price|cost\b(?! cent)|qty|quantity|betrag|wert|menge|дата|сумма")
_TIME = re.compile(r"([0-9]{1,2})(:[0-9]{2})(?::[0-9.]+)?(?: ([ap])m)?$")

Marks = tuple[str, ...]


@dataclass(frozen=True)
class Events:
    """The rows of a Log, and the columns that are carried along with them."""

    rows: pd.DataFrame
    extras: pd.DataFrame

    @property
    def identifying(self) -> dict[str, "pd.Series[Any]"]:
        return {fold(str(label)): cells for label, cells in self.extras.items() if identifies(str(label))}

    def marked(self, labels: list[str]) -> Iterator[tuple[Hashable, Marks]]:
        """For each row, what happened, and what may tell it from another such row."""
        rows, carried = self.rows, self.identifying
        columns = [rows.component, *(carried[label].reindex(rows.index) for label in labels)]
        marks = (map(_mark, cells.where(cells.notna(), None)) for cells in columns)
        events = zip(rows.type.tolist(), days_of(rows.date).tolist(), rows.quantity.tolist(), strict=True)
        return zip(events, zip(*marks, strict=True), strict=True)


def identifies(label: str) -> bool:
    """Whether a carried column is one of documents, orders, stores or the like."""
    words, side = without_accents(label), side_of(label)
    if side is not None:
        return bool(side & Side.SITE) or fold(label) == "unit"
    return bool(_IDENTIFYING.search(words)) and not _FORMATTED.search(words)


def _mark(cell: Any) -> str:
    """One export has 0001 as text, and the next as a number. So it is with 2:05 PM and 14:05:00."""
    text = as_text(cell).casefold()
    if ":" in text and (time := _TIME.search(text)):
        hour = int(time[1]) % 12 + 12 * (time[3] == "p") if time[3] else int(time[1])
        return f"{hour}{time[2]}"
    return "" if isinstance(cell, date) else text.lstrip("0")


def new_events(earlier: Events, later: Events) -> tuple[list[int], str]:
    """The positions of the later rows that are new, and a doubt or "". Equal rows are as many events, and pair off."""
    shared = sorted(earlier.identifying.keys() & later.identifying.keys())
    waiting: dict[Hashable, Counter[Marks]] = defaultdict(Counter)
    for event, marks in earlier.marked(shared):
        waiting[event][marks] += 1
    unmatched = []
    for position, (event, marks) in enumerate(later.marked(shared)):
        if event in waiting and waiting[event][marks]:
            waiting[event][marks] -= 1
        else:
            unmatched.append((position, event, marks))
    fresh, twins = [], []
    # A row that was typed by hand has no order number, and is still the same issue.
    for position, event, marks in unmatched:
        others = [other for other, count in waiting[event].items() if count] if event in waiting else []
        if (same := next((other for other in others if not _differences(marks, other)), None)) is not None:
            waiting[event][same] -= 1
            continue
        fresh.append(position)
        twins += [_differences(marks, other) for other in others[:1]]
    labels = ["Component", *(str(later.identifying[label].name) for label in shared)]
    in_the_overlap = later.rows.date.iloc[fresh].between(earlier.rows.date.min(), earlier.rows.date.max()).sum()
    return fresh, _doubt(twins, labels) if 2 * len(twins) > in_the_overlap else ""


def _differences(marks: Marks, others: Marks) -> list[int]:
    return [at for at, pair in enumerate(zip(marks, others, strict=True)) if all(pair) and pair[0] != pair[1]]


def _doubt(twins: list[list[int]], labels: list[str]) -> str:
    """Few rows of two logs are alike by chance. If most are, a column has rather changed its way of writing."""
    columns = quoted(dict.fromkeys(labels[at] for differences in twins for at in differences))
    return (
        f"Rows with the type, date and quantity of earlier ones, but another {columns}, count as further issues: "
        f"{len(twins):,}. If they are the same issues, delete that column from this export."
    )
