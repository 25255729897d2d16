"""Shares a budget out among the plan's outlays, the most risk removed for the money first."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from relxl.arguments import Booleans, Floats, Integers
from relxl.members import Members
from relxl.model.actions import MIGRATIONS, Action, Kind
from relxl.planning.evaluate import AsDecided, Bought, Outcome
from relxl.planning.outlays import is_for_gains
from relxl.planning.plan import Plan

# A purchase is weighed in at most so many equal lots.
LOTS = 20
# No part of a purchase is made for less than this: a tenth of a percentage point.
NOTICEABLE = 1e-3
# Prices add up with rounding: three units at 0.1 must fit a budget of 0.3.
_ROUNDING = 1e-13
_POOLS_AT_ONCE = 5_000
AGAINST_WAITING = (Kind.FIND_SPARES, Kind.ORDER, Kind.ORDER_FOR_RENEWAL)
AGAINST_RUNNING_OUT = (*MIGRATIONS, Kind.FIND_SPARES, Kind.LAST_TIME_BUY, Kind.ORDER_FOR_RENEWAL)


def lots(quantity: Floats) -> Floats:
    """The amounts [purchase, lot] at which the risk of each purchase is to be known, from nothing to all."""
    return np.ceil(quantity[:, None] * np.arange(LOTS + 1) / LOTS - 1e-9) + 0.0


@dataclass(frozen=True)
class Purchases:
    """`risk` [purchase, lot] is what remains with each of the `amounts` bought at the purchase's `price`.

    >>> amounts = lots(np.array([2.0, 1.0]))
    >>> both = Purchases(amounts, risk=0.1**amounts, price=np.array([100.0, 300.0]))
    >>> both.funded(400).tolist()
    [1.0, 1.0]
    """

    amounts: Floats
    risk: Floats
    price: Floats

    @np.errstate(divide="ignore", invalid="ignore")
    def _worth(self) -> Floats:
        """The risk removed per unit by each lot. Lots that only pay together with later ones share their mean."""
        worth = np.full((len(self.price), LOTS), np.inf)
        for first in range(LOTS):
            removed = self.risk[:, first, None] - self.risk[:, first + 1 :]
            mean = removed / (self.amounts[:, first + 1 :] - self.amounts[:, first, None])
            best_from_here = np.fmax.accumulate(mean[:, ::-1], axis=1)[:, ::-1]
            worth[:, first:] = np.fmin(worth[:, first:], best_from_here)
        return worth

    @np.errstate(divide="ignore", invalid="ignore")
    def funded(self, budget: float) -> Floats:
        """How much of each purchase the budget pays for."""
        sizes, bought = np.diff(self.amounts), np.zeros(len(self.price))
        per_cost = np.where(self.price[:, None] > 0, self._worth() / self.price[:, None], np.inf)
        purchases, numbers = np.nonzero(sizes)
        order = np.argsort(-per_cost[purchases, numbers], kind="stable")
        left, cut_short = budget * (1 + _ROUNDING), set()
        for purchase, lot in zip(purchases[order].tolist(), numbers[order].tolist(), strict=True):
            if purchase in cut_short:
                continue
            price, size = self.price[purchase], sizes[purchase, lot]
            units = min(size, left // price) if price else size
            bought[purchase] += units
            left -= units * price
            if units < size:
                cut_short.add(purchase)
                if self._removed(purchase, bought[purchase]) < NOTICEABLE:
                    left, bought[purchase] = left + bought[purchase] * price, 0
        return bought

    def _removed(self, purchase: int, units: float) -> float:
        return float(self.risk[purchase, 0] - np.interp(units, self.amounts[purchase], self.risk[purchase]))


class Refusals:
    """What follows if parts of some outlays are not paid for. A migration is one unit, and is then never done."""

    def __init__(self, plan: Plan, outlays: Sequence[Action]) -> None:
        self._plan, model = plan, plan.model
        self._pool, self._project = np.array([(each.pool, each.for_project) for each in outlays], int).reshape(-1, 2).T
        is_for_today = np.array([not is_for_gains(each) for each in outlays], bool)
        waiting, running_out, self.is_migration = (
            np.array([each.kind in kinds for each in outlays], bool)
            for kinds in (AGAINST_WAITING, AGAINST_RUNNING_OUT, MIGRATIONS)
        )
        self._waiting, self._running_out = waiting & is_for_today, running_out | ~is_for_today
        # The pairs of an outlay and a pool that it bears on.
        migrations, purchases = np.flatnonzero(self.is_migration), np.flatnonzero(~self.is_migration)
        at, fleets = model.fleets_of_project.of(self._project[migrations])
        pairs = np.hstack([[purchases, self._pool[purchases]], [migrations[at], model.fleets.pool[fleets]]])
        self._outlay, self._pools = np.unique(pairs, axis=1)
        self.pairs = Members(self._outlay, len(outlays))

    def outcome(self, unfunded: Floats) -> Outcome:
        """Of all pools."""
        pools = self._plan.model.pools.all
        return self._outcome(pools, unfunded, np.full(len(pools), -1), np.zeros(len(pools)))

    def risks(self, unfunded: Floats, others: Floats) -> Floats:
        """[risk, pair, any]: the wait share and the run-out risk, with so many units of each outlay `unfunded`.

        The other outlays lack the units in `others`. A risk that is unknown, or not the outlay's, is NaN.
        """
        risks, cases = np.full((2, len(self._pools), unfunded.shape[1]), np.nan), unfunded.shape[1]
        for at in np.array_split(np.arange(len(self._pools)), len(self._pools) // _POOLS_AT_ONCE + 1):
            own = self._outlay[at]
            outcome = self._outcome(self._pools[at].repeat(cases), others, own.repeat(cases), unfunded[own].ravel())
            risks[:, at] = np.reshape([outcome.wait_share, outcome.run_out_risk], (2, len(at), cases))
        applies = np.stack(
            [self._waiting[self._outlay] & (self._plan.basis.hold[self._pools] > 0), self._running_out[self._outlay]]
        )
        return np.where(applies[..., None], risks, np.nan)

    def _outcome(self, pools: Integers, others: Floats, own: Integers, unfunded: Floats) -> Outcome:
        """In each row, its `own` outlay (-1: none) lacks the `unfunded` units, and the rest lack the `others`."""
        plan, after, is_purchase = self._plan, self._plan.after, ~self.is_migration

        def lacking(among: Booleans) -> Floats:
            of_pool = np.bincount(self._pool[among], others[among], len(after.pools))[pools]
            return np.asarray(of_pool + np.append(among, False)[own] * (unfunded - np.append(others, 0)[own]))

        schedule, own_project = plan.migration.copy(), np.append(self._project, -1)[own]
        schedule[self._project[self.is_migration & (others > 0)]] = np.inf

        def day_of(row: Integers, project: Integers) -> Floats:
            return np.where(
                project == own_project[row],
                np.where(unfunded[row] > 0, np.inf, plan.migration[project]),
                schedule[project],
            )

        # Used units all come now, so they all serve against waiting.
        bought = after.bought.total[pools]
        now = np.where(plan.model.pools.supply.is_made[pools], after.bought.now[pools], bought) - lacking(self._waiting)
        left = Bought(now, np.zeros(len(pools)), bought - lacking(is_purchase) - now)
        return AsDecided(plan.basis, pools, plan.model.stays(pools, day_of), left)


class Funding:
    """For each outlay: how much of its quantity is `funded`, how many units that is to `buy`, and what is `spent`.

    `risk_before` is the greater of its two risks with none of it funded, and `risk_left` the same with what is.
    """

    def __init__(self, plan: Plan, outlays: Sequence[Action], budget: float) -> None:
        refusals = Refusals(plan, outlays)
        quantity, cost = np.array([(each.quantity, each.cost) for each in outlays], float).reshape(-1, 2).T
        units = np.where(refusals.is_migration, 1, quantity)  # a migration is funded whole, or not at all
        amounts = lots(units)
        # The two risks are added, or one that is certain would hide what the first units do for the other.
        weighed = refusals.pairs.reduce(np.add, np.nansum(refusals.risks(units[:, None] - amounts, 0 * units), axis=0))
        paid = Purchases(amounts, weighed, cost / units).funded(budget)
        self.unfunded = units - paid
        self.is_paid, self.is_short, self.spent = paid > 0, paid < units, (paid * (cost / units)).round(8)
        self.funded, self.buy = np.where(refusals.is_migration, [paid * quantity, 0 * paid], paid)
        both = refusals.risks(np.column_stack([units, self.unfunded]), self.unfunded)
        self.risk_before, self.risk_left = refusals.pairs.reduce(np.fmax, np.fmax(*both)).T
