"""The outages at which components are renewed, whatever fails meanwhile."""

from dataclasses import dataclass, replace

import numpy as np

from relxl.arguments import Booleans, Floats, InputError, Integers
from relxl.dates import Dates, hours_between
from relxl.model.calendar import Outages, shifted

_MOST = 1_000_000
LATER_THAN_ANY = 1e8  # hours
_UNKNOWN = np.datetime64("NaT", "D")


@dataclass(frozen=True)
class Renewals:
    """One entry for each renewal: of which `component`, of which `type` (-1: none), and on which `day`.

    `life_end` is when the unit that it takes out reaches its life, if it has one.
    """

    component: Integers
    type: Integers
    day: Dates
    hours: Floats
    life_end: Dates

    def take(self, chosen: Booleans | Integers) -> "Renewals":
        return Renewals(*(values[chosen] for values in vars(self).values()))

    def before(self, hours: Floats, weights: Floats | Booleans | float = 1.0) -> Floats:
        """How many renewals each type has before `hours` [type, case]; or the sum of their `weights`."""
        moments = self.type * LATER_THAN_ANY + self.hours
        order = np.argsort(moments)
        moments, totals = moments[order], np.append(0, np.cumsum(np.broadcast_to(weights, order.shape)[order]))
        starts = np.arange(len(hours))[:, None] * LATER_THAN_ANY
        ends = starts + np.fmin(hours, LATER_THAN_ANY - 1)
        return np.asarray(totals[np.searchsorted(moments, ends)] - totals[np.searchsorted(moments, starts)])

    def hours_of(self, components: Integers) -> Floats:
        """[component, nth]: when each of these is renewed, ascending and padded with infinity."""
        own = self.take(np.isin(self.component, components))
        own = own.take(np.lexsort((own.hours, own.component)))
        nth = np.arange(len(own.hours)) - np.searchsorted(own.component, own.component)
        hours, by_number = np.full((len(components), nth.max(initial=-1) + 1), np.inf), np.argsort(components)
        hours[by_number[np.searchsorted(components, own.component, sorter=by_number)], nth] = own.hours
        return hours

    def rank(self, among: Booleans) -> Floats:
        """For each renewal: how many of its type's that are `among` the chosen come before it."""
        order = np.lexsort((self.hours, self.type))
        earlier: Integers = np.cumsum(among[order]) - among[order]
        rank = np.empty(len(order))
        rank[order] = earlier - earlier[np.searchsorted(self.type[order], self.type[order])]
        return rank


def schedule(
    outages: Outages,
    types: Integers,
    in_service: Dates,
    life: Floats,
    at_once: Booleans,
    replaced: Dates | np.datetime64 = _UNKNOWN,
    horizon: np.datetime64 = _UNKNOWN,
) -> Renewals:
    """Each component at the last outage before its life ends, or else at the next, and then again and again.

    Those that are due `at_once` for another reason start at the next outage too. A unit that lasts until its type is
    `replaced`, or else until the `horizon`, is not renewed before. Either may be unknown.
    """
    replaced = np.broadcast_to(replaced, types.shape)
    planned_until, needed_until = np.fmax(replaced, outages.until), np.fmax(replaced, horizon)
    days = replace(outages, until=np.append(planned_until, outages.until).max()).days
    components, ends, previous = np.arange(len(types)), shifted(in_service, life), np.full(len(types), -1)
    deadlines = np.where(at_once, days[0], ends)
    rounds: list[tuple[Integers, Dates, Dates]] = []
    count = 0
    while not rounds or components.size:
        outage = np.maximum(np.searchsorted(days, deadlines, side="right") - 1, previous + 1)
        is_planned = days.take(outage, mode="clip") <= planned_until[components]
        due = ~np.isnat(deadlines) & (outage < len(days) - 2) & is_planned & ~(deadlines >= needed_until[components])
        components, previous, ends, leaves = components[due], outage[due], ends[due], replaced[components[due]]
        # On the day of the replacement, a renewal counts only for the options that keep the type for longer.
        day = np.where(deadlines[due] >= leaves, np.maximum(days[previous], leaves), days[previous])
        rounds.append((components, day, ends))
        if (count := count + components.size) > _MOST:
            raise InputError(f"There are over {_MOST:,} renewals to plan. Check the unit of Life min, and the Horizon.")
        deadlines = ends = shifted(days[previous], life[components])
    component, day, life_end = map(np.concatenate, zip(*rounds, strict=True))
    return Renewals(component, types[component], day, hours_between(outages.as_of, day), life_end)
