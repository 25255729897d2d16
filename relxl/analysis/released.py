"""What exists only for programs that were written against a release. No result needs what is added here."""

from collections.abc import Collection
from datetime import date
from functools import cached_property
from math import exp, isnan, log, nan
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relxl.analysis.actions.budget import Spending
from relxl.analysis.results.frames import frame_of_rows
from relxl.analysis.spares.tables import SparesAnalysis
from relxl.analysis.systems.tables import SystemsAnalysis
from relxl.arguments import Floats, Integers
from relxl.spares.poisson import LARGEST_MEAN, log_chance, stock_for

_NEGLIGIBLE_RISK = np.asarray(1e-9)
_MOST_UNITS = 10_000_000
_CURVE_POINTS = 60
_CURVE_TOP = 0.999


class ReleasedTypes(SparesAnalysis):
    """`Analysis.types`, which also answers for what is resolved: rates, history, findings, drift, laws and so on."""

    def __getattr__(self, name: str) -> Any:
        return getattr(vars(self).get("resolved"), "ageing" if name == "fleets" else name)


class ReleasedStructure(SystemsAnalysis):
    """`Analysis.structure`, which also answers for the support risk, though that rests on the plan."""

    def __init__(self, analysis: Any) -> None:
        super().__init__(analysis.plant, lambda _: analysis.resolved)
        self._analysis = analysis

    types = property(lambda self: self._analysis.types)
    support = property(lambda self: self._analysis.support)

    def support_risk(self, node: str, hours: ArrayLike) -> Floats:
        return np.asarray(self._analysis.supportability.over_time(node, hours))

    def q_after_outage(self, node: str, day: date, renewed: Collection[str] = ()) -> float:
        """The figure that a node is judged by, over the outage interval from `day`, with the `renewed` new."""
        return self.figure_with(node, self.laws_of(node, day, renewed))


class BudgetPlan:
    """`Analysis.budget_plan`: the Spending, and what it does to the textbook chance that no type on sale runs out.

    That chance is a product over the types, so each unit that is bought adds a gain to its logarithm. `ceiling` is the
    chance of all other types, which no order changes. What needs a Budget is NaN without one.
    """

    def __init__(self, spending: Spending, spares: pd.DataFrame) -> None:
        self.spares, (self.lines, self.purchases, self.cost, self.needed, self.notes) = spares, spending
        known = spares[spares.risk.notna() & (spares.expected_failures <= LARGEST_MEAN)]
        self._offered = offered = known[(known.stage == "I") & known.unit_cost.notna()]
        bought = self.purchases.set_index("type").buy.reindex(offered.type, fill_value=0).to_numpy(float)
        self._now = _log_chance(offered) if len(offered) else nan
        self._after = nan if isnan(self.cost + self._now) else _log_chance(offered.assign(stock=offered.stock + bought))
        self.chance_now, self.chance_after = exp(self._now), exp(self._after)
        self.ceiling = exp(_log_chance(known.drop(offered.index))) if len(known) else nan
        # How many more units each type can use before its risk is negligible.
        enough = stock_for(offered.expected_failures.to_numpy(float), _NEGLIGIBLE_RISK)
        self._useful = np.maximum(enough - offered.stock.to_numpy(float), 0)

    @property
    def equal_risk_cost(self) -> float:
        """The least cost of reaching `chance_after` by stocking every type for one and the same risk."""
        gain = self._after - self._now
        if isnan(gain) or gain <= 0:
            return gain
        if self._units.empty:
            return nan
        # As the common risk is lowered, a unit is bought when it passes the risk that the type has without it.
        units = self._units.sort_values("before")
        last = np.searchsorted(units.gain.cumsum().iloc[:-1], gain * (1 - 1e-12))
        return round(float(units.cost[units.before <= units.before.iloc[last]].sum()), 8)

    @property
    def saving(self) -> float:
        """Below 0 where the purchase also pays for what this chance does not see, such as a migration."""
        return self.equal_risk_cost - self.cost

    @property
    def curve(self) -> pd.DataFrame:
        """Points of the best chance for a cost, the purchase's among them. A sum between two may buy more."""
        if isnan(self._now) or self._useful.sum() > _MOST_UNITS:
            return frame_of_rows([], cost=float, chance=float, overall_chance=float)
        units = self._units.iloc[np.argsort(-self._units.gain / self._units.cost.abs(), kind="stable")]
        costs, logs = np.append(0, units.cost.cumsum()).round(8), self._now + np.append(0, units.gain.cumsum())
        spent, reached = (0, self._now) if isnan(self.cost) else (self.cost, self._after)
        end = max(np.searchsorted(logs, log(_CURVE_TOP)), np.searchsorted(costs, spent)) + 1
        points = _spread(costs[:end], np.exp(logs[:end]))
        # The purchase may also pay for what this chance does not see, and then a cheaper point is the better one.
        at_spent = max(reached, logs[costs <= spent][-1])
        best = pd.Series(np.append(logs[points], at_spent)).groupby(np.append(costs[points], spent)).max()
        chance = np.exp(np.minimum(best.to_numpy(), 0))
        return pd.DataFrame({"cost": best.index, "chance": chance, "overall_chance": chance * self.ceiling})

    @cached_property
    def _units(self) -> pd.DataFrame:
        """Each unit that still lowers a risk: the logarithm of its type's chance `before` it, its gain and its cost."""
        mean, stock, price = self._offered[["expected_failures", "stock", "unit_cost"]].to_numpy(float).T
        of_type = np.repeat(np.arange(mean.size), self._useful.astype(int) if self._useful.sum() <= _MOST_UNITS else 0)
        held = stock[of_type] + np.arange(of_type.size) - np.searchsorted(of_type, of_type)
        before, after = (log_chance(mean[of_type], held + added) for added in (0, 1))
        return pd.DataFrame({"before": before, "gain": after - before, "cost": price[of_type]})


def _spread(costs: Floats, chances: Floats) -> Integers:
    """Which points to keep of a long curve: evenly along both axes, and with room for the purchase."""
    if costs.size < _CURVE_POINTS:
        return np.arange(costs.size)
    along = costs / (costs[-1] or 1) + chances
    return np.searchsorted(along, np.linspace(along[0], along[-1], _CURVE_POINTS - 1))


def _log_chance(types: pd.DataFrame) -> float:
    return float(log_chance(types.expected_failures.to_numpy(float), types.stock.to_numpy(float)).sum())
