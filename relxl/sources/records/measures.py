"""Goods that are sold by length, weight or volume. They are no spares that fail one by one, and are left out."""

import re
from collections.abc import Iterable

import pandas as pd

from relxl.plant.names import fold, quoted, some
from relxl.plant.tables import LOG, TYPES, USAGE
from relxl.plant.tables.shared_columns import listed
from relxl.sources.assembly.references import Keys
from relxl.sources.grid.cell_text import as_text
from relxl.sources.records.parts import Part
from relxl.sources.tables.side_columns import Side

_MEASURES = frozenset(
    listed(
        "m, mm, cm, km, mtr, mtrs, lm, lfm, bm, meter, meters, metre, metres, ft, foot, feet, lf, in, inch, yd, m2, "
        "sqm, ft2, sqft, m3, cbm, ft3, l, lt, ltr, ml, hl, liter, liters, litre, litres, gal, gll, gallon, gallons, "
        "qt, g, gr, gram, kg, kgs, kgm, kilo, kilogram, t, to, ton, tons, tonne, tonnes, lb, lbs, oz, м, м2, м3, пм, "
        "л, кг, г, т"
    )
)
_PIECES = frozenset(
    listed("ea, each, pc, pcs, pce, piece, pieces, st, stk, stuck, ks, kus, no, nos, set, un, unit, шт")
)
_FRACTION = re.compile(r"[0-9][.,]0*[1-9]")


def leave_out_bulk_goods(parts: list[Part], known: Iterable[str]) -> None:
    """Takes the types that any export counts in a measure out of all the exports. `known` are a workbook's types."""
    lists = [part for part in parts if part.table in (TYPES, USAGE, LOG) and part.found.is_as_kept]
    bulk: dict[str, None] = {}
    keys = Keys(bulk)
    for part in lists:
        for column in part.sides(Side.MEASURE):
            measures = _measures(part, column)
            named = dict(zip(part.rows.type[measures.index], measures, strict=True))
            if new := {name: measure for name, measure in named.items() if name and keys.spell(name) not in bulk}:
                goods = some(f'"{name}" ({measure})' for name, measure in new.items())
                place = part.found.layout.sheet.place(part.origin.header_row, column)
                part.report(place, f"Goods sold by length, weight or volume are left out: {goods}.", "note")
                bulk |= dict.fromkeys(new)
                keys = Keys(bulk)
    for part in lists if bulk else ():
        gone = [name for name in part.rows.type.unique() if keys.spell(name) in bulk]
        part.keep(~part.rows.type.isin(gone).to_numpy())
    if types := {*known, *(name for part in parts if part.table is TYPES for name in part.rows.type.unique())}:
        for part in (part for part in lists if part.table is LOG and "quantity" in part.origin.readings):
            _leave_out_fractions(part, types)


def _leave_out_fractions(log: Part, types: set[str]) -> None:
    """A log need not say its units. What it issues in fractions, and no list of types has, was left out of that."""
    rows = log.rows.index[log.rows.quantity.isna()].tolist()
    cells, keys = log.origin.cells(log.origin.readings["quantity"].column, rows), Keys(types)
    parted = log.rows.type[[row for row, cell in zip(rows, cells, strict=True) if _FRACTION.search(as_text(cell))]]
    if goods := [name for name in parted.unique() if name and keys.spell(name) not in types]:
        log.keep(~log.rows.type.isin(goods).to_numpy())
        message = f"Goods that are issued in fractions, and are not in Types, are left out: {quoted(goods)}."
        log.report(log.place(key="quantity"), message, "note")


def _measures(part: Part, column: int) -> "pd.Series[str]":
    """The cells that name a measure. Under "Unit", M and L may as well be two of a plant's units."""
    texts = part.texts(column)
    words = texts.map({text: fold(text) for text in texts.unique()})
    is_measure = words.isin(_MEASURES)
    is_vague = fold(part.found.layout.labels[column]) in ("unit", "units")
    return texts[is_measure & (not is_vague or not _PIECES.isdisjoint(words))]
