"""The risks and costs of a pool under a schedule. Every such figure of the plan comes from here."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from relxl.arguments import Floats, Integers
from relxl.demand.counts import Counts
from relxl.planning.basis import Basis
from relxl.planning.holding import years_on_the_shelf


def evaluate(basis: Basis, pools: Integers, migration: Floats) -> "Outcome":
    """Each pool, filled up to Hold, with the least final purchase that keeps its risk until its fleets leave.

    They leave at the `migration`, which is infinite for never. A pool may come again with another one.
    """
    filled = Outcome(basis, pools, migration, np.nan_to_num(basis.buy_now[pools]), np.zeros(len(pools)))
    lacking = (filled.needed - filled.size).clip(0, basis.model.pools.available[pools] - filled.buy_now)
    return replace(filled, final_buy=np.where(filled.needed == 0, 0, lacking))


@dataclass(frozen=True)
class Outcome:
    """What follows for `pools` from a migration and two purchases. All are arrays of one shape.

    A unit that is not ordered for its renewal counts as −1 in `buy_now`.
    """

    basis: Basis
    pools: Integers
    migration: Floats
    buy_now: Floats
    final_buy: Floats

    @cached_property
    def until(self) -> Floats:
        return self.basis.model.calendar.needed_until(self.migration)

    @cached_property
    def standing(self) -> Floats:
        """The pool before the final purchase."""
        return self.basis.model.pools.size[self.pools] + self.buy_now

    @cached_property
    def size(self) -> Floats:
        return self.standing + self.final_buy

    @cached_property
    def renewals(self) -> Floats:
        """The renewals that take their unit from the pool, because it can no longer be ordered."""
        return self.basis.renewals.before(self.pools, self.until, self.basis.from_pool)

    @cached_property
    def losses(self) -> Counts:
        return self.basis.demand.losses(self.pools, self.until)

    @cached_property
    def needed(self) -> Floats:
        """The least size that keeps the run-out risk."""
        return self.losses.within(self.basis.model.pools.accepted_risk[self.pools]) + self.renewals

    @cached_property
    def run_out_risk(self) -> Floats:
        """Pr(losses > size − renewals). Where nothing is taken from the pool, its size need not be known."""
        is_untouched = (self.losses.mean == 0) & (self.renewals == 0) & ~(self.buy_now + self.final_buy < 0)
        return np.where(is_untouched, 0, self.losses.above(self.size - self.renewals))

    @cached_property
    def wait_share(self) -> Floats:
        """Pr(the pipeline that a failure finds ≥ the standing pool). It has no meaning once support has ended."""
        demand = self.basis.demand
        pipeline = demand.pipeline_seen_by_a_failure(self.pools)
        share = np.where(demand.pipeline_rate(self.pools) > 0, pipeline.above(self.standing - 1), 0)
        return np.where(
            self.basis.model.pools.supply.is_supported[self.pools] & ~np.isnan(pipeline.mean), share, np.nan
        )

    @cached_property
    @np.errstate(divide="ignore", invalid="ignore")
    def mean_wait(self) -> Floats:
        """The hours that a failure waits for a spare. By Little's law: E[max(pipeline − pool, 0)] / failure rate.

        Where no unit ever comes back, a failure either finds a spare at once or waits for ever.
        """
        supply, pool = self.basis.model.pools.supply, self.standing
        pipeline, rate = self.basis.demand.pipeline(self.pools), self.basis.demand.pipeline_rate(self.pools)
        backorders = np.maximum(pipeline.mean - pool + pipeline.left_of(pool), 0)
        is_supplied = (supply.is_made | (supply.is_supported & (supply.scrap < 1)))[self.pools]
        return np.select([rate == 0, is_supplied, pool > 0, pool == 0], [0, backorders / rate, 0, np.inf], np.nan)

    @cached_property
    def final_order(self) -> Floats:
        """When the final purchase is made: on the last order day, or now if that has passed or there is none."""
        model = self.basis.model
        is_ending = np.isfinite(model.pools.supply.made_until)
        return np.where(is_ending, np.maximum(model.calendar.hours_to(model.pools.last_order), 0), 0)[self.pools]

    @cached_property
    def units_to_pay(self) -> Floats:
        """The present cost of all purchases, and of holding them, counted in unit prices."""
        basis, model, final_buy = self.basis, self.basis.model, np.nan_to_num(self.final_buy)
        of_an_order = np.where(basis.from_pool, 0, model.discount(np.maximum(basis.order_hours, 0)))
        for_renewals = basis.renewals.before(self.pools, self.until, of_an_order).round(9)
        units = self.buy_now + final_buy * model.discount(self.final_order) + for_renewals
        if not model.holding_cost:
            return units
        purchases = (self.buy_now, np.zeros(len(units))), (final_buy, self.final_order)
        return units + model.holding_cost * years_on_the_shelf(basis, self.pools, self.until, purchases)

    @property
    def present_cost(self) -> Floats:
        """Of the spares alone. Nothing costs nothing, even at an unknown price."""
        return np.where(self.units_to_pay == 0, 0, self.units_to_pay * self.basis.model.pools.price[self.pools])
