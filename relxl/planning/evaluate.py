"""The risks and costs of a pool under a schedule. Every such figure of the plan comes from here."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from relxl.arguments import Booleans, Floats, Integers
from relxl.demand.counts import Counts
from relxl.demand.drawdown import Drawdown
from relxl.demand.renewals import LATER_THAN_ANY
from relxl.demand.stays import Stays
from relxl.members import firsts
from relxl.planning.basis import Basis


class Bought(NamedTuple):
    """Units to hold `now`, to hold `later` for the fleets that a Successor gains, and the `final` purchase.

    A unit that is not ordered for its renewal counts as −1 now.
    """

    now: Floats
    later: Floats
    final: Floats

    @property
    def total(self) -> Floats:
        return self.now + self.later + self.final


class Outcome:
    """What follows for each of the `pools` if its fleets come and go as the `stays` say. A pool may come again.

    Unless `bought` says otherwise, it is filled up to Hold, and gets the least final purchase that keeps its risk.
    """

    def __init__(self, basis: Basis, pools: Integers, stays: Stays, bought: Bought | None = None) -> None:
        self.basis, self._model, self.pools, self.stays = basis, basis.model, pools, stays
        self.migration = stays.reduce(np.maximum, stays.end)  # of its last fleet
        self.until = stays.reduce(np.maximum, basis.model.calendar.needed_until(stays.end))
        self._own, self._available = basis.model.pools.size[pools], basis.model.pools.available[pools]
        self.bought = bought or self._least_purchases()
        self.standing = self._own + self.bought.now
        self.size = self.standing + self.bought.later + self.bought.final

    def take(self, rows: Integers, more: Floats | float = 0) -> "Outcome":
        """Those rows, with `more` units in their final purchase."""
        now, later, final = (each[rows] for each in self.bought)
        return Outcome(self.basis, self.pools[rows], self.stays.take(rows), Bought(now, later, final + more))

    def _least_purchases(self) -> Bought:
        now = np.nan_to_num(self.basis.buy_now[self.pools])
        later = np.nan_to_num((self.hold_after_gains - self._own - now).clip(0, self._available - now))
        final = (self.needed - self._own - now - later).clip(0, self._available - now - later)
        return Bought(now, later, np.where(self.needed == 0, 0, final))

    @cached_property
    def first_gain(self) -> Floats:
        return self.stays.reduce(
            np.minimum, np.where(self._model.fleets.of_today[self.stays.fleet], np.inf, self.stays.start)
        )

    @cached_property
    def hold_after_gains(self) -> Floats:
        """Hold, for all the fleets that are there from the first gain on; 0 for a pool that gains none."""
        pools, stays, hold = self._model.pools, self.stays, np.zeros(len(self.pools))
        rows = np.flatnonzero(
            pools.is_critical[self.pools] & (self.first_gain < pools.supply.supported_until[self.pools])
        )
        if rows.size:
            rate = stays.reduce(np.add, np.where(stays.end > self.first_gain[stays.row], stays.rate, 0))[rows]
            grown, risk = pools.steady.at(self.pools[rows], rate), pools.accepted_risk[self.pools[rows]]
            every, hours = np.arange(len(rows)), np.maximum(self.until - self.first_gain, 0)[rows]
            least = grown.pipeline_seen_by_a_failure(every).within(risk) + 1
            hold[rows] = np.where(grown.any_failure(every, hours) <= risk, 0, least)
        return hold

    def renewals_before(self, hours: Floats, weights: Floats | Booleans, stays: Stays | None = None) -> Floats:
        """The sum of the `weights` of each row's renewals by then. A fleet's renewals end when it leaves."""
        stays = stays or self.stays
        if not weights.any():
            return np.zeros(len(stays.count))
        end = np.fmin(self._model.calendar.needed_until(stays.end), hours[stays.row])
        return stays.reduce(np.add, self.basis.renewals.of_fleets.before(stays.fleet, end, weights))

    @cached_property
    def renewals(self) -> Floats:
        """Those that take their unit from the pool, because it can no longer be ordered."""
        return self.renewals_before(self.until, self.basis.from_pool)

    @cached_property
    def losses(self) -> Counts:
        return self.basis.demand.losses(self.pools, self.until, stays=self.stays)

    def drawdown_by(self, until: Floats, deferred: Floats | None = None) -> Drawdown:
        """The pool is checked before each harvest, before the `deferred` units of its size come, and at the end."""
        stays, every = self.stays, np.arange(len(self.pools))
        row, hours, units = stays.row, stays.end, self._model.harvested[stays.fleet]
        if deferred is not None:
            late = self._model.pools.first_order[self.pools]
            row, hours, units = np.append(row, every), np.append(hours, late), np.append(units, deferred)
        spread, absent = self._model.pools.steady.spread[self.pools], 0 if deferred is None else deferred
        if not (comes := (units > 0) & (hours < until[row])).any():
            losses = self.losses if until is self.until else self.basis.demand.losses(self.pools, until, stays=stays)
            drawn = self.renewals_before(until, self.basis.from_pool) + absent
            return Drawdown(np.ones(len(every), int), losses, drawn, spread)
        row, hours, units = (
            np.append(row[comes], every),
            np.append(hours[comes], until),
            np.append(units[comes], 0 * every),
        )
        order = np.argsort(row * LATER_THAN_ANY + hours, kind="stable")
        row, hours, units = row[order], hours[order], units[order]
        count, so_far, stays = np.bincount(row), np.cumsum(units) - units, stays.take(row)
        joined = so_far - (so_far[firsts(count)] + absent)[row]
        drawn = self.renewals_before(hours, self.basis.from_pool, stays) - joined
        return Drawdown(count, self.basis.demand.losses(self.pools[row], hours, stays=stays), drawn, spread)

    @cached_property
    def drawdown(self) -> Drawdown:
        return self.drawdown_by(self.until)

    @cached_property
    def needed(self) -> Floats:
        """The least size that keeps the run-out risk."""
        return np.maximum(self.drawdown.within(self._model.pools.accepted_risk[self.pools]), 0)

    @cached_property
    def is_untouched(self) -> Booleans:
        """Where nothing is taken from a pool, its size need not be known."""
        has_no_losses = self.drawdown.losses.mean[self.drawdown.last] == 0
        return np.asarray(has_no_losses & (self.renewals == 0) & ~(self.bought.total < 0))

    @cached_property
    def run_out_risk(self) -> Floats:
        """The chance that at some time the losses and renewals exceed the size and the harvest so far."""
        return np.where(self.is_untouched, 0, self.drawdown.above(self.size))

    @cached_property
    def wait_share(self) -> Floats:
        """Pr(the pipeline that a failure finds ≥ the standing pool). It has no meaning once support has ended."""
        pipeline = self.basis.demand.pipeline_seen_by_a_failure(self.pools)
        share = pipeline.above(self.standing - 1) * (self.basis.demand.pipeline_rate(self.pools) > 0)
        return np.where(self._model.pools.supply.is_supported[self.pools] & ~np.isnan(pipeline.mean), share, np.nan)

    @property
    def is_sold_out(self) -> Booleans:
        """Whether all the units that can be had are bought."""
        return self.bought.total >= self._available

    @property
    def runs_out(self) -> Booleans:
        """Whether the run-out risk is above the accepted one."""
        return self.run_out_risk > self._model.pools.accepted_risk[self.pools]

    @property
    def waits(self) -> Booleans:
        """Whether the pool is too small for the accepted wait share."""
        is_supported = self._model.pools.supply.is_supported[self.pools]
        return is_supported & (self.standing < self.basis.hold_for_risk[self.pools])

    @np.errstate(divide="ignore", invalid="ignore")
    def mean_wait(self) -> Floats:
        """The hours that a failure waits for a spare. By Little's law: E[max(pipeline − pool, 0)] / failure rate.

        Where no unit ever comes back, a failure either finds a spare at once or waits for ever.
        """
        supply, pool = self._model.pools.supply, self.standing
        pipeline, rate = self.basis.demand.pipeline(self.pools), self.basis.demand.pipeline_rate(self.pools)
        backorders = np.maximum(pipeline.mean - pool + pipeline.left_of(pool), 0)
        is_supplied = (supply.is_made | (supply.is_supported & (supply.scrap < 1)))[self.pools]
        return np.select([rate == 0, is_supplied, pool > 0, pool == 0], [0, backorders / rate, 0, np.inf], np.nan)


class AsDecided(Outcome):
    """Used units whose purchase is deferred are missing until then."""

    @cached_property
    def deferred(self) -> Floats:
        pools = self.basis.model.pools
        is_late = (~pools.supply.is_made & (pools.first_order > 0))[self.pools]
        return np.where(is_late, np.nan_to_num(self.bought.total).clip(0), 0)

    @cached_property
    def drawdown(self) -> Drawdown:
        return self.drawdown_by(self.until, self.deferred)
