"""The rules for Settings, Types and Components."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from relxl.dates import HOURS_PER_DAY, HOURS_PER_YEAR
from relxl.plant.model import Plant
from relxl.plant.names import Speller
from relxl.plant.problems import Problem
from relxl.plant.tables import SETTINGS
from relxl.plant.validation.rows import Rows, day, duplicates, failures_without_time, unlisted_type, where

# Per hour: a failure every six weeks, and one in ten million years. Outside them the unit is the likelier fault.
HIGHEST_PLAUSIBLE_RATE = 1e-3
LOWEST_PLAUSIBLE_RATE = 1e-11


def settings_problems(plant: Plant) -> Iterator[Problem]:
    settings = plant.settings
    if settings.horizon and settings.horizon < settings.as_of:
        message = f"Horizon is {settings.horizon}, before the as-of date {settings.as_of}. Enter a later day."
        yield Problem(plant.place(SETTINGS, None, "horizon"), message)
    if settings.next_outage and settings.next_outage < settings.as_of:
        message = f"Next outage is {settings.next_outage}, before the as-of date {settings.as_of}. Enter the next one."
        yield Problem(plant.place(SETTINGS, None, "next_outage"), message, "warning")
    if settings.log_from and settings.log_until and settings.log_until < settings.log_from:
        message = f"Log until is {settings.log_until}, before Log from, {settings.log_from}. Correct one of the two."
        yield Problem(plant.place(SETTINGS, None, "log_until"), message)
    days = settings.outage_interval / HOURS_PER_DAY
    if len(plant.structure) and settings.next_outage and (settings.next_outage - settings.as_of).days > 1.1 * days:
        message = (
            f"Next outage is {settings.next_outage}, but Q covers only the Outage interval of {days:.0f} days. "
            "Correct one of the two, or Q is too low."
        )
        yield Problem(plant.place(SETTINGS, None, "next_outage"), message, "warning")
    if settings.risk > 0.5:
        yield Problem(plant.place(SETTINGS, None, "risk"), _likely_a_confidence(settings.risk), "warning")


def likely_confidences(rows: Rows) -> Iterator[Problem]:
    for at in where(rows["risk"] > 0.5):
        yield rows.warning(at, "risk", _likely_a_confidence(rows["risk"][at]))


def _likely_a_confidence(risk: float) -> str:
    return (
        f"Risk is {100 * risk:g}%, the chance of running out. To be that sure of a spare, enter {100 - 100 * risk:g}%."
    )


def dates_in_order(rows: Rows) -> Iterator[Problem]:
    reported: set[int] = set()
    keys = [key for key in ("production_start", "production_end", "support_end") if key in rows.table.by_key]
    for earlier, later in combinations(keys, 2):
        for at in set(where(rows[later] < rows[earlier])) - reported:
            reported.add(at)
            message = f"{rows.name(later)} is {day(rows[later][at])}, before {rows.name(earlier)}"
            yield rows.error(at, later, f"{message}, {day(rows[earlier][at])}. Correct one of the two dates.")


def _past_replacements(types: Rows) -> Iterator[Problem]:
    for at in where(types["replacement_date"] < np.datetime64(types.plant.settings.as_of)):
        message = f"Replacement date is {day(types['replacement_date'][at])}, which has passed, so it is not used."
        yield types.warning(at, "replacement_date", f"{message} If the type is still in use, enter a new one.")


def _zeros(rows: Rows) -> Iterator[Problem]:
    """An export writes 0 for what it does not know, and for what its format rounds away. Either would hide a risk."""
    meanings = {
        "failure_rate": "the unit never fails",
        "repair_time": "a spare is back at once",
        "order_time": "a new unit comes at once",
        "duty": "the units never run",
    }
    for key, meaning in meanings.items():
        for at in where(rows[key] == 0) if key in rows.table.by_key else ():
            message = f"{rows.name(key)} is 0, which means that {meaning}. If it is unknown, clear it."
            yield rows.warning(at, key, message)


def _field_data(types: Rows) -> Iterator[Problem]:
    for given, blank in ("failures", "exposure"), ("exposure", "failures"):
        for at in where(~np.isnan(types[given]) & np.isnan(types[blank])):
            cure = (
                "Enter the unit-hours in which they were counted" if blank == "exposure" else "Enter 0 if none failed"
            )
            message = f"{types.name(blank)} is blank, but {types.name(given)} is given, and is not used. {cure}."
            yield types.warning(at, blank, message)
    for at in where(
        types["failures"] > HIGHEST_PLAUSIBLE_RATE * np.where(types["exposure"], types["exposure"], np.nan)
    ):
        message = f"{types['failures'][at]:g} failures in {types['exposure'][at]:g} h is implausibly many."
        yield types.warning(at, "exposure", f"{message} Check the unit of Exposure, and that it adds up all units.")


def _life(rows: Rows) -> Iterator[Problem]:
    for given, blank in ("shape", "scale"), ("scale", "shape"):
        if not np.isnan(rows[given]).all():
            for at in where(~np.isnan(rows[given]) & np.isnan(rows.inherited(blank))):
                message = f"{rows.name(blank)} is blank, but {rows.name(given)} is given."
                yield rows.error(at, blank, f"{message} A Weibull law needs both: enter it, or clear both.")
    is_stated = ~np.isnan(rows["life_min"]) | ~np.isnan(rows["life_max"])
    if is_stated.any():
        least, most = rows.inherited("life_min") / HOURS_PER_YEAR, rows.inherited("life_max") / HOURS_PER_YEAR
        for at in where(is_stated & (least > most)):
            key = "life_min" if np.isnan(rows["life_max"][at]) else "life_max"
            message = f"Life min, {least[at]:g} years, is above Life max, {most[at]:g} years. Correct one of the two."
            yield rows.error(at, key, message)


def _rates(rows: Rows) -> Iterator[Problem]:
    with np.errstate(over="ignore", divide="ignore"):
        rates = {"failure_rate": rows["failure_rate"], "mtbf": 1 / rows["mtbf"], "scale": 1 / rows["scale"]}
    rates["random_rate"] = rows["random_rate"]
    for key, rate in rates.items():
        for at in where((rate > HIGHEST_PLAUSIBLE_RATE) | ((rate > 0) & (rate < LOWEST_PLAUSIBLE_RATE))):
            hours = 1 / float(rate[at])
            span = f"{hours:.3g} hours" if hours < HOURS_PER_YEAR else f"{hours / HOURS_PER_YEAR:.3g} years"
            example = "[FIT] or [1/year]" if key.endswith("rate") else "[years]"
            message = f"{rows.name(key)} means that a unit fails about every {span}, which is implausible."
            yield rows.warning(at, key, f"{message} Check the unit, and name it in the header, as in {example}.")
    for at in where(np.abs(np.log10(np.maximum(rates["failure_rate"], 1e-300)) + np.log10(rows["mtbf"])) > np.log10(2)):
        message = (
            f"MTBF is {rows['mtbf'][at]:.6g} h, which does not agree with Failure rate, {rates['failure_rate'][at]:.3g}"
        )
        yield rows.warning(at, "mtbf", f"{message} per hour. Failure rate is used. Check their units, or clear one.")


def _component_types(components: Rows) -> Iterator[Problem]:
    types = components.plant.types
    known = dict(zip(types["type"].tolist(), types["installed"].tolist(), strict=True))
    if not known:  # then a type is only a label
        return
    speller = Speller(known)
    counts: dict[str, int] = {}
    for at, name in enumerate(components["type"]):
        counts[name] = counts.get(name, 0) + 1
        if name and name not in known:
            yield components.error(at, "type", unlisted_type(name, speller))
        elif name and counts[name] == known[name] + 1:
            message = f'Components has more units of "{name}" than the {known[name]:g} that Types gives as Installed.'
            yield components.warning(at, "type", f"{message} Correct Installed, or clear it to have them counted.")


def _ages(components: Rows) -> Iterator[Problem]:
    as_of = components.plant.settings.as_of
    for at in where(components["in_service"] > np.datetime64(as_of)):
        message = f"In service is {day(components['in_service'][at])}, after the as-of date {as_of}. Check the date."
        yield components.warning(at, "in_service", message)


def _successors(types: Rows) -> Iterator[Problem]:
    """A Successor that is not in Types is only a label."""
    for at in where((types["successor"] == types["type"]) & (types["type"] != "") & (types["drop_in"] != 1)):
        yield types.warning(
            at, "successor", "Successor is the type itself. Enter the type that takes over, or clear it."
        )


OF_TYPES = (
    duplicates,
    dates_in_order,
    _past_replacements,
    likely_confidences,
    _zeros,
    _field_data,
    failures_without_time,
    _life,
    _rates,
    _successors,
)
OF_COMPONENTS = (duplicates, _component_types, _zeros, _life, _rates, _ages)
