"""Takes one option for each group: first by the risk, then by the overrun of the budgets, and then by the cost."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from relxl.arguments import Booleans, Floats, Integers
from relxl.planning.choosing.jointly import in_parts, whole
from relxl.planning.choosing.limits import Constraint
from relxl.planning.choosing.options import Options
from relxl.planning.choosing.programme import Programme
from relxl.planning.payments import A_CENT
from relxl.planning.together import NEARLY

_STEP = 1e-6  # of a risk or of guesswork: the goals before the money are whole numbers of these


class Choice(NamedTuple):
    taken: Integers
    is_proven: bool  # that no other choice among these options is better


def best(goals: Sequence[Floats], owner: Integers, owners: int, among: Booleans | bool = True) -> Integers:
    """For each owner: its item with the least first goal, of equal ones the least second, and so on; -1 for none.

    >>> best([np.array([1, 0, 0, 5]), np.array([1, 3, 2, 0])], np.array([0, 0, 0, 2]), 3).tolist()
    [2, -1, 3]
    """
    items = np.flatnonzero(np.broadcast_to(among, owner.shape))
    for goal in goals:
        least = np.full(owners, np.inf)
        np.minimum.at(least, owner[items], goal[items].astype(float))
        items = items[goal[items] <= least[owner[items]]]
    found = np.full(owners, -1)
    found[owner[items]] = items
    return found


def goals_of(options: Options) -> list[Floats]:
    """Where a group cannot keep its risks, the options that come nearly the nearest count as equal."""
    least = np.full(options.group.max(initial=-1) + 1, np.inf)
    np.minimum.at(least, options.group, options.excess)
    nearest = least[options.group]
    excess = np.where((nearest > 0) & (options.excess < nearest + NEARLY), nearest, options.excess)
    return [np.ceil(excess / _STEP - 1e-6), np.round(options.guesswork / _STEP / 10), options.score]


def own_best(options: Options) -> Integers:
    """For each group that has options, whatever the limits."""
    found = best(goals_of(options), options.group, options.group.max(initial=-1) + 1)
    return found[found >= 0]


def _programme(options: Options, constraints: Sequence[Constraint], alone: Integers) -> Programme | None:
    """None if the groups' own best keep the limits together."""
    if all(each.overrun(alone) < A_CENT for each in constraints):
        return None
    return Programme(options.group, goals_of(options), constraints)


def choose(options: Options, constraints: Sequence[Constraint], slack: float = 0) -> Choice:
    """Each group takes its own best. Only if together they break a limit are they chosen jointly.

    That choice may miss the best by the share `slack`.
    """
    programme = _programme(options, constraints, alone := own_best(options))
    return Choice(*whole(programme, slack)) if programme else Choice(alone, True)


def promising(options: Options, constraints: Sequence[Constraint], more: int) -> tuple[Integers, float]:
    """The options of the best choice if a group could take parts of several, which is quicker to find; and its cost.

    They come with so many `more` for each group, those that are nearest to being taken.
    """
    programme = _programme(options, constraints, alone := own_best(options))
    if programme:
        regret, cost = in_parts(programme)
        keys, is_taken = [regret], regret < 0
    else:
        keys, is_taken, cost = (
            goals_of(options),
            np.isin(np.arange(len(options.group)), alone),
            options.score[alone].sum(),
        )
    ranked = np.lexsort((*keys[::-1], is_taken, options.group))
    place = np.arange(len(ranked)) - np.searchsorted(options.group[ranked], options.group[ranked])
    return ranked[is_taken[ranked] | (place < more)], float(cost)


def best_of(choices: Sequence[Integers], options: Options, constraints: Sequence[Constraint]) -> Integers:
    *first, cost = goals_of(options)

    def goals(taken: Integers) -> list[float]:
        return [
            *(goal[taken].sum() for goal in first),
            round(sum(each.overrun(taken) for each in constraints), 2),
            cost[taken].sum(),
        ]

    return min(choices, key=goals)
