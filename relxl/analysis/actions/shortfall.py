"""What the money does not pay for, and the risk that stays if no more is granted."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from relxl.analysis.actions.budget import Spending, funded_lines, what_stays
from relxl.analysis.plan.tables import PlanAnalysis
from relxl.model.actions import DECLINED
from relxl.planning.funding import Refusals
from relxl.plant.names import counted, in_a_row


class Shortfall(NamedTuple):
    """Of the yearly Budgets and of the Budget for the next twelve months. `lacking` counts each sum once."""

    lacking: float
    types_at_risk: int  # after the actions that are paid for
    notes: tuple[str, ...]
    by_year: dict[int, str]


def shortfall(report: PlanAnalysis, actions: pd.DataFrame, costs: pd.DataFrame, soon: Spending) -> Shortfall:
    money, over, wanted = report.remarks.money, costs[costs.over_budget > 0], actions[actions.status != DECLINED]
    lines, by_year = [soon.lines], {}
    for year, budget, lacks in zip(over.year, over.budget, over.over_budget, strict=True):
        lines.append(own := funded_lines(report, wanted[wanted.due.dt.year == year], budget))
        by_year[year] = f"The year lacks {money(lacks)}. {what_stays(own[own.is_short])}"
    unfunded = pd.concat(lines).groupby("id").unfunded.max()
    unfunded = unfunded[unfunded > 0]
    refused = [each for each in report.outlays if each.id in unfunded.index] if len(unfunded) else []
    after = (
        Refusals(report.plan, refused).outcome(unfunded[[each.id for each in refused]].to_numpy(float))
        if refused
        else report.plan.after
    )
    at_risk = int((after.waits | after.runs_out)[report.pool].sum())

    notes, budget = [], report.plant.settings.budget
    lacks_soon = round(soon.needed - budget, 2) if budget is not None and soon.lines.is_short.any() else 0.0
    if lacks_soon:
        notes.append(f"The Budget lacks {money(lacks_soon)} for the next twelve months.")
    if len(over):
        years = in_a_row([str(year) for year in over.year])
        notes.append(
            f"No schedule keeps the risks within the Budgets: they lack {money(over.over_budget.sum())}, in {years}."
        )
    if notes:
        expected = f"{np.nansum(after.run_out_risk):,.2f} pools are expected to run out"
        notes.append(
            "The risks after the plan need that money. "
            f"Without it, the risk stays too high for {counted(at_risk, 'type')}, and {expected}."
        )
    in_both = over.over_budget[over.year.isin(soon.lines.due.dt.year)].sum()
    return Shortfall(float(over.over_budget.sum() + max(lacks_soon - in_both, 0)), at_risk, tuple(notes), by_year)
