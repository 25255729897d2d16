"""How long bought units are expected to lie on the shelf."""

from collections.abc import Sequence

import numpy as np

from relxl.arguments import Floats, Integers
from relxl.dates import HOURS_PER_YEAR
from relxl.planning.basis import Basis

_MOST_STEPS = 24


def years_on_the_shelf(
    basis: Basis, pools: Integers, until: Floats, purchases: Sequence[tuple[Floats, Floats]]
) -> Floats:
    """∫ discount(t) · E[bought units left at t] dt, in unit-years. Each purchase is its units and its time.

    The plant's own units are used first, and then the purchases in turn. What is left of each is computed at some of
    the outages, at the Horizon and on the Replacement date, and taken to change evenly between them.
    """
    model, calendar, years = basis.model, basis.model.calendar, np.zeros(len(pools))
    rows = np.flatnonzero(sum(units for units, _ in purchases) > 0)
    bought, since = np.array(purchases).transpose(1, 0, 2)[..., rows]
    pools, until, days = pools[rows], np.nan_to_num(until[rows]), calendar.migration_days
    entered = calendar.needed_until(model.projects.entered[model.project_of_pool[pools]])
    sizes = np.cumsum([model.pools.size[pools], *bought], axis=0)
    start, at_start = np.zeros(len(rows)), bought
    for step in (*days[:: (len(days) + 2) // _MOST_STEPS + 1], np.array(calendar.horizon_hours), entered):
        losses, renewals = basis.demand.losses(pools, step), basis.renewals.before(pools, step, basis.from_pool)
        end = np.fmax(step, start)
        at_end = np.nan_to_num(np.diff([losses.left_of(size - renewals) for size in sizes], axis=0))
        low, high = np.maximum(start, since), np.minimum(end, until)
        middle = (low + high) / 2
        units = at_start + (at_end - at_start) * ((middle - start) / np.maximum(end - start, 1)).clip(0, 1)
        years[rows] += (np.maximum(high - low, 0) / HOURS_PER_YEAR * units * model.discount(middle)).sum(axis=0)
        start, at_start = end, at_end
    return years
