"""Shares a budget out among the plan's outlays, the most risk removed for the money first."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from relxl.arguments import Booleans, Floats, Integers
from relxl.model.actions import Action, Kind
from relxl.planning.evaluate import Outcome
from relxl.planning.plan import Plan

# A purchase is weighed in at most so many equal lots.
LOTS = 20
# No part of a purchase is made for less than this: a tenth of a percentage point.
NOTICEABLE = 1e-3
# Prices add up with rounding: three units at 0.1 must fit a budget of 0.3.
_ROUNDING = 1e-13
_OUTLAYS_AT_ONCE = 10_000
AGAINST_WAITING = (Kind.FIND_SPARES, Kind.ORDER, Kind.ORDER_FOR_RENEWAL)
AGAINST_RUNNING_OUT = (Kind.REPLACE_TYPE, Kind.FIND_SPARES, Kind.LAST_TIME_BUY, Kind.ORDER_FOR_RENEWAL)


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


class Funding:
    """For each outlay: how much of its quantity is `funded`, how many units that is to `buy`, and what is `spent`.

    `risk_before` is the greater of its two risks with none of it funded, and `risk_left` the same with what is.
    """

    def __init__(self, plan: Plan, outlays: Sequence[Action], budget: float) -> None:
        self._plan, self._pools = plan, np.array([each.pool for each in outlays], int)
        self._waiting, self._running_out, self._is_used, self._is_migration = (
            np.array([each.kind in kinds for each in outlays], bool)
            for kinds in (AGAINST_WAITING, AGAINST_RUNNING_OUT, [Kind.FIND_SPARES], [Kind.REPLACE_TYPE])
        )
        quantity, cost = np.array([(each.quantity, each.cost) for each in outlays], float).reshape(-1, 2).T
        units = np.where(self._is_migration, 1, quantity)  # a migration is funded whole, or not at all
        amounts = lots(units)
        # The two risks are added, or one that is certain would hide what the first units do for the other.
        weighed = np.nansum(self._risks(units[:, None] - amounts, others=np.zeros(len(units))), axis=0)
        paid = Purchases(amounts, weighed, cost / units).funded(budget)
        self.is_paid, self.is_short, self.spent = paid > 0, paid < units, (paid * (cost / units)).round(8)
        self.funded, self.buy = np.where(self._is_migration, [paid * quantity, 0 * paid], paid)
        self.risk_before, self.risk_left = np.fmax(*self._risks(np.column_stack([units, units - paid]), units - paid)).T

    def _risks(self, unfunded: Floats, others: Floats) -> Floats:
        """[risk, outlay, any]: the wait share and the run-out risk, with so many units of each outlay `unfunded`.

        The pool's other outlays lack the units in `others`. A risk that is unknown, or not the outlay's, is NaN.
        """
        basis, after, risks = self._plan.basis, self._plan.after, np.full((2, *unfunded.shape), np.nan)

        def lacking(among: Booleans, at: Integers) -> Floats:
            of_pool = np.bincount(self._pools, others * among)[self._pools]
            return np.asarray((of_pool - others * among)[at, None] + unfunded[at] * among[at, None])

        for at in np.array_split(np.arange(len(others)), len(others) // _OUTLAYS_AT_ONCE + 1):
            pools = np.repeat(self._pools[at, None], unfunded.shape[1], axis=1)
            bought = after.buy_now[pools] + after.final_buy[pools]
            # Used units all come now, so they all serve against waiting.
            now = np.where(self._is_used[at, None], bought, after.buy_now[pools]) - lacking(self._waiting, at)
            migration = np.where(lacking(self._is_migration, at) > 0, np.inf, after.migration[pools])
            outcome = Outcome(basis, pools, migration, (now, bought - lacking(~self._is_migration, at) - now))
            risks[:, at] = outcome.wait_share, outcome.run_out_risk
        applies = np.stack([self._waiting & (basis.hold[self._pools] > 0), self._running_out])
        return np.where(applies[..., None], risks, np.nan)
