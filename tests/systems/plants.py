"""Small invented plants, written as the rows that a user would type."""

from datetime import date, timedelta

import numpy as np
import pytest

from relxl.analysis import Analysis
from relxl.plant.columns import Holds
from relxl.plant.model import Plant, Settings, frame
from relxl.plant.tables import COMPONENTS, LINKS, STRUCTURE, TYPES

AS_OF = date(2027, 1, 1)
YEAR = 8760.0
_BLANKS = {Holds.NAME: "", Holds.TEXT: "", Holds.NAMES: (), Holds.FLAG: False, Holds.DATE: None}


def day(days):
    """The date so many days after the as-of date."""
    return AS_OF + timedelta(days=int(days))


def near(expected, rel=1e-10):
    """Without pytest's absolute tolerance, which would pass any small probability."""
    return pytest.approx(expected, rel=rel, abs=0)


def node(kind, inputs="", **cells):
    return {"kind": kind, "inputs": tuple(inputs.split() if isinstance(inputs, str) else inputs), **cells}


def alike(names, **cells):
    return dict.fromkeys(names.split() if isinstance(names, str) else names, cells)


def _frame(table, rows):
    keys = {key for row in rows for key in row}
    blanks = {key: _BLANKS.get(table.by_key[key].holds, np.nan) for key in keys}
    return frame(table, **{key: [row.get(key, blanks[key]) for row in rows] for key in keys})


def _named(table, key, rows):
    return _frame(table, [{key: name, **cells} for name, cells in rows.items()])


def plant(nodes, components, types=None, links=(), **settings):
    """`links` are rows of network, from, to, component and one way; the other tables are keyed by name."""
    return Plant(
        Settings(as_of=AS_OF, **settings),
        types=_named(TYPES, "type", types or {}),
        components=_named(COMPONENTS, "component", components),
        structure=_named(STRUCTURE, "node", nodes),
        links=_frame(LINKS, [dict(zip(LINKS.by_key, link, strict=False)) for link in links]),
    )


def analysed(*tables, **more):
    return Analysis(plant(*tables, **more)).structure


def only_system(*tables, **more):
    (row,) = analysed(*tables, **more).systems.itertuples()
    return row


def listed_sets(table):
    return {frozenset(components) for components in table.components}


def tangle(name, size, seed=0):
    """The nodes and components of a system whose diagram is exponential in `size` in any order: random triples."""
    random = np.random.default_rng(seed)
    units = [f"{name}.u{number}" for number in range(size)]
    triples = {f"{name}.{i}": node("AND", random.choice(units, 3, replace=False).tolist()) for i in range(4 * size)}
    return {name: node("OR", triples), **triples}, alike(units, failure_rate=1e-5)
