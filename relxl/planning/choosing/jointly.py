"""Solves the programme of the joint choice, for one goal after the other.

Each goal is first solved in fractions. That gives a bound, and for each option the least that it would add to it. With
a good choice in hand, few options are left that could be in a better one, and only those go to the solver for whole
numbers. All effort is limited by counts and not by the clock.
"""

from collections.abc import Iterator

import numpy as np

from relxl.arguments import Floats, InputError, Integers
from relxl.planning.choosing.annealing import WEIGHT_OF_OVERRUN, Problem, annealed
from relxl.planning.choosing.programme import IMPOSSIBLE, TOLERANCE, Programme, Relaxed

_FIRST_CORE = 300
# Beyond a few undecided groups, and so many of those × their options, the solver may take minutes over the money.
_FEW_GROUPS, _MOST_TO_PROVE = 6, 30_000
_ANNEALED_GROUPS, _ANNEALED_OPTIONS = 100, 3000


def in_parts(programme: Programme) -> tuple[Floats, float]:
    """What each option would add to the best choice in fractions, or below 0 its part in that; and the money."""
    for goal in _undecided(programme):
        programme.settle(goal, programme.relaxed(goal).bound, in_parts=True)
    relaxed = programme.relaxed(_money(programme))
    return programme.by_option(relaxed.regret), relaxed.bound * programme.unit


def whole(programme: Programme, slack: float) -> tuple[Integers, bool]:
    """The options that are taken, and whether they are the best. With a `slack`, that share more money will do."""
    proofs = [_settled(programme, goal, _feasible(programme, goal), np.inf)[1] for goal in _undecided(programme)]
    relaxed = programme.relaxed(_money(programme))
    taken = _annealed(programme, relaxed)
    if slack:
        proofs.append(float(_money(programme) @ taken) <= relaxed.bound * (1 + slack))
    else:
        for goal in (programme.overrun, programme.cost):
            taken, is_best = _settled(programme, goal, taken, _MOST_TO_PROVE)
            proofs.append(is_best)
    return np.flatnonzero(programme.by_option(taken)), all(proofs)


def _money(programme: Programme) -> Floats:
    return programme.cost + WEIGHT_OF_OVERRUN * programme.overrun


def _undecided(programme: Programme) -> Iterator[Floats]:
    """Of the goals before the money."""
    return (goal for goal in programme.first_goals if programme.above_the_least(goal)[programme.is_alive].any())


def _feasible(programme: Programme, goal: Floats) -> Floats:
    """The best choice among the most promising options; or among more, if those have none."""
    ranked = np.lexsort((programme.above_the_least(_money(programme)), programme.relaxed(goal).regret))
    for size in (_FIRST_CORE, 10 * _FIRST_CORE, len(goal)):
        core = ~programme.is_option
        core[ranked[: len(programme.starts) + size]] = True
        if (taken := programme.solved(goal, core & programme.is_alive)[0]) is not None:
            return taken
    raise InputError(IMPOSSIBLE)


def _annealed(programme: Programme, relaxed: Relaxed) -> Floats:
    """Among the promising options of the groups whose choice is closest. The others keep their best."""
    group, rows, cost = programme.group, programme.rows, programme.cost
    adds = relaxed.regret[programme.is_option]
    ranked = np.lexsort((adds, group))
    place = np.where(
        np.isfinite(adds[ranked]), np.arange(len(ranked)) - programme.starts[group], len(ranked) + _ANNEALED_OPTIONS
    )
    best, seconds = ranked[place == 0], ranked[place == 1]
    free = np.sort(group[seconds[np.argsort(adds[seconds], kind="stable")[:_ANNEALED_GROUPS]]])
    if not free.size:
        return programme.with_overruns(best)
    at, fixed = ranked[np.isin(group, free) & (place < _ANNEALED_OPTIONS // len(free))], np.delete(best, free)
    use, most = rows[:, at].T.toarray(), programme.most - rows[:, fixed].sum(axis=1)
    dearer = np.sort(np.append(adds[at][adds[at] > 0], 1e-3 * cost[at].max()))
    problem = Problem(group[at], cost[at], programme.overrun[at], use, most, programme.is_soft)
    start, scale = np.searchsorted(group[at], free), max(dearer[len(dearer) // 10], TOLERANCE)
    if (found := annealed(problem, start, relaxed.prices, scale)) is None:
        return _feasible(programme, _money(programme))
    return programme.with_overruns(np.append(fixed, at[found]))


def _settled(programme: Programme, goal: Floats, taken: Floats, most_to_prove: float) -> tuple[Floats, bool]:
    """That choice or a better one, and whether it is the best. No later choice may then be worse in this goal."""
    is_best = goal @ taken <= programme.least_of_groups(goal).sum() + TOLERANCE
    if not is_best:
        _, bound, adds, _ = programme.relaxed(goal)
        gap = goal @ taken - bound
        programme.is_alive &= (adds <= gap + 1) | (taken > 0) | ~programme.is_option
        count = np.bincount(programme.group, programme.is_alive[programme.is_option])
        groups, options = (count > 1).sum(), count[count > 1].sum()
        if not (is_best := gap <= TOLERANCE) and (groups <= _FEW_GROUPS or groups * options <= most_to_prove):
            found, is_best = programme.solved(goal, programme.is_alive)
            if found is not None and goal @ found < goal @ taken:
                taken = found
    programme.settle(goal, float(goal @ taken))
    return taken, bool(is_best)
