"""The words and signs that turn a header into something else: "Stock #" and "Min stock" are not the stock."""

import re
from collections.abc import Callable
from functools import cache
from typing import NamedTuple
from unicodedata import category

from relxl.plant.columns import MEASURED, Column, Holds
from relxl.plant.names import without_accents
from relxl.sources.notation.units import currency

_SIGNS = "#№?<>≤≥±"
_WORD = re.compile(r"[A-Z]?[a-z]+(?=[A-Z][a-z])|[^\W\d_]+|[^\w\s]")  # also parts "MinStock"
_HOW_MANY = re.compile(r"^(#|(no\.?|nr\.?|number) (of|in|on)\b)", re.IGNORECASE)
_PER_PIECE = re.compile(r"\bper (unit|piece|item)\b", re.IGNORECASE)


class Qualifier(NamedTuple):
    """A word as it was written, and what it makes of a column."""

    word: str
    makes: str

    def __str__(self) -> str:
        return f'with "{self.word}" it looks like {self.makes}'


class _Kind(NamedTuple):
    makes: str
    words: str  # a pattern, without capitals and accents
    changes: Callable[[Column], bool]


def _counts(column: Column) -> bool:
    return column.holds is Holds.COUNT or column.key == "quantity"


_IDENTIFIER = _Kind(
    "a number in a catalogue",
    "[#№]|no|nr|num|nbr|number|code|id|ref|item|cislo|kod|nummer|номер|код",
    lambda column: column.holds in MEASURED,
)
_MONEY = _Kind("an amount of money", "", lambda column: column.holds is not Holds.MONEY and column.key != "currency")
_TIME = _Kind(
    "a time",
    "hours|days|weeks|months|years|cover|coverage|dny|dni|tydny|mesice|tage|wochen|monate|reichweite|дни|днеи|днях",
    _counts,
)
_KINDS = (
    _IDENTIFIER,
    _Kind(
        _MONEY.makes,
        "value|valuation|worth|costs?|price|hodnota|cena|s?wert|kosten|preis|стоимость|цена|сумма",
        lambda column: _counts(column) or column.holds in (Holds.NAME, Holds.FRACTION),
    ),
    _Kind(
        "a total for all units",
        "totals?|sum|value|extended|fleet|celkem|celkov.|hodnota|gesamt|wert|всего|итого|сумма",
        lambda column: column.holds is Holds.RATE or column.key in ("mtbf", "unit_cost", "used_price"),
    ),
    _Kind("a share", "%|percent|percentage|ratio", lambda column: column.holds not in (Holds.FRACTION, Holds.RATE)),
    _Kind("a share in thousandths", "‰", lambda column: True),
    _TIME,
    _Kind(
        "a figure for each unit of something",
        "per|annual|yearly|monthly|weekly|daily|pro|za|rocn.|jahrlich|годов..",
        lambda column: column.holds in MEASURED - {Holds.RATE, Holds.FRACTION} and not column.per,
    ),
    _Kind(
        "a limit or a target",
        "[<>≤≥]|min|max|m(in|ax)imum|required|requirement|req|reqd|needed|target|desired|recommended|optimal|reorder"
        "|limit|threshold|soll|mindest|hochst|melde|bedarf|m(in|ax)imaln.|pozadovan.|doporucen.|cilov."
        "|мин|макс|м(ин|акс)имальн..|требуем..|требуется|потребность|норма(тив)?|рекомендуем..",
        lambda column: column.holds in MEASURED and column.key not in ("risk", "q_limit", "budget"),
    ),
    _Kind(
        "a count of other units",
        "safety|blocked|reserved|restricted|transit|defective|damaged|scrapped|consumed|issued|missing|short(fall|age)"
        "|excess|out|order(ed)?|received|sold|pojistn.|blokovan.|sicherheits|gesperrt|страхов..|резерв",
        _counts,
    ),
    _Kind("a difference", "[±δ]|change|diff(erence)?|variance|delta", lambda column: column.holds in MEASURED),
    _Kind("a question", r"\?", _counts),
)


def signs(label: str) -> str:
    """The signs that count when labels are compared, though `fold` drops them."""
    return "".join(char for char in label if char in _SIGNS or category(char) == "Sc")


def words_of(text: str) -> list[str]:
    return _WORD.findall(text)


@cache
def _own_words(column: Column) -> frozenset[str]:
    """The words of the column's name: "min" does not change "Life min"."""
    words = without_accents(column.name).split()
    return frozenset([*words, *(f"{word}imum" for word in words)])


def qualifier(text: str, column: Column) -> Qualifier | None:
    """The first word or sign of `text` that makes `column` something else.

    >>> from relxl.plant.tables import TYPES
    >>> print(qualifier("Stock ($)", TYPES.by_key["stock"]), qualifier("# in stock", TYPES.by_key["stock"]))
    with "$" it looks like an amount of money None
    """
    if _counts(column):
        text = _HOW_MANY.sub("", text)
    elif column.key != "exposure":
        text = _PER_PIECE.sub("", text)
    has_figures = any(map(str.isdigit, text))  # "Failures, last 5 years" still counts failures
    for word in words_of(text):
        plain = word if word in _SIGNS else without_accents(word)
        if plain in _own_words(column):
            continue
        if (category(word[0]) == "Sc" or (len(word) > 1 and currency(word))) and _MONEY.changes(column):
            return Qualifier(word, _MONEY.makes)
        for kind in _KINDS:
            if re.fullmatch(kind.words, plain) and kind.changes(column) and not (kind is _TIME and has_figures):
                return Qualifier(word, kind.makes)
    return None


def is_doubtful_unit(text: str, column: Column) -> bool:
    """Whether a word that can be a unit is as likely to be something else: "Lead time min", "Stock no"."""
    word = without_accents(text).strip("(). ")
    if word in ("min", "мин"):
        return column.key != "restore_time"  # the one time that is often counted in minutes
    return _counts(column) and (word == "unit" or re.fullmatch(_IDENTIFIER.words, word) is not None)


def has_maximum(text: str, others: list[str]) -> bool:
    """Whether `text` has a "min" that a "max" among the others shows to be no minutes."""
    twin = re.sub(r"\bmin\b", "max", re.sub(r"\bмин\b", "макс", text.casefold()))
    return twin != text.casefold() and any(twin == other.casefold() for other in others)
