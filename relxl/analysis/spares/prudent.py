"""The prudent columns of the spares plan, which allow for a rate that is estimated and drifts, and for batches."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from relxl import notes
from relxl.arguments import Booleans, Floats
from relxl.demand.estimation.rate import DEFAULT_DRIFT, ONE_BY_ONE, UncertainRate
from relxl.demand.estimation.record import Evidence, Findings, Record, is_rising
from relxl.plant.model import Plant, Settings
from relxl.resolving.field_lives import FROM_LIVES
from relxl.resolving.history import History
from relxl.resolving.rates import OBSERVED, has_own_field_data, units_running

_NOTABLE_BATCH = 1.5


@dataclass(frozen=True)
class Drift:
    """The drift that applies to the whole plant, and in words where it came from."""

    value: float
    source: str

    @classmethod
    def of(cls, findings: Findings, settings: Settings) -> "Drift":
        if findings.drift is not None:
            return cls(findings.drift, "estimated from History")
        if settings.rate_drift is not None:
            return cls(settings.rate_drift, "the Rate drift setting")
        return cls(DEFAULT_DRIFT, "the default, as Rate drift is blank and there is too little History to estimate it")


def findings_of(history: History, running: Floats) -> Findings:
    record = Record(len(history.names))
    for period in history.periods(running, "Estimating the drift from History"):
        record.add(period.types, period.failures, period.exposure, period.hours)
    return record.findings()


def stated_rates(rates: pd.DataFrame) -> Floats:
    """The rates that do not come from field data, and are the prior that field data update."""
    return rates.failure_rate.mask(rates.rate_source.isin(OBSERVED)).to_numpy(dtype=np.float64)


def prudent_plan(plant: Plant, spares: pd.DataFrame, history: History, found: Evidence, drift: float) -> pd.DataFrame:
    """For each row of the classic plan: the prudent columns, and the demand that they rest on."""
    # Where the records give the demand of the whole type, it counts as one unit that always runs.
    as_one = (spares.by_records & spares.installed.isna()).to_numpy()
    running = (spares.installed * spares.duty).mask(as_one, 1)
    stated, numbers = stated_rates(spares), history.numbers_of(spares.type)
    recorded = found.take(numbers)
    has_own = (has_own_field_data(plant) | (spares.rate_source == FROM_LIVES)).to_numpy() & ~as_one
    has_both = has_own & (recorded.exposure > 0)
    history_is_higher = recorded.rate(drift, stated).mean > _own(spares, recorded, has_own).rate(drift, stated).mean
    evidence = _own(spares, recorded, has_own & ~(has_both & history_is_higher))
    rate = evidence.rate(drift, stated)
    is_idle = spares.by_records & (running == 0)
    rate = UncertainRate(np.where(is_idle, 0, rate.mean), np.where(is_idle, 0, rate.spread), rate.batch)

    risk, stock = spares.accepted_risk.to_numpy(), spares.stock.to_numpy()
    unit_hours = (running * spares.period_h).to_numpy()
    required = rate.stock_for(unit_hours, risk)
    lifetime = rate.stock_for((running * spares.lifetime_h).where(spares.stage == "I").to_numpy(), risk)
    rising = np.append(_rising(history, units_running(spares, history), found.batching.batch), False)[numbers]
    is_batched, is_lower = np.asarray(rate.batch >= _NOTABLE_BATCH), required < spares.required_stock
    is_lower &= (evidence.exposure > 0) & (running * rate.mean < spares.demand_rate) & ~is_batched
    is_pooled = evidence.batching.prior_exposure > 0
    lower = "The prudent stock is the lower one, because {} show a lower rate."
    both = "Types and History both have field data: the prudent figures take those of {}, whose rate is higher."
    return pd.DataFrame(
        {
            "prudent_stock": required,
            "prudent_risk": rate.risk_of(unit_hours, stock),
            "prudent_last_time_buy": np.maximum(np.maximum(required, lifetime) - stock, 0),
            "rate_rising": rising,
            "prudent_demand": running * rate.mean,
            "spread": rate.spread,
            "batch": rate.batch,
            "notes": notes.joined(
                notes.where(has_both & history_is_higher, both.format("History")),
                notes.where(has_both & ~history_is_higher, both.format("Types")),
                notes.where(rising, "History shows a rising rate: if it goes on, the prudent figures are too low."),
                notes.where(
                    is_batched & (evidence.failures > 0), "Demand comes in batches, which the classic columns ignore."
                ),
                notes.where(is_lower & ~is_pooled, lower.format("recent field data")),
                notes.where(is_lower & is_pooled, lower.format("its recent records and those of the other types")),
                [
                    f"The prudent figures use a drift of {own:.0%}, the least that History allows." * (own > drift)
                    for own in evidence.least_drift.tolist()
                ],
            ),
        },
        index=spares.index,
    )


def _own(spares: pd.DataFrame, recorded: Evidence, where: Booleans) -> Evidence:
    """`recorded`, with the Failures and Exposure of Types `where` asked. They have no periods to show batches in."""
    batching = replace(
        recorded.batching,
        prior_failures=np.where(where, ONE_BY_ONE.prior_failures, recorded.batching.prior_failures),
        prior_exposure=np.where(where, ONE_BY_ONE.prior_exposure, recorded.batching.prior_exposure),
    )
    return Evidence(
        np.where(where, spares.failures, recorded.failures),
        np.where(where, spares.exposure, recorded.exposure),
        np.where(where, 0, recorded.least_drift),
        batching,
    )


def _rising(history: History, running: Floats, batch: Floats) -> Booleans:
    """By type of History: whether batches came clearly more often in the last third of its periods than before."""
    rows = history.rows.assign(exposure=history.exposure(running))
    rows = rows[rows.exposure > 0]
    by_type = rows.groupby("number")
    is_late = by_type.cumcount(ascending=False) < by_type.exposure.transform("size") / 3

    def total(key: str, part: "pd.Series[bool]") -> Floats:
        return np.bincount(rows.number, rows[key] * part, len(batch)).astype(float)

    early, late = ((total("failures", part) / batch, total("exposure", part)) for part in (~is_late, is_late))
    return is_rising(*early, *late)
