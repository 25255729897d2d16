"""What the plan spends money on, and when. Actions and the Budget both start from this list."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from itertools import compress
from math import nan
from typing import NamedTuple

import numpy as np

from relxl.model.actions import Kind
from relxl.planning.plan import Plan
from relxl.planning.renewals import order_ids


class Outlay(NamedTuple):
    """A purchase for a `pool`, or the migration of that pool's project. It `is_late` if its right day has passed."""

    kind: Kind
    pool: int
    due: date
    quantity: float
    cost: float
    id: str
    is_late: bool = False
    outage: date | None = None  # of the renewals that it is for


def outlays(plan: Plan) -> list[Outlay]:
    return [*_purchases(plan), *_migrations(plan), *_orders_for_renewals(plan)]


def _purchases(plan: Plan) -> Iterator[Outlay]:
    """Used units are bought all at once. Where the risk cannot be kept and none is to be had, the quantity is NaN."""
    pools, calendar, planned = plan.model.pools, plan.model.calendar, plan.planned
    is_made, final, today = pools.supply.is_made, np.nan_to_num(planned.final_buy), np.zeros(len(pools.name))
    used = planned.buy_now + final
    is_stuck = np.any(plan.falls_short(planned), axis=0) & np.isinf(planned.migration)
    for kind, applies, quantity, hours in (
        (Kind.ORDER, is_made & (planned.buy_now > 0), planned.buy_now, today),
        (Kind.LAST_TIME_BUY, is_made & (final > 0), final, planned.final_order),
        (Kind.FIND_SPARES, ~is_made & ((used > 0) | is_stuck), np.where(used > 0, used, nan), today),
    ):
        is_late = (pools.last_order < calendar.as_of) & (kind is Kind.LAST_TIME_BUY)
        columns = pools.all, pools.name, calendar.dates(hours), quantity, pools.price, is_late
        for pool, name, due, units, price, late in zip(*(each[applies].tolist() for each in columns), strict=True):
            yield Outlay(kind, pool, due, units, round(units * price, 8), kind.id(name), late)


def _migrations(plan: Plan) -> Iterator[Outlay]:
    fleets, projects, kind = plan.model.fleets, plan.model.projects, Kind.REPLACE_TYPE
    installed = np.bincount(fleets.project, fleets.installed)
    columns = projects.name, plan.limiting_pool, plan.model.calendar.dates(plan.migration), installed, projects.cost
    for name, pool, due, units, cost in zip(
        *(each[np.isfinite(plan.migration)].tolist() for each in columns), strict=True
    ):
        yield Outlay(kind, pool, due, units, cost, kind.id(name))


def _orders_for_renewals(plan: Plan) -> Iterator[Outlay]:
    """One for each pool and outage."""
    model, basis, renewals, today = plan.model, plan.basis, plan.basis.renewals, plan.model.calendar.today
    is_ordered = ~basis.from_pool & ~(renewals.hours >= plan.planned.until[renewals.pool])
    columns = (each.tolist() for each in (renewals.pool, renewals.day, model.calendar.dates(basis.order_hours)))
    orders = Counter(compress(zip(*columns, order_ids(model, renewals), strict=True), is_ordered))
    for (pool, outage, due, own_id), units in orders.items():
        cost = round(units * float(model.pools.price[pool]), 8)
        yield Outlay(Kind.ORDER_FOR_RENEWAL, pool, max(due, today), units, cost, own_id, due < today, outage)
