"""Planned renewals: each gives a position a new unit, whatever has failed meanwhile."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from relxl.arguments import Booleans, Floats, Integers
from relxl.dates import Dates

LATER_THAN_ANY = 1e8  # hours


@dataclass(frozen=True)
class Renewals:
    """An entry for each renewal: of which `component`, on which `pool` (-1: none), and on which `day`."""

    component: Integers
    pool: Integers
    day: Dates
    hours: Floats
    life_end: Dates  # of the unit that is taken out, if it has one

    def take(self, chosen: Booleans | Integers) -> "Renewals":
        return Renewals(*(getattr(self, each.name)[chosen] for each in fields(self)))

    @cached_property
    def _by_pool_and_time(self) -> tuple[Integers, Floats]:
        moments = self.pool * LATER_THAN_ANY + self.hours
        order = np.argsort(moments)
        return order, moments[order]

    def before(self, pools: Integers, hours: Floats, weights: Floats | Booleans | None = None) -> Floats:
        """How many renewals each of the `pools` has before its `hours`; or the sum of their `weights`."""
        (order, moments), starts = self._by_pool_and_time, pools * LATER_THAN_ANY
        first, last = (np.searchsorted(moments, starts + each) for each in (0, np.fmin(hours, LATER_THAN_ANY - 1)))
        totals = np.arange(len(order) + 1.0) if weights is None else np.append(0.0, np.cumsum(weights[order]))
        return np.asarray(totals[last] - totals[first])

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


NO_RENEWALS = Renewals(*(np.empty(0, kind) for kind in (int, int, "datetime64[D]", float, "datetime64[D]")))
