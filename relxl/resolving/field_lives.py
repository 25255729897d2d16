"""How old each component is, and the lives that each type has shown: from Lives, or from Components and the Log."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from relxl.arguments import Floats, Integers
from relxl.dates import hours_between
from relxl.plant.model import Plant

FROM_LIVES, FROM_LOG = "Lives", "Log"


@dataclass(frozen=True)
class FieldLives:
    """One type's rows, in running hours and as yet unchecked. Where `failed` is NaN, nobody can tell."""

    source: str
    ages: Floats
    failed: Floats
    entry: Floats
    counts: Floats
    remark: str = ""
    left_out: float = 0  # logged failures of which the unit's age is unknown


def listed_lives(plant: Plant) -> Iterator[tuple[str, FieldLives]]:
    """By type, from the table Lives. Where only one answer is ever given under Failed, a blank is the other one."""
    rows = plant.lives
    answers = set(rows.failed.dropna())
    blank = np.nan if len(answers) == 2 else 0.0 if answers == {1} else 1.0
    remark = f"A blank under Failed is taken as {'yes' if blank else 'no'}."
    is_guessed = rows.failed.isna().to_numpy() & (len(answers) < 2)
    columns = np.array([rows.age, rows.failed.fillna(blank), rows.entry_age.fillna(0), rows["count"].fillna(1)])
    for name, at in rows.groupby("type", sort=False).indices.items():
        ages, failed, entry, counts = columns[:, at]
        yield str(name), FieldLives(FROM_LIVES, ages, failed, entry, counts, remark if is_guessed[at].any() else "")


class Service:
    """Each position of Components gets a new unit on its In service date, and at each failure that the Log names it in.

    Times are calendar hours from the as-of date.
    """

    def __init__(self, plant: Plant) -> None:
        self._plant, self._as_of = plant, np.datetime64(plant.settings.as_of, "D")
        self._in_service = hours_between(self._as_of, plant.components.in_service.to_numpy())
        self._logged = hours_between(self._as_of, plant.log.date.to_numpy())

    @cached_property
    def ages(self) -> Floats:
        """Of the unit now in each position. NaN where it is unknown, and negative before it enters service."""
        newest = self._in_service.copy()
        np.fmax.at(newest, *self._failures)
        return -newest

    def lives(self) -> Iterator[tuple[str, FieldLives]]:
        """By type, for those of which the Log names a component. Only the time that the Log covers was watched."""
        (failed, failed_at), plant = self._failures, self._plant
        if not len(failed):
            return
        dated = np.flatnonzero(~np.isnan(self._in_service))
        position, start = np.append(failed, dated), np.append(failed_at, self._in_service[dated])
        order = np.lexsort((start, position))  # stable, so a failure comes before the new unit of the same day
        position, start, is_failure = position[order], start[order], order < len(failed)
        has_next = np.append(position[1:] == position[:-1], False)
        end = np.where(has_next, np.roll(start, -1), np.inf)
        first, last = self._watched
        ends_in_failure = has_next & np.roll(is_failure, -1) & (end >= first) & (end <= last)
        ages, entry = np.minimum(end, last) - start, np.maximum(first - start, 0)
        is_seen = (ages > entry) | ends_in_failure

        # A position without a date is left out until its first failure, which does not skew the others.
        is_unknown = is_failure & ~np.roll(has_next, 1) & ~np.isnan(self._in_service[position])
        is_unknown &= (start >= first) & (start <= last)
        types = plant.components.type.to_numpy()
        is_unnamed = (self._positions < 0) & (self._logged >= first) & (self._logged <= last)
        unnamed = self._quantities[is_unnamed].groupby(plant.log.type[is_unnamed]).sum().clip(lower=0).to_dict()
        duties = dict(zip(plant.types.type, plant.types.duty.where(plant.types.duty > 0, 1), strict=True))
        with_failures = set(types[failed]) - {""}
        for name, at in pd.Series(position).groupby(types[position], sort=False).indices.items():
            if name in with_failures:
                seen, duty = at[is_seen[at]], duties.get(name, 1.0)
                columns = ages[seen] * duty, ends_in_failure[seen] * 1.0, entry[seen] * duty, np.ones(len(seen))
                yield str(name), FieldLives(FROM_LOG, *columns, left_out=unnamed.get(name, 0) + is_unknown[at].sum())

    @property
    def _watched(self) -> tuple[float, float]:
        settings = self._plant.settings
        first, last = hours_between(self._as_of, np.array([settings.log_from, settings.log_until], "datetime64[D]"))
        first, last = (self._logged.min() if np.isnan(first) else first, self._logged.max() if np.isnan(last) else last)
        return first, min(last, 0)

    @cached_property
    def _quantities(self) -> "pd.Series[float]":
        return self._plant.log.quantity.fillna(1)

    @cached_property
    def _positions(self) -> Integers:
        """For each row of the Log, the position that it names; -1 if none, or if the part only went into that one."""
        components, log = self._plant.components, self._plant.log
        if log.empty:
            return np.empty(0, np.int64)
        known = dict(zip(zip(components.component, components.type, strict=True), range(len(components)), strict=True))
        return np.array([known.get(named, -1) for named in zip(log.component, log.type, strict=True)], np.int64)

    @cached_property
    def _failures(self) -> tuple[Integers, Floats]:
        """Positions and times. A return cancels the latest issue to its position, and a day has one failure at most."""
        quantities = self._quantities.to_numpy()
        rows = np.flatnonzero((self._positions >= 0) & (self._logged <= 0) & (quantities != 0))
        rows = rows[np.lexsort((quantities[rows] < 0, self._logged[rows]))]
        issued: dict[int, list[list[float]]] = {}
        for position, time, quantity in zip(self._positions[rows], self._logged[rows], quantities[rows], strict=True):
            earlier = issued.setdefault(position, [])
            while quantity < 0 and earlier:
                time, taken = earlier.pop()
                quantity += taken
            if quantity > 0:
                earlier.append([time, quantity])
        found = sorted({(position, time) for position, issues in issued.items() for time, _ in issues})
        positions, times = np.array(found).reshape(-1, 2).T
        return positions.astype(np.int64), times
