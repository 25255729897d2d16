"""What holds for the pools under any schedule: how many to hold, and where each renewal gets its unit."""

from copy import copy
from dataclasses import replace

import numpy as np

from relxl.arguments import Floats
from relxl.dates import HOURS_PER_DAY, HOURS_PER_YEAR
from relxl.demand.renewals import Renewals
from relxl.model import Model, Projects


class Basis:
    """Arrays have a value for each pool; `order_hours` and `from_pool` have one for each of the `renewals`."""

    def __init__(self, model: Model, renewals: Renewals) -> None:
        pools, supply = model.pools, model.pools.supply
        self.model, self.renewals, self.demand = model, renewals, pools.demand.with_renewals(renewals)
        self.hold_for_risk = self._hold_for_risk()
        self.hold = np.maximum(self.hold_for_risk, self._hold_for_cost())
        self.buy_now = np.where(self.hold == 0, 0, np.clip(self.hold - pools.size, 0, pools.available))

        self.delivery = np.ceil(np.nan_to_num(supply.order_time) / HOURS_PER_DAY) * HOURS_PER_DAY
        self.order_hours = renewals.hours - self.delivery[renewals.pool]
        on_sale = renewals.hours < supply.made_until[renewals.pool]
        # Once it is too late to order, what the pool has beyond Hold is taken to have been ordered for the purpose.
        late = on_sale & (self.order_hours <= 0)
        self.from_pool = ~on_sale | (late & (renewals.rank(late) < (pools.size - self.hold)[renewals.pool]))

    def under(self, projects: Projects) -> "Basis":
        """The same, for asking what other terms for the projects would change."""
        other = copy(self)
        other.model = replace(self.model, projects=projects)
        return other

    def _hold_for_risk(self) -> Floats:
        """The least pool whose wait share is within the accepted risk, if waiting matters and a failure is likely."""
        pools = self.model.pools
        is_unlikely = self.demand.any_failure(pools.all, self.model.needed_until) <= pools.accepted_risk
        least = self.demand.pipeline_seen_by_a_failure(pools.all).within(pools.accepted_risk) + 1
        return np.where(pools.supply.is_supported & pools.is_critical & ~is_unlikely, least, 0)

    @np.errstate(divide="ignore", invalid="ignore")
    def _hold_for_cost(self) -> Floats:
        """The pool s with the least cost of holding and downtime together; 0 where either has no price.

        One more unit pays while Pr(pipeline > s) · downtime cost > holding cost · price.
        """
        pools, hold = self.model.pools, np.zeros(len(self.model.pools.name))
        pays_from = self.model.holding_cost * pools.price / HOURS_PER_YEAR / pools.downtime_cost
        weighed = np.flatnonzero(pools.supply.is_supported & (pays_from > 0) & (pays_from < 1))
        hold[weighed] = np.nan_to_num(self.demand.pipeline(weighed).within(pays_from[weighed]))
        return hold
