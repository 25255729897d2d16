"""The positions of one type, each of which starts anew at a failure or a renewal."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from relxl.arguments import Floats
from relxl.demand.ageing.away import Absence, Away, of_stints
from relxl.demand.ageing.laws import Laws
from relxl.demand.ageing.stints import RenewalEquation, Stints
from relxl.demand.ageing.totals import Total, stacked, tails_of

_FEWEST_CELLS, _MOST_CELLS = 40, 512
_FINE, _COARSEST = 1 / 8, 1 / 2  # a cell's width, as a share of the time in which the law changes
# Laws are followed several at a time, as many as keep the arrays within the processor's cache.
_VALUES_AT_ONCE, _TERMS = 1 << 16, 10
_START = 0.5 ** np.arange(1, 5)  # the first cell is cut finer, since a unit far past its life fails at once
_RUSH = np.arange(1, 5) / 4  # and so is the first absence, in which all such units are away together


@dataclass(frozen=True)
class Outlook:
    """What a fleet will lose, and when its units will fail."""

    times: Floats  # those that were asked for
    losses: Floats  # [time, k]: the chance of k losses by each, over all the laws
    hours: Floats  # ascending from 0 to the last of those times, in uneven steps
    weights: Floats  # [law]
    failures: Floats  # [law, hours]: the expected number of failures by then, lost or not
    away: Away | None = None  # in each cell between the `hours`, where an absence was given
    by_law: Floats | None = None  # [law, time, k]: the losses under each, where that was asked for

    @cached_property
    def risks(self) -> Floats:
        """[time, stock]: the chance that the losses exceed the stock. The last column is 0, as is any beyond it."""
        return tails_of(self.losses)


@dataclass(frozen=True)
class Fleet:
    """Positions whose units fail by age. One of `laws` holds for all of them, with the chance in `weights`.

    Twelve units at the end of a life of 16 years use up five spares within three years:

    >>> fleet = Fleet(Laws.of(4, 16 * 8760), ages=np.full(12, 140256.0))
    >>> fleet.outlook([26304]).risks[0, [5, 10]].round(3).tolist()
    [0.888, 0.031]
    """

    laws: Laws  # in running hours
    ages: Floats  # of the dated positions, in calendar hours
    undated: float = 0.0  # positions of unknown age, which fail at 1 / mean life + the random rate
    duty: float = 1.0
    weights: Floats = field(default_factory=lambda: np.ones(1))
    own: Laws | None = None  # of the unit now in each dated position, NaN where it is the type's
    drift: float = 0.0  # of the undated positions' rate

    def outlook(
        self,
        until: ArrayLike,
        scrap_from: float = 0.0,
        lost_from: float = 0.0,
        scrap: float = 0.0,
        renewals: Floats | None = None,
        absence: Absence | None = None,
        by_law: bool = False,
    ) -> Outlook:
        """The losses by each of the ascending times `until`. By default every failure is a loss.

        A failure is never lost before `scrap_from`, from then with the chance `scrap`, and from `lost_from` always.
        `renewals` is [dated position, renewal], padded with infinity: when it gets a new unit whatever has happened.
        """
        times = np.maximum(np.array(until, np.float64, ndmin=1), 0)
        end = float(times[-1])
        if end * self.duty == 0:
            none = np.zeros((len(self.weights), 2))
            return Outlook(times, np.ones((len(times), 1)), np.array([0, end]), self.weights, none)
        if len(self.ages) and self.is_steady_within(end):
            return self.without_ages().outlook(times, scrap_from, lost_from, scrap, absence=absence, by_law=by_law)

        renewals = np.empty((len(self.ages), 0)) if renewals is None else np.sort(renewals, axis=1)
        rush = _RUSH * (absence.mean if absence else 0)
        hours = self._grid(np.concatenate([[0, scrap_from, lost_from], times, renewals.ravel(), rush]).clip(0, end))
        lost = np.where(hours[:-1] >= lost_from, 1.0, scrap * (hours[:-1] >= scrap_from))
        asked, running = np.searchsorted(hours, times), hours * self.duty
        exposed = np.append(0, np.cumsum(lost * np.diff(running)))[asked]
        stints = Stints.of(self.ages * self.duty, self.own_laws(), renewals * self.duty, running[-1])
        steady_rates = self.undated * self.laws.long_run_rate
        dated = np.zeros((4, len(self.weights), len(lost)))
        if absence:
            still_away, after_today = absence.of_cells(hours), absence.after_today(hours)
            again = absence.failures_of_a_new_unit(self.laws, self.duty)[:, None] * after_today[:, None]

        failures, losses = np.outer(steady_rates, running), np.zeros((len(times), 1))
        apart: list[Floats] = []
        at_once = max(_VALUES_AT_ONCE // (len(hours) ** 2 + _TERMS * len(times) * len(stints.count)), 1)
        for some in (slice(at, at + at_once) for at in range(0, len(self.weights), at_once)):
            chances = np.empty((0, len(self.weights[some]), len(times), 1))
            if len(self.ages):
                equation = RenewalEquation(stints, self.laws[some], running, lost)
                chances, in_cells = equation.losses(asked), equation.failures()
                failures[some, 1:] += np.cumsum(stints.count @ in_cells, axis=1)
                if absence:
                    dated[:, some] = of_stints(in_cells, stints.count, still_away, again[:, some])
            total = Total(chances, stints.count, np.outer(steady_rates[some], exposed), self.drift**2).distribution()
            losses = _added(losses, np.tensordot(self.weights[some], total, 1))
            if by_law:
                apart.extend(total)
        away = absence and self._away(absence, hours, failures, dated)
        return Outlook(times, losses, hours, self.weights, failures, away, stacked(apart) if by_law else None)

    def _away(self, absence: Absence, hours: Floats, failures: Floats, dated: Floats) -> Away:
        """Before today the dated units failed as often as today, but no more often than in the long run."""
        of_one = self.duty * self.laws.long_run_rate[:, None]
        rates, undated = np.diff(failures) / np.diff(hours), self.undated * of_one
        before = np.clip(rates[:, :1] - undated, 0, len(self.ages) * of_one)
        from_before = before * absence.mean * (1 - absence.after_today(hours).mean(axis=0))
        share = np.divide(undated, rates, out=np.zeros_like(rates), where=rates > 0).clip(0, 1)
        return Away(dated, share, undated * absence.mean, from_before, self.drift**2)

    @property
    def size(self) -> float:
        return len(self.ages) + self.undated

    @property
    def long_run_rate(self) -> float:
        """The failures per calendar hour of all positions together."""
        return float(self.size * self.duty * (self.weights @ self.laws.long_run_rate))

    def without_ages(self) -> "Fleet":
        return replace(self, ages=np.empty(0), own=None, undated=self.size)

    def is_steady_within(self, hours: float) -> bool:
        """Whether a position fails so many times in `hours` that its age is left out, and it counts as undated."""
        return hours * self.duty > _MOST_CELLS * _COARSEST * self._pace

    @property
    def _pace(self) -> float:
        """The running hours in which a typical one of the laws changes much."""
        per_hour = self.laws.shape.clip(2, 20) / self.laws.scale + 2 * self.laws.random_rate
        return float(np.exp(-self.weights @ np.log(per_hour)))

    def own_laws(self) -> Floats:
        """[dated position, 3]: shape, scale and random rate, NaN where they are the type's."""
        if self.own is None:
            return np.full((len(self.ages), 3), np.nan)
        return np.column_stack([self.own.shape, self.own.scale, self.own.random_rate])

    def _grid(self, marks: Floats) -> Floats:
        """The edges of cells, among which are all the `marks`."""
        end = marks.max()
        width = np.clip(_FINE * self._pace / self.duty, end / _MOST_CELLS, end / _FEWEST_CELLS)
        marks = np.unique(np.append(marks, width * _START))
        cells = np.append(0, np.cumsum(np.ceil(np.diff(marks) / width)))
        return np.interp(np.arange(cells[-1] + 1), cells, marks)


def _added(one: Floats, other: Floats) -> Floats:
    shorter, longer = sorted((one, other), key=np.size)
    longer[:, : shorter.shape[1]] += shorter
    return longer
