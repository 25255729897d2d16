"""Reduces any network to series and parallel steps, by taking its junctions out one at a time."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from heapq import heapify, heappop, heappush
from itertools import product
from typing import TypeVar

from relxl.systems.model.gates import SINK, SOURCE, Link, junctions_reached
from relxl.systems.model.refusal import TooTangledError

Value = TypeVar("Value")

_MOST_STEPS = 1_000_000


def join(
    links: Sequence[Link],
    value: Callable[[str], Value],
    in_series: Callable[[Value, Value], Value],
    in_parallel: Callable[[Value, Value], Value],
) -> Value:
    """What all the paths from "in" to "out" add up to, given the `value` of what each link needs.

    A link may enter the result more than once, so values must be such that this does no harm: states, logic or
    lives, but not probabilities.

    >>> links = [Link("in", "a", "x"), Link("a", "out", "y"), Link("in", "out", "z")]
    >>> join(links, {"x": 9, "y": 5, "z": 3}.get, in_series=min, in_parallel=max)
    5
    """
    distance = {junction: rank for rank, junction in enumerate(junctions_reached(links))}
    leaving: dict[str, dict[str, Value]] = defaultdict(dict)
    entering: dict[str, dict[str, None]] = defaultdict(dict)

    def connect(start: str, end: str, new: Value) -> None:
        if start in distance and start not in (end, SINK) and end != SOURCE:
            leaving[start][end] = in_parallel(leaving[start][end], new) if end in leaving[start] else new
            entering[end][start] = None

    def priority(junction: str) -> tuple[bool, int, str]:
        # What is plainly in series goes first. The rest is swept from "in" onward, which keeps diagrams narrow.
        neighbours = len(entering[junction].keys() | leaving[junction].keys())
        return neighbours > 2, distance[junction], junction

    for link in links:
        connect(link.start, link.end, value(link.needs))
        if not link.one_way:
            connect(link.end, link.start, value(link.needs))
    queue = [priority(junction) for junction in distance if junction not in (SOURCE, SINK)]
    heapify(queue)
    steps = 0
    while queue:
        junction = heappop(queue)[-1]
        starts, ends = entering.pop(junction, {}), leaving.pop(junction, {})
        if (steps := steps + len(starts) * len(ends)) > _MOST_STEPS:
            raise TooTangledError("The network has too many cross links.")
        for end in ends:
            del entering[end][junction]
        firsts = {start: leaving[start].pop(junction) for start in starts}
        for start, end in product(firsts, ends):
            if end != start:
                connect(start, end, in_series(firsts[start], ends[end]))
        for neighbour in (starts.keys() | ends.keys()) - {SOURCE, SINK}:
            heappush(queue, priority(neighbour))
    return leaving[SOURCE][SINK]
