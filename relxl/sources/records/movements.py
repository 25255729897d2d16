"""A store's log as it is kept to a Log as a Plant holds it: issues above 0, returns below 0, and nothing else."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from relxl.arguments import Booleans, Floats
from relxl.plant.names import quoted, some
from relxl.plant.tables.records import ISSUE, NO_DEMAND, RETURN
from relxl.sources.grid.cell_text import as_text
from relxl.sources.notation.numbers import parse_number
from relxl.sources.records.movement_types import kind_of
from relxl.sources.records.overlaps import identifies
from relxl.sources.records.parts import Part
from relxl.sources.tables.discovery import Told
from relxl.sources.tables.side_columns import Side

_SMALL = 100


def settle_movements(log: Part, stated: Mapping[str, str]) -> None:
    if log.found.is_as_kept:
        _drop_sums(log)
    kinds = _kinds(log, stated).to_numpy(copy=True)
    is_blank = log.rows.quantity.isna().to_numpy()
    for column in log.sides(Side.RECEIVED):
        kinds[is_blank & (log.texts(column) != "").to_numpy()] = NO_DEMAND
    quantities = log.rows.quantity.to_numpy()
    sign = _sign_of_issues(log, quantities[(kinds == "") | (kinds == ISSUE)], is_told=(kinds != "").any())
    units = np.where(is_blank, 1.0, sign * quantities)
    units = np.where(kinds == RETURN, -np.abs(units), np.where(kinds == NO_DEMAND, 0.0, units)) + 0.0
    movements = np.array([RETURN, NO_DEMAND, ISSUE], dtype=object)[np.sign(units).astype(int) + 1]
    log.rows = log.rows.assign(quantity=units, movement=pd.Series(movements, log.rows.index, dtype=object))
    if log.found.is_as_kept:
        _say_how_it_is_read(log, is_blank & (units != 0), kinds == "")
        _drop_other_movements(log)


def _drop_sums(log: Part) -> None:
    """An export ends with the sums of its columns, and may have them under each type. They have no date."""
    readings = log.origin.readings
    if "date" not in readings or log.rows.date.notna().all():
        return
    is_bare = log.texts(readings["type"].column).isin(["", "*"]) | (log.rows.movement == "") & ("movement" in readings)
    if (is_sum := (is_bare & (log.texts(readings["date"].column) == "")).to_numpy()).any():
        rows = log.rows.index[is_sum].tolist()
        log.keep(~is_sum)
        log.report(
            log.place(rows[0]), f"Taken for totals, as they have no date, and not read: rows {some(rows)}.", "note"
        )


def _kinds(log: Part, stated: Mapping[str, str]) -> "pd.Series[str]":
    """The kind of each row's movement, or "" where it has none."""
    movements = log.rows.movement
    kinds = {text: text and kind_of(text, stated) for text in movements.unique()}
    if unknown := [text for text, kind in kinds.items() if kind is None]:
        named = quoted(unknown)
        cures = f"Write {ISSUE}, {RETURN} or {NO_DEMAND} instead."
        if log.found.is_as_kept:
            first, label = unknown[0], log.origin.readings["movement"].label
            first_two = f'--map "{first}={ISSUE}", --map "{first}={RETURN}"'
            cures = f'Say it for each, as in {first_two} or --map "{first}={NO_DEMAND}".'
            cures += f' If the column holds no movement types, give --map "{label}=".' * (len(unknown) > 2)
        # At the header, so that skipping one bad row is no cure.
        log.report(
            log.place(key="movement"), f"It is not known whether these movements are demand: {named}. {cures}", "error"
        )
    return movements.map({text: NO_DEMAND if kind is None else kind for text, kind in kinds.items()}).astype(object)


def _sign_of_issues(log: Part, quantities: Floats, is_told: bool) -> float:
    """Issues outnumber their returns, in rows and in units."""
    by_rows, by_units = np.nansum(np.sign(quantities)), np.nansum(quantities)
    place = log.place(key="quantity")
    if is_told:
        return -1.0 if (by_rows or by_units) < 0 else 1.0
    if by_rows * by_units < 0 or (by_rows == by_units == 0 and (quantities < 0).any()):
        message = "Quantity has both signs, and it is not clear which are the issues. Add a column Movement"
        log.report(place, f"{message} that says {ISSUE}, {RETURN} or {NO_DEMAND}, or delete the receipts.", "error")
    elif by_rows + by_units < 0:
        message = "Quantities below 0 are read as issues."
        if others := int((quantities > 0).sum()):
            message += (
                f" Those above 0, in {others:,} of the rows, are read as returns, which cancel issues. If they are"
            )
            message += " receipts, delete them, or add a column Movement that says so."
        log.report(place, message, "warning" if others else "note")
        return -1.0
    elif others := int((quantities < 0).sum()):
        message = (
            f"Quantities above 0 are read as issues. Those below 0, in {others:,} of the rows, are read as returns."
        )
        cure = " If those are the issues, add a column Movement that says so."
        log.report(place, message + cure, "warning" if 4 * others > len(quantities) else "note")
    return 1.0


def _say_how_it_is_read(log: Part, is_blank: Booleans, is_unmarked: Booleans) -> None:
    found, keys = log.found, log.origin.readings.keys()
    if "quantity" in keys and is_blank.any():
        place = log.place(int(log.rows.index[is_blank][0]), "quantity")
        if not any(problem.place == place for problem in log.problems):
            log.report(place, f"A blank Quantity is read as 1, in {is_blank.sum():,} of the rows.", "note")
    unmarked = log.rows.index[is_unmarked].tolist()
    if 0 < len(unmarked) < len(log.rows) and "movement" in keys:
        message = f"Movement is blank, so the sign of Quantity tells an issue from a return: rows {some(unmarked)}."
        log.report(log.place(unmarked[0], "movement"), f"{message} If one is neither, write {NO_DEMAND}.", "warning")
    is_named = any("=Quantity" in problem.message for problem in found.layout.problems)
    if "quantity" not in keys and not is_named and (figures := _columns_of_figures(log)):
        cure = f'If "{figures[0]}" says how many, give --map "{figures[0]}=Quantity".'
        log.report(log.place(), f"There is no Quantity, so each row counts as 1. {cure}", "warning")
    is_sure = found.told is Told.USER or (found.told is Told.NAME and (found.is_a_file or "quantity" in keys))
    if "movement" not in keys and not is_sure:
        message = "This is read as a Log: each row is a failure, or an issue from the store."
        cure = f'If it is, say so with --sheet "{found.name}=Log". If it is not, give --sheet "{found.name}=".'
        log.report(log.place(), f"{message} {cure}", "warning")


def _columns_of_figures(log: Part) -> list[str]:
    """The columns that are not read and may hold quantities, which unlike the numbers of orders are mostly small."""
    numbers = {
        str(label): [parse_number(as_text(cell)) for cell in cells[:200].dropna()]
        for label, cells in log.extras.items()
        if not identifies(str(label))
    }
    return [
        label
        for label, written in numbers.items()
        if 2 * sum(bool(each and abs(each.point or each.comma or 0) < _SMALL) for each in written)
        > min(len(log.rows), 200)
    ]


def _drop_other_movements(log: Part) -> None:
    """The first and the last row stay in any case, as they tell the span."""
    days, wanted = log.rows.date.where(log.rows.type != ""), log.rows.quantity.to_numpy() != 0
    if wanted.all():
        return
    message = f"Receipts, transfers and the like are no demand, and are not counted: {(~wanted).sum():,} of the rows."
    log.report(log.place(key="movement"), message, "note")
    for position in (days.argmin(), days.argmax()) if days.notna().any() else ():
        wanted[position] |= not (days[wanted] == days.iloc[position]).any()
    log.keep(wanted)
