"""What a planner's rows mean, as the manual tells it: fleets, pools, projects and outages.

The referee and the search of every schedule both start here. It shares no code with relxl, and counts in days.
"""

import math
from calendar import monthrange
from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache, cached_property

YEAR = 365
NEVER = math.inf


def months_after(day, months):
    year, month = divmod(12 * day.year + day.month - 1 + int(months), 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def first_given(header, rows, blank=None):
    return next((row[header] for row in rows if row.get(header) is not None), blank)


class Plant:
    def __init__(self, types, settings, components=(), platforms=(), fleets=(), outages=(), budgets=(), decisions=()):
        self.settings, self.components, self.platforms = settings, components, platforms
        self.fleets, self.listed_outages, self.budgets = fleets, outages, budgets
        self.decisions = {row["Action id"]: row for row in decisions}
        self.outages, self.budget = cache(self._outages), cache(self._budget)
        self.horizon = self.day(settings["Horizon"])
        self.types = {row["Type"]: Type(self, row) for row in types}
        newest = {name: each.newest for name, each in self.types.items()}
        self.pools = {
            name: Pool(self, each, [self.types[other] for other in newest if newest[other] is each])
            for name, each in self.types.items()
            if newest[name] is each
        }
        keys = sorted({(each.platform, unit) for each in self.types.values() for unit in each.fleets})
        self.projects = {key: Project(self, *key) for key in keys}

    def project(self, action):
        """An action names no plant unit where there is no doubt."""
        own = [key for key in self.projects if key[0] == (action["platform"] or action["type"])]
        own = [key for key in own if self.projects[key].installed]
        return own[0] if len(own) == 1 else (own[0][0], action["plant_unit"] or "")

    def day(self, when):
        return NEVER if when is None else (when - self.settings["As of"]).days

    def date(self, day):
        return None if day == NEVER else self.settings["As of"] + timedelta(day)

    def present(self, cost, day):
        return cost / (1 + self.settings.get("Discount rate", 0)) ** (day / YEAR)

    def _budget(self, year):
        rows = sorted((row for row in self.budgets if row["Year"] <= year), key=lambda row: -row["Year"])
        return first_given("Budget", rows[:1], math.inf)

    def platform_rows(self, platform, unit=""):
        return [row for row in self.platforms if row["Platform"] == platform and (row.get("Plant unit") or "") == unit]

    def accepted_risk(self, platform):
        return first_given("Risk", self.platform_rows(platform))

    def critical_pools(self, platform):
        return [
            name
            for name, pool in self.pools.items()
            if pool.is_critical and any(each.platform == platform for each in pool.types)
        ]

    def _outages(self, unit):
        """Their days, up to the Horizon. The last gap is taken to be whole months."""
        own, common = (
            [row["Date"] for row in self.listed_outages if (row.get("Plant unit") or "") == each] for each in (unit, "")
        )
        dates = sorted(own or common or [self.settings["Next outage"]])
        gap = round((dates[-1] - dates[-2]).days / 30.44) if len(dates) > 1 else 12
        while dates[-1] < self.settings["Horizon"]:
            dates.append(months_after(dates[-1], gap))
        return [day for day in map(self.day, dates) if 0 <= day <= self.horizon]


@dataclass(eq=False)
class Type:
    """One row of Types. Where its rate or its life is estimated from records, they are given here."""

    plant: Plant
    row: dict
    given_rate: tuple | None = None
    given_lives: tuple | None = None
    given_batch: float = 1

    def get(self, header, blank=0):
        return first_given(header, [self.row], blank)

    @property
    def name(self):
        return self.row["Type"]

    @cached_property
    def platform(self):
        return self.get("Platform", self.name)

    @property
    def successor(self):
        return self.plant.types.get(self.get("Successor"))

    @property
    def newest(self):
        return self.successor.newest if self.get("Drop-in") == "yes" else self

    @cached_property
    def heir(self):
        """The type that is bought in its place, once it is migrated."""
        return self.newest.successor and self.newest.successor.newest

    @cached_property
    def components(self):
        return [row for row in self.plant.components if row.get("Type") == self.name]

    @cached_property
    def fleets(self):
        """The units installed, by plant unit."""
        listed = {row["Plant unit"]: int(row["Installed"]) for row in self.plant.fleets if row["Type"] == self.name}
        counted = Counter(row["Plant unit"] for row in self.components if row.get("Plant unit"))
        return listed or dict(counted) or {"": int(self.get("Installed", len(self.components)))}

    def unit_of(self, component):
        return component.get("Plant unit") or max(self.fleets, key=self.fleets.get)

    def leaves(self, component, schedule):
        return min(schedule.get((self.platform, self.unit_of(component)), NEVER), self.plant.horizon + 1)

    def renewals(self, component, schedule):
        """At the last outage of its plant unit before Life min, or at the next, unless it lasts until it leaves."""
        plant, years, since = self.plant, self.get("Life min [years]"), component.get("In service")
        leaves = min(self.leaves(component, schedule), plant.horizon)
        outages = [day for day in plant.outages(self.unit_of(component)) if day < leaves]
        while years and since and outages and (end := plant.day(months_after(since, 12 * years))) < leaves:
            yield (day := max((day for day in outages if day <= end), default=outages[0]))
            since, outages = plant.date(day), [later for later in outages if later > day]

    @property
    def ages(self):
        return bool(self.given_lives or (self.get("Shape") and not self.given_rate))

    @cached_property
    def scrap(self):
        return 1 if self.get("Repairable") == "no" else self.get("Scrap share")

    @cached_property
    def yearly_rate(self):
        """Of one unit: the mean, and the squared coefficient of variation, by the table in the manual."""
        if self.given_rate:
            return self.given_rate
        stated, drift = 1 / self.get("MTBF [years]"), self.plant.settings["Rate drift"]
        failures, exposure = self.get("Failures"), self.get("Exposure [years]")
        weight = exposure / (exposure + 1 / stated)
        mean = (failures + 1) / (exposure + 1 / stated) * self.get("Duty", 1)
        return mean, (1 + weight / (failures + 1)) * (1 + drift**2) - 1


@dataclass(frozen=True)
class Fleet:
    type: Type
    unit: str
    installed: int
    since: float
    until: float


class Pool:
    """The spares of the `types` that fit in each other's places. It has the dates and prices of the `newest`."""

    def __init__(self, plant, newest, types):
        self.plant, self.newest, self.types = plant, newest, types
        rows = [newest.row, *plant.platform_rows(newest.platform)]
        production_end, support_end = first_given("Production end", rows), first_given("Support end", rows)
        self.made_until = plant.day(production_end or support_end)
        self.supported_until = plant.day(support_end or production_end)
        self.size = int(sum(each.get("Stock") + each.get("On order") + each.get("In repair") for each in types))
        self.accepted_risk = newest.get("Risk", plant.settings["Risk"])
        self.repair_time = newest.get("Repair time [days]", plant.settings.get("Repair time [days]", 0))
        self.order_time = newest.get("Order time [days]", self.repair_time)
        self.is_critical = any(each.get("Critical") != "no" for each in types)
        self.is_made = self.made_until > 0
        self.price = newest.get("Unit cost") if self.is_made else newest.get("Used price", 3 * newest.get("Unit cost"))
        self.available = math.inf if self.is_made else newest.get("Used available", math.inf)

    def fleets(self, schedule):
        """Those that it serves, where the `schedule` gives the day of each project that is done."""

        def leaves(of_type, unit, since):
            day = schedule.get((of_type.platform, unit), NEVER)
            return day if since <= day < NEVER else self.plant.horizon

        found = [
            Fleet(each, unit, count, -NEVER, leaves(each, unit, -NEVER))
            for each in self.types
            for unit, count in each.fleets.items()
        ]
        for old in self.plant.types.values():
            if old.heir is self.newest:
                for unit, count in old.fleets.items():
                    if (day := schedule.get((old.platform, unit), NEVER)) < NEVER:
                        found.append(Fleet(old.heir, unit, count, day, leaves(old.heir, unit, day + 1)))
        return [each for each in found if each.installed]

    def harvests(self, schedule):
        """The day and the units of each. Units whose age matters are not counted."""
        if any(each.ages or each.get("Life min [years]") for each in self.types):
            return []
        removed = Counter()
        for each in self.types:
            removed.update({(each.platform, unit): count for unit, count in each.fleets.items()})
        return [
            (schedule[key], math.floor(round(self.plant.projects[key].harvest_share * count, 9)))
            for key, count in removed.items()
            if schedule.get(key, NEVER) < NEVER
        ]


class Project:
    def __init__(self, plant, platform, unit):
        self.plant, self.platform, self.unit = plant, platform, unit
        types = [each for each in plant.types.values() if each.platform == platform]
        own, common = plant.platform_rows(platform, unit), plant.platform_rows(platform)
        rows = own + common
        self.is_named = bool(types[0].get("Platform"))
        here, everywhere = sum(t.fleets.get(unit, 0) for t in types), sum(sum(t.fleets.values()) for t in types)
        self.entered = plant.day(first_given("Replacement date", [*rows, types[0].row])) if here else NEVER
        self.harvest_share = first_given("Harvest share", rows, 0)

        months = first_given("Migration time [months]", rows, max(t.get("Migration time [months]") for t in types))
        deliveries = [plant.pools[t.heir.name].order_time for t in types if t.heir and t.fleets.get(unit)]
        self.earliest = max([plant.day(months_after(plant.settings["As of"], months)), *deliveries])

        decision = plant.decisions.get(f"replace-platform/{platform}/{unit}", {})
        until = (
            NEVER if decision.get("Status") == "declined" else decision.get("Until") and plant.day(decision["Until"])
        )
        self.earliest = max(self.earliest, until or 0)

        quotes = [each.get("Migration cost", None) for each in types]
        whole = first_given("Migration cost", common, None if None in quotes else sum(quotes))
        self.quote = first_given("Migration cost", own, whole and whole * here / max(everywhere, 1))
        self.installed, self.heir = here, None if self.is_named else types[0].heir

    def cost(self, day):
        """The quote, or else for a lone type the parts while they are on sale, or else None."""
        if self.quote is None and self.heir and day < self.plant.pools[self.heir.name].made_until:
            return self.installed * self.heir.get("Unit cost")
        return self.quote

    @property
    def days(self):
        """Those on which it may be done, and never."""
        if self.entered < NEVER or not self.installed:
            return [self.entered]
        return [NEVER, *(day for day in self.plant.outages(self.unit) if day >= self.earliest)]


def is_crowded(plant, schedule):
    """Whether the schedule adds to an outage that would then have more than its Projects per outage."""
    named = [(plant.projects[key], day) for key, day in schedule.items() if day < NEVER]
    named = [(project, day) for project, day in named if project.is_named]
    counts = Counter((project.unit, day) for project, day in named)
    most = plant.settings.get("Projects per outage") or math.inf
    return any(counts[project.unit, day] > most and project.entered == NEVER for project, day in named)
