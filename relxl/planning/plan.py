"""The plan: what to hold, what to buy, and when each type leaves."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from relxl.arguments import Booleans, Floats, Integers
from relxl.dates import HOURS_PER_DAY, hours_between
from relxl.demand.supply import AS_ENTERED, NEVER_MIGRATE, Future, Supply
from relxl.model.calendar import Outages
from relxl.planning.evaluate import Options, Scalar, pick
from relxl.planning.hold import hold_for_cost, hold_for_risk, wait_share
from relxl.planning.prices import Prices
from relxl.planning.renewals import Renewals

# Of more outages than this, only every second or third is tried as a day to migrate.
_MOST_DAYS_TRIED = 400
_STEPS_WITHOUT_A_HORIZON = 40


class Plan:
    """Results have a value for each type. `replacement` is the entered time of each, and NaN where there is none."""

    def __init__(
        self, supply: Supply, prices: Prices, outages: Outages, renewals: Renewals, replacement: Floats, horizon: float
    ) -> None:
        self.supply, self.prices, self.outages = supply, prices, outages
        is_dated = ~np.isnan(replacement)
        days = hours_between(outages.as_of, outages.days)
        days = days[days <= horizon]
        days = days[:: math.ceil(len(days) / _MOST_DAYS_TRIED) or 1]
        shared = np.broadcast_to([*days, horizon], (len(replacement), len(days) + 1))
        hours = np.column_stack([shared, np.where(is_dated, replacement, horizon)])
        self.renewals = renewals = renewals.take(renewals.type >= 0)
        self.future = Future(supply, renewals, hours, float(hours_between(outages.as_of, outages.until)))

        self.hold_for_risk = hold_for_risk(self.future)
        self.hold = np.maximum(self.hold_for_risk, hold_for_cost(self.future, prices))
        self.buy_now = np.where(self.hold == 0, 0, np.clip(self.hold - supply.pool, 0, prices.available))

        lead = np.ceil(np.nan_to_num(supply.order_time[renewals.type]) / HOURS_PER_DAY) * HOURS_PER_DAY
        self.order_hours = renewals.hours - lead
        on_sale = renewals.hours < supply.made_until[renewals.type]
        # Once it is too late to order, what the pool has beyond Hold is taken to have been ordered for the purpose.
        late = on_sale & (self.order_hours <= 0)
        from_pool = ~on_sale | (late & (renewals.rank(late) < (supply.pool - self.hold)[renewals.type]))
        self.options = Options(
            self.future, prices, np.nan_to_num(self.buy_now), is_dated, from_pool, np.maximum(self.order_hours, 0)
        )

    @cached_property
    def best_free_case(self) -> Integers:
        """The case that would be chosen, were the day not entered."""
        return self.options.best(self.options.free_cases)

    @cached_property
    def case(self) -> Integers:
        options = self.options
        return np.where(options.runs_short & ~options.is_dated, self.best_free_case, AS_ENTERED)

    def chosen(self, values: NDArray[Scalar]) -> NDArray[Scalar]:
        return pick(values, self.case)

    @cached_property
    def migrates(self) -> Booleans:
        return self.chosen(self.options.migrates)

    @cached_property
    def final_buy(self) -> Floats:
        return self.chosen(self.options.final_buy)

    @cached_property
    def leaves(self) -> Floats:
        return self.chosen(self.future.hours)

    def case_after(self, migrated: Booleans) -> Integers:
        """A type whose migration does not happen stays until the Horizon."""
        return np.where(self.migrates & ~migrated, NEVER_MIGRATE, self.case)

    def wait_share(self, bought: Floats | float = 0.0) -> Floats:
        return wait_share(self.future, self.supply.pool + bought)

    def run_out_risk(self, bought: Floats | float = 0.0, case: Integers | int = AS_ENTERED) -> Floats:
        return self.options.run_out_risk(case, np.reshape(bought, (-1, 1)))[:, 0]

    @cached_property
    def needed(self) -> Floats:
        """The least pool with which nothing is to be bought or brought forward."""
        on_sale_until = np.fmin(self.supply.made_until[:, None], self.future.hours[:, AS_ENTERED, None])
        set_aside = self.renewals.before(on_sale_until, self.options.from_pool)[:, 0]
        return np.maximum(self.hold + set_aside, self.options.needed[:, AS_ENTERED])

    @cached_property
    def below_hold_from(self) -> Floats:
        """The first outage by which the pool is expected to be below Hold, while failures are still repaired."""
        hours, supply = self.future.hours[:, :NEVER_MIGRATE], self.supply
        pool = (supply.pool + self.buy_now + self.final_buy)[:, None]
        renewed = self.renewals.before(hours + 1, self.options.from_pool)  # those of that outage too
        left = pool - renewed - self.future.losses.mean[:, :NEVER_MIGRATE]
        repaired = (hours >= supply.made_until[:, None]) & (
            hours < np.minimum(supply.supported_until, self.leaves)[:, None]
        )
        short = repaired & (left < self.hold[:, None] - 0.5) & (self.hold[:, None] > 0)
        return np.where(short.any(axis=1), np.where(short, hours, np.inf).min(axis=1, initial=np.inf), np.nan)

    @cached_property
    def _course(self) -> Future:
        """Without a Horizon no outage is tried, so the time to each Replacement date is taken in steps."""
        hours = self.future.hours
        if hours.shape[1] > -NEVER_MIGRATE or np.isnan(hours).all():
            return self.future
        steps = hours[:, AS_ENTERED, None] * np.linspace(0, 1, _STEPS_WITHOUT_A_HORIZON + 1)[1:]
        return Future(self.supply, self.renewals, steps, float(hours_between(self.outages.as_of, self.outages.until)))

    def lasts_until(self, bought: Floats) -> Floats:
        """The last outage, or other day that was tried, until which the pool and the `bought` keep the run-out risk."""
        supply, hours = self.supply, self._course.hours
        renewals = self.renewals.before(hours, self.options.from_pool)
        risk = self._course.losses.above((supply.pool + bought)[:, None] - renewals)
        tried = np.where(risk <= supply.accepted_risk[:, None], hours, 0).max(axis=1)
        is_renewed = self.renewals.before(supply.supported_until[:, None], self.options.from_pool)[:, 0] > 0
        nothing_lost_until = np.where(is_renewed | (supply.scrap > 0), supply.made_until, supply.supported_until)
        return np.asarray(np.maximum(tried, nothing_lost_until))
