"""The average probability of failure on demand: the mean of the exact Q over time, where tests find the failures.

All cycles of tests start together, and the mean is over the time until they next end together. A test takes no time
and misses nothing. It leaves a unit that wears out as old as it was.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping

import numpy as np
from numpy.polynomial import legendre

from relxl.arguments import Floats
from relxl.systems.model.chances import Chances
from relxl.systems.model.laws import Law, stacked
from relxl.systems.results.chances_over_time import Model
from relxl.systems.results.repair import down_at

_MOST_STRETCHES = 2000  # between one test and the next; of more than these, an even sample is taken
_MOST_CYCLES = 50  # of the longest interval
_GOLDEN = (5**0.5 - 1) / 2
_TOGETHER = 1e-9  # tests that are this close, as a share of the time, are one
_MANY_STRETCHES = 100


def cycles(law: Law, outage_interval: float) -> frozenset[float]:
    """The hours after which the Q of a unit repeats itself. Ages are those of the coming outage interval."""
    if not law.rate > 0:
        return frozenset()
    if law.is_repaired:
        return frozenset([outage_interval] * (law.shape != 1))
    interval = law.test_interval or outage_interval
    return frozenset([interval, outage_interval] if law.shape != 1 and interval < outage_interval else [interval])


def tests_in_common_period(intervals: Collection[float]) -> float:
    """How many tests there are until all cycles end together; inf if they do not."""
    period, misfit = _common_period(intervals)
    return sum(period / hours for hours in intervals) if misfit <= _TOGETHER else np.inf


def _common_period(intervals: Collection[float]) -> tuple[float, float]:
    """When all cycles end together or, if that takes too long, come closest to it; and by how much they miss."""
    each = np.array(list(intervals))
    periods = each.max() * np.arange(1, _MOST_CYCLES + 1)
    counts = periods[:, None] / each
    misfit = (np.abs(counts - counts.round()) / counts).max(axis=1).clip(_TOGETHER)
    return float(periods[misfit.argmin()]), float(misfit.min())


def average_pfd(model: Model, outage_interval: float) -> Floats:
    """For each output, by Gauss's rule between each test and the next, with more points until nothing changes."""
    logic = model.logic
    timetable = _Timetable([model.laws[event] for event in logic.events], outage_interval)
    of_standbys = [_one_cycle([model.laws[e] for e in each.events], outage_interval) for each in logic.standbys]

    def mean(points: int) -> Floats:
        times, weights = timetable.samples(points)
        total = np.zeros(len(logic.outputs))
        for run in logic.program.columns(len(times)):
            in_cycle = [None if cycle is None else times[run] % cycle for cycle in of_standbys]
            total += logic.of_outputs(model.nodes_given(timetable.at(times[run]), in_cycle)).q @ weights[run]
        return total

    # The difference is the error of the coarser rule. Many short stretches need few points each.
    points, precision = (3, 1e-6) if timetable.stretches < _MANY_STRETCHES else (1, 2e-3)
    found = mean(points)
    while points < 96:
        coarser, found = found, mean(points := 2 * points)
        if not (np.abs(found - coarser) > precision * found).any():
            break
    return found.clip(max=1)


def _one_cycle(units: list[Law], outage_interval: float) -> float | None:
    """Standby is solved as such if its units start every cycle alike. Otherwise it counts as parallel."""
    every = {hours for law in units for hours in cycles(law, outage_interval)}
    return every.pop() if len(every) == 1 and not any(law.is_repaired for law in units) else None


def averaged(laws: Mapping[str, Law], outage_interval: float) -> dict[str, Law]:
    """Each law as a fixed probability: its own mean Q."""
    alike = defaultdict(list)
    for law in set(laws.values()):
        alike[cycles(law, outage_interval)].append(law)
    means: dict[Law, float] = {}
    for each in alike.values():
        timetable = _Timetable(each, outage_interval)
        times, weights = timetable.samples(8)
        means.update(zip(each, (timetable.at(times).q @ weights).clip(max=1).tolist(), strict=True))
    return {name: Law(probability=means[law]) for name, law in laws.items()}


class _Timetable:
    """The stretches in which none of some units is tested."""

    def __init__(self, units: list[Law], outage_interval: float) -> None:
        self._units, self._outage = stacked(units), outage_interval
        self._intervals = np.where(self._units.test_interval > 0, self._units.test_interval, outage_interval)
        self._wears = bool((self._units.shape != 1).any())
        every = {hours for law in set(units) for hours in cycles(law, outage_interval)}
        self._starts, self._lengths = _stretches(every or {outage_interval})
        self.stretches = len(self._starts)

    def samples(self, points: int) -> tuple[Floats, Floats]:
        """Times, so many in each stretch, and their weights."""
        nodes, weights = legendre.leggauss(points)
        nodes, weights = (nodes + 1) / 2, weights / 2
        if self._wears:  # a new unit's Q starts as a fractional power of time, which squares smooth out
            nodes, weights = nodes**2, 2 * nodes * weights
        times = self._starts[:, None] + self._lengths[:, None] * nodes
        return times.ravel(), np.outer(self._lengths / self._lengths.sum(), weights).ravel()

    def at(self, times: Floats) -> Chances:
        """The chances of the units, each of which worked at its last test."""
        units, since = self._units, times % self._intervals
        if self._wears:
            last_test = (times - since) * (1 + _TOGETHER)  # so that one at an outage does not round to just before
            older = np.where(self._intervals < self._outage, last_test % self._outage, 0.0)
            units = units._replace(age=units.age + np.where(older > 2 * _TOGETHER * last_test, older, 0.0))
        return down_at(units, since)[0]


def _stretches(intervals: Collection[float]) -> tuple[Floats, Floats]:
    """The starts and lengths of the times without a test."""
    each, period = np.array(list(intervals)), _common_period(intervals)[0]
    shortest = each.min()
    count, most = np.ceil(period / shortest), max(_MOST_STRETCHES // (shortest / each).sum(), 1) + 1
    # Of too many short cycles, golden steps take a sample that is spread evenly over the phases of all the others.
    numbers = np.arange(count) if count <= most else np.unique(np.floor(np.arange(0.5, most) * _GOLDEN % 1 * count))
    firsts = numbers[:, None] * shortest
    lasts = np.minimum(firsts + shortest, period)
    edges = np.sort(np.hstack([firsts, (np.ceil(firsts / each) * each).clip(firsts, lasts), lasts]))
    wide = np.diff(edges) > _TOGETHER * shortest
    return edges[:, :-1][wide], np.diff(edges)[wide]
