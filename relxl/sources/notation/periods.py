"""Headers that name periods: JAN96, 2026-03, Q1 2026, 2025, or a row of dates."""

import re
from collections.abc import Mapping
from datetime import date, datetime
from functools import lru_cache

import numpy as np

from relxl.plant.names import without_accents
from relxl.plant.periods import DAY, Period, first_days
from relxl.sources.notation.dates import Written, parse_date

_USE = "demand|usage|used|consumption|consumed|issues|issued|failures|qty|spotreba|vydej|poruchy|verbrauch|расход"
_WITH_WORDS = re.compile(rf"(?:(?:{_USE})(?: in)?[ _:]+)?(.*?)(?:[ _]+(?:{_USE}))?")
_SHORT_YEAR = re.compile(r"([^\W\d_]{3,}|[ivx]{1,2}(?=[-./])|q[1-4]|[1-4]q)[-/ .'’]*([0-9]{2})")
_NUMBERED_MONTH = re.compile(r"([0-9]{4})[ _]?m?([01][0-9])|0([01][0-9])[./]([0-9]{4})")  # 2026M03, and SAP's 003.2026
_WEEK = re.compile(r"([0-9]{4})[- ]?w([0-9]{2})")
_SPAN = re.compile(r"([-0-9]{10}) to ([-0-9]{10})")
_PART_OF_A_YEAR = re.compile(r"[^\W\d_]{3,9}\.?|q[1-4]")
_EARLIEST_YEAR = 1970


@lru_cache(maxsize=4096)
def _ends(label: str, epoch: date) -> tuple[Written, Written] | None:
    """The first and the last day that a header names. They are one where it names a day."""
    words = _WITH_WORDS.fullmatch(without_accents(label[:60]))
    text = words[1] if words else ""
    if match := _SHORT_YEAR.fullmatch(text):
        text = f"{match[1]} {datetime.strptime(match[2], '%y').year}"
    elif match := _NUMBERED_MONTH.fullmatch(text):
        text = f"{match[1] or match[4]}-{match[2] or match[3]}"
    elif match := _WEEK.fullmatch(text):
        try:
            text = " to ".join(str(date.fromisocalendar(int(match[1]), int(match[2]), day)) for day in (1, 7))
        except ValueError:
            return None
    first, last = match.groups() if (match := _SPAN.fullmatch(text)) else (text, text)
    start, end = parse_date(first, False, epoch), parse_date(last, True, epoch)
    if start is None or end is None or not _EARLIEST_YEAR <= (start.dmy or start.mdy or date.min).year < date.max.year:
        return None
    return (start, end) if first <= last else None


def names_a_time(label: str, epoch: date) -> bool:
    return _ends(label, epoch) is not None


def lacks_its_year(label: str, epoch: date) -> bool:
    """Whether a header is a month or a quarter alone, such as "Jan"."""
    return bool(_PART_OF_A_YEAR.fullmatch(label.lower())) and names_a_time(f"{label} 2000", epoch)


def periods_named(labels: Mapping[int, str], epoch: date) -> dict[int, Period]:
    """The period of each header that names one. A day names one only in a regular row of days.

    >>> found = periods_named({0: "Type", 1: "JAN96", 2: "01/04/2026", 3: "01/07/2026"}, date(1899, 12, 30))
    >>> [period.label for period in found.values()]
    ['1996-01', '2026 Q2', '2026 Q3']
    """
    found = {index: ends for index, label in labels.items() if (ends := _ends(label, epoch))}
    days = {index: start for index, (start, end) in found.items() if start == end}
    periods = {
        index: Period(start.dmy, end.dmy)
        for index, (start, end) in found.items()
        if index not in days and start.dmy and end.dmy
    }
    readings = [[written.dmy for written in days.values()], [written.mdy for written in days.values()]]
    # 01/01, 01/02 and 01/03 are three months, in whichever order of day and month makes them so.
    by_days = max(map(periods_of_days, readings), key=lambda row: (bool(row), any(each.months for each in row)))
    return periods | dict(zip(days, by_days, strict=False))


def periods_of_days(given: list[date | None]) -> list[Period]:
    """The periods that a regular row of days stands for: each ends on a month's last day, or else begins on its day."""
    if None in given or len(set(given)) < 2:
        return []
    days = np.array(given, "datetime64[D]")
    months = days.astype("datetime64[M]")
    steps = np.diff(np.unique(days)) // DAY
    if ((days + DAY).astype("datetime64[M]") > months).all():
        starts, ends = first_days(days), days
    elif len(set(days - months)) == 1:
        starts = months.astype("datetime64[D]")
        length = months[0] + 1 - first_days((months + 1).astype("datetime64[D]") - DAY)[0].astype("datetime64[M]")
        ends = (months + length).astype("datetime64[D]") - DAY
    elif steps.min() in (7, 14, 28) and not (steps % steps.min()).any():
        starts, ends = days, days + (steps.min() - 1) * DAY
    else:
        return []
    return list(map(Period, starts.tolist(), ends.tolist()))
