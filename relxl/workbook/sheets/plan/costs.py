"""The Costs sheet: what the plan costs, year by year, against the Budgets."""

from dataclasses import replace

import numpy as np
import pandas as pd

from relxl.analysis import Analysis
from relxl.analysis.plan.wording import money
from relxl.analysis.results.fields import NOTES, Shows
from relxl.analysis.results.of_plan import COSTS
from relxl.plant.names import some
from relxl.plant.problems import column_letter
from relxl.workbook import look
from relxl.workbook.sheets import frame
from relxl.workbook.xlsx import charts
from relxl.workbook.xlsx.listing import Listed, Listing
from relxl.workbook.xlsx.sheet import Sheet

NAME = "Costs"

_GAP, _NARROWEST_CHART, _TALLEST_CHART, _LONGEST_SPAN = 2, 45, 30, 60
_OF_BUDGETS = ("budget", "over_budget")


def costing_years(analysis: Analysis) -> pd.DataFrame:
    costs = analysis.costs
    return costs[(costs.total > 0) | (costs.unpriced > 0)]


def has_costs_to_show(analysis: Analysis) -> bool:
    """One year alone is worth a sheet only beside its budget."""
    paid = analysis.costs[analysis.costs.total > 0]
    return len(paid) > 1 or bool(paid.budget.notna().any())


def write_costs(sheet: Sheet, analysis: Analysis) -> None:
    settings, costs = analysis.plant.settings, costing_years(analysis)
    if has_budgets := costs.budget.notna().any():
        costs = _without_gaps(costs, analysis)
    frame.values_heading(sheet, "What the plan costs", _answer(costs, analysis), settings.as_of)
    fields = [field for field in COSTS if field.key != NOTES.key and (has_budgets or field.key not in _OF_BUDGETS)]
    columns = [
        frame.priced(field, costs, settings.currency, 10 if has_budgets else 13)
        if field.shows is Shows.MONEY
        else frame.listed(field, costs, width=7 if has_budgets else None)
        for field in fields
    ]
    listing = frame.main_table(sheet, columns, filtered=False, narrowest=0 if has_budgets else frame.NARROWEST_PRINT)
    if costs.empty:
        return
    for position, field in enumerate(fields):
        value = "Total" if not position else None if field.key == "budget" else float(costs[field.key].sum())
        sheet.put(listing.last_row + 1, position, value, replace(look.STYLE_OF[field.shows], bold=True, fill=look.MIST))
    heads = zip(("spares", "renewals", "migrations"), charts.PALETTE[1:], strict=False)
    plots = [charts.Plot(key.capitalize(), listing.area(key), colour) for key, colour in heads]
    width, scale = sum(each.width for each in listing.columns.values()), charts.Scale(settings.currency, "#,##0", low=0)
    sheet.set_width(len(fields), _GAP)
    sheet.set_width(len(fields) + 1, max(look.WIDEST_WITH_CHARTS - _GAP - width, _NARROWEST_CHART))
    bottom, at = frame.HEADER_ROW + min(max(len(costs) + 1, 16), _TALLEST_CHART), column_letter(len(fields) + 1)
    cells, last_row = f"{at}{frame.HEADER_ROW}:{at}{bottom}", max(bottom, listing.last_row + 1)
    if has_budgets:
        plots.append(charts.Plot("Budget", listing.area("budget"), "000000", dashed=True))
        charts.add_columns(sheet, cells, "Cost and budget by year", listing.area("year"), plots, scale)
        last_row = _what_is_lacking(listing, costs, last_row)
    else:
        charts.add_bars(sheet, cells, "Cost by year", listing.area("year"), plots, scale)
    sheet.layout.print_area = f"A1:{at}{last_row + 1}"


def _what_is_lacking(years: Listing, costs: pd.DataFrame, below: int) -> int:
    """Marks the years over their budget, and says what that leaves undone. Returns the last row."""
    sheet, over, span = years.sheet, costs[costs.notes != ""], len(years.columns) + 1
    for key in ("total", "over_budget"):
        look.highlight(sheet, years.block(key), f"N(${years.letter('over_budget')}{years.first_row})>0", look.BAD)
    if over.empty:
        return below
    year = replace(years.columns["year"], values=over.year.tolist())
    title, width = "If no more money is granted", look.WIDEST_WITH_CHARTS - year.width
    listing = look.table(
        sheet, below + 2, [year, Listed("notes", title, over.notes.tolist(), look.PROSE, "", width, span)]
    )
    look.fit_rows(listing)
    look.fit_header(listing)
    return listing.last_row


def _without_gaps(costs: pd.DataFrame, analysis: Analysis) -> pd.DataFrame:
    """With the years between that cost nothing, so that the chart's axis is one of time."""
    if costs.year.max() - costs.year.min() > _LONGEST_SPAN:
        return costs
    years = np.setdiff1d(np.arange(costs.year.min(), costs.year.max()), costs.year)
    budget = analysis.resolved.model.budget_of(years)
    idle = pd.DataFrame({"year": years, "budget": np.where(np.isinf(budget), np.nan, budget), NOTES.key: ""})
    return pd.concat([costs, idle.reindex(columns=costs.columns, fill_value=0)]).sort_values("year")


def _answer(costs: pd.DataFrame, analysis: Analysis) -> str:
    settings, over, rate = analysis.plant.settings, costs[costs.over_budget > 0], analysis.plant.settings.discount_rate
    total, present = (money(costs[key].sum(), settings.currency) for key in ("total", "present_value"))
    worth = f", or {present} discounted to today at {100 * rate:g}% a year" if rate else ""
    answer = f"The plan costs {total}{worth}."
    if len(over):
        lacking = money(over.over_budget.sum(), settings.currency)
        return f"{answer} It is {lacking} over the budgets, in {some(map(str, over.year))}."
    if costs.budget.notna().any():
        return f"{answer} {'What has a price' if costs.unpriced.any() else 'It'} is within the budgets of all years."
    return answer
