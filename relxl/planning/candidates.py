"""Prices every other schedule of each platform, and finds the best of each strategy and where the choice turns."""

from functools import cached_property

import numpy as np

from relxl.arguments import Booleans, Floats, Integers
from relxl.members import firsts, numbered
from relxl.planning.choosing.choose import best, goals_of
from relxl.planning.choosing.groups import Schedules
from relxl.planning.choosing.options import Options
from relxl.planning.payments import A_CENT
from relxl.planning.plan import Plan


class Candidates:
    """A candidate is a schedule for one `platform`, with all others as planned and whatever the limits.

    They are numbered, the chosen ones first and in the order of the platforms. -1 stands for none.
    """

    def __init__(self, plan: Plan) -> None:
        self._plan, every = plan, np.arange(len(plan.model.platforms.name))
        probes = Options.of(plan.basis, plan.groups, _probes(plan), exactly=False)
        self.options = options = Options.joined([plan.options, probes])
        # The options that differ from the plan in one platform.
        platform = plan.model.projects.platform[options.project]
        differs = options.day != plan.migration[options.project]
        lowest = np.minimum.reduceat(np.where(differs, platform, len(every)), options.first)
        others = np.flatnonzero(lowest == np.maximum.reduceat(np.where(differs, platform, -1), options.first))
        chosen = plan.chosen[plan.groups.of_platform]
        self.option, self.platform = np.append(chosen, others), np.append(every, lowest[others])
        self._goals = [goal[self.option] for goal in goals_of(options)]
        self._read_the_projects()
        self._price(chosen)
        self._choose(every)

    def _read_the_projects(self) -> None:
        """Among an option's entries, a platform's projects follow one another."""
        model, options, projects = self._plan.model, self.options, self._plan.model.projects_of_platform
        count = projects.count[self.platform]
        first = options.first[self.option] + self._plan.groups.projects.place[projects.at(self.platform, 0)]
        of_entry, place = numbered(count)
        entry = first[of_entry] + place
        migrates = np.isfinite(day := options.day[entry])
        self.last_day = np.maximum.reduceat(np.where(migrates, day, -np.inf), firsts(count))
        self.migrates, self.final_buy = np.isfinite(self.last_day), options.final_buy[first]
        self._units = options.units_to_pay[first]
        self._migration_cost = np.bincount(of_entry, options.migration_cost[entry])
        shares = model.projects.share[options.project[entry]] * model.discount(np.where(migrates, day, 0)) * migrates
        self._of_a_quote = np.bincount(of_entry, shares)  # the present value of a quote of 1 for the whole platform

    def _price(self, chosen: Integers) -> None:
        """What it changes for a Successor's spares counts too. A named platform has the costs that are known."""
        plan, model, options, platform = self._plan, self._plan.model, self.options, self.platform
        beyond_its_group = plan.sets.total(np.nan_to_num(plan.spares_cost)) - options.spares_cost[chosen]
        self._spares_cost = np.maximum(beyond_its_group[platform] + options.spares_cost[self.option], 0)
        is_judged, is_named = ~np.isnan(plan.planned.size + plan.planned.run_out_risk), model.platforms.is_named
        lacks_a_price = model.of_any_pool(np.isnan(model.pools.price))[platform] & (self._units > 0)
        is_partial = lacks_a_price | model.of_any_pool(~is_judged)[platform]
        has_a_cost = ~is_partial | (is_named[platform] & (self._spares_cost > A_CENT))
        # A pool that platforms share is paid for once, by that of the type which is bought.
        is_borrowed = model.pools.platform[plan.sets.row] != plan.sets.owner
        borrowed = plan.sets.only(is_borrowed).total(np.nan_to_num(plan.spares_cost))[platform]
        self.present_cost = np.where(has_a_cost, self._spares_cost - borrowed + self._migration_cost, np.nan)
        is_known = np.where(is_named, model.of_any_pool(is_judged), ~model.of_any_pool(~is_judged))
        of_the_others = np.where(plan.stays_short, 0, options.excess[chosen] + 1e-12)
        self.keeps_risk = (options.excess[self.option] <= of_the_others[platform]) & is_known[platform]

    def _best(self, among: Booleans) -> Integers:
        return best(self._goals, self.platform, len(self._plan.runs_short), among)

    def _choose(self, every: Integers) -> None:
        model, buys, is_other = self._plan.model, self.final_buy > 0, np.arange(len(self.platform)) >= len(every)
        is_dated = model.of_any_project(model.projects.is_dated)
        # Where no used unit is to be had, keeping the platform as it is stands in the place of buying.
        strategies = ~self.migrates, self.migrates & buys, self.migrates & ~buys
        bests = [np.where(each[every], every, self._best(each)) for each in strategies]
        self.buying = bests[0]
        self.by_strategy: Integers = np.where(self._plan.runs_short | is_dated | self.migrates[every], bests, -1).T

        # What would be chosen but for a Replacement date or a limit; or else the runner-up.
        free, rivals = self._best(is_other), self.by_strategy
        is_rival = (rivals >= 0) & (rivals != every[:, None]) & self.keeps_risk[rivals]
        cheapest = np.lexsort((self.present_cost[rivals], ~is_rival))[:, 0]
        is_better = (self.present_cost[free] < self.present_cost[every] - 1) | ~self.keeps_risk[every]
        second = np.where((free >= 0) & self.keeps_risk[free], free, -1)
        self.better: Integers = np.where(is_better, second, -1)
        # That of a lone type has another strategy. A platform's may differ only in its plant unit or its day.
        self.runner_up: Integers = np.where(
            model.platforms.is_named, second, np.where(is_rival, rivals, -1)[every, cheapest]
        )

    @cached_property
    def _against_buying(self) -> tuple[Floats, Floats]:
        """What each migration saves in spares, and how many of the platform's own unit prices that is."""
        kept = self.buying[self.platform]
        counts = (kept >= 0) & self.keeps_risk[kept] & self.keeps_risk & self.migrates & (self._of_a_quote > 0)
        saved, units = (np.where(counts, each[kept] - each, np.nan) for each in (self._spares_cost, self._units))
        return saved, units

    def _of_platforms(self, combine: np.ufunc, values: Floats) -> Floats:
        found = np.full(len(self.buying), np.nan)
        combine.at(found, self.platform, values)
        return found

    @cached_property
    def _pays_below(self) -> Floats:
        """For each migration: the quote for the whole platform at which it costs as much as buying."""
        saved = self._against_buying[0]
        return np.where(saved > A_CENT, saved, np.nan) / self._of_a_quote

    @cached_property
    def break_even_cost(self) -> Floats:
        """Above this quote for the whole platform, buying until the Horizon is the cheapest."""
        return self._of_platforms(np.fmax, self._pays_below)

    @cached_property
    def migrating(self) -> Integers:
        """The best migration. Without a quote, it is the one that the break-even is for."""
        has_no_quote = self._plan.model.of_any_project(np.isnan(self._plan.model.projects.cost))
        is_at_break_even = self._pays_below == self.break_even_cost[self.platform]
        return self._best(
            np.where((has_no_quote & (self.break_even_cost > 0))[self.platform], is_at_break_even, self.migrates)
        )

    @cached_property
    def break_even_price(self) -> Floats:
        """Of a lone type: below this price, buying until the Horizon is the cheapest."""
        (saved, units), model = self._against_buying, self._plan.model
        price = self._plan.sets.total(np.nan_to_num(model.pools.price))[self.platform]
        even = (self._migration_cost - saved + units * price) / np.where(units > 0, units, np.nan)
        return np.where(model.platforms.is_named, np.nan, self._of_platforms(np.fmin, even))


def _probes(plan: Plan) -> Schedules:
    """What was not open to the choice, but is asked about: another day for a project, and none for a whole platform."""
    model, groups, platform = plan.model, plan.groups, plan.model.projects.platform
    if np.isnan(model.calendar.horizon_hours):
        return Schedules(np.arange(0), np.zeros(0))
    is_asked = model.platforms.is_named | model.of_any_project(model.projects.is_dated)
    moved, choice = numbered(np.where(is_asked[platform] & ~groups.is_open, groups.choices, 0))
    kept = np.flatnonzero(
        model.of_any_project(np.isfinite(plan.migration)) & (groups.projects.count[groups.of_platform] > 1)
    )
    group = groups.of_platform[np.append(platform[moved], kept)]
    probe, project = groups.projects.of(group)
    new_day = np.append(groups.day(moved, choice), np.full(len(kept), np.inf))
    changes = np.where(probe < len(moved), project, platform[project]) == np.append(moved, kept)[probe]
    return Schedules(group, np.where(changes, new_day[probe], plan.migration[project]))
