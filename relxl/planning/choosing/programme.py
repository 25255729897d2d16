"""The joint choice as a linear programme with a 0/1 variable for each option, solved for one goal after the other.

Each goal is first solved in fractions. That gives a bound, and for each option the least that it would add to it. With
a good choice in hand, few options are left that could be in a better one, and only those go to the solver for whole
numbers. All effort is limited by counts and not by the clock.
"""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, NamedTuple

import numpy as np
import scipy

from relxl.arguments import Booleans, Floats, InputError, Integers
from relxl.planning.choosing.annealing import WEIGHT_OF_OVERRUN, Problem, annealed
from relxl.planning.choosing.limits import Constraint

_FIRST_CORE, _MOST_NODES = 300, 300
_MOST_TO_PROVE = 30_000  # undecided options × their groups; beyond that the solver may take minutes
_ANNEALED_GROUPS, _ANNEALED_OPTIONS = 100, 3000
_TOLERANCE, _LARGEST = 0.01, 1000
_IMPOSSIBLE = "No schedule keeps all the limits together. Change a Replacement date, or ease a limit."


class _Relaxed(NamedTuple):
    """The best choice in fractions."""

    parts: Floats
    bound: float
    adds: Floats  # the least that each option would add to the bound
    prices: Floats  # what a unit more in each row would save


@contextmanager
def _silenced() -> Iterator[None]:
    """HiGHS prints a stray line now and then, past Python, which would spoil a table on standard output."""
    with ExitStack() as undo:
        with suppress(OSError):  # a program without a console has no standard output
            undo.callback(os.close, kept := os.dup(1))
            undo.callback(os.close, nowhere := os.open(os.devnull, os.O_WRONLY))
            undo.callback(os.dup2, kept, 1)
            os.dup2(nowhere, 1)
        yield


class Programme:
    """The `goals` have a value for each option. The sum of the overruns comes before the last of them.

    The variables are the options, in an order that no name or row of the input decides, and then the overruns.
    """

    def __init__(self, group: Integers, goals: Sequence[Floats], constraints: Sequence[Constraint]) -> None:
        cost, group = goals[-1].round(4), np.unique(group, return_inverse=True)[1]
        mean = (np.bincount(group, cost) / np.bincount(group)).round(2)
        self._order = np.lexsort((cost, group, mean[group]))
        self._group = np.cumsum(np.diff(group[self._order], prepend=-1) != 0) - 1
        self._starts, place = np.flatnonzero(np.diff(self._group, prepend=-1)), np.argsort(self._order)

        # What an option overruns by itself is counted apart: in fractions, it would seem to fit.
        uses, own_overrun = [], np.zeros(len(group))
        for row, option, use, most, may_be_overrun in constraints:
            beyond = np.maximum(use - most[row], 0) if may_be_overrun else 0 * use
            own_overrun += np.bincount(place[option], beyond, len(group))
            uses.append(scipy.sparse.csr_array((use - beyond, (row, place[option])), (len(most), len(group))))
        self._most = np.concatenate([each.most for each in constraints])
        self._is_soft = np.concatenate([np.full(len(each.most), each.may_be_overrun) for each in constraints])
        overruns = int(self._is_soft.sum())
        slack = -scipy.sparse.eye_array(len(self._most), format="csc")[:, self._is_soft]
        self._rows = scipy.sparse.hstack([scipy.sparse.vstack(uses), slack], "csc")
        ones = (np.ones(len(group)), (self._group, np.arange(len(group))))
        self._one_each = scipy.sparse.csc_array(ones, (len(self._starts), len(group) + overruns))
        *self._first_goals, self._cost = (np.append(goal[self._order].round(4), np.zeros(overruns)) for goal in goals)
        self._overrun = np.append(own_overrun, np.ones(overruns))
        self._money = self._cost + WEIGHT_OF_OVERRUN * self._overrun
        self._is_option = np.arange(len(self._cost)) < len(group)
        self._is_alive = np.ones(len(self._cost), bool)

    def in_parts(self) -> tuple[Integers, float]:
        """The options that have a part in the best choice in fractions, and its money."""
        for goal in self._undecided(self._first_goals):
            self._settle(goal, self._relaxed(goal).bound)
        parts, bound, *_ = self._relaxed(self._money)
        return self._order[parts[self._is_option] > 1e-6], bound

    def whole(self, slack: float) -> tuple[Integers, bool]:
        """The options that are taken, and whether they are the best. With a `slack`, that share more money will do."""
        is_proven = True
        for goal in self._undecided(self._first_goals):
            taken, is_best = self._proven(goal, self._feasible(goal))
            is_proven &= is_best
            self._settle(goal, float(goal @ taken))
        relaxed = self._relaxed(self._money)
        taken = self._annealed(relaxed)
        if slack:
            is_proven &= bool(self._money @ taken <= relaxed.bound * (1 + slack))
        for goal in () if slack else (self._overrun, self._cost):
            taken, is_best = self._proven(goal, taken)
            is_proven &= is_best
            self._settle(goal, float(goal @ taken))
        return self._order[taken[self._is_option] > 0], is_proven

    def _least_of_groups(self, goal: Floats) -> Floats:
        return np.minimum.reduceat(np.where(self._is_alive, goal, np.inf)[self._is_option], self._starts)

    def _undecided(self, goals: Sequence[Floats]) -> Iterator[Floats]:
        return (goal for goal in goals if self._above_the_least(goal)[self._is_alive].any())

    def _above_the_least(self, goal: Floats) -> Floats:
        least: Floats = np.append(self._least_of_groups(goal)[self._group], np.zeros(self._is_soft.sum()))
        return goal - least

    def _settle(self, goal: Floats, value: float) -> None:
        """The later goals may not worsen this one."""
        above, room = self._above_the_least(goal), max(value - self._least_of_groups(goal).sum(), 0)
        self._is_alive &= ~self._is_option | (above <= room + _TOLERANCE)
        if above[self._is_alive].any():
            self._rows = scipy.sparse.vstack(
                [self._rows, scipy.sparse.csc_array((above * self._is_alive)[None])], "csc"
            )
            self._most = np.append(self._most, room * (1 + 1e-9) + _TOLERANCE)
            self._is_soft = np.append(self._is_soft, False)

    def _relaxed(self, goal: Floats) -> _Relaxed:
        alive, parts, adds = np.flatnonzero(self._is_alive), np.zeros(len(goal)), np.full(len(goal), np.inf)
        rows: tuple[Any, ...] = self._rows[:, alive], self._most, self._one_each[:, alive], np.ones(len(self._starts))
        found = scipy.optimize.linprog(goal[alive], *rows)
        if found.x is None:
            raise InputError(_IMPOSSIBLE)
        parts[alive], adds[alive] = found.x, found.lower.marginals
        return _Relaxed(parts, float(goal @ parts), adds, -found.ineqlin.marginals)

    def _with_overruns(self, options: Integers) -> Floats:
        """The variables of a choice."""
        taken = np.zeros(len(self._cost))
        taken[options] = 1
        taken[~self._is_option] = np.maximum(self._rows @ taken - self._most, 0)[self._is_soft]
        return taken

    def _feasible(self, goal: Floats) -> Floats:
        """The best choice among the most promising options; or among more, if those have none."""
        parts, _, adds, _ = self._relaxed(goal)
        ranked = np.lexsort((self._above_the_least(self._money), adds.round(4), parts < 1e-6))
        for size in (_FIRST_CORE, 10 * _FIRST_CORE, len(goal)):
            core = ~self._is_option
            core[ranked[: len(self._starts) + size]] = True
            if (taken := self._solved(goal, core & self._is_alive)[0]) is not None:
                return taken
        raise InputError(_IMPOSSIBLE)

    def _annealed(self, relaxed: _Relaxed) -> Floats:
        """Among the promising options of the groups whose choice is closest. The others keep their best."""
        adds = np.where(relaxed.parts > 1e-6, -relaxed.parts, relaxed.adds.round(4))[self._is_option]
        ranked = np.lexsort((adds, self._group))
        place, best = np.arange(len(ranked)) - self._starts[self._group], ranked[self._starts]
        seconds = ranked[(place == 1) & np.isfinite(adds[ranked])]
        free = np.sort(self._group[seconds[np.argsort(adds[seconds], kind="stable")[:_ANNEALED_GROUPS]]])
        if not free.size:
            return self._with_overruns(best)
        at = ranked[np.isin(self._group, free) & (place < _ANNEALED_OPTIONS // len(free)) & np.isfinite(adds[ranked])]
        fixed, group = np.delete(best, free), self._group[at]
        use, most = self._rows[:, at].T.toarray(), self._most - self._rows[:, fixed].sum(axis=1)
        dearer = np.sort(np.append(adds[at][adds[at] > 0], 1e-3 * self._cost[at].max()))
        problem = Problem(group, self._cost[at], self._overrun[at], use, most, self._is_soft)
        found = annealed(
            problem, np.searchsorted(group, free), relaxed.prices, max(dearer[len(dearer) // 10], _TOLERANCE)
        )
        return self._feasible(self._money) if found is None else self._with_overruns(np.append(fixed, at[found]))

    def _proven(self, goal: Floats, taken: Floats) -> tuple[Floats, bool]:
        """That choice or a better one, and whether it is the best."""
        if goal @ taken <= self._least_of_groups(goal).sum() + _TOLERANCE:
            return taken, True
        _, bound, adds, _ = self._relaxed(goal)
        if (gap := goal @ taken - bound) <= _TOLERANCE:
            return taken, True
        self._is_alive &= (adds <= gap + 1) | (taken > 0) | ~self._is_option
        count = np.bincount(self._group, self._is_alive[self._is_option])
        is_money = goal is self._overrun or goal is self._cost
        if is_money and count[count > 1].sum() * (count > 1).sum() > _MOST_TO_PROVE:
            return taken, False
        found, is_best = self._solved(goal, self._is_alive)
        return found if found is not None and goal @ found < goal @ taken else taken, is_best

    def _solved(self, goal: Floats, core: Booleans) -> tuple[Floats | None, bool]:
        """The solver's tolerances are absolute, so large sums are given to it in larger units."""
        at, linear, diagonal = np.flatnonzero(core), scipy.optimize.LinearConstraint, scipy.sparse.diags_array
        of_row = np.maximum(abs(self._rows[:, at]).max(axis=1).toarray() / _LARGEST, 1)
        of_column = np.append(np.ones(len(self._group)), of_row[self._is_soft])[at]
        rows = linear(diagonal(1 / of_row) @ self._rows[:, at] @ diagonal(of_column), ub=self._most / of_row)
        # Now and then a rounding in its presolve makes it disown its answer.
        for presolve in (True, False):
            with _silenced():
                found = scipy.optimize.milp(
                    self._above_the_least(goal)[at] * of_column,
                    integrality=self._is_option[at].astype(int),
                    constraints=[linear(self._one_each[:, at], 1, 1), rows],
                    options={"mip_rel_gap": 0, "node_limit": _MOST_NODES, "presolve": presolve},
                )
            if found.x is not None or found.mip_node_count:
                break
        if found.x is None:
            return None, False
        return self._with_overruns(at[self._is_option[at] & (found.x > 0.5)]), found.status == 0
