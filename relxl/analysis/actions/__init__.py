"""What to do, and when: one dated, costed list."""

import pandas as pd

from relxl.analysis.actions.action import Action, Kind
from relxl.analysis.actions.for_components import Renewals
from relxl.analysis.actions.for_types import actions_for_types
from relxl.analysis.outages import Outages
from relxl.analysis.systems.tables import SystemsAnalysis
from relxl.plant.model import Plant


def action_list(plant: Plant, spares: pd.DataFrame, structure: SystemsAnalysis) -> pd.DataFrame:
    """The earliest first; on one day in the order of `Kind`, and then the greatest risk first."""
    outages = Outages(plant.settings)
    actions = list(actions_for_types(spares, plant.settings.as_of, outages))
    replaced = {each.subject for each in actions if each.action is Kind.REPLACE_TYPE and each.due <= outages.next}
    actions += Renewals(plant, spares, structure, outages, replaced).actions()
    precedence = {kind: position for position, kind in enumerate(Kind)}
    actions.sort(key=lambda action: (action.due, precedence[action.action]))
    table = pd.DataFrame(actions, columns=Action._fields, dtype=object)
    return table.astype({"due": "datetime64[s]", "quantity": float, "cost": float}).assign(action=table.action.map(str))


def cost_by_year(actions: pd.DataFrame) -> pd.DataFrame:
    """For each year in which something is due: how many `actions`, and their `cost` as far as it is known."""
    return actions.groupby(actions.due.dt.year).agg(actions=("action", "size"), cost=("cost", "sum"))
