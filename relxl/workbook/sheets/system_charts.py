"""The charts of the systems that most need attention, over the values that they draw."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from relxl.analysis import Analysis
from relxl.analysis.systems.nodes import worst_first
from relxl.arguments import Floats
from relxl.dates import HOURS_PER_YEAR, decimal_year, hours_between
from relxl.workbook import look
from relxl.workbook.sheets import frame
from relxl.workbook.xlsx import charts
from relxl.workbook.xlsx.charts import PALETTE, Plot, Scale
from relxl.workbook.xlsx.formulas import reference
from relxl.workbook.xlsx.listing import Area, Listed, Listing
from relxl.workbook.xlsx.sheet import Sheet

NAME = "System charts"

_POINTS, _INTERVALS_DRAWN, _CONTRIBUTORS = 33, 5, 15
_DATA_ROW, _ROW_HEIGHT = 48, 13
_RELIABILITY, _CONTRIBUTIONS, _COLUMNS = 0, 17, 28
_SUPPORT_CHARTS = (8, "A25:H44", "as things stand", False), (20, "I25:P44", "after the plan", True)


def write_charts(sheet: Sheet, analysis: Analysis) -> None:
    subtitle = f"Up to {len(PALETTE)} systems in each chart, those that most need attention. The values are below."
    frame.values_heading(sheet, "System charts", subtitle, analysis.plant.settings.as_of)
    look.set_page(sheet, pages_tall=1)
    sheet.layout.print_area = f"A1:P{_DATA_ROW - 3}"
    for column in range(_COLUMNS):
        sheet.set_width(column, 50 if column == _CONTRIBUTIONS else look.WIDEST_WITH_CHARTS / 16)
    sheet.heights |= dict.fromkeys(range(frame.HEADER_ROW, _DATA_ROW), _ROW_HEIGHT)
    worst = worst_first(analysis.systems).dropna(subset="q").node.head(len(PALETTE)).tolist()
    if worst:
        _draw_reliability(sheet, analysis, worst)
        _draw_contributors(sheet, analysis, worst)
    _draw_support(sheet, analysis)


def _curves(
    sheet: Sheet, left: int, x: Listed, nodes: list[str], curve: Callable[[str], Floats]
) -> tuple[Listing, list[Plot]]:
    columns = [Listed(f"curve_{index}", node, curve(node), look.PERCENT) for index, node in enumerate(nodes)]
    listing = look.table(sheet, _DATA_ROW, [x, *columns], left)
    names = (
        Area(reference(sheet.name, listing.positions[column.key], _DATA_ROW), [column.title]) for column in columns
    )
    plots = zip(names, columns, PALETTE, strict=False)
    return listing, [
        Plot(name, listing.area(column.key), colour, listing.area(x.key)) for name, column, colour in plots
    ]


def _draw_reliability(sheet: Sheet, analysis: Analysis, nodes: list[str]) -> None:
    hours = np.linspace(0, _INTERVALS_DRAWN * analysis.plant.settings.outage_interval, _POINTS)
    years = Listed("years", "R after so many years", hours / HOURS_PER_YEAR, look.NUMBER)
    _, plots = _curves(sheet, _RELIABILITY, years, nodes, lambda node: analysis.structure.reliability(node, hours).r)
    x = Scale("Years without an outage or a test", "General", 0, hours[-1] / HOURS_PER_YEAR)
    y = charts.up_to_certainty("Chance of still working", plots)
    charts.add_lines(sheet, "A5:H24", "Reliability over time, R(t)", plots, x, y)


def _draw_contributors(sheet: Sheet, analysis: Analysis, nodes: list[str]) -> None:
    importance = analysis.importance.dropna(subset="fussell_vesely")
    main = pd.concat(importance[importance.node == node].head(_CONTRIBUTORS // len(nodes)) for node in nodes)
    columns = [
        Listed("name", "System: component", (main.node + ": " + main.component).tolist(), look.NAME),
        Listed("share", "Fussell-Vesely", main.fussell_vesely.to_numpy(), look.PERCENT),
    ]
    listing = look.table(sheet, _DATA_ROW, columns, _CONTRIBUTIONS)
    scale = Scale("Share of the system's Q that goes if the component is perfect", "0%", 0, 1)
    plot = Plot("Fussell-Vesely", listing.area("share"), PALETTE[1])
    charts.add_bars(sheet, "I5:P24", "Main contributors", listing.area("name"), [plot], scale)


def _draw_support(sheet: Sheet, analysis: Analysis) -> None:
    settings = analysis.plant.settings
    support = analysis.support.dropna(subset="support_risk").sort_values("supportable_until", kind="stable")
    span = float(hours_between(np.datetime64(settings.as_of, "D"), np.datetime64(settings.horizon, "D")))
    if support.empty or not span > 0 or np.isnat(analysis.resolved.model.pools.production_end).all():
        sheet.put(
            26,
            0,
            "No chart of the support risk: it needs a Horizon, and each type's Support end and Stock.",
            look.REMARK,
        )
        return
    hours = np.linspace(0, span, _POINTS)
    years = decimal_year(settings.as_of, hours)
    # In the order of the first chart, so that a system keeps its colour where both show the same ones.
    order = worst_first(analysis.systems).node
    nodes = order[order.isin(support.node.head(len(PALETTE)))].tolist()
    for left, cells, when, after in _SUPPORT_CHARTS:
        x = Listed("year", f"Support risk {when}, by year", years, look.YEAR)
        curve = partial(analysis.supportability.over_time, hours=hours, after=after)
        listing, plots = _curves(sheet, left, x, nodes, curve)
        accepted = Listed("accepted", "Accepted risk", np.full(_POINTS, settings.risk), look.PERCENT)
        limit = look.table(sheet, _DATA_ROW, [accepted], left + len(listing.columns)).area("accepted")
        plots.append(Plot("Accepted risk", limit, look.GREY, listing.area("year"), dashed=True))
        y = Scale("Chance that lack of spares has stopped it", "0%", 0, 1 if _is_near_certain(plots) else None)
        charts.add_lines(sheet, cells, f"Support risk {when}", plots, charts.calendar(years[0], years[-1]), y)


def _is_near_certain(plots: list[Plot]) -> bool:
    """Left to itself, the axis would then go beyond 100%."""
    return any(np.nanmax(np.asarray(plot.values.values, float), initial=0) > 0.8 for plot in plots)
