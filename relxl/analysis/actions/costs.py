"""The cost of the actions by calendar year."""

import numpy as np
import pandas as pd

from relxl.analysis.actions import lack_a_price
from relxl.dates import hours_between
from relxl.model.decisions import Kind
from relxl.planning.prices import discount
from relxl.plant.model import Settings

_HEADS = {
    "spares": [Kind.ORDER, Kind.LAST_TIME_BUY, Kind.FIND_SPARES],
    "renewals": [Kind.ORDER_FOR_RENEWAL, Kind.RENEW],
    "migrations": [Kind.REPLACE_TYPE],
}


def cost_by_year(actions: pd.DataFrame) -> pd.DataFrame:
    """For each year in which something is due: the known costs, how many `actions`, and how many are `unpriced`."""
    cost = actions.cost.fillna(0)
    heads = {head: cost.where(actions.action.isin(kinds), 0) for head, kinds in _HEADS.items()}
    lines = pd.DataFrame({**heads, "total": cost, "actions": 1, "unpriced": lack_a_price(actions)})
    return lines.groupby(actions.due.dt.year.rename("year")).sum()


def cost_table(actions: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    hours = hours_between(np.datetime64(settings.as_of, "D"), actions.due.to_numpy())
    present = (actions.cost * discount(settings.discount_rate or 0.0, hours)).groupby(actions.due.dt.year).sum()
    return cost_by_year(actions).assign(present_value=present).reset_index()
