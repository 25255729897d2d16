"""The result tables of a plant's systems."""

from collections.abc import Collection
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relxl import progress
from relxl.analysis.plan.support import SupportAnalysis
from relxl.analysis.results.frames import frame_of_rows, result_frame
from relxl.analysis.systems.components import ComponentInputs
from relxl.analysis.systems.nodes import NodeResults
from relxl.analysis.systems.remarks import Trait, about_q, listed
from relxl.arguments import Floats, InputError
from relxl.plant.model import Plant
from relxl.plant.structure import structure_gates
from relxl.systems.cut_sets.finder import SetFinder
from relxl.systems.model.graph import tops
from relxl.systems.model.laws import chances, event_laws
from relxl.systems.model.refusal import too_tangled
from relxl.systems.results.chances_over_time import Model
from relxl.systems.results.importance import Snapshot
from relxl.systems.solver.compiler import Logic
from relxl.systems.solver.evaluation import Chances
from relxl.systems.system import MOST_SETS, Importance, System


class SystemsAnalysis:
    """Each table is computed when it is first asked for, and each diagram is built once.

    Importances and minimal sets are those of the systems: the nodes that feed no other node.
    """

    def __init__(self, plant: Plant) -> None:
        self.plant = plant

    @cached_property
    def _inputs(self) -> ComponentInputs:
        return ComponentInputs(self.plant)

    @cached_property
    def system(self) -> System:
        """The plant's structure and laws, for what the tables do not hold."""
        return System(structure_gates(self.plant), self._inputs.laws(), self._inputs.causes)

    @cached_property
    def tops(self) -> list[str]:
        return tops(self.system.gates)

    @cached_property
    def _results(self) -> NodeResults:
        settings, rows = self.plant.settings, self.plant.structure
        limits = {} if settings.q_limit is None else dict.fromkeys(self.tops, settings.q_limit)
        limits |= {node: limit for node, limit in zip(rows["node"], rows["q_limit"], strict=True) if limit > 0}
        return NodeResults(self.system, self._inputs, settings, limits)

    def _snapshot(self, logic: Logic) -> Snapshot:
        return Snapshot(Model(logic, self.system.laws), self.plant.settings.outage_interval)

    @cached_property
    def _of_tops(self) -> Snapshot:
        return self._snapshot(self.system.compiler.separate(self.tops))

    @cached_property
    def systems(self) -> pd.DataFrame:
        """The top nodes. The Q limit of Settings holds for these; an inner node has only a limit of its own."""
        return self._results.table(self.tops, self._of_tops)

    @cached_property
    def nodes(self) -> pd.DataFrame:
        """All nodes, in the order of Structure."""
        systems, gates = self.systems, self.system.gates
        done = set(self.tops)
        inner = [node for node in gates if node not in done]
        if not inner:
            return systems
        rows = pd.concat([systems, self._results.table(inner, self._snapshot(self.system.compiler.together(inner)))])
        order = pd.Index(rows["node"]).get_indexer(pd.Index(list(gates), dtype=object))
        return rows.take(order).reset_index(drop=True)

    @cached_property
    def components(self) -> pd.DataFrame:
        """Each row of Components: its Q and R over the outage interval, common cause included, and its lives."""
        inputs, system = self._inputs, self.system
        r, q = chances(system.cumulative_hazards(inputs.names, self.plant.settings.outage_interval))
        lives = {"life_min_h": inputs.life_min - inputs.age, "life_max_h": inputs.life_max - inputs.age}
        return result_frame(
            {"component": inputs.names, "type": self.plant.components["type"].tolist(), "q": q, "r": r, **lives}
        )

    def outline(self) -> pd.DataFrame:
        """The systems as indented trees. A node that is already shown `repeats` in one row, without its inputs."""
        gates, rows, shown = self.system.gates, [], set()
        for top in self.tops:
            pending = [(top, 0)]
            while pending:
                name, depth = pending.pop()
                rows.append((top, depth, name, name not in gates, name in shown))
                if name in gates and name not in shown:
                    pending += ((each, depth + 1) for each in reversed(gates[name].inputs))
                shown.add(name)
        return frame_of_rows(rows, system=object, depth=int, name=object, is_component=bool, repeats=bool)

    @cached_property
    def importance(self) -> pd.DataFrame:
        """Each component and common cause of each system, the highest Fussell-Vesely first."""
        snapshot = self._of_tops
        rows: list[tuple[Any, ...]] = []
        found = zip(self.system.importances(snapshot, self.tops), snapshot.single_points(), strict=True)
        for index, (ranked, points) in enumerate(found):
            if snapshot.logic.tangled[index]:
                ranked = {"": Importance(*[np.nan] * 4)}
            node, note = self.tops[index], self._why_blank(index)
            rows += ((node, event, *measures, event in points, note) for event, measures in ranked.items())
        numbers = dict.fromkeys(Importance._fields, float)
        return frame_of_rows(rows, node=object, component=object, **numbers, single_point=bool, notes=object)

    def _why_blank(self, index: int) -> str:
        node, q = self.tops[index], self._of_tops.outputs.q[index]
        if self._of_tops.logic.tangled[index]:
            return too_tangled(node)
        return " ".join(about_q(self._results.traits[node], q)) if np.isnan(q) else ""

    @cached_property
    def cut_sets(self) -> pd.DataFrame:
        """The most probable minimal cut sets. `total` counts them all, and `bound`, their sum, is at least Q."""
        return self._sets(paths=False)

    @cached_property
    def path_sets(self) -> pd.DataFrame:
        """The most probable minimal path sets. `total` counts them all, and `bound`, their sum, is at least R."""
        return self._sets(paths=True)

    def _sets(self, paths: bool) -> pd.DataFrame:
        finder = SetFinder(self._of_tops, paths)
        rows: list[tuple[Any, ...]] = []
        for index, node in enumerate(progress.track(f"Finding {'path' if paths else 'cut'} sets", self.tops)):
            sets = finder.find(index, MOST_SETS)
            if sets is None:
                rows.append((node, np.nan, np.nan, np.nan, (), None, np.nan, too_tangled(node)))
            elif not sets.total:
                rows.append((node, np.nan, np.nan, np.nan, (), 0, 0.0, "It has no such set."))
            else:
                note = " ".join(filter(None, [self._why_blank(index), self._about_negation(node, paths)]))
                for rank, each in enumerate(self.system.in_order(sets).likeliest, 1):
                    rows.append(
                        (node, rank, len(each.events), each.probability, each.events, sets.total, sets.bound, note)
                    )
        numbers = dict.fromkeys(["rank", "order", "probability"], float)
        return frame_of_rows(rows, node=object, **numbers, components=object, total=object, bound=float, notes=object)

    def _about_negation(self, node: str, paths: bool) -> str:
        negating = self._results.traits[node].get(Trait.NEGATES)
        others = "are failed" if paths else "work"
        return (
            f"Through {listed(negating)}, a set may hold only while the other components {others}." if negating else ""
        )

    @cached_property
    def _support(self) -> SupportAnalysis:
        return SupportAnalysis(self.plant, self.system, self.tops)

    @property
    def support(self) -> pd.DataFrame:
        """For each system: the risk that lack of spares stops it by the Horizon, and until when it is supportable."""
        return self._support.table

    def support_risk(self, node: str, hours: ArrayLike) -> Floats:
        """The support risk of a node at each of the `hours` after the as-of date. NaN where it is unknown."""
        return self._support.over_time(node, hours)

    def reliability(self, node: str, hours: ArrayLike) -> Chances:
        """R and Q of a node or component, `hours` after the as-of date. NaN where an input is unknown.

        Raises TooTangledError, an InputError, for a node that cannot be solved.
        """
        return self.system.reliability(node, hours)

    def why_unknown(self, node: str) -> str:
        """The inputs that are missing for the Q of a node, in sentences."""
        return " ".join(about_q(self._results.traits[node], np.nan))

    def ageing_components(self, node: str) -> list[str]:
        """The components under a node that wear out, and so are better when new."""
        inputs = self._inputs
        return [name for name in self.system.events(node) if name in inputs.row and inputs.shape[inputs.row[name]] > 1]

    def q_after_outage(self, node: str, day: date, renewed: Collection[str] = ()) -> float:
        """Q over the outage interval from `day`, when everything works at its age then, and the `renewed` are new."""
        logic, inputs, system = self.system.model(node).logic, self._inputs, self.system
        if unknown := [name for name in renewed if name not in inputs.row]:
            raise InputError(f"{listed(unknown)} cannot be renewed. Enter names from Components.")
        causes = {group: system.causes[group] for event in logic.events if (group := system.groups.get(event))}
        members = [name for cause in causes.values() for name in cause.members]
        laws = inputs.laws([*members, *(event for event in logic.events if event in inputs.row)], on=day)
        laws |= {name: laws[name]._replace(age=0.0) for name in renewed if name in laws}
        return float(Model(logic, event_laws(laws, causes)).at(np.array([self.plant.settings.outage_interval])).q[0, 0])
