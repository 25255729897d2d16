"""The prudent columns of the types that fail by age."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from relxl import notes
from relxl.dates import hours_between
from relxl.demand.ageing import Fleet
from relxl.demand.ageing.totals import RESOLUTION
from relxl.progress import track
from relxl.resolving.ageing import AgeingType

_LEAST_RISK = 100 * RESOLUTION
_MISLEADING = 1.25  # the ratio of expected failures from which the classic columns get a note


@dataclass(frozen=True)
class _Demand:
    """The failures in one span of time. All is NaN where the span is unknown."""

    mean: float = np.nan
    required: float = np.nan
    risk: float = np.nan

    @classmethod
    def of(cls, fleet: Fleet, start: float, hours: float, stock: float, accepted_risk: float) -> "_Demand":
        if np.isnan(start + hours):
            return cls()
        (risks,) = fleet.outlook([start + hours], scrap_from=np.inf, lost_from=start).risks
        required = np.argmax(risks <= accepted_risk) if accepted_risk >= _LEAST_RISK else np.nan
        return cls(risks.sum(), float(required), np.nan if np.isnan(stock) else risks[int(min(stock, len(risks) - 1))])


def with_ageing(
    prudent: pd.DataFrame,
    classic: pd.DataFrame,
    laws: pd.DataFrame,
    fleets: dict[int, AgeingType],
    as_of: np.datetime64,
) -> pd.DataFrame:
    """`prudent`, in which the types that fail by age have the figures and notes that follow from their units' ages."""
    has_law = (laws["shape"] * laws["scale"]).notna().to_numpy() & (classic.installed > 0).to_numpy()
    if not has_law.any():
        return prudent
    keys = ["prudent_stock", "prudent_risk", "prudent_last_time_buy"]
    figures, is_fitted = prudent[keys].to_numpy(copy=True), laws.is_fitted.to_numpy()
    ageless = "Its prudent figures take a constant rate. To go by age, give its Components their In service dates."
    texts = notes.joined(prudent.notes, notes.where(has_law, ageless))
    starts = hours_between(as_of, classic.unsupported_from.to_numpy())
    numbers = ["stock", "accepted_risk", "period_h", "lifetime_h", "demand_rate", "required_stock", "lifetime_stock"]
    rows, stages = classic[numbers].to_numpy(), classic.stage.to_numpy()
    for at in track("Following the units that wear out", fleets):
        fleet, (stock, risk, period, lifetime, rate, required, for_life) = fleets[at].fleet, rows[at]
        now = _Demand.of(fleet, 0, period, stock, risk)
        later = now if stages[at] == "III" else _Demand.of(fleet, starts[at], lifetime, stock, risk)
        to_buy = np.maximum(np.maximum(now.required, later.required) - stock, 0) if stages[at] == "I" else np.nan
        figures[at] = now.required, now.risk, to_buy
        misleading = [_misleading(now, rate * period, required, "in the period")]
        if later is not now:
            misleading.append(_misleading(later, rate * lifetime, for_life, "once support has ended"))
        span = np.fmax(period, starts[at] + lifetime)
        texts[at] = " ".join(filter(None, [*_basis(fleet, is_fitted[at], span, risk), *misleading]))
    return prudent.assign(**dict(zip(keys, figures.T, strict=True)), notes=texts)


def _basis(fleet: Fleet, is_fitted: bool, span: float, accepted_risk: float) -> Iterator[str]:
    law = "the fitted Weibull law, with its uncertainty" if is_fitted else "the Weibull law"
    yield f"The prudent figures follow {law}{', from the ages of its units' if len(fleet.ages) else ''}."
    if fleet.undated:
        yield f"Units with no In service date in Components fail at 1 / the mean life: {fleet.undated:,.0f} of them."
    if len(fleet.ages) and fleet.is_steady_within(span):
        yield "Its life is so short that the ages are left out: check the unit of Scale."
    if accepted_risk < _LEAST_RISK:
        yield f"No stock by age is given for a Risk below {_LEAST_RISK:g}."


def _misleading(by_age: _Demand, classic_mean: float, classic_stock: float, when: str) -> str:
    if not abs(by_age.required - classic_stock) > 0:
        return ""
    found = f"by age, {_rounded(by_age.mean)} failures are expected {when}, not {_rounded(classic_mean)}"
    if by_age.mean > _MISLEADING * classic_mean:
        return f"The classic columns are too hopeful: {found}, which takes a stock of {by_age.required:,.0f}."
    if classic_mean > _MISLEADING * by_age.mean:
        return f"The classic columns ask for more: {found}. If units also fail at random, enter a Random rate."
    return ""


def _rounded(failures: float) -> str:
    return f"{failures:,.0f}" if failures >= 10 else f"{failures:.2g}"
