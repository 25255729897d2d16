"""Certain bounds on Q, for the nodes that are too tangled to solve exactly."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from relxl.arguments import Floats
from relxl.systems.model.chances import Chances
from relxl.systems.model.graph import inputs_first
from relxl.systems.results.importance import Snapshot
from relxl.systems.solver.compiler import Tangle
from relxl.systems.solver.diagram_building import FEW_STEPS
from relxl.systems.solver.evaluation import Block, Program
from relxl.systems.solver.pruning import Pruned

_ROUNDING = 1e-11  # far more than sums of products of positive numbers can lose


class Bounds(NamedTuple):
    """Q is no less than `low`, and no more than `high`."""

    low: float
    high: float


_UNKNOWN = Bounds(np.nan, np.nan)


class Bounded:
    """The bounds of a snapshot's slots. They are equal where Q is exact, and NaN where there are none."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._logic, self._exact = snapshot.logic, snapshot.slots
        self._found: dict[int, Bounds] = {}
        # The tangles of one table share the work, so that many take little longer than one.
        steps, tangles = (
            self._logic.compiler.steps,
            {(each.module, each.inputs) for each in self._logic.tangles.values()},
        )
        self._steps = max(steps // (3 * max(len(tangles), 1)), min(steps, FEW_STEPS))

    @cached_property
    def _standbys(self) -> set[int]:
        return {standby.slot for standby in self._logic.standbys}

    def outputs(self) -> tuple[Floats, Floats]:
        low, high = (self._exact.q[self._logic.outputs] for _ in range(2))
        for row in np.flatnonzero(self._logic.tangled):
            least, most = self.of(self._logic.outputs[row])
            low[row], high[row] = least * (1 - _ROUNDING), np.minimum(most * (1 + _ROUNDING), 1)
        return low, high

    def of(self, slot: int) -> Bounds:
        logic = self._logic
        if slot not in logic.unsolved:
            return Bounds(self._exact.q[slot], self._exact.q[slot])

        def pending(above: int) -> list[int]:
            return [each for each in logic.inputs(above) if each in logic.unsolved and each not in self._found]

        for each in inputs_first([] if slot in self._found else [slot], pending):
            block, tangle = logic.slots[each], logic.tangles.get(each)
            if block and each not in self._standbys:
                self._found[each] = self._of_block(block)
            else:
                self._found[each] = self._of_tangle(tangle) if tangle else _UNKNOWN
        return self._found[slot]

    def pruned(self, tangle: Tangle, coarseness: int = 1) -> Pruned | None:
        """With each input at its lower bound; None if one is unknown."""
        low = self._inputs(tangle.inputs)[:, 0]
        if np.isnan(low).any():
            return None
        return self._logic.compiler.pruned(tangle.module, Chances(1 - low, low), self._steps // coarseness)

    def _inputs(self, slots: tuple[int, ...]) -> Floats:
        return np.array([self.of(slot) for slot in slots])

    def _of_tangle(self, tangle: Tangle) -> Bounds:
        if (pruned := self.pruned(tangle)) is None:
            return _UNKNOWN
        return _widened(*pruned.bounds[tangle.vertex], self._inputs(tangle.inputs), tangle.module.monotone)

    def _of_block(self, block: Block) -> Bounds:
        q = self._inputs(block.inputs)
        program = Program([*[None] * len(q), Block(block.diagram, tuple(range(len(q))))])
        at_low, at_high = program.evaluate(Chances(1 - q, q)).q[program.slot_node[-1]]
        if block.diagram.monotone or np.count_nonzero(q[:, 0] != q[:, 1]) == 1:  # Q is linear in each input
            return Bounds(np.minimum(at_low, at_high), np.maximum(at_low, at_high))
        return _widened(at_low, at_low, q, monotone=False)


def _widened(low: float, high: float, inputs: Floats, monotone: bool) -> Bounds:
    """From bounds with each input at its least: an input cannot move Q further than it moves itself."""
    play = float(np.diff(inputs).sum())
    return Bounds(low if monotone else np.maximum(low - play, 0), np.minimum(high + play, 1))
