"""The plan: what to hold, what to buy, and when each project is done."""

from collections.abc import Sequence

import numpy as np

from relxl.arguments import Floats
from relxl.demand.renewals import Renewals
from relxl.model import Model
from relxl.model.actions import Kind
from relxl.planning.basis import Basis
from relxl.planning.choose import choose
from relxl.planning.evaluate import Outcome
from relxl.planning.limits import LIMITS, Limit
from relxl.planning.options import Options, candidates
from relxl.planning.renewals import are_declined, order_ids


class Plan:
    """`chosen` is each project's place in `options`. The four outcomes have a value for each pool:

    `today` is with nothing bought, `as_entered` follows the Replacement dates, `planned` the chosen schedule, and
    `after` is that without the actions that are declined.
    """

    def __init__(self, model: Model, renewals: Renewals, limits: Sequence[Limit] = LIMITS) -> None:
        pools, of_pool, nothing = model.pools.all, model.project_of_pool, np.zeros(len(model.pools.name))
        self.model, self.renewals = model, renewals
        self.basis = basis = Basis(model, renewals.take((renewals.pool >= 0) & ~are_declined(model, renewals)))
        self.today = Outcome(basis, pools, self._unless_declined(model.projects.entered), (nothing, nothing))
        self.as_entered = Outcome(basis, pools, model.projects.entered[of_pool])
        filled = Outcome(basis, pools, self.as_entered.migration, (self.as_entered.buy_now, nothing))
        self.runs_short = ~model.for_all_pools(~filled.runs_out | np.isnan(filled.losses.mean + filled.until))

        self.options = Options(basis, *candidates(model, self.runs_short))
        self.constraints = {limit: list(limit(model, self.options)) for limit in limits}
        self.chosen = choose(self.options, [each for own in self.constraints.values() for each in own])
        self.migration = self.options.migration[self.chosen]
        self.planned = Outcome(basis, pools, self.migration[of_pool])

        is_known = model.for_all_pools(~np.isnan(basis.buy_now + self.planned.final_buy))
        self.present_cost = np.where(is_known, self.options.present_cost[self.chosen], np.nan)
        is_declined = model.decisions.declined(order_ids(model, basis.renewals), len(basis.from_pool))
        self.unordered = is_declined & ~basis.from_pool  # the renewals whose order is declined
        self.after = self._as_decided()
        # The least size of each pool with which nothing is to be bought or brought forward.
        on_sale_until = np.fmin(model.pools.supply.made_until, model.needed_until)
        set_aside = basis.renewals.before(pools, on_sale_until, basis.from_pool)
        self.needed = np.maximum(basis.hold + set_aside, self.as_entered.needed)

    def _unless_declined(self, migration: Floats) -> Floats:
        """From projects to pools. Fleets whose migration is declined stay, whatever their Replacement date."""
        return np.where(self.model.projects.is_declined, np.inf, migration)[self.model.project_of_pool]

    def _as_decided(self) -> Outcome:
        model, pools, migration = self.model, self.model.pools, self._unless_declined(self.migration)
        kinds = Kind.ORDER, Kind.LAST_TIME_BUY, Kind.FIND_SPARES
        *new, used = (model.decisions.declined(map(kind.id, pools.name), len(pools.name)) for kind in kinds)
        now, final = ~np.where(pools.supply.is_made, new, used) * [self.planned.buy_now, self.planned.final_buy]
        unordered = self.basis.renewals.before(pools.all, model.calendar.needed_until(migration), self.unordered)
        return Outcome(self.basis, pools.all, migration, (now - unordered, final))
