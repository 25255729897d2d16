"""History replayed: the stock that each model would have held, knowing only the past, against what then failed."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from relxl.analysis.spares.prudent import Drift, History, stated_rates
from relxl.analysis.spares.rates import type_rates
from relxl.arguments import InputError
from relxl.plant.model import Plant
from relxl.spares.poisson import stock_for
from relxl.spares.prudent import UncertainRate
from relxl.spares.prudent_history import Record
from relxl.spares.rates import failure_rate

CLASSIC, PRUDENT = "classic", "prudent"


def backtest(plant: Plant, *, by_period: bool = False) -> pd.DataFrame:
    """A row for each model, or for each period_end and model.

    The columns are model, promised_risk, forecasts (one for each type and period), stock_outs, realised_risk,
    units_held (over all forecasts) and quantile_loss (the mean, in units; lower is better).
    """
    made = forecasts(plant)
    surplus = made.stock - made.failures
    # The loss whose expectation is least at the very stock that has the promised risk.
    scored = made.assign(ran_out=surplus < 0, loss=np.maximum(made.risk * surplus, (made.risk - 1) * surplus))
    return scored.groupby(["period_end", "model"] if by_period else ["model"], as_index=False).agg(
        promised_risk=("risk", "mean"),
        forecasts=("risk", "size"),
        stock_outs=("ran_out", "sum"),
        realised_risk=("ran_out", "mean"),
        units_held=("stock", "sum"),
        quantile_loss=("loss", "mean"),
    )


def forecasts(plant: Plant) -> pd.DataFrame:
    """Every forecast: period_end, type, model, risk, the stock held, and the period's exposure and failures."""
    made = list(_replay(plant))
    if not made:
        raise InputError(
            "History is too short to replay. Give it at least two periods with Exposure for one type, "
            "under the headers Type, Period end, Exposure and Failures."
        )
    table = pd.concat(made, ignore_index=True)
    if table.stock.isna().any():
        name = table.type[table.stock.isna()].iloc[0]
        raise InputError(f'The demand for "{name}" is too great to count. Check the units of its rate and Exposure.')
    return table


def _replay(plant: Plant) -> Iterator[pd.DataFrame]:
    history = History(plant)
    # Failures and Exposure in Types are left out: they have no date, so they may hold the future.
    types = plant.types.assign(stated=stated_rates(type_rates(plant))).set_index("type").reindex(history.names)
    stated, risk = types.stated.to_numpy(), types.risk.fillna(plant.settings.risk).to_numpy()
    record = Record(len(types))
    past_failures, past_exposure = np.zeros((2, len(types)))
    for period in history.periods("Replaying History"):
        due = (period.exposure > 0) & (past_exposure[period.types] > 0)
        if due.any():
            rows, exposure = period.types[due], period.exposure[due]
            field_rate = failure_rate(past_failures[rows], past_exposure[rows])
            classic = np.where(np.isnan(stated[rows]), field_rate, stated[rows])
            evidence = record.evidence(rows, Drift.of(record, plant.settings).value)
            prudent = UncertainRate.of(evidence.failures, evidence.exposure, evidence.drift, stated[rows])
            held = {
                CLASSIC: stock_for(classic * exposure, risk[rows]),
                PRUDENT: prudent.stock_for(exposure, risk[rows]),
            }
            facts = {"risk": risk[rows], "exposure": exposure, "failures": period.failures[due]}
            for model, stock in held.items():
                yield pd.DataFrame(
                    {"period_end": period.end, "type": history.names[rows], "model": model, "stock": stock, **facts}
                )
        record.add(period.types, period.failures, period.exposure)
        past_failures[period.types] += period.failures
        past_exposure[period.types] += period.exposure
