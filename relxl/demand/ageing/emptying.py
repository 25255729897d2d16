"""When the pool of a type that fails by age may be empty, and how likely each position is lost from then on.

The first is the plan's own count. For the second, each position has the ages that it is likely to have by then, given
how many units have been lost but not which. The weights are then scaled so that the chance of any loss is the plan's.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from relxl.arguments import Floats, Integers
from relxl.dates import HOURS_PER_DAY, HOURS_PER_YEAR
from relxl.demand.ageing.fleet import Fleet
from relxl.demand.ageing.parts import Parts
from relxl.demand.ageing.stints import RenewalEquation, Stints
from relxl.demand.law import Emptying
from relxl.demand.renewals import Renewals

_STEPS, _EVEN = 40, 5 * HOURS_PER_YEAR
_MOST_TILT, _HALVINGS = 1e8, 14


def _steps(marks: Floats) -> Floats:
    """From each mark to the next, in steps that grow once some years have passed."""
    spans = [start + np.geomspace(_EVEN, end - start + _EVEN, _STEPS) - _EVEN for start, end in pairwise(marks)]
    return np.concatenate([marks, *(steps[1:-1] for steps in spans)])


class Service(NamedTuple):
    """A pool's `dated` components, each with the `place` of its part. The other arrays have a value for each part."""

    dated: Integers
    place: Integers
    fleets: Integers  # their numbers in the plant
    undated: Floats  # as so many units of the revision that is followed by age
    weight: Floats  # of one undated position, in such units
    start: Floats
    end: Floats


class AgeingLosses:
    """The losses of a fleet on a grid of `hours`, which has the `times` and ends with the last of them."""

    def __init__(
        self,
        fleet: Fleet,
        service: Service,
        stages: tuple[float, float, float],
        renewals: Renewals,
        times: Sequence[float],
        fleet_of_component: Integers,
    ) -> None:
        made, supported, scrap = stages
        end, rates = max(*times, HOURS_PER_DAY), fleet.duty * fleet.laws.long_run_rate
        steps = _steps(np.unique(np.minimum([made if scrap else supported, supported, end], end)))
        own = renewals.take(renewals.hours < end)
        self.hours = np.unique(np.concatenate([[0], steps, times, own.hours]))
        dated, place, undated = service.dated, service.place, service.undated
        if fleet.is_steady_within(end):
            undated = undated + np.bincount(place, minlength=len(undated))
            fleet, dated, place = fleet.without_ages(), dated[:0], place[:0]
        self._dated = {component: position for position, component in enumerate(dated.tolist())}
        self._fleets, self._fleet_of_component = service.fleets, fleet_of_component

        renewed = own.hours_of(dated)
        outlook = fleet.outlook(self.hours, made, supported, scrap, renewed)
        edges, asked = outlook.hours, np.searchsorted(outlook.hours, self.hours)
        lost = np.where(edges[:-1] >= supported, 1.0, scrap * (edges[:-1] >= made))
        # [part, time]: a part's own clock stands still before it comes, and after it has left.
        clock = np.searchsorted(self.hours, self.hours.clip(service.start[:, None], service.end[:, None]).clip(0, end))
        exposed = np.append(0, np.cumsum(lost * np.diff(edges)))[asked][clock]
        risks = outlook.risks
        if len(undated) > 1:
            parts = Parts(fleet, place, undated, self.hours, stages, renewed)
            risks = parts.risks(self.hours[clock].T, (exposed - exposed[:, :1]).T)
        self._above = np.column_stack([np.ones(len(self.hours)), risks])  # [time, 1 + count]

        between = np.maximum(exposed[:, None] - exposed[:, :, None], 0) * service.weight[:, None, None]
        of_undated = [-np.expm1(-np.multiply.outer(each, rates)) @ fleet.weights for each in between]
        of_dated = np.take_along_axis(_lost_between(fleet, renewed, edges, lost, asked), clock[place, None], axis=2)
        self._lost = np.concatenate([of_dated, of_undated]).clip(0, 1)  # [position, from, until]
        self.copies = np.append(np.ones(len(dated)), undated / service.weight)
        past = np.where(renewed[:, None] <= self.hours[:, None], renewed[:, None], 0).max(axis=2, initial=0)
        self._last_renewed = np.searchsorted(self.hours, np.vstack([past, np.zeros(clock.shape)]))

    def positions(self, components: Integers) -> Integers:
        """After the dated positions, one stands for all the undated ones of each part."""
        undated = len(self._dated) + np.searchsorted(self._fleets, self._fleet_of_component[components])
        return np.asarray(np.vectorize(self._dated.get)(components, undated))

    def more_than(self, edge: Integers, count: Integers) -> Floats:
        return np.asarray(self._above[edge, (count + 1).clip(0, self._above.shape[1] - 1)])

    def lost_after(self, early: Integers, late: Integers, count: Integers) -> Floats:
        """[position, way, time]: the chance of a loss since the middle of two edges, when `count` had been lost."""
        positions = np.arange(len(self.copies))[:, None]
        renewed = self._last_renewed[:, early]
        before = (self._lost[positions, renewed, early] + self._lost[positions, renewed, late]) / 2
        since = (self._lost[:, early] + self._lost[:, late]) / 2
        first = np.clip(self._lost[positions, renewed] - before[:, :, None], 0, since)
        # A position that has lost a unit has a younger one, and the more were lost, the likelier each is among them.
        expected = self._above[:, 1:].sum(axis=1)
        others = np.maximum((expected[early] + expected[late]) / 2 - self.copies @ before, 0)
        tilt, step = np.ones(len(count)), _MOST_TILT
        for _ in range(_HALVINGS):
            step = np.sqrt(step)
            is_too_few = tilt * (self.copies @ (before / (1 - before + tilt * before)) + others) < count
            tilt = np.where(is_too_few, tilt * step, tilt / step)
        tilted = (first + tilt[:, None] * (since - first)) / (1 - before + tilt * before)[:, :, None]
        return np.asarray(tilted.clip(0, 1))


class AgeingPool:
    """A pool that those losses drain, and the `renewals`, which are ascending hours."""

    def __init__(self, losses: AgeingLosses, pool: int, renewals: Floats) -> None:
        self._losses, self._pool, self._renewals = losses, pool, renewals
        hours, more_than = losses.hours, losses.more_than
        moments, cells = np.append(0, renewals[:pool]), np.arange(len(hours) - 1)
        edge, nth = np.searchsorted(hours, moments).clip(None, len(cells)), np.arange(len(moments))
        before = np.searchsorted(renewals, hours[:-1], side="right")
        by_a_renewal = more_than(edge, pool - nth - 1) - more_than(edge, pool - nth)
        by_a_loss = more_than(cells + 1, pool - before - 1) - more_than(cells, pool - before - 1)
        weights = np.append(by_a_renewal, by_a_loss)
        ways = np.append(True, weights[1:] > 0)  # never none
        self._weights, self._served = weights[ways], np.append(nth, before)[ways]
        early, late = np.append(edge, cells)[ways], np.append(edge, cells + 1)[ways]
        self._failed = losses.lost_after(early, late, pool - self._served)
        self._any_loss = -np.expm1(np.tensordot(losses.copies, np.log1p(-np.minimum(self._failed, 1 - 1e-16)), 1))

    def emptying(self, components: Integers, ends: Floats) -> Emptying:
        """Between the times of the grid, the chances are interpolated."""
        losses, weights = self._losses, self._weights
        place = np.interp(ends, losses.hours, np.arange(len(losses.hours)))
        time = np.minimum(place.astype(int), len(losses.hours) - 2)
        part = place - time
        positions = losses.positions(components)[:, None, :, None]
        where, now = (positions, np.arange(len(weights))[:, None, None]), time[:, None, None]
        share = part[:, None, None]
        failed = (1 - share) * self._failed[*where, now] + share * self._failed[*where, now + 1]

        time, part, due = time[:, -1], part[:, -1], np.searchsorted(self._renewals, ends[:, -1])
        left, is_short = self._pool - due, self._served < due[:, None]
        runs_out = (1 - part) * losses.more_than(time, left) + part * losses.more_than(time + 1, left)
        any_loss = (1 - part) * self._any_loss[:, time] + part * self._any_loss[:, time + 1]
        found, wanted = (any_loss.T * ~is_short) @ weights, np.maximum(runs_out - is_short @ weights, 0)
        scale = np.divide(wanted, found, out=np.zeros_like(found), where=found > 0)
        scaled = weights * np.where(is_short, 1, scale[:, None])
        return Emptying(scaled, np.broadcast_to(self._served, scaled.shape), failed)


def _lost_between(fleet: Fleet, renewed: Floats, edges: Floats, lost: Floats, asked: Integers) -> Floats:
    """[dated position, from, until]: the chance of a loss between two asked edges, if no renewal falls between them.

    It is summed over the cell of the last loss, after which a new unit has no other.
    """
    last_loss = np.zeros((len(renewed), len(asked), len(asked)))
    if not len(renewed):
        return last_loss
    edges = edges * fleet.duty
    stints, position = Stints.one_by_one(fleet.ages * fleet.duty, fleet.own_laws(), renewed * fleet.duty, edges[-1])
    firsts, losses, no_other = np.searchsorted(position, np.arange(len(renewed))), [], []
    for at, weight in enumerate(fleet.weights):
        equation = RenewalEquation(stints, fleet.laws[at : at + 1], edges, lost)
        losses.append(weight * lost * np.add.reduceat(equation.failures()[0], firsts))
        no_other.append(equation.no_further_loss(asked)[0])
    by_law = np.array(losses), np.array(no_other)
    for step, cells in enumerate(map(slice, asked[:-1], asked[1:])):
        last_loss[:, step] = np.tensordot(by_law[0][:, :, cells], by_law[1][:, cells], ([0, 2], [0, 1]))
    return np.cumsum(last_loss[:, ::-1], axis=1)[:, ::-1]
