"""The actions in order, with the planner's decisions."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np
import pandas as pd

from relxl.analysis.actions.action import Action
from relxl.analysis.actions.for_components import component_actions
from relxl.analysis.actions.for_migrations import Migrations
from relxl.analysis.actions.for_pools import Purchases, questions
from relxl.analysis.plan.tables import PlanAnalysis
from relxl.analysis.results.frames import result_frame
from relxl.analysis.systems.advice import Advice
from relxl.dates import HOURS_PER_YEAR
from relxl.model.actions import DECLINED, DONE, Kind
from relxl.model.calendar import shifted
from relxl.notes import sentences
from relxl.planning.outlays import Outlay

PURCHASES = (Kind.ORDER, Kind.LAST_TIME_BUY, Kind.FIND_SPARES, Kind.ORDER_FOR_RENEWAL)
_IN_NO_TABLE = (Kind.START_MIGRATION, Kind.INVESTIGATE)


def action_list(report: PlanAnalysis, outlays: Sequence[Outlay], advice: Sequence[Advice]) -> pd.DataFrame:
    """The earliest first; on one day in the order of `Kind`, and a project together."""
    actions = [*_for_outlays(report, outlays), *questions(report), *component_actions(report, advice)]
    actions.sort(key=lambda action: (action.due, action.action.precedence, action.project))
    decisions, ids = report.plan.model.decisions, [action.id for action in actions]
    statuses = [decisions.status(each) for each in ids]
    actions = [_as_decided(action, status, report) for action, status in zip(actions, statuses, strict=True)]
    descriptions = dict(zip(report.plant.types.type, report.plant.types.description, strict=True))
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
            "status": statuses,
            "note": [decisions.note(each) for each in ids],
            "overdue": np.array([action.overdue for action in actions], dtype=bool),
            "description": [descriptions.get(action.type, "") for action in actions],
            "project": [action.project for action in actions],
            "outlay": np.array([action.outlay for action in actions], dtype=int),
        }
    )


def _for_outlays(report: PlanAnalysis, outlays: Sequence[Outlay]) -> Iterator[Action]:
    purchases, migrations = Purchases(report), Migrations(report)
    for at, outlay in enumerate(outlays):
        is_migration = outlay.kind is Kind.REPLACE_TYPE
        yield (action := (migrations if is_migration else purchases).action(outlay)._replace(outlay=at))
        if is_migration:
            yield from migrations.steps(outlay, action.project)


def _as_decided(action: Action, status: str, report: PlanAnalysis) -> Action:
    if status == DECLINED:
        saves = f"saves {report.remarks.money(action.cost)} and " if action.cost > 0 else ""
        return action._replace(
            cost=0.0, reason=f"Declined, which {saves}leaves the risk. {action.reason}", overdue=False
        )
    if status == DONE:
        to_enter = "Marked done, but the tables do not show it: enter it there, or it is due again."
        return action._replace(
            reason=sentences("" if action.action in _IN_NO_TABLE else to_enter, action.reason), overdue=False
        )
    return action


def within_a_year(actions: pd.DataFrame, as_of: date) -> pd.DataFrame:
    """The actions of the next twelve months, but for those that are declined."""
    return actions[
        (actions.due < shifted(np.datetime64(as_of, "D"), HOURS_PER_YEAR)[()]) & (actions.status != DECLINED)
    ]


def lack_a_price(actions: pd.DataFrame) -> "pd.Series[bool]":
    return actions.cost.isna() & actions.action.isin([*PURCHASES, Kind.RENEW, Kind.REPLACE_TYPE])
