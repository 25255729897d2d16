"""The exports to a Plant whose names are spelled as the workbook spells them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from relxl.plant.model import Origin, Plant, frame
from relxl.plant.names import fold
from relxl.plant.problems import Problem, SourceError
from relxl.plant.tables import FLEETS, HISTORY, LIVES, LOG, TABLES, TYPES, USAGE
from relxl.sources import read_plant
from relxl.sources.assembly.references import Keys, with_shared_names
from relxl.workbook.sheets.inputs.flags import KEY, Flags, subject, typed
from relxl.workbook.updating.draft import Draft


def read_exports(
    draft: Draft, sources: Sequence[str | Path], given: Flags, stored: Mapping[int, tuple[str, str]], **reading: Any
) -> Plant:
    """A flag that is given takes the place of a stored one about the same thing. A stored one need not apply."""
    subjects = {subject(*flag) for flag in given.rows()}
    remembered = {typed(*flag): (row, flag) for row, flag in stored.items() if subject(*flag) not in subjects}
    flags = Flags.of(flag for _, flag in remembered.values())

    def placed(problem: Problem) -> Problem:
        if problem.place.file not in remembered:
            return problem
        row = remembered[problem.place.file][0]
        return replace(
            problem, place=replace(problem.place, file=draft.file, sheet=draft.register.inputs[KEY], row=row)
        )

    try:
        plant = read_plant(
            sources,
            mapping=[*flags.mapping, *given.mapping],
            sheets=[*flags.sheets, *given.sheets],
            sum_rows=flags.sum_rows or given.sum_rows,
            optional_flags=remembered.keys(),
            into=draft.plant,
            **reading,
        )
    except SourceError as error:
        wanted = (each for each in error.problems if each.severity == "error" or each.place.file not in remembered)
        raise SourceError(map(placed, wanted)) from None
    idle = {problem.place.file for problem in plant.problems} & remembered.keys()
    if used := [text for flag in flags.rows() if (text := typed(*flag)) not in idle]:
        more = f" and {len(used) - 10} more" * (len(used) > 10)
        draft.remarks.append(f'Read with the flags on "{draft.register.inputs[KEY]}": {" ".join(used[:10])}{more}.')
    problems = tuple(problem for problem in plant.problems if problem.place.file not in idle)
    source = _respelled(replace(plant, problems=problems), draft.plant)
    _refuse_a_vague_count(source, draft.plant, [*flags.mapping, *given.mapping])
    return source


def _refuse_a_vague_count(source: Plant, book: Plant, mapping: Sequence[str]) -> None:
    """A list of types with only "Qty" may as well be the stock, and must not replace the installed units unasked."""
    readings = source.origins.get(TYPES.key, Origin()).readings
    if "installed" not in readings or "stock" in readings:
        return
    label = readings["installed"].label
    is_vague = fold(label) in map(fold, TYPES.by_key["installed"].loose_aliases)
    change = source.types.set_index("type").installed - book.types.set_index("type").installed
    if is_vague and change.abs().gt(0).any() and fold(label) not in (fold(each.partition("=")[0]) for each in mapping):
        message = (
            f'"{label}" would change Installed. Say which it is: --map "{label}=Installed" or --map "{label}=Stock".'
        )
        raise SourceError([Problem(source.place(TYPES, source.origins[TYPES.key].header_row, "installed"), message)])


def _respelled(source: Plant, book: Plant) -> Plant:
    types, parts = Keys(book.types.type), Keys([*book.components.component, *book.structure.node])
    spellers = {"type": types, "component": parts, "node": parts, "network": parts}
    frames: dict[str, Any] = {}
    for table in (*TABLES, USAGE):
        rows = source.table(table)
        names = {column: keys.spell_all(rows[column]) for column, keys in spellers.items() if column in rows}
        frames[table.key] = rows.assign(
            **{column: pd.Series(each, rows.index, object) for column, each in names.items()}
        )
    source = with_shared_names(replace(source, **frames), book)
    if TYPES.key in source.origins:
        return _with_emptied_fleets(source, book)
    # Types that only the records name get a row where the workbook's own types came about that way.
    is_made_up = set(book.types.type) == _recorded(book)
    new = _recorded(source) if is_made_up else set()
    if book.structure.empty and source.structure.empty and len(book.types):  # an equipment list
        new |= set(source.components.type) - {""}
    return replace(source, types=frame(TYPES, type=sorted(new - set(book.types.type))))


def _with_emptied_fleets(source: Plant, book: Plant) -> Plant:
    """An equipment list has no row for a plant unit that a type has left."""
    counted = source.types.type[source.types.installed.notna() & source.types.type.isin(source.fleets.type)]
    ours = book.fleets[book.fleets.type.isin(counted)]
    keys = FLEETS.row_keys
    left = ours[~pd.MultiIndex.from_frame(ours[keys]).isin(pd.MultiIndex.from_frame(source.fleets[keys]))]
    if left.empty:
        return source
    left = left.assign(installed=0.0).set_axis(-1 - np.arange(len(left)))
    return replace(source, fleets=pd.concat([source.fleets, left]))


def _recorded(plant: Plant) -> set[str]:
    return {name for table in (HISTORY, USAGE, LOG, LIVES) for name in plant.entered(table).type.unique()}
