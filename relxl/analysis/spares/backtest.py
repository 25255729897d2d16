"""History replayed: the stock that each model would have held, knowing only the past, against what then failed."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from relxl.arguments import Floats, InputError, Integers
from relxl.dates import HOURS_PER_DAY
from relxl.demand.estimation.batches import Batches
from relxl.demand.estimation.rate import UncertainRate
from relxl.demand.estimation.record import Record
from relxl.plant.model import Plant
from relxl.resolving.estimate import Drift, stated_rates
from relxl.resolving.history import History
from relxl.resolving.rates import type_rates, units_running
from relxl.spares.poisson import stock_for
from relxl.spares.rates import observed_rate

CLASSIC, PRUDENT, BASELINE = MODELS = "classic", "prudent", "baseline"

_LEAST_BASELINE_BATCH = 1.05
_UNEVEN_PERIODS = 0.1  # months and quarters differ in length by less than this share


def backtest(
    plant: Plant, *, by_period: bool = False, period: float | None = None, baseline: bool = False
) -> pd.DataFrame:
    """A row for each model, or for each period_end and model. It plans for `period` hours, or one period of History.

    The columns are model, promised_risk, forecasts (one for each type and period), stock_outs, realised_risk,
    units_held (over all forecasts), quantile_loss (the mean, in units; lower is better) and money_held (in one period).
    """
    made = forecasts(plant, period, baseline=baseline)
    surplus = made.stock - made.failures
    # The loss whose expectation is least at the very stock that has the promised risk.
    scored = made.assign(ran_out=surplus < 0, loss=np.maximum(made.risk * surplus, (made.risk - 1) * surplus))
    groups = scored.assign(value=made.stock * made.unit_cost).groupby(
        ["period_end", "model"] if by_period else ["model"], observed=True
    )
    table = groups.agg(
        promised_risk=("risk", "mean"),
        forecasts=("risk", "size"),
        stock_outs=("ran_out", "sum"),
        realised_risk=("ran_out", "mean"),
        units_held=("stock", "sum"),
        quantile_loss=("loss", "mean"),
    )
    money_held = groups.value.sum(min_count=1) / groups.period_end.nunique()
    return table.assign(money_held=money_held).reset_index().astype({"model": object})


def forecasts(plant: Plant, period: float | None = None, *, baseline: bool = False) -> pd.DataFrame:
    """Every forecast: period_end, type, model, risk, unit_cost, the stock held, and the exposure and failures."""
    made = list(_replay(plant, period, MODELS if baseline else MODELS[:2]))
    if not made:
        raise InputError(
            "History is too short to replay. Give it at least two periods for one type, under the headers Type, "
            f"Period end and Failures{', or plan for a shorter period' if period else ''}."
        )
    table = pd.concat(made, ignore_index=True)
    if table.stock.isna().any():
        name = table.type[table.stock.isna()].iloc[0]
        raise InputError(f'The demand for "{name}" is too great to count. Check the units of its rate and Exposure.')
    return table.assign(model=pd.Categorical(table.model, MODELS))


def _replay(plant: Plant, hours: float | None, models: tuple[str, ...]) -> Iterator[pd.DataFrame]:
    history = History(plant)
    rates = type_rates(plant, history)
    running = units_running(rates, history)
    # Failures and Exposure in Types are left out: they have no date, so they may hold the future.
    types = plant.types.assign(stated=stated_rates(rates)).set_index("type").reindex(history.names)
    stated, risk = types.stated.to_numpy(), types.risk.fillna(plant.settings.risk).to_numpy()
    record, sums = Record(len(types)), Batches(len(types))
    past_failures, past_exposure = np.zeros((2, len(types)))

    def stock(model: str, rows: Integers, exposure: Floats) -> Floats:
        failures, so_far = past_failures[rows], past_exposure[rows]
        if model == CLASSIC:
            rate = np.where(np.isnan(stated[rows]), observed_rate(failures, so_far), stated[rows])
            return stock_for(rate * exposure, risk[rows])
        if model == BASELINE:
            batch = np.maximum(sums.scatter()[rows], _LEAST_BASELINE_BATCH)
            return UncertainRate(failures / so_far, np.zeros(()), batch).demand(exposure).within(risk[rows])
        findings = record.findings()
        drift = Drift.of(findings, plant.settings).value
        return findings.evidence.take(rows).rate(drift, stated[rows]).demand(exposure).within(risk[rows])

    windows = _windows(history.rows.assign(exposure=history.exposure(running)), hours)
    for period in history.periods(running, "Replaying History"):
        window = windows.get(period.end)
        if window is not None and len(due := window[(window.exposure > 0) & (past_exposure[window.index] > 0)]):
            rows = due.index.to_numpy()
            facts = due.assign(type=history.names[rows], risk=risk[rows], unit_cost=types.unit_cost.to_numpy()[rows])
            for model in models:
                yield facts.assign(model=model, stock=stock(model, rows, due.exposure.to_numpy()))
        record.add(period.types, period.failures, period.exposure, period.hours)
        ran = period.exposure > 0
        sums.add(period.types[ran], period.failures[ran], period.exposure[ran])
        past_failures[period.types] += period.failures
        past_exposure[period.types] += period.exposure


def _windows(rows: pd.DataFrame, hours: float | None) -> dict[pd.Timestamp, pd.DataFrame]:
    """The spans to plan for, each under the end of its first period: by type's number, what happened in it.

    They follow one another from the start of the record, and are made of whole periods. An unfinished last is left out.
    """
    number = rows.period_end
    usual = rows.hours.median()
    if hours is not None and not np.isnan(usual):
        if hours < usual * (1 - _UNEVEN_PERIODS):
            raise InputError(
                f"The periods of History are about {usual / HOURS_PER_DAY:.0f} days long, so they cannot show what "
                f"happened in {hours / HOURS_PER_DAY:.3g} days. Plan for one of them, or for several."
            )
        # The hours from the start of the record to the middle of each period, were it of the usual length.
        middle = (rows.period_end - rows.period_end.min()) / pd.Timedelta(hours=1) + usual / 2
        hours = max(hours, usual)
        number = middle // hours
        rows = rows[number < (middle.max() + usual) // hours]
    return {
        window.period_end.min(): window.groupby("number")[["failures", "exposure"]]
        .sum()
        .assign(period_end=window.period_end.max())
        for _, window in rows.groupby(number)
    }
