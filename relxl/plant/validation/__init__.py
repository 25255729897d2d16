"""The rules that hold between the cells of a plant: in goes a Plant, out come its problems.

What one cell may hold is declared with its column.
"""

from collections import defaultdict

from relxl.plant.model import Plant
from relxl.plant.names import some
from relxl.plant.problems import Problem
from relxl.plant.structure import structure_problems
from relxl.plant.tables import (
    BUDGETS,
    COMPONENTS,
    DECISIONS,
    FLEETS,
    HISTORY,
    LIVES,
    LOG,
    OUTAGES,
    PLATFORMS,
    TYPES,
    USAGE,
)
from relxl.plant.validation import demand, equipment, outages, plant_units, platforms, records
from relxl.plant.validation.rows import Rows

_MOST_WARNINGS = 10
_RULES = {
    TYPES: (*equipment.OF_TYPES, *platforms.OF_TYPES, *outages.OF_TYPES),
    COMPONENTS: (*equipment.OF_COMPONENTS, *plant_units.OF_COMPONENTS),
    HISTORY: records.OF_HISTORY,
    USAGE: demand.OF_USAGE,
    LOG: demand.OF_LOG,
    LIVES: records.OF_LIVES,
    DECISIONS: records.OF_DECISIONS,
    PLATFORMS: (*platforms.OF_PLATFORMS, *plant_units.OF_PLATFORMS, *outages.OF_PLATFORMS),
    FLEETS: plant_units.OF_FLEETS,
    OUTAGES: (*plant_units.OF_OUTAGES, *outages.OF_OUTAGES),
    BUDGETS: records.OF_BUDGETS,
}


def validate(plant: Plant) -> list[Problem]:
    """Every error and warning that takes more than one cell to see."""
    problems = list(equipment.settings_problems(plant))
    for table, rules in _RULES.items():
        rows = Rows(plant, table)
        for rule in rules if rows.numbers else ():
            problems += _with_few_warnings(list(rule(rows)))
    return [*problems, *demand.stale_records(plant), *structure_problems(plant)]


def _with_few_warnings(problems: list[Problem]) -> list[Problem]:
    """One wrong unit would warn of every row. Errors are all kept: each row must be mended, or skipped."""
    by_column = defaultdict(list)
    for problem in problems:
        if problem.severity == "warning":
            by_column[problem.place.column].append(problem)
    kept = [problem for problem in problems if problem.severity != "warning"]
    for warnings in by_column.values():
        kept += warnings[:_MOST_WARNINGS]
        if rest := warnings[_MOST_WARNINGS:]:
            message = f"The warning above holds for these rows too: {some(problem.place.row for problem in rest)}."
            kept.append(Problem(rest[0].place, message, "warning"))
    return kept
