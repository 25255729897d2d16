"""What is written in the box of each node and component."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field

from relxl.drawing.shapes import BOX, MARKED, MIST, PLAIN, ROSE, SOFT, WHITE, Box, Pen
from relxl.drawing.text import height_of, wrapped
from relxl.systems.model.graph import Gates

_MARGIN = 3.0


@dataclass
class Captions:
    """`remarks` gives the lines under a name. The `marked` names are on a path to the weakest component.

    `pages` has the page on which each branch is drawn, by its node and its first input, once that is known.
    """

    gates: Gates
    remarks: Callable[[str], list[str]]
    marked: Collection[str] = ()
    pages: Mapping[tuple[str, int], int] = field(default_factory=dict)
    _boxes: dict[tuple[str, str], Box] = field(default_factory=dict)

    def pen(self, name: str) -> Pen:
        return MARKED if name in self.marked else PLAIN

    def box(self, name: str, instead: str = "") -> Box:
        """It hangs from the origin. Words `instead` take the place of the remarks."""
        if (name, instead) not in self._boxes:
            room = BOX - 2 * _MARGIN
            lines = wrapped(name, room, 8, bold=True)
            for remark in [instead] if instead else self.remarks(name):
                lines += wrapped(remark, room, 7.5, colour=SOFT)
            fill = ROSE if name in self.marked else MIST if name in self.gates else WHITE
            height = height_of(lines) + 2 * _MARGIN
            self._boxes[name, instead] = Box(-BOX / 2, 0, BOX, height, lines, self.pen(name), fill, name=name)
        return self._boxes[name, instead]

    def page_of(self, name: str, first: int = 0) -> str:
        return f"p. {self.pages.get((name, first), 0)}"
