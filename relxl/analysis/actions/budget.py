"""What the Budget pays for, beside the actions and in words."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from relxl.analysis.actions.listing import lack_a_price, within_a_year
from relxl.analysis.plan.tables import PlanAnalysis
from relxl.model.actions import Action, Kind
from relxl.notes import percent
from relxl.planning.funding import AGAINST_RUNNING_OUT, AGAINST_WAITING, Funding
from relxl.plant.names import counted, some

_FIGURES = ("funded", "spent", "buy", "is_paid", "is_short", "risk_before", "risk_left")


class Spending(NamedTuple):
    """`lines` are the actions that cost money, with what is `funded` and `spent`, and the risk without and with it.

    Without a Budget there are none, and the `cost` is NaN. `purchases` adds up by type what is funded.
    """

    lines: pd.DataFrame
    purchases: pd.DataFrame
    cost: float
    needed: float
    notes: tuple[str, ...]


def spending(report: PlanAnalysis, actions: pd.DataFrame) -> Spending:
    settings, soon = report.plant.settings, within_a_year(actions, report.plant.settings.as_of)
    priced = set(soon.id[soon.cost.notna()])
    due = sorted((each for each in report.outlays if each.id in priced), key=Action.place)
    needed = float(np.sum([each.cost for each in due]))
    asked = [] if settings.budget is None else due
    funding = Funding(report.plan, asked, settings.budget or 0)
    figures = {key: getattr(funding, key) for key in _FIGURES} | {"risk_of": [_risk_of(report, each) for each in asked]}
    lines = soon.join(pd.DataFrame(figures, np.array([each.id for each in asked], object)), on="id", how="inner")
    paid = lines[lines.is_paid].groupby("type", sort=False).agg(buy=("buy", "sum"), cost=("spent", "sum")).reset_index()
    spent = round(float(lines.spent.sum()), 8)
    notes = [*_remarks(report, lines, needed, spent)]
    if len(unpriced := soon[lack_a_price(soon)]):
        notes.append(f"Left out, since the price is unknown: {some(unpriced.subject.unique())}.")
    return Spending(
        lines=lines.sort_values(["is_short", "risk_left"], ascending=False, kind="stable"),
        purchases=paid.sort_values("cost", ascending=False, kind="stable", ignore_index=True),
        cost=np.nan if settings.budget is None else spent,
        needed=needed,
        notes=tuple(notes),
    )


def _risk_of(report: PlanAnalysis, outlay: Action) -> str:
    """Which risks the outlay is weighed by, and over what period."""
    plan, kind, pool = report.plan, outlay.kind, outlay.pool
    names = ["waiting"] if kind in AGAINST_WAITING and plan.basis.hold[pool] > 0 else []
    is_planned_work = kind in (Kind.REPLACE_TYPE, Kind.ORDER_FOR_RENEWAL)
    if kind in AGAINST_RUNNING_OUT and (is_planned_work or plan.today.run_out_risk[pool] > 0):
        until = report.plant.settings.horizon if kind is Kind.REPLACE_TYPE else report.remarks.leaves_on[pool]
        names.append(f"running out by {until}" if until else "running out")
    return " or ".join(names).capitalize()


def _remarks(report: PlanAnalysis, lines: pd.DataFrame, needed: float, spent: float) -> Iterator[str]:
    budget, money = report.plant.settings.budget, report.remarks.money
    need = f"The actions of the next twelve months cost {money(needed)}."
    short = lines[lines.is_short].sort_values("risk_left", ascending=False, kind="stable")
    if budget is None:
        yield f"{need} Enter a Budget in Settings to see what a smaller sum is best spent on."
    elif short.empty:
        yield f"{need} The Budget covers them, and {money(budget - spent)} is not needed."
    else:
        yield f"{need} The Budget pays for {money(spent)} of that."
        worst = short.drop_duplicates("type")
        shown = ["unknown" if np.isnan(risk) else percent(risk) for risk in worst.risk_left]
        risks = (f"{name} ({risk})" for name, risk in zip(worst.type, shown, strict=True))
        yield f"Not fully funded: {counted(len(short), 'action')}. The risk that stays: {some(risks)}."
