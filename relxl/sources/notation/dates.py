"""Dates written as text or stored as plain numbers."""

import re
from calendar import monthrange
from datetime import date, timedelta
from typing import Literal, NamedTuple

from relxl.plant.names import without_accents

Order = Literal["dmy", "mdy"]

# No plant has a date outside these years, so a number outside them is not taken for one.
FIRST_YEAR, LAST_YEAR = 1930, 2199
_CENTURY_TURNS_AT = 70
_FIRST_SERIAL_DAY = date(1960, 1, 1)  # a year with a slip of the finger, such as 20270, would be a day in the 1950s
_LAST_SERIAL = 2_958_465  # 9999-12-31, which maintenance systems write for "no end"

_MONTH_NAMES = (
    "january jan leden ledna januar jänner январь января янв",
    "february feb únor února februar февраль февраля фев февр",
    "march mar březen března märz mär mrz март марта мар",
    "april apr duben dubna апрель апреля апр",
    "may květen května mai май мая",
    "june jun červen června juni июнь июня июн",
    "july jul červenec července juli июль июля июл",
    "august aug srpen srpna август августа авг",
    "september sep sept září сентябрь сентября сен сент",
    "october oct říjen října oktober okt октябрь октября окт",
    "november nov listopad listopadu ноябрь ноября ноя нояб",
    "december dec prosinec prosince dezember dez декабрь декабря дек",
)
_MONTHS = {without_accents(name): month for month, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_MONTHS |= {
    name: month
    for month, name in enumerate(["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"], 1)
}

_ISO = re.compile("[0-9]{4}-[0-9]{2}-[0-9]{2}")
_TIME_OF_DAY = re.compile(r"(?:t|,? )\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc|[-+]\d\d(?::?\d\d)?)?$")
_WEEKDAY = re.compile(r"^(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?,? ")
_FILLER = re.compile(r"(?<=\d)(?:st|nd|rd|th)\b(?: of\b)?|(?<=\d) ?(?:г|года?)\.?$")
_QUARTER = re.compile(r"(?:q([1-4])|([1-4])\.? ?q)[-/ ]*(\d{4})|(\d{4})[-/ ]*q([1-4])")


class Written(NamedTuple):
    """A date as read with the day first and with the month first (None where that cannot be)."""

    dmy: date | None
    mdy: date | None
    remark: str = ""  # the rule that was applied, where the text alone does not give the day
    is_dotted: bool = False

    @property
    def order(self) -> Order | None:
        """The order that this date proves."""
        return "dmy" if self.mdy is None else "mdy" if self.dmy is None else None


def _day(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day) if year >= FIRST_YEAR else None
    except ValueError:
        return None


def _certain(day: date | None, remark: str = "") -> Written | None:
    return Written(day, day, remark) if day else None


def _period(what: str, year: int, first_month: int, last_month: int, is_end: bool) -> Written | None:
    if not (FIRST_YEAR <= year <= LAST_YEAR and 1 <= first_month <= 12):
        return None
    day = date(year, last_month, monthrange(year, last_month)[1]) if is_end else date(year, first_month, 1)
    return _certain(day, f"a bare {what} is its {'last' if is_end else 'first'} day")


def _year(digits: str) -> tuple[int, str]:
    if len(digits) != 2:
        return int(digits), ""
    century = 2000 if int(digits) < _CENTURY_TURNS_AT else 1900
    return century + int(digits), f"two-digit years run from 19{_CENTURY_TURNS_AT} to 20{_CENTURY_TURNS_AT - 1}"


def date_from_number(number: float, is_end: bool, epoch: date) -> Written | None:
    """Reads a year, 202712, 20271231 or a spreadsheet's day count. Within the years allowed, no two of them overlap."""
    if not 0 < number < 1e8:
        return None
    whole = int(number)
    if whole == _LAST_SERIAL:
        return _certain(date.max)
    if (_FIRST_SERIAL_DAY - epoch).days <= whole <= (date(LAST_YEAR, 12, 31) - epoch).days:
        return _certain(epoch + timedelta(whole), "numbers are the spreadsheet's day counts")
    if whole != number:
        return None
    if whole <= LAST_YEAR:
        return _period("year", whole, 1, 12, is_end)
    if whole < 1_000_000:
        return _period("month", whole // 100, whole % 100, whole % 100, is_end)
    return _certain(_day(whole // 10_000, whole // 100 % 100, whole % 100))


def _with_month_name(month: int, numbers: list[str], is_end: bool) -> Written | None:
    if [len(number) for number in numbers] == [4]:
        return _period("month", int(numbers[0]), month, month, is_end)
    if len(numbers) != 2:  # "Dec-27" may be a month or a day
        return None
    day, digits = reversed(numbers) if len(numbers[0]) == 4 else numbers
    year, remark = _year(digits)
    return _certain(_day(year, month, int(day)), remark)


def _in_figures(text: str, numbers: list[str], is_end: bool) -> Written | None:
    lengths = [len(number) for number in numbers]
    if len(numbers) == 2 and max(lengths) == 4 and min(lengths) <= 2:
        month, year = (int(number) for number in sorted(numbers, key=len))
        return _period("month", year, month, month, is_end)
    if len(numbers) != 3:
        return None
    first, second, third = map(int, numbers)
    if lengths[0] == 4:
        return _certain(_day(first, second, third))
    if lengths[2] == 2 and "-" in text:  # 27-12-31 may start with the year or end with it
        return None
    year, remark = _year(numbers[2])
    dmy, mdy = _day(year, second, first), _day(year, first, second)
    return Written(dmy, mdy, remark, is_dotted="." in text) if dmy or mdy else None


def parse_date(text: str, is_end: bool, epoch: date) -> Written | None:
    """Reads tidy text that holds one date. A bare year, quarter or month is its last day if `is_end`, else its first.

    >>> print(parse_date("únor 2028", is_end=True, epoch=date(1899, 12, 30)).dmy)
    2028-02-29
    """
    if len(text) > 60:
        return None
    if _ISO.fullmatch(text):  # the usual case, quickly
        return _certain(_day(*map(int, text.split("-"))))
    text = re.sub("[‐‑–−]", "-", without_accents(text))
    text = _FILLER.sub("", _TIME_OF_DAY.sub("", _WEEKDAY.sub("", text)))
    if re.fullmatch(r"[0-9]{4,8}(\.0+)?|[0-9]{5}\.[0-9]+", text):
        return date_from_number(float(text), is_end, epoch)
    if match := _QUARTER.fullmatch(text):
        quarter = int(match[1] or match[2] or match[5])
        return _period("quarter", int(match[3] or match[4]), 3 * quarter - 2, 3 * quarter, is_end)
    parts = re.findall(r"[0-9]+|[^-0-9 ./,]+", text)
    numbers = [part for part in parts if re.fullmatch("[0-9]{1,4}", part)]
    words = [part for part in parts if part not in numbers]
    if not words:
        return None if "," in text or text.startswith("-") else _in_figures(text, numbers, is_end)
    return _with_month_name(_MONTHS[words[0]], numbers, is_end) if len(words) == 1 and words[0] in _MONTHS else None
