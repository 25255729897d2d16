"""The plant as the plan sees it: every blank is settled, and each assumption recorded.

Things of one kind are parallel arrays, and name one another by their numbers. Times are hours from the as-of date, and
one that never comes is infinite. What nobody knows, and nothing can stand in for, stays NaN.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from relxl.arguments import Booleans, Floats, Integers
from relxl.dates import HOURS_PER_YEAR, Dates
from relxl.demand.law import Mixed
from relxl.demand.supply import Supply
from relxl.model.actions import Decisions
from relxl.model.assumptions import Assumption
from relxl.model.calendar import Calendar
from relxl.notes import Texts


@dataclass(frozen=True)
class Fleets:
    """The installed units of one type. They draw on one pool, and leave with one project."""

    type: Texts
    pool: Integers
    project: Integers
    installed: Floats
    of_unknown_age: Floats  # the units that have a life but no age, and so are never renewed


@dataclass(frozen=True)
class Components:
    """The single units that are known by name."""

    name: Texts
    fleet: Integers  # -1: it has no type
    in_service: Dates
    life: Floats


@dataclass(frozen=True)
class Pools:
    """Spares that fit the same positions: what draws on them, and how more can be had."""

    name: Texts  # of the type that is bought
    size: Floats  # Stock + In repair + On order
    accepted_risk: Floats
    is_critical: Booleans
    demand: Mixed
    supply: Supply
    production_end: Dates
    support_end: Dates
    final_order: Floats  # when the final purchase is made: a month before production ends, or else now
    is_last_order_past: Booleans
    price: Floats  # of a new unit, or out of production a used one
    available: Floats
    downtime_cost: Floats  # for each hour that a failure waits
    assumed: Mapping[Assumption, Booleans]

    @property
    def all(self) -> Integers:
        return np.arange(len(self.name))


@dataclass(frozen=True)
class Projects:
    """Migrations that could be done. All the fleets of one leave on the same day."""

    name: Texts
    successor: Texts
    entered: Floats  # the Replacement date
    duration: Floats
    cost: Floats
    is_declined: Booleans
    assumed: Mapping[Assumption, Booleans]

    @cached_property
    def is_dated(self) -> Booleans:
        return np.isfinite(self.entered)


@dataclass(frozen=True)
class Model:
    """A schedule is the time of each project's migration. The fleets of a pool all belong to one project."""

    fleets: Fleets
    components: Components
    pools: Pools
    projects: Projects
    calendar: Calendar
    decisions: Decisions
    discount_rate: float
    holding_cost: float  # a share of the price, per year
    assumed: frozenset[Assumption]  # for the whole plant

    @cached_property
    def project_of_pool(self) -> Integers:
        projects = np.empty(len(self.pools.name), int)
        projects[self.fleets.pool] = self.fleets.project
        return projects

    @cached_property
    def pool_of_component(self) -> Integers:
        """-1 for one that has no type."""
        return np.append(self.fleets.pool, -1)[self.components.fleet]

    @cached_property
    def needed_until(self) -> Floats:
        """For each pool: until its Replacement date, or else the Horizon."""
        return self.calendar.needed_until(self.projects.entered[self.project_of_pool])

    @cached_property
    def is_priced(self) -> Booleans:
        """For each project: whether buying and migrating can be compared by cost."""
        return self.for_all_pools(~np.isnan(self.pools.price)) & ~np.isnan(self.projects.cost)

    def for_all_pools(self, holds: Booleans) -> Booleans:
        """For each project: whether that holds for all its pools."""
        return np.asarray(np.bincount(self.project_of_pool, ~holds, len(self.projects.name)) == 0)

    def discount(self, hours: Floats) -> Floats:
        """(1 + discount rate)^−years: what a cost of 1 that is due after so many hours is worth today."""
        return np.asarray((1 + self.discount_rate) ** (-hours / HOURS_PER_YEAR))
