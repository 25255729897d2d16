"""The roadmap: a bar for each project, from the day to start it until the replacement, by plant unit."""

import numpy as np
import pandas as pd

from relxl.analysis import Analysis
from relxl.arguments import Floats
from relxl.dates import decimal_year
from relxl.plant.problems import column_letter
from relxl.workbook import look
from relxl.workbook.xlsx import charts
from relxl.workbook.xlsx.listing import Listed
from relxl.workbook.xlsx.sheet import Sheet

_IN_A_CHART, _MOST_CHARTS, _ROWS_AROUND_THE_BARS = 28, 8, 6
# A day would be too thin to see, so it is drawn as this share of the axis.
_MARK = 0.006


def draw_roadmap(sheet: Sheet, analysis: Analysis, top: int, columns: int) -> int:
    """Over the first `columns`, with its values to their right. Returns the next free row."""
    calendar, projects = analysis.resolved.model.calendar, analysis.projects
    dated = projects[projects.replace_on.notna()].sort_values(["plant_unit", "replace_on"], kind="stable")
    if dated.empty:
        return top

    def years(days: "pd.Series[pd.Timestamp]") -> Floats:
        return decimal_year(analysis.plant.settings.as_of, np.maximum(calendar.hours_to(days.to_numpy()), 0))

    start, end, today = years(dated.start_by.fillna(dated.replace_on)), years(dated.replace_on), calendar.as_of.item()
    horizon = float(decimal_year(today, np.nan_to_num(calendar.horizon_hours)))
    mark = _MARK * max(max(horizon, end.max()) - today.year, 1)
    axis = charts.calendar(today.year, max(horizon, end.max() + mark))
    names = [": ".join(filter(None, pair)) for pair in zip(dated.plant_unit, dated.platform, strict=True)]
    bars = _apart(pd.DataFrame({"name": names, "start": start, "work": end - start, "mark": mark}), dated.plant_unit)
    values = [
        Listed("name", "Project", bars.name.fillna("").tolist(), look.NAME, width=look.text_width(names)),
        Listed("start", "Start by [year]", bars.start.to_numpy(), look.YEAR),
        Listed("work", "Until the replacement [years]", bars.work.to_numpy(), look.YEARS, width=13),
        Listed("mark", "Width of its mark [years]", bars.mark.to_numpy(), look.YEARS),
    ]
    listing = look.table(sheet, top, values, left=columns + 1)
    look.fit(listing)
    del sheet.heights[top]
    parts = {"start": (" ", None), "work": ("Migration time", "B79FD6"), "mark": ("Replacement", look.NAVY)}
    drawn = min(len(bars), _IN_A_CHART * _MOST_CHARTS)
    title = "Roadmap" if drawn == len(bars) else f"Roadmap of the first {bars.name[:drawn].count():,} projects"
    for first in range(0, drawn, _IN_A_CHART):
        rows = range(first, min(first + _IN_A_CHART, drawn))
        plots = [charts.Plot(name, listing.area(key, rows), colour) for key, (name, colour) in parts.items()]
        bottom = top + len(rows) + _ROWS_AROUND_THE_BARS - 1
        charts.add_bars(
            sheet, f"A{top}:{column_letter(columns - 1)}{bottom}", title, listing.area("name", rows), plots, axis
        )
        top = bottom + 2
    return top


def _apart(bars: pd.DataFrame, plant_units: "pd.Series[str]") -> pd.DataFrame:
    """With an empty row between two plant units."""
    places = np.arange(len(bars)) + pd.factorize(plant_units)[0]
    return bars.set_axis(places).reindex(range(places[-1] + 1))
