"""A good joint choice in a fixed number of steps, however hard the best one would be to prove.

Several chains each draw one group's option after the other anew, preferring the cheap ones more and more. Breaking a
limit is allowed, at a fine that rises while the limit stays broken. The draws are seeded, and so always the same.
"""

from typing import NamedTuple

import numpy as np

from relxl.arguments import Booleans, Floats, Integers
from relxl.planning.payments import A_CENT

WEIGHT_OF_OVERRUN = 30  # against the cost, where the two must be one figure

_CHAINS, _STEPS, _MOST_SWEEPS = 16, 6000, 200
_HOT, _COLD = 20, 0.2
_SOFT_RISE, _HARD_RISE, _FALL, _HIGHEST = 1.15, 4, 0.95, 1e20


class Problem(NamedTuple):
    """Take one option of each group. The options of a group follow one another."""

    group: Integers
    cost: Floats
    overrun: Floats  # of each option by itself
    use: Floats  # [option, row]
    most: Floats
    is_soft: Booleans  # the row may be overrun, but the sum of the overruns comes before the cost


def annealed(problem: Problem, start: Integers, prices: Floats, scale: float) -> Integers | None:
    """The best choice that the chains pass on their way from `start`; None if each breaks a hard limit.

    The `prices` are what a unit of each row is worth, and `scale` is a usual difference between good options.
    """
    group, cost, own_overrun, use, most, is_soft = problem
    random, members = np.random.default_rng(0), np.split(np.arange(len(group)), np.flatnonzero(np.diff(group)) + 1)
    # Each option uses few rows, so only those are looked at.
    rows = np.argsort(use == 0, axis=1, kind="stable")[:, : max((use != 0).sum(axis=1).max(), 1)]
    amounts, weighed = np.take_along_axis(use, rows, axis=1), cost + WEIGHT_OF_OVERRUN * own_overrun
    of_groups = [(own, rows[own].T.copy(), amounts[own].T.copy(), weighed[own]) for own in members]
    usual = np.divide(use.sum(axis=0), (use != 0).sum(axis=0), out=np.ones(len(most)), where=use.any(axis=0))
    lowest, highest = prices + scale / usual / 4, np.where(is_soft, WEIGHT_OF_OVERRUN, _HIGHEST)
    taken, fines = np.tile(start, (_CHAINS, 1)), np.tile(lowest, (_CHAINS, 1))
    over, best, least = use[taken].sum(axis=1) - most, None, (np.inf, -np.inf)
    for heat in scale * np.geomspace(_HOT, _COLD, min(_STEPS // len(members), _MOST_SWEEPS)):
        for number, (own, own_rows, own_amounts, own_cost) in enumerate(of_groups):
            over -= use[taken[:, number]]
            beyond = np.maximum(own_amounts + np.minimum(over, 0)[:, own_rows], 0)  # [chain, row, option]
            fined = own_cost + np.einsum("cro,cro->co", beyond, fines[:, own_rows])
            taken[:, number] = own[(fined - heat * random.gumbel(size=fined.shape)).argmin(axis=1)]
            over += use[taken[:, number]]

            overrun = (np.maximum(over, 0) @ is_soft + own_overrun[taken].sum(axis=1)).round(2)
            overrun, total = np.where((over > A_CENT) @ ~is_soft, np.inf, overrun), cost[taken].sum(axis=1)
            chain = np.lexsort((total, overrun))[0]
            if (overrun[chain], total[chain]) < least:
                best, least = taken[chain].copy(), (overrun[chain], total[chain])
        fines *= np.where(over > A_CENT, np.where(is_soft, _SOFT_RISE, _HARD_RISE), _FALL)
        fines = fines.clip(lowest, highest)
    return best
