"""Support risk: the probability that a system is stopped by a date because spares ran out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from relxl import progress
from relxl.arguments import Booleans, Floats
from relxl.dates import HOURS_PER_DAY
from relxl.systems.isolation import Patience
from relxl.systems.model.gates import Kind, series
from relxl.systems.model.graph import Gates, below, inputs_first
from relxl.systems.solver.diagram_arrays import Indices
from relxl.systems.support.rules import Shelf
from relxl.systems.support.stoppage import Layout, Stoppage, renamed


@dataclass
class _Parts:
    """The parts that have one layout: the system of each, and its types."""

    stoppage: Stoppage
    systems: list[int] = field(default_factory=list)
    types: list[tuple[str, ...]] = field(default_factory=list)


class SupportRisk:
    """For `systems` without NOT or XOR. `types` names the shelf of each component that can run out.

    >>> from relxl.systems.model.gates import parallel
    >>> shelves = {"card": Shelf(stock=1, installed=2, rate=2e-5, start=0)}
    >>> support = SupportRisk({"pair": parallel("A", "B")}, ["pair"], {"A": "card", "B": "card"}, shelves)
    >>> round(float(support.at(np.array([87600.0]))[0][0]), 10)
    0.5019127643
    """

    def __init__(
        self,
        gates: Gates,
        systems: Sequence[str],
        types: Mapping[str, str],
        shelves: Mapping[str, Shelf],
        patience: Patience | None = None,
    ) -> None:
        self._gates, self._types, self._shelves, self._count = gates, types, shelves, len(systems)
        self._at_risk: set[str] = set()
        for name in below(gates, systems):
            if name in types or (name in gates and not self._at_risk.isdisjoint(gates[name].inputs)):
                self._at_risk.add(name)
        self._parts: dict[Layout, _Parts] = {}
        patience = patience or Patience()
        for index, system in enumerate(progress.track("Compiling support risks", systems)):
            for members in self._independent_parts(system):
                layout, kinds = self._layout(members)
                if layout not in self._parts:
                    self._parts[layout] = _Parts(Stoppage(layout, patience))
                self._parts[layout].systems.append(index)
                self._parts[layout].types.append(kinds)
        self._tables = [
            np.array([[shelves[k] for k in kinds] for kinds in p.types], float) for p in self._parts.values()
        ]

    def _inputs(self, name: str) -> tuple[str, ...]:
        return self._gates[name].inputs if name in self._gates and name in self._at_risk else ()

    def _independent_parts(self, system: str) -> list[list[str]]:
        """What stands in series at the top of a system, in groups that have no type in common."""

        def is_series(name: str) -> bool:
            return name in self._gates and self._gates[name].kind is Kind.AT_LEAST and self._gates[name].failures == 1

        chain = inputs_first([system], lambda name: self._inputs(name) if is_series(name) else ())
        members = [name for name in chain if name in self._at_risk and not is_series(name)]
        leader: dict[str, str] = {}

        def find(kind: str) -> str:
            while leader.setdefault(kind, kind) != kind:
                leader[kind] = leader[leader[kind]]
                kind = leader[kind]
            return kind

        first_type = {}
        for member in members:
            kinds = [self._types[name] for name in inputs_first([member], self._inputs) if name in self._types]
            first_type[member] = kinds[0]
            for kind in kinds:
                leader[find(kind)] = find(kinds[0])
        parts: dict[str, list[str]] = {}
        for member in members:
            parts.setdefault(find(first_type[member]), []).append(member)
        return list(parts.values())

    def _layout(self, members: list[str]) -> tuple[Layout, tuple[str, ...]]:
        names = {name: str(number) for number, name in enumerate(inputs_first(members, self._inputs))}
        gates = [(names[name], renamed(self._gates[name], names)) for name in names if self._inputs(name)]
        kinds: dict[str, int] = {}
        positions = [(names[n], kinds.setdefault(self._types[n], len(kinds))) for n in names if n in self._types]
        shelves = [self._shelves[kind] for kind in kinds]
        ends = sorted({shelf.end for shelf in shelves})
        layout = Layout(
            (*gates, ("top", series(*(names[member] for member in members)))),
            tuple(positions),
            tuple(ends.index(shelf.end) for shelf in shelves),
            tuple(shelf.stock != 0 for shelf in shelves),
        )
        return layout, tuple(kinds)

    def _log_survivals(
        self, hours: Floats, spare_each: bool = False
    ) -> Iterator[tuple[_Parts, Indices, Floats, Floats]]:
        """For each layout: its parts whose time is not NaN, and their log(1 - risk) and error as `risks` has them."""
        for parts, table in zip(self._parts.values(), self._tables, strict=True):
            own = hours[parts.systems]
            if len(rows := np.flatnonzero(~np.isnan(own))):
                risk, error = parts.stoppage.risks(table[rows], own[rows], spare_each)
                yield parts, rows, np.log1p(-np.minimum(risk, 1 - 1e-16)), error

    def at(self, hours: Floats) -> tuple[Floats, Floats]:
        """The risk of each system by its own time, and the standard error, which is 0 unless it is simulated."""
        log_survival, variance = np.where(np.isnan(hours), np.nan, np.zeros((2, self._count)))
        for parts, rows, (logs,), (error,) in self._log_survivals(hours):
            systems = np.take(parts.systems, rows)
            np.add.at(log_survival, systems, logs)
            np.add.at(variance, systems, (error * np.exp(-logs)) ** 2)
        return 0.0 - np.expm1(log_survival), np.exp(log_survival) * np.sqrt(variance)

    def supportable_days(self, accepted_risk: float, most: int) -> Floats:
        """The whole days for which each system keeps to the accepted risk: inf if over `most`, NaN if unknown."""
        days = np.array([np.zeros(self._count), np.full(self._count, float(most))])  # within the risk, and beyond it
        risks = np.array([days[0], self.at(days[1] * HOURS_PER_DAY)[0]])
        for step in count():
            searching = np.flatnonzero((days[1] - days[0] > 1) & ~(risks[1] <= accepted_risk))
            if not len(searching):
                break
            progress.report("Finding supportable dates", self._count - len(searching), self._count)
            trial = np.full(self._count, np.nan)
            trial[searching] = _day_between(days[:, searching], risks[:, searching], accepted_risk, halve=step % 3 == 2)
            risk = self.at(trial * HOURS_PER_DAY)[0][searching]
            side = np.where(risk <= accepted_risk, 0, 1)
            days[side, searching], risks[side, searching] = trial[searching], risk
        return np.select([risks[1] > accepted_risk, risks[1] <= accepted_risk], [days[0], np.inf], np.nan)

    def limiting_types(self, hours: Floats) -> list[str]:
        """The type whose unlimited supply would lower each risk most; "" if the risk is 0 or unknown."""
        gains: list[list[tuple[float, str]]] = [[] for _ in range(self._count)]
        for parts, rows, logs, _ in self._log_survivals(hours, spare_each=True):
            for row, by_type in zip(rows.tolist(), (logs[1:] - logs[0]).T.tolist(), strict=True):
                gains[parts.systems[row]] += zip(by_type, parts.types[row], strict=True)
        return [_first_of_the_best(each) for each in gains]

    @property
    def tangled(self) -> Booleans:
        """The systems that turned out too tangled. Their risks are NaN."""
        tangled = np.zeros(self._count, bool)
        for parts in self._parts.values():
            tangled[parts.systems] |= parts.stoppage.tangled
        return tangled


@np.errstate(divide="ignore", invalid="ignore")
def _day_between(days: Floats, risks: Floats, wanted: float, halve: bool) -> Floats:
    """Where a straight line in log t and log risk reaches the wanted risk; failing that, the middle in log t."""
    x, y = np.log1p(days), np.log(risks / wanted)
    share = y[0] / (y[0] - y[1])
    share = np.where(np.isnan(share) | (risks[1] > 0.99) | halve, 0.5, share)
    return np.asarray(np.expm1(x[0] + share * (x[1] - x[0])).round().clip(days[0] + 1, days[1] - 1))


def _first_of_the_best(gains: list[tuple[float, str]]) -> str:
    best = np.max([gain for gain, _ in gains], initial=0)
    return next(kind for gain, kind in gains if gain >= best * (1 - 1e-9)) if best > 0 else ""
