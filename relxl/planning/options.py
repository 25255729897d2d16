"""The days on which each project could be done, and what each would mean for its pools."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from relxl.arguments import Booleans, Floats, Integers
from relxl.model import Model
from relxl.planning.basis import Basis
from relxl.planning.evaluate import Outcome

STRATEGIES = NONE, BUY, MIGRATE, BRIDGE = "none", "buy", "migrate", "bridge"


def candidates(model: Model, runs_short: Booleans) -> tuple[Integers, Floats, Booleans]:
    """One list for the whole plant: the project, the time of its migration, and whether that is its Replacement date.

    A project has each outage, never, and its Replacement date, in that order. One whose pools last is simply kept.
    """
    outages, is_dated = model.calendar.migration_days, model.projects.is_dated
    days = np.column_stack([np.tile([*outages, np.inf], (len(is_dated), 1)), model.projects.entered])
    can_be_kept = ~is_dated | ~np.isnan(model.calendar.horizon_hours)
    project, place = np.nonzero(np.column_stack([*[runs_short | is_dated] * len(outages), can_be_kept, is_dated]))
    return project, days[project, place], place > len(outages)


class Options:
    """Candidates with their figures: the sums over the project's pools, and the highest of their risks."""

    def __init__(self, basis: Basis, project: Integers, migration: Floats, is_entered: Booleans) -> None:
        self.project, self.migration, self.is_entered = project, migration, is_entered
        self.migrates, model = np.isfinite(migration), basis.model
        # An outcome for each candidate and each pool of its project. A candidate's begin at its place in `starts`.
        by_project, counts = np.argsort(model.project_of_pool, kind="stable"), np.bincount(model.project_of_pool)
        sizes = counts[project]
        starts = np.cumsum(sizes) - sizes
        pools = by_project[np.repeat((np.cumsum(counts) - counts)[project] - starts, sizes) + np.arange(sizes.sum())]
        outcome = Outcome(basis, pools, np.repeat(migration, sizes))

        risk, units = np.where(np.isnan(outcome.size), np.nan, outcome.run_out_risk), outcome.units_to_pay()
        self.run_out_risk = np.maximum.reduceat(risk, starts)
        self.keeps_risk = np.logical_and.reduceat(risk <= model.pools.accepted_risk[pools], starts)
        self.final_buy, self.units_to_pay = np.add.reduceat(outcome.final_buy, starts), np.add.reduceat(units, starts)
        self.strategy = np.array(STRATEGIES, dtype=object)[(self.final_buy > 0) + 2 * self.migrates]
        # Nothing costs nothing, even at an unknown price.
        self.spares_cost = np.add.reduceat(np.where(units == 0, 0, units * model.pools.price[pools]), starts)
        migration_cost = model.projects.cost[project] * model.discount(migration)
        self.present_cost = self.spares_cost + np.where(self.migrates, migration_cost, 0)
        # Lower is better. Without all prices: keep what is on sale or has a price, and else buy as few as can be.
        can_buy = model.for_all_pools(model.pools.supply.is_made | ~np.isnan(model.pools.price))
        is_kept = can_buy[project] & ~self.migrates
        self.score = np.select([model.is_priced[project], is_kept], [self.present_cost, -1], self.final_buy)

    def by_project(self, combine: np.ufunc, values: NDArray[Any]) -> NDArray[Any]:
        return combine.reduceat(values, np.flatnonzero(np.diff(self.project, prepend=-1)))
