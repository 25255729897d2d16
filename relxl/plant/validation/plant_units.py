"""The rules for the plant units: that the tables agree on their names, and on the units that are in each."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from relxl.plant.model import Plant
from relxl.plant.names import Speller, quoted
from relxl.plant.problems import Problem
from relxl.plant.validation.rows import Rows, duplicates, unlisted_type, where


def named_in(*tables: pd.DataFrame) -> set[str]:
    return {name for table in tables for name in table.plant_unit.unique()} - {""}


def _platform_of_types(plant: Plant) -> dict[str, str]:
    """That of a lone type is itself."""
    types = plant.types.drop_duplicates("type")
    return dict(zip(types.type, types.platform.where(types.platform != "", types.type), strict=True))


def places_of_types(plant: Plant) -> pd.DataFrame:
    """Each `type` with each `plant_unit` that has any of it, and its `platform`.

    Units in no plant unit are in "", unless the plant has only one.
    """
    types, components = plant.types.drop_duplicates("type").set_index("type"), plant.components
    counted = components[~components.type.isin(plant.fleets.type)].assign(installed=1.0)
    placed = pd.concat([each[["type", "plant_unit", "installed"]] for each in (plant.fleets, counted)])
    sums = placed.groupby("type").installed.sum().reindex(types.index)
    has_more = (types.installed > sums) | (sums.isna() & (types.installed != 0))
    rest = pd.DataFrame({"type": types.index[has_more], "plant_unit": ""}, dtype=object)
    places = pd.concat([placed.loc[placed.installed > 0, ["type", "plant_unit"]], rest], ignore_index=True)
    if len(names := named_in(plant.fleets, components, plant.outages, plant.platforms)) == 1:
        places["plant_unit"] = names.pop()
    places = places[places.type.isin(types.index)].drop_duplicates()
    return places.assign(platform=places.type.map(_platform_of_types(plant)))


def _unknown(rows: Rows, known: set[str], cure: str) -> Iterator[Problem]:
    for at, name in enumerate(rows["plant_unit"]):
        if name and name not in known:
            message = f'Plant unit is "{name}", which is none of {quoted(sorted(known))}.'
            yield rows.error(at, "plant_unit", f"{message} Correct it, or {cure}.")


def _without_outages(rows: Rows) -> Iterator[Problem]:
    outages = rows.plant.outages
    if not (known := named_in(outages)):
        return
    if (outages.plant_unit != "").all():
        yield from _unknown(rows, known, "add its outages to Outages")
    elif others := [at for at, name in enumerate(rows["plant_unit"]) if name and name not in known]:
        message = f"The outages that name no plant unit hold for {quoted(dict.fromkeys(rows['plant_unit'][others]))}."
        yield rows.note(others[0], "plant_unit", f"{message} If one is misspelt, correct it.")


def _types_of_fleets(fleets: Rows) -> Iterator[Problem]:
    known = set(fleets.plant.types.type)
    speller = Speller(known)
    for at, name in enumerate(fleets["type"]) if known else ():
        if name and name not in known:
            yield fleets.error(at, "type", unlisted_type(name, speller))


def _sums(fleets: Rows) -> Iterator[Problem]:
    plant = fleets.plant
    # Rows that are given twice or cannot be read have their own errors, and no sum.
    counts = plant.fleets.installed.mask(plant.fleets.duplicated(["type", "plant_unit"]))
    sums = (
        counts.groupby(plant.fleets.type)
        .transform("sum")
        .mask(counts.isna().groupby(plant.fleets.type).transform("any"))
    )
    types = plant.types.drop_duplicates("type")
    stated = plant.fleets.type.map(types.set_index("type").installed).to_numpy(float)
    for at in where((np.abs(sums.to_numpy() - stated) > 0) & ~plant.fleets.type.duplicated().to_numpy()):
        name = fleets["type"][at]
        message = f'The fleets of "{name}" add up to {sums.iloc[at]:g}, but Types gives {stated[at]:g} as Installed.'
        yield fleets.error(at, "installed", f"{message} Correct one, or clear Installed in Types to have the sum used.")


def _units_of_components(components: Rows) -> Iterator[Problem]:
    plant = components.plant
    if not named_in(plant.fleets):
        yield from _without_outages(components)
        return
    known = named_in(plant.fleets, plant.outages)
    yield from _unknown(components, known, "add its rows to Fleets")
    stated, seen = plant.fleets.groupby(["type", "plant_unit"]).installed.sum().to_dict(), dict[object, int]()
    in_fleets = set(plant.fleets.type)
    for at, fleet in enumerate(zip(components["type"], components["plant_unit"], strict=True)):
        seen[fleet] = seen.get(fleet, 0) + 1
        if fleet[0] in in_fleets and fleet[1] in known and seen[fleet] == stated.get(fleet, 0) + 1:
            message = f'Components has more units of "{fleet[0]}" in {fleet[1]} than the {seen[fleet] - 1} in Fleets.'
            yield components.warning(at, "plant_unit", f"{message} Fleets counts. Correct one of the two.")


def _units_of_platforms(platforms: Rows) -> Iterator[Problem]:
    plant = platforms.plant
    named = named_in(plant.platforms)
    if plant.types.empty or not named:
        return
    if known := named_in(plant.fleets, plant.components, plant.outages):
        yield from _unknown(platforms, known, "enter in Fleets what is installed there")
    places = places_of_types(plant)
    units = places.groupby("platform").plant_unit.agg(set).to_dict()
    for at, (name, unit) in enumerate(zip(platforms["platform"], platforms["plant_unit"], strict=True)):
        if unit and unit in (known or named) and unit not in units.get(name, {unit}):
            message = f'No unit of "{name}" is known to be in {unit}, so this row is not used.'
            cure = "Enter in Fleets what is installed there. If that has been replaced, delete the row."
            yield platforms.warning(at, "plant_unit", f"{message} {cure}")


def _quotes_for_fewer_units(platforms: Rows) -> Iterator[Problem]:
    """Once one plant unit is done, the others would bear its share of the quote too."""
    fleets, of_types = platforms.plant.fleets, _platform_of_types(platforms.plant)
    sums = fleets.groupby([fleets.type.map(of_types).rename("platform"), "plant_unit"]).installed.sum(min_count=1)
    has_units = set(sums[sums > 0].reset_index().platform)
    emptied = sums[sums == 0].reset_index().groupby("platform").plant_unit.agg(list).to_dict()
    for at in where((platforms["plant_unit"] == "") & (platforms["migration_cost"] > 0)):
        if (name := platforms["platform"][at]) in emptied and name in has_units:
            message = (
                f'Fleets has none of "{name}" in {quoted(emptied[name])}, so the rest bears all its Migration cost.'
            )
            yield platforms.note(at, "migration_cost", f"{message} If a part of that has been spent, lower it.")


def _units_of_outages(outages: Rows) -> Iterator[Problem]:
    plant = outages.plant
    if plant.types.empty or len(named_in(plant.fleets, plant.components, plant.outages, plant.platforms)) < 2:
        return
    known, told = named_in(plant.fleets, plant.components), {""}
    for at, name in enumerate(outages["plant_unit"]) if known else ():
        if name not in known and name not in told:
            told.add(name)
            message = f'Nothing is installed in "{name}", so its outages are not used.'
            cure = f"If it is one of {quoted(sorted(known))}, correct it. Or else add its rows to Fleets."
            yield outages.warning(at, "plant_unit", f"{message} {cure}")
    places = places_of_types(plant)
    if len(unplaced := places.type[places.plant_unit == ""]) and (outages["plant_unit"] != "").all():
        message = f"These types have units in no plant unit, which get the outages of Settings: {quoted(unplaced)}."
        cure = "Enter them in Fleets, or list their outages here with a blank Plant unit."
        yield Problem(
            plant.place(outages.table), f"{message} {cure}", "note" if plant.settings.next_outage else "warning"
        )


OF_FLEETS = (duplicates, _types_of_fleets, _without_outages, _sums)
OF_COMPONENTS = (_units_of_components,)
OF_PLATFORMS = (_units_of_platforms, _quotes_for_fewer_units)
OF_OUTAGES = (_units_of_outages,)
