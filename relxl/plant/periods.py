"""The periods of a history: when each begins, and how long it is."""

from bisect import bisect
from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from relxl.arguments import Floats
from relxl.dates import Dates, hours_between

DAY = np.timedelta64(1, "D")


def days_of(column: "pd.Series[pd.Timestamp]") -> Dates:
    return column.to_numpy().astype("datetime64[D]")


def first_days(ends: Dates) -> Dates:
    """Where the periods with these last days begin. Each is as long as the usual step between them; NaT for a lone one.

    >>> print(first_days(np.array(["2026-03-31", "2026-06-30", "2026-12-31"], "datetime64[D]")))
    ['2026-01-01' '2026-04-01' '2026-10-01']
    """
    distinct = np.unique(ends[~np.isnat(ends)])
    if len(distinct) < 2:
        return np.full(len(ends), "NaT", "datetime64[D]")
    months = distinct.astype("datetime64[M]")
    if ((distinct + DAY).astype("datetime64[M]") > months).all():
        return np.asarray(ends.astype("datetime64[M]") + 1 - _usual(np.diff(months)), "datetime64[D]")
    steps = np.diff(distinct)
    usual = _usual(steps)
    # A step of one and a half periods or more has skipped one.
    lengths = np.concatenate([[usual], np.where(2 * steps < 3 * usual, steps, usual)])
    return np.asarray(ends + DAY - lengths[np.minimum(np.searchsorted(distinct, ends), len(steps))], "datetime64[D]")


def _usual(steps: NDArray[Any]) -> np.timedelta64:
    """The most frequent step, and of equals the shortest."""
    distinct, counts = np.unique(steps, return_counts=True)
    return np.timedelta64(distinct[counts.argmax()])


def period_starts(history: pd.DataFrame) -> Dates:
    """The first day of each row of History: its Period start, or else what the other periods imply."""
    starts, ends = days_of(history.period_start), days_of(history.period_end)
    blank = np.isnat(starts)
    starts[blank] = first_days(ends[blank])
    return starts


def period_hours(history: pd.DataFrame) -> Floats:
    """The length of each row's period. NaN where it has no Period start, and there is no other period to tell by."""
    return hours_between(period_starts(history), days_of(history.period_end) + DAY)


class Period(NamedTuple):
    """Both days belong to it."""

    start: date
    end: date

    @property
    def months(self) -> int:
        """How many whole calendar months it is, or 0."""
        if self.start.day > 1 or (self.end + timedelta(1)).day > 1:
            return 0
        return 12 * (self.end.year - self.start.year) + self.end.month - self.start.month + 1

    @property
    def label(self) -> str:
        """Its header in a Plant and in a workbook.

        >>> Period(date(2026, 4, 1), date(2026, 6, 30)).label, Period.of("2024-02").end.day
        ('2026 Q2', 29)
        """
        year, month = self.start.year, self.start.month
        if self.months == 1:
            return f"{year}-{month:02}"
        if self.months == 3 and month % 3 == 1:
            return f"{year} Q{month // 3 + 1}"
        return str(year) if (self.months, month) == (12, 1) else f"{self.start} to {self.end}"

    @classmethod
    def of(cls, label: str) -> "Period":
        if " to " in label:
            return cls(*map(date.fromisoformat, label.split(" to ")))
        period = pd.Period(label.replace(" ", ""))
        return cls(period.start_time.date(), period.end_time.date())

    def overlaps(self, other: "Period") -> bool:
        return self.start <= other.end and other.start <= self.end


def apart(periods: Iterable[Period]) -> list[Period]:
    """The periods in order, without those that overlap a shorter one, as a year's total does its months."""
    kept: list[Period] = []
    for period in sorted(set(periods), key=lambda period: (period.end - period.start, period)):
        at = bisect(kept, period)
        if not any(map(period.overlaps, kept[max(at - 1, 0) : at + 1])):
            kept.insert(at, period)
    return kept


def log_span(log: pd.DataFrame, start: date | None, end: date | None) -> Period | None:
    """The days that a Log covers: as they are stated, or else from its first date to its last."""
    days = log.date.dropna()
    if days.empty:
        return None
    span = Period(start or days.min().date(), end or days.max().date())
    return span if span.start <= span.end else None
