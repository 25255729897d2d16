"""The text of a cell: what it says, and whether it says anything."""

import re
import unicodedata
from datetime import date, datetime, time

from relxl.plant.model import Cell
from relxl.plant.names import fold
from relxl.sources.grid.number_formats import is_percent
from relxl.sources.grid.sheet import UNCALCULATED, Styled

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u202a\u202c\u2060\ufeff"))

# Error values as English, Czech, German and Russian spreadsheets show them, and LibreOffice's own.
_ERROR = re.compile(
    r"#(N/A|NV|Н/Д|NENÍ_K_DISPOZICI|GETTING_DATA|(DIV|ДЕЛ)/0!|[^\W\d]+[!?]|#{2,})|(Err|Chyba|Fehler|Ошибка): ?\d{3}"
)
_UNKNOWN_WORDS = (
    "n/a, n.d., null, nan, unknown, not known, not available, not applicable, tbd, tba, "
    "neznámo, neznámé, není, neuvedeno, k.A., unbekannt, н/д, нет данных, неизвестно"
)
_UNKNOWN = frozenset(fold(word) for word in _UNKNOWN_WORDS.split(", "))


def tidy(text: str) -> str:
    """`text` on one line, without stray, doubled, non-breaking or invisible spaces."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def as_text(cell: Cell) -> str:
    """A cell as it was typed, as far as that can be told.

    >>> as_text(123.0), as_text(Styled(123, "00000")), as_text(" 1E5 "), as_text(None)
    ('123', '00123', '1E5', '')
    """
    if isinstance(cell, str):
        return tidy(cell)
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        digits = str(int(cell)) if cell.is_integer() and abs(cell) < 1e21 else f"{cell:.15g}"
        is_padded = isinstance(cell, Styled) and not cell.number_format.strip("0")
        return digits.zfill(len(cell.number_format)) if isinstance(cell, Styled) and is_padded else digits
    if isinstance(cell, datetime) and cell.time() == time():
        return date.isoformat(cell)
    return str(cell)


def shown(cell: Cell) -> str:
    """A cell as a message quotes it."""
    text = as_text(cell)
    if isinstance(cell, Styled) and is_percent(cell.number_format):
        return f"{cell * 100:.12g}%"
    if isinstance(cell, date):
        return f"the date {text}"
    if isinstance(cell, str) and cell is not UNCALCULATED:
        return f'"{text[:60]}…"' if len(text) > 60 else f'"{text}"'
    return text or "blank"


def is_broken(cell: Cell) -> bool:
    """Whether a cell holds an error value, or a formula without its value."""
    if not isinstance(cell, str):
        return False
    return cell is UNCALCULATED or (("#" in cell or ":" in cell) and _ERROR.fullmatch(cell.strip()) is not None)


def broken_cure(cell: Cell) -> str:
    if cell is UNCALCULATED:
        return "Open the file in a spreadsheet and save it, so that its formulas are calculated."
    return "Mend the formula that gives this error, or type the value."


def is_dash(text: str) -> bool:
    return not text.strip("-‐‑‒–—−?. ")


def says_unknown(text: str) -> bool:
    """Whether tidy text stands for a missing number or date, as "n/a" and "-" do."""
    return is_dash(text) or (text[0] not in "#0123456789" and fold(text) in _UNKNOWN)
