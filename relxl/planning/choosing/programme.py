"""The joint choice as a linear programme with a 0/1 variable for each option, which HiGHS solves."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, NamedTuple

import numpy as np
import scipy

from relxl.arguments import Booleans, Floats, InputError, Integers
from relxl.planning.choosing.limits import Constraint

TOLERANCE = 0.01
IMPOSSIBLE = "No schedule keeps all the limits together. Change a Replacement date, or ease a limit."
_MOST_NODES = 300
# The solver's tolerances are absolute, so large sums are given to it in larger units.
_LARGEST_COST, _LARGEST_USE = 1e7, 1000


class Relaxed(NamedTuple):
    """The best choice in fractions."""

    parts: Floats
    bound: float
    adds: Floats  # the least that each option would add to the bound
    prices: Floats  # what a unit more in each row would save

    @property
    def regret(self) -> Floats:
        """`adds`, but below 0 for the options that have a part, so that the most promising come first."""
        return np.where(self.parts > 1e-6, -self.parts, self.adds.round(4).clip(0))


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
    Only those that are marked in `is_alive` can be in the best choice.
    """

    def __init__(self, group: Integers, goals: Sequence[Floats], constraints: Sequence[Constraint]) -> None:
        self.unit = unit = max(goals[-1].max() / _LARGEST_COST, 1)  # of money
        cost, group = (goals[-1] / unit).round(4), np.unique(group, return_inverse=True)[1]
        mean = (np.bincount(group, cost) / np.bincount(group)).round(2)
        self._order = np.lexsort((cost, group, mean[group]))
        self.group = np.cumsum(np.diff(group[self._order], prepend=-1) != 0) - 1
        self.starts, place = np.flatnonzero(np.diff(self.group, prepend=-1)), np.argsort(self._order)

        # What an option overruns by itself is counted apart: in fractions, it would seem to fit.
        uses, own_overrun = [], np.zeros(len(group))
        constraints = [c._replace(use=c.use / unit, most=c.most / unit) if c.may_be_overrun else c for c in constraints]
        for row, option, use, most, may_be_overrun in constraints:
            beyond = np.maximum(use - most[row], 0) if may_be_overrun else 0 * use
            own_overrun += np.bincount(place[option], beyond, len(group))
            uses.append(scipy.sparse.csr_array((use - beyond, (row, place[option])), (len(most), len(group))))
        self.most = np.concatenate([each.most for each in constraints])
        self.is_soft = np.concatenate([np.full(len(each.most), each.may_be_overrun) for each in constraints])
        overruns = int(self.is_soft.sum())
        slack = -scipy.sparse.eye_array(len(self.most), format="csc")[:, self.is_soft]
        self.rows = scipy.sparse.hstack([scipy.sparse.vstack(uses), slack], "csc")
        ones = (np.ones(len(group)), (self.group, np.arange(len(group))))
        self._one_each = scipy.sparse.csc_array(ones, (len(self.starts), len(group) + overruns))
        *self.first_goals, self.cost = (
            np.append(goal[self._order], np.zeros(overruns)) for goal in (*goals[:-1], cost)
        )
        self.overrun = np.append(own_overrun, np.ones(overruns))
        self.is_option = np.arange(len(self.cost)) < len(group)
        self.is_alive = np.ones(len(self.cost), bool)

    def by_option(self, variables: Floats) -> Floats:
        """In the options' own order."""
        return variables[np.argsort(self._order)]

    def least_of_groups(self, goal: Floats) -> Floats:
        return np.minimum.reduceat(np.where(self.is_alive, goal, np.inf)[self.is_option], self.starts)

    def above_the_least(self, goal: Floats) -> Floats:
        least: Floats = np.append(self.least_of_groups(goal)[self.group], np.zeros(self.is_soft.sum()))
        return goal - least

    def settle(self, goal: Floats, value: float, in_parts: bool = False) -> None:
        """The later goals may not worsen this one. An option that alone would do so is dropped, unless a part fits."""
        above, room = self.above_the_least(goal), max(value - self.least_of_groups(goal).sum(), 0)
        self.is_alive &= ~self.is_option | (above <= room + TOLERANCE) | (in_parts and room > TOLERANCE)
        if above[self.is_alive].any():
            self.rows = scipy.sparse.vstack([self.rows, scipy.sparse.csc_array((above * self.is_alive)[None])], "csc")
            self.most = np.append(self.most, room * (1 + 1e-9) + TOLERANCE)
            self.is_soft = np.append(self.is_soft, False)

    def relaxed(self, goal: Floats) -> Relaxed:
        alive, parts, adds = np.flatnonzero(self.is_alive), np.zeros(len(goal)), np.full(len(goal), np.inf)
        rows: tuple[Any, ...] = self.rows[:, alive], self.most, self._one_each[:, alive], np.ones(len(self.starts))
        found = scipy.optimize.linprog(goal[alive], *rows)
        if found.x is None:
            raise InputError(IMPOSSIBLE)
        parts[alive], adds[alive] = found.x, found.lower.marginals
        return Relaxed(parts, float(goal @ parts), adds, -found.ineqlin.marginals)

    def with_overruns(self, options: Integers) -> Floats:
        """The variables of a choice."""
        taken = np.zeros(len(self.cost))
        taken[options] = 1
        taken[~self.is_option] = np.maximum(self.rows @ taken - self.most, 0)[self.is_soft]
        return taken

    def solved(self, goal: Floats, core: Booleans) -> tuple[Floats | None, bool]:
        """The best choice among the `core`, if one is found, and whether it is proven to be that."""
        at, linear, diagonal = np.flatnonzero(core), scipy.optimize.LinearConstraint, scipy.sparse.diags_array
        of_row = np.maximum(abs(self.rows[:, at]).max(axis=1).toarray() / _LARGEST_USE, 1)
        of_column = np.append(np.ones(len(self.group)), of_row[self.is_soft])[at]
        rows = linear(diagonal(1 / of_row) @ self.rows[:, at] @ diagonal(of_column), ub=self.most / of_row)
        # Its presolve is slow on large groups. Now and then a rounding makes it disown its answer, with or without.
        for presolve in (False, True):
            with _silenced():
                found = scipy.optimize.milp(
                    self.above_the_least(goal)[at] * of_column,
                    integrality=self.is_option[at].astype(int),
                    constraints=[linear(self._one_each[:, at], 1, 1), rows],
                    options={"mip_rel_gap": 0, "node_limit": _MOST_NODES, "presolve": presolve},
                )
            if found.x is not None or found.mip_node_count:
                break
        if found.x is None:
            return None, False
        return self.with_overruns(at[self.is_option[at] & (found.x > 0.5)]), found.status == 0
