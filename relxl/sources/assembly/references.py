"""Gives each reference the spelling of the key that it means, so that names can be compared exactly from then on."""

import re
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from typing import Any
from unicodedata import normalize

import pandas as pd

from relxl.plant.model import Plant
from relxl.plant.tables import COMPONENTS, FLEETS, HISTORY, LIVES, LOG, OUTAGES, PLATFORMS, TYPES, USAGE

_GROUPED = re.compile(r"[1-9][0-9]{0,2}(,[0-9]{3})+")
_NUMBER = re.compile(r"[0-9]{1,30}(\.[0-9]{1,30})?(e\+?[0-9]{1,2})?")


def is_padded(name: str) -> bool:
    """Whether a name is a number as SAP stores it, with zeros in front up to 18 digits or more."""
    return len(name) >= 18 and name.startswith("0") and name.isdecimal()


def _loosely(name: str) -> str:
    return name.lstrip("0") if is_padded(name) else normalize("NFKC", name).casefold().replace(" ", "")


def _as_stored_number(name: str) -> str:
    """What is left of 00123, 1E5 or 100,231 once a spreadsheet has taken it for a number."""
    if _GROUPED.fullmatch(name):
        return name.replace(",", "")
    return f"{Decimal(name).normalize():f}" if _NUMBER.fullmatch(name) else name


class Keys:
    """The names that a table has, to look up others that may be spelled differently."""

    def __init__(self, keys: Iterable[str]) -> None:
        self._keys = set(keys)

    @cached_property
    def _by_loose_name(self) -> dict[str, set[str]]:
        found: dict[str, set[str]] = {}
        for key in self._keys:
            found.setdefault(_as_stored_number(_loosely(key)), set()).add(key)
        return found

    def spell(self, name: str) -> str:
        """The one key that `name` can mean; otherwise `name`."""
        if not name or name in self._keys:
            return name
        loose = _loosely(name)
        number = _as_stored_number(loose)
        # 0123 and 00123 were both typed as text, and differ. Either may be what became the number 123.
        keys = [
            key for key in self._by_loose_name.get(number, ()) if loose == number or _loosely(key) in (loose, number)
        ]
        return keys[0] if len(keys) == 1 else name

    def spell_all(self, names: "pd.Series[str]") -> list[str]:
        spellings = {name: self.spell(name) for name in names.unique()}
        return [spellings[name] for name in names.tolist()]


def distinct(names: Iterable[str]) -> list[str]:
    """One spelling of each name: the first, but a plain number's before a padded one's."""
    spellings: dict[str, str] = {}
    for name in names:
        if is_padded(spellings.setdefault(_loosely(name), name)):
            spellings[_loosely(name)] = name
    return list(spellings.values())


def _first_spelling(names: Iterable[str], known: Iterable[str] = ()) -> list[str]:
    first = {name: name for name in known}
    return [first.setdefault(_loosely(name), name) for name in names]


def likeness(name: str) -> str:
    """What the spellings of one platform or plant unit share.

    >>> likeness("Unit 1") == likeness("UNIT1"), likeness("01") == likeness("1.0")
    (True, True)
    """
    return _as_stored_number(_loosely(name))


def _spelled_alike(names: "pd.Series[str]", spellings: dict[str, str]) -> list[str]:
    """No table lists these names once each, so the first spelling holds. `spellings` gains the new ones."""
    first = {name: spellings.setdefault(likeness(name), name) for name in names.unique()}
    return [first[name] for name in names.tolist()]


def with_shared_names(plant: Plant, known: Plant | None = None) -> Plant:
    """Spells each platform, plant unit and drop-in in one way, which is that of `known` where it has the name."""
    known, frames = known or plant, dict[str, Any]()
    for key, tables in ("platform", (TYPES, PLATFORMS)), ("plant_unit", (FLEETS, OUTAGES, PLATFORMS, COMPONENTS)):
        spellings = {likeness(name): name for table in tables[::-1] for name in known.table(table)[key].unique()[::-1]}
        for table in tables:
            if len(rows := frames.get(table.key, plant.table(table))):
                frames[table.key] = _with(rows, **{key: _spelled_alike(rows[key], spellings)})
    plant = replace(plant, **frames)
    types, platforms = plant.types, plant.platforms
    if len(platforms) or (types.drop_in == 1).any():
        keys, named = Keys([*types.type, *known.types.type]), {*types.platform, *known.types.platform}
        drop_ins = zip(types.successor, types.drop_in == 1, strict=True)
        types = _with(types, successor=[keys.spell(name) if is_one else name for name, is_one in drop_ins])
        platforms = _with(
            platforms, platform=[each if each in named else keys.spell(each) for each in platforms.platform]
        )
    return replace(plant, types=types, platforms=platforms)


def _with(rows: pd.DataFrame, **columns: list[str] | list[tuple[str, ...]]) -> pd.DataFrame:
    changed = {key: values for key, values in columns.items() if values != rows[key].tolist()}
    if not changed:
        return rows
    return rows.assign(**{key: pd.Series(values, index=rows.index, dtype=object) for key, values in changed.items()})


def resolve_references(plant: Plant) -> Plant:
    """Matches names that differ only in case, in spaces, or as a number from its text, where one key alone fits."""
    components, structure, links = plant.components, plant.structure, plant.links
    types = Keys(plant.types["type"].tolist())
    records: dict[str, Any] = {
        table.key: _with(rows, type=types.spell_all(rows["type"]))
        for table in (HISTORY, USAGE, LOG, LIVES, FLEETS)
        if len(rows := plant.table(table))
    }
    if len(components):
        components = _with(
            components,
            type=types.spell_all(components["type"]),
            ccf_group=_first_spelling(components["ccf_group"].tolist()),
        )
        if log := LOG.key in records and Keys(components["component"].tolist()).spell_all(plant.log["component"]):
            records[LOG.key] = _with(records[LOG.key], component=log)
    if len(structure):
        names, kinds = structure["node"].tolist(), structure["kind"].tolist()
        nodes = Keys(name for name, kind in zip(names, kinds, strict=True) if kind)
        names = [nodes.spell(name) for name in names]
        parts = Keys([*names, *components["component"].tolist()])
        inputs = [tuple(map(parts.spell, inputs)) for inputs in structure["inputs"].tolist()]
        structure = _with(structure, node=names, inputs=inputs)
        if len(links):
            ends = _first_spelling([*links["from"], *links["to"]], known=("in", "out"))
            links = _with(
                links,
                network=[nodes.spell(name) for name in links["network"]],
                component=[parts.spell(name) for name in links["component"]],
                **{"from": ends[: len(links)], "to": ends[len(links) :]},
            )
    return replace(plant, components=components, structure=structure, links=links, **records)
