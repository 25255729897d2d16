"""A plant's outages and Horizon, and durations as a calendar counts them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
from numpy.typing import ArrayLike

from relxl.arguments import Floats
from relxl.dates import HOURS_PER_DAY, HOURS_PER_MONTH, HOURS_PER_YEAR, NEVER, Dates, date_after, hours_between

_LONGEST = 8000 * 12 * HOURS_PER_MONTH  # reaches past NEVER, and no further than a date can count
_MOST_DAYS_TRIED = 400  # of more outages than this, only every second or third is tried


def shifted(days: Dates | np.datetime64, hours: ArrayLike) -> Dates:
    """The days so many hours later, or earlier. Whole months keep the day of the month, as far as the month has it.

    >>> print(shifted(np.datetime64("2027-03-31"), [-730, 8760, 30 * 24, np.nan]))
    ['2027-02-28' '2028-03-31' '2027-04-30'        'NaT']
    """
    hours = np.clip(hours, -_LONGEST, _LONGEST)
    months = np.round(hours / HOURS_PER_MONTH)
    in_months = np.isclose(months * HOURS_PER_MONTH, hours, rtol=1e-9)
    month = days.astype("datetime64[M]")
    target = month + months.astype("timedelta64[M]")
    last_day = (target + np.timedelta64(1, "M")).astype("datetime64[D]") - np.timedelta64(1, "D")
    by_months = np.minimum(target.astype("datetime64[D]") + (days - month), last_day)
    by_days = days + np.floor(hours / HOURS_PER_DAY + 1e-9).astype("timedelta64[D]")
    return np.asarray(np.minimum(np.where(in_months, by_months, by_days), NEVER), dtype="datetime64[D]")


@dataclass(frozen=True, eq=False)
class Outages:
    """Those of one plant unit: the `listed` days, ascending, and after the last one every `interval` hours."""

    listed: Dates
    interval: float

    @classmethod
    def as_listed(cls, days: Dates, interval_of_one: float) -> "Outages":
        """They go on at the gap between the last two, in whole months if those keep their day.

        >>> outages = Outages.as_listed(np.array(["2029-04-10", "2027-10-10"], "datetime64[D]"), 8760)
        >>> print(outages.between(np.datetime64("2028-01-01"), np.datetime64("2029-12-31")))
        ['2029-04-10' '2030-10-10' '2032-04-10']
        """
        days = np.unique(days.astype("datetime64[D]"))
        if len(days) == 1:
            return cls(days, interval_of_one)
        months = float(np.diff(days[-2:].astype("datetime64[M]")).astype(int)[0]) * HOURS_PER_MONTH
        keeps_its_day = shifted(days[-2], months) == days[-1]
        return cls(days, months if keeps_its_day else float(hours_between(days[-2], days[-1])))

    def between(self, start: np.datetime64, until: np.datetime64) -> Dates:
        """Those from `start` on, of which the last two are after `until`."""
        interval, last = max(self.interval, HOURS_PER_DAY), self.listed[-1]
        steps = np.arange(math.ceil(max(float(hours_between(last, max(until, start))), 0) / interval) + 4)
        if math.isclose(interval / HOURS_PER_MONTH, round(interval / HOURS_PER_MONTH)):
            later = shifted(last, steps * interval)
        else:
            later = np.minimum(last + (steps * interval // HOURS_PER_DAY).astype("timedelta64[D]"), NEVER)
        every = np.append(self.listed[:-1], later)
        to_come = every[every >= start]
        return np.asarray(to_come[: np.count_nonzero(to_come <= until) + 2])


class Calendar:
    """The as-of date, the Horizon, and the outages of each plant unit, by its number."""

    def __init__(self, today: date, outages: Sequence[Outages], horizon: date | None) -> None:
        self.today, self.outages = today, outages
        self.as_of, self.horizon = np.datetime64(today, "D"), np.datetime64(horizon, "D")
        self.horizon_hours = float(self.hours_to(self.horizon))
        self.next_outages = np.array([each.between(self.as_of, self.as_of)[0] for each in outages])
        # Without a Horizon, renewals are planned for a year, or for the next outages if those are later.
        self.until = (
            self.horizon if horizon else max(shifted(self.as_of, HOURS_PER_YEAR).max(), self.next_outages.max())
        )
        # The hours of the outages at which a migration is tried: in each plant unit, and in any.
        self.days_of_unit = [self._tried(each.between(self.as_of, self.until)) for each in outages]
        self.migration_days = np.unique(np.concatenate(self.days_of_unit))

    def _tried(self, outages: Dates) -> Floats:
        hours = self.hours_to(outages[outages <= self.horizon])
        return hours[:: math.ceil(len(hours) / _MOST_DAYS_TRIED) or 1]

    def needed_until(self, migration: Floats) -> Floats:
        """Fleets stay until their migration, or else until the Horizon."""
        return np.where(np.isinf(migration), self.horizon_hours, migration)

    def hours_to(self, days: Dates | np.datetime64) -> Floats:
        return hours_between(self.as_of, days)

    def dates(self, hours: Floats) -> Dates:
        """NaT for a time that is unknown, or never comes."""
        return date_after(self.as_of, np.where(np.isinf(hours), np.nan, hours))

    def day(self, hours: float) -> date:
        """The day of one time that is known."""
        return self.today + timedelta(hours // HOURS_PER_DAY)
