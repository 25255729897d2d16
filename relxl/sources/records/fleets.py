"""The plant units of equipment lists, and the Fleets that lists of types give with them."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from relxl.plant.model import Plant, Reading, frame
from relxl.plant.names import quoted
from relxl.plant.tables import COMPONENTS, FLEETS, OUTAGES, TYPES
from relxl.sources.assembly.references import likeness
from relxl.sources.grid.cell_text import is_dash
from relxl.sources.headers.header_row import Layout
from relxl.sources.headers.meanings import Fit
from relxl.sources.records.parts import Part
from relxl.sources.tables.discovery import Discovery
from relxl.sources.tables.own_columns import used_note
from relxl.sources.tables.recognition import first_texts
from relxl.sources.tables.side_columns import Side


class PlantUnits:
    """A vague "Unit" is a plant unit only where it holds the names that Outages or Fleets use."""

    def __init__(self, found: Discovery, into: Plant) -> None:
        self._found = found
        layouts = [each.layout for each in found.found if each.table in (OUTAGES, FLEETS)]
        names = [*into.outages.plant_unit, *into.fleets.plant_unit]
        names += [name for layout in layouts for name in first_texts(layout, "plant_unit")]
        self._known = set(map(likeness, set(names))) - {""}

    def _are_in(self, layout: Layout, column: int) -> bool:
        return bool(self._known) and not self._known.isdisjoint(map(likeness, set(first_texts(layout, column))))

    def settle_components(self) -> None:
        for layout in (each.layout for each in self._found.found if each.table is COMPONENTS):
            vague = [
                index
                for index, heading in (layout.headings | layout.rivals).items()
                if heading.column.key == "plant_unit" and heading.fit is Fit.LOOSE
            ]
            for index in (index for index in vague if not self._are_in(layout, index)):
                layout.leave_to_planner(index)

    def settle_types(self, part: Part) -> None:
        """Finds the plant unit of a list that counts the units of its types."""
        layout, keys = part.found.layout, part.origin.readings.keys()
        if part.table is not TYPES or "installed" not in keys or not part.found.is_as_kept:
            return
        fits = {
            index: heading.fit
            for index, label in layout.labels.items()
            if index not in layout.headings and index not in layout.own
            for heading in self._found.glossary.meanings(label, FLEETS)
            if heading.column.key == "plant_unit"
        }
        is_by_unit = bool(fits) and (keys <= {"type", "description", "installed"} or part.rows.type.duplicated().any())
        for index in sorted(fits, key=lambda index: -fits[index]):
            if fits[index] is Fit.MAPPED or (is_by_unit and fits[index] > Fit.LOOSE) or self._are_in(layout, index):
                part.plant_unit, part.extras = index, part.extras.drop(columns=layout.labels[index])
                return


def fleets_of_lists(parts: list[Part], types: pd.DataFrame, sum_rows: bool) -> Iterator[Part]:
    """The parts of Fleets that the lists give, for the joined `types` that the table Fleets does not have."""
    lists = [part for part in parts if part.plant_unit is not None]
    if not lists:
        return
    units = pd.concat(map(_units, lists), keys=range(len(lists)), names=["part", "row"]).reset_index()
    entered = {likeness(name) for part in parts if part.table is FLEETS for name in part.rows.type}
    units = units[(units.plant_unit != "") & ~units.type.map(likeness).isin(entered)]
    units = units.assign(name=units.type.str.casefold(), place=units.plant_unit.map(likeness))
    units = units if sum_rows else units.drop_duplicates(["name", "place", "holder"])
    installed = types.installed.groupby(types.type.str.casefold()).first()
    is_whole = units.groupby("name").installed.transform("sum") == units.name.map(installed)
    units["installed"] = units.groupby(["name", "place"]).installed.transform("sum")
    fleets = units[is_whole].drop_duplicates(["name", "place"])
    for number, part in enumerate(lists):
        assert part.plant_unit is not None
        label = part.found.layout.labels[part.plant_unit]
        readings = {key: part.origin.readings[key] for key in ("type", "installed")}
        origin = replace(part.origin, readings=readings | {"plant_unit": Reading(label, part.plant_unit)})
        own = fleets[fleets.part == number]
        rows = frame(FLEETS, own.row.tolist(), **{key: own[key] for key in FLEETS.by_key})
        given = Part(FLEETS, part.found, rows, pd.DataFrame(index=rows.index), origin)
        if len(names := units.type[~is_whole & (units.part == number)].unique()):
            message = f"Some units of these types have no plant unit, so none of them is given one: {quoted(names)}."
            given.report(given.place(key="plant_unit"), f"{message} Fill it in for all.", "warning")
        if len(rows):
            given.report(given.place(key="plant_unit"), used_note([(label, "Plant unit")]), "note")
        yield given


def _units(part: Part) -> pd.DataFrame:
    """The `holder` tells a unit that two exports have from two units."""
    assert part.plant_unit is not None
    names = part.texts(part.plant_unit)
    return part.rows[["type", "installed"]].assign(
        plant_unit=names.mask(names.map(is_dash), ""), holder=part.holders(Side.UNIT)
    )
