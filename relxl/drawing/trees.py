"""Lays out one branch of a fault tree, from the top down."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from relxl.drawing import symbols
from relxl.drawing.captions import Captions
from relxl.drawing.shapes import BOX, COLUMN, COLUMNS, HEIGHT, Box, Drawing, Path, Point, Shape, polyline
from relxl.systems.model.gates import Kind

DEEPEST_STACK = 8
_STEM, _DROP = 4.0, 7.0  # from a box to its symbol; from a gate to its crossbar, and on to its inputs
_BELOW_LEAF = _STEM + symbols.EVENT + _DROP
_BELOW_GATE = _STEM + symbols.GATE + 2 * _DROP
_TRANSFER_OUT = symbols.EVENT + _STEM


class Branch(NamedTuple):
    """A node with those of its inputs that are drawn under it, from number `first` on.

    Without inputs it is a leaf: a component, or a transfer to where the node is drawn.
    """

    name: str
    inputs: tuple["Branch", ...] = ()
    first: int = 0


class Layout:
    """Leaves stand side by side if the page allows it, and else are stacked, up to `stack` in a column."""

    def __init__(self, captions: Captions, stack: int) -> None:
        self._captions, self._stack = captions, stack

    @classmethod
    def that_fits(cls, captions: Captions, branch: Branch) -> "Layout | None":
        for layout in (cls(captions, stack) for stack in range(1, DEEPEST_STACK + 1)):
            if layout.columns(branch) <= COLUMNS:
                return layout if layout.height(branch) + _TRANSFER_OUT <= HEIGHT else None
        return None

    def _box(self, branch: Branch) -> Box:
        return self._captions.box(branch.name, f"continued, from input {branch.first + 1}" if branch.first else "")

    def _groups(self, branch: Branch) -> Iterator[list[Branch]]:
        """What stands side by side under a gate: a gate alone, or a stack of leaves."""
        inputs = list(branch.inputs)
        if self._stack > 1 and self._captions.gates[branch.name].kind is not Kind.STANDBY:  # whose order matters
            inputs.sort(key=lambda each: not each.inputs)
        for is_leaf, run in groupby(inputs, lambda each: not each.inputs):
            members = list(run)
            stacks = -(-len(members) // self._stack) if is_leaf else len(members)
            size = -(-len(members) // stacks)
            yield from (members[start : start + size] for start in range(0, len(members), size))

    def columns(self, branch: Branch) -> int:
        return sum(self.columns(group[0]) for group in self._groups(branch)) if branch.inputs else 1

    def height(self, branch: Branch) -> float:
        if not branch.inputs:
            return self._box(branch).height + _BELOW_LEAF
        below = max(sum(map(self.height, group)) for group in self._groups(branch))
        return self._box(branch).height + _BELOW_GATE + below

    def drawing(self, branch: Branch, used_on: str) -> Drawing:
        """With a transfer symbol on top if it is `used_on` some pages."""
        top = _TRANSFER_OUT if used_on else 0.0
        middle, shapes = self._gate(branch, 0, top)
        if used_on:
            pen = self._captions.pen(branch.name)
            out: list[Shape] = [
                polyline((0, 0), (0, top), pen=pen),
                symbols.transfer(pen),
                symbols.beside(used_on, symbols.EVENT),
            ]
            shapes = [*(shape.moved(middle, 0) for shape in out), *shapes]
        return Drawing(COLUMN * self.columns(branch), top + self.height(branch), shapes)

    def _gate(self, branch: Branch, left: float, top: float) -> tuple[float, list[Shape]]:
        """The shapes, and where the middle of the gate is."""
        box, pen = self._box(branch), self._captions.pen(branch.name)
        bar = top + box.height + _BELOW_GATE - _DROP
        shapes: list[Shape] = []
        middles: list[float] = []
        wires: list[tuple[Branch, list[Point]]] = []  # from the crossbar to each input
        for group in self._groups(branch):
            x, y = left + COLUMN / 2, bar + _DROP
            for each in group:
                x, drawn = self._gate(each, left, y) if each.inputs else (x, self._leaf(each, x, y))
                side = y + self._box(each).height / 2
                beside = [(left + 1, bar), (left + 1, side), (x - BOX / 2, side)]
                wires.append((each, beside if len(group) > 1 else [(x, bar), (x, y)]))
                shapes += drawn
                y += self.height(each)
            middles.append(x)
            left += COLUMN * self.columns(group[0])
        middle = (middles[0] + middles[-1]) / 2
        stem = [(middle, top + box.height), (middle, bar)]
        lines = _harness(stem, [points for _, points in wires])
        lines += [polyline(*stem, *points, pen=pen) for each, points in wires if each.name in self._captions.marked]
        symbol = symbols.gate(self._captions.gates[branch.name], pen)
        on_top = [box.moved(middle, top), *(shape.moved(middle, top + box.height + _STEM) for shape in symbol)]
        return middle, [*lines, *shapes, *on_top]

    def _leaf(self, leaf: Branch, x: float, y: float) -> list[Shape]:
        box, pen = self._box(leaf), self._captions.pen(leaf.name)
        symbol: list[Shape] = [symbols.circle(symbols.EVENT, pen)]
        if leaf.name in self._captions.gates:
            symbol = [
                symbols.transfer(pen),
                symbols.beside(self._captions.page_of(leaf.name, leaf.first), symbols.EVENT),
            ]
        stem = polyline((x, y + box.height), (x, y + box.height + _STEM), pen=pen)
        return [stem, box.moved(x, y), *(shape.moved(x, y + box.height + _STEM) for shape in symbol)]


def _harness(stem: list[Point], wires: list[list[Point]]) -> list[Path]:
    """The lines from a gate to its inputs, each stretch only once: twice would look darker."""
    (middle, bar), xs = stem[-1], [points[0][0] for points in wires]
    lowest = {points[0][0]: points for points in wires}  # of each stack
    crossbar = [polyline((min(*xs, middle), bar), (max(*xs, middle), bar))] * (set(xs) != {middle})
    drops = [polyline(*(points if lowest[points[0][0]] is points else points[1:])) for points in wires]
    return [polyline(*stem), *crossbar, *drops]
