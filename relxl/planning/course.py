"""How the pools run down over the years."""

import numpy as np

from relxl.arguments import Floats
from relxl.planning.plan import Plan

_STEPS_WITHOUT_OUTAGES = 40


def lasts_until(plan: Plan, bought: Floats) -> Floats:
    """[purchase, pool]: the last outage until which the pool, with the `bought` units added, keeps the run-out risk.

    Where there is no outage before the Horizon, the time for which the pool is needed is taken in steps.
    """
    basis, pools, supply, until = plan.basis, plan.model.pools, plan.model.pools.supply, plan.model.needed_until
    steps = np.linspace(0, 1, _STEPS_WITHOUT_OUTAGES + 1)[1:]
    days = plan.model.calendar.days_with(until) if len(plan.model.calendar.migration_days) else np.outer(until, steps)
    losses = basis.demand.losses(pools.all[:, None], days)
    left = pools.size[:, None] - basis.renewals.before(pools.all[:, None], days, basis.from_pool)
    lasts = [np.where(losses.above(left + each[:, None]) <= pools.accepted_risk[:, None], days, 0) for each in bought]
    is_renewed = basis.renewals.before(pools.all, supply.supported_until, basis.from_pool) > 0
    untouched_until = np.where(is_renewed | (supply.scrap > 0), supply.made_until, supply.supported_until)
    return np.asarray(np.maximum(np.max(lasts, axis=2), untouched_until))


def below_hold_from(plan: Plan) -> Floats:
    """For each pool: the first outage in stage II by which it is expected to be below Hold; infinite for none."""
    basis, planned, supply, days = plan.basis, plan.planned, plan.model.pools.supply, plan.model.calendar.migration_days
    repaired_until = np.minimum(supply.supported_until, planned.until)[:, None]
    pools, day = np.nonzero((days >= supply.made_until[:, None]) & (days < repaired_until) & (basis.hold[:, None] > 0))
    renewals = basis.renewals.before(pools, days[day] + 1, basis.from_pool)  # those of that outage too
    is_below = planned.size[pools] - renewals - basis.demand.losses(pools, days[day]).mean < basis.hold[pools] - 0.5
    first = np.full(len(planned.pools), np.inf)
    np.minimum.at(first, pools[is_below], days[day[is_below]])
    return first
