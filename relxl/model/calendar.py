"""A plant's outages and Horizon, and durations as a calendar counts them."""

import math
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


class Calendar:
    """An outage every `interval` hours from the `first`, which may be past, or else from today."""

    def __init__(self, today: date, first: date | None, interval: float, horizon: date | None) -> None:
        self.today, self.interval = today, interval
        self.as_of, self.first, self.horizon = (np.datetime64(day, "D") for day in (today, first or today, horizon))
        self.horizon_hours = float(self.hours_to(self.horizon))
        # Without a Horizon, renewals are planned for a year, or for the next outage if that is later.
        self.until = self.horizon if horizon else max(shifted(self.as_of, HOURS_PER_YEAR).max(), self.first)
        outages = self.outages(self.until)
        self.next_outage, hours = outages[0], self.hours_to(outages[outages <= self.horizon])
        # The hours of the outages at which a migration is tried.
        self.migration_days = hours[:: math.ceil(len(hours) / _MOST_DAYS_TRIED) or 1]

    def outages(self, until: np.datetime64) -> Dates:
        """Those to come, of which the last two are after `until`."""
        interval = max(self.interval, HOURS_PER_DAY)
        span = max(float(hours_between(self.first, max(until, self.as_of))), 0)
        steps = np.arange(math.ceil(span / interval) + 4)
        if math.isclose(interval / HOURS_PER_MONTH, round(interval / HOURS_PER_MONTH)):
            every = shifted(self.first, steps * interval)
        else:
            every = np.minimum(self.first + (steps * interval // HOURS_PER_DAY).astype("timedelta64[D]"), NEVER)
        to_come = every[every >= self.as_of]
        return np.asarray(to_come[: np.count_nonzero(to_come <= until) + 2])

    def needed_until(self, migration: Floats) -> Floats:
        """Fleets stay until their migration, or else until the Horizon."""
        return np.where(np.isinf(migration), self.horizon_hours, migration)

    def days_with(self, own: Floats) -> Floats:
        """[row, time]: the migration days, the Horizon, and then each row's `own` time."""
        return np.column_stack([np.tile([*self.migration_days, self.horizon_hours], (len(own), 1)), own])

    def hours_to(self, days: Dates | np.datetime64) -> Floats:
        return hours_between(self.as_of, days)

    def dates(self, hours: Floats) -> Dates:
        """NaT for a time that is unknown, or never comes."""
        return date_after(self.as_of, np.where(np.isinf(hours), np.nan, hours))

    def day(self, hours: float) -> date:
        """The day of one time that is known."""
        return self.today + timedelta(hours // HOURS_PER_DAY)
