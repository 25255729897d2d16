"""The days on which each project could be done, and what each would mean for its pools."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relxl.arguments import Booleans, Floats, Integers
from relxl.model import Model
from relxl.planning.basis import Basis
from relxl.planning.evaluate import evaluate

STRATEGIES = NONE, BUY, MIGRATE, BRIDGE = "none", "buy", "migrate", "bridge"


@dataclass(frozen=True)
class Candidates:
    """One list for the whole plant, in the order of the projects. Each project has at least one."""

    project: Integers
    migration: Floats  # infinite for never
    is_entered: Booleans  # the project's Replacement date

    @cached_property
    def migrates(self) -> Booleans:
        return np.isfinite(self.migration)

    def by_project(self, combine: np.ufunc, values: NDArray[Any]) -> NDArray[Any]:
        return combine.reduceat(values, np.flatnonzero(np.diff(self.project, prepend=-1)))


def candidates(model: Model, runs_short: Booleans) -> Candidates:
    """Each outage, never, and the Replacement date, in that order. A project whose pools last is only ever kept.

    Beside a Replacement date, the others tell whether another day would be cheaper.
    """
    calendar, is_dated = model.calendar, model.projects.is_dated
    outages, can_keep = calendar.migration_days, ~is_dated | ~np.isnan(calendar.horizon_hours)
    project, place = np.nonzero(np.column_stack([np.outer(runs_short | is_dated, outages >= 0), can_keep, is_dated]))
    days = np.append(outages, np.inf)
    is_entered = place == len(days)
    return Candidates(
        project, np.where(is_entered, model.projects.entered[project], days.take(place, mode="clip")), is_entered
    )


@dataclass(frozen=True)
class Options(Candidates):
    """Candidates with their figures: the sums over the project's pools, and the highest of their risks."""

    final_buy: Floats
    run_out_risk: Floats
    keeps_risk: Booleans
    units_to_pay: Floats
    spares_cost: Floats
    present_cost: Floats

    @cached_property
    def strategy(self) -> NDArray[np.object_]:
        return np.asarray(np.array(STRATEGIES, dtype=object)[(self.final_buy > 0) + 2 * self.migrates])


def evaluated(basis: Basis, listed: Candidates) -> Options:
    model = basis.model
    in_order = np.argsort(model.project_of_pool, kind="stable")
    first, last = (np.searchsorted(model.project_of_pool[in_order], listed.project + each) for each in (0, 1))
    # An outcome for each candidate and each pool of its project. A candidate's begin at its place in `starts`.
    sizes = last - first
    starts = np.cumsum(sizes) - sizes
    pools = in_order[np.repeat(first - starts, sizes) + np.arange(sizes.sum())]
    outcome = evaluate(basis, pools, np.repeat(listed.migration, sizes))
    risk = np.where(np.isnan(outcome.size), np.nan, outcome.run_out_risk)
    spares_cost = np.add.reduceat(outcome.present_cost, starts)
    migration_cost = np.where(
        listed.migrates, model.projects.cost[listed.project] * model.discount(listed.migration), 0
    )
    return Options(
        listed.project,
        listed.migration,
        listed.is_entered,
        final_buy=np.add.reduceat(outcome.final_buy, starts),
        run_out_risk=np.maximum.reduceat(risk, starts),
        keeps_risk=np.logical_and.reduceat(risk <= model.pools.accepted_risk[pools], starts),
        units_to_pay=np.add.reduceat(outcome.units_to_pay, starts),
        spares_cost=spares_cost,
        present_cost=spares_cost + migration_cost,
    )
