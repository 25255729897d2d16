"""Plays out what happens to a planner who does what Actions says. It shares no code with relxl, and counts in days."""

import math
from dataclasses import dataclass
from datetime import date

import numpy as np

PURCHASES = ("Order", "Find spares", "Last-time buy", "Order for renewal")
YEAR = 365
PAST = -2 * YEAR  # from when failures are played, so that some units are away today


@dataclass
class Type:
    """One row of Types, as typed, with its components and actions. `law` may stand in for its rate or its life."""

    row: dict
    settings: dict
    components: list
    actions: list
    law: object = None

    def get(self, header, blank=0):
        value = self.row.get(header)
        return blank if value is None else value

    def day(self, when):
        return math.inf if when is None else (when - self.settings["As of"]).days

    @property
    def made_until(self):
        return self.day(self.get("Production end", None) or self.get("Support end", None))

    @property
    def supported_until(self):
        return self.day(self.get("Support end", None) or self.get("Production end", None))

    @property
    def stays_until(self):
        return self.day(self.get("Replacement date", None) or self.settings["Horizon"])

    @property
    def leaves(self):
        return min(
            (self.day(a["due"]) for a in self.actions if a["action"] == "Replace type"), default=self.stays_until
        )

    @property
    def pool(self):
        return self.get("Stock") + self.get("On order") + self.get("In repair")

    def bought(self, *kinds):
        return sum(a["quantity"] or 0 for a in self.actions if a["action"] in kinds)

    def yearly_rate(self):
        """The mean and the squared coefficient of variation for the whole type, by the table in the manual."""
        stated, drift = 1 / self.get("MTBF [years]"), self.settings["Rate drift"]
        failures, exposure = self.get("Failures"), self.get("Exposure [years]")
        weight = exposure / (exposure + 1 / stated)
        mean = (failures + 1) / (exposure + 1 / stated) * self.get("Installed") * self.get("Duty", 1)
        return mean, (1 + weight / (failures + 1)) * (1 + drift**2) - 1

    def failures(self, random, futures, start, end):
        """[future, failure]: the days of the failures in order, padded with infinity."""
        if callable(self.law):
            days = self.law(self, random, futures, end)
        elif self.get("Shape"):
            days = self.by_age(
                random, np.full(futures, self.get("Shape")), np.full(futures, self.get("Scale [years]")), end
            )
        else:
            days = at_random(random, futures, *(self.law or self.yearly_rate()), start, end)
        days = np.sort(np.where((days >= start) & (days < end), days, np.inf), axis=1)
        return days[:, : max(np.isfinite(days).sum(axis=1).max(), 1)]

    def by_age(self, random, shape, scale_years, end):
        duty, futures = self.get("Duty", 1), len(shape)
        scale, background = scale_years * YEAR / duty, self.get("Random rate [1/year]") * duty / YEAR
        found = []
        for component in self.components:
            renewals = [self.day(a["due"]) for a in self.actions if a["subject"] == component["Component"]]
            for start, stop in zip([0, *renewals], [*renewals, end], strict=True):
                now = np.full(futures, float(start))
                age = 0 if start in renewals else -self.day(component["In service"])
                while (now < stop).any():
                    life = scale * ((age / scale) ** shape + random.exponential(size=futures)) ** (1 / shape) - age
                    now = now + (np.minimum(life, random.exponential(1 / background, futures)) if background else life)
                    found.append(np.where(now < stop, now, np.inf))
                    age = 0
        long_run = 1 / (scale * np.vectorize(math.gamma)(1 + 1 / shape)) + background
        # Before today, units failed as often as today, but no more often than in the long run.
        ages = [-self.day(component["In service"]) for component in self.components]
        today = sum(((age + 1) / scale) ** shape - (age / scale) ** shape + background for age in ages)
        found += list(at_random(random, futures, YEAR * np.minimum(today, len(ages) * long_run), 0, PAST, 0).T)
        if undated := self.get("Installed") - len(ages):
            rate = undated * YEAR * long_run
            found += list(at_random(random, futures, rate, self.settings["Rate drift"] ** 2, PAST, end).T)
        return np.column_stack(found)

    def run_out_risks(self, random, futures):
        """With the actions, and with one unit fewer. A renewal takes a unit, whether it was ordered or not."""
        days = self.failures(random, futures, 0, self.leaves)
        chance = np.select([days >= self.supported_until, days >= self.made_until], [1, self.get("Scrap share")], 0)
        lost = (random.random(days.shape) < chance) & np.isfinite(days)
        changes = [(self.day(a["due"]), a["quantity"] or 0) for a in self.actions if a["action"] in PURCHASES]
        changes += [(self.day(a["due"]) + 0.5, -1) for a in self.actions if a["action"] == "Replace component"]
        lowest = np.full(futures, np.inf)
        for moment in {self.leaves, *(day + step for day, _ in changes for step in (-0.1, 0.1))}:
            owned = self.pool + sum(units for day, units in changes if day <= moment)
            left = owned - (lost & (days <= moment)).sum(axis=1)
            lowest = np.minimum(lowest, left) if moment >= 0 else lowest
            if moment == self.leaves:
                at_the_end = left
        return (lowest < 0).mean(), (at_the_end < 1).mean()

    def wait_shares(self, random, futures, pools):
        """For each of the pools, kept up as in today's stage: the share of failures that wait, and its error.

        For units that age, it is that of the first year if that is higher.
        """
        repair = self.get("Repair time [days]")
        days = self.failures(random, futures, PAST, min(self.supported_until, self.stays_until))
        if not self.get("Shape") and not callable(self.law):
            days = self.failures(random, futures, PAST, 8 * YEAR)
        new_one = self.get("Order time [days]", repair) if self.made_until > 0 else 0
        back = days + np.where(random.random(days.shape) < self.get("Scrap share"), new_one, repair)
        away = np.column_stack([(back[:, :at] > days[:, at, None]).sum(axis=1) for at in range(days.shape[1])])
        spans = [math.inf, YEAR] if self.get("Shape") or callable(self.law) else [math.inf]
        return [max(share_of(away >= pool, (days >= 0) & (days < span)) for span in spans) for pool in pools]


def share_of(waited, counted):
    waits, failures = (waited & counted).sum(axis=1), counted.sum(axis=1)
    share = waits.sum() / max(failures.sum(), 1)
    return share, math.sqrt(((waits - share * failures) ** 2).sum() + 1) / max(failures.sum(), 1)


def at_random(random, futures, yearly, spread, start, end):
    """A Poisson process whose rate is drawn once for each future."""
    rate = yearly / YEAR * (random.gamma(1 / spread, spread, futures) if spread else np.ones(futures))
    counts = random.poisson(rate * (end - start))
    days = random.uniform(start, end, (futures, max(counts.max(), 1)))
    return np.where(np.arange(days.shape[1]) < counts[:, None], days, np.inf)


def outages(first, until):
    return [day for year in range(100) if (day := date(first.year + year, first.month, first.day)) <= until]
