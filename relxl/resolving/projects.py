"""The platforms and their projects: what each costs and takes, and what the planner has settled."""

from itertools import product

import numpy as np
import pandas as pd

from relxl.arguments import Floats
from relxl.dates import NEVER, Dates
from relxl.demand.supply import Supply
from relxl.members import Members
from relxl.model import Platforms, Projects
from relxl.model.actions import DECLINED, DEFERRED, OF_A_PROJECT, Decisions, Kind
from relxl.model.assumptions import Assumption
from relxl.model.calendar import Calendar, shifted
from relxl.notes import Texts
from relxl.plant.periods import days_of
from relxl.resolving.layout import Layout


def projects_of(
    types: pd.DataFrame, layout: Layout, supply: Supply, calendar: Calendar, decisions: Decisions
) -> tuple[Platforms, Projects]:
    """`types` are the settled ones, and `supply` is that of the pools."""
    units, stated, platform, fleets = layout.units, layout.stated, layout.platform_of_project, layout.fleets_of_project
    of_platform, is_named = Members(platform, len(layout.names)), layout.is_named[platform]
    successor, is_installed = layout.successor[units.type], units.installed != 0

    def of_fleets(combine: np.ufunc, values: Floats, if_none: float) -> Floats:
        return fleets.reduce(combine, np.where(is_installed, values, if_none))

    def of_successors(values: Floats, if_none: float) -> Floats:
        return np.append(values, if_none)[successor]

    installed = fleets.reduce(np.add, np.nan_to_num(units.installed))
    has_units = units.fleets_of_type.reduce(np.logical_or, is_installed)
    of_types = layout.types_of_platform.reduce(np.add, np.where(has_units, types.migration_cost, 0))
    whole = np.where(stated.whole_cost.isna(), of_types[platform], stated.whole_cost)
    quote = np.where(stated.cost.isna(), whole * of_platform.shares(installed), stated.cost)
    on_sale_until = of_fleets(np.minimum, of_successors(supply.made_until[layout.pool], 0), 0)
    parts = of_fleets(np.add, units.installed * of_successors(types.unit_cost.to_numpy(), np.nan), 0)
    is_parts_only = np.isnan(quote) & ~is_named & (on_sale_until > 0) & ~np.isnan(parts)
    cost = np.where(is_parts_only, parts, quote)
    is_priced = ~of_platform.reduce(np.logical_or, np.isnan(cost))[platform]

    time = stated.migration_time.to_numpy()
    time = np.where(np.isnan(time), of_fleets(np.fmax, types.migration_time.to_numpy()[units.type], np.nan), time)
    delivery = of_fleets(np.fmax, of_successors(types.order_time.to_numpy(), 0), 0)

    place = np.where(is_named | (of_platform.count[platform] > 1), units.names[layout.unit_of_project], "")
    duration = np.fmax(np.nan_to_num(time), delivery)
    status, until = _decided(decisions, layout.names[platform], place, duration)
    not_before = np.select([status == DECLINED, status == DEFERRED], [np.inf, np.fmax(calendar.hours_to(until), 0)], 0)
    # ERP systems write the last day of the calendar for "never".
    day = days_of(stated.replacement_date)
    hours = np.where(
        fleets.reduce(np.logical_or, is_installed) & (day >= calendar.as_of) & (day < NEVER),
        calendar.hours_to(day),
        np.inf,
    )
    projects = Projects(
        platform=platform,
        plant_unit=layout.unit_of_project,
        place=place,
        installed=np.where(installed > 0, installed, fleets.reduce(np.add, units.installed)),
        stated=hours,
        duration=duration,
        cost=cost,
        share=of_platform.shares(np.where(is_priced, cost, installed)),
        priced_until=np.where(is_parts_only, on_sale_until, np.inf),
        harvest_share=stated.harvest_share.to_numpy(),
        not_before=not_before,
        is_put_off=(status == DEFERRED) & np.isnat(until) & np.isinf(hours),
    )
    first_type = layout.types_of_platform.at(np.arange(len(layout.names)), 0)
    platforms = Platforms(
        name=layout.names,
        is_named=layout.is_named,
        successor=np.where(layout.is_named, "", layout.successor_name[first_type]),
        accepted_risk=of_platform.reduce(np.fmin, stated.risk.to_numpy()),
        assumed={
            Assumption.PARTS_ONLY: of_platform.reduce(np.logical_or, is_parts_only),
            Assumption.NO_MIGRATION_TIME: of_platform.reduce(np.logical_or, np.isnan(time)),
        },
    )
    return platforms, projects


def _decided(decisions: Decisions, names: Texts, places: Texts, duration: Floats) -> tuple[Texts, Dates]:
    """For each project: declined, deferred or "", and its Until. An id without a plant unit holds for them all.

    To defer its start to a day is to defer it until a Migration time after that.
    """
    status, until = np.full(len(names), "", object), np.full(len(names), None, "datetime64[D]")
    for at, (name, place) in enumerate(zip(names, places, strict=True)) if decisions.holds_any_back else ():
        for step, where in product(OF_A_PROJECT, ("", place)):
            found, _, day, _ = decisions.about(step.id(name, where))
            is_start = step is Kind.START_MIGRATION
            if found == DECLINED:
                status[at] = found
            elif found == DEFERRED and status[at] != DECLINED and (day or not is_start):
                first_day = shifted(np.datetime64(day, "D"), duration[at] if is_start else 0)
                status[at], until[at] = found, np.fmax(until[at], first_day)
    return status, until
