"""A Plant to result tables."""

from collections.abc import Iterator
from functools import cached_property

import pandas as pd

from relxl.analysis.actions import action_list
from relxl.analysis.actions.action import percent
from relxl.analysis.actions.budget import BudgetPlan, budget_plan
from relxl.analysis.results import notes
from relxl.analysis.spares.classic import classic_plan
from relxl.analysis.spares.prudent import prudent_plan
from relxl.analysis.spares.rates import rate_warnings
from relxl.analysis.systems.tables import SystemsAnalysis
from relxl.plant.model import Plant
from relxl.plant.problems import Problem


class Analysis:
    """The result tables of a plant. Each is computed when it is first asked for.

    In them an unknown is NaN, NaT or "", and a date that never comes is `relxl.dates.NEVER`.
    """

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.structure = SystemsAnalysis(plant)

    def table(self, name: str) -> pd.DataFrame:
        """A table by the name that `relxl show --table` knows it by."""
        table: pd.DataFrame = getattr(self, name.replace("-", "_"))
        return table

    def remarks(self, name: str) -> tuple[str, ...]:
        """What must be said of a table as a whole."""
        if name == "budget":
            return (*self._what_the_budget_buys(), *self.budget_plan.notes)
        if not self.table(name).empty:
            return ()
        if name == "actions":
            return ("There is nothing to do.",)
        return (f"There are no rows: the source has no {'Types' if name == 'spares' else 'Structure'}.",)

    def _what_the_budget_buys(self) -> Iterator[str]:
        plan = self.budget_plan
        if not plan.purchases.empty:
            yield (
                f"Spending {plan.cost:,.0f} raises the chance that no type runs out from {percent(plan.chance_now)} "
                f"to {percent(plan.chance_after)}. Giving every type the same risk would cost {plan.saving:,.0f} more."
            )

    @cached_property
    def problems(self) -> list[Problem]:
        """The warnings and notes about the source."""
        return [*self.plant.problems, *rate_warnings(self.plant)]

    @cached_property
    def spares(self) -> pd.DataFrame:
        classic = classic_plan(self.plant)
        prudent = prudent_plan(self.plant, classic)
        remarks = {key: notes.joined(classic[key], prudent.notes) for key in ("remarks", "notes")}
        return classic.join(prudent.drop(columns="notes")).assign(**remarks)

    @property
    def systems(self) -> pd.DataFrame:
        return self.structure.systems

    @property
    def nodes(self) -> pd.DataFrame:
        return self.structure.nodes

    @property
    def importance(self) -> pd.DataFrame:
        return self.structure.importance

    @property
    def cut_sets(self) -> pd.DataFrame:
        return self.structure.cut_sets

    @property
    def path_sets(self) -> pd.DataFrame:
        return self.structure.path_sets

    @property
    def support(self) -> pd.DataFrame:
        return self.structure.support

    @cached_property
    def budget_plan(self) -> BudgetPlan:
        return budget_plan(self.plant, self.spares)

    @property
    def budget(self) -> pd.DataFrame:
        return self.budget_plan.purchases

    @cached_property
    def actions(self) -> pd.DataFrame:
        return action_list(self.plant, self.spares, self.structure)
