"""Planned renewals: each gives a position a new unit, whatever has failed meanwhile."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from relxl.arguments import Booleans, Floats, Integers
from relxl.dates import Dates

LATER_THAN_ANY = 1e8  # hours


class Tally:
    """Counts events by their owner and their time."""

    def __init__(self, owner: Integers, hours: Floats) -> None:
        moments = owner * LATER_THAN_ANY + hours
        self._order = np.argsort(moments)
        self._moments = moments[self._order]

    def before(self, owners: Integers, hours: Floats, weights: Floats | Booleans | None = None) -> Floats:
        """How many each of the `owners` has before its `hours`; or the sum of their `weights`."""
        order, starts = self._order, owners * LATER_THAN_ANY
        first, last = (
            np.searchsorted(self._moments, starts + each) for each in (0, np.fmin(hours, LATER_THAN_ANY - 1))
        )
        totals = np.arange(len(order) + 1.0) if weights is None else np.append(0.0, np.cumsum(weights[order]))
        return np.asarray(totals[last] - totals[first])


@dataclass(frozen=True)
class Renewals:
    """An entry for each renewal: of which `component`, in which `fleet` and `pool` (-1: none), and on which `day`."""

    component: Integers
    fleet: Integers
    pool: Integers
    day: Dates
    hours: Floats
    life_end: Dates  # of the unit that is taken out, if it has one

    def take(self, chosen: Booleans | Integers) -> "Renewals":
        return Renewals(*(getattr(self, each.name)[chosen] for each in fields(self)))

    @cached_property
    def of_pools(self) -> "Tally":
        return Tally(self.pool, self.hours)

    @cached_property
    def of_fleets(self) -> "Tally":
        return Tally(self.fleet, self.hours)

    def hours_of(self, components: Integers) -> Floats:
        """[component, nth]: when each of these is renewed, ascending and padded with infinity."""
        own = self.take(np.isin(self.component, components))
        own = own.take(np.lexsort((own.hours, own.component)))
        nth = np.arange(len(own.hours)) - np.searchsorted(own.component, own.component)
        hours, by_number = np.full((len(components), nth.max(initial=-1) + 1), np.inf), np.argsort(components)
        hours[by_number[np.searchsorted(components, own.component, sorter=by_number)], nth] = own.hours
        return hours

    def rank(self, among: Booleans) -> Floats:
        """For each renewal: how many of its pool's that are `among` the chosen come before it."""
        order = np.lexsort((self.hours, self.pool))
        earlier: Integers = np.cumsum(among[order]) - among[order]
        rank = np.empty(len(order))
        rank[order] = earlier - earlier[np.searchsorted(self.pool[order], self.pool[order])]
        return rank


NO_RENEWALS = Renewals(*(np.empty(0, kind) for kind in (int, int, int, "datetime64[D]", float, "datetime64[D]")))
