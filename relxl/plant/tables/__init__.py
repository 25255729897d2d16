"""The input tables and their columns, each declared once."""

from relxl.plant.tables.projects import BUDGETS, FLEETS, OUTAGES, PLATFORMS
from relxl.plant.tables.records import DECISIONS, HISTORY, LIVES, LOG, USAGE
from relxl.plant.tables.settings import SETTINGS
from relxl.plant.tables.systems import COMPONENTS, LINKS, STRUCTURE
from relxl.plant.tables.types import TYPES

__all__ = [
    "BUDGETS",
    "COMPONENTS",
    "DECISIONS",
    "FLEETS",
    "HISTORY",
    "LINKS",
    "LIVES",
    "LOG",
    "OUTAGES",
    "PLATFORMS",
    "SETTINGS",
    "STRUCTURE",
    "TABLES",
    "TYPES",
    "USAGE",
]

TABLES = (TYPES, COMPONENTS, STRUCTURE, LINKS, HISTORY, LOG, LIVES, DECISIONS, PLATFORMS, FLEETS, OUTAGES, BUDGETS)
