"""Rows of Types that head a section, such as POWER SUPPLIES, and would pass for types of which nothing is known."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

from relxl.plant.model import Plant
from relxl.plant.names import quoted
from relxl.plant.problems import Problem
from relxl.plant.tables import TABLES, TYPES, USAGE
from relxl.sources.formats.lcm_version import stored_format

_FEWEST_COLUMNS = 3  # with fewer, a row with nothing but a name is too usual to tell anything


def without_headings(plant: Plant) -> tuple[Plant, list[Problem]]:
    """Leaves out each name that is alone in its row, stands over a record, looks unlike one and is used nowhere."""
    types, origin = plant.types, plant.origins.get(TYPES.key)
    if origin is None or len(origin.readings) < _FEWEST_COLUMNS:
        return plant, []
    others = types[[key for key in origin.readings if key != "type"]]
    is_bare = (others.isna() | (others == "")).all(axis="columns")
    if (extras := plant.extras.get(TYPES.key)) is not None and is_bare.any():
        is_bare &= extras.reindex(types.index).isna().all(axis="columns")
    if not is_bare.any() or is_bare.all() or stored_format(Path(origin.file)):
        return plant, []
    looks = Counter(map(_look, types.type[~is_bare]))
    used = {name for table in (*TABLES, USAGE) if table is not TYPES for name in plant.table(table).get("type", ())}
    used.update(types.successor)
    names = types.type[is_bare & (types.index < is_bare[~is_bare].index[-1])]
    found = {row: name for row, name in names.items() if name and name not in used and _stands_out(name, looks)}
    if not found:
        return plant, []
    rows = types.index[types.index.isin(list(found))]
    headings = quoted(found.values())
    message = f"Taken for headings, and not for types: {headings}. If one is a type, fill in another cell of its row."
    extra = {} if extras is None else {TYPES.key: extras.drop(index=rows, errors="ignore")}
    warning = Problem(plant.place(TYPES, int(rows[0]), "type"), message, "warning")
    return replace(plant, types=types.drop(index=rows), extras={**plant.extras, **extra}), [warning]


def _look(name: str) -> tuple[bool, bool]:
    return any(map(str.isdigit, name)), name.isupper()


def _stands_out(name: str, looks: Counter[tuple[bool, bool]]) -> bool:
    """Part numbers have figures in them, and a heading among plain names is in capitals or ends with a colon."""
    has_figures, is_upper = _look(name)
    if name.endswith(":"):
        return True
    if has_figures:  # "24 V POWER SUPPLIES", "1. Controllers"
        words = [word for word in name.split() if word.isalpha() and len(word) > 3]
        return bool(words) and (name.split()[0].endswith(".") or (is_upper and len(words) > 1))
    alike = looks[False, True] if is_upper else looks[False, False] + looks[False, True]
    return 2 * alike < looks.total()
