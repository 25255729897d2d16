"""A structure with the laws of its components: the way into this package."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from relxl.arguments import Floats, InputError, count, non_negative, positive, probability
from relxl.systems.cut_sets.finder import MinimalSets, SetFinder
from relxl.systems.model.chances import Chances
from relxl.systems.model.gates import Kind, common_cause
from relxl.systems.model.graph import Gates, below, standby_faults
from relxl.systems.model.laws import PERFECT, CommonCause, Law, event_laws, stacked
from relxl.systems.model.refusal import TooTangledError, too_tangled
from relxl.systems.results.bounds import Bounded, Bounds
from relxl.systems.results.chances_over_time import Model
from relxl.systems.results.importance import Effect, Snapshot
from relxl.systems.results.mttf_and_limits import mean_lives
from relxl.systems.results.periodic_tests import average_pfd
from relxl.systems.results.repair import Repaired
from relxl.systems.results.repair_importance import RepairedSnapshot
from relxl.systems.solver.compiler import Compiler, Logic
from relxl.systems.solver.gates_to_circuit import Part

MOST_SETS = 100


class Importance(NamedTuple):
    """With Q₁ and Q₀ the Q while a component is failed and perfect: Q₁ - Q₀, (Q - Q₀)/Q, Q₁/Q and Q/Q₀."""

    birnbaum: float
    fussell_vesely: float
    raw: float
    rrw: float


class System:
    """Nodes by name, over components with `laws` by name. Each node is compiled when first asked for, and once.

    >>> from relxl.systems.model.gates import parallel, series
    >>> from relxl.systems.model.laws import exponential
    >>> gates = {"pumps": parallel("A", "B"), "cooling": series("pumps", "valve")}
    >>> plant = System(gates, {"A": exponential(1e-4), "B": exponential(1e-4), "valve": exponential(1e-6)})
    >>> round(float(plant.reliability("cooling", 8760).r), 6)
    0.653712
    """

    def __init__(self, gates: Gates, laws: Mapping[str, Law], causes: Mapping[str, CommonCause] | None = None) -> None:
        self.gates, self.causes = gates, causes or {}
        self.groups = {name: group for group, cause in self.causes.items() for name in cause.members}
        self.inputs_first = below(gates, gates)
        self._check(laws)
        self.laws = event_laws(laws, self.causes)
        self.rank = {event: rank for rank, event in enumerate(self.laws)}
        self.compiler = Compiler(gates, self.groups, perfect=self._perfect())
        # What cannot fail adds nothing to Q, but it has importances and stands in minimal sets.
        self.full_compiler = Compiler(gates, self.groups) if self.compiler.perfect else self.compiler
        self._models: dict[str, Model] = {}

    def _perfect(self) -> frozenset[str]:
        """The components that cannot fail. Plant models are full of them: they switch branches off."""
        perfect = {name for name, law in self.laws.items() if law.rate == law.probability == law.random == 0}
        standbys = [name for name, gate in self.gates.items() if perfect and gate.kind is Kind.STANDBY]
        return frozenset(perfect.difference(below(self.gates, standbys), self.groups))

    def leaves_out(self, logic: Logic) -> bool:
        """Whether the logic lacks components because they cannot fail."""
        return not logic.compiler.perfect.isdisjoint(logic.events)

    def in_full(self, snapshot: Snapshot, nodes: Sequence[str]) -> Snapshot:
        """A like snapshot of these nodes, with the components that cannot fail."""
        return _with_logic(snapshot, self.full_compiler.separate(nodes))

    def _check(self, laws: Mapping[str, Law]) -> None:
        for name in (*self.inputs_first, *self.groups):
            if name not in self.gates and not isinstance(laws.get(name), Law):
                raise InputError(f'"{name}" is no node and has no law. Give it one, such as exponential(1e-6).')
            if name in self.gates and (name in laws or name in self.groups):
                raise InputError(f'"{name}" is both a node and a component. Rename one of them.')
        if len(self.groups) < sum(len(cause.members) for cause in self.causes.values()):
            raise InputError("A component is listed twice among the common causes. Put it into one group.")
        probability("beta", [cause.beta for cause in self.causes.values() if not math.isnan(cause.beta)])
        for _, fault in standby_faults(self.gates, self.groups):
            raise InputError(fault)

    def _known(self, name: str) -> str:
        if name not in self.gates and name not in self.laws:
            by_case = {each.casefold(): each for each in (*self.gates, *self.laws)}
            nearest = get_close_matches(str(name).casefold(), by_case, n=1)
            hint = f' Did you mean "{by_case[nearest[0]]}"?' if nearest else ""
            raise InputError(f'"{name}" is no node or component.{hint} Enter a name from Structure or Components.')
        return name

    def model(self, node: str) -> Model:
        """One node or component, compiled."""
        if node not in self._models:
            logic = self.compiler.part(Part(self._known(node)))
            if logic.tangled[0]:
                raise TooTangledError(too_tangled(node))
            self._models[node] = Model(logic, self.laws)
        return self._models[node]

    def in_service(self, node: str) -> Model:
        """The same, with repair on line where the node has it. Through a NOT, repair does not count."""
        model = self.model(node)
        repaired = model.events.is_repaired.any() and self.is_coherent(node)
        return Repaired(model.logic, model.laws) if repaired else model

    def events(self, node: str) -> list[str]:
        """The components under a node and their common causes, in the order of the laws."""
        components = [name for name in below(self.gates, [node]) if name not in self.gates]
        causes = {common_cause(self.groups[name]) for name in components if name in self.groups}
        return sorted([*components, *causes], key=self.rank.__getitem__)

    def is_coherent(self, node: str) -> bool:
        """Whether there is no NOT or XOR in a node."""
        return not any(
            self.gates[name].negates for name in below(self.gates, [self._known(node)]) if name in self.gates
        )

    def cumulative_hazards(self, components: Sequence[str], hours: float) -> Floats:
        """-log R of many components, from their own failures and their common cause."""
        own = stacked(self.laws[name] for name in components)
        common = stacked(
            self.laws[common_cause(self.groups[name])] if name in self.groups else PERFECT for name in components
        )
        return (own.cumulative_hazard(np.array(hours)) + common.cumulative_hazard(np.array(hours)))[:, 0]

    def reliability(self, node: str, hours: ArrayLike) -> Chances:
        """R and Q after `hours`, each in the shape of `hours`."""
        times = non_negative("t", hours)
        return Chances(*(side.reshape(times.shape)[()] for side in self.in_service(node).at(times.ravel())))

    def q_bounds(self, node: str, hours: float) -> Bounds:
        """Certain bounds on Q without repair, also for a node that is too tangled. They are equal where Q is exact."""
        model = Model(self.compiler.part(Part(self._known(node))), self.laws)
        (low,), (high,) = Bounded(Snapshot(model, _one_time(hours))).outputs()
        return Bounds(float(low), float(high))

    def average_pfd(self, node: str, outage_interval: float) -> float:
        """The mean of Q over time. A unit with no tests of its own is tested every `outage_interval` hours."""
        return float(average_pfd(self.model(node), float(positive("outage_interval", outage_interval)))[0])

    def hazard(self, node: str, hours: float) -> float:
        """The rate, per hour, at which a node that has worked for `hours` then fails."""
        return float(self._snapshot(node, hours).hazards()[0]) if self.is_coherent(node) else math.nan

    def mttf(self, node: str) -> float:
        """The mean time to failure in hours, without repair; NaN over a fixed probability or through a NOT."""
        model = self.model(node)
        return float(mean_lives(model, np.array([self.is_coherent(node) and not model.events.probability.any()]))[0])

    def importance(self, node: str, hours: float) -> dict[str, Importance]:
        """The importances of each component and common cause, the highest Fussell-Vesely first."""
        return next(self.importances(self._full_snapshot(node, hours), [node]))

    def importances(self, snapshot: Snapshot, nodes: Iterable[str]) -> Iterator[dict[str, Importance]]:
        """The same for all the `nodes` of a snapshot."""
        for node, q, effects in zip(nodes, snapshot.outputs.q.tolist(), snapshot.effects(), strict=True):
            none = Effect(q, q, 0.0 * q, 0.0 * q)
            left_out, perfect = none._replace(if_failed=math.nan, birnbaum=math.nan), snapshot.logic.compiler.perfect
            measures = {
                event: _importance(left_out if event in perfect else effects.get(event, none), q)
                for event in self.events(node)
            }
            yield dict(sorted(measures.items(), key=lambda item: _descending(item[1].fussell_vesely)))

    def cut_sets(self, node: str, hours: float, most: int = MOST_SETS) -> MinimalSets:
        """The minimal sets of components whose failure fails the node. Their `bound` is at least its Q."""
        return self._sets(node, hours, most, paths=False)

    def path_sets(self, node: str, hours: float, most: int = MOST_SETS) -> MinimalSets:
        """The minimal sets of components that keep the node working. Their `bound` is at least its R."""
        return self._sets(node, hours, most, paths=True)

    def in_order(self, sets: MinimalSets) -> MinimalSets:
        """With the members of each set, and sets that are equally probable, in the order of the laws."""
        rank = self.rank.__getitem__
        listed = [each._replace(events=tuple(sorted(each.events, key=rank))) for each in sets.likeliest]
        listed.sort(key=lambda each: (_descending(each.probability), len(each.events), *map(rank, each.events)))
        return sets._replace(likeliest=listed)

    def _sets(self, node: str, hours: float, most: int, paths: bool) -> MinimalSets:
        snapshot = self._full_snapshot(node, hours)
        sets = SetFinder(snapshot, paths).find(0, int(count("most", most)))
        if sets is None or sets.total is None:
            raise TooTangledError(too_tangled(node))
        return self.in_order(sets if paths else with_repair(sets, snapshot))

    def _snapshot(self, node: str, hours: float) -> Snapshot:
        time, model = _one_time(hours), self.in_service(node)
        return RepairedSnapshot(model, time) if isinstance(model, Repaired) else Snapshot(model, time)

    def _full_snapshot(self, node: str, hours: float) -> Snapshot:
        snapshot = self._snapshot(node, hours)
        if self.leaves_out(snapshot.logic):
            snapshot = _with_logic(snapshot, self.full_compiler.part(Part(node)))
            if snapshot.logic.tangled[0]:
                raise TooTangledError(too_tangled(node))
        return snapshot


def _one_time(hours: float) -> float:
    time = positive("t", hours)
    if time.ndim:
        raise InputError(f"t is {hours!r}. Enter one time.")
    return float(time)


def _with_logic(snapshot: Snapshot, logic: Logic) -> Snapshot:
    return type(snapshot)(type(snapshot.model)(logic, snapshot.model.laws), float(snapshot.hours[0]))


def with_repair(cuts: MinimalSets, snapshot: Snapshot) -> MinimalSets:
    """Cut sets are found without repair. Where the snapshot has it, this gives their probabilities with it."""
    listed = [cut for cut in cuts.likeliest if cut.events]
    if not isinstance(snapshot, RepairedSnapshot) or not listed:
        return cuts
    lower = np.fmin(snapshot.of_sets([cut.events for cut in listed]), [cut.probability for cut in listed])
    return cuts._replace(likeliest=[cut._replace(probability=p) for cut, p in zip(listed, lower.tolist(), strict=True)])


def _importance(effect: Effect, q: float) -> Importance:
    return Importance(
        effect.birnbaum, _ratio(effect.added, q), _ratio(effect.if_failed, q), _ratio(q, effect.if_perfect)
    )


def _ratio(above: float, below: float) -> float:
    return above / below if below else math.inf if above > 0 else math.nan


def _descending(value: float) -> float:
    """A key that sorts the largest first and the unknown last, and is blind to rounding errors."""
    return math.inf if math.isnan(value) else -float(f"{value:.10e}")
