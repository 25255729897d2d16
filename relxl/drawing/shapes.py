"""What a drawing is made of. Lengths are in points, from the top left."""

from typing import NamedTuple

Point = tuple[float, float]

INK, SOFT, RED = "1F2937", "555555", "C00000"
WHITE, MIST, ROSE = "FFFFFF", "EEF2F8", "FDE9E7"
FONT = "Arial"
LEADING = 1.2  # from one line of text to the next, in font sizes

# The room for trees and diagrams on a page of A4 or Letter on its side, and the grid that they stand on.
WIDTH, HEIGHT = 776.0, 465.0
COLUMNS = 8
COLUMN = WIDTH / COLUMNS
BOX = COLUMN - 11


class Pen(NamedTuple):
    colour: str = INK
    width: float = 0.75


PLAIN, MARKED = Pen(), Pen(RED, 1.75)  # thick, to show in grey print too


class Path(NamedTuple):
    """From the `start`, each step is one point for a line, or three for a Bézier curve. A fill closes it."""

    start: Point
    steps: tuple[tuple[Point, ...], ...]
    pen: Pen = PLAIN
    fill: str = ""

    def moved(self, right: float, down: float) -> "Path":
        steps = tuple(tuple((x + right, y + down) for x, y in step) for step in self.steps)
        return self._replace(start=(self.start[0] + right, self.start[1] + down), steps=steps)

    @property
    def points(self) -> list[Point]:
        return [self.start, *(point for step in self.steps for point in step)]


class Line(NamedTuple):
    """A line of text."""

    text: str
    size: float
    bold: bool = False
    colour: str = INK


class Box(NamedTuple):
    """Text that is centred in a rectangle, or starts at its left edge. Without a pen the rectangle does not show."""

    x: float
    y: float
    width: float
    height: float
    lines: tuple[Line, ...]
    pen: Pen | None = None
    fill: str = ""
    left: bool = False
    name: str = ""  # of the node or component

    def moved(self, right: float, down: float) -> "Box":
        return self._replace(x=self.x + right, y=self.y + down)


Shape = Path | Box


class Drawing(NamedTuple):
    """Shapes in the order of painting, and the room that they take."""

    width: float
    height: float
    shapes: list[Shape]

    def at(self, x: float, y: float) -> list[Shape]:
        return [shape.moved(x, y) for shape in self.shapes]


class Page(NamedTuple):
    title: str
    drawing: Drawing


def polyline(start: Point, *points: Point, pen: Pen = PLAIN, fill: str = "") -> Path:
    return Path(start, tuple((point,) for point in points), pen, fill)
