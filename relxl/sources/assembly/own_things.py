"""Columns and sheets that bear a newer name, and turn out by their errors to be the planner's own."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from relxl.plant.model import Plant
from relxl.plant.problems import Place, Problem
from relxl.plant.tables import FLEETS, TYPES
from relxl.sources.headers.meanings import Fit
from relxl.sources.tables.discovery import Discovery
from relxl.sources.tables.own_columns import carried_warning

_FIRST_EDITION = 3  # from which on a column may have to agree with other tables


def own_things(found: Discovery, plant: Plant, problems: Sequence[Problem]) -> dict[Place, Problem]:
    """The warning for each column, or else for each sheet, that is to be left unread."""
    errors = [problem for problem in problems if problem.severity == "error"]
    own: dict[Place, Problem] = {}
    sheets = {each.layout.sheet.place(): each for each in found.found if each.may_be_own}
    for error in errors:
        place = replace(error.place, row=None, column=None)
        if (each := sheets.get(place)) and place not in own:
            message = f"This is taken for a sheet of your own, and is not read. {error.message}"
            cure = f'If it is not the {each.table.name} that relxl means, give --sheet "{each.name}=".'
            own[place] = Problem(error.place, f"{message} {cure}", "warning")
    if own or not errors:
        return own
    columns = dict(_on_trial(found, plant))
    for error in errors:
        if (place := replace(error.place, row=None)) in columns and place not in own:
            own[place] = Problem(error.place, carried_warning(*columns[place], error.message), "warning")
    return own


def _on_trial(found: Discovery, plant: Plant) -> Iterator[tuple[Place, tuple[str, str]]]:
    """Each such column's label, and the name that it is read as. Outside a stored workbook, that very name is meant."""
    for each in (each for each in found.found if not each.layout.sheet.is_range):
        layout = each.layout
        for index, heading in layout.headings.items():
            is_doubted = layout.may_be_own(heading) and (each.in_lcm_workbook or heading.fit is not Fit.NAME)
            if is_doubted and heading.column.edition >= _FIRST_EDITION:
                yield layout.sheet.place(None, index), (layout.labels[index], heading.column.name)
        for origin in plant.origins[FLEETS.key].sheets if each.table is TYPES and FLEETS.key in plant.origins else ():
            if origin.place() == layout.sheet.place():
                label = origin.readings["plant_unit"].label
                if found.glossary.meanings(label, FLEETS)[0].fit < Fit.NAME:
                    yield origin.place(None, "plant_unit"), (label, "Plant unit")
