"""The cost of the actions by calendar year."""

import numpy as np
import pandas as pd

from relxl.analysis.actions.listing import lack_a_price
from relxl.model import Model
from relxl.model.actions import MIGRATIONS, Kind

_HEADS = {
    "spares": [Kind.ORDER, Kind.LAST_TIME_BUY, Kind.FIND_SPARES],
    "renewals": [Kind.ORDER_FOR_RENEWAL, Kind.RENEW],
    "migrations": list(MIGRATIONS),
}


def cost_by_year(actions: pd.DataFrame) -> pd.DataFrame:
    """For each year in which something is due: the known costs, how many `actions`, and how many are `unpriced`."""
    cost = actions.cost.fillna(0)
    heads = {head: cost.where(actions.action.isin(kinds), 0) for head, kinds in _HEADS.items()}
    lines = pd.DataFrame({**heads, "total": cost, "actions": 1, "unpriced": lack_a_price(actions)})
    return lines.groupby(actions.due.dt.year.rename("year")).sum()


def cost_table(actions: pd.DataFrame, model: Model) -> pd.DataFrame:
    present = actions.cost * model.discount(model.calendar.hours_to(actions.due.to_numpy()))
    table = cost_by_year(actions).assign(present_value=present.groupby(actions.due.dt.year).sum()).reset_index()
    budget = model.budget_of(table.year.to_numpy())
    over = (table.total - budget).clip(lower=0).round(2)
    return table.assign(budget=np.where(np.isinf(budget), np.nan, budget), over_budget=over)
