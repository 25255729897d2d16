"""Which of the next twelve months' actions the Budget pays for, and what risk the others leave."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from relxl.analysis.actions import lack_a_price, within_a_year
from relxl.analysis.plan.remarks import money
from relxl.analysis.plan.rows import TypePlan
from relxl.analysis.plan.tables import PlanAnalysis
from relxl.analysis.released import TextbookChances
from relxl.arguments import Booleans, Floats
from relxl.demand.supply import NEVER_MIGRATE
from relxl.model.decisions import Kind
from relxl.notes import percent
from relxl.planning.funding import Purchases, lots
from relxl.plant.names import counted, some


@dataclass(frozen=True)
class BudgetPlan(TextbookChances):
    """`lines` are the actions that cost money, with what is `funded` and `spent`, and the risk without and with it.

    Without a Budget there are none. `purchases` adds up by type what is funded.
    """

    lines: pd.DataFrame
    needed: float
    notes: tuple[str, ...]


def budget_plan(plan: PlanAnalysis, actions: pd.DataFrame) -> BudgetPlan:
    settings = plan.plant.settings
    due = within_a_year(actions, settings.as_of)
    priced = due[due.cost.notna() & due.action.isin(list(_RISKS))]
    lines = priced if settings.budget is not None else priced.iloc[:0]
    is_whole = (lines.action == Kind.REPLACE_TYPE).to_numpy()
    quantity = np.where(is_whole, 1, lines.quantity.to_numpy())
    price = lines.cost.to_numpy() / quantity
    amounts = lots(quantity)
    weighed = _weighed(plan, lines, quantity[:, None] - amounts)
    funded = Purchases(amounts, weighed, price).funded(settings.budget or 0)
    unfunded = quantity - funded
    risk_before, risk_left = np.fmax(*_risks(plan, lines, np.column_stack([quantity, unfunded]), unfunded)).T
    lines = lines.assign(
        funded=np.where(is_whole, funded * lines.quantity, funded),
        spent=(funded * price).round(8),
        buy=funded * ~is_whole,
        is_short=funded < quantity,
        risk_of=_risk_of(plan, lines),
        risk_before=risk_before,
        risk_left=risk_left,
    )
    paid = lines[funded > 0].groupby("type", sort=False).agg(buy=("buy", "sum"), cost=("spent", "sum")).reset_index()
    needed, spent = float(priced.cost.sum()), round(float(lines.spent.sum()), 8)
    notes = [*_remarks(plan, lines, needed, spent)]
    if len(unpriced := due[lack_a_price(due)]):
        notes.append(f"Left out, since the price is unknown: {some(unpriced.subject.unique())}.")
    return BudgetPlan(
        spares=plan.inputs.types.classic,
        purchases=paid.sort_values("cost", ascending=False, kind="stable", ignore_index=True),
        cost=np.nan if settings.budget is None else spent,
        lines=lines.sort_values(["is_short", "risk_left"], ascending=False, kind="stable"),
        needed=needed,
        notes=tuple(notes),
    )


_LINES_AT_ONCE = 20_000
_AFTER_THE_PLAN = ("standing_pool_after", "pool_after", "case_after")
# Whether an action keeps failures from waiting, and whether it keeps the type from running out.
_RISKS = {
    Kind.ORDER: (True, False),
    Kind.ORDER_FOR_RENEWAL: (True, True),
    Kind.FIND_SPARES: (True, True),
    Kind.LAST_TIME_BUY: (False, True),
    Kind.REPLACE_TYPE: (False, True),
}


def _risk_of(plan: PlanAnalysis, lines: pd.DataFrame) -> list[str]:
    """Which risks `_risks` gives, and over what period."""

    def named(row: TypePlan, kind: Kind) -> str:
        waits, runs_out = _RISKS[kind]
        until = plan.plant.settings.horizon if kind == Kind.REPLACE_TYPE else row.leaves_on
        runs_out = runs_out and (kind in (Kind.REPLACE_TYPE, Kind.ORDER_FOR_RENEWAL) or row.run_out_risk > 0)
        running_out = f"running out by {until}" if until else "running out"
        names = ["waiting"] * (waits and row.hold > 0) + [running_out] * runs_out
        return " or ".join(names).capitalize()

    rows = plan.inputs.rows_of(lines.type)
    return [named(plan.rows[at], kind) for at, kind in zip(rows.tolist(), lines.action, strict=True)]


def _weighed(plan: PlanAnalysis, lines: pd.DataFrame, undone: Floats) -> Floats:
    """The two risks are added, or one that is certain would hide what the first units do for the other."""
    blocks = np.array_split(np.arange(len(lines)), len(lines) // _LINES_AT_ONCE + 1)
    return np.concatenate(
        [np.nansum(_risks(plan, lines.iloc[rows], undone[rows], np.zeros(len(rows))), axis=0) for rows in blocks]
    )


def _risks(plan: PlanAnalysis, lines: pd.DataFrame, undone: Floats, others: Floats) -> Floats:
    """[risk, line, any]: the wait share and the run-out risk that each action is about, with some of it `undone`.

    Of the type's other actions, the units in `others` [line] are undone too. A migration is one unit. A risk
    that is unknown, or that the action is not about, is NaN.
    """
    model, kinds = plan.model, lines.action.to_numpy()
    rows = plan.inputs.rows_of(lines.type)
    waits, runs_out = np.array([_RISKS[kind] for kind in kinds], bool).reshape(-1, 2).T

    def lacking(among: Booleans) -> Floats:
        of_type = np.bincount(rows, others * among, len(plan.figures))[rows]
        return np.asarray((of_type - others * among)[:, None] + undone * among[:, None])

    is_migration = kinds == Kind.REPLACE_TYPE
    standing, pool, case = (plan.figures[key].to_numpy()[rows] for key in _AFTER_THE_PLAN)
    held = np.where(kinds == Kind.FIND_SPARES, pool, standing)[:, None] - lacking(waits)
    wait = model.future.ahead.take(rows).above(held - 1)
    bought = (pool - model.supply.pool[rows])[:, None] - lacking(~is_migration)
    as_planned, if_kept = (model.options.run_out_risk(each, bought, rows) for each in (case, NEVER_MIGRATE))
    applies = np.stack([waits & (model.hold[rows] > 0), runs_out])[..., None]
    return np.where(applies, [wait, np.where(lacking(is_migration) > 0, if_kept, as_planned)], np.nan)


def _remarks(plan: PlanAnalysis, lines: pd.DataFrame, needed: float, spent: float) -> Iterator[str]:
    budget, currency = plan.plant.settings.budget, plan.plant.settings.currency
    need = f"The actions of the next twelve months cost {money(needed, currency)}."
    short = lines[lines.is_short].sort_values("risk_left", ascending=False, kind="stable")
    if budget is None:
        yield f"{need} Enter a Budget in Settings to see what a smaller sum is best spent on."
    elif short.empty:
        yield f"{need} The Budget covers them, and {money(budget - spent, currency)} is not needed."
    else:
        yield f"{need} The Budget pays for {money(spent, currency)} of that."
        worst = short.drop_duplicates("type")
        shown = ["unknown" if np.isnan(risk) else percent(risk) for risk in worst.risk_left]
        risks = (f"{name} ({risk})" for name, risk in zip(worst.type, shown, strict=True))
        yield f"Not fully funded: {counted(len(short), 'action')}. The risk that stays: {some(risks)}."
