"""Units that join a pool on the way, harvested or bought late, cut time into stretches.

Needs are served in their order. So within a stretch, the same positions are down as if the units that have come had
been there from today. A system that is first stopped in that stretch would then be stopped by its end, but not by its
start. Adding those differences gives an upper figure: a system that is stopped in two stretches may count twice.
As in the plan, every need counts against the units that come, even that of a position which is down or has left.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from relxl.arguments import Floats, Integers
from relxl.members import Members


class Risks(NamedTuple):
    """With their standard `error`. The `overlap` is what may have been counted in more than one stretch."""

    risk: Floats
    error: Floats
    overlap: Floats


@dataclass(frozen=True)
class Stocks:
    """Each pool has a `size` today. Each arrival has a `pool`, `hours` and `units`."""

    size: Floats
    pool: Integers
    hours: Floats
    units: Floats
    run_out_risk: Callable[[Integers, Floats], Floats]  # of these pools, by these hours; NaN where it is not at hand

    @cached_property
    def _of_pool(self) -> Members:
        return Members(self.pool, len(self.size))

    def arrivals(self, pools: Integers) -> tuple[Integers, Floats, Floats]:
        """The place in the flattened `pools`, the hours and the units of each."""
        place, arrival = self._of_pool.of(pools.ravel())
        return place, self.hours[arrival], self.units[arrival]

    def sizes(self, pools: Integers, hours: Floats) -> Floats:
        """With the units that have come by then, and 0 for an unknown size."""
        place, comes, units = self.arrivals(pools)
        joined = np.bincount(place, units * (comes <= hours.ravel()[place]), pools.size).reshape(pools.shape)
        return np.asarray(np.nan_to_num(self.size[pools]) + joined)


class Stretches:
    """For some parts, whose `pools` [part, pool] are needed from `since` until `until`.

    Each `part` is to be asked for its risk by some `hours`, if its pools had these `sizes` from today on.
    """

    def __init__(self, stocks: Stocks, pools: Integers, since: Floats, until: Floats) -> None:
        self.pools, self.until = pools, until
        every, last = np.arange(len(pools)), until.max(axis=1)
        self.part, self.hours, self.sizes = every, last, stocks.sizes(pools, since)
        place, hours, _ = stocks.arrivals(pools)
        cuts = (since.ravel()[place] < hours) & (hours < until.ravel()[place])
        self._cut = part = place[cuts] // pools.shape[1]
        if part.size:
            part, start = np.unique([np.append(part, part), np.append(hours[cuts], 0 * part)], axis=1)
            self._cut = part = part.astype(int)
            end = np.where(np.diff(part, append=-1) == 0, np.roll(start, -1), last[part])
            sizes = stocks.sizes(pools[part], np.maximum(start[:, None], since[part]))
            self.part, self.hours = np.concatenate([every, part, part]), np.concatenate([last, start, end])
            self.sizes = np.concatenate([self.sizes, sizes, sizes])

    def together(self, risk: Floats, error: Floats, run_out_risk: Floats) -> Risks:
        """From the answers [case, asked] to the risks [case, part]. Case n + 1 is without a limit to pool n.

        None is above the risk with no arrivals at all, or above the chance that a pool runs out `until` then.
        """
        parts, cut = len(self.pools), self._cut
        found = Risks(risk[:, :parts], error[:, :parts], np.zeros((len(risk), parts)))
        if cut.size:
            rows, first = np.unique(cut, return_index=True)
            by_start, by_end = np.split(risk[:, parts:], 2, axis=1)
            added = np.add.reduceat(np.maximum(by_end - by_start, 0), first, axis=1)
            variance = np.add.reduceat(np.add(*np.split(error[:, parts:] ** 2, 2, axis=1)), first, axis=1)
            found.error[:, rows] = np.where(added < risk[:, rows], np.sqrt(variance), error[:, rows])
            found.risk[:, rows] = np.minimum(added, risk[:, rows])
            early = np.add.reduceat(by_end * (np.diff(cut, append=-1) == 0), first, axis=1)
            found.overlap[:, rows] = np.minimum(early, added - by_end[:, first])
        most = _any_runs_out(run_out_risk.reshape(self.pools.shape), len(risk))
        return found._replace(risk=np.where(most < found.risk, most, found.risk))


@np.errstate(divide="ignore")
def _any_runs_out(risks: Floats, cases: int) -> Floats:
    """[case, part], from [part, pool]."""
    is_spared = np.eye(cases, risks.shape[1], -1, bool)
    return np.asarray(0.0 - np.expm1(np.where(is_spared[:, None], 0, np.log1p(-risks)).sum(axis=2)))
