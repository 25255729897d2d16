"""What the Budget pays for, beside the actions and in words."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from relxl.analysis.actions.listing import lack_a_price, within_a_year
from relxl.analysis.plan.tables import PlanAnalysis
from relxl.model.actions import MIGRATIONS, Action, Kind
from relxl.notes import percent
from relxl.planning.funding import AGAINST_RUNNING_OUT, AGAINST_WAITING, Funding
from relxl.planning.outlays import is_for_gains
from relxl.plant.names import counted, some

_FIGURES = ("funded", "spent", "buy", "is_paid", "is_short", "unfunded", "risk_before", "risk_left")


class Spending(NamedTuple):
    """`lines` are the actions that cost money, with what is `funded` and `spent`, and the risk without and with it.

    Without a Budget there are none, and the `cost` is NaN. `purchases` adds up by type what is funded.
    """

    lines: pd.DataFrame
    purchases: pd.DataFrame
    cost: float
    needed: float
    notes: tuple[str, ...]


def _outlays_of(report: PlanAnalysis, actions: pd.DataFrame) -> list[Action]:
    priced = set(actions.id[actions.cost.notna()])
    return sorted((each for each in report.outlays if each.id in priced), key=Action.place)


def funded_lines(report: PlanAnalysis, actions: pd.DataFrame, budget: float) -> pd.DataFrame:
    """Those of the actions that cost money, with what the budget pays of each."""
    asked = _outlays_of(report, actions)
    funding = Funding(report.plan, asked, budget)
    figures = {key: getattr(funding, key) for key in _FIGURES} | {"risk_of": [_risk_of(report, each) for each in asked]}
    return actions.join(pd.DataFrame(figures, np.array([each.id for each in asked], object)), on="id", how="inner")


def spending(report: PlanAnalysis, actions: pd.DataFrame) -> Spending:
    settings, soon = report.plant.settings, within_a_year(actions, report.plant.settings.as_of)
    needed = float(np.sum([each.cost for each in _outlays_of(report, soon)]))
    lines = funded_lines(report, soon[:0] if settings.budget is None else soon, settings.budget or 0)
    name = lines.type.mask(lines.type == "", lines.platform)
    paid = lines[lines.is_paid].groupby(name, sort=False).agg(buy=("buy", "sum"), cost=("spent", "sum")).reset_index()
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
    plan, kind, pool, is_later = report.plan, outlay.kind, outlay.pool, is_for_gains(outlay)
    names = ["waiting"] if kind in AGAINST_WAITING and not is_later and plan.basis.hold[pool] > 0 else []
    is_planned_work = kind in (*MIGRATIONS, Kind.ORDER_FOR_RENEWAL) or is_later
    if is_planned_work or (kind in AGAINST_RUNNING_OUT and plan.today.run_out_risk[pool] > 0):
        until = report.plant.settings.horizon if kind in MIGRATIONS else report.remarks.leaves_on[pool]
        names.append(f"running out by {until}" if until else "running out")
    return " or ".join(names).capitalize()


def _remarks(report: PlanAnalysis, lines: pd.DataFrame, needed: float, spent: float) -> Iterator[str]:
    budget, money = report.plant.settings.budget, report.remarks.money
    need = f"The actions of the next twelve months cost {money(needed)}."
    short = lines[lines.is_short]
    if budget is None:
        yield f"{need} Enter a Budget in Settings to see what a smaller sum is best spent on."
    elif short.empty:
        yield f"{need} The Budget covers them, and {money(budget - spent)} is not needed."
    else:
        yield f"{need} The Budget pays for {money(spent)} of that."
        yield what_stays(short)


def what_stays(short: pd.DataFrame) -> str:
    """Of the lines that are not fully funded."""
    worst = short.sort_values("risk_left", ascending=False, kind="stable").drop_duplicates("subject")
    shown = ["unknown" if np.isnan(risk) else percent(risk) for risk in worst.risk_left]
    risks = (f"{name} ({risk})" for name, risk in zip(worst.subject, shown, strict=True))
    return f"Not fully funded: {counted(len(short), 'action')}. The risk that stays: {some(risks)}."
