"""The plan in words: what else was considered, and each assumption that decides something."""

import math

import numpy as np

from relxl import notes
from relxl.arguments import Booleans
from relxl.model.actions import Action, Kind
from relxl.model.assumptions import Assumption
from relxl.notes import Texts, percent
from relxl.planning.alternatives import Alternatives
from relxl.planning.course import below_hold_from
from relxl.planning.plan import Plan
from relxl.plant.names import counted


def money(amount: float, currency: str) -> str:
    """
    >>> money(1234.5678, "EUR"), money(8.5, "")
    ('1,235 EUR', '8.50')
    """
    return f"{amount:,.{2 if amount < 100 and amount % 1 else 0}f} {currency}".rstrip()


def chance(share: float) -> str:
    """
    >>> chance(0.0), chance(2.5e-7), chance(0.05312)
    ('0%', 'under 0.01%', '5.31%')
    """
    return "under 0.01%" if 0 < share < 1e-4 else percent(share)


class Remarks:
    """Each has a text for every pool, but `choice` and `migration` for every project. It is "" where none applies."""

    def __init__(self, plan: Plan, alternatives: Alternatives, currency: str) -> None:
        self._plan, self._alternatives, self._currency = plan, alternatives, currency
        self._pools, self._projects, dates = plan.model.pools, plan.model.projects, plan.model.calendar.dates
        self.needed_until, self.leaves_on = (dates(each.until).tolist() for each in (plan.today, plan.planned))
        self._stays_short, fleets = ~plan.model.for_all_pools(~plan.planned.runs_out), plan.model.fleets

        is_needed_later = ~(self._pools.production_end >= dates(plan.today.until))
        is_needed_later &= np.bincount(fleets.pool, fleets.installed) != 0
        has_last_time_buy = self._pools.supply.is_made & (plan.planned.final_buy > 0)
        self.lacks_support_end = self._assumed(Assumption.SUPPORT_ENDS_WITH_PRODUCTION, is_needed_later)
        self.lacks_production_end = self._assumed(Assumption.SOLD_UNTIL_SUPPORT_ENDS, has_last_time_buy)
        on_sale = self._assumed(Assumption.STAYS_ON_SALE)
        self.dates = notes.joined(self.lacks_support_end, self.lacks_production_end, on_sale)
        self.price = self._assumed(Assumption.USED_PRICE_GUESSED)
        no_time = self._assumed(Assumption.NO_MIGRATION_TIME, ~self._projects.is_dated)
        self.migration = notes.joined(self._assumed(Assumption.PARTS_ONLY), no_time)

        days = dates(below_hold_from(plan))
        shrinking = "By {} the pool is expected to be below Hold, so more failures will wait."
        self.shrinking = notes.each(~np.isnat(days), lambda pool: shrinking.format(days[pool]))
        self.what_remains, self.choice = self._what_remains(), self._choice()

    def of_fleets(self) -> Texts:
        plan, fleets, projects = self._plan, self._plan.model.fleets, self._projects
        pool, project = fleets.pool, fleets.project
        is_compared = (plan.runs_short & ~projects.is_dated & plan.model.is_priced)[project]
        undated = "No renewal is planned for {} with no In service date in Components."
        return notes.joined(
            self._assumed(Assumption.OVERDUE)[project],
            self.what_remains[pool],
            self.shrinking[pool],
            self.choice[project],
            self._hold()[pool],
            self._assumed(Assumption.FAILS_BY_AGE)[pool],
            notes.each(fleets.of_unknown_age > 0, lambda at: undated.format(counted(fleets.of_unknown_age[at]))),
            self._assumed(Assumption.DOWNTIME_IGNORED)[pool],
            self.dates[pool],
            np.where(is_compared | (plan.basis.buy_now + plan.planned.final_buy > 0)[pool], self.price[pool], ""),
            np.where(is_compared | np.isfinite(plan.migration)[project], self.migration[project], ""),
        )

    def _assumed(self, assumption: Assumption, decides: Booleans | bool = True) -> Texts:
        return notes.where({**self._pools.assumed, **self._projects.assumed}[assumption] & decides, assumption.value)

    def _what_remains(self) -> Texts:
        planned, available = self._plan.planned, self._pools.available
        is_dated = self._projects.is_dated[self._plan.model.project_of_pool]

        def scarce(pool: int) -> str:
            return f" with {counted(available[pool], 'used unit')} available" if math.isfinite(available[pool]) else ""

        def running_out(pool: int) -> str:
            option = "That date does not keep" if is_dated[pool] else "No option keeps"
            remains = f"a run-out risk of {percent(planned.run_out_risk[pool])} remains"
            return f"{option} the accepted risk{scarce(pool)}: {remains}."

        def waiting(pool: int) -> str:
            return f"Hold cannot be reached{scarce(pool)}: {percent(planned.wait_share[pool])} of failures will wait."

        return notes.joined(notes.each(planned.runs_out, running_out), notes.each(planned.waits, waiting))

    def _hold(self) -> Texts:
        hold, for_risk, is_critical = self._plan.basis.hold, self._plan.basis.hold_for_risk, self._pools.is_critical
        for_cost = "Hold is {:,.0f} and not {:,.0f}, since holding costs less than the downtime."
        unlikely = "No spare is held, since the chance of any failure by {} is within the accepted risk."
        none_held = (hold == 0) & (self._plan.today.wait_share > self._pools.accepted_risk)
        return notes.joined(
            notes.each(hold > for_risk, lambda pool: for_cost.format(hold[pool], for_risk[pool])),
            notes.each(none_held & is_critical, lambda pool: unlikely.format(self.needed_until[pool])),
            notes.where(none_held & ~is_critical, "No spare is held, since it is not Critical."),
        )

    def _choice(self) -> Texts:
        plan, is_dated = self._plan, self._projects.is_dated
        has_price, is_chosen = plan.model.for_all_pools(~np.isnan(self._pools.price)), plan.runs_short & ~is_dated
        unpriced = "There is no {}, so buying and replacing are not compared by cost."
        has_rival, is_compared = self._alternatives.rival >= 0, is_chosen & plan.model.is_priced
        return notes.joined(
            notes.each(is_dated & has_rival, self._without_its_date),
            notes.where(is_chosen & ~has_price, unpriced.format("price")),
            notes.where(is_chosen & has_price & ~plan.model.is_priced, unpriced.format("Migration cost")),
            notes.each(is_compared & has_rival, self._runner_up),
            notes.each(is_compared & (self._alternatives.break_even_cost > 0), self._break_even),
        )

    def _without_its_date(self, project: int) -> str:
        plan, rival = self._plan, self._alternatives.rival[project]
        if (saving := plan.present_cost[project] - plan.options.present_cost[rival]) > 1:
            return f"Without its Replacement date it would cost {self.money(saving)} less to {self._in_words(rival)}."
        return f"To keep the accepted risk, {self._in_words(rival)}." if self._stays_short[project] else ""

    def _runner_up(self, project: int) -> str:
        rival, own = self._alternatives.rival[project], self._plan.present_cost[project]
        cost = self.money(self._plan.options.present_cost[rival])
        against = "" if math.isnan(own) else f" against {self.money(own)}"
        return f"The runner-up is to {self._in_words(rival)}, at a present cost of {cost}{against}."

    def _break_even(self, project: int) -> str:
        cost, price = self._alternatives.break_even_cost[project], self._alternatives.break_even_price[project]
        is_kept = math.isinf(self._plan.migration[project])
        cheaper, cost_is, price_is = ("replacing", "below", "above") if is_kept else ("keeping", "above", "below")
        or_price = f", or a price {price_is} {self.money(price)}" if price > 0 else ""
        return f"Break-even: {cheaper} it would be cheaper at a Migration cost {cost_is} {self.money(cost)}{or_price}."

    def _in_words(self, option: int) -> str:
        units, hours = self._plan.options.final_buy[option], self._plan.options.migration[option]
        last = "keep it" if math.isinf(hours) else f"replace it on {self._plan.model.calendar.day(hours)}"
        return f"buy {units:,.0f} and {last}" if units > 0 else last

    def money(self, amount: float) -> str:
        return money(amount, self._currency)

    def request(self, order: Action) -> str:
        price, noun = self._pools.price[order.pool], "used unit" if order.kind is Kind.FIND_SPARES else "unit"
        at_a_price = "" if math.isnan(price) else f" at {self.money(price)}{'' if order.quantity == 1 else ' each'}"
        return f"Buy {counted(order.quantity, noun)} of {order.type}{at_a_price}"
