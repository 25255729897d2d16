"""The joint choice as a linear programme with a 0/1 variable for each option, solved for one goal after the other.

Each goal is first solved in fractions. That gives a bound, and for each option the least that it would add to it. So
few options need go to the solver for whole numbers, and its answer is proven if the others would all add too much.
Its effort is limited by a count and not by the clock, so the same input gives the same plan on any machine.
"""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress

import numpy as np
import scipy

from relxl.arguments import Booleans, Floats, InputError, Integers
from relxl.planning.choosing.limits import Constraint

_CORES = (300, 2000)  # the options that are tried beyond one for each group: first, and if that proves nothing
_MOST_NODES = 500
_TOLERANCE, _LARGEST = 0.01, 1000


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

        shapes = [(len(each.most), len(group)) for each in constraints]
        uses = [
            scipy.sparse.csr_array((c.use, (c.row, place[c.option])), s)
            for c, s in zip(constraints, shapes, strict=True)
        ]
        self._most = np.concatenate([each.most for each in constraints])
        self._is_soft = np.concatenate([np.full(len(each.most), each.may_be_overrun) for each in constraints])
        self._use, overruns = scipy.sparse.vstack(uses, "csc"), int(self._is_soft.sum())
        slack = -scipy.sparse.eye_array(len(self._most), format="csc")[:, self._is_soft]
        self._rows = scipy.sparse.hstack([self._use, slack], "csc")
        ones = (np.ones(len(group)), (self._group, np.arange(len(group))))
        self._one_each = scipy.sparse.csc_array(ones, (len(self._starts), len(group) + overruns))
        *first, last = (np.append(goal[self._order].round(4), np.zeros(overruns)) for goal in goals)
        self._goals = [*first, np.append(np.zeros(len(group)), np.ones(overruns)), last]
        self._is_option = np.arange(len(last)) < len(group)
        self._is_alive = np.ones(len(last), bool)

    def in_parts(self) -> tuple[Integers, float]:
        """The options that have a part in the best choice in fractions, and the value of its last goal."""
        parts, bound = np.zeros(len(self._is_alive)), 0.0
        for goal, floor in self._stages():
            parts, bound, _ = self._relaxed(goal)
            self._settle(goal, bound, floor)
        return self._order[parts[self._is_option] > 1e-6], bound

    def whole(self, slack: float) -> tuple[Integers, bool]:
        """The options that are taken, and whether each goal is proven to be within the share `slack` of its best."""
        taken, is_proven = None, True
        for goal, floor in self._stages():
            if taken is None or goal @ taken > floor + _TOLERANCE:
                taken, is_best = self._improved(goal, taken, slack)
                is_proven &= is_best
            self._settle(goal, float(goal @ taken), floor)
        assert taken is not None
        return self._order[taken[self._is_option] > 0], is_proven

    def _least_of_groups(self, goal: Floats) -> Floats:
        return np.minimum.reduceat(np.where(self._is_alive, goal, np.inf)[self._is_option], self._starts)

    def _stages(self) -> Iterator[tuple[Floats, float]]:
        """The goals that are still to be decided, each with the value that it would have without limits."""
        for goal in self._goals:
            above, least = self._above_the_least(goal), float(self._least_of_groups(goal).sum())
            if above[self._is_alive].any() or goal is self._goals[-1]:
                yield goal, least

    def _above_the_least(self, goal: Floats) -> Floats:
        return goal - np.append(self._least_of_groups(goal)[self._group], np.zeros(self._is_soft.sum()))

    def _settle(self, goal: Floats, value: float, floor: float) -> None:
        """The later goals may not worsen this one."""
        above = self._above_the_least(goal)
        self._is_alive &= ~self._is_option | (above <= value - floor + _TOLERANCE)
        if above[self._is_alive].any():
            self._rows = scipy.sparse.vstack([self._rows, np.where(self._is_alive, above, 0)[None]], "csc")
            self._most = np.append(self._most, max(value - floor, 0) * (1 + 1e-9) + _TOLERANCE)

    def _relaxed(self, goal: Floats) -> tuple[Floats, float, Floats]:
        """The best parts, their value, and the least that each option would add to that."""
        alive, parts, adds = np.flatnonzero(self._is_alive), np.zeros(len(goal)), np.full(len(goal), np.inf)
        ones = np.ones(len(self._starts))
        found = scipy.optimize.linprog(goal[alive], self._rows[:, alive], self._most, self._one_each[:, alive], ones)
        if found.x is None:
            raise InputError("No schedule keeps all the limits together. Change a Replacement date, or ease a limit.")
        parts[alive], adds[alive] = found.x, found.lower.marginals
        return parts, float(found.fun), adds

    def _improved(self, goal: Floats, taken: Floats | None, slack: float) -> tuple[Floats, bool]:
        parts, bound, adds = self._relaxed(goal)
        ranked = np.lexsort((self._above_the_least(self._goals[-1]), adds.round(4), parts < 1e-6))
        for size in (*_CORES, len(goal)):
            core = ~self._is_option if taken is None else ~self._is_option | (taken > 0)
            core[ranked[: len(self._starts) + size]] = True
            if taken is not None:
                core &= (adds <= goal @ taken - bound + _TOLERANCE) | (taken > 0) | ~self._is_option
            found, is_best = self._solved(goal, core & self._is_alive, slack)
            if found is not None and (taken is None or goal @ found < goal @ taken):
                taken = found
            if taken is None:
                continue
            gap = goal @ taken - bound
            self._is_alive &= (adds <= gap + 1) | (taken > 0) | ~self._is_option
            open_gap = gap - _TOLERANCE - slack * bound
            is_proven = open_gap <= 0 or (is_best and not (~core & (adds < open_gap)).any())
            if is_proven or size >= _CORES[-1]:
                return taken, bool(is_proven)
        raise InputError("No schedule was found that keeps all the limits together. Ease a limit.")

    def _solved(self, goal: Floats, core: Booleans, slack: float) -> tuple[Floats | None, bool]:
        """The solver's tolerances are absolute, so large sums are given to it in larger units."""
        at, linear, diagonal = np.flatnonzero(core), scipy.optimize.LinearConstraint, scipy.sparse.diags_array
        of_row = np.maximum(abs(self._rows[:, at]).max(axis=1).toarray() / _LARGEST, 1)
        of_column = np.append(np.ones(len(self._group)), of_row[: len(self._is_soft)][self._is_soft])[at]
        rows = linear(diagonal(1 / of_row) @ self._rows[:, at] @ diagonal(of_column), ub=self._most / of_row)
        # Now and then a rounding in its presolve makes it disown its answer.
        for presolve in (True, False):
            with _silenced():
                found = scipy.optimize.milp(
                    (goal if slack else self._above_the_least(goal))[at] * of_column,
                    integrality=self._is_option[at],
                    constraints=[linear(self._one_each[:, at], 1, 1), rows],
                    options={"mip_rel_gap": slack, "node_limit": _MOST_NODES, "presolve": presolve},
                )
            if found.x is not None:
                break
        if found.x is None:
            return None, False
        taken = np.zeros(len(goal))
        taken[at] = found.x.round()
        used = self._use @ taken[self._is_option]
        taken[~self._is_option] = np.maximum(used - self._most[: len(used)], 0)[self._is_soft]
        return taken, found.status == 0
