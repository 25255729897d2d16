"""How long bought units are expected to lie on the shelf."""

import numpy as np

from relxl.arguments import Floats
from relxl.dates import HOURS_PER_YEAR
from relxl.demand.supply import NEVER_MIGRATE, Future
from relxl.planning.prices import Prices

_MOST_STEPS = 24


def years_on_the_shelf(future: Future, prices: Prices, ahead: Floats, bought: Floats, since: Floats) -> Floats:
    """Discounted unit-years [type, case] of the `bought` units, from `since` until the type leaves in each case.

    `ahead` [type, case] are the units that are used up before them, by the time of each case. What is left of the
    bought ones is known at those times, and taken to change evenly between them.
    """
    years = np.zeros(future.hours.shape)
    rows = np.flatnonzero((bought > 0).any(axis=1))
    losses, leaves = future.losses.take(rows), np.nan_to_num(future.hours[rows])
    ahead, bought, since = ahead[rows], bought[rows], since[rows, None]
    cases = np.arange(future.hours.shape[1])
    steps = np.append(cases[: NEVER_MIGRATE : len(cases) // _MOST_STEPS + 1], cases[NEVER_MIGRATE:])
    start, at_start = np.zeros((len(rows), 1)), bought
    for case in steps.tolist():
        lost, before, end = losses.case(case), ahead[:, case, None], np.maximum(leaves[:, case, None], start)
        at_end = np.nan_to_num(lost.left_of(before + bought) - lost.left_of(before))
        low, high = np.maximum(start, since), np.minimum(end, leaves)
        middle = (low + high) / 2
        units = at_start + (at_end - at_start) * ((middle - start) / np.maximum(end - start, 1)).clip(0, 1)
        years[rows] += np.maximum(high - low, 0) / HOURS_PER_YEAR * units * prices.discount(middle)
        start, at_start = end, at_end
    return years
