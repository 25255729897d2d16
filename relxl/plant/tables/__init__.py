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
    "PROJECT_TABLES",
    "SETTINGS",
    "STRUCTURE",
    "TABLES",
    "TYPES",
    "USAGE",
]

PROJECT_TABLES = (PLATFORMS, FLEETS, OUTAGES, BUDGETS)
TABLES = (TYPES, COMPONENTS, STRUCTURE, LINKS, HISTORY, LOG, LIVES, DECISIONS, *PROJECT_TABLES)
