"""The plant units: which units are in each, and when it is down."""

import numpy as np
import pandas as pd

from relxl.arguments import Floats, Integers
from relxl.members import Members
from relxl.model.calendar import Outages
from relxl.plant.model import Plant
from relxl.plant.periods import days_of


class Whereabouts:
    """Today's fleets, in the order of Types: the `type`, the `plant_unit` and how many are `installed`.

    Plant units are numbered in the order of their outages and sizes, so that no result depends on their `names`.
    """

    def __init__(self, plant: Plant, installed: Floats, platform: Integers) -> None:
        self._plant, self._rows = plant, pd.Index(plant.types.type)
        tables = plant.fleets, plant.components, plant.outages, plant.platforms
        named = {name for table in tables for name in table.plant_unit.unique()} - {""}
        self._unnamed = named.pop() if len(named) == 1 else ""
        fleets = self._fleets(installed, platform)
        of_components = plant.components.plant_unit.replace("", self._unnamed).to_numpy()
        of_type = self._type_of(plant.components)

        sizes = fleets.groupby("plant_unit").installed.sum().to_dict()
        outages = {name: self._outages(str(name)) for name in {*sizes, *of_components[of_type < 0]} or {""}}
        names = sorted(outages, key=lambda name: (outages[name].listed.tolist(), sizes.get(name, 0), name))
        self.names, self.outages = np.array(names, dtype=object), [outages[name] for name in names]
        self.has_unlisted_outages = any(self._listed(name).empty for name in self.names)
        fleets["plant_unit"] = pd.Index(names).get_indexer(pd.Index(fleets.plant_unit))
        fleets = fleets.sort_values(["type", "plant_unit"], ignore_index=True)
        self.type, self.plant_unit, self.installed = (fleets[key].to_numpy() for key in fleets.columns)
        self.fleets_of_type = Members(self.type, len(installed))

        # A component that names no plant unit with a fleet of its type is taken to be in the largest.
        unit = pd.Index(names).get_indexer(pd.Index(of_components))
        own = pd.Index(self.type * len(names) + self.plant_unit).get_indexer(pd.Index(of_type * len(names) + unit))
        largest = fleets.sort_values(["type", "installed"], ascending=[True, False]).drop_duplicates("type").index
        self.fleet_of_component = np.where((own >= 0) & (unit >= 0), own, np.append(largest, -1)[of_type])
        self.unit_of_component = np.where(of_type >= 0, np.append(self.plant_unit, 0)[self.fleet_of_component], unit)

    def _type_of(self, table: pd.DataFrame) -> Integers:
        return np.asarray(self._rows.get_indexer(pd.Index(table.type)))

    def _fleets(self, installed: Floats, platform: Integers) -> pd.DataFrame:
        """From Fleets; or else from Components, with the rest of Installed in no named plant unit."""
        stated, listed = (
            each.assign(type=self._type_of(each)) for each in (self._plant.fleets, self._plant.components)
        )
        listed = listed[(listed.plant_unit != "") & ~listed.type.isin(stated.type)].assign(installed=1.0)
        placed = pd.concat([each[["type", "plant_unit", "installed"]] for each in (stated, listed)])
        placed = placed[(placed.type >= 0) & (placed.installed > 0)]
        in_units = np.bincount(placed.type, placed.installed, len(installed))
        rest = pd.DataFrame(
            {"type": range(len(installed)), "plant_unit": self._unnamed, "installed": installed - in_units}
        )
        fleets = pd.concat([placed, rest[(rest.installed > 0) | (in_units == 0)]], ignore_index=True)
        # A type that is installed nowhere makes no project of its own.
        is_empty, of_platform = fleets.installed == 0, platform[fleets.type]
        if is_empty.any():
            somewhere = fleets.plant_unit.mask(is_empty).groupby(of_platform).transform("first")
            fleets["plant_unit"] = fleets.plant_unit.mask(is_empty, somewhere.fillna(self._unnamed))
        return fleets.groupby(["type", "plant_unit"], sort=False).sum(min_count=1).reset_index()

    def _listed(self, name: str) -> "pd.Series[pd.Timestamp]":
        rows = self._plant.outages.dropna(subset="date")
        return rows.date[rows.plant_unit == (name if name in set(rows.plant_unit) else "")]

    def _outages(self, name: str) -> Outages:
        settings, listed = self._plant.settings, self._listed(name)
        days = days_of(listed) if len(listed) else np.array([settings.next_outage or settings.as_of], "datetime64[D]")
        return Outages.as_listed(days, settings.outage_interval)
