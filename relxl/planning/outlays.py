"""The plan's actions that cost money, as yet without their reasons. Actions and the Budget both start from these."""

from collections import Counter
from collections.abc import Iterator
from itertools import compress

import numpy as np

from relxl.model.actions import Action, Kind
from relxl.planning.plan import Plan
from relxl.planning.renewals import order_ids


def outlays(plan: Plan) -> list[Action]:
    return [*_purchases(plan), *_migrations(plan), *_orders_for_renewals(plan)]


def _purchases(plan: Plan) -> Iterator[Action]:
    """Used units are bought all at once. Where the risk cannot be kept and none is to be had, the quantity is NaN."""
    pools, calendar, planned = plan.model.pools, plan.model.calendar, plan.planned
    is_made, final, today = pools.supply.is_made, np.nan_to_num(planned.final_buy), np.zeros(len(pools.name))
    used, is_stuck = planned.buy_now + final, (planned.waits | planned.runs_out) & np.isinf(planned.migration)
    for kind, applies, quantity, hours in (
        (Kind.ORDER, is_made & (planned.buy_now > 0), planned.buy_now, today),
        (Kind.LAST_TIME_BUY, is_made & (final > 0), final, pools.final_order),
        (Kind.FIND_SPARES, ~is_made & ((used > 0) | is_stuck), np.where(used > 0, used, np.nan), today),
    ):
        is_late = pools.is_last_order_past & (kind is Kind.LAST_TIME_BUY)
        columns = pools.all, pools.name, calendar.dates(hours), quantity, pools.price, is_late
        for pool, name, due, units, price, late in zip(*(each[applies].tolist() for each in columns), strict=True):
            yield Action(due, kind, name, "", name, units, round(units * price, 8), overdue=late, pool=pool)


def _migrations(plan: Plan) -> Iterator[Action]:
    """Each stands with the project's pool that is likeliest to run out."""
    model, applies = plan.model, np.isfinite(plan.migration)
    by_risk = np.lexsort((-plan.today.run_out_risk, model.project_of_pool))
    limiting = by_risk[np.unique(model.project_of_pool[by_risk], return_index=True)[1]]
    installed = np.bincount(model.fleets.project, model.fleets.installed)
    columns = limiting, model.projects.name, model.calendar.dates(plan.migration), installed, model.projects.cost
    for pool, name, due, units, cost in zip(*(each[applies].tolist() for each in columns), strict=True):
        yield Action(due, Kind.REPLACE_TYPE, name, "", name, units, cost, pool=pool)


def _orders_for_renewals(plan: Plan) -> Iterator[Action]:
    """One for each pool and outage."""
    model, basis, renewals, today = plan.model, plan.basis, plan.basis.renewals, plan.model.calendar.today
    is_ordered = ~basis.from_pool & ~(renewals.hours >= plan.planned.until[renewals.pool])
    columns = (each.tolist() for each in (renewals.pool, renewals.day, model.calendar.dates(basis.order_hours)))
    orders = Counter(compress(zip(*columns, order_ids(model, renewals), strict=True), is_ordered))
    for (pool, outage, due, own_id), units in orders.items():
        name, cost = model.pools.name[pool], round(units * float(model.pools.price[pool]), 8)
        order = Action(max(due, today), Kind.ORDER_FOR_RENEWAL, name, "", name, units, cost, own_id, due < today)
        yield order._replace(pool=pool, outage=outage)
