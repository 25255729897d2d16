"""Units as people write them in a header, a units row or a cell."""

import re
from functools import lru_cache

from relxl.plant import units
from relxl.plant.columns import Column, Holds
from relxl.plant.names import without_accents
from relxl.plant.units import Unit

# The unit of a column that needs none: pieces, a currency, a dash.
PLAIN = Unit("", 1.0)

# "m" is missing on purpose: it may be minutes or months.
_TIME_WORDS = {
    units.MINUTES: "min mins minute minutes minut minuty minuten мин минут",
    units.HOURS: (
        "h hr hrs hour hours hod hodin hodina hodiny hodinu hodinach std stunde stunden ч час часа часов часы часах"
    ),
    units.DAYS: "d day days den dny dni dnu dnech tag tage tagen д дн день дня дней дни днях сут сутки суток",
    units.WEEKS: "w wk wks week weeks tyd tyden tydny tydnu wo woche wochen нед неделя недели недель неделю неделях",
    units.MONTHS: (
        "mo mon mos mth mths month months mes mesic mesice mesicu monat monate monaten мес месяц месяца месяцев месяцах"
    ),
    units.YEARS: "a y yr yrs year years annum r rok roky roku let letech jahr jahre jahren г год года годы годах лет",
}
_TIMES = {without_accents(word): unit for unit, words in _TIME_WORDS.items() for word in words.split()}
_MULTIPLES = {
    word: size
    for size, words in {
        1e3: "k thousand thousands 000 000s tis tisic tsd tausend тыс",
        1e6: "million millions mil mio mln milion milionu millionen млн",
        1e9: "billion mld mrd млрд",
    }.items()
    for word in words.split()
}
_NAMED_RATES = {"fit": units.FIT, "fits": units.FIT, "фит": units.FIT, "fpmh": units.PER_MILLION_HOURS}
_USUAL_RATES = (units.PER_HOUR, units.PER_YEAR, units.PERCENT_PER_YEAR, units.PER_MILLION_HOURS, units.FIT)

_PIECES = re.compile(r"pcs?|pieces?|units?|items?|ea|each|qty|count|number|no|n|#|ks|kusu|kusy|pocet|stk?|stuck|шт|ед")
_NO_UNIT = re.compile(r"[-–—1]?|0 ?[-–] ?1|fraction")
_CURRENCIES = {
    "EUR": "€ eur euro euros",
    "USD": "$ us$ usd",
    "GBP": "£ gbp",
    "CZK": "kc czk",
    "RUB": "₽ rub руб р",
    "PLN": "zł pln",
    "HUF": "ft huf",
    "UAH": "₴ uah грн",
    "JPY": "¥ jpy",
    "INR": "₹ inr",
} | {
    code: code.lower() for code in ("CHF", "SEK", "NOK", "DKK", "CAD", "AUD", "CNY", "BGN", "RON", "KRW", "BRL", "ZAR")
}
_CURRENCY = {sign: code for code, signs in _CURRENCIES.items() for sign in signs.split()}

# "106 h" is 10⁶ h that has lost its superscript far more often than it is 106 hours.
_SIZE = re.compile(r"(?!10[3-9]$)[0-9]+(?:\.[0-9]+)?(?:e[-+]?[0-9]{1,2})?")


def _spelled_plainly(text: str) -> str:
    text = re.sub(r"10([⁻⁺]?[⁰¹²³⁴-⁹]+)", r"10^\1", text)
    text = without_accents(text).replace("−", "-").strip("[]() ")
    text = re.sub(r"(?<=\d)[ ,.](?=000)", "", text)
    text = re.sub(r"(?:[x×*·] ?)?(?:10(?:\^|\*\*|(?=-\d))|(?<![\w.])e(?=-\d))", "1e", text)
    text = re.sub(r"\bp\.? ?a\b", "/year", text)
    text = re.sub(r"\b(?:per ?cent|procent|prozent)\b", "%", text)
    text = re.sub(r"\b(?:per|za|pro|je|в|на)\b", "/", text.replace("_", " "))
    return " ".join(re.sub(r"[.,](?!\d)", " ", text).split())


def _size(text: str) -> float | None:
    """The multiple that stands before a unit: nothing, 1000, 1e6, million."""
    size = 1.0
    for word in text.split():
        size *= float(word) if _SIZE.fullmatch(word) else _MULTIPLES.get(word, 0.0)
    return size if 1e-15 < size < 1e15 else None


def _duration(text: str) -> Unit | None:
    text = re.sub(r"\b(?:unit|device|drive|component|operating|calendar)[- ]", "", text)
    match = re.fullmatch(r"(.*?) ?([^\W\d]+)", {"kh": "k h", "khrs": "k h"}.get(text, text))
    if not match or not (time := _TIMES.get(match[2])) or not (size := _size(match[1])):
        return None
    return time if size == 1 else Unit(f"{size:.12g} {time.name}", size * time.factor)


def _rate(text: str) -> Unit | None:
    if text in _NAMED_RATES:
        return _NAMED_RATES[text]
    text = re.sub(r"^([^/]*?) ?([^\W\d]+) ?\^?-1$", r"\1/\2", text)
    above, _, below = (part.strip() for part in text.partition("/"))
    above = re.sub(r"\b(?:failures?|f|poruch[ay]?|ausfalle|отказов)$", "", above)
    time, size = _duration(below), 0.01 if above == "%" else _size(above)
    if not time or not size:
        return None
    size = min(size, 1 / size)  # "λ·10⁶" and "λ·10⁻⁶" head the same column
    name = f"%/{time.name}" if above == "%" else f"{size:.12g}/{time.name}"
    unit = Unit(name if " " in time.name else name.removesuffix("s"), size / time.factor)
    same = (usual for usual in _USUAL_RATES if usual.is_percent == unit.is_percent)
    return next((usual for usual in same if abs(usual.factor / unit.factor - 1) < 1e-12), unit)


@lru_cache(maxsize=1024)
def currency(text: str) -> str:
    """The code of the currency that `text` names, or ""."""
    words = re.split("[ /']", _spelled_plainly(text))
    signs = (sign for word in words for sign in (word, word[1:] if word[:1] in "ktm" else ""))
    return next((_CURRENCY[sign] for sign in signs if sign in _CURRENCY), "")


def _money(text: str) -> Unit | None:
    text = re.sub(rf" ?/ ?(?:{_PIECES.pattern})$", "", text)
    words = [word for word in text.replace("'", " ").split() if word not in _CURRENCY]
    if len(words) == 1 and words[0][1:] in _CURRENCY:  # kEUR, M€
        words = [{"k": "k", "t": "k", "m": "million"}.get(words[0][0], "?")]
    size = _MULTIPLES.get(words[0]) if words in (["000"], ["000s"]) else _size(" ".join(words))
    return {1.0: PLAIN, 1e3: units.THOUSANDS, 1e6: units.MILLIONS}.get(size or 0.0)


@lru_cache(maxsize=1024)
def parse_unit(text: str, holds: Holds) -> Unit | None:
    """The unit that `text` names, or None if it names none that suits such a column.

    >>> parse_unit("dní", Holds.DURATION).factor, parse_unit("10⁻⁶ h⁻¹", Holds.RATE).name
    (24.0, 'per 1e6 h')
    """
    if len(text) > 60:
        return None
    text = _spelled_plainly(text)
    if _NO_UNIT.fullmatch(text):
        return PLAIN
    if text == "%":
        return units.PERCENT if holds in (Holds.FRACTION, Holds.RATE) else None
    if holds is Holds.COUNT:
        return PLAIN if _PIECES.fullmatch(text) else None
    parse = {Holds.DURATION: _duration, Holds.RATE: _rate, Holds.MONEY: _money}.get(holds)
    return parse(text) if parse else None


def unit_of(text: str, column: Column) -> Unit | None:
    """As `parse_unit`, with the units that suit only this column: "EUR per hour", "% per year", "h/week"."""
    amount, per, time = (part.strip() for part in _spelled_plainly(text[:60]).rpartition("/"))
    span = _duration(time) if per and (column.per or column.is_share_of_time) else None
    if span and column.is_share_of_time:
        running = _duration(amount)
        return running and Unit(f"{running.name}/{span.name.removesuffix('s')}", running.factor / span.factor)
    if span is None or column.per is None:
        return parse_unit(text, column.holds)
    unit = parse_unit(amount, column.holds)
    if unit is None or span == column.per:
        return unit
    name = f"{unit.name} per {span.name.removesuffix('s')}".strip()
    return Unit(name, unit.factor * column.per.factor / span.factor) if column.holds is Holds.MONEY else None


def without_percent(unit: Unit) -> Unit | None:
    """The unit of the number that a spreadsheet stores for a percentage: 1/year for %/year."""
    return _rate("1" + unit.name[1:]) if unit != units.PERCENT else None
