"""The names of the parts of one table: which are the same, and which are in one source only."""

from dataclasses import replace

import pandas as pd

from relxl.plant.columns import Holds
from relxl.plant.model import frame
from relxl.plant.names import quoted, some
from relxl.plant.other_keys import other_key_hint
from relxl.plant.problems import Problem
from relxl.plant.tables import COMPONENTS, LIVES, LOG, STRUCTURE, TYPES, USAGE
from relxl.sources.assembly.references import Keys, is_padded
from relxl.sources.records.parts import Part
from relxl.sources.tables.discovery import Told


def spell_alike(parts: list[Part]) -> None:
    """Gives each name the spelling of the first part that has it, but a plain number's before a padded one's."""
    known: dict[str, None] = {}
    parts = [part for part in parts if part.table.columns[0].holds is Holds.NAME]
    for part in sorted(parts, key=lambda part: any(map(is_padded, part.rows.iloc[:50, 0]))) if len(parts) > 1 else ():
        keys, key = Keys(known), part.table.columns[0].key
        own = set(part.rows[key])
        # A part that has both 1.1 and 1.10 tells them apart.
        spellings = {name: name if keys.spell(name) in own else keys.spell(name) for name in part.rows[key].unique()}
        part.rows = part.rows.assign(**{key: part.rows[key].map(spellings).astype(object)})
        known |= dict.fromkeys(spellings.values())


def matches(parts: list[Part]) -> list[Problem]:
    """How many names each part shares with those before it, and which it does not."""
    problems: list[Problem] = []
    known: dict[str, None] = {}
    for number, part in enumerate(parts):
        key = part.table.columns[0].key
        names = dict.fromkeys(filter(None, part.rows[key].unique()))
        if number and names and known:
            others = some((str(earlier.place()) for earlier in parts[:number]), most=3)
            message = f"Joined with {others}: {len(names.keys() & known):,} of {len(names):,} names match."
            here, there = [name for name in names if name not in known], [name for name in known if name not in names]
            for where, alone in ("here", here), ("there", there):
                message += f" Only {where}: {quoted(alone)}." * bool(alone)
            if part.table is TYPES and len(here) == len(names):
                hints = [
                    other_key_hint(_columns(part), known),
                    *(other_key_hint(p.extras, names) for p in parts[:number]),
                ]
                message += next(filter(None, hints), "")
            # Two pages of one list need not share a name.
            is_page = any(earlier.origin.readings.keys() == part.origin.readings.keys() for earlier in parts[:number])
            problems.append(
                Problem(part.place(key=key), message, "warning" if (here or there) and not is_page else "note")
            )
        known |= names
    return problems


def _columns(part: Part) -> pd.DataFrame:
    """The columns of its sheet that are not read. The types of an equipment list do not carry them along."""
    layout, rows = part.found.layout, part.rows.index.tolist()
    unread = {label: index for index, label in layout.labels.items() if index not in layout.headings}
    return pd.DataFrame({label: part.origin.cells(index, rows) for label, index in unread.items()}, dtype=object)


def types_of_equipment(parts: list[Part]) -> list[Part]:
    """The types that equipment lists name, as parts of Types. Beside a Structure, an unknown type is a mistake."""
    tables = {part.table for part in parts if len(part.rows)}
    lists = [
        part
        for part in parts
        if part.table is COMPONENTS and part.found.told is not Told.NAME and part.found.is_as_kept
    ]
    named = []
    for part in lists if TYPES in tables and STRUCTURE not in tables else ():
        if len(names := part.rows.type[part.rows.type != ""].drop_duplicates()):
            names = names[~names.str.casefold().duplicated()]
            rows = frame(TYPES, names.index.tolist(), type=names)
            origin = replace(part.origin, readings={"type": part.origin.readings["type"]})
            named.append(Part(TYPES, part.found, rows, pd.DataFrame(index=rows.index), origin))
    return named


def without_diaries(parts: list[Part]) -> tuple[list[Part], list[Problem]]:
    """Leaves out a sheet that has the headers of a record, but names no known type: there "Type" is something else."""
    names = {name for part in parts if part.table is TYPES for name in part.rows.type.unique()}
    keys = Keys(names)
    diaries = [
        part
        for part in parts
        if names and len(part.rows) and part.found.table in (LOG, LIVES, USAGE)
        if part.found.told is not Told.USER and not part.found.is_a_file
        if names.isdisjoint(map(keys.spell, part.rows.type.unique()))
    ]
    problems = [
        Problem(
            part.place(), f"This is not read: it looks like {part.table.name}, but names no type of Types.", "warning"
        )
        for part in diaries
    ]
    return [part for part in parts if part not in diaries], problems
