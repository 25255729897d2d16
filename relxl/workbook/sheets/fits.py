"""The Fits sheet: what each type's lives show, over a Weibull probability plot of each."""

import math
from dataclasses import replace

import numpy as np

from relxl.analysis import Analysis
from relxl.analysis.results.of_lives import FITS
from relxl.arguments import Floats
from relxl.dates import HOURS_PER_YEAR
from relxl.plant.names import counted
from relxl.reliability.fit import WeibullFit
from relxl.reliability.lives import Lives
from relxl.resolving.fits import AT_RANDOM, CANNOT_TELL, FAILS_EARLY, WEARS_OUT
from relxl.workbook import look
from relxl.workbook.sheets import frame, widths
from relxl.workbook.xlsx import charts
from relxl.workbook.xlsx.charts import PALETTE, Plot, Scale
from relxl.workbook.xlsx.formulas import reference
from relxl.workbook.xlsx.listing import Area, Listed
from relxl.workbook.xlsx.sheet import Sheet

NAME = "Fits"

_SHOWN = "type finding b10_h failures survivors shape shape_low shape_high scale_h scale_low_h scale_high_h source"
_WORDS = ("type", "finding", "source")
_COLOURS = {WEARS_OUT: look.CAUTION, FAILS_EARLY: look.CAUTION, AT_RANDOM: look.GOOD, CANNOT_TELL: look.UNKNOWN}
_MOST_PLOTS, _MOST_POINTS, _PLOT_ROWS = 40, 150, 19
_SIDE_BY_SIDE = ("A{}:H{}", "I{}:M{}")
_GUIDES = (1e-8, 1e-6, 1e-5, 1e-4, 0.001, 0.01, 0.03, 0.1, 0.3, 0.63, 0.9, 0.999, 1 - 1e-9)
_HOW_TO_READ = (
    "The dots are the failures, allowing for survivors and late entry. If they lie along the line, the law suits them; "
    "a bend points to two causes of failure."
)


def write_fits(sheet: Sheet, analysis: Analysis) -> None:
    table, fields = analysis.fits, {field.key: field for field in FITS}
    answer = (
        f"Wear shows in {(table.finding == WEARS_OUT).sum():,} of {counted(len(table), 'type')} with recorded lives. "
        "Ages are running time; from and to are 90% bounds."
    )
    frame.values_heading(sheet, "Does it wear out?", answer, analysis.plant.settings.as_of)
    columns = [frame.listed(fields[key], table, width=None if key in _WORDS else 8) for key in _SHOWN.split()]
    columns = [*map(widths.widened, columns), frame.prose(fields["notes"], table, 58)]
    # Not a main table: its filters would hide the rows that the plots stand on, and its header be printed over them.
    listing = look.table(sheet, frame.HEADER_ROW, widths.on_a_page(columns, most=look.WIDEST_WITH_CHARTS - 1))
    look.fit(listing)
    look.fit_header(listing)
    look.set_page(sheet)
    look.colour_words(listing, "finding", _COLOURS)

    fitted = [(name, each) for name, each in analysis.resolved.fitted.items() if each.fit]
    drawn = sorted(fitted, key=lambda pair: (pair[1].finding != WEARS_OUT, -pair[1].failures))[:_MOST_PLOTS]
    if not drawn:
        return
    top = listing.last_row + 3
    only_some = f" Drawn are {len(drawn)} types: those that wear out first, and by their failures."
    sheet.put(top - 1, 0, _HOW_TO_READ + only_some * (len(drawn) < len(fitted)), look.REMARK)
    bottom = top + _PLOT_ROWS * math.ceil(len(drawn) / len(_SIDE_BY_SIDE))
    values_row = bottom + 2
    for number, (name, each) in enumerate(drawn):
        assert each.fit is not None
        assert each.lives is not None
        down, side = divmod(number, len(_SIDE_BY_SIDE))
        cells = _SIDE_BY_SIDE[side].format(top + down * _PLOT_ROWS, top + (down + 1) * _PLOT_ROWS - 1)
        values_row = _draw(sheet, cells, f"{name}: {each.finding.lower()}", each.fit, each.lives, values_row) + 2
    look.print_charts_whole(sheet, len(columns), bottom)


def _draw(sheet: Sheet, cells: str, title: str, fit: WeibullFit, lives: Lives, values_row: int) -> int:
    """On Weibull paper, whose height is the logarithm of the cumulative hazard. Returns the last row of its values."""
    hours, hazard = lives.hazard_seen(fit.shape, fit.scale)
    some = np.unique(np.geomspace(1, len(hours), _MOST_POINTS).round().astype(int) - 1)
    kept = some if len(hours) > _MOST_POINTS else slice(None)
    years, heights = hours[kept] / HOURS_PER_YEAR, np.log(hazard[kept])
    oldest = lives.ages.max() / HOURS_PER_YEAR
    ends = 2.0 ** np.array([math.floor(math.log2(years[0] / 1.1)), math.ceil(math.log2(oldest * 1.02))])

    all_heights = _height(np.array(_GUIDES))
    lowest = max(int(np.searchsorted(all_heights, min(heights[0], _height(np.array(0.05))))) - 1, 0)
    guides = _GUIDES[lowest : max(int(np.searchsorted(all_heights, heights[-1])), _GUIDES.index(0.3)) + 1]
    levels = _height(np.array(guides))
    low, high = min(levels[0], heights[0]) - 0.1, max(levels[-1], heights[-1]) + 0.1
    # The line ends where it leaves the chart, since not every spreadsheet clips it.
    log_scale = math.log(fit.scale / HOURS_PER_YEAR)
    line = np.clip(fit.shape * (np.log(ends) - log_scale), low, high)

    names = ["Failures", "Fitted law", *(f"{100 * share:.10g}%" for share in guides)]
    xs = [years, np.exp(log_scale + line / fit.shape), *[ends] * len(guides)]
    ys = [heights, line, *np.repeat(levels[:, None], 2, axis=1)]
    (dots, law, *lines), last_row = _values(sheet, values_row, title, names, xs, ys)
    plots = [
        *(replace(guide, colour=look.LINE, guide=True) for guide in lines),
        replace(law, colour=PALETTE[0]),
        replace(dots, colour=PALETTE[1], dot=True),
    ]
    x = Scale("Age [years]", "General" if ends[0] >= 0.1 else "0.0##", ends[0], ends[1], step=2, log_base=2)
    charts.add_lines(sheet, cells, title, plots, x, Scale("Share failed by that age", low=low, high=high))
    return last_row


def _values(
    sheet: Sheet, row: int, title: str, names: list[str], xs: list[Floats], ys: list[Floats]
) -> tuple[list[Plot], int]:
    """Writes the series one below the other, and returns their plots and the last row."""
    sizes = list(map(len, xs))
    heights = np.concatenate(ys)
    columns = [
        Listed("series", "Values of the plot", np.repeat(names, sizes).tolist(), look.NAME),
        Listed("years", "Age [years]", np.concatenate(xs), look.NUMBER),
        Listed("share", "Share failed", -np.expm1(-np.exp(heights)), look.PERCENT),
        Listed("height", "Height in the plot", heights, look.NUMBER),
    ]
    sheet.put(row, 0, title, look.HEADING)
    listing = look.table(sheet, row + 1, columns)

    def part(key: str, start: int, size: int) -> Area:
        first = listing.first_row + start
        cells = reference(sheet.name, listing.positions[key], first, first + size - 1)
        return Area(cells, listing.columns[key].values[start : start + size])

    spans = zip(names, np.cumsum([0, *sizes]).tolist(), sizes, strict=False)
    return [Plot(name, part("height", *span), None, part("years", *span)) for name, *span in spans], listing.last_row


def _height(share: Floats) -> Floats:
    return np.log(-np.log1p(-share))
