"""The plan's actions that cost money, as yet without their reasons. Actions and the Budget both start from these."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from itertools import compress

import numpy as np

from relxl.model.actions import Action, Kind
from relxl.planning.payments import due_hours
from relxl.planning.plan import FOR_GAINS, Plan
from relxl.planning.renewals import order_ids


def outlays(plan: Plan) -> list[Action]:
    return [*_purchases(plan), *_migrations(plan), *_orders_for_renewals(plan)]


def _purchases(plan: Plan) -> Iterator[Action]:
    """Used units are bought all at once. Where the risk cannot be kept and none is to be had, the quantity is NaN."""
    pools, calendar, planned = plan.model.pools, plan.model.calendar, plan.planned
    (now, later, final), due, is_made = (
        np.nan_to_num(np.array(planned.bought)),
        due_hours(planned),
        pools.supply.is_made,
    )
    # What remains of a lone type's risk is told by its migration, if it has one.
    is_told = np.isfinite(planned.migration) & ~plan.model.platforms.is_named[pools.platform]
    used, is_stuck = now + later + final, (planned.waits | planned.runs_out) & ~is_told
    for kind, occasion, applies, quantity, hours in (
        (Kind.ORDER, None, is_made & (now > 0), now, due.now),
        (Kind.ORDER, FOR_GAINS, is_made & (later > 0), later, due.later),
        (Kind.LAST_TIME_BUY, None, is_made & (final > 0), final, due.final),
        (Kind.FIND_SPARES, None, ~is_made & ((used > 0) | is_stuck), np.where(used > 0, used, np.nan), due.now),
    ):
        is_late = pools.is_last_order_past & (kind is Kind.LAST_TIME_BUY)
        columns = pools.all, pools.name, calendar.dates(hours), quantity, pools.price, is_late
        for pool, name, day, units, price, late in zip(*(each[applies].tolist() for each in columns), strict=True):
            yield Action(
                day, kind, name, "", name, units, round(units * price, 8), kind.id(name, occasion), late, pool=pool
            )


def is_for_gains(outlay: Action) -> bool:
    return outlay.own_id == Kind.ORDER.id(outlay.subject, FOR_GAINS)


def migration(plan: Plan, project: int, due: date, cost: float) -> Action:
    model, (kind, own_id) = plan.model, plan.model.step_of(project)
    of_type = model.platforms.name[model.projects.platform[project]] if kind is Kind.REPLACE_TYPE else ""
    units = float(model.projects.installed[project])
    return Action(due, kind, model.project_name(project), "", of_type, units, cost, own_id, for_project=project)


def _migrations(plan: Plan) -> Iterator[Action]:
    done = np.flatnonzero(np.isfinite(plan.migration))
    columns = done, plan.model.calendar.dates(plan.migration[done]), plan.migration_cost[done].round(8)
    for project, due, cost in zip(*(each.tolist() for each in columns), strict=True):
        yield migration(plan, project, due, cost)


def _orders_for_renewals(plan: Plan) -> Iterator[Action]:
    """One for each pool and outage."""
    model, basis, renewals, today = plan.model, plan.basis, plan.basis.renewals, plan.model.calendar.today
    is_ordered = ~basis.from_pool & ~(renewals.hours >= plan.until_of(renewals))
    columns = (each.tolist() for each in (renewals.pool, renewals.day, model.calendar.dates(basis.order_hours)))
    orders = Counter(compress(zip(*columns, order_ids(model, renewals), strict=True), is_ordered))
    for (pool, outage, due, own_id), units in orders.items():
        name, cost = model.pools.name[pool], round(units * float(model.pools.price[pool]), 8)
        order = Action(max(due, today), Kind.ORDER_FOR_RENEWAL, name, "", name, units, cost, own_id, due < today)
        yield order._replace(pool=pool, outage=outage)
