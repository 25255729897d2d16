"""The plan: what to hold, what to buy, and when each project is done."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from relxl.arguments import Booleans, Floats, Integers
from relxl.demand.renewals import Renewals
from relxl.model import Model
from relxl.model.actions import Kind
from relxl.planning.basis import Basis
from relxl.planning.choose import choose, scores
from relxl.planning.evaluate import Outcome, evaluate
from relxl.planning.limits import LIMITS, Limit
from relxl.planning.options import candidates, evaluated
from relxl.planning.renewals import are_declined, order_ids


class Plan:
    """`chosen` is each project's place in `options`. The outcomes have a value for each pool:

    `as_entered` follows the Replacement dates, `planned` the chosen schedule, `after` the same without the actions that
    are declined, and `today` is with nothing bought.
    """

    def __init__(self, model: Model, renewals: Renewals, limits: Sequence[Limit] = LIMITS) -> None:
        pools, of_pool, nothing = model.pools, model.project_of_pool, np.zeros(len(model.pools.name))
        self.model, self.renewals = model, renewals
        self.basis = basis = Basis(model, renewals.take((renewals.pool >= 0) & ~are_declined(model, renewals)))
        self.as_entered = evaluate(basis, pools.all, model.projects.entered[of_pool])
        filled = replace(self.as_entered, final_buy=nothing)
        is_short = (filled.run_out_risk > pools.accepted_risk) & ~np.isnan(filled.losses.mean + filled.until)
        self.runs_short = ~model.for_all_pools(~is_short)

        self.options = evaluated(basis, candidates(model, self.runs_short))
        self.scores = scores(model, self.options)
        self.constraints = {limit: list(limit(model, self.options)) for limit in limits}
        self.chosen = choose(self.options, self.scores, [each for own in self.constraints.values() for each in own])

        self.migration = self.options.migration[self.chosen]
        self.planned = evaluate(basis, pools.all, self.migration[of_pool])
        self.today = Outcome(basis, pools.all, self._unless_declined(model.projects.entered), nothing, nothing)

    def _unless_declined(self, migration: Floats) -> Floats:
        """From projects to pools. Fleets whose migration is declined stay, whatever their Replacement date."""
        return np.where(self.model.projects.is_declined, np.inf, migration)[self.model.project_of_pool]

    @cached_property
    def unordered(self) -> Booleans:
        """The renewals of the basis whose order is declined."""
        ids = order_ids(self.model, self.basis.renewals)
        return self.model.decisions.declined(ids, len(self.basis.from_pool)) & ~self.basis.from_pool

    @cached_property
    def after(self) -> Outcome:
        model, pools, migration = self.model, self.model.pools, self._unless_declined(self.migration)

        def is_bought(kind: Kind) -> Booleans:
            new, used = (
                model.decisions.declined(map(k.id, pools.name), len(pools.name)) for k in (kind, Kind.FIND_SPARES)
            )
            return ~np.where(pools.supply.is_made, new, used)

        unordered = self.basis.renewals.before(pools.all, model.calendar.needed_until(migration), self.unordered)
        buy_now = self.planned.buy_now * is_bought(Kind.ORDER) - unordered
        return Outcome(
            self.basis, pools.all, migration, buy_now, self.planned.final_buy * is_bought(Kind.LAST_TIME_BUY)
        )

    @cached_property
    def present_cost(self) -> Floats:
        """For each project. It is unknown while a purchase is."""
        is_known = self.model.for_all_pools(~np.isnan(self.basis.buy_now + self.planned.final_buy))
        return np.where(is_known, self.options.present_cost[self.chosen], np.nan)

    @cached_property
    def limiting_pool(self) -> Integers:
        """For each project: the pool that is likeliest to run out today."""
        order = np.lexsort((-self.today.run_out_risk, self.model.project_of_pool))
        return np.asarray(order[np.unique(self.model.project_of_pool[order], return_index=True)[1]])

    @cached_property
    def needed(self) -> Floats:
        """The least size of each pool with which nothing is to be bought or brought forward."""
        basis, pools = self.basis, self.model.pools
        on_sale_until = np.fmin(pools.supply.made_until, self.as_entered.until)
        set_aside = basis.renewals.before(pools.all, on_sale_until, basis.from_pool)
        return np.asarray(np.maximum(basis.hold + set_aside, self.as_entered.needed))

    def falls_short(self, outcome: Outcome) -> tuple[Booleans, Booleans]:
        """For each pool: whether too many failures wait, and whether it is too likely to run out."""
        pools = self.model.pools
        waits = (outcome.standing < self.basis.hold_for_risk) & pools.supply.is_supported
        return waits, outcome.run_out_risk > pools.accepted_risk
