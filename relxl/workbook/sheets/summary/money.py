"""The sections of the Summary that say where the money is: by year, in a few dear actions, and on the shelves."""

from dataclasses import replace

import numpy as np
import pandas as pd

from relxl.analysis import Analysis
from relxl.analysis.plan.wording import money
from relxl.analysis.results.fields import Field, Shows
from relxl.analysis.results.of_plan import COSTS, PLAN
from relxl.model.actions import Kind
from relxl.plant.names import counted
from relxl.workbook import look
from relxl.workbook.sheets import frame
from relxl.workbook.sheets.plan.costs import costing_years
from relxl.workbook.sheets.summary.page import Stack

# From so many rows on, a list of the dearest few says little about the whole.
MANY = 100

_YEARS_SHOWN = 4
_BANDS = {"Dearest 1%": 0.01, "Next 9%": 0.1, "Other 90%": 1}
_OF_PARTS = (
    Field("part", "", Shows.TEXT, ""),
    Field("members", "", Shows.COUNT, ""),
    Field("value", "", Shows.MONEY, ""),
    Field("share", "", Shows.PERCENT, "Of the sum in the title."),
    Field("waits_ended", "", Shows.COUNT, "The failures a year that no longer wait for a spare, by these orders."),
)


def years(stack: Stack, analysis: Analysis) -> None:
    costs = costing_years(analysis)
    if (costs.total > 0).sum() < 2:
        return
    last = costs.year.iloc[:_YEARS_SHOWN].max()
    names = [str(year) if year < last or len(costs) <= _YEARS_SHOWN else f"{last} on" for year in costs.year]
    spans = {"year": 2, "spares": 3, "renewals": 3, "migrations": 3, "total": 3}
    if costs.budget.notna().any():
        spans = {"year": 2, "total": 4, "budget": 4, "over_budget": 4}
    groups = costs.drop(columns=["year", "notes"]).groupby(names)
    # One year's budget does not pay for another's, so several years have no sum of them.
    costs = groups.sum(min_count=1).assign(budget=groups.budget.first().where(groups.size() == 1))
    costs = costs.rename_axis("year").reset_index()
    shown = {key: (key.capitalize().replace("_", " "), span) for key, span in spans.items()}
    fields = [replace(field, shows=Shows.TEXT) if field.key == "year" else field for field in COSTS]
    listing = stack.section(frame.in_currency("Cost by year", analysis.plant.settings.currency), costs, fields, shown)
    if "over_budget" in shown:
        cells = listing.block("over_budget")
        look.highlight(stack.sheet, cells, f"{listing.letter('over_budget')}{listing.first_row}>0", look.BAD)


def concentration(stack: Stack, analysis: Analysis) -> None:
    actions, plan = analysis.actions, analysis.plan.set_index("type")
    paid = actions[actions.cost > 0].sort_values("cost", ascending=False, kind="stable")
    if len(paid) < MANY or stack.rows_left < 1:
        return
    ended = plan.waits_per_year * (1 - plan.wait_share_after / plan.wait_share)
    fills_the_pool = paid.action.isin([Kind.ORDER, Kind.FIND_SPARES])
    paid = paid.assign(waits_ended=ended.reindex(paid.type).where(fills_the_pool.to_numpy()).to_numpy())
    band = np.searchsorted(np.round(len(paid) * np.array([*_BANDS.values()])), np.arange(len(paid)), side="right")
    parts = paid.groupby(band).agg(members=("cost", "size"), value=("cost", "sum"), waits_ended=("waits_ended", "sum"))
    total = money(paid.cost.sum(), analysis.plant.settings.currency)
    shown = {"part": ("Actions", 3), "members": ("Number", 2), "value": ("Cost", 3), "share": ("Share", 2)}
    stack.section(
        f"Where the money goes: {total} for the {len(paid):,} actions with a cost",
        parts.assign(part=list(_BANDS), share=parts.value / paid.cost.sum()),
        _OF_PARTS,
        shown | {"waits_ended": ("Fewer waits a year", 4)},
    )


def stock(stack: Stack, analysis: Analysis) -> None:
    plan, total = analysis.plan, analysis.plan.stock_value.sum()
    if len(plan) < MANY or not total > 0 or stack.rows_left < 1:
        return
    # Drop-in revisions count once, as their pool.
    of_each = plan[["stock_value"]].assign(failures=analysis.spares.history_failures)
    sums = of_each.groupby(plan.pool_name).transform("sum", min_count=1)
    plan, sums = plan[plan.is_bought], sums[plan.is_bought]
    held = {
        "Needed by the plan": (plan.pool - plan.surplus, (sums.stock_value - plan.surplus_value).clip(lower=0)),
        "Surplus": (plan.surplus, plan.surplus_value),
        "Cannot be judged": (plan.pool.where(plan.surplus.isna()), sums.stock_value),
        "Of all these, no demand on record": (plan.pool.where(sums.failures == 0), sums.stock_value),
    }
    parts = pd.DataFrame(
        [(name, (units > 0).sum(), value[units > 0].sum()) for name, (units, value) in held.items() if units.sum() > 0],
        columns=["part", "members", "value"],
    )
    shown = {"part": ("Stock", 7), "members": ("Types", 2), "value": ("Value", 3), "share": ("Share", 2)}
    title = f"What the stock is worth: {money(total, analysis.plant.settings.currency)}"
    stack.section(title, parts.assign(share=parts.value / total), _OF_PARTS, shown)


def surplus(stack: Stack, analysis: Analysis) -> None:
    plan, currency = analysis.plan, analysis.plant.settings.currency
    spare = plan[plan.surplus > 0].sort_values(["surplus_value", "surplus"], ascending=False, kind="stable")
    if spare.empty or stack.rows_left < 1:
        return
    shown = {
        "type": ("Type", 2),
        "description": ("Description", 5),
        "pool": ("Pool", 2),
        "surplus": ("Surplus", 2),
        "surplus_value": ("Value", 3),
    }
    if any(spare.description):
        shown["description"] = "Description", shown["description"][1] + shown.pop("pool")[1]
    value = spare.surplus_value.sum()
    amount = money(value, currency) if value else counted(spare.surplus.sum())
    title = f"More stock than the plan needs: {amount} in {counted(len(spare), 'type')}"
    stack.section(title, spare.head(stack.rows_left), PLAN, shown)
