"""Compiled logic with a law for each event: its chances over time."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

import numpy as np

from relxl import progress
from relxl.arguments import Floats
from relxl.systems.model.chances import Chances
from relxl.systems.model.laws import Law, chances, stacked
from relxl.systems.results.standby_life import Life, Standby, tabulated
from relxl.systems.solver.compiler import Logic, StandbyLogic


class Model:
    """Results have a row for each output of the logic."""

    def __init__(self, logic: Logic, laws: Mapping[str, Law]) -> None:
        self.logic, self.laws = logic, laws
        self.events = stacked(laws[event] for event in logic.events)
        self.standbys = [standby_life(standby, laws) for standby in logic.standbys]

    def nodes(self, hours: Floats) -> Chances:
        """The chances of all the program's nodes, with a column for each time."""
        distinct = {standby: standby.at(hours) for standby in set(self.standbys)}
        standbys = np.array([distinct[standby] for standby in self.standbys]).reshape(-1, 2, len(hours))
        return self.logic.evaluate(chances(self.events.cumulative_hazard(hours)), Chances(*standbys.swapaxes(0, 1)))

    def nodes_given(self, events: Chances, standby_hours: Sequence[Floats | None]) -> Chances:
        """The same for any chances of the events. Each standby node has run for its hours, or counts as parallel."""
        if all(hours is None for hours in standby_hours):
            return self.logic.evaluate(events)
        rows = self.logic.program.slot_node[[standby.slot for standby in self.logic.standbys]]
        r, q = self.logic.evaluate(events).take(rows)
        solved: dict[tuple[Standby, bytes], Chances] = {}
        for row, (life, hours) in enumerate(zip(self.standbys, standby_hours, strict=True)):
            if hours is not None:
                if (key := (life, hours.tobytes())) not in solved:
                    solved[key] = life.at(hours)
                r[row], q[row] = solved[key]
        return self.logic.evaluate(events, Chances(r, q))

    def in_runs(self, hours: Floats) -> Iterator[tuple[slice, Chances]]:
        """The chances of the outputs, for as many of the times at once as fit into memory."""
        for run in progress.track("Evaluating systems", self.logic.program.columns(len(hours))):
            yield run, self.logic.of_outputs(self.nodes(hours[run]))

    def at(self, hours: Floats) -> Chances:
        """The chances of the outputs, with a column for each time."""
        r, q = np.empty((2, len(self.logic.outputs), len(hours)))
        for run, found in self.in_runs(hours):
            r[:, run], q[:, run] = found
        return Chances(r, q)


def standby_life(standby: StandbyLogic, laws: Mapping[str, Law]) -> Standby:
    units = (
        laws[unit] if isinstance(unit, str) else _life(unit, tuple(laws[event] for event in unit.events))
        for unit in standby.inputs
    )
    return Standby(tuple(units), standby.dormancy)


@lru_cache(maxsize=256)
def _life(logic: Logic, laws: tuple[Law, ...]) -> Life:
    model = Model(logic, dict(zip(logic.events, laws, strict=True)))
    return tabulated(lambda hours: model.at(hours).take(0))
