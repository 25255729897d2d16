"""The choice for each platform in words: what else was considered, and where the choice would turn."""

import math

import numpy as np

from relxl import notes
from relxl.analysis.plan.wording import assumed, money
from relxl.model.assumptions import Assumption
from relxl.notes import Texts
from relxl.planning.alternatives import Alternatives
from relxl.planning.plan import Plan
from relxl.plant.names import in_a_row


class Choices:
    """Arrays have a value for each platform, and a text is "" where none applies."""

    def __init__(self, plan: Plan, others: Alternatives, currency: str) -> None:
        self._plan, self._others, self._currency, model = plan, others, currency, plan.model
        platforms, projects, migrates = model.platforms, model.projects, others.migrates[: len(plan.runs_short)]
        self._is_dated, self._is_named = model.of_any_project(projects.is_dated), platforms.is_named
        self._is_chosen = plan.runs_short & model.of_any_project(~projects.is_dated & ~projects.is_declined)
        # A named platform is compared by the prices that are known.
        self._has_price = np.where(
            self._is_named,
            model.of_any_pool(~np.isnan(model.pools.price)),
            ~model.of_any_pool(np.isnan(model.pools.price)),
        )
        self._quote = model.projects_of_platform.reduce(np.add, projects.cost)
        self.has_quote = ~np.isnan(self._quote)
        self.is_compared = self._is_chosen & self._has_price & self.has_quote
        self.is_weighed = self.is_compared | migrates
        no_time = assumed(platforms, Assumption.NO_MIGRATION_TIME, model.of_any_project(~projects.is_dated))
        self.migration = notes.joined(assumed(platforms, Assumption.PARTS_ONLY), no_time)
        has_stages = migrates & (model.projects_of_platform.count > 1)
        self.stages = notes.each(has_stages, lambda platform: f"It is replaced {self.schedule(platform)}.")
        limits = {"the Budgets": bool(model.budgets), "Projects per outage": math.isfinite(model.projects_per_outage)}
        self.limits = " and ".join(name for name, is_set in limits.items() if is_set) or "the limits"
        self.choice = self._choice()

    def _choice(self) -> Texts:
        others, is_chosen, every = self._others, self._is_chosen, np.arange(len(self._is_chosen))
        is_forced = is_chosen & self._has_price & ~self.has_quote & others.migrates[every]
        is_unquoted = is_chosen & self._has_price & ~self.has_quote & ~others.migrates[every]
        forced = (
            "Buying cannot keep the risk, so it is replaced as late as it can be. There is no Migration cost for that."
        )
        return notes.joined(
            notes.each(others.better >= 0, self._better),
            notes.where(
                is_chosen & ~self._has_price, "There is no price, so buying and replacing are not compared by cost."
            ),
            notes.where(is_forced, forced),
            notes.each(is_unquoted, self._without_a_quote),
            notes.each(self.is_compared & (others.better < 0) & (others.runner_up >= 0), self._runner_up),
            notes.each(self.is_compared & (others.break_even_cost > 0), self._break_even),
        )

    def _better(self, platform: int) -> str:
        others, better = self._others, self._others.better[platform]
        without = "its Replacement date" if self._is_dated[platform] else self.limits
        if (saving := others.present_cost[platform] - others.present_cost[better]) > 1:
            return f"Without {without} it would cost {self._money(saving)} less to {self._in_words(better)}."
        if self._is_dated[platform]:
            return f"To keep the accepted risk, {self._in_words(better)}."
        return f"To keep the accepted risk, allow more Projects per outage: then {self._in_words(better)}."

    def _without_a_quote(self, platform: int) -> str:
        even = self._others.break_even_cost[platform]
        pays = f" Replacing it would pay at a quote below {self._money(even)}." if even > 0 else ""
        return f"There is no Migration cost, so the plan buys.{pays}"

    def _runner_up(self, platform: int) -> str:
        rival = self._others.runner_up[platform]
        cost, own = self._others.present_cost[[rival, platform]]
        if math.isnan(cost):
            return ""
        against = "" if math.isnan(own) else f" against {self._money(own)}"
        return f"The runner-up is to {self._in_words(rival)}, at a present cost of {self._money(cost)}{against}."

    def _break_even(self, platform: int) -> str:
        cost, price = self._others.break_even_cost[platform], self._others.break_even_price[platform]
        is_kept = self._quote[platform] > cost
        cheaper, cost_is, price_is = ("replacing", "below", "above") if is_kept else ("keeping", "above", "below")
        or_price = f", or a price {price_is} {self._money(price)}" if price > 0 else ""
        return f"Break-even: {cheaper} it would be cheaper at a Migration cost {cost_is} {self._money(cost)}{or_price}."

    def schedule(self, alternative: int) -> str:
        """Such as "in U2 on 2028-09-10 and in U1 on 2031-04-10"."""
        model = self._plan.model
        steps = (
            (model.place_in_words(project), model.calendar.day(hours))
            for project, hours in self._others.days(alternative)
        )
        days = [f"in {place} on {day}" if place else f"on {day}" for place, day in steps]
        is_partial = len(days) < model.projects_of_platform.count[self._others.platform[alternative]]
        return f"only {in_a_row(days)}" if is_partial else in_a_row(days)

    def _in_words(self, alternative: int) -> str:
        units = self._others.final_buy[alternative]
        last = f"replace it {self.schedule(alternative)}" if self._others.migrates[alternative] else "keep it"
        return f"buy {units:,.0f} and {last}" if units > 0 else last

    def _money(self, amount: float) -> str:
        return money(amount, self._currency)
