"""The rules for the days of outages, and for the Replacement dates that must fall on them."""

from collections.abc import Iterator, Mapping

import numpy as np

from relxl.dates import HOURS_PER_DAY, NEVER
from relxl.model.calendar import Outages
from relxl.plant.model import Plant
from relxl.plant.periods import days_of
from relxl.plant.problems import Problem
from relxl.plant.validation.plant_units import places_of_types
from relxl.plant.validation.rows import Rows, day, where

_SHORTEST_CYCLE = 90  # days


def _listed(plant: Plant) -> dict[str, Outages]:
    units = plant.outages.dropna(subset="date").groupby("plant_unit").date
    return {str(name): Outages.as_listed(days_of(days), plant.settings.outage_interval) for name, days in units}


def _continuations(rows: Rows) -> Iterator[Problem]:
    """A record of past stops, or the last day of an outage in a row of its own, gives a calendar that nobody meant."""
    settings = rows.plant.settings
    for name, outages in _listed(rows.plant).items():
        last, days = outages.listed[-1], outages.interval / HOURS_PER_DAY
        if last < np.datetime64(settings.as_of):
            why, cure = "All have passed.", "Add those that are planned."
        elif days < _SHORTEST_CYCLE and len(outages.listed) > 1 and not last >= np.datetime64(settings.horizon):
            why, cure = "That is the gap between the last two.", "Give each outage one row, and add a later one."
        else:
            continue
        message = f"After {last}, the outages{f' of {name}' * bool(name)} are taken to go on every {days:.0f} days."
        at = where((rows["date"] == last) & (rows["plant_unit"] == name))[0]
        yield rows.warning(at, "date", f"{message} {why} {cure}")


def _to_come(rows: Rows) -> list[int]:
    dates = rows["replacement_date"]
    return where((dates >= np.datetime64(rows.plant.settings.as_of)) & (dates < NEVER))


def _off_outage(rows: Rows, at: int, units: set[str], calendars: Mapping[str, Outages]) -> Iterator[Problem]:
    """An error among the outages that are listed, and a warning among those that are only assumed."""
    entered = rows["replacement_date"][at].astype("datetime64[D]")
    for unit in sorted(units):
        outages = calendars.get(unit, calendars.get(""))
        if outages is None or entered in (days := outages.between(np.datetime64(rows.plant.settings.as_of), entered)):
            continue
        nearest = [day(each) for each in (*days[days < entered][-1:], *days[days > entered][:1])]
        message = f"Replacement date is {entered}, which is no outage{f' of {unit}' * bool(unit)}."
        cure = f"Enter the nearest, {' or '.join(nearest)}, or add this day to Outages."
        cure += " For a day in each plant unit, give each a row in Platforms." * (len(units) > 1)
        is_listed = len(rows.plant.outages) and entered < outages.listed[-1]
        yield (rows.error if is_listed else rows.warning)(at, "replacement_date", f"{message} {cure}")
        return


def _dates_of_types(types: Rows) -> Iterator[Problem]:
    if len(types.plant.outages) and (dated := _to_come(types)):
        units = places_of_types(types.plant).groupby("type").plant_unit.agg(set).to_dict()
        calendars = _listed(types.plant)
        for at in dated:
            yield from _off_outage(types, at, units.get(types["type"][at], set()), calendars)


def _past_projects(platforms: Rows) -> Iterator[Problem]:
    """Nothing tells whether it was done, so the planner must bring the tables up to date."""
    has_a_whole_quote = (platforms["plant_unit"] == "") & ~np.isnan(platforms["migration_cost"])
    for at in where(platforms["replacement_date"] < np.datetime64(platforms.plant.settings.as_of)):
        message = f"Replacement date is {day(platforms['replacement_date'][at])}, which has passed, so it is not used."
        cure = (
            "If the replacement was made, enter 0 as Installed for the units that have left, add those that were kept "
            "as spares to Stock, and clear this date."
        )
        quotes = where(has_a_whole_quote & (platforms["platform"] == platforms["platform"][at]))
        if quotes and platforms["plant_unit"][at]:
            cure += f" Also lower the Migration cost in {platforms.other(quotes[0], at)} to what is left to replace."
        yield platforms.warning(at, "replacement_date", f"{message} {cure}")


def _dates_of_platforms(platforms: Rows) -> Iterator[Problem]:
    plant, settings = platforms.plant, platforms.plant.settings
    if not (dated := _to_come(platforms)):
        return
    calendars = _listed(plant)
    if not calendars and settings.next_outage:
        calendars = {"": Outages(np.array([settings.next_outage], "datetime64[D]"), settings.outage_interval)}
    units = places_of_types(plant).groupby("platform").plant_unit.agg(set).to_dict()
    dated_apart = {(platforms["platform"][at], platforms["plant_unit"][at]) for at in dated}
    for at in dated:
        name, own = platforms["platform"][at], platforms["plant_unit"][at]
        others = {unit for unit in units.get(name, ()) if not unit or (name, unit) not in dated_apart}
        yield from _off_outage(platforms, at, {own} if own else others, calendars)


OF_OUTAGES = (_continuations,)
OF_TYPES = (_dates_of_types,)
OF_PLATFORMS = (_past_projects, _dates_of_platforms)
