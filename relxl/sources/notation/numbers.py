"""Numbers written as text, with a decimal point or a decimal comma."""

import re
from collections.abc import Iterable
from typing import Literal, NamedTuple

from relxl.plant.model import Cell
from relxl.sources.grid.cell_text import tidy

Mark = Literal["point", "comma"]

_PARTS = re.compile(
    r"""(?P<before>[^\d.,+-]*)
    (?P<sign>[-+]?)\ ?
    (?P<digits>[.,]?\d(?:[\d.,'’]|\ (?=\d{3}(?!\d)))*)
    (?:(?:[eE]|\ ?[x×*·]\ ?10(?:\^|(?=-)))(?P<power>[-+]?\d{1,3})(?!\d))?
    (?P<after>.*)""",
    re.VERBOSE | re.ASCII,
)
_GROUPED = {
    "point": re.compile(r"(\d*|[1-9]\d{0,2}([, '’])\d{3}(?:\2\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?"),
    "comma": re.compile(r"(\d*|[1-9]\d{0,2}([. '’])\d{3}(?:\2\d{3})*)(?:,(\d*))?"),
}
_TRAILING_MINUS = re.compile(r"-( \D+)?")  # as SAP writes it; "6-8" is a range
_SIGNS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−–", "0123456789---")


class Written(NamedTuple):
    """A number as read with each decimal mark (None where that cannot be), and the words around it."""

    point: float | None
    comma: float | None
    unit: str

    @property
    def mark(self) -> Mark | None:
        """The decimal mark that this number proves."""
        return "point" if self.comma is None else "comma" if self.point is None else None


def parse_number(text: str) -> Written | None:
    """Reads tidy text that holds one number.

    >>> parse_number("1 234,5 Kč")
    Written(point=None, comma=1234.5, unit='Kč')
    >>> parse_number("1.234")
    Written(point=1.234, comma=1234.0, unit='')
    >>> parse_number("1.640,00-")
    Written(point=None, comma=-1640.0, unit='')
    """
    if not text.isascii():
        text = re.sub(r"(?<=[x×*·]10)(?=[⁻⁰¹²³⁴-⁹])|(?<=[x×*·] 10)(?=[⁻⁰¹²³⁴-⁹])", "^", text)
        text = re.sub(r"(?<=[0-9])[еЕ](?=[-−–+]?[0-9])", "e", text)  # typed on a Russian keyboard
        text = re.sub(r"\^[⁻⁰¹²³⁴-⁹]+|[−–]", lambda match: match[0].translate(_SIGNS), text)
    parts = _PARTS.fullmatch(text) if len(text) < 100 else None
    if not parts:
        return None
    before, sign, after = parts["before"], parts["sign"], parts["after"]
    if parts["digits"][-1] in ".,":  # a price: 1200,- Kč
        after = after.lstrip("-")
    elif not sign and _TRAILING_MINUS.fullmatch(after):
        sign, after = "-", after[1:]
    elif (before, sign, after) == ("(", "", ")"):  # as accountants write it
        before, sign, after = "", "-", ""
    readings: list[float | None] = []
    for grouped in _GROUPED.values():
        match = grouped.fullmatch(parts["digits"])
        # Nobody groups the thousands of a number that has an exponent.
        if not match or (match[2] and parts["power"]):
            readings.append(None)
            continue
        whole = re.sub(r"\D", "", match[1])
        readings.append(float(f"{sign}0{whole}.{match[3] or 0}e{parts['power'] or 0}"))
    point, comma = readings
    if point is None and comma is None:
        return None
    return Written(point, comma, f"{before.strip()} {after.strip()}".strip())


def decimal_marks(cells: Iterable[Cell]) -> set[Mark]:
    """The decimal marks that the text among `cells` proves."""
    texts = {cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell)}
    numbers = (parse_number(tidy(text)) for text in texts)
    return {number.mark for number in numbers if number and number.mark}
