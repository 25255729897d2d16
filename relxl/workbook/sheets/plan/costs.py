"""The Costs sheet: what the plan costs, year by year."""

from dataclasses import replace

import pandas as pd

from relxl.analysis import Analysis
from relxl.analysis.plan.wording import money
from relxl.analysis.results.fields import Shows
from relxl.analysis.results.of_plan import COSTS
from relxl.workbook import look
from relxl.workbook.sheets import frame
from relxl.workbook.xlsx import charts
from relxl.workbook.xlsx.sheet import Sheet

NAME = "Costs"

_GAP, _NARROWEST_CHART, _TALLEST_CHART = 2, 45, 30


def costing_years(analysis: Analysis) -> pd.DataFrame:
    costs = analysis.costs
    return costs[(costs.total > 0) | (costs.unpriced > 0)]


def write_costs(sheet: Sheet, analysis: Analysis) -> None:
    settings, costs = analysis.plant.settings, costing_years(analysis)
    total, present = (money(costs[key].sum(), settings.currency) for key in ("total", "present_value"))
    rate = settings.discount_rate
    worth = f", or {present} discounted to today at {100 * rate:g}% a year" if rate else ""
    answer = f"The plan costs {total}{worth}."
    frame.values_heading(sheet, "What the plan costs", answer, settings.as_of)
    columns = [
        frame.priced(field, costs, settings.currency, 13) if field.shows is Shows.MONEY else frame.listed(field, costs)
        for field in COSTS
    ]
    listing = frame.main_table(sheet, columns, filtered=False)
    if costs.empty:
        return
    for position, field in enumerate(COSTS):
        value = float(costs[field.key].sum()) if position and field.key != "notes" else "Total"
        sheet.put(listing.last_row + 1, position, value, replace(look.STYLE_OF[field.shows], bold=True, fill=look.MIST))
    heads = zip(("spares", "renewals", "migrations"), charts.PALETTE[1:], strict=False)
    plots = [charts.Plot(key.capitalize(), listing.area(key), colour) for key, colour in heads]
    width = sum(column.width for column in listing.columns.values())
    sheet.set_width(len(COSTS), _GAP)
    sheet.set_width(len(COSTS) + 1, max(look.WIDEST_WITH_CHARTS - _GAP - width, _NARROWEST_CHART))
    bottom = frame.HEADER_ROW + min(max(len(costs) + 1, 16), _TALLEST_CHART)
    cells, sheet.layout.print_area = f"I{frame.HEADER_ROW}:I{bottom}", f"A1:I{max(bottom, listing.last_row) + 1}"
    scale = charts.Scale(settings.currency, "#,##0", low=0)
    charts.add_bars(sheet, cells, "Cost by year", listing.area("year"), plots, scale)
