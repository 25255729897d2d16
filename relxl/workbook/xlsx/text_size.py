"""The room that text in 10-point Calibri takes, in the unit of column widths, which is the width of a digit."""

import math
from collections.abc import Iterable

# What a cell keeps free beside its text, and what an indent takes.
MARGIN, INDENT = 1.0, 1.5
BOLD = 1.04  # times as wide
LINE_HEIGHT = 13

_TENTHS = {" .,:;'!|()[]-/ijlftrIJ": 6, "ABCDEFGHKLNOPQRSTUVXYZ&": 12, "mwMW%@": 16, "?": 18}
_OF_BYTE = bytes(next((size for each, size in _TENTHS.items() if chr(code) in each), 10) for code in range(256))
_LOST_AT_A_BREAK = 3
_WRAPPED_BY_WORD_UNDER = 30


def width(text: str) -> float:
    """A little generous. A letter outside Latin-1 counts as a wide one.

    >>> width("2027"), width("fill"), width("MW")
    (3.8, 2.28, 3.04)
    """
    return sum(text.encode("latin-1", "replace").translate(_OF_BYTE)) * 95 / 1000


def widest(texts: Iterable[object]) -> float:
    return max((width(text) for text in set(texts) if isinstance(text, str)), default=0)


def lines(text: str, room: float) -> int:
    """
    >>> lines("Run-out risk after", 20), lines("Run-out risk after", 8), lines("0123456789" * 10, 40)
    (1, 2, 3)
    """
    if "\n" in text:
        return sum(lines(part, room) for part in text.split("\n"))
    if (whole := width(text)) <= room:
        return 1
    if room >= _WRAPPED_BY_WORD_UNDER:
        return math.ceil((whole - _LOST_AT_A_BREAK) / (room - _LOST_AT_A_BREAK))
    count, space = 0, width(" ")
    used = math.inf
    for word in map(width, text.split()):
        used += space + word
        if used > room:
            count, used = count + math.ceil(word / room), word % room
    return max(count, 1)
