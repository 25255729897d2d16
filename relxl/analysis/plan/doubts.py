"""Warnings about projects, where the plan cannot do what the inputs seem to mean."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from relxl.model.actions import DONE, OF_A_PROJECT, plain_id
from relxl.plant.names import counted, quoted, some
from relxl.plant.problems import Problem
from relxl.plant.tables import DECISIONS, SETTINGS, TYPES
from relxl.resolving import Resolved


def about_projects(resolved: Resolved) -> list[Problem]:
    return [*_crowded_outages(resolved), *_under_way_without_a_date(resolved), *_partly_placed(resolved)]


def _crowded_outages(resolved: Resolved) -> Iterator[Problem]:
    """Replacement dates are never overruled, so they can break Projects per outage."""
    if not (most := resolved.plant.settings.projects_per_outage):
        return
    model, projects, at_outage = resolved.model, resolved.model.projects, defaultdict(list)
    for project in np.flatnonzero(projects.is_dated & model.platforms.is_named[projects.platform]).tolist():
        at_outage[projects.entered[project], projects.plant_unit[project]].append(model.project_name(project))
    for (hours, _), names in sorted(at_outage.items()):
        if len(names) > most:
            message = (
                f"Projects per outage is {most:g}, but {counted(len(names), 'project')} have the Replacement date "
                f"{model.calendar.day(hours)}: {some(names)}. The plan keeps their dates. Move one, or raise the limit."
            )
            yield Problem(resolved.plant.place(SETTINGS, None, "projects_per_outage"), message, "warning")


def _under_way_without_a_date(resolved: Resolved) -> Iterator[Problem]:
    """A mark does not say for which outage the work was started, so it cannot hold the project there."""
    decisions = resolved.plant.decisions
    rows = zip(decisions.index, decisions.action_id, decisions.status, strict=True)
    if not (row_of := {plain_id(each): row for row, each, status in rows if status.casefold() == DONE}):
        return
    model, projects = resolved.model, resolved.model.projects
    is_undated = np.isinf(projects.stated) & ~projects.is_declined & (projects.installed != 0)
    for project in np.flatnonzero(is_undated).tolist():
        ids = (model.step_of(project, kind)[1] for kind in OF_A_PROJECT)
        if marked := next((each for each in ids if model.decisions.about(each).status == DONE), ""):
            message = (
                f'"{marked}" is marked done, but {model.project_name(project)} is still installed, and has no '
                "Replacement date to come. So the plan may move that project, or drop it. If it is under way, enter "
                "its date. If it is finished, enter 0 as Installed for the units that have left."
            )
            yield Problem(resolved.plant.place(DECISIONS, row_of[plain_id(marked)], "status"), message, "warning")


def _partly_placed(resolved: Resolved) -> Iterator[Problem]:
    """A platform's units that are in no plant unit make a project which no plant could carry out by itself."""
    layout, types = resolved.layout, resolved.plant.types
    platform, is_unplaced = layout.platform[layout.units.type], (layout.units.names == "")[layout.units.plant_unit]
    is_apart = is_unplaced & np.isin(platform, platform[~is_unplaced]) & layout.is_named[platform]
    if (rows := layout.units.type[is_apart & (layout.units.installed != 0)]).size:
        message = (
            f"Some units of {quoted(types.type.iloc[rows])} are in no plant unit, though the rest of their platform "
            "is. They are planned as a project of their own. Enter in Fleets how many each plant unit has."
        )
        yield Problem(resolved.plant.place(TYPES, types.index[rows[0]], "installed"), message, "warning")
