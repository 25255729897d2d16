"""How the pools run down over the years."""

import numpy as np

from relxl.arguments import Floats
from relxl.planning.evaluate import Outcome
from relxl.planning.plan import Plan

_STEPS_WITHOUT_OUTAGES = 40


def lasts_until(outcome: Outcome, bought: Floats) -> Floats:
    """For each pool: the last outage until which it keeps the run-out risk, with the `bought` units added.

    Where there is no outage before the Horizon, the time for which the pool is needed is taken in steps.
    """
    basis, pools, calendar = outcome.basis, outcome.basis.model.pools, outcome.basis.model.calendar
    size, steps = pools.size + bought, np.linspace(0, 1, _STEPS_WITHOUT_OUTAGES + 1)[1:]
    is_enough = outcome.drawdown.above(size) <= pools.accepted_risk
    short, lasts = np.flatnonzero(~is_enough), np.where(is_enough, outcome.until, 0)
    days = (
        calendar.migration_days * np.ones((len(short), 1))
        if len(calendar.migration_days)
        else np.outer(outcome.until[short], steps)
    )
    # The risk only grows, so the last day that keeps it is found by halving.
    kept, beyond, some = np.full(len(short), -1), np.full(len(short), days.shape[1]), outcome.take(short)
    for _ in range(days.shape[1].bit_length()):
        middle = (kept + beyond) // 2
        keeps = some.drawdown_by(days[np.arange(len(short)), middle]).above(size[short]) <= pools.accepted_risk[short]
        kept, beyond = np.where(keeps, middle, kept), np.where(keeps | (middle < 0), beyond, middle)
    lasts[short] = np.where(kept < 0, 0, days[np.arange(len(short)), kept])
    is_renewed = outcome.renewals_before(pools.supply.supported_until, basis.from_pool) > 0
    untouched_until = np.where(
        is_renewed | (pools.supply.scrap > 0), pools.supply.made_until, pools.supply.supported_until
    )
    return np.asarray(np.maximum(lasts, untouched_until))


def below_hold_from(plan: Plan) -> Floats:
    """For each pool: the first outage in stage II by which it is expected to be below Hold; infinite for none."""
    basis, planned, supply, days = plan.basis, plan.planned, plan.model.pools.supply, plan.model.calendar.migration_days
    repaired_until = np.minimum(supply.supported_until, planned.until)[:, None]
    pools, day = np.nonzero((days >= supply.made_until[:, None]) & (days < repaired_until) & (basis.hold[:, None] > 0))
    some, hours = planned.take(pools), days[day]
    harvest = some.stays.reduce(
        np.add, plan.model.harvested[some.stays.fleet] * (some.stays.end <= hours[some.stays.row])
    )
    renewals = some.renewals_before(hours + 1, basis.from_pool)  # those of that outage too
    left = some.size + harvest - renewals - basis.demand.losses(pools, hours, stays=some.stays).mean
    is_below, first = left < basis.hold[pools] - 0.5, np.full(len(planned.pools), np.inf)
    np.minimum.at(first, pools[is_below], hours[is_below])
    return first


def wait_for_delivery(outcome: Outcome) -> tuple[Floats, Floats]:
    """For each pool: the chance that a failure finds it empty before the first purchase comes, and before the last.

    For the first, no failed unit is taken to be back in that time. That is an upper figure while they are repaired.
    """
    basis, pools = outcome.basis, outcome.basis.model.pools
    first, last = (
        np.minimum(ordered + pools.supply.order_time, np.nan_to_num(outcome.until, nan=np.inf))
        for ordered in (pools.first_order, pools.final_order)
    )
    steady = pools.steady.at(pools.all, basis.demand.pipeline_rate(pools.all))
    left = outcome.standing - outcome.renewals_before(last, basis.from_pool)
    return steady.failures(pools.all, 0 * first, first).above(pools.size), steady.losses(pools.all, last).above(left)
