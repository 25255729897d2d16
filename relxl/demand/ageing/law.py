"""Demand by age, as a law of the one interface."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from relxl.arguments import Floats, Integers
from relxl.dates import HOURS_PER_YEAR
from relxl.demand.ageing.away import Absence
from relxl.demand.ageing.emptying import AgeingLosses, AgeingPool, Service
from relxl.demand.ageing.fleet import Fleet, Outlook
from relxl.demand.ageing.parts import Parts
from relxl.demand.ageing.totals import stacked
from relxl.demand.counts import Counts, Tabulated
from relxl.demand.law import Demand, Emptying, Question, Shelves
from relxl.demand.renewals import LATER_THAN_ANY, NO_RENEWALS, Renewals
from relxl.demand.stays import Stays
from relxl.demand.steady import Batched

_LIVES_BEYOND = 3  # this many mean lives after a pool is expected to be empty, hardly a unit is left


class _Span(NamedTuple):
    """The hours and the failures [law, cell] of an Outlook until some time, each times the chance of its law."""

    hours: Floats
    failures: Floats

    @classmethod
    def of(cls, outlook: Outlook, until: float) -> "_Span":
        hours = outlook.weights[:, None] * np.diff(np.minimum(outlook.hours, until))
        return cls(hours, hours / np.diff(outlook.hours) * np.diff(outlook.failures))

    def rate(self) -> float:
        return float(self.failures.sum() / self.hours.sum())


@dataclass(frozen=True, eq=False)
class ByAge(Demand):
    """The demand on one pool. The renewal equation is solved once for the `days`, and anew for any other times."""

    pool: int
    fleet: Fleet
    components: Integers  # the fleet's dated positions
    place: Integers  # of each of those: the number of its fleet among the pool's
    undated: Floats  # in each of the pool's fleets
    steady: Batched  # the same pool at a constant rate: it has the supply and the batches
    days: Floats  # the last is when the fleet is to leave
    renewals: Renewals = NO_RENEWALS
    _grids: dict[tuple[float, ...], AgeingLosses] = field(default_factory=dict, init=False)
    _pools: dict[tuple[Shelves, bool, float], AgeingPool] = field(default_factory=dict, init=False)

    def with_renewals(self, renewals: Renewals) -> "ByAge":
        return replace(self, renewals=renewals.take(renewals.pool == self.pool))

    def failures(self, pools: Integers, start: Floats, hours: Floats) -> Counts:
        tails = [
            np.array([np.nan]) if np.isnan(end) else self.fleet.outlook([end], scrap_from=np.inf, lost_from=at).risks[0]
            for at, end in zip(start, start + hours, strict=True)
        ]
        return Tabulated.of(stacked(tails))

    def losses(self, pools: Integers, until: Floats, stays: Stays | None = None) -> Counts:
        if stays and len(self.undated) > 1:
            return self._losses_of_parts(pools, until, stays)
        if stays:
            until = np.where(np.isinf(stays.end), until, np.fmin(stays.end, until))
        known = np.where(np.isnan(until), self.days[-1], until)
        outlook = self._outlook if {*known} <= {*self.days} else self._follow(known)
        tails = outlook.risks[np.searchsorted(outlook.times, known)]
        return Tabulated.of(tails * np.sign(self.steady.supply.exposure(pools, until))[:, None])

    def _losses_of_parts(self, pools: Integers, until: Floats, stays: Stays) -> Counts:
        exposure = self.steady.supply.exposure_of(stays, pools, until).reshape(len(pools), -1)
        ends = np.nan_to_num(np.fmin(stays.end, until[stays.row]), posinf=0).reshape(exposure.shape)
        parts = self._parts if np.isin(ends, self._parts.times).all() else self._parts_at(ends)
        is_known = ~np.isnan(exposure).any(axis=1, keepdims=True)
        return Tabulated.of(np.where(is_known, parts.risks(ends, np.nan_to_num(exposure)), np.nan))

    @cached_property
    def _parts(self) -> Parts:
        return self._parts_at(self.days)

    def _parts_at(self, times: Floats) -> Parts:
        renewals = self.renewals.hours_of(self.components)
        return Parts(self.fleet, self.place, self.undated, np.union1d(0, times), self._stages, renewals)

    def any_failure(self, pools: Integers, until: Floats) -> Floats:
        """1 − exp(−expected failures), averaged over the laws."""
        expected = np.array([np.interp(until, self._outlook.hours, each) for each in self._outlook.failures])
        return np.asarray(self._outlook.weights @ -np.expm1(-expected))

    def long_run_rate(self, pools: Integers) -> Floats:
        return np.full(len(pools), self.fleet.long_run_rate)

    def pipeline_rate(self, pools: Integers) -> Floats:
        return np.full(len(pools), max(map(_Span.rate, self._spans))) if self._spans else self.steady.rate[pools]

    def pipeline(self, pools: Integers) -> Counts:
        if not self._spans or not self._outlook.away:
            return self.steady.pipeline(pools)
        tail = self._outlook.away.at_any_time(max(self._spans, key=_Span.rate).hours, self.steady.batch[self.pool])
        return Tabulated.of(np.tile(tail, (len(pools), 1)))

    def pipeline_seen_by_a_failure(self, pools: Integers) -> Counts:
        if (tail := self._tail_seen_by_a_failure) is None:
            return self.steady.pipeline_seen_by_a_failure(pools)
        return Tabulated.of(np.tile(tail, (len(pools), 1)))

    def emptying(self, shelves: Shelves, question: Question) -> Emptying:
        """The queries must have one size. Times after the Horizon have a grid of their own, which is a coarser one."""
        if not self.fleet.duty:  # units that never run do not age
            return self.steady.emptying(shelves, question)
        is_near, size = bool(question.ends[0, -1] <= shelves.horizon), question.sizes[0]
        if (shelves, is_near, size) not in self._pools:
            renewals = shelves.renewals.hours[shelves.renewals.pool == self.pool]
            self._pools[shelves, is_near, size] = AgeingPool(self._on_a_grid(shelves, is_near), int(size), renewals)
        return self._pools[shelves, is_near, size].emptying(question.components, question.ends)

    def _on_a_grid(self, shelves: Shelves, is_near: bool) -> AgeingLosses:
        stays = shelves.stays.take(np.array([self.pool]))
        # Nothing is asked beyond the day of the last fleets, so schedules that differ only in that share a grid.
        start, end = np.minimum(stays.start, stays.end), np.where(stays.end < stays.end.max(), stays.end, np.inf)
        dated = np.bincount(self.place, minlength=len(end))
        last_units = (dated + self.undated) @ np.isinf(end) or self.fleet.size
        lasts = (shelves.most[self.pool] / last_units + _LIVES_BEYOND) * self.fleet.size / self.fleet.long_run_rate
        used_up = max(self.steady.supply.supported_until[self.pool], start.max()) + lasts
        until = shelves.horizon if is_near else min(np.fmax(used_up, shelves.horizon), LATER_THAN_ANY)
        times = (*np.fmin([*shelves.days[self.pool], *start, *end], until), until)
        if times not in self._grids:
            positions = shelves.installed[stays.fleet] - dated
            weight = np.divide(self.undated, positions, out=np.ones(len(end)), where=positions * self.undated > 0)
            service = Service(self.components, self.place, stays.fleet, self.undated, weight, start, end)
            self._grids[times] = AgeingLosses(self.fleet, service, self._stages, self.renewals, times, shelves.fleet)
        return self._grids[times]

    @property
    def _stages(self) -> tuple[float, float, float]:
        supply = self.steady.supply
        return supply.made_until[self.pool], supply.supported_until[self.pool], supply.scrap[self.pool]

    @cached_property
    def _outlook(self) -> Outlook:
        return self._follow(self.days)

    def _follow(self, times: Floats) -> Outlook:
        supply, pool, absence = self.steady.supply, self.pool, None
        if supply.is_supported[pool] and not np.isnan(supply.lead_time[pool]):
            hours = np.nan_to_num([supply.repair_time[pool], supply.order_time[pool] if supply.is_made[pool] else 0])
            absence = Absence(hours, np.array([1 - supply.scrap[pool], supply.scrap[pool]]))
        return self.fleet.outlook(np.unique(times), *self._stages, self.renewals.hours_of(self.components), absence)

    @cached_property
    def _spans(self) -> list[_Span]:
        """The whole time until support ends or the fleet leaves, and its first year; none if no time is left.

        The pipeline is that of the worse of the two: an average would hide a wave of wear-out failures.
        """
        end = min(self.steady.supply.supported_until[self.pool], self.days[-1])
        return [_Span.of(self._outlook, until) for until in (end, min(end, HOURS_PER_YEAR))] if end > 0 else []

    @cached_property
    def _tail_seen_by_a_failure(self) -> Floats | None:
        if not self._spans or not (away := self._outlook.away):
            return None
        tails = [away.at_a_failure(span.failures, self.steady.batch[self.pool]) for span in self._spans]
        return np.asarray(stacked(tails).max(axis=0))
