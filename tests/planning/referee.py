"""Plays out what happens to a plant whose planner does what Actions says, failure by failure.

It shares no code with relxl, and counts in days.
"""

import math
from collections import defaultdict

import numpy as np

from tests.planning.rows import NEVER, YEAR, is_crowded

PURCHASES = ("Order", "Find spares", "Last-time buy", "Order for renewal")
MIGRATIONS = ("Replace type", "Replace platform")
FUTURES = 6000
PAST = -2 * YEAR  # from when failures are played, so that some units are away today


class Referee:
    def __init__(self, plant, actions, seed=0, futures=FUTURES):
        self.plant, self.random, self.futures = plant, np.random.default_rng(seed), futures
        self.actions = [each for each in actions if each["status"] != "declined"]
        self.schedule = {
            plant.project(each): plant.day(each["due"]) for each in self.actions if each["action"] in MIGRATIONS
        }
        self.renewals = defaultdict(list)
        for each in self.actions:
            if each["action"] == "Replace component":
                self.renewals[each["subject"]].append(plant.day(each["due"]))

    def purchases(self, pool, kinds=PURCHASES):
        return [each for each in self.actions if each["action"] in kinds and each["type"] == pool.newest.name]

    def bought_today(self, pool):
        """What fills the pool for the fleets that it has now."""
        orders = self.purchases(pool, ["Order", "Find spares"])
        return sum(each["quantity"] or 0 for each in orders if not each["id"].endswith("/migration"))

    def objections(self):
        """Whatever keeps the actions from being carried out as they are written."""
        for key, project in self.plant.projects.items():
            if self.schedule.get(key, NEVER) not in project.days:
                yield f"{key} cannot be done on {self.plant.date(self.schedule.get(key, NEVER))}"
        if is_crowded(self.plant, self.schedule):
            yield "An outage has too many projects"
        for name, pool in self.plant.pools.items():
            if self.bought_today(pool) > pool.available:
                yield f"So many used units of {name} are not to be had"
            for each in self.purchases(pool, ["Order", "Last-time buy", "Order for renewal"]):
                if self.plant.day(each["due"]) > pool.made_until:
                    yield f"{name} is not on sale on {each['due']}"
            for each in pool.types:
                for component in each.components:
                    if not set(each.renewals(component, self.schedule)) <= set(self.renewals[component["Component"]]):
                        yield f"{component['Component']} is not renewed in time"
                    if max(self.renewals[component["Component"]], default=0) >= each.leaves(component, self.schedule):
                        yield f"{component['Component']} is renewed when it has left"

    def drifts(self, pool):
        """For each of its types, by future: the true rate over the estimated one. Revisions drift together."""
        if len(pool.types) == 1 and not pool.newest.ages:
            return {pool.newest: self.around_one(pool.newest.yearly_rate[1])}
        spread = self.plant.settings["Rate drift"] ** 2
        common = self.around_one(spread)
        errors = {each: 0 if each.ages else (1 + each.yearly_rate[1]) / (1 + spread) - 1 for each in pool.types}
        return {each: common * self.around_one(error) for each, error in errors.items()}

    def around_one(self, spread):
        return self.random.gamma(1 / spread, spread, self.futures) if spread > 1e-12 else np.ones(self.futures)

    def failures(self, pool, fleets, start, end, renewals):
        """[future, failure]: their days in order, padded with infinity, and whether the unit is beyond repair."""
        drifts, found = self.drifts(pool), [(np.full((self.futures, 1), np.inf), 0)]
        for of_type in pool.types:
            own = [each for each in fleets if each.type is of_type]
            if of_type.ages:
                found += [(days, of_type.scrap) for days in self.by_age(of_type, own, drifts[of_type], end, renewals)]
                continue
            for each in own:
                rate = each.installed * of_type.yearly_rate[0] / YEAR * drifts[of_type]
                days = self.in_batches(rate, of_type.given_batch, max(each.since, start), min(each.until, end))
                found.append((days, of_type.scrap))
        days = np.column_stack([days for days, _ in found])
        is_scrapped = np.column_stack([self.random.random(days.shape) < scrap for days, scrap in found])
        days = np.where((days >= start) & (days < end), days, np.inf)
        order = days.argsort(axis=1)[:, : max(np.isfinite(days).sum(axis=1).max(), 1)]
        return np.take_along_axis(days, order, 1), np.take_along_axis(is_scrapped, order, 1)

    def at_random(self, rate, start, end):
        """A Poisson process, with a rate for each future."""
        counts = self.random.poisson(rate * max(end - start, 0))
        days = start + (end - start) * self.random.random((self.futures, counts.max()))
        return np.where(np.arange(days.shape[1]) < counts[:, None], days, np.inf)

    def in_batches(self, rate, batch, start, end):
        """Their sizes are logarithmic, and such that the variance of the demand is `batch` times its mean."""
        if batch == 1:
            return self.at_random(rate, start, end)
        days = self.at_random(rate * math.log(batch) / (batch - 1), start, end)
        sizes = self.random.logseries(1 - 1 / batch, days.shape) * np.isfinite(days)
        units = np.full((self.futures, sizes.sum(axis=1).max()), np.inf)
        units[np.arange(units.shape[1]) < sizes.sum(axis=1)[:, None]] = np.repeat(days, sizes.ravel())
        return units

    def by_age(self, of_type, fleets, drift, end, renewals):
        stated = (np.full(self.futures, of_type.get(header)) for header in ("Shape", "Scale [years]"))
        (shape, years), duty = of_type.given_lives or stated, of_type.get("Duty", 1)
        law = shape, scale, background = shape, years * YEAR / duty, of_type.get("Random rate [1/year]") * duty / YEAR
        long_run = 1 / (scale * np.vectorize(math.gamma)(1 + 1 / shape)) + background
        ages = []
        for fleet in fleets:
            here = [each for each in of_type.components if of_type.unit_of(each) == fleet.unit and fleet.since < 0]
            until = min(fleet.until, end)
            for component in here:
                ages.append(-self.plant.day(component["In service"]))
                yield from self.of_a_position(law, ages[-1], renewals[component["Component"]], until)
            yield self.at_random((fleet.installed - len(here)) * long_run * drift, max(fleet.since, PAST), until)
        # Before today, units failed as often as today, but no more often than in the long run.
        today = sum(((age + 1) / scale) ** shape - (age / scale) ** shape + background for age in ages)
        yield self.at_random(np.minimum(today, len(ages) * long_run), PAST, 0)

    def of_a_position(self, law, age, renewals, end):
        (shape, scale, background), random = law, self.random
        for start, stop in zip([0, *renewals], [*renewals, end], strict=True):
            now, stop = np.full(self.futures, float(start)), min(stop, end)
            age = 0 if start in renewals else age
            while (now < stop).any():
                life = scale * ((age / scale) ** shape + random.exponential(size=self.futures)) ** (1 / shape) - age
                if background:
                    life = np.minimum(life, random.exponential(1 / background, self.futures))
                now, age = now + life, 0
                yield np.where(now < stop, now, np.inf)

    def runs_out(self, pool):
        """For each future: whether it does with the actions, and with one unit fewer in the final buy."""
        day = self.plant.day
        days, is_scrapped = self.failures(pool, pool.fleets(self.schedule), 0, NEVER, self.renewals)
        lost = np.where(days >= np.where(is_scrapped, pool.made_until, pool.supported_until), days, np.inf)
        changes = [(day(each["due"]), each["quantity"] or 0) for each in self.purchases(pool)]
        changes += pool.harvests(self.schedule)
        # A renewal takes a unit, whether that was ordered for it or not.
        components = [row["Component"] for each in pool.types for row in each.components]
        changes += [(when + 0.5, -1) for name in components for when in self.renewals[name]]
        moments = np.array([1e6, *{when + step for when, _ in changes for step in (-0.1, 0.1) if when + step > 0}])
        owned = [pool.size + sum(units for when, units in changes if when <= moment) for moment in moments]
        left = owned - np.column_stack([(lost <= moment).sum(axis=1) for moment in moments])
        final = min((day(each["due"]) for each in self.purchases(pool, ["Last-time buy", "Find spares"])), default=0)
        return (left < 0).any(axis=1), (left < (moments > final)).any(axis=1)

    def wait_shares(self, pool, sizes):
        """For each of the sizes, kept up as in today's stage: the share of failures that wait, and its error.

        For units that age, it is that of the first year if that is higher.
        """
        if ages := any(each.ages for each in pool.types):
            entered = {key: project.entered for key, project in self.plant.projects.items()}
            # The pool is held for as long as the Replacement dates say, whatever else the plan chooses.
            of_pool = [(each, row) for each in pool.types for row in each.components]
            renewals = {row["Component"]: [*each.renewals(row, entered)] for each, row in of_pool}
            days, is_scrapped = self.failures(pool, pool.fleets(entered), PAST, pool.supported_until, renewals)
        else:
            days, is_scrapped = self.failures(pool, pool.fleets({}), PAST, 8 * YEAR, {})
        back = days + np.where(is_scrapped, pool.order_time if pool.is_made else 0, pool.repair_time)
        away = np.column_stack([(back[:, :at] > days[:, at, None]).sum(axis=1) for at in range(days.shape[1])])
        spans = [math.inf, YEAR] if ages else [math.inf]
        return [max(share_of(away >= size, (days >= 0) & (days < span)) for span in spans) for size in sizes]


def share_of(waited, counted):
    waits, failures = (waited & counted).sum(axis=1), counted.sum(axis=1)
    share = waits.sum() / max(failures.sum(), 1)
    return share, math.sqrt(((waits - share * failures) ** 2).sum() + 1) / max(failures.sum(), 1)
