"""The rules for History, Lives, Decisions and Budgets."""

from collections.abc import Iterator
from itertools import zip_longest

import numpy as np

from relxl.dates import HOURS_PER_YEAR
from relxl.plant.model import PART, Origin
from relxl.plant.names import Speller, in_a_row, some
from relxl.plant.periods import period_hours
from relxl.plant.problems import Problem
from relxl.plant.tables import BUDGETS, DECISIONS, HISTORY
from relxl.plant.validation.rows import Rows, day, duplicates, failures_without_time, where


def _duplicate_periods(history: Rows) -> Iterator[Problem]:
    first: dict[tuple[str, object], int] = {}
    for position, (name, end) in enumerate(zip(history["type"], history["period_end"].tolist(), strict=True)):
        earlier = first.setdefault((name, end), position)
        if name and end and earlier != position:
            other = history.other(earlier, position)
            message = f'The period of "{name}" that ends on {end:%Y-%m-%d} is also in {other}.'
            yield history.error(position, "period_end", f"{message} Add the two rows up, or delete one.")


def _future_periods(history: Rows) -> Iterator[Problem]:
    as_of = history.plant.settings.as_of
    for at in where(history["period_end"] > np.datetime64(as_of)):
        message = f"Period end is {day(history['period_end'][at])}, after the as-of date {as_of}, but it is counted."
        yield history.warning(at, "period_end", f"{message} If its failures are not all in yet, delete the row.")


def _period_starts(history: Rows) -> Iterator[Problem]:
    starts, ends = history["period_start"], history["period_end"]
    for at in where(starts > ends):
        message = f"Period start is {day(starts[at])}, after Period end, {day(ends[at])}. Correct one of the two dates."
        yield history.error(at, "period_start", message)
    hours = period_hours(history.plant.entered(HISTORY))
    for at in where(np.isnan(hours) & np.isnan(history["exposure"]) & ~np.isnat(ends))[:1]:
        message = "The length of the period is not known, so its Failures are not used. Enter Period start or Exposure."
        yield history.warning(at, "period_end", message)


def unknown_types(records: Rows) -> Iterator[Problem]:
    """A record outlives the types in it, so an unknown type is no error."""
    known = set(records.plant.types["type"].tolist())
    names = records["type"].tolist()
    unknown = [name for name in dict.fromkeys(names) if name and name not in known]
    if known and unknown:
        unrecorded = Speller(known.difference(names), likeness=0.8)
        near = [unrecorded.nearest(name) for name in unknown[:5]]
        listed = (f'"{name}"' + (f' (near "{hint}")' if hint else "") for name, hint in zip_longest(unknown, near))
        message = f"{records.table.name} has types that are not in Types, and get no plan: {some(listed)}."
        yield records.warning(names.index(unknown[0]), "type", f"{message} If one is misspelt, correct it.")


def _entry_ages(lives: Rows) -> Iterator[Problem]:
    entry, age = lives["entry_age"] / HOURS_PER_YEAR, lives["age"] / HOURS_PER_YEAR
    for at in where(entry > age):
        message = f"Entry age, {entry[at]:g} years, is above Age, {age[at]:g} years. Both count from when it was new."
        yield lives.error(at, "entry_age", f"{message} Correct one of the two.")


def _statuses(decisions: Rows) -> Iterator[Problem]:
    choices = DECISIONS.by_key["status"].choices
    for at, status in enumerate(decisions["status"]):
        if status and status.casefold() not in choices:
            message = f'Status is "{status}", which changes nothing. The known ones are {in_a_row(list(choices))}.'
            yield decisions.warning(at, "status", message)


def _untils(decisions: Rows) -> Iterator[Problem]:
    for at in where(~np.isnat(decisions["until"])):
        if decisions["status"][at].casefold() not in ("deferred", "done"):
            yield decisions.warning(at, "until", "Until counts only where Status is deferred. Enter that, or clear it.")


def _unknown_budgets(budgets: Rows) -> Iterator[Problem]:
    """Elsewhere "n/a" and "?" are blanks, but here a blank lifts the limit."""
    origin = budgets.plant.origins.get(BUDGETS.key, Origin())
    for at in where(np.isnan(budgets["budget"])):
        part, row = divmod(budgets.numbers[at], PART)
        reading = origin.sheets[part].readings.get("budget")
        if reading and (text := str(origin.sheets[part].cells(reading.column, [row])[0] or "").strip()):
            message = f'Budget is "{text}", which is read as no limit from this year on.'
            yield budgets.warning(at, "budget", f"{message} To have the year before hold on, delete the row.")


OF_HISTORY = (_duplicate_periods, _future_periods, _period_starts, unknown_types, failures_without_time)
OF_LIVES = (_entry_ages, unknown_types)
OF_DECISIONS = (duplicates, _statuses, _untils)
OF_BUDGETS = (duplicates, _unknown_budgets)
