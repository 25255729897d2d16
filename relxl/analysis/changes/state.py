"""What is remembered of an analysis: its inputs and main results as plain values, with dates in ISO form."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from relxl.analysis import Analysis
from relxl.analysis.actions.listing import within_a_year
from relxl.plant.model import Plant
from relxl.plant.tables import COMPONENTS, LINKS, LIVES, SETTINGS, STRUCTURE, TYPES
from relxl.resolving.model import successor_cost

Plain = str | float | bool | None
Columns = dict[str, list[Plain]]

# What a type takes from other tables. Where no figure would say more, a digest only tells that they changed.
FAILURES, PERIODS, SUCCESSOR_COST = "Failures on record", "Periods on record", "Its Successor's Unit cost"
DIGESTS = {"components": COMPONENTS.name, "lives": LIVES.name}

_OF_TYPES = ["type", "status", "hold", "wait_share", "run_out_risk", "waits", "runs_out"]
_OF_ACTIONS = ["id", "action", "subject", "type", "due", "quantity", "cost", "status", "note"]


@dataclass(frozen=True)
class State:
    """Each table has its key in the first column. An input that is blank throughout has no column."""

    settings: dict[str, Plain]
    totals: dict[str, Plain]
    inputs: Columns
    types: Columns
    actions: Columns
    systems: Columns
    settled: list[str] = field(default_factory=list)  # the ids in Decisions whose action has gone

    @classmethod
    def of(cls, analysis: Analysis) -> "State":
        plant, actions = analysis.plant, analysis.actions
        systems = analysis.systems[["node", "status", "judged_figure"]]
        systems = systems.assign(supportable_until=analysis.support.supportable_until.to_numpy())
        totals = {
            "soon": float(within_a_year(actions, plant.settings.as_of).cost.sum()),
            "all": float(actions.cost.sum()),
            "structure": float(sum(_digests(plant.table(table)).sum() for table in (COMPONENTS, STRUCTURE, LINKS))),
        }
        return cls(
            {setting.key: _plain(getattr(plant.settings, setting.key)) for setting in SETTINGS.columns},
            dict(totals),
            _columns(_inputs(analysis), only_filled=True),
            _columns(analysis.plan[_OF_TYPES]),
            _columns(actions[_OF_ACTIONS]),
            _columns(systems),
            analysis.resolved.model.decisions.about_none_of(actions.id),
        )

    def as_json(self) -> str:
        return json.dumps(vars(self), separators=(",", ":"))

    @classmethod
    def from_json(cls, text: str | bytes) -> "State":
        return cls(**json.loads(text))


@dataclass(frozen=True)
class Rows:
    """A table of a State, to look up by key."""

    columns: Columns

    @cached_property
    def _positions(self) -> dict[Plain, int]:
        return {key: at for at, key in enumerate(next(iter(self.columns.values()), []))}

    def __contains__(self, key: Plain) -> bool:
        return key in self._positions

    def __iter__(self) -> Iterator[str]:
        return map(str, self._positions)

    def get(self, key: Plain, column: str) -> Plain:
        return self.columns[column][self._positions[key]] if key in self and column in self.columns else None


def _inputs(analysis: Analysis) -> pd.DataFrame:
    plant = analysis.plant
    names = pd.Index(plant.types.type)
    recorded = plant.history.groupby("type").failures.agg(["sum", "size"]).reindex(names)
    derived: dict[str, Any] = {
        FAILURES: recorded["sum"].to_numpy(),
        PERIODS: recorded["size"].to_numpy(),
        SUCCESSOR_COST: successor_cost(plant.types),
        **{key: _digest_by_type(plant, key, names) for key in DIGESTS},
    }
    entered = plant.types[[key for key in TYPES.by_key if key != "description"]]
    return entered.fillna({"on_order": 0, "in_repair": 0}).assign(**derived)


def _digest_by_type(plant: Plant, key: str, names: "pd.Index[Any]") -> Sequence[float]:
    rows: pd.DataFrame = getattr(plant, key)
    return _digests(rows).groupby(rows.type.to_numpy()).sum().reindex(names).tolist()


def _digests(rows: pd.DataFrame) -> "pd.Series[float]":
    """Small whole numbers, whose sum does not depend on the order of the rows, nor on rounding in a spreadsheet."""
    numbers = rows.select_dtypes(float).astype(np.float32)
    texts = {key: rows[key].map(repr) for key in rows.columns if rows[key].dtype == object}
    return (pd.util.hash_pandas_object(rows.assign(**numbers, **texts), index=False) % 2**24).astype(float)


def _columns(table: pd.DataFrame, only_filled: bool = False) -> Columns:
    columns: Columns = {}
    for key in table.columns:
        column = table[key]
        is_blank = (column.isna() | (column == "")).to_numpy()
        if not (only_filled and is_blank.all()):
            values = column.to_numpy()
            values = values.astype("datetime64[D]").astype(str) if values.dtype.kind == "M" else values
            columns[key] = np.where(is_blank, np.array(None), values).tolist()
    return columns


def _plain(value: date | Plain) -> Plain:
    return value.isoformat() if isinstance(value, date) else None if value == "" else value


def differ(one: Plain, other: Plain) -> bool:
    """By more than a spreadsheet's rounding."""
    if isinstance(one, int | float) and isinstance(other, int | float):
        return abs(one - other) > 1e-9 * max(abs(one), abs(other))
    return one != other
