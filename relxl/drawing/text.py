"""Breaks text into lines that are sure to fit, with no font at hand to measure."""

import re
import unicodedata
from functools import lru_cache

from relxl.drawing.shapes import INK, LEADING, Line

# In font sizes, and no less than in bold Arial, which Helvetica and Liberation Sans match.
_WIDTHS = {
    **dict.fromkeys(" ,./I\\ijl|'", 0.28),
    **dict.fromkeys("!()-:;[]`ft·", 0.34),
    **dict.fromkeys("r*{}", 0.39),
    **dict.fromkeys('0123456789aceksvxyzJ_#$"', 0.56),
    **dict.fromkeys("bdghnopquFLTZ+<=>?^~", 0.62),
    **dict.fromkeys("ABCDEHKNPRSUVXY&", 0.73),
    **dict.fromkeys("GOQw", 0.78),
}
_PIECES = re.compile(r"[^ \-_/.]*[\-_/.]* *")


@lru_cache(maxsize=4096)
def _width(char: str) -> float:
    if unicodedata.combining(char):
        return 0.0
    plain = unicodedata.normalize("NFD", char)[0]
    if plain in _WIDTHS:
        return _WIDTHS[plain]
    if plain.isascii() or unicodedata.east_asian_width(char) in "WF":
        return 1.0 if char.isalpha() or plain.isascii() else 1.3
    return 0.75 if char.islower() else 0.95


def width_of(text: str, size: float) -> float:
    return size * sum(map(_width, text))


def wrapped(text: str, width: float, size: float, bold: bool = False, colour: str = INK) -> tuple[Line, ...]:
    """Lines that join up to the text. They break after a space or a mark, or else wherever they must.

    >>> [line.text for line in wrapped("Feed pump FW-P-101A/discharge", 60, 8)]
    ['Feed pump ', 'FW-P-101A/', 'discharge']
    """
    printable = "".join(char if char.isprintable() else " " for char in text)
    words = re.findall(r"\S+ *", printable)
    lines = [""]
    for word in words:
        for piece in _fitting(word, width, size):
            if lines[-1] and width_of((lines[-1] + piece).rstrip(), size) > width:
                lines.append("")
            lines[-1] += piece
    return tuple(Line(line, size, bold, colour) for line in lines if line)


def _fitting(word: str, width: float, size: float) -> list[str]:
    def fits(text: str) -> bool:
        return width_of(text.rstrip(), size) <= width

    return [word] if fits(word) else [bit for part in _PIECES.findall(word) for bit in ([part] if fits(part) else part)]


def height_of(lines: tuple[Line, ...]) -> float:
    return LEADING * sum(line.size for line in lines)
