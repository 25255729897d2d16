"""The renewals of single components, the orders for them, and what else the systems ask for."""

import math
from collections import Counter
from collections.abc import Iterator
from datetime import date
from itertools import compress

import numpy as np

from relxl.analysis.actions.action import Action
from relxl.analysis.plan.remarks import request, shrinking
from relxl.analysis.plan.rows import TypePlan, order_ids
from relxl.analysis.plan.tables import PlanAnalysis
from relxl.analysis.systems.advice import Need
from relxl.dates import HOURS_PER_DAY, date_after
from relxl.model.decisions import Kind
from relxl.plant.names import counted


def system_actions(plan: PlanAnalysis) -> Iterator[Action]:
    for kind, subject, reason in plan.inputs.advice:
        if kind is not Need.RENEW:
            yield Action(plan.plant.settings.as_of, Kind(kind.value), subject, reason)


def renewal_actions(plan: PlanAnalysis) -> Iterator[Action]:
    """Until the component's type leaves. The cost of a unit stands where it is bought."""
    inputs, today = plan.inputs, plan.plant.settings.as_of
    due = inputs.renewals
    due = due.take(~(due.hours >= np.append(plan.model.leaves, np.nan)[due.type]))
    names, labels = (plan.plant.components[key].to_numpy()[due.component] for key in ("component", "type"))
    effects = {subject: reason for kind, subject, reason in inputs.advice if kind is Need.RENEW}
    next_outage = inputs.outages.next
    for name, label, row, day, end in zip(
        names, labels, due.type.tolist(), due.day.tolist(), due.life_end.tolist(), strict=True
    ):
        effect = effects.get(name, "") if day == next_outage else ""
        life = f"Its shortest expected life {'ended' if end <= today else 'ends'} on {end}." if end else ""
        reason = " ".join(filter(None, [life, effect, _source(plan.rows[row], day) if row >= 0 else ""]))
        cost = 0.0 if row >= 0 else math.nan
        yield Action(
            day, Kind.RENEW, name, reason, label, 1, cost, Kind.RENEW.id(name, end), overdue=bool(end and end < today)
        )


def _source(row: TypePlan, day: date) -> str:
    sold_until = row.production_end or row.support_end
    if sold_until and day >= sold_until:
        source = f"The plan takes the new unit from the spares, since {row.type} is then out of production."
        return " ".join([source, *shrinking(row)])
    return "The plan provides the new unit."


def renewal_orders(plan: PlanAnalysis) -> Iterator[Action]:
    """One for each type and outage."""
    model, settings = plan.model, plan.plant.settings
    renewals = model.renewals
    ordered = ~model.options.from_pool & ~(renewals.hours >= model.leaves[renewals.type])
    order_days = date_after(plan.inputs.as_of, model.order_hours[ordered])
    ids = compress(order_ids(plan.inputs, renewals), ordered)
    orders = Counter(
        zip(renewals.type[ordered].tolist(), renewals.day[ordered].tolist(), order_days.tolist(), ids, strict=True)
    )
    for (at, outage, due, own_id), quantity in orders.items():
        row = plan.rows[at]
        renewed = "renewal" if quantity == 1 else "renewals"
        reason = f"{request(row, quantity, settings.currency)}, for the {renewed} at the outage of {outage}."
        if math.isnan(row.order_time):
            reason += " Order time and Repair time are blank, so no time is allowed for delivery."
        else:
            reason += f" An order takes {counted(round(row.order_time / HOURS_PER_DAY), 'day')}."
        if is_late := due < settings.as_of:
            reason += " That is too long: ask for quicker delivery, or put the renewals off."
        if row.surplus > 0:
            reason += f" The pool has a surplus of {row.surplus:,.0f}: what is left of that by then need not be bought."
        cost, day = round(quantity * row.price, 8), max(due, settings.as_of)
        yield Action(day, Kind.ORDER_FOR_RENEWAL, row.type, reason, row.type, quantity, cost, own_id, is_late)
