"""The prudent columns of the spares plan, which allow for a rate that is estimated and drifts."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from relxl.analysis.results import notes
from relxl.analysis.spares.rates import FROM_FIELD, FROM_HISTORY, has_own_field_data
from relxl.arguments import Floats, Integers
from relxl.plant.model import Plant, Settings
from relxl.progress import track
from relxl.spares.prudent import DEFAULT_DRIFT, UncertainRate
from relxl.spares.prudent_history import Record, is_rising


@dataclass(frozen=True)
class Drift:
    """The drift that applies to the whole plant, and in words where it came from."""

    value: float
    source: str

    @classmethod
    def of(cls, record: Record, settings: Settings) -> "Drift":
        if (estimate := record.drift()) is not None:
            return cls(estimate, "estimated from History")
        if settings.rate_drift is not None:
            return cls(settings.rate_drift, "the Rate drift setting")
        return cls(DEFAULT_DRIFT, "the default, as Rate drift is blank and there is too little History to estimate it")


@dataclass(frozen=True)
class Period:
    """The rows of History that end on one day. `types` numbers them as in `History.names`."""

    end: pd.Timestamp
    types: Integers
    failures: Floats
    exposure: Floats


class History:
    """The History table with one row for each period and type, oldest first."""

    def __init__(self, plant: Plant) -> None:
        self.rows = plant.history.groupby(["period_end", "type"])[["failures", "exposure"]].sum().reset_index()
        self._numbers, self.names = pd.factorize(self.rows.type)

    def periods(self, doing: str) -> Iterator[Period]:
        failures, exposure = self.rows.failures.to_numpy(), self.rows.exposure.to_numpy()
        for rows in track(doing, self.rows.groupby("period_end").indices.values()):
            yield Period(self.rows.period_end[rows[0]], self._numbers[rows], failures[rows], exposure[rows])

    def record(self) -> Record:
        record = Record(len(self.names))
        for period in self.periods("Estimating the drift from History"):
            record.add(period.types, period.failures, period.exposure)
        return record

    def rising(self) -> "pd.Series[bool]":
        """By type: whether the rate in the last third of its periods is clearly above that in the rest."""
        rows = self.rows[self.rows.exposure > 0]
        by_type = rows.groupby("type")
        is_late = by_type.cumcount(ascending=False) < by_type.exposure.transform("size") / 3
        counts = rows[["failures", "exposure"]]
        early, late = (counts.mul(part, axis=0).groupby(rows.type).sum() for part in (~is_late, is_late))
        return pd.Series(is_rising(*early.to_numpy().T, *late.to_numpy().T), index=late.index)


def drift_in_force(plant: Plant) -> Drift:
    """From History where there is enough of it, or else the Rate drift setting, or else the default."""
    return Drift.of(History(plant).record(), plant.settings)


def stated_rates(rates: pd.DataFrame) -> Floats:
    """The rates that do not come from field data, and are the prior that field data update."""
    return rates.failure_rate.mask(rates.rate_source.isin([FROM_FIELD, FROM_HISTORY])).to_numpy(dtype=np.float64)


def prudent_plan(plant: Plant, spares: pd.DataFrame) -> pd.DataFrame:
    """For each row of the classic plan: prudent_stock, prudent_risk, prudent_last_time_buy, rate_rising and notes."""
    history = History(plant)
    record = history.record()
    drift = Drift.of(record, plant.settings).value
    evidence = spares[["failures", "exposure"]].fillna(0).assign(drift=drift)
    numbers = history.names.get_indexer(pd.Index(spares.type))
    from_history = (numbers >= 0) & ~has_own_field_data(plant).to_numpy()
    weighted = record.evidence(numbers[from_history], drift)
    evidence.loc[from_history] = np.column_stack([weighted.failures, weighted.exposure, weighted.drift])
    failures, exposure, drifts = evidence.to_numpy().T
    rate = UncertainRate.of(failures, exposure, drifts, stated_rates(spares))

    risk, stock = spares.accepted_risk.to_numpy(), spares.stock.to_numpy()
    unit_hours = (spares.installed * spares.period_h).to_numpy()
    required = rate.stock_for(unit_hours, risk)
    lifetime = rate.stock_for((spares.installed * spares.lifetime_h).where(spares.stage == "I").to_numpy(), risk)
    rising = history.rising().reindex(spares.type, fill_value=False).to_numpy(dtype=bool)
    lower = (required < spares.required_stock) & (exposure > 0) & (rate.mean < spares.failure_rate)
    return pd.DataFrame(
        {
            "prudent_stock": required,
            "prudent_risk": rate.risk_of(unit_hours, stock),
            "prudent_last_time_buy": np.maximum(np.maximum(required, lifetime) - stock, 0),
            "rate_rising": rising,
            "notes": notes.joined(
                notes.where(rising, "History shows a rising rate: if it goes on, the prudent figures are too low."),
                notes.where(lower, "The prudent stock is the lower one, because recent field data show a lower rate."),
                [f"The prudent figures use its own drift, {own:.0%}." if own > drift else "" for own in drifts],
            ),
        },
        index=spares.index,
    )
