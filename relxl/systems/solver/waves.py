"""A module as ANDs of two signals, in waves: those of one wave need only earlier ones, and are built together."""

from collections.abc import Sequence
from functools import reduce
from heapq import heapify, heappop, heappush
from operator import or_
from typing import NamedTuple

import numpy as np

from relxl import progress
from relxl.systems.model.refusal import TooTangledError
from relxl.systems.solver.circuit import NOT
from relxl.systems.solver.diagram_arrays import FALSE, TRUE
from relxl.systems.solver.sweeps import Nodes
from relxl.systems.solver.variable_order import Module

_LARGEST = 200_000_000  # variables × inputs


def can_be_swept(module: Module) -> bool:
    return module.width * module.size <= _LARGEST


class Conjunction(NamedTuple):
    """The AND of two signals. An OR is the negation of the AND of the negated inputs."""

    signal: int
    first: int
    second: int


class Waves:
    """Signals are even numbers, and the next odd one is the negation. FALSE and TRUE come first, then the variables.

    `signals` has the signal of each vertex, and `support` the variables of each signal, as bits.
    """

    def __init__(self, module: Module) -> None:
        self.waves: list[list[Conjunction]] = []
        self.signals = [2 + 2 * variable for variable in range(module.width)]
        self.support = [0, *(1 << variable for variable in range(module.width))]
        self._depth = [0] * len(self.support)
        self._known: dict[tuple[int, int], int] = {}
        for k, vertices in module.gates:
            self.signals.append(self._threshold(k, [self.signals[each] for each in vertices]))

    def levels_visited(self) -> list[int]:
        """At most, by each wave."""
        return [reduce(or_, (self.support[each.signal >> 1] for each in wave)).bit_count() for wave in self.waves]

    def _size(self, signal: int) -> tuple[int, int]:
        return self.support[signal >> 1].bit_count(), signal

    def _threshold(self, k: int, inputs: Sequence[int]) -> int:
        if k == NOT:
            return inputs[0] ^ 1
        queue = [self._size(each) for each in inputs]
        if k in (1, len(inputs)):  # the smallest first, so that a large input is gone through once
            heapify(queue)
            while len(queue) > 1:
                heappush(queue, self._size(self._join(heappop(queue)[1], heappop(queue)[1], for_or=k == 1)))
            return queue[0][1]
        at_least = [TRUE] + [FALSE] * k
        for seen, (_, signal) in enumerate(sorted(queue), 1):
            for count in range(min(k, seen), max(0, k - 1 - len(inputs) + seen), -1):
                with_this = self._join(signal, at_least[count - 1], for_or=False)
                at_least[count] = self._join(with_this, at_least[count], for_or=True)
        return at_least[k]

    def _join(self, first: int, second: int, for_or: bool) -> int:
        first, second = sorted((first ^ for_or, second ^ for_or))
        if first == TRUE:
            return second ^ for_or
        if (key := (first, second)) not in self._known:
            self._known[key] = 2 * len(self.support)
            depth = max(self._depth[first >> 1], self._depth[second >> 1])
            self.support.append(self.support[first >> 1] | self.support[second >> 1])
            self._depth.append(depth + 1)
            if depth == len(self.waves):
                self.waves.append([])
            self.waves[depth].append(Conjunction(self._known[key], *key))
        return self._known[key] ^ for_or


class Sweep:
    """The building of a module in one order of its variables, which can be paused between waves."""

    def __init__(self, waves: Waves, order: list[int], nodes: Nodes) -> None:
        self.waves, self.order, self.nodes = waves, order, nodes
        self.done = 0  # waves
        self._edges = np.full(len(waves.support), -1, np.int32)  # of the even signals
        self._edges[[0, *(1 + variable for variable in order)]] = [FALSE, *map(nodes.variable, range(len(order)))]

    def advance(self, most_steps: int) -> bool:
        """Whether the waves could be built within so many steps, counted from the very start."""
        for wave in self.waves.waves[self.done :]:
            progress.report("Solving a large system", self.done, len(self.waves.waves))
            signals, *inputs = np.array(wave, np.int32).T
            first, second = (self._edges[each >> 1] ^ (each & 1) for each in inputs)
            steps = self.nodes.steps
            try:
                self._edges[signals >> 1] = self.nodes.both(first, second, most_steps)
            except TooTangledError:
                self.nodes.steps = steps  # the wave has left nothing behind
                return False
            self.done += 1
        return True

    def edge(self, signal: int) -> int:
        """Negative if the signal is not built yet."""
        return int(self._edges[signal >> 1]) ^ (signal & 1)
