"""The rows of History that follow from periods in columns and from a Log: one for each type and period."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from relxl.arguments import Floats
from relxl.dates import Dates
from relxl.plant.columns import Table
from relxl.plant.model import Plant, frame
from relxl.plant.names import quoted
from relxl.plant.periods import DAY, Period, apart, days_of, log_span, period_starts
from relxl.plant.problems import Problem
from relxl.plant.tables import HISTORY, LOG, TYPES, USAGE
from relxl.sources.assembly.references import distinct

_MOST_ROWS = 3_000_000  # beyond them, a log is counted by quarter, and then by year
_SHORTEST_END = 14 * DAY


@dataclass(frozen=True)
class _Block:
    """The units used, with a row for each type and a column for each period."""

    table: Table
    names: "pd.Index[str]"
    starts: Dates
    ends: Dates
    units: Floats

    def rows(self) -> pd.DataFrame:
        types, periods = self.units.shape
        return pd.DataFrame(
            {
                "type": pd.Series(np.repeat(self.names.to_numpy(object), periods), dtype=object),
                "period_end": np.tile(self.ends.astype("datetime64[s]"), types),
                "failures": self.units.ravel(),
                "period_start": np.tile(self.starts.astype("datetime64[s]"), types),
            }
        )


def with_types(plant: Plant) -> Plant:
    """Where there is no table of Types, the types are those that the records name."""
    if TYPES.key in plant.origins or len(plant.types):
        return plant
    history = plant.history.type[plant.history.exposure.isna()]
    recorded = pd.concat([plant.usage.type, plant.log.type, history, plant.lives.type, plant.fleets.type])
    if recorded.empty:
        return plant
    names = pd.concat([recorded, plant.components.type]).unique().tolist()
    return replace(plant, types=frame(TYPES, type=distinct(filter(None, names))))


def with_history(plant: Plant) -> tuple[Plant, list[Problem]]:
    """Where two records cover one time for a type, History comes first, then the columns, then the Log."""
    entered = plant.history
    problems: list[Problem] = []
    if plant.usage.empty and plant.log.empty and entered.exposure.notna().all():
        return plant, []
    spans = pd.DataFrame(
        {"type": entered.type, "period_start": period_starts(entered), "period_end": entered.period_end}
    )
    derived = list(_missing_periods(entered, spans))
    if derived:
        message = f"History has no Exposure, so a period that has no row had no demand: {len(derived[0]):,} are added."
        problems.append(Problem(plant.place(HISTORY), message, "note"))
    for block in _blocks(plant):
        rows = block.rows()
        is_covered = _is_covered(block, pd.concat([spans, *derived]))
        if len(names := rows.type[is_covered & (rows.failures > 0)].unique()):
            first = "History comes" if block.table is USAGE else "History and periods in columns come"
            message = f"{first} first: the time that they cover is not counted again for {quoted(names)}."
            problems.append(Problem(plant.place(block.table), message, "note"))
        derived.append(rows[~is_covered])
    if not derived:
        return plant, problems
    rows = pd.concat(derived).assign(exposure=np.nan).astype(entered.dtypes)[entered.columns]
    return replace(plant, history=pd.concat([entered, rows.set_axis(-1 - np.arange(len(rows)))])), problems


def _missing_periods(history: pd.DataFrame, spans: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """An export of demand by period has no row for a period without any."""
    if history.empty or history.exposure.notna().any() or spans.period_start.isna().any():
        return
    pairs = spans[["period_start", "period_end"]].drop_duplicates()
    periods = list(map(Period, days_of(pairs.period_start).tolist(), days_of(pairs.period_end).tolist()))
    if len(apart(periods)) < len(periods):  # the types keep periods of their own
        return
    starts, ends = _days(_without_gaps(sorted(periods)))
    names = pd.Index(history.type.unique(), dtype=object)
    if len(names) * len(ends) > len(history):
        is_missing = np.ones((len(names), len(ends)), bool)
        is_missing[names.get_indexer(pd.Index(history.type)), np.searchsorted(ends, days_of(history.period_end))] = (
            False
        )
        yield _Block(HISTORY, names, starts, ends, np.zeros(is_missing.shape)).rows()[is_missing.ravel()]


def _without_gaps(periods: list[Period]) -> list[Period]:
    """Adds the months, quarters or years in which no type had a row."""
    lengths = {period.months for period in periods}
    if len(lengths) > 1 or not (months := lengths.pop()):
        return periods
    firsts = np.arange(np.datetime64(periods[0].start, "M"), np.datetime64(periods[-1].end, "M") + 1, months)
    all_of_them = list(map(Period, firsts.astype("datetime64[D]").tolist(), ((firsts + months) - DAY).tolist()))
    return all_of_them if set(periods) <= set(all_of_them) else periods


def _days(periods: list[Period]) -> tuple[Dates, Dates]:
    days = np.array(periods, "datetime64[D]").reshape(-1, 2)
    return days[:, 0], days[:, 1]


def _blocks(plant: Plant) -> Iterator[_Block]:
    types = pd.Index(plant.types.type, dtype=object)
    usage = _of_usage(plant)
    if usage:
        yield usage
    if log := _of_log(plant, types):
        yield log
    if usage and types.isin(usage.names).any():
        unnamed = types.difference(usage.names, sort=False)
        yield replace(usage, names=unnamed, units=np.zeros((len(unnamed), len(usage.ends))))


def _of_usage(plant: Plant) -> _Block | None:
    labels = {Period.of(label): label for label in plant.usage.columns[1:]}
    periods = [period for period in apart(labels) if period.start <= plant.settings.as_of]
    if plant.usage.empty or not periods:
        return None
    units = np.nan_to_num(plant.usage[[labels[period] for period in periods]].to_numpy(np.float64))
    rows, columns = np.nonzero(units)
    units[rows, columns] = _net_of_returns(rows, units[rows, columns])
    return _Block(USAGE, pd.Index(plant.usage.type, dtype=object), *_days(periods), units)


def _of_log(plant: Plant, types: "pd.Index[str]") -> _Block | None:
    span = log_span(plant.log, plant.settings.log_from, plant.settings.log_until)
    # A log that names no known type says nothing of them, not that they never fail.
    if span is None or not types.isin(plant.log.type.unique()).any():
        return None
    first, last = np.array(span, "datetime64[D]")
    codes, days, units = (
        types.get_indexer(pd.Index(plant.log.type)),
        days_of(plant.log.date),
        plant.log.quantity.to_numpy(),
    )
    order = np.lexsort((units < 0, days, codes))
    codes, days, units = codes[order], days[order], _net_of_returns(codes[order], units[order])
    months = np.arange(first.astype("datetime64[M]"), last.astype("datetime64[M]") + 1)
    step = next((step for step in (1, 3) if len(types) * len(months) <= step * _MOST_ROWS), 12)
    later = months[1:][months[1:].astype(int) % step == 0].astype("datetime64[D]")
    # A log's own span ends on a day with an issue. As a period of their own, a few such days would pass for a surge.
    later = later[last - later >= step * _SHORTEST_END]
    starts, ends = np.concatenate([[first], later]), np.concatenate([later - DAY, [last]])
    is_counted = (codes >= 0) & (days >= first) & (days <= last)
    cells = codes[is_counted] * len(ends) + np.searchsorted(ends, days[is_counted])
    counts = np.bincount(cells, units[is_counted], len(types) * len(ends)).astype(np.float64)
    return _Block(LOG, types, starts, ends, counts.reshape(len(types), -1))


def _net_of_returns(types: NDArray[np.intp], units: Floats) -> Floats:
    """What is left of each issue once each return has cancelled the latest before it. Both are by type, then by time.

    >>> _net_of_returns(np.zeros(5, int), np.array([-1.0, 2, 1, -2, 3])).tolist()
    [0.0, 1.0, 0.0, 0.0, 3.0]
    """
    total = pd.Series(units).groupby(types).cumsum()
    # A return of what was issued before the records began cancels nothing.
    out_of_store = total - total.groupby(types).cummin().clip(upper=0)
    never_returned = out_of_store[::-1].groupby(types[::-1]).cummin()[::-1]
    return np.asarray(never_returned - never_returned.groupby(types).shift(fill_value=0.0), np.float64)


def _is_covered(block: _Block, earlier: pd.DataFrame) -> NDArray[np.bool_]:
    """Which of the block's rows fall in the time that earlier rows cover for their type."""
    spans = earlier.groupby("type").agg(first=("period_start", "min"), last=("period_end", "max")).reindex(block.names)
    first, last = days_of(spans["first"])[:, None], days_of(spans["last"])[:, None]
    return np.asarray((block.starts <= last) & ~(block.ends < first)).ravel()
