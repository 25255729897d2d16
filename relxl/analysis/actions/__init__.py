"""The plan to one dated, costed list.

The actions come from `for_types`, `for_migrations` and `for_components`. `costs` adds them up by year, and `budget`
says which are paid for.
"""

from datetime import date

import numpy as np
import pandas as pd

from relxl.analysis.actions.action import Action
from relxl.analysis.actions.for_components import renewal_actions, renewal_orders, system_actions
from relxl.analysis.actions.for_migrations import Migrations
from relxl.analysis.actions.for_types import TypeActions
from relxl.analysis.plan.remarks import money
from relxl.analysis.plan.tables import PlanAnalysis
from relxl.analysis.results.frames import result_frame
from relxl.dates import HOURS_PER_YEAR
from relxl.model.calendar import shifted
from relxl.model.decisions import DECLINED, DONE, Decisions, Kind

PURCHASES = (Kind.ORDER, Kind.LAST_TIME_BUY, Kind.FIND_SPARES, Kind.ORDER_FOR_RENEWAL)
_IN_NO_TABLE = (Kind.START_MIGRATION, Kind.INVESTIGATE)
_PRECEDENCE = {kind: position for position, kind in enumerate(Kind)}


def action_list(plan: PlanAnalysis) -> pd.DataFrame:
    """The earliest first; on one day in the order of `Kind`, a project together, and then the greatest risk first."""
    actions = [
        *TypeActions(plan),
        *Migrations(plan),
        *renewal_orders(plan),
        *renewal_actions(plan),
        *system_actions(plan),
    ]
    actions.sort(key=lambda action: (action.due, _PRECEDENCE[action.action], action.project))
    decisions, ids = plan.inputs.decisions, [action.id for action in actions]
    actions = [_as_decided(action, decisions, each, plan) for action, each in zip(actions, ids, strict=True)]
    descriptions = dict(zip(plan.plant.types.type, plan.plant.types.description, strict=True))
    return result_frame(
        {
            "due": np.array([action.due for action in actions], dtype="datetime64[D]").astype("datetime64[s]"),
            "action": [action.action.value for action in actions],
            "subject": [action.subject for action in actions],
            "quantity": np.array([action.quantity for action in actions], dtype=float),
            "cost": np.array([action.cost for action in actions], dtype=float),
            "reason": [action.reason for action in actions],
            "type": [action.type for action in actions],
            "id": ids,
            "status": [decisions.status(each) for each in ids],
            "note": [decisions.note(each) for each in ids],
            "overdue": np.array([action.overdue for action in actions], dtype=bool),
            "description": [descriptions.get(action.type, "") for action in actions],
            "project": [action.project for action in actions],
        }
    )


def _as_decided(action: Action, decisions: Decisions, action_id: str, plan: PlanAnalysis) -> Action:
    status = decisions.status(action_id)
    if status == DECLINED:
        saves = f"saves {money(action.cost, plan.plant.settings.currency)} and " if action.cost > 0 else ""
        reason = f"Declined, which {saves}leaves the risk. {action.reason}"
        return action._replace(cost=0.0, reason=reason, overdue=False)
    if status == DONE:
        to_enter = "Marked done, but the tables do not show it: enter it there, or it is due again. "
        return action._replace(reason=to_enter * (action.action not in _IN_NO_TABLE) + action.reason, overdue=False)
    return action


def within_a_year(actions: pd.DataFrame, as_of: date) -> pd.DataFrame:
    """The actions of the next twelve months, but for those that are declined."""
    return actions[
        (actions.due < shifted(np.datetime64(as_of, "D"), HOURS_PER_YEAR)[()]) & (actions.status != DECLINED)
    ]


def lack_a_price(actions: pd.DataFrame) -> "pd.Series[bool]":
    return actions.cost.isna() & actions.action.isin([*PURCHASES, Kind.RENEW, Kind.REPLACE_TYPE])
