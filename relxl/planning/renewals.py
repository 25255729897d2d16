"""The outages at which components are renewed, whatever fails meanwhile; and the ids of those actions."""

from collections.abc import Iterator

import numpy as np

from relxl.arguments import Booleans, InputError, Integers
from relxl.dates import Dates
from relxl.demand.renewals import Renewals
from relxl.model import Model
from relxl.model.actions import Kind
from relxl.model.assumptions import Assumption
from relxl.model.calendar import shifted

_MOST = 1_000_000


def schedule_renewals(model: Model, at_once: Booleans | bool = False) -> Renewals:
    """Each component at its plant unit's last outage before its life ends, or else at the next, and so on.

    Those that are due `at_once` for another reason start at the next outage too. A unit that lasts until its
    Replacement date, or else until the Horizon, is not renewed before. Either may be unknown.
    """
    rounds: list[tuple[Integers, Dates, Dates]] = []
    count = 0
    for each in (each for unit in range(len(model.plant_units)) for each in _rounds(model, unit, at_once)):
        rounds.append(each)
        if (count := count + len(each[0])) > _MOST:
            raise InputError(f"There are over {_MOST:,} renewals to plan. Check the unit of Life min, and the Horizon.")
    component, day, life_end = map(np.concatenate, zip(*rounds, strict=True))
    fleet, pool = model.components.fleet[component], model.pool_of_component[component]
    return Renewals(component, fleet, pool, day, model.calendar.hours_to(day), life_end)


def _rounds(model: Model, unit: int, at_once: Booleans | bool) -> Iterator[tuple[Integers, Dates, Dates]]:
    """The first renewal of the plant unit's components, then the second, and so on: which, when, and the life's end."""
    calendar, life, in_service = model.calendar, model.components.life, model.components.in_service
    replaced = calendar.dates(np.append(model.projects.entered, np.inf)[model.project_of_component])
    planned_until, needed_until = np.fmax(replaced, calendar.until), np.fmax(replaced, calendar.horizon)
    days = calendar.outages[unit].between(calendar.as_of, np.append(planned_until, calendar.until).max())
    components = np.flatnonzero(model.components.plant_unit == unit)
    previous, ends = np.full(len(components), -1), shifted(in_service[components], life[components])
    deadlines = np.where(np.broadcast_to(at_once, life.shape)[components], days[0], ends)
    while True:
        outage = np.maximum(np.searchsorted(days, deadlines, side="right") - 1, previous + 1)
        is_planned = days.take(outage, mode="clip") <= planned_until[components]
        due = ~np.isnat(deadlines) & (outage < len(days) - 2) & is_planned & ~(deadlines >= needed_until[components])
        components, previous, ends, leaves = components[due], outage[due], ends[due], replaced[components[due]]
        # On the day of the replacement, a renewal counts only for the options that keep the type for longer.
        yield components, np.where(deadlines[due] >= leaves, np.maximum(days[previous], leaves), days[previous]), ends
        if not components.size:
            return
        deadlines = ends = shifted(days[previous], life[components])


def are_declined(model: Model, renewals: Renewals) -> Booleans:
    ids = map(Kind.RENEW.id, model.components.name[renewals.component], renewals.life_end.tolist())
    return model.decisions.declined(ids, len(renewals.day))


def order_ids(model: Model, renewals: Renewals) -> Iterator[str]:
    """For each renewal, the id of the order for its pool and outage.

    With no Next outage the outages move with the as-of date, so the first life to end names the order.
    """
    days = renewals.day
    if Assumption.OUTAGES_FROM_TODAY in model.assumed:
        is_for_its_life = renewals.life_end <= shifted(days, max(each.interval for each in model.calendar.outages))
        order = np.unique(np.column_stack([renewals.pool, renewals.hours]), axis=0, return_inverse=True)[1]
        first_ends = np.full(len(days), np.datetime64("NaT", "D"))
        np.fmin.at(first_ends, order[is_for_its_life], renewals.life_end[is_for_its_life])
        days = first_ends[order]
    yield from map(Kind.ORDER_FOR_RENEWAL.id, model.pools.name[renewals.pool], days.tolist())
