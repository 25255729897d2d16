"""Lays out a network as a block diagram: an upright bar for each junction, and a block on a line for each link."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from relxl.drawing import symbols
from relxl.drawing.captions import Captions
from relxl.drawing.shapes import BOX, COLUMNS, HEIGHT, INK, PLAIN, WIDTH, Box, Drawing, Pen, Shape, polyline
from relxl.drawing.text import height_of, wrapped
from relxl.systems.model.gates import SINK, Link, junctions_reached

_BARS = COLUMNS - 1
_PITCH = WIDTH / _BARS
_GAP, _DOT = 6.0, 4.0
_BAR = Pen(INK, 1.5)


def diagrams(captions: Captions, name: str) -> Iterator[Drawing]:
    """One drawing or, if it has too many junctions or rows, several that share junctions by name."""
    links = captions.gates[name].links
    order = dict.fromkeys([*junctions_reached(links), *(end for link in links for end in link[:2])])
    rank = {junction: len(order) if junction == SINK else number for number, junction in enumerate(order)}
    taken: list[Link] = []
    part = 0
    for link in sorted(links, key=lambda link: sorted((rank[link.start], rank[link.end]), reverse=True)):
        if taken and not _Diagram(captions, name, [*taken, link], rank, part).fits():
            yield _Diagram(captions, name, taken, rank, part := part + 1).drawing()
            taken = []
        taken.append(link)
    yield _Diagram(captions, name, taken, rank, part and part + 1).drawing()


class _Diagram:
    def __init__(self, captions: Captions, name: str, links: Sequence[Link], rank: dict[str, int], part: int) -> None:
        self._captions, self._links = captions, links
        self._junctions = sorted({end for link in links for end in link[:2]}, key=rank.__getitem__)
        self._spans = [sorted(map(self._junctions.index, link[:2])) for link in links]
        self._rows = self._in_rows()
        self._names = [wrapped(junction, _PITCH - 2 * _GAP, 8) for junction in self._junctions]
        self._blocks = [self._block(link.needs) for link in links]
        self._columns = max(*(left + 2 for left, _ in self._spans), len(self._junctions), 4)
        which = f"part {part}; junctions of the same name are one" if part else "works while blocks join in to out"
        words = f"{name}: {', '.join(captions.remarks(name))}. Block diagram, {which}. Lines meet only at dots."
        self._heading = wrapped(words, self._columns * _PITCH, 8, bold=True)

    def _block(self, name: str) -> Box:
        if name not in self._captions.gates:
            return self._captions.box(name)
        return self._captions.box(name, ", ".join([*self._captions.remarks(name), self._captions.page_of(name)]))

    def _in_rows(self) -> list[int]:
        """Chains go on in their row, and the longest step first, which spares most diagrams any crossing."""
        rows: dict[int, int] = {}
        taken: set[tuple[int, int]] = set()
        pending = [(link, 0) for link in sorted(range(len(self._spans)), key=lambda link: self._spans[link][0])[::-1]]
        while pending:
            link, row = pending.pop()
            if link not in rows:
                left, right = self._spans[link]
                gaps = range(left, max(right, left + 1))
                while any((row, gap) in taken for gap in gaps):
                    row += 1
                rows[link] = row
                taken.update((row, gap) for gap in gaps)
                onward = [each for each, span in enumerate(self._spans) if span[0] == right]
                pending += [(each, row) for each in sorted(onward, key=lambda each: self._spans[each][1])]
        return [rows[link] for link in range(len(rows))]

    def _bands(self) -> tuple[float, list[float]]:
        """The height of the junctions' names, which each row has room for, and where each row ends."""
        names = max(map(height_of, self._names)) + _GAP
        heights = [0.0] * (max(self._rows) + 1)
        for row, block in zip(self._rows, self._blocks, strict=True):
            heights[row] = max(heights[row], names + block.height + _GAP)
        return names, list(accumulate(heights, initial=height_of(self._heading) + _GAP))

    def fits(self) -> bool:
        return self._columns <= _BARS and self._bands()[1][-1] + 2 * _GAP <= HEIGHT  # a part's heading may be longer

    def drawing(self) -> Drawing:
        names, edges = self._bands()
        levels = [(edges[row] + names + edges[row + 1] - _GAP) / 2 for row in self._rows]
        shapes: list[Shape] = [Box(0, 0, self._columns * _PITCH, height_of(self._heading), self._heading, left=True)]
        for link, (left, right), block, y in zip(self._links, self._spans, self._blocks, levels, strict=True):
            start, pen = _PITCH * (left + 0.5), block.pen or PLAIN
            end = _PITCH * (right + 0.5) if right > left else start + _PITCH / 2  # a link to itself leads nowhere
            shapes += [polyline((start, y), (end, y), pen=pen), block.moved(start + _PITCH / 2, y - block.height / 2)]
            if link.one_way:
                x, tip = start + (_PITCH - BOX) / 4 + 1, 3 if link.start == self._junctions[left] else -3
                shapes.append(polyline((x + tip, y), (x - tip, y - 3.5), (x - tip, y + 3.5), pen=pen, fill=pen.colour))
        for column, lines in enumerate(self._names):
            joined = [link for link, span in enumerate(self._spans) if column in span]
            x, top = _PITCH * (column + 0.5), edges[min(self._rows[link] for link in joined)] + names
            shapes.append(polyline((x, top), (x, max(levels[link] for link in joined)), pen=_BAR))
            shapes += [symbols.circle(_DOT, PLAIN, INK).moved(x, levels[link] - _DOT / 2) for link in joined]
            shapes.append(
                Box(x - _PITCH / 2 + _GAP, top - height_of(lines) - 2, _PITCH - 2 * _GAP, height_of(lines), lines)
            )
        return Drawing(self._columns * _PITCH, edges[-1], shapes)
