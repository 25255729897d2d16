"""A Plant to result tables.

`spares` and `systems` say how things stand, `plan` what is best to do, and `actions` lists that by date. `changes`
compares two analyses, and `results` declares the tables and their columns.
"""

from functools import cached_property

import pandas as pd

from relxl.analysis.actions import action_list
from relxl.analysis.actions.budget import BudgetPlan, budget_plan
from relxl.analysis.actions.costs import cost_table
from relxl.analysis.plan.support import SupportAnalysis
from relxl.analysis.plan.tables import PlanAnalysis
from relxl.analysis.plan.waits import Waits
from relxl.analysis.spares.classic import OK, SEE_PLAN
from relxl.analysis.spares.tables import SparesAnalysis
from relxl.analysis.systems.tables import SystemsAnalysis
from relxl.plant.model import Plant
from relxl.plant.names import listed
from relxl.plant.problems import Problem

_WHY_EMPTY = {
    **dict.fromkeys(("spares", "plan"), "There are no rows: the source has no Types."),
    **dict.fromkeys(("actions", "costs"), "There is nothing to do."),
    "fits": "There are no rows: the source has no Lives, and no Log that names components.",
    "options": "There is nothing to choose: no type runs short, and none has a Replacement date.",
}


class Analysis:
    """The result tables of a plant. Each is computed when it is first asked for.

    In them an unknown is NaN, NaT or "", and a date that never comes is `relxl.dates.NEVER`.
    """

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.types = SparesAnalysis(plant)
        self.structure = SystemsAnalysis(plant, self.types, part_of=self)
        self.planning = PlanAnalysis(self.types, self.structure)
        self.supportability, self._waits = SupportAnalysis(self.planning), Waits(self.planning)

    def table(self, name: str) -> pd.DataFrame:
        """A table by the name that `relxl show --table` knows it by."""
        table: pd.DataFrame = getattr(self, name.replace("-", "_"))
        return table

    def remarks(self, name: str) -> tuple[str, ...]:
        """What must be said of a table as a whole."""
        if name == "budget":
            return self.budget_plan.notes
        if self.table(name).empty:
            return (_WHY_EMPTY.get(name, "There are no rows: the source has no Structure."),)
        if name in ("systems", "nodes") and (short := self.supportability.at_risk):
            above = f"The support risk is above the accepted one for {listed(short)}: see the table support."
            return (f"Status is about the Q limit alone. {above}",)
        return tuple(self.planning.assumptions()) if name in ("plan", "options", "costs", "actions") else ()

    @cached_property
    def problems(self) -> list[Problem]:
        """The warnings and notes about the source."""
        return [*self.plant.problems, *self.types.warnings, *self.structure.warnings]

    @cached_property
    def spares(self) -> pd.DataFrame:
        """The textbook check. It does not call a type OK where the plan has something to say."""
        table, planning = self.types.table, self.planning
        lacking = planning.figures.needed - planning.figures.pool
        stock_for_ok = (table.stock + lacking).where(planning.status_with_enough_stock == OK)
        status = table.status.mask((table.status == OK) & (planning.status != OK), SEE_PLAN)
        return table.assign(status=status, stock_for_ok=stock_for_ok)

    @property
    def fits(self) -> pd.DataFrame:
        return self.types.fits

    @property
    def plan(self) -> pd.DataFrame:
        return self.planning.table

    @property
    def options(self) -> pd.DataFrame:
        return self.planning.options

    @cached_property
    def costs(self) -> pd.DataFrame:
        return cost_table(self.actions, self.plant.settings)

    @cached_property
    def systems(self) -> pd.DataFrame:
        return self._waits.added_to(self.structure.systems)

    @cached_property
    def nodes(self) -> pd.DataFrame:
        return self._waits.added_to(self.structure.nodes)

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
        return self.supportability.table

    @cached_property
    def budget_plan(self) -> BudgetPlan:
        return budget_plan(self.planning, self.actions)

    @property
    def budget(self) -> pd.DataFrame:
        return self.budget_plan.purchases

    @cached_property
    def actions(self) -> pd.DataFrame:
        return action_list(self.planning)
