"""Support risk: the probability that a system is stopped by a date because spares ran out."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from itertools import count
from typing import NamedTuple

import numpy as np

from relxl import progress
from relxl.arguments import Booleans, Floats, Integers
from relxl.dates import HOURS_PER_DAY
from relxl.demand.law import Question
from relxl.systems.model.gates import Gate, Kind, series
from relxl.systems.model.graph import Gates, below, inputs_first
from relxl.systems.support.pools import Shortages
from relxl.systems.support.stoppage import Layout, Stoppage, renamed
from relxl.systems.support.stretches import Risks, Stretches


class Position(NamedTuple):
    """A component by its row, and the pool that it draws on."""

    component: int
    pool: int


@dataclass
class _Parts:
    """The parts that have one layout: the system of each, and for each of its pools the row and the components."""

    stoppage: Stoppage
    systems: list[int] = field(default_factory=list)
    positions: list[list[list[Position]]] = field(default_factory=list)
    days: list[list[float]] = field(default_factory=list)  # on which its positions leave, ascending

    @cached_property
    def pools(self) -> Integers:
        return np.array([[each[0].pool for each in part] for part in self.positions])

    @cached_property
    def components(self) -> list[Integers]:
        return [np.array(of_type)[:, :, 0] for of_type in zip(*self.positions, strict=True)]

    @cached_property
    def epoch_ends(self) -> Floats:
        return np.array(self.days)

    @cached_property
    def last_epochs(self) -> list[int]:
        return [max(each) for each in self.stoppage.layout.last_epoch]

    def questions(self, rows: Integers, sizes: Floats, hours: Floats) -> Iterator[Question]:
        """One for each pool."""
        ends = np.minimum(self.epoch_ends[rows], hours[:, None])
        for kind, (components, last) in enumerate(zip(self.components, self.last_epochs, strict=True)):
            yield Question(self.pools[rows, kind], sizes[:, kind], components[rows], ends[:, : last + 1])


class SupportRisk:
    """For `systems` without NOT or XOR. `positions` are the components whose pool can run out."""

    def __init__(
        self, gates: Gates, systems: Sequence[str], positions: Mapping[str, Position], pools: Shortages
    ) -> None:
        self._positions, self._pools, self._count = positions, pools, len(systems)
        self._leaves: list[float] = pools.leaves.tolist()
        self._gates, self._at_risk = _at_risk(gates, systems, positions, self._leaves)
        self._parts: dict[Layout, _Parts] = {}
        laid_out = cache(lambda system: [self._layout(members) for members in self._independent_parts(system)])
        for index, system in enumerate(progress.track("Compiling support risks", systems)):
            for layout, by_pool, days in laid_out(system):
                if layout not in self._parts:
                    self._parts[layout] = _Parts(Stoppage(layout))
                self._parts[layout].systems.append(index)
                self._parts[layout].positions.append(by_pool)
                self._parts[layout].days.append(days)

    def _inputs(self, name: str) -> tuple[str, ...]:
        return self._gates[name].inputs if name in self._gates else ()

    def _independent_parts(self, system: str) -> list[list[str]]:
        """What stands in series at the top of a system, in groups that have no pool in common."""

        def is_series(name: str) -> bool:
            return name in self._gates and self._gates[name].kind is Kind.AT_LEAST and self._gates[name].failures == 1

        chain = inputs_first([system], lambda name: self._inputs(name) if is_series(name) else ())
        members = [name for name in chain if name in self._at_risk and not is_series(name)]
        leader: dict[int, int] = {}

        def find(kind: int) -> int:
            while leader.setdefault(kind, kind) != kind:
                leader[kind] = leader[leader[kind]]
                kind = leader[kind]
            return kind

        first_pool = {}
        for member in members:
            under = inputs_first([member], self._inputs) if member in self._gates else [member]
            kinds = [self._positions[name].pool for name in under if name in self._positions]
            first_pool[member] = kinds[0]
            for kind in kinds:
                leader[find(kind)] = find(kinds[0])
        parts: dict[int, list[str]] = {}
        for member in members:
            parts.setdefault(find(first_pool[member]), []).append(member)
        return list(parts.values())

    def _layout(self, members: list[str]) -> tuple[Layout, list[list[Position]], list[float]]:
        names = {name: str(number) for number, name in enumerate(inputs_first(members, self._inputs))}
        gates = [(names[name], renamed(self._gates[name], names)) for name in names if self._inputs(name)]
        by_pool: dict[int, list[str]] = {}
        for name in filter(self._positions.__contains__, names):
            by_pool.setdefault(self._positions[name].pool, []).append(name)
        leaves = [[self._leaves[self._positions[name].component] for name in each] for each in by_pool.values()]
        ends = sorted({day for each in leaves for day in each})
        layout = Layout(
            (*gates, ("top", series(*(names[member] for member in members)))),
            tuple(tuple(names[name] for name in each) for each in by_pool.values()),
            tuple(tuple(map(ends.index, each)) for each in leaves),
        )
        return layout, [[self._positions[name] for name in each] for each in by_pool.values()], ends

    def _of_parts(self, hours: Floats, spare_each: bool = False) -> Iterator[tuple[_Parts, Integers, Risks]]:
        """Some parts at a time, if their time is not NaN. The cases are those of `Stoppage.risks`."""
        runs, shortages = [], self._pools
        questions: list[Question] = []
        for parts in self._parts.values():
            own, pools = hours[parts.systems], parts.pools
            asked = np.flatnonzero(~np.isnan(own))
            step = shortages.parts_at_once(pools[asked], parts.components) if len(asked) else 1
            for rows in (asked[start : start + step] for start in range(0, len(asked), step)):
                until = np.minimum(parts.epoch_ends[rows][:, parts.last_epochs], own[rows, None])
                stretches = Stretches(shortages.stocks, pools[rows], shortages.drained_from[pools[rows]], until)
                runs.append((parts, rows, stretches))
                questions += parts.questions(rows[stretches.part], stretches.sizes, stretches.hours)
        if not runs:
            return
        pools, until = (np.concatenate([getattr(each, key).ravel() for *_, each in runs]) for key in ("pools", "until"))
        starts = np.cumsum([each.pools.size for *_, each in runs[:-1]], dtype=int)
        rules, run_outs = shortages.rules(questions), np.split(shortages.stocks.run_out_risk(pools, until), starts)
        for (parts, rows, stretches), run_out in zip(runs, run_outs, strict=True):
            risk, error = parts.stoppage.risks([next(rules) for _ in parts.components], spare_each)
            risks = stretches.together(risk, error, run_out)
            is_blank = (hours[parts.systems][rows, None] > shortages.unknown_from[parts.pools[rows]]).any(axis=1)
            for each in risks:
                each[:, is_blank] = np.nan
            yield parts, rows, risks

    def at(self, hours: Floats) -> Risks:
        """The risk of each system by its own time. The standard error is 0 unless it is simulated."""
        log_survival, variance, overlaps = np.where(np.isnan(hours), np.nan, np.zeros((3, self._count)))
        for parts, rows, ((risk,), (error,), (overlap,)) in self._of_parts(hours):
            systems, logs = np.take(parts.systems, rows), _log_survival(risk)
            np.add.at(log_survival, systems, logs)
            np.add.at(variance, systems, (error * np.exp(-logs)) ** 2)
            np.add.at(overlaps, systems, overlap)
        return Risks(0.0 - np.expm1(log_survival), np.exp(log_survival) * np.sqrt(variance), overlaps)

    def supportable_days(self, accepted_risk: float, most: int, known_day: float, known_risks: Floats) -> Floats:
        """The whole days for which each system keeps to the accepted risk: inf if over `most`, NaN if unknown.

        The risks of one day, which may be NaN, are known already.
        """
        is_within, is_beyond = known_risks <= accepted_risk, known_risks > accepted_risk
        # The last day that is known to be within the risk, and the first that is not.
        days = np.array([np.where(is_within, known_day, 0), np.where(is_beyond, known_day, most)])
        at_most = self.at(np.where(is_beyond, np.nan, most * HOURS_PER_DAY)).risk
        risks = np.array([np.where(is_within, known_risks, 0), np.where(is_beyond, known_risks, at_most)])
        renewals = np.unique(self._pools.shelves.renewals.hours) / HOURS_PER_DAY
        jumps = np.union1d(renewals, renewals + 1)
        for step in count():
            searching = np.flatnonzero((days[1] - days[0] > 1) & ~(risks[1] <= accepted_risk))
            if not len(searching):
                break
            progress.report("Finding supportable dates", self._count - len(searching), self._count)
            trial = np.full(self._count, np.nan)
            smooth = _day_between(days[:, searching], risks[:, searching], accepted_risk, halve=step % 3 == 2)
            # A risk jumps at a renewal, which no line foresees, so the days around those are tried first.
            first, last = np.searchsorted(jumps, days[:, searching] + [[0.5], [-0.5]])
            trial[searching] = np.where(first < last, np.append(jumps, np.nan)[(first + last) // 2], smooth)
            risk = self.at(trial * HOURS_PER_DAY).risk[searching]
            side = np.where(risk <= accepted_risk, 0, 1)
            days[side, searching], risks[side, searching] = trial[searching], risk
        return np.select([risks[1] > accepted_risk, risks[1] <= accepted_risk], [days[0], np.inf], np.nan)

    def limiting_pools(self, hours: Floats) -> list[int]:
        """The pool whose unlimited supply would lower each risk most; -1 if the risk is 0 or unknown."""
        gains: list[list[tuple[float, int]]] = [[] for _ in range(self._count)]
        for parts, rows, risks in self._of_parts(hours, spare_each=True):
            logs = _log_survival(risks.risk)
            for row, by_pool in zip(rows.tolist(), (logs[1:] - logs[0]).T.tolist(), strict=True):
                gains[parts.systems[row]] += zip(by_pool, parts.pools[row].tolist(), strict=True)
        return [_first_of_the_best(each) for each in gains]

    @property
    def tangled(self) -> Booleans:
        """The systems that turned out too tangled. Their risks are NaN."""
        tangled = np.zeros(self._count, bool)
        for parts in self._parts.values():
            tangled[parts.systems] |= parts.stoppage.tangled
        return tangled


def _log_survival(risk: Floats) -> Floats:
    return np.log1p(-np.minimum(risk, 1 - 1e-16))


def _at_risk(
    gates: Gates, systems: Sequence[str], positions: Mapping[str, Position], leaves: list[float]
) -> tuple[dict[str, Gate], Collection[str]]:
    """The gates over a position, and their names with those of the positions.

    Where the order of inputs does not matter, it is that of their fleets' leaving, so that more parts have one layout.
    """
    found: dict[str, Gate] = {}
    keys: dict[str, tuple[int, float, float]] = {}
    for name in below(gates, systems):
        if name in positions:
            keys[name] = 0, leaves[positions[name].component], leaves[positions[name].component]
        elif name in gates and (under := [keys[each] for each in gates[name].inputs if each in keys]):
            gate = gates[name]
            keys[name] = len(gate.inputs), min(key[1] for key in under), max(key[2] for key in under)
            in_order = sorted(gate.inputs, key=lambda each: keys.get(each, ()))
            found[name] = replace(gate, inputs=tuple(in_order)) if gate.kind is Kind.AT_LEAST else gate
    return found, keys.keys()


@np.errstate(divide="ignore", invalid="ignore")
def _day_between(days: Floats, risks: Floats, wanted: float, halve: bool) -> Floats:
    """Where a straight line in log t and log risk reaches the wanted risk; failing that, the middle in log t."""
    x, y = np.log1p(days), np.log(risks / wanted)
    share = y[0] / (y[0] - y[1])
    share = np.where(np.isnan(share) | (risks[1] > 0.99) | halve, 0.5, share)
    return np.asarray(np.expm1(x[0] + share * (x[1] - x[0])).round().clip(days[0] + 1, days[1] - 1))


def _first_of_the_best(gains: list[tuple[float, int]]) -> int:
    best = np.max([gain for gain, _ in gains], initial=0)
    return next(kind for gain, kind in gains if gain >= best * (1 - 1e-9)) if best > 0 else -1
