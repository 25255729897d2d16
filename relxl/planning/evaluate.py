"""The risks and costs of a pool under a schedule. Every such figure of the plan comes from here."""

from functools import cached_property

import numpy as np

from relxl.arguments import Booleans, Floats, Integers
from relxl.dates import HOURS_PER_YEAR
from relxl.planning.basis import Basis

_MOST_HOLDING_STEPS = 24
Bought = tuple[Floats, Floats]  # now, and the final one


class Outcome:
    """What follows for each of the `pools` if its fleets leave at the `migration`, which is infinite for never.

    A pool may come again with another migration. Unless `bought` says otherwise, it is filled up to Hold now, and
    gets the least final purchase that keeps its risk. A unit that is not ordered for its renewal counts as −1 now.
    """

    def __init__(self, basis: Basis, pools: Integers, migration: Floats, bought: Bought | None = None) -> None:
        self._basis, self._model, self.pools, self.migration = basis, basis.model, pools, migration
        self.until = basis.model.calendar.needed_until(migration)
        self.losses = basis.demand.losses(pools, self.until)
        # The renewals that take their unit from the pool, because it can no longer be ordered.
        self.renewals = basis.renewals.before(pools, self.until, basis.from_pool)
        self.buy_now = bought[0] if bought else np.nan_to_num(basis.buy_now[pools])
        self.standing = basis.model.pools.size[pools] + self.buy_now
        self.final_buy = bought[1] if bought else self._least_final_buy()
        self.size = self.standing + self.final_buy

    @cached_property
    def needed(self) -> Floats:
        """The least size that keeps the run-out risk."""
        return self.losses.within(self._model.pools.accepted_risk[self.pools]) + self.renewals

    def _least_final_buy(self) -> Floats:
        most = self._model.pools.available[self.pools] - self.buy_now
        return np.where(self.needed == 0, 0, (self.needed - self.standing).clip(0, most))

    @cached_property
    def run_out_risk(self) -> Floats:
        """Pr(losses > size − renewals). Where nothing is taken from the pool, its size need not be known."""
        is_untouched = (self.losses.mean == 0) & (self.renewals == 0) & ~(self.buy_now + self.final_buy < 0)
        return np.where(is_untouched, 0, self.losses.above(self.size - self.renewals))

    @cached_property
    def wait_share(self) -> Floats:
        """Pr(the pipeline that a failure finds ≥ the standing pool). It has no meaning once support has ended."""
        pipeline = self._basis.demand.pipeline_seen_by_a_failure(self.pools)
        share = pipeline.above(self.standing - 1) * (self._basis.demand.pipeline_rate(self.pools) > 0)
        return np.where(self._model.pools.supply.is_supported[self.pools] & ~np.isnan(pipeline.mean), share, np.nan)

    @property
    def runs_out(self) -> Booleans:
        """Whether the run-out risk is above the accepted one."""
        return self.run_out_risk > self._model.pools.accepted_risk[self.pools]

    @property
    def waits(self) -> Booleans:
        """Whether the pool is too small for the accepted wait share."""
        is_supported = self._model.pools.supply.is_supported[self.pools]
        return is_supported & (self.standing < self._basis.hold_for_risk[self.pools])

    @np.errstate(divide="ignore", invalid="ignore")
    def mean_wait(self) -> Floats:
        """The hours that a failure waits for a spare. By Little's law: E[max(pipeline − pool, 0)] / failure rate.

        Where no unit ever comes back, a failure either finds a spare at once or waits for ever.
        """
        supply, pool = self._model.pools.supply, self.standing
        pipeline, rate = self._basis.demand.pipeline(self.pools), self._basis.demand.pipeline_rate(self.pools)
        backorders = np.maximum(pipeline.mean - pool + pipeline.left_of(pool), 0)
        is_supplied = (supply.is_made | (supply.is_supported & (supply.scrap < 1)))[self.pools]
        return np.select([rate == 0, is_supplied, pool > 0, pool == 0], [0, backorders / rate, 0, np.inf], np.nan)

    def units_to_pay(self) -> Floats:
        """The present cost of all purchases, and of holding them, counted in unit prices."""
        basis, model = self._basis, self._model
        of_an_order = np.where(basis.from_pool, 0, model.discount(np.maximum(basis.order_hours, 0)))
        for_renewals = basis.renewals.before(self.pools, self.until, of_an_order).round(9)
        bought = np.array([self.buy_now, np.nan_to_num(self.final_buy)])
        due = np.array([np.zeros(len(self.pools)), model.pools.final_order[self.pools]])
        units: Floats = (bought * model.discount(due)).sum(axis=0) + for_renewals
        if model.holding_cost and (rows := np.flatnonzero(bought.any(axis=0))).size:
            units[rows] += model.holding_cost * self._years_on_the_shelf(rows, bought[:, rows], due[:, rows])
        return units

    def _years_on_the_shelf(self, rows: Integers, bought: Floats, due: Floats) -> Floats:
        """∫ discount(t) · E[bought units left at t] dt, in unit-years. `bought` and `due` are [purchase, row].

        The plant's own units are used first, and then the purchases in turn. What is left of each is computed at some
        of the outages, at the Horizon and on the Replacement date, and taken to change evenly between them.
        """
        basis, model, pools, until = self._basis, self._model, self.pools[rows], np.nan_to_num(self.until[rows])
        outages = model.calendar.migration_days[:: (len(model.calendar.migration_days) + 2) // _MOST_HOLDING_STEPS + 1]
        sizes = np.cumsum([model.pools.size[pools], *bought], axis=0)
        years, start, at_start = np.zeros(len(rows)), np.zeros(len(rows)), bought
        for step in (*outages, np.array(model.calendar.horizon_hours), model.needed_until[pools]):
            losses, renewals = basis.demand.losses(pools, step), basis.renewals.before(pools, step, basis.from_pool)
            end = np.fmax(step, start)
            at_end = np.nan_to_num(np.diff([losses.left_of(size - renewals) for size in sizes], axis=0))
            low, high = np.maximum(start, due), np.minimum(end, until)
            middle = (low + high) / 2
            units = at_start + (at_end - at_start) * ((middle - start) / np.maximum(end - start, 1)).clip(0, 1)
            years += (np.maximum(high - low, 0) / HOURS_PER_YEAR * units * model.discount(middle)).sum(axis=0)
            start, at_start = end, at_end
        return years
