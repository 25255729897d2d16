"""What the plan did not choose: the best of each strategy, the runner-up, and the prices at which the choice turns."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from relxl.arguments import Booleans, Floats, Integers
from relxl.members import numbered
from relxl.planning.choosing.choose import best, goals_of, own_best
from relxl.planning.choosing.groups import Schedules
from relxl.planning.choosing.options import Options, outcome_of, strategy_of
from relxl.planning.choosing.search import find
from relxl.planning.plan import Plan

TRIED_SHARE = 0.8
_ROUNDS_FOR_A_HINT = 1
_A_CENT = 0.005


class Alternatives:
    """An alternative is a schedule for one `platform`, with all others as planned and whatever the limits.

    They are numbered, the chosen ones first and in the order of the platforms. -1 stands for none.
    """

    def __init__(self, plan: Plan) -> None:
        self._plan, model, every = plan, plan.model, np.arange(len(plan.model.platforms.name))
        self._options = options = Options.joined(
            [plan.options, Options.of(plan.basis, plan.groups, _probes(plan), False)]
        )
        platform, differs = model.projects.platform[options.project], options.day != plan.migration[options.project]
        low = np.minimum.reduceat(np.where(differs, platform, len(every)), options.first)
        others = np.flatnonzero(low == np.maximum.reduceat(np.where(differs, platform, -1), options.first))
        chosen = plan.chosen[plan.groups.of_platform]
        self._option, self.platform = np.append(chosen, others), np.append(every, low[others])

        # A platform's projects follow one another.
        count, first_project = (
            model.projects_of_platform.count[self.platform],
            model.projects_of_platform.at(self.platform, 0),
        )
        self._first, self._count = options.first[self._option] + plan.groups.projects.place[first_project], count
        of_entry, place = numbered(count)
        entry = self._first[of_entry] + place
        migrates = np.isfinite(day := options.day[entry])
        self.last_day = np.full(len(count), -np.inf)
        np.maximum.at(self.last_day, of_entry[migrates], day[migrates])
        self.migrates, self.final_buy = np.isfinite(self.last_day), options.final_buy[self._first]
        self.strategy = strategy_of(self.final_buy > 0, self.migrates)
        # The present value of a quote of 1 for the whole platform.
        shares = model.projects.share[options.project[entry]] * model.discount(np.where(migrates, day, 0)) * migrates
        self._of_a_quote, self._units = np.bincount(of_entry, shares), options.units_to_pay[self._first]

        # The spares of a Successor count with the platform that it replaces. A named platform has the known costs.
        own = plan.sets.total(np.nan_to_num(plan.spares_cost)) - options.spares_cost[chosen]
        self._spares_cost = np.maximum(own[self.platform] + options.spares_cost[self._option], 0)
        is_judged, is_named = ~np.isnan(plan.planned.size + plan.planned.run_out_risk), model.platforms.is_named
        is_known = np.where(is_named, model.of_any_pool(is_judged), ~model.of_any_pool(~is_judged))
        lacks_a_price = model.of_any_pool(np.isnan(model.pools.price))[self.platform] & (self._units > 0)
        is_partial = lacks_a_price | model.of_any_pool(~is_judged)[self.platform]
        has_a_cost = ~is_partial | (is_named[self.platform] & (self._spares_cost > _A_CENT))
        self._migration_cost = np.bincount(of_entry, options.migration_cost[entry])
        self.present_cost = np.where(has_a_cost, self._spares_cost + self._migration_cost, np.nan)
        allowed = np.where(plan.stays_short, 0, options.excess[chosen] + 1e-12)
        self.keeps_risk = (options.excess[self._option] <= allowed[self.platform]) & is_known[self.platform]
        self._goals = [goal[self._option] for goal in goals_of(options)]
        self._choose(every)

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
        self.better: Integers = np.where((free >= 0) & self.keeps_risk[free] & is_better, free, -1)
        self.runner_up: Integers = np.where(is_rival, rivals, -1)[every, cheapest]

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
        return np.where(saved > _A_CENT, saved, np.nan) / self._of_a_quote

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

    @property
    def cost_of_limits(self) -> float:
        """What the plan costs beyond each group's own best."""
        options = self._plan.options
        return float(options.score[self._plan.chosen].sum() - options.score[own_best(options)].sum())

    def days(self, alternative: int) -> list[tuple[int, float]]:
        """The projects that it does, with their hours, the earliest first."""
        at = slice(self._first[alternative], self._first[alternative] + self._count[alternative])
        pairs = zip(self._options.project[at].tolist(), self._options.day[at].tolist(), strict=True)
        return sorted((each for each in pairs if each[1] < np.inf), key=lambda each: each[1])

    def highest_risks(self, alternatives: Integers) -> Floats:
        """The run-out risk of the platform's likeliest pool under each."""
        plan, options, option = self._plan, self._options, self._option[alternatives]
        of_entry, place = numbered(options.count[option])
        schedules = Schedules(options.group[option], options.day[options.first[option][of_entry] + place])
        outcome, schedule, sets = outcome_of(plan.basis, plan.groups, schedules)
        sets = sets.only(sets.platform[sets.owner] == self.platform[alternatives][schedule[sets.row]])
        risk = np.where(np.isnan(outcome.size), np.nan, outcome.run_out_risk)[sets.row]
        return np.maximum.reduceat(risk, np.searchsorted(schedule[sets.row], np.arange(len(option))))

    @cached_property
    def saved_by_harvest(self) -> Floats:
        """For each named platform with a blank Harvest share: what the TRIED_SHARE would save, limits aside."""
        plan, model, groups, projects = self._plan, self._plan.model, self._plan.groups, self._plan.model.projects
        reusable = model.fleets_of_project.reduce(np.add, model.fleets.reusable[model.fleets.of_today])
        could = (groups.projects.count[groups.projects.owner] > 1) & (groups.is_open | projects.is_dated)
        could &= np.isnan(projects.harvest_share) & (reusable > 0) & model.platforms.is_named[projects.platform]
        asked = np.unique(groups.projects.owner[could])
        if not asked.size:
            return np.full(len(self.buying), np.nan)
        shared = replace(projects, harvest_share=np.where(could, TRIED_SHARE, projects.harvest_share))
        options, taken, _ = find(plan.basis.under(shared), groups, (), asked, _ROUNDS_FOR_A_HINT)
        without = own_best(plan.options)[options.group[taken]]
        saved = np.full(len(groups.all), np.nan)
        is_alike = options.guesswork[taken] + plan.options.guesswork[without] == 0
        saved[options.group[taken]] = np.where(is_alike, plan.options.score[without] - options.score[taken], np.nan)
        return np.where(model.of_any_project(could), saved[groups.of_platform], np.nan)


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
