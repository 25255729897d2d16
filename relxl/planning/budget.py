"""Which of the next twelve months' outlays a Budget pays for, and what risk the others leave."""

from collections.abc import Sequence
from math import isnan

import numpy as np

from relxl.arguments import Booleans, Floats, Integers
from relxl.model.actions import DECLINED, Kind
from relxl.planning.evaluate import Outcome
from relxl.planning.funding import Purchases, lots
from relxl.planning.outlays import Outlay
from relxl.planning.plan import Plan

_OUTLAYS_AT_ONCE = 10_000
# What each kind of outlay guards against.
AGAINST_WAITING = (Kind.FIND_SPARES, Kind.ORDER, Kind.ORDER_FOR_RENEWAL)
AGAINST_RUNNING_OUT = (Kind.REPLACE_TYPE, Kind.FIND_SPARES, Kind.LAST_TIME_BUY, Kind.ORDER_FOR_RENEWAL)


def payable(plan: Plan, outlays: Sequence[Outlay]) -> list[int]:
    """The places of the next twelve months' outlays that have a price and are not declined, the earliest first."""
    status, in_a_year = plan.model.decisions.status, plan.model.calendar.in_a_year
    due = [
        at
        for at, each in enumerate(outlays)
        if each.due < in_a_year and not isnan(each.cost) and status(each.id) != DECLINED
    ]
    return sorted(due, key=lambda at: (outlays[at].due, outlays[at].kind.precedence))


class Funding:
    """For each outlay: its `units`, of which a migration is one, how many are `funded`, and what is `spent`.

    `risk_before` is the greater of its two risks with none of it funded, and `risk_left` the same with what is.
    """

    def __init__(self, plan: Plan, outlays: Sequence[Outlay], budget: float) -> None:
        self._plan, self._pools = plan, np.array([each.pool for each in outlays], int)
        self._waiting, self._running_out, self._is_used, self.is_migration = (
            np.array([each.kind in kinds for each in outlays], bool)
            for kinds in (AGAINST_WAITING, AGAINST_RUNNING_OUT, [Kind.FIND_SPARES], [Kind.REPLACE_TYPE])
        )
        self.units = np.where(self.is_migration, 1, np.array([each.quantity for each in outlays], float))
        price, amounts = np.array([each.cost for each in outlays], float) / self.units, lots(self.units)
        # The two risks are added, or one that is certain would hide what the first units do for the other.
        weighed = np.nansum(self._risks(self.units[:, None] - amounts, others=np.zeros(len(outlays))), axis=0)
        self.funded = Purchases(amounts, weighed, price).funded(budget)
        self.spent, unfunded = (self.funded * price).round(8), self.units - self.funded
        self.risk_before, self.risk_left = np.fmax(*self._risks(np.column_stack([self.units, unfunded]), unfunded)).T

    def _risks(self, unfunded: Floats, others: Floats) -> Floats:
        """[risk, outlay, any]: the wait share and the run-out risk, with so many units of each outlay `unfunded`.

        The pool's other outlays lack the units in `others`. A risk that is unknown, or not the outlay's, is NaN.
        """
        after, risks = self._plan.after, np.full((2, *unfunded.shape), np.nan)

        def lacking(among: Booleans, at: Integers) -> Floats:
            of_pool = np.bincount(self._pools, others * among)[self._pools]
            return np.asarray((of_pool - others * among)[at, None] + unfunded[at] * among[at, None])

        for at in np.array_split(np.arange(len(others)), len(others) // _OUTLAYS_AT_ONCE + 1):
            pools = np.repeat(self._pools[at, None], unfunded.shape[1], axis=1)
            bought = after.buy_now[pools] + after.final_buy[pools]
            # Used units all come now, so they all serve against waiting.
            now = np.where(self._is_used[at, None], bought, after.buy_now[pools]) - lacking(self._waiting, at)
            migration = np.where(lacking(self.is_migration, at) > 0, np.inf, after.migration[pools])
            outcome = Outcome(after.basis, pools, migration, now, bought - lacking(~self.is_migration, at) - now)
            risks[:, at] = outcome.wait_share, outcome.run_out_risk
        applies = np.stack([self._waiting & (after.basis.hold[self._pools] > 0), self._running_out])
        return np.where(applies[..., None], risks, np.nan)
