"""The fleets that draw on the pools: their rates, their harvest, and their ages."""

from dataclasses import replace

import numpy as np
import pandas as pd

from relxl.arguments import Booleans
from relxl.demand.ageing.law import ByAge
from relxl.demand.steady import Batched
from relxl.members import Members
from relxl.model import Fleets, Projects
from relxl.model.calendar import Calendar
from relxl.resolving.ageing import AgeingType
from relxl.resolving.layout import Layout


def fleets_of(types: pd.DataFrame, layout: Layout, ages: Booleans) -> Fleets:
    """Today's, and then those that Successors would gain. A type that `ages` is not harvested."""
    units, successor = layout.units, layout.successor[layout.units.type]
    share = units.fleets_of_type.shares(units.installed)
    rate = np.where(units.installed == 0, 0, share * types.prudent_demand.to_numpy()[units.type])

    pool, gained_rate = layout.pool[units.type], units.installed * np.append(types.unit_demand, np.nan)[successor]
    is_idle = (units.installed == 0) & (np.bincount(pool, units.installed != 0) > 0)[pool]
    # The revisions in one pool and project are counted on one of them, so that their harvest is rounded down once.
    used = np.flatnonzero((units.installed > 0) & ~ages[units.type])
    _, first, lot = np.unique((pool * len(pool) + layout.project)[used], return_index=True, return_inverse=True)
    reusable = np.bincount(used[first[lot]], units.installed[used], len(pool))

    old = np.flatnonzero(gained_rate > 0)
    of_type = np.append(units.type, successor[old])
    return Fleets(
        type=of_type,
        pool=layout.pool[of_type],
        project=np.append(layout.project, layout.project_at(layout.platform[successor[old]], units.plant_unit[old])),
        comes_with=np.append(np.full(len(rate), -1), layout.project[old]),
        installed=np.append(units.installed, units.installed[old]),
        rate=np.append(rate, gained_rate[old]),
        reusable=np.append(reusable, np.zeros(len(old))),
        is_idle=np.append(is_idle, np.zeros(len(old), bool)),
    )


def ageing_pools(
    ageing: dict[int, AgeingType],
    layout: Layout,
    fleets: Fleets,
    projects: Projects,
    steady: Batched,
    calendar: Calendar,
) -> dict[int, ByAge]:
    """By the row of Types that is followed: in each pool, the revision with the most units of known age.

    The pool's other fleets count as so many undated units as would fail at the same rate.
    """
    of_pool, found = Members(fleets.pool, len(layout.newest)), {}
    for row in sorted(ageing, key=lambda row: (len(ageing[row].components), layout.newest[layout.pool[row]] == row)):
        (law, components), pool = ageing[row], int(layout.pool[row])
        own, place = of_pool.own(pool), of_pool.place[layout.units.fleet_of_component[components]]
        is_today, is_that_type = fleets.of_today[own], fleets.type[own] == row
        undated = (
            np.maximum(fleets.installed[own] - np.bincount(place, minlength=len(own)), 0) * is_today * is_that_type
        )
        undated *= law.undated / (undated.sum() or 1)
        alike = np.where(
            is_that_type, fleets.installed[own], fleets.rate[own] * law.size / (law.long_run_rate or np.inf)
        )
        undated = np.where(is_today & is_that_type, undated, alike)
        if not np.isnan(undated).any():
            leaves = calendar.needed_until(projects.entered[fleets.project[own[is_today & ~fleets.is_idle[own]]]])
            days = [*calendar.migration_days, calendar.horizon_hours, *leaves, leaves.max()]
            days = np.nan_to_num(days, nan=float(calendar.hours_to(calendar.until)))
            law = replace(law, undated=float(undated @ is_today))
            found[pool] = row, ByAge(pool, law, components, place, undated, steady, days)
    return dict(found.values())
