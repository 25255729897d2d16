"""A log of notifications or work orders names the unit that failed. Its type is the one that Components gives it."""

from dataclasses import replace

import pandas as pd

from relxl.plant.names import quoted
from relxl.plant.other_keys import other_key_hint
from relxl.plant.tables import COMPONENTS, LOG
from relxl.sources.assembly.references import Keys
from relxl.sources.records.parts import Part
from relxl.sources.tables.discovery import Told


def give_logs_their_types(parts: list[Part], known: pd.DataFrame) -> None:
    """`known` are the components of the workbook that the sources go into."""
    lists = [part for part in parts if part.table is COMPONENTS]
    types = {
        unit: name
        for rows in (known, *(part.rows for part in lists))
        for unit, name in zip(rows.component, rows.type, strict=True)
        if unit and name
    }
    for log in (part for part in parts if part.table is LOG and "component" in part.origin.readings):
        units = pd.Series(Keys(types).spell_all(log.rows.component), log.rows.index, dtype=object)
        names = units.map(lambda unit: types.get(unit, "")).astype(object)
        if "type" in log.origin.readings:
            _fill_blanks(log, names)
        else:
            _add_column(log, names, lists)


def _fill_blanks(log: Part, names: "pd.Series[str]") -> None:
    column = log.origin.readings["type"].column
    is_filled = (log.rows.type == "") & (names != "")
    rows = set(log.rows.index[is_filled].tolist())
    log.rows = log.rows.assign(type=log.rows.type.mask(is_filled, names))
    log.problems = [each for each in log.problems if each.place.row not in rows or each.place.column != column]


def _add_column(log: Part, names: "pd.Series[str]", lists: list[Part]) -> None:
    reading, place = log.origin.readings["component"], log.place(key="component")
    readings = {"type": replace(reading, remark="the type of the component"), **log.origin.readings}
    log.origin = replace(log.origin, readings=readings)
    log.rows = log.rows.assign(type=names)[list(LOG.by_key)]
    is_known = (names != "").to_numpy()
    units = log.rows.component[~is_known]
    if log.found.in_lcm_workbook:  # an update must have somewhere to write the types
        log.report(place, "Log has no column Type. Add a header of that name.", "error")
    elif len(units) and not is_known.any():
        hints = (other_key_hint(part.extras, units, "Component") for part in lists)
        cure = next(filter(None, hints), " Give a list of the components with their types too, or add a column Type.")
        is_meant = log.found.is_a_file or log.found.told is Told.USER
        message = f'This log has no Type, and Components gives none for the names under "{reading.label}".'
        log.report(place, message + cure, "error" if is_meant else "warning")
    elif len(units):
        named = quoted(name or "blank" for name in units.unique())
        message = f"Components gives no type for {named}. Such rows are not counted: {len(units):,} of {len(names):,}."
        log.report(place, f"{message} If one is a failure of your types, add it to Components.", "warning")
    log.keep(is_known)
