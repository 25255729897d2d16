"""How many units of each type run, which failure rate applies to them, and the demand that follows."""

import numpy as np
import pandas as pd

from relxl import notes
from relxl.arguments import Floats
from relxl.plant.model import Plant
from relxl.resolving.field_lives import FROM_LIVES
from relxl.resolving.history import History
from relxl.spares.rates import observed_rate, weibull_rate

STATED, FROM_MTBF, FROM_FIELD, FROM_HISTORY, FROM_WEIBULL = "Failure rate", "MTBF", "Field data", "History", "Weibull"
OBSERVED = [FROM_FIELD, FROM_HISTORY, FROM_LIVES]


def type_rates(plant: Plant, history: History, lives: pd.DataFrame | None = None) -> pd.DataFrame:
    """For each row of Types: installed, duty, failure_rate with its rate_source, demand_rate, field data and notes.

    The failure rate is that of one unit per running hour, and the demand rate that of all per calendar hour. The
    columns that start with history_, counted and lives_rate are what the other tables say, whether or not it is used.
    """
    types = plant.types
    lives = pd.DataFrame(np.nan, types.index, ["failures", "exposure", "rate"]) if lives is None else lives
    totals = history.totals.reindex(types.type).set_axis(types.index)
    totals = totals.where((totals.exposure > 0) | (totals.bare_h > 0))
    in_fleets = types.type.map(plant.fleets.groupby("type").installed.sum(min_count=1)).astype(float)
    counted = in_fleets.fillna(types.type.map(plant.components.type.value_counts()).astype(float))
    installed, duty = types.installed.fillna(counted), types.duty.fillna(1)
    running = installed * duty
    of_history = totals.exposure + (totals.bare_h * running).where(totals.bare_h > 0, 0)
    of_history = of_history.where(of_history > 0)
    history_demand = observed_rate(totals.failures, totals.span_h.where(totals.bare_h > 0))

    own_field_data = has_own_field_data(plant)
    failures = types.failures.where(own_field_data, totals.failures)
    exposure = types.exposure.where(own_field_data, of_history)
    field_rate = pd.Series(observed_rate(failures, exposure), types.index)
    by_law = weibull_rate(types["shape"].to_numpy(), types["scale"].to_numpy()) + types.random_rate.fillna(0)
    by_preference = {
        **entered_rates(types),
        FROM_FIELD: field_rate.where(own_field_data),
        FROM_HISTORY: field_rate,
        FROM_WEIBULL: by_law,
        FROM_LIVES: lives.rate,
    }
    known = [rate.notna().to_numpy() for rate in by_preference.values()]
    failure_rate = first_known(*by_preference.values())
    # With no rate for a unit, or no count of them, the records still give the demand of the whole type.
    by_records = (running * failure_rate).isna() & ~np.isnan(history_demand)
    source = np.where(by_records, FROM_HISTORY, np.select(known, list(by_preference), ""))
    rates = pd.DataFrame(
        {
            "type": types.type,
            "installed": installed,
            "duty": duty,
            "failure_rate": failure_rate,
            "rate_source": notes.shared(source),
            "demand_rate": (running * failure_rate).mask(by_records, history_demand * installed.isna()),
            "by_records": by_records,
            "failures": failures.mask(source == FROM_LIVES, lives.failures),
            "exposure": exposure.mask(source == FROM_LIVES, lives.exposure),
            "weibull_rate": by_law,
            "counted": counted,
            "lives_rate": lives.rate,
            "history_failures": totals.failures,
            "history_given_exposure": totals.exposure,
            "history_bare_h": totals.bare_h,
            "history_exposure": of_history,
            "history_demand": history_demand,
        }
    )
    seen = rates.failures.mask(by_records, totals.failures)
    none_seen = rates.rate_source.isin(OBSERVED) & (seen == 0)
    plus = np.where(types.random_rate > 0, ", plus the Random rate.", ".")
    rates["notes"] = notes.joined(
        notes.where(none_seen, "No failures seen: the rate assumes half a failure."),
        np.where(source == FROM_WEIBULL, np.char.add("No rate given: it is 1 / the Weibull mean life", plus), ""),
        notes.where(source == FROM_LIVES, "No rate given: it comes from Lives."),
        notes.where(
            by_records & rates.failure_rate.notna(),
            "Installed is blank, so the demand is that of History and the rate of one unit is not used.",
        ),
    )
    return rates


def entered_rates(rows: pd.DataFrame) -> "dict[str, pd.Series[float]]":
    """What the rows of Types or of Components state, the preferred first."""
    return {STATED: rows.failure_rate, FROM_MTBF: 1 / rows.mtbf}


def first_known(*choices: "Floats | pd.Series[float]") -> Floats:
    return np.select([~np.isnan(choice) for choice in choices], choices, np.nan)


def has_own_field_data(plant: Plant) -> "pd.Series[bool]":
    """A type's own Failures and Exposure come before its History."""
    return plant.types.failures.notna() & (plant.types.exposure > 0)


def units_running(rates: pd.DataFrame, history: History) -> Floats:
    """For each type of History, in the order of its names: how many units run on average. NaN where unknown."""
    by_name = (rates.installed * rates.duty).set_axis(rates.type)
    return by_name[~by_name.index.duplicated()].reindex(history.names).to_numpy(dtype=np.float64)
