"""What waiting for spares adds to the time that systems are down."""

from functools import cached_property

import numpy as np
import pandas as pd

from relxl import notes
from relxl.analysis.systems.tables import SystemsAnalysis
from relxl.planning.plan import Plan
from relxl.plant.names import listed

_FOR_EVER = 1e200  # hours, which leave a unit down for certain and can still be calculated with


class Waits:
    def __init__(self, structure: SystemsAnalysis, plan: Plan) -> None:
        self._plant, self._structure = structure.plant, structure
        # For each row of Components. One with no type never waits.
        self._hours = np.append(plan.today.mean_wait(), 0)[plan.model.pool_of_component]

    def added_to(self, nodes: pd.DataFrame) -> pd.DataFrame:
        """The table of systems or of nodes, with `unavailability_with_waits` and what must be said of it."""
        names = nodes.node.tolist()
        down = self._structure.unavailability(names, np.minimum(self._hours, _FOR_EVER))
        remarks = notes.each(nodes.unavailability.notna(), lambda at: self._remark(names[at], np.isnan(down[at])))
        return nodes.assign(unavailability_with_waits=down, notes=notes.joined(nodes.notes, remarks))

    @cached_property
    def _without_a_wait(self) -> dict[str, dict[str, float]]:
        """For each node and component: the types under it whose wait is unknown or endless."""
        components, system = self._plant.components, self._structure.system
        rows = zip(components.component, components.type, self._hours.tolist(), strict=True)
        found = {name: {kind: hours} for name, kind, hours in rows if not hours < np.inf}
        for node in filter(system.gates.__contains__, system.inputs_first if found else ()):
            found[node] = {k: h for name in system.gates[node].inputs for k, h in found.get(name, {}).items()}
        return found

    def _remark(self, node: str, is_blank: bool) -> str:
        kinds = [kind for kind, hours in self._without_a_wait.get(node, {}).items() if np.isnan(hours) == is_blank]
        if kinds and is_blank:
            return f"No unavailability with waits: it needs the Stock, Repair time and rate of {listed(kinds)}."
        return f"With waits, {listed(kinds)} counts as down: there is no spare, and none comes." if kinds else ""
