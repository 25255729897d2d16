"""The Budget sheet: what to buy, and the curve of cost against the chance that no type runs out."""

import textwrap
from dataclasses import replace

from relxl.analysis import Analysis
from relxl.analysis.results.fields import BUDGET
from relxl.workbook import look
from relxl.workbook.sheets import frame
from relxl.workbook.xlsx import charts
from relxl.workbook.xlsx.listing import Listed
from relxl.workbook.xlsx.sheet import Sheet

NAME = "Budget"

_FIGURES, _CURVE = 4, 7
_CHART_ROWS = 18
_CHARACTERS_IN_A_LINE = 90
_NEAR_CERTAINTY = replace(look.PERCENT, number_format="[>0.999]0.00000%;[<0.0001]0.0E+00;0.00%")


def write_budget(sheet: Sheet, analysis: Analysis) -> None:
    plan, settings = analysis.budget_plan, analysis.plant.settings
    subtitle = "The purchase that gives the best chance that no type runs out during its repair time."
    frame.values_heading(sheet, "The best use of the budget", subtitle, settings.as_of)
    frame.main_table(sheet, [frame.listed(field, plan.purchases) for field in BUDGET], filtered=False)
    for column, width in {
        0: 22,
        3: 3,
        _FIGURES: 62,
        _FIGURES + 1: 14,
        _CURVE - 1: 3,
        _CURVE: 13,
        _CURVE + 1: 15,
    }.items():
        sheet.set_width(column, width)

    figures = {
        "Budget": (settings.budget, look.MONEY),
        "Spent": (plan.cost, look.MONEY),
        "Chance now that no type runs out, of those that can be bought": (plan.chance_now, look.PERCENT),
        "The same after the purchase": (plan.chance_after, look.PERCENT),
        "Cost of that chance if every type were given the same risk": (plan.equal_risk_cost, look.MONEY),
        "Saving": (plan.saving, replace(look.MONEY, bold=True)),
    }
    values, styles = zip(*figures.values(), strict=True)
    columns = [Listed("figure", "Result", list(figures), look.TEXT), Listed("value", "Value", values, styles)]
    result = look.table(sheet, frame.HEADER_ROW, columns, _FIGURES)

    row = result.last_row + 2
    if not plan.curve.empty:
        columns = [
            Listed("cost", "Any other sum", plan.curve.cost.to_numpy(), look.MONEY),
            Listed("chance", "Best chance that it buys", plan.curve.chance.to_numpy(), _NEAR_CERTAINTY),
        ]
        curve = look.table(sheet, frame.HEADER_ROW, columns, _CURVE)
        plots = [charts.Plot("Best for the money", curve.area("chance"), charts.PALETTE[1], curve.area("cost"))]
        if settings.budget is not None:
            bought = charts.Plot(
                "This purchase", result.cell("value", 3), charts.PALETTE[0], result.cell("value", 1), dot=True
            )
            plots.append(bought)
        cost, chance = charts.Scale("Cost", "#,##0", low=0), charts.up_to_certainty("Chance", plots)
        charts.add_lines(sheet, f"E{row}:F{row + _CHART_ROWS}", "Chance that no type runs out", plots, cost, chance)
        row += _CHART_ROWS + 2
    lines = [line for note in plan.notes for line in textwrap.wrap(note, _CHARACTERS_IN_A_LINE)]
    sheet.put_down(row, _FIGURES, lines, look.REMARK)
