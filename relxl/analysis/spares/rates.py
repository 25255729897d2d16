"""How many units of each type are installed, and which failure rate applies to them."""

import numpy as np
import pandas as pd

from relxl.analysis.results import notes
from relxl.dates import HOURS_PER_YEAR
from relxl.plant.model import Plant
from relxl.plant.problems import Problem
from relxl.plant.tables import TYPES
from relxl.spares.rates import contradicts, observed_rate, weibull_rate

STATED, FROM_MTBF, FROM_FIELD, FROM_HISTORY, FROM_WEIBULL = "Failure rate", "MTBF", "Field data", "History", "Weibull"


def type_rates(plant: Plant) -> pd.DataFrame:
    """For each row of Types: installed, failure_rate, its rate_source, the field data, and notes."""
    types = plant.types
    elsewhere = totals_from_other_tables(plant)
    own_field_data = has_own_field_data(plant)
    failures = types.failures.where(own_field_data, elsewhere.failures)
    exposure = types.exposure.where(own_field_data, elsewhere.exposure)
    field_rate = pd.Series(observed_rate(failures, exposure), types.index)
    by_law = pd.Series(weibull_rate(types["shape"].to_numpy(), types["scale"].to_numpy()), types.index)
    by_preference = {
        STATED: types.failure_rate,
        FROM_MTBF: 1 / types.mtbf,
        FROM_FIELD: field_rate.where(own_field_data),
        FROM_HISTORY: field_rate,
        FROM_WEIBULL: by_law,
    }
    known = [rate.notna().to_numpy() for rate in by_preference.values()]
    rates = pd.DataFrame(
        {
            "type": types.type,
            "installed": types.installed.fillna(elsewhere.installed),
            "failure_rate": np.select(known, [rate.to_numpy() for rate in by_preference.values()], np.nan),
            "rate_source": np.select(known, list(by_preference), "").astype(object),
            "failures": failures,
            "exposure": exposure,
            "weibull_rate": by_law,
        }
    )
    none_seen = rates.rate_source.isin([FROM_FIELD, FROM_HISTORY]) & (failures == 0)
    rates["notes"] = notes.joined(
        notes.where(none_seen, "No failures seen: the rate assumes half a failure."),
        notes.where(rates.rate_source == FROM_WEIBULL, "No rate given: it is 1 / the Weibull mean life."),
        *(found.reindex(rates.index, fill_value="") for found in (_contradictions(rates), _two_laws(rates))),
    )
    return rates


def has_own_field_data(plant: Plant) -> "pd.Series[bool]":
    """A type's own Failures and Exposure come before its History."""
    return plant.types.failures.notna() & (plant.types.exposure > 0)


def totals_from_other_tables(plant: Plant) -> pd.DataFrame:
    """For each row of Types: its count in Components and its totals in History, or NaN where it has none."""
    history = plant.history.groupby("type")[["failures", "exposure"]].sum()
    totals = history[history.exposure > 0].reindex(plant.types.type)
    totals["installed"] = plant.components.type.value_counts().astype(float).reindex(totals.index)
    return totals.set_axis(plant.types.index)


def rate_warnings(plant: Plant) -> list[Problem]:
    """The rates that the plant's own field data, or the type's Weibull law, contradict."""
    rates = type_rates(plant)
    found, two_laws = _contradictions(rates), _two_laws(rates)
    columns = np.where(rates.rate_source[found.index] == STATED, "failure_rate", "mtbf")
    return [
        Problem(
            plant.place(TYPES, row, column), f"{text} Check its unit, or clear it to use the field data.", "warning"
        )
        for row, column, text in zip(found.index, columns, found, strict=True)
    ] + [
        Problem(plant.place(TYPES, row, "scale"), f"{text} Check both, or clear one.", "warning")
        for row, text in zip(two_laws.index, two_laws, strict=True)
    ]


def _two_laws(rates: pd.DataFrame) -> "pd.Series[str]":
    far_apart = rates[(rates.weibull_rate > 2 * rates.failure_rate) | (rates.failure_rate > 2 * rates.weibull_rate)]
    years = 1 / (far_apart[["failure_rate", "weibull_rate"]] * HOURS_PER_YEAR)
    texts = [
        f"Spares use its rate, a failure in {by_rate:.3g} years, but Q its Weibull law, a life of {by_law:.3g} years."
        for by_rate, by_law in years.to_numpy()
    ]
    return pd.Series(texts, index=far_apart.index, dtype=object)


def _contradictions(rates: pd.DataFrame) -> "pd.Series[str]":
    stated = rates[rates.rate_source.isin([STATED, FROM_MTBF])]
    expected = stated.failure_rate * stated.exposure
    found = contradicts(stated.failures.to_numpy(), expected.to_numpy())
    texts = [
        f"Field data contradict the stated rate: {seen:.0f} failed where it predicts {predicted:,.1f}."
        for seen, predicted in zip(stated.failures[found], expected[found], strict=True)
    ]
    return pd.Series(texts, index=stated.index[found], dtype=object)
