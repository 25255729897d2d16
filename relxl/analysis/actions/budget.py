"""The best use of the Budget: what to buy, and what any other sum would give."""

from dataclasses import dataclass, field, replace
from math import exp, log, nan

import numpy as np
import pandas as pd

from relxl.analysis.results.frames import frame_of_rows
from relxl.plant.model import Plant
from relxl.plant.names import some
from relxl.spares.budget import Market, Purchase, log_chance, useful_units
from relxl.spares.poisson import LARGEST_MEAN

_CURVE_POINTS = 60
# Beyond this chance the curve looks flat, so it goes on only as far as the purchase does.
_CURVE_TOP = 0.999
_MOST_UNITS = 10_000_000


@dataclass(frozen=True)
class BudgetPlan:
    """A purchase and what it achieves. What needs a Budget is NaN without one.

    `chance_now`, `chance_after` and the curve's `chance` are the chance that none of the types that can be bought runs
    out. The other types multiply it by `ceiling`, which no money changes; it is often close to 0 once a type is in
    stage III, and would hide what the purchase does. The product is the curve's `overall_chance`.
    """

    purchases: pd.DataFrame = field(default_factory=lambda: frame_of_rows([], type=object, buy=int, cost=float))
    curve: pd.DataFrame = field(
        default_factory=lambda: frame_of_rows([], cost=float, chance=float, overall_chance=float)
    )
    chance_now: float = nan
    chance_after: float = nan
    ceiling: float = nan
    cost: float = nan
    equal_risk_cost: float = nan  # of reaching chance_after by giving every type the same risk
    notes: tuple[str, ...] = ()

    @property
    def saving(self) -> float:
        return self.equal_risk_cost - self.cost


def budget_plan(plant: Plant, spares: pd.DataFrame) -> BudgetPlan:
    """The plan for the classic demand of each type over its period. The dearest purchases come first."""
    known = spares.risk.notna() & (spares.expected_failures <= LARGEST_MEAN)
    for_sale = known & (spares.stage == "I") & spares.unit_cost.notna()
    offered, others = spares[for_sale], spares[known & ~for_sale]
    ceiling = exp(_log_chance(others))
    notes = _left_out(spares[~known], others, ceiling)
    mean, stock, unit_cost = offered[["expected_failures", "stock", "unit_cost"]].to_numpy(dtype=float).T
    if offered.empty:
        reason = "Nothing can be bought: that needs a type in stage I with a known risk and a Unit cost."
        return BudgetPlan(ceiling=ceiling if known.any() else nan, notes=(reason, *notes))
    if useful_units(mean, stock).sum() > _MOST_UNITS:
        reason = f"There are too many units to choose among. Check the rate of {offered.type.iloc[mean.argmax()]}."
        return BudgetPlan(ceiling=ceiling, notes=(reason, *notes))

    market, now, budget = Market(mean, stock, unit_cost), _log_chance(offered), plant.settings.budget
    plan = BudgetPlan(chance_now=exp(now), ceiling=ceiling)
    wanted = 1 - plant.settings.risk
    if (needed := market.cost_of(log(wanted) - now)) > (budget or 0):
        notes.insert(0, f"A chance of {100 * wanted:.10g}% would cost about {needed:,.0f}.")
    if budget is None:
        reason = "Enter a Budget in Settings to see what to buy."
        return replace(plan, curve=_curve(market, now, ceiling, 0, 0), notes=(reason, *notes))

    best = market.best_purchase(budget)
    # Rounding takes off the binary dust of prices such as 0.1.
    purchases = pd.DataFrame({"type": offered.type, "buy": best.buy, "cost": (best.buy * unit_cost).round(8)})
    cost = round(float(purchases.cost.sum()), 8)
    if (enough := market.cost_of(log(_CURVE_TOP) - now)) < 0.8 * cost:
        notes.insert(0, f"About {enough:,.0f} is enough for a chance of {_CURVE_TOP:.1%}. The rest adds little.")
    return replace(
        plan,
        purchases=purchases[best.buy > 0].sort_values("cost", ascending=False, kind="stable", ignore_index=True),
        curve=_curve(market, now, ceiling, cost, best.gain),
        chance_after=exp(min(now + best.gain, 0)),
        cost=cost,
        equal_risk_cost=max(round(market.cost_at_equal_risk(best.gain), 8), cost),
        notes=(*_remarks(offered, best, now + best.gain), *notes),
    )


def _log_chance(types: pd.DataFrame) -> float:
    return float(log_chance(types.expected_failures.to_numpy(), types.stock.to_numpy()).sum())


def _curve(market: Market, now: float, ceiling: float, cost: float, gain: float) -> pd.DataFrame:
    """Points of the efficient curve, spread along both axes, and the purchase itself."""
    costs, gains = market.curve()
    end = max(np.searchsorted(gains, log(_CURVE_TOP) - now), np.searchsorted(costs, cost)) + 1
    costs, gains = costs[:end], gains[:end]
    points = np.arange(costs.size)
    if costs.size >= _CURVE_POINTS:
        along = costs / (costs[-1] or 1) + np.exp(now + gains)
        points = np.searchsorted(along, np.linspace(along[0], along[-1], _CURVE_POINTS - 1))
    reached = pd.Series(np.append(gains[points], gain), index=np.append(costs[points].round(8), cost))
    best = reached.groupby(level=0).max()
    chance = np.exp(np.minimum(now + best.to_numpy(), 0))
    return pd.DataFrame({"cost": best.index, "chance": chance, "overall_chance": chance * ceiling})


def _remarks(offered: pd.DataFrame, best: Purchase, after: float) -> list[str]:
    remarks = []
    stock = offered.stock + best.buy
    if not useful_units(offered.expected_failures.to_numpy(), stock.to_numpy()).any():
        remarks.append("No further unit is worth buying: each type that can be bought is left with a negligible risk.")
    if len(short := offered[stock < offered.required_stock]):
        remarks.append(f"Still below the required stock after this purchase: {some(short.type)}.")
    if len(free := offered[(offered.unit_cost == 0) & (best.buy > 0)]):
        remarks.append(f"Taken as free, because the Unit cost is 0: {some(free.type)}.")
    if (missed := exp(min(after + best.gap, 0)) - exp(after)) > 1e-6:
        remarks.append(f"Not every purchase could be tried, but none would add more than {missed:.4%} to the chance.")
    return remarks


def _left_out(unknown: pd.DataFrame, others: pd.DataFrame, ceiling: float) -> list[str]:
    notes = []
    others = others.sort_values("risk", ascending=False, kind="stable")
    if len(unpriced := others[others.stage == "I"]):
        notes.append(f"Not bought, because the Unit cost is blank: {some(unpriced.type)}.")
    if len(obsolete := others[others.stage != "I"]):
        notes.append(f"Out of production, so not for sale, the riskiest first: {some(obsolete.type)}.")
    if len(others):
        cap = f"{ceiling:.1%}" if ceiling >= 0.001 else "less than 0.1%"
        notes.append(
            f"Whatever is spent, the types that are not for sale or have no cost hold the chance for the whole plant "
            f"to {cap}. The chances shown are for the types that can be bought."
        )
    if len(unknown):
        notes.append(f"Left out of every chance, because the risk is unknown: {some(unknown.type)}.")
    return notes
