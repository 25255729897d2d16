"""The actions in order, with the planner's decisions."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd

from relxl.analysis.actions.for_migrations import migrations
from relxl.analysis.actions.for_pools import PurchaseReasons, questions, renewals
from relxl.analysis.plan.tables import PlanAnalysis
from relxl.analysis.results.frames import frame_of_rows
from relxl.analysis.results.of_plan import ACTIONS
from relxl.dates import HOURS_PER_YEAR
from relxl.model.actions import DECLINED, DONE, Action, Kind
from relxl.model.calendar import shifted

PURCHASES = (Kind.ORDER, Kind.LAST_TIME_BUY, Kind.FIND_SPARES, Kind.ORDER_FOR_RENEWAL)
_IN_NO_TABLE = (Kind.START_MIGRATION, Kind.INVESTIGATE)


def action_list(report: PlanAnalysis, advice: Sequence[Action]) -> pd.DataFrame:
    actions = [
        *map(PurchaseReasons(report).explained, (each for each in report.outlays if each.kind in PURCHASES)),
        *migrations(report, [each for each in report.outlays if each.kind is Kind.REPLACE_TYPE]),
        *renewals(report, advice),
        *questions(report),
        *(each for each in advice if each.kind is not Kind.RENEW),
    ]
    rows = (_row(action, report) for action in sorted(actions, key=Action.place))
    texts = dict.fromkeys(("action", "subject", "reason", "type", "id", "status", "note", "project"), object)
    table = frame_of_rows(rows, due="M8[s]", **texts, quantity=float, cost=float, overdue=bool)
    descriptions = dict(zip(report.plant.types.type, report.plant.types.description, strict=True))
    table["description"] = pd.Series([descriptions.get(name, "") for name in table.type], dtype=object)
    return table[[field.key for field in ACTIONS]]


def _row(action: Action, report: PlanAnalysis) -> tuple[object, ...]:
    """As the planner has decided."""
    due, kind, subject, reason, of_type, quantity, cost, _, overdue, project, *_ = action
    decisions, action_id = report.plan.model.decisions, action.id
    status, note = decisions.status(action_id), decisions.note(action_id)
    if status == DECLINED:
        saves = f"saves {report.remarks.money(cost)} and " if cost > 0 else ""
        reason, cost = f"Declined, which {saves}leaves the risk. {reason}", 0.0
    elif status == DONE and kind not in _IN_NO_TABLE:
        reason = f"Marked done, but the tables do not show it: enter it there, or it is due again. {reason}"
    overdue = overdue and status not in (DECLINED, DONE)
    return due, kind.value, subject, reason, of_type, action_id, status, note, project, quantity, cost, overdue


def within_a_year(actions: pd.DataFrame, as_of: date) -> pd.DataFrame:
    """The actions of the next twelve months, but for those that are declined."""
    in_a_year = shifted(np.datetime64(as_of, "D"), HOURS_PER_YEAR)[()]
    return actions[(actions.due < in_a_year) & (actions.status != DECLINED)]


def lack_a_price(actions: pd.DataFrame) -> "pd.Series[bool]":
    return actions.cost.isna() & actions.action.isin([*PURCHASES, Kind.RENEW, Kind.REPLACE_TYPE])
