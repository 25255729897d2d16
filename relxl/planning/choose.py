"""Takes one option for each project: within the limits, first by the risk and then by the cost."""

from collections.abc import Sequence

import numpy as np
import scipy

from relxl.arguments import Booleans, InputError, Integers
from relxl.planning.limits import Constraint
from relxl.planning.options import Options

_EQUAL = 1e-9


def choose(options: Options, constraints: Sequence[Constraint]) -> Integers:
    """Each project takes its own best. Only if together they break a constraint are they chosen jointly."""
    chosen = best(options, allowed(options, constraints))
    if (chosen >= 0).all() and all(use[chosen].sum() <= most for use, most in constraints):
        return chosen
    return _jointly(options, constraints)


def allowed(options: Options, constraints: Sequence[Constraint]) -> Booleans:
    """The options that break no constraint by themselves."""
    return np.full(len(options.score), np.all([use <= most for use, most in constraints], axis=0))


def best(options: Options, among: Booleans) -> Integers:
    """For each project: of those options that keep the risk the lowest score, and of equal ones the last; -1 for none.

    Where none keeps the risk, the first has the least.
    """
    numbers, score = np.arange(len(among)), np.where(among & options.keeps_risk, options.score, np.inf)
    least = options.by_project(np.minimum, score)[options.project]
    is_cheapest = np.isfinite(least) & (score <= least + _EQUAL * np.abs(least))
    cheapest = options.by_project(np.maximum, np.where(is_cheapest, numbers, -1))
    first = options.by_project(np.minimum, np.where(among, numbers, len(numbers)))
    return np.select([cheapest >= 0, first < len(numbers)], [cheapest, first], -1)


def _jointly(options: Options, constraints: Sequence[Constraint]) -> Integers:
    """A 0/1 variable for each option. First the least sum of the risks that are not kept, then the least score."""
    ones, linear = np.ones(len(options.score), int), scipy.optimize.LinearConstraint
    rows = [linear(scipy.sparse.csr_array((ones, (options.project, np.arange(len(ones))))), 1, 1)]
    rows += [linear(use * ones, ub=most) for use, most in constraints]
    for goal in np.nan_to_num([np.where(options.keeps_risk, 0, options.run_out_risk), options.score]):
        found = scipy.optimize.milp(goal, integrality=ones, constraints=rows, options={"mip_rel_gap": 0})
        if found.x is None:
            raise InputError("No schedule keeps all the limits together. Change a Replacement date, or ease a limit.")
        taken = np.flatnonzero(found.x > 0.5)
        rows.append(linear(goal, ub=goal[taken].sum() + _EQUAL))
    return taken
