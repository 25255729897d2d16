"""Which projects must be judged together, and the days on which each could be done."""

from typing import NamedTuple

import numpy as np
import scipy

from relxl.arguments import Booleans, Floats, Integers
from relxl.members import Members, numbered
from relxl.model import Model
from relxl.model.calendar import shifted

_MOST_LINKED = 12  # open projects that are judged together with a Successor that they share


class Schedules(NamedTuple):
    """Each is for one `group`, and has a run of the `days`: one for each of that group's projects."""

    group: Integers
    days: Floats


class Groups:
    """Platforms that share a pool are one group, and a Successor is in that of the platform which it replaces.

    A project `is_open` if its platform runs short and nobody has settled its day. Its `choices` are the outages of its
    plant unit that it can be ready for, and lastly never.
    """

    def __init__(self, model: Model, runs_short: Booleans) -> None:
        self.model, projects, fleets, calendar = model, model.projects, model.fleets, model.calendar
        ready = np.maximum(calendar.hours_to(shifted(calendar.as_of, projects.duration)), projects.not_before)
        self._days = np.full((len(calendar.days_of_unit), max(map(len, calendar.days_of_unit)) + 1), np.inf)
        self._first, self.choices = np.zeros((2, len(ready)), int)
        for unit, days in enumerate(calendar.days_of_unit):
            self._days[unit, : len(days)], own = days, projects.plant_unit == unit
            self._first[own] = np.searchsorted(days, ready[own])
            self.choices[own] = np.where(projects.installed[own] == 0, 1, len(days) - self._first[own] + 1)

        is_free, gained = ~projects.is_dated & (self.choices > 1), np.flatnonzero(~fleets.of_today)
        gained = gained[(is_free & runs_short[projects.platform])[fleets.comes_with[gained]]]
        may_grow_short = np.zeros(len(model.pools.name), bool)
        may_grow_short[fleets.pool[gained]] = (
            model.pools.supply.made_until[fleets.pool[gained]] < calendar.horizon_hours
        )
        self.is_open = is_free & (runs_short | model.of_any_pool(may_grow_short))[projects.platform]

        platform, pool = model.pools_of_platforms
        sharing = np.array([platform, model.pools.platform[pool]])
        gained = np.flatnonzero(~fleets.of_today & self.is_open[fleets.comes_with])
        replacing = np.array([projects.platform[fleets.comes_with[gained]], model.pools.platform[fleets.pool[gained]]])
        group = self._connected(np.hstack([sharing, replacing]))
        # Where too many go to one Successor, each is chosen without regard to the spares that that will need.
        is_kept = np.bincount(group[projects.platform], self.is_open)[group[replacing[0]]] <= _MOST_LINKED
        self.is_whole = bool(is_kept.all())
        self.of_platform = group if self.is_whole else self._connected(np.hstack([sharing, replacing[:, is_kept]]))
        self.all = np.arange(self.of_platform.max(initial=-1) + 1)
        self.platforms, self.projects, self.pools = (
            Members(self.of_platform[each], len(self.all))
            for each in (slice(None), projects.platform, model.pools.platform)
        )
        self.pools_of_platform = Members(platform, len(self.of_platform))

    def _connected(self, links: Integers) -> Integers:
        count, links = len(self.model.platforms.name), links[:, links[0] != links[1]]
        if not links.size:
            return np.arange(count)
        graph = scipy.sparse.coo_array((np.ones(links.shape[1]), (links[0], links[1])), shape=(count, count))
        return scipy.sparse.csgraph.connected_components(graph, directed=False)[1].astype(int)

    def day(self, projects: Integers, choice: Integers) -> Floats:
        """Of a choice, by its number."""
        day = self._days[self.model.projects.plant_unit[projects], self._first[projects] + choice]
        return np.where(choice == self.choices[projects] - 1, np.inf, day)

    def with_choices(self, groups: Integers, choice: Integers) -> Schedules:
        """The projects that are not open keep their Replacement date, or are never done."""
        projects = self.projects.of(groups)[1]
        days = np.where(self.is_open[projects], self.day(projects, choice), self.model.projects.entered[projects])
        return Schedules(groups, days)

    def open_choices(self, projects: Integers | slice = slice(None)) -> Integers:
        return np.where(self.is_open[projects], self.choices[projects], 1)

    def how_many(self) -> Floats:
        """The number of each group's schedules."""
        logarithm: Floats = self.projects.reduce(np.add, np.log(self.open_choices()))
        return np.exp(np.minimum(logarithm, 100)).round()

    def every_schedule(self, groups: Integers) -> Schedules:
        """A schedule's number within its group has a digit for each project."""
        run, number = numbered(self.how_many()[groups].astype(int))
        place_value, earlier = np.ones(len(self.choices), int), np.ones(len(groups), int)
        for place in range(self.projects.count[groups].max(initial=0)):
            has_it = np.flatnonzero(self.projects.count[groups] > place)
            projects = self.projects.at(groups[has_it], place)
            place_value[projects] = earlier[has_it]
            earlier[has_it] *= self.open_choices(projects)
        schedule, projects = self.projects.of(groups[run])
        return self.with_choices(groups[run], number[schedule] // place_value[projects] % self.open_choices(projects))
