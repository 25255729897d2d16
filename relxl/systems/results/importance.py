"""A model at one time, and what each event means to it then."""

from collections.abc import Iterator, Mapping
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from relxl import progress
from relxl.arguments import Floats
from relxl.systems.model.chances import Chances
from relxl.systems.model.laws import FAILED, PERFECT, Law
from relxl.systems.results.chances_over_time import Model, standby_life
from relxl.systems.solver.evaluation import Conditionals

_TIE = 1e-9  # shares that differ by less differ by rounding alone


class Effect(NamedTuple):
    """A node's Q with an event certain and with it impossible, their difference, and the Q that the event adds."""

    if_failed: float
    if_perfect: float
    birnbaum: float
    added: float


class Snapshot:
    """Results have a row for each output of the logic."""

    def __init__(self, model: Model, hours: float) -> None:
        self.model, self.logic, self.hours = model, model.logic, np.array([hours], dtype=float)
        self._nodes = Chances(*(side[:, 0] for side in model.nodes(self.hours)))
        self.slots = self._nodes.take(self.logic.program.slot_node).tidied()
        self.outputs = self.logic.of_outputs(self._nodes)
        self._names = list(self.logic.events)
        self._first_pin = self.logic.program.first_pin.tolist()

    @cached_property
    def _pins(self) -> Conditionals:
        return self.logic.program.conditionals(self._nodes)

    def _standbys_with(self, law: Law) -> dict[int, dict[str, Chances]]:
        """A standby node depends on more than the states of its inputs, so it is solved anew for each event."""
        at_hours = cache(lambda life: life.at(self.hours).take(0))
        found: dict[int, dict[str, Chances]] = {}
        for standby in progress.track("Solving standby nodes", self.logic.standbys):
            laws = {event: self.model.laws[event] for event in standby.events}
            found[standby.slot] = {event: at_hours(standby_life(standby, laws | {event: law})) for event in laws}
        return found

    @cached_property
    def _if_perfect(self) -> dict[int, dict[str, Chances]]:
        return self._standbys_with(PERFECT)

    def _added_within(self, slot: int, event: str) -> float:
        return float(self.slots.take(slot).minus(self._if_perfect[slot][event]))

    def _blocks(self) -> Iterator[tuple[int, list[tuple[int, float]]]]:
        """Each block that is no standby, inputs first, with its inputs and their Birnbaum importances to it."""
        differences, standbys = self._pins.difference.tolist(), {standby.slot for standby in self.logic.standbys}
        for slot, block in enumerate(self.logic.slots):
            if block and slot not in standbys:
                pins = differences[self._first_pin[slot] : self._first_pin[slot + 1]]
                yield slot, list(zip(block.inputs, pins, strict=True))

    def hazards(self) -> Floats:
        """-R′/R, per hour."""
        events = self.model.events
        of_events = (events.hazard(self.hours) * np.exp(-events.cumulative_hazard(self.hours)))[:, 0]
        padded = [*of_events.tolist(), np.nan]
        density = {slot: padded[event] for slot, event in self.logic.leaves.items()}
        distinct = {life: life.density(self.hours[0]) for life in set(self.model.standbys)}
        density |= {
            each.slot: distinct[life] for each, life in zip(self.logic.standbys, self.model.standbys, strict=True)
        }
        for slot, inputs in self._blocks():
            density[slot] = sum(birnbaum * density[each] for each, birnbaum in inputs)
        r = np.where(self.outputs.r > 1e-300, self.outputs.r, np.nan)
        return np.asarray([density[slot] for slot in self.logic.outputs] / r)

    def weakest(self, rank: Mapping[str, int]) -> list[str]:
        """The event with the highest Fussell-Vesely importance, or "". Of equal ones, the first by `rank`."""

        def extremes(candidates: list[tuple[float, str]]) -> list[tuple[float, str]]:
            """The events that add most and least: under a NOT, the least becomes the most."""
            candidates = [each for each in candidates if each[0] == each[0]]
            found = []
            for best in (max(candidates)[0], min(candidates)[0]) if candidates else ():
                tied = [each for each in candidates if abs(each[0] - best) <= _TIE * abs(best)]
                found.append(tied[0] if len(tied) == 1 else min(tied, key=lambda each: rank[each[1]]))
            return found

        q = self.slots.q.tolist()
        added = {
            slot: [(q[slot], self._names[event])] if event >= 0 else [] for slot, event in self.logic.leaves.items()
        }
        for slot, events in self._if_perfect.items():
            added[slot] = extremes([(self._added_within(slot, event), event) for event in events])
        for slot, inputs in self._blocks():
            added[slot] = extremes([(birnbaum * by, event) for each, birnbaum in inputs for by, event in added[each]])
        return [
            added[slot][0][1] if q[slot] > 0 and added[slot] and added[slot][0][0] > 0 else ""
            for slot in self.logic.outputs
        ]

    def effects(self) -> Iterator[dict[str, Effect]]:
        """For each output, the effect of every event that it depends on. The outputs must be compiled separately."""
        if_failed, if_working, differences = (side.tolist() for side in self._pins)
        q, standbys = self.slots.q.tolist(), self._standbys_with(FAILED)
        for output in self.logic.outputs:
            effects = {}
            pending = [(output, 1.0, 0.0, 1.0)]
            while pending:
                slot, failed, working, birnbaum = pending.pop()
                block = self.logic.slots[slot]
                if slot in standbys:
                    for event, one in standbys[slot].items():
                        zero, added = self._if_perfect[slot][event], self._added_within(slot, event)
                        mixed = _mixed(failed, working, float(one.q)), _mixed(failed, working, float(zero.q))
                        effects[event] = Effect(*mixed, birnbaum * float(one.minus(zero)), birnbaum * added)
                elif block:
                    for pin, each in enumerate(block.inputs, self._first_pin[slot]):
                        mixed = _mixed(failed, working, if_failed[pin]), _mixed(failed, working, if_working[pin])
                        pending.append((each, *mixed, birnbaum * differences[pin]))
                elif (index := self.logic.leaves[slot]) >= 0:
                    effects[self._names[index]] = Effect(failed, working, birnbaum, birnbaum * q[slot])
            yield effects

    def single_points(self) -> Iterator[set[str]]:
        """For each output, the events that fail it while all others work. The outputs must be compiled separately."""
        logic, none = self.logic, np.zeros(len(self._names))
        nodes = logic.evaluate(Chances(1 - none, none))
        changes = logic.program.conditionals(nodes).difference.tolist()
        for output, q in zip(logic.outputs, logic.of_outputs(nodes).q.tolist(), strict=True):
            decisive = [output] if q == 0 else []
            for slot in decisive:
                if block := logic.slots[slot]:
                    decisive += (each for pin, each in enumerate(block.inputs, self._first_pin[slot]) if changes[pin])
            yield {self._names[logic.leaves[slot]] for slot in decisive if slot in logic.leaves}


def _mixed(if_failed: float, if_working: float, q: float) -> float:
    """A node's Q, given what it is while a module is failed and while that works, and the module's Q."""
    return if_failed * q + if_working * max(1 - q, 0.0)
