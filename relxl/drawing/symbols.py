"""The symbols of IEC 61025. Each hangs from the origin, which is the middle of its top."""

from relxl.drawing.shapes import INK, SOFT, WHITE, Box, Path, Pen, Shape, polyline
from relxl.drawing.text import height_of, wrapped
from relxl.systems.model.gates import Gate, Kind

GATE, EVENT = 20.0, 12.0  # their heights
_ROUND = 0.5523  # the handles of a Bézier quarter circle
_SIDE = 10.0


def gate(of: Gate, pen: Pen) -> list[Shape]:
    """With its name beside it, since not every reader knows the shapes."""
    n = len(of.inputs)
    shapes: list[Shape]
    if of.kind is Kind.NOT:
        tip = polyline((0, 5), (_SIDE, GATE), (-_SIDE, GATE), pen=pen, fill=WHITE)
        shapes, name = [tip, circle(5, pen)], "NOT"
    elif of.kind is Kind.XOR:
        shapes, name = [_or(pen), polyline((-_SIDE, GATE), (0, 0), (_SIDE, GATE), pen=pen)], "XOR"
    elif of.kind is Kind.STANDBY:  # the spare gate
        frame = polyline((-_SIDE, 0), (_SIDE, 0), (_SIDE, GATE), (-_SIDE, GATE), pen=pen, fill=WHITE)
        shapes, name = (
            [frame, polyline((-_SIDE, 12), (_SIDE, 12), pen=pen), polyline((-3, 12), (-3, GATE), pen=pen)],
            of.label,
        )
    elif of.failures == 1:
        shapes, name = [_or(pen)], "OR"
    elif of.failures == n:
        shapes, name = [_and(pen)], "AND"
    else:  # the voting gate
        count = wrapped(str(of.failures) if of.failures < 100 else "m", 20, 8, bold=True, colour=INK)
        shapes, name = [_or(pen), Box(-_SIDE, 5, 2 * _SIDE, 10, count)], f"{of.failures} of {n} fail"
    return [*shapes, beside(name, GATE)]


def beside(words: str, height: float) -> Box:
    """Small print to the right of a symbol."""
    lines = wrapped(words, 33, 7, colour=SOFT)
    return Box(_SIDE + 3, max((height - height_of(lines)) / 2, 0), 35, height_of(lines), lines, left=True)


def _or(pen: Pen) -> Path:
    flanks = ((5, 2), (_SIDE, 8), (_SIDE, GATE)), ((5, 15), (-5, 15), (-_SIDE, GATE)), ((-_SIDE, 8), (-5, 2), (0, 0))
    return Path((0, 0), flanks, pen, WHITE)


def _and(pen: Pen) -> Path:
    handle = _ROUND * _SIDE
    right, left = (
        ((handle, 0), (_SIDE, _SIDE - handle), (_SIDE, _SIDE)),
        ((-_SIDE, _SIDE - handle), (-handle, 0), (0, 0)),
    )
    return Path((0, 0), (right, ((_SIDE, GATE),), ((-_SIDE, GATE),), ((-_SIDE, _SIDE),), left), pen, WHITE)


def circle(size: float, pen: Pen, fill: str = WHITE) -> Path:
    """A basic event, or a dot."""
    r = size / 2
    h = _ROUND * r
    quarters = (
        ((h, 0), (r, r - h), (r, r)),
        ((r, r + h), (h, size), (0, size)),
        ((-h, size), (-r, r + h), (-r, r)),
        ((-r, r - h), (-h, 0), (0, 0)),
    )
    return Path((0, 0), quarters, pen, fill)


def transfer(pen: Pen) -> Path:
    return polyline((0, 0), (7.5, EVENT), (-7.5, EVENT), pen=pen, fill=WHITE)
