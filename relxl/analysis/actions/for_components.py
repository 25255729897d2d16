"""The renewals of single components, and what else the systems ask for."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from relxl.analysis.actions.action import Action
from relxl.analysis.plan.tables import PlanAnalysis
from relxl.analysis.systems.advice import Advice, Need
from relxl.model.actions import Kind
from relxl.notes import sentences


def component_actions(report: PlanAnalysis, advice: Sequence[Advice]) -> Iterator[Action]:
    """A component is renewed until its fleet leaves. The cost of a unit stands where it is bought."""
    plan, pools, today = report.plan, report.plan.model.pools, report.plant.settings.as_of
    due = plan.renewals.take(~(plan.renewals.hours >= np.append(plan.planned.until, np.nan)[plan.renewals.pool]))
    names, types = (report.plant.components[key].to_numpy()[due.component] for key in ("component", "type"))
    effects = {subject: reason for kind, subject, reason in advice if kind is Need.RENEW}
    next_outage, production_ends = plan.model.calendar.outages[0].item(), pools.production_end.tolist()
    for name, of_type, pool, day, end in zip(
        names, types, *(each.tolist() for each in (due.pool, due.day, due.life_end)), strict=True
    ):
        life = f"Its shortest expected life {'ended' if end <= today else 'ends'} on {end}." if end else ""
        source = "The plan provides the new unit." if pool >= 0 else ""
        if pool >= 0 and production_ends[pool] and day >= production_ends[pool]:
            source = f"The plan takes the new unit from the spares, since {pools.name[pool]} is then out of production."
            source = sentences(source, report.remarks.shrinking[pool])
        reason, cost = (
            sentences(life, effects.get(name, "") if day == next_outage else "", source),
            0.0 if pool >= 0 else math.nan,
        )
        yield Action(
            day, Kind.RENEW, name, reason, of_type, 1, cost, Kind.RENEW.id(name, end), bool(end and end < today)
        )
    for kind, subject, reason in advice:
        if kind is not Need.RENEW:
            yield Action(today, Kind(kind.value), subject, reason)
