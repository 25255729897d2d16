"""Takes one option for each project: within the limits, first by the risk and then by the cost."""

from collections.abc import Sequence

import numpy as np
import scipy

from relxl.arguments import Booleans, Floats, InputError, Integers
from relxl.model import Model
from relxl.planning.limits import Constraint
from relxl.planning.options import Options

_EQUAL = 1e-9


def choose(options: Options, score: Floats, constraints: Sequence[Constraint]) -> Integers:
    """Each project takes its own best. Only if together they break a constraint are they chosen jointly."""
    chosen = best(options, score, allowed(options, constraints))
    if (chosen >= 0).all() and all(use[chosen].sum() <= most for use, most in constraints):
        return chosen
    return _jointly(options, score, constraints)


def allowed(options: Options, constraints: Sequence[Constraint]) -> Booleans:
    """The options that break no constraint by themselves."""
    return np.asarray(np.all([options.project >= 0, *(use <= most for use, most in constraints)], axis=0))


def scores(model: Model, options: Options) -> Floats:
    """The present cost. Without all prices: keep what is on sale or has a price, and else buy as few as can be."""
    can_buy = model.for_all_pools(model.pools.supply.is_made | ~np.isnan(model.pools.price))
    findings = [model.is_priced[options.project], can_buy[options.project] & ~options.migrates]
    return np.select(findings, [options.present_cost, -1], options.final_buy)


def best(options: Options, score: Floats, among: Booleans) -> Integers:
    """For each project: of those options that keep the risk the lowest score, and of equal ones the last; -1 for none.

    Where none keeps the risk, the first has the least.
    """
    numbers, score = np.arange(len(score)), np.where(among & options.keeps_risk, score, np.inf)
    least = options.by_project(np.minimum, score)[options.project]
    is_cheapest = np.isfinite(least) & (score <= least + _EQUAL * np.abs(least))
    cheapest = options.by_project(np.maximum, np.where(is_cheapest, numbers, -1))
    first = options.by_project(np.minimum, np.where(among, numbers, len(numbers)))
    return np.select([cheapest >= 0, first < len(numbers)], [cheapest, first], -1)


def _jointly(options: Options, score: Floats, constraints: Sequence[Constraint]) -> Integers:
    """A 0/1 variable for each option. First the least sum of the risks that are not kept, then the least score."""
    ones, linear = np.ones(len(score)), scipy.optimize.LinearConstraint
    rows = [linear(scipy.sparse.csr_array((ones, (options.project, np.arange(len(score))))), 1, 1)]
    rows += [linear(use * ones, ub=most) for use, most in constraints]
    for goal in np.nan_to_num([np.where(options.keeps_risk, 0, options.run_out_risk), score]):
        found = scipy.optimize.milp(goal, integrality=ones.astype(int), constraints=rows, options={"mip_rel_gap": 0})
        if found.x is None:
            raise InputError("No schedule keeps all the limits together. Change a Replacement date, or ease a limit.")
        taken = found.x > 0.5
        rows.append(linear(goal, ub=goal[taken].sum() * (1 + _EQUAL)))
    return np.flatnonzero(taken)
