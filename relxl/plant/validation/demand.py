"""The rules for the records of demand: a Log, and periods in columns. In both, what is not there counts as none."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from relxl.dates import Dates
from relxl.plant.model import Plant
from relxl.plant.names import quoted, some
from relxl.plant.other_keys import other_key_hint
from relxl.plant.periods import DAY, Period, apart, log_span
from relxl.plant.problems import Place, Problem
from relxl.plant.tables import HISTORY, LOG, SETTINGS, TYPES, USAGE
from relxl.plant.validation.records import unknown_types
from relxl.plant.validation.rows import Rows, day, duplicates, where

_SHORTEST_SPAN = 28  # days
_LONG_SILENCE = 90  # days
_STALE = 550  # days: records that are closed once a year are not yet that old
# Among evenly scattered dates, a gap of this many usual ones comes about once in 100,000.
_UNLIKELY_GAP = 12
_BUSY = 10  # types with demand in a usual period, from which on a period can stand out
_STANDS_OUT = 3  # times as many types, or as few


def _span(log: Rows) -> Iterator[Problem]:
    plant, settings = log.plant, log.plant.settings
    span, dates = log_span(plant.log, settings.log_from, settings.log_until), log["date"]
    if span is None:
        if not np.isnat(dates).all() and not (settings.log_from and settings.log_until):
            key = "log_from" if settings.log_from else "log_until"
            message = f"{SETTINGS.by_key[key].name} is {getattr(settings, key)}, which leaves out the whole Log."
            yield Problem(plant.place(SETTINGS, None, key), f"{message} Correct it, or clear it.")
        return
    days = (span.end - span.start).days + 1
    message = f"The Log is taken to cover {span.start} to {span.end}: {days:,} day{'s' * (days > 1)}."
    if not (settings.log_from and settings.log_until):
        message += " Its own dates say so. If it covers more, the rates are too high: set Log from and Log until"
        message += " (--log-from, --log-until)."
    yield Problem(plant.place(LOG), message, "warning" if days < _SHORTEST_SPAN else "note")
    is_outside = (dates < np.datetime64(span.start)) | (dates > np.datetime64(span.end))
    if outside := where(is_outside & (log["quantity"] != 0)):
        message = f"Date is {day(dates[outside[0]])}, outside Log from and Log until. Such rows are not counted:"
        yield log.warning(outside[0], "date", f"{message} {len(outside):,}. To count them, widen the span.")
    if span.end > settings.as_of:
        message = f"The Log runs until {span.end}, after the as-of date {settings.as_of}, and all that time is counted."
        cure = "If it cannot be known yet, the rates are too low: correct the date."
        place = plant.place(LOG, log.numbers[plant.log.date.argmax()], "date")
        place = plant.place(SETTINGS, None, "log_until") if settings.log_until else place
        yield Problem(place, f"{message} {cure}", "warning")
    yield from _silence(log, span, np.where(is_outside, np.datetime64("NaT"), dates))


def _silence(log: Rows, span: Period, dates: Dates) -> Iterator[Problem]:
    """A mistyped year or a missing export stretches the span, and lowers every rate."""
    days = np.unique(np.concatenate([dates[~np.isnat(dates)].astype("datetime64[D]"), np.array(span, "datetime64[D]")]))
    gaps = np.diff(days) / DAY
    if len(gaps) < 5 or gaps.max() < max(_LONG_SILENCE, _UNLIKELY_GAP * (gaps.sum() - gaps.max()) / (len(gaps) - 1)):
        return
    longest = int(gaps.argmax())
    stray = days[longest if 2 * longest < len(gaps) else longest + 1]
    rows = [log.numbers[at] for at in where(dates == stray)]
    message = f"The Log has nothing between {days[longest]} and {days[longest + 1]}, which counts as no demand."
    cure = "If a date is wrong or an export is missing, the rates are too low: mend it, or set Log from and Log until."
    yield Problem(log.plant.place(LOG, rows[0] if rows else None, "date"), f"{message} {cure}", "warning")


def _no_issues(log: Rows) -> Iterator[Problem]:
    if (log["quantity"] <= 0).all():
        yield log.warning(0, "quantity", "The Log has no issue at all, so no type had any demand. Check the export.")


def _components(log: Rows) -> Iterator[Problem]:
    components = log.plant.components
    types = log.plant.log.component.map(dict(zip(components.component, components.type, strict=True))).to_numpy(object)
    is_known = np.array([isinstance(name, str) for name in types])
    for at in where(is_known & (types != "") & (types != log["type"]))[:1]:
        message = f'Components gives "{log["component"][at]}" the type "{types[at]}", not "{log["type"][at]}".'
        yield log.note(at, "component", f"{message} Such rows count for the type that the Log names.")
    if len(components) and (unknown := where(~is_known & (log["component"] != ""))):
        names = quoted(dict.fromkeys(log["component"][unknown]))
        yield log.note(unknown[0], "component", f"These are not in Components, so they count only as demand: {names}.")


def _unnamed_types(records: Rows) -> Iterator[Problem]:
    types = records.plant.types.type
    unnamed = types[~types.isin(set(records["type"].tolist()))]
    name, place = records.table.name, records.plant.place(records.table)
    if len(unnamed) == len(types) > 0:
        extras = records.plant.extras
        hint = other_key_hint(extras.get(TYPES.key), records["type"])
        hint = hint or other_key_hint(extras.get(records.table.key), types) or " Check its column Type."
        yield Problem(place, f"{name} names no type of Types, and is not used.{hint}", "warning")
    elif len(unnamed):
        message = f"{name} names {len(types) - len(unnamed):,} of the {len(types):,} types."
        yield Problem(place, f"{message} The others had no demand in its time: {quoted(unnamed)}.", "note")


def _header(usage: Rows, period: Period) -> tuple[Place, str]:
    """Where the header of a period stands, and how it is written."""
    origin = usage.plant.origins.get(USAGE.key)
    for sheet in origin.sheets if origin else ():
        if reading := sheet.readings.get(period.label):
            return sheet.place(sheet.header_row, period.label), reading.label
    return replace(usage.plant.place(USAGE), row=1), period.label


def _periods(usage: Rows) -> Iterator[Problem]:
    periods, as_of = sorted(map(Period.of, usage.plant.usage.columns[1:])), usage.plant.settings.as_of
    kept = apart(periods)
    past = [period for period in kept if period.start <= as_of]
    findings = {
        "overlap shorter ones, and are not counted": sorted(set(periods) - set(kept)),
        f"begin after the as-of date {as_of}, and are not counted": kept[len(past) :],
        f"are not over on the as-of date {as_of}, but count as if they were": [p for p in past if p.end > as_of],
    }
    for what, found in findings.items():
        if found:
            message = f"Periods that {what}: {some(period.label for period in found)}."
            yield Problem(_header(usage, found[0])[0], message, "warning")
    if gaps := [(one, later) for one, later in pairwise(past) if (later.start - one.end).days > 1]:
        between = some((f"{one.label} and {later.label}" for one, later in gaps), most=3)
        message = f"No column covers the time between {between}, so it is not counted. If it had no demand, add it."
        yield Problem(_header(usage, gaps[0][1])[0], message, "note")
    yield from _odd_periods(usage, past)


def _odd_periods(usage: Rows, periods: list[Period]) -> Iterator[Problem]:
    """A period in which far more or far fewer types were used than in the others is likelier a fault of the records."""
    lengths = np.array([period.months for period in periods])
    counts = np.array([(usage[period.label] > 0).sum() for period in periods])
    for period, count in zip(periods, counts, strict=True):
        usual = np.median(counts[lengths == period.months])
        if (usual >= _BUSY and not usual / _STANDS_OUT <= count <= usual * _STANDS_OUT) or (
            count == 0 and usual >= _BUSY / 2
        ):
            place, label = _header(usage, period)
            message = f"{count:,} types were used in {period.label}, and {usual:,.0f} in a usual period."
            cure = f'If its figures are wrong or not all in, delete the column, or give --map "{label}=".'
            yield Problem(place, f"{message} {cure}", "warning")


def stale_records(plant: Plant) -> Iterator[Problem]:
    """An old export, or a wrong as-of date, gives the demand of another time."""
    as_of, ends = plant.settings.as_of, {}
    if span := log_span(plant.log, plant.settings.log_from, plant.settings.log_until):
        ends[LOG] = span.end
    if len(plant.usage) and len(plant.usage.columns) > 1:
        ends[USAGE] = max(Period.of(label).end for label in plant.usage.columns[1:])
    # Failures with their Exposure may well be those of a study, or of another plant.
    if (ends or plant.history.exposure.isna().any()) and plant.history.period_end.notna().any():
        ends[HISTORY] = plant.history.period_end.max().date()
    table = max(ends, key=ends.__getitem__, default=None)
    if table and (days := (as_of - ends[table]).days) > _STALE:
        message = f"The records end on {ends[table]}, {days / 365.25:.1f} years before the as-of date {as_of}."
        cure = "The plan takes the demand to be as it was then. Add the later records, or correct As of (--as-of)."
        yield Problem(plant.place(table), f"{message} {cure}", "warning")


OF_LOG = (_span, _no_issues, unknown_types, _unnamed_types, _components)
OF_USAGE = (duplicates, unknown_types, _unnamed_types, _periods)
