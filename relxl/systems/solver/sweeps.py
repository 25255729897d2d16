"""Large decision diagrams, built a level at a time in NumPy.

OxiDD is quicker on small ones, but it can neither count its steps nor be stopped, and few nodes may take it very many
steps. Here each step is counted. A step may also be left out, at a known cost in probability: that gives bounds.

An edge is twice the number of a node, plus 1 if it is negated. Edge 0 is FALSE and edge 1 TRUE. As NOT costs nothing,
AND is the only operation.
"""

from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from relxl.arguments import Booleans
from relxl.systems.model.refusal import TooTangledError
from relxl.systems.solver.diagram_arrays import FALSE, TERMINALS, TRUE, Diagram

Edges = NDArray[np.int32]
Pairs = NDArray[np.int64]
Number = TypeVar("Number", bound=np.generic)

STEPS_PER_LEVEL = 400  # what it costs to visit a level at all
_MOST_HELD = 30_000_000  # nodes and open pairs, of up to 50 bytes each
_WAITING_PER_STEP = 32  # pairs that are carried past a level


class Level(NamedTuple):
    """The distinct pairs of one level. Their results with the variable true, then false, start at place `first`."""

    level: int
    first: int
    pairs: Pairs
    places: Edges  # that wait for a result
    pair: Edges  # that each of them waits for

    @property
    def branches(self) -> slice:
        return slice(self.first, self.first + 2 * len(self.pairs))


class Nodes:
    """Reduced diagrams over `width` variables, variable 0 at the top. A step is one pair of nodes to be joined."""

    def __init__(self, width: int) -> None:
        self.width, self.count, self.steps = width, 1, 0
        self._level, self._high, self._low = np.array([[width], [FALSE], [FALSE]], np.int32)
        self._results = np.empty(0, np.int32)
        end = np.array([np.iinfo(np.int64).max])
        self._known: list[tuple[Pairs, Edges]] = [(end, np.zeros(1, np.int32))] * width  # sorted, for each level

    def variable(self, level: int) -> int:
        return int(self._nodes(level, np.array([TRUE], np.int32), np.array([FALSE], np.int32))[0])

    def both(self, first: Edges, second: Edges, most_steps: int) -> Edges:
        """The AND of each pair of edges: down the levels to find what is needed, and up again to make it.

        Raises TooTangledError once the steps of all calls together pass `most_steps`, or too much would be held.
        """
        pairs, tops, places = self._opened(first, second, 0)
        levels, used = [], len(first)
        while len(pairs):
            level = int(tops.min())
            now = tops == level
            distinct, pair = _distinct(pairs[now])
            levels.append(here := self._chosen(Level(level, used, distinct, places[now], pair)))
            self.steps += STEPS_PER_LEVEL + len(here.pairs) + len(pairs) // _WAITING_PER_STEP
            if self.steps > most_steps or self.count + here.branches.stop // 2 + len(pairs) > _MOST_HELD:
                raise TooTangledError("The diagram takes too many steps.")
            less, more = (self._branches(edges, level) for edges in unpacked(here.pairs))
            new_pairs, new_tops, new_places = self._opened(less, more, used)
            later, used = ~now, here.branches.stop
            pairs = np.concatenate([pairs[later], new_pairs])
            tops = np.concatenate([tops[later], new_tops])
            places = np.concatenate([places[later], new_places])
        while levels:
            self._settle(levels.pop())
        return self._results[: len(first)].copy()

    def _chosen(self, here: Level) -> Level:
        """The pairs to follow: here, all."""
        return here

    def _settle(self, here: Level) -> None:
        high, low = self._results[here.branches].reshape(2, -1)
        self._results[here.places] = self._nodes(here.level, high, low)[here.pair]

    def _opened(self, first: Edges, second: Edges, start: int) -> tuple[Pairs, Edges, Edges]:
        """Writes the results that are plain. Gives the other pairs, the level of each, and the place for its result."""
        less, more = np.minimum(first, second), np.maximum(first, second)
        differ = less ^ more
        self._results = with_room(self._results, start + len(less))
        self._results[start : start + len(less)] = more * ((less != FALSE) & (differ != 1))
        rows = np.flatnonzero((less > TRUE) & (differ > 1))
        less, more = less[rows], more[rows]
        tops = np.minimum(self._level.take(less >> 1), self._level.take(more >> 1))
        return _packed(less, more), tops, (rows + start).astype(np.int32)

    def _branches(self, edges: Edges, level: int) -> Edges:
        """Where the edges lead if the variable of the level is true, and after that, where if it is false."""
        nodes = (edges >> 1).astype(np.intp)
        here, negated = self._level.take(nodes) == level, edges & 1
        return np.concatenate([np.where(here, side.take(nodes) ^ negated, edges) for side in (self._high, self._low)])

    def _nodes(self, level: int, high: Edges, low: Edges) -> Edges:
        """The edge for each pair of branches. No node has a negated low edge, so each function has one form."""
        edges, rows = low.copy(), np.flatnonzero(high != low)
        negated = low[rows] & 1
        wanted, which = _distinct(_packed(high[rows] ^ negated, low[rows] ^ negated))
        keys, known = self._known[level]
        at = keys.searchsorted(wanted)
        found, new = known[at], np.flatnonzero(keys[at] != wanted)
        if len(new):
            made, fresh = slice(self.count, self.count + len(new)), wanted[new]
            if made.stop > len(self._level):
                columns = self._level, self._high, self._low
                self._level, self._high, self._low = (with_room(each, made.stop) for each in columns)
            self._level[made], (self._high[made], self._low[made]) = level, unpacked(fresh)
            found[new], self.count = np.arange(2 * made.start, 2 * made.stop, 2), made.stop
            self._known[level] = _inserted(keys, known, at[new], fresh, found[new])
        edges[rows] = found[which] ^ negated
        return edges

    def diagram(self, edge: int, monotone: bool, most: int) -> tuple[list[int], Diagram]:
        """The levels that an edge depends on, and its diagram over these, if that has at most `most` nodes."""
        pending, layers, size = np.array([edge], np.int32), {}, 0
        tops = self._level.take(pending >> 1)
        while (level := int(tops.min())) < self.width:
            now = tops == level
            edges = np.sort(pending[now], kind="stable")
            edges = edges[_firsts(edges)]
            if (size := size + len(edges)) > most:
                raise TooTangledError("The diagram has too many nodes.")
            branches = self._branches(edges, level)
            layers[level] = edges, branches.reshape(2, -1)
            inner, later = np.append(branches[branches > TRUE], np.int32(FALSE)), ~now
            pending, tops = np.append(pending[later], inner), np.append(tops[later], self._level.take(inner >> 1))
        upward = list(layers.values())[::-1]
        number = np.zeros(2 * self.count, np.int32)
        number[np.concatenate([[FALSE, TRUE], *(edges for edges, _ in upward)])] = np.arange(TERMINALS + size)
        high, low = number[np.hstack([np.empty((2, 0), np.int32), *(each for _, each in upward)])].astype(np.intp)
        variable = np.repeat(np.arange(len(layers))[::-1], [len(edges) for edges, _ in upward])
        return list(layers), Diagram(len(layers), variable, high, low, int(number[edge]), monotone)


def _packed(first: Edges, second: Edges) -> Pairs:
    return first.astype(np.int64) << 32 | second


def unpacked(pairs: Pairs) -> tuple[Edges, Edges]:
    return (pairs >> 32).astype(np.int32), pairs.astype(np.int32)


def with_room(array: NDArray[Number], rows: int) -> NDArray[Number]:
    """The array if it has so many rows, or else a longer copy."""
    if rows <= len(array):
        return array
    longer = np.empty((2 * rows, *array.shape[1:]), array.dtype)
    longer[: len(array)] = array
    return longer


def _firsts(ordered: Pairs | Edges) -> Booleans:
    firsts = np.ones(len(ordered), bool)
    np.not_equal(ordered[1:], ordered[:-1], out=firsts[1:])
    return firsts


def _distinct(pairs: Pairs) -> tuple[Pairs, Edges]:
    """As np.unique with its inverse, which takes several times as long on short arrays."""
    order = pairs.argsort(kind="stable")  # they come in long sorted runs, which this sort only merges
    ordered = pairs.take(order)
    firsts, which = _firsts(ordered), np.empty(len(pairs), np.int32)
    which[order] = firsts.cumsum(dtype=np.int32) - 1
    return ordered[firsts], which


def _inserted(keys: Pairs, edges: Edges, at: NDArray[np.intp], new_keys: Pairs, new: Edges) -> tuple[Pairs, Edges]:
    at, old = at + np.arange(len(at)), np.ones(len(keys) + len(at), bool)
    old[at] = False
    all_keys, all_edges = np.empty(len(old), np.int64), np.empty(len(old), np.int32)
    all_keys[old], all_keys[at], all_edges[old], all_edges[at] = keys, new_keys, edges, new
    return all_keys, all_edges
