"""What an outcome's purchases cost, and when. Sums are counted in unit prices, since a price may be unknown."""

import numpy as np

from relxl.arguments import Booleans, Floats, Integers
from relxl.dates import HOURS_PER_YEAR
from relxl.planning.evaluate import Bought, Outcome

A_CENT = 0.005  # a sum below this rounds to nothing

_MOST_HOLDING_STEPS, _FEWEST_HOLDING_STEPS = 24, 6


def due_hours(outcome: Outcome) -> Bought:
    """When each purchase is made. What a Successor holds is ordered in time, and no later than its last order."""
    pools, at = outcome.basis.model.pools, outcome.pools
    in_time = np.where(np.isinf(outcome.first_gain), 0, np.maximum(outcome.first_gain - outcome.basis.delivery[at], 0))
    last = np.where(np.isinf(pools.supply.made_until), np.inf, pools.final_order)[at]
    later = np.where(pools.supply.is_made[at], np.minimum(in_time, last), last)
    return Bought(pools.first_order[at], later, pools.final_order[at])


def units_to_pay(outcome: Outcome, unordered: Booleans | bool = False) -> Floats:
    """The present cost of all purchases, and of holding them. The `unordered` renewals cost nothing."""
    basis, model = outcome.basis, outcome.basis.model
    of_an_order = np.where(basis.from_pool | unordered, 0, model.discount(np.maximum(basis.order_hours, 0)))
    units = outcome.renewals_before(outcome.until, of_an_order).round(9)
    bought, due = np.nan_to_num(np.array(outcome.bought)), np.array(due_hours(outcome))
    purchase, row = np.nonzero(bought)
    units += np.bincount(row, bought[purchase, row] * model.discount(due[purchase, row]), len(units))
    if model.holding_cost and (rows := np.unique(row)).size:
        made = np.unique(purchase)[:, None]
        units[rows] += model.holding_cost * _years_on_the_shelf(outcome.take(rows), bought[made, rows], due[made, rows])
    return units


def spent_by_year(outcome: Outcome, owner: Integers, owners: int, year_ends: Floats) -> Floats:
    """[owner, year]: the known costs of the rows that each `owner` has."""
    basis, price = outcome.basis, np.nan_to_num(outcome.basis.model.pools.price[outcome.pools])
    spent = np.zeros((owners, len(year_ends)))
    for units, due in zip(outcome.bought, due_hours(outcome), strict=True):
        year = np.searchsorted(year_ends[:-1], due, side="right")
        spent += np.bincount(owner * len(year_ends) + year, np.nan_to_num(units) * price, spent.size).reshape(
            spent.shape
        )
    if not basis.from_pool.all():
        ordered = [outcome.renewals_before(end + basis.delivery[outcome.pools], ~basis.from_pool) for end in year_ends]
        so_far: Floats = np.array([np.bincount(owner, units * price, owners) for units in ordered])
        spent += np.diff(so_far, axis=0, prepend=0).T
    return spent


def _years_on_the_shelf(outcome: Outcome, bought: Floats, due: Floats) -> Floats:
    """∫ discount(t) · E[bought units left at t] dt, in unit-years. `bought` and `due` are [purchase, row].

    The plant's own units are used first, then the purchases in turn, and the harvest last. What is left of each is
    computed at some of the outages and at the end, and taken to change evenly between them.
    """
    basis, model, pools, until = outcome.basis, outcome.basis.model, outcome.pools, np.nan_to_num(outcome.until)
    days, most = (
        model.calendar.migration_days,
        max(_MOST_HOLDING_STEPS // len(model.plant_units), _FEWEST_HOLDING_STEPS),
    )
    sizes = np.cumsum([model.pools.size[pools], *bought], axis=0)
    years, start, at_start = np.zeros(len(pools)), np.zeros(len(pools)), bought
    for step in (*days[:: (len(days) + 2) // most + 1], model.calendar.horizon_hours, np.inf):
        if ((end := np.fmin(step, until)) <= start).all():
            continue
        losses = basis.demand.losses(pools, end, stays=outcome.stays)
        renewals = np.where(end > start, outcome.renewals_before(end, basis.from_pool), np.nan)
        at_end = np.nan_to_num(np.diff([losses.left_of(size - renewals) for size in sizes], axis=0))
        low = np.maximum(start, due)
        middle = (low + end) / 2
        units = at_start + (at_end - at_start) * ((middle - start) / np.maximum(end - start, 1)).clip(0, 1)
        years += (np.maximum(end - low, 0) / HOURS_PER_YEAR * units * model.discount(middle)).sum(axis=0)
        start, at_start = end, np.where(end > start, at_end, at_start)
    return years
