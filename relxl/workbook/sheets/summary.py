"""The Summary: one page for a manager. What it says of types is live; systems and years are values."""

from dataclasses import replace

import numpy as np

from relxl.analysis import Analysis
from relxl.analysis.actions import cost_by_year
from relxl.analysis.spares.classic import AT_RISK, MISSING_DATA, SHORT_LATER
from relxl.analysis.systems.nodes import OVER_LIMIT, UNKNOWN
from relxl.plant.model import Cell, Plant
from relxl.plant.problems import column_letter
from relxl.workbook import live, look
from relxl.workbook.sheets import frame, notes, spares, systems
from relxl.workbook.sheets.spares.results import CHECK_INPUT, REGENERATE
from relxl.workbook.sheets.system_charts import worst_first
from relxl.workbook.sheets.workings import RISK_CURVES, Workings
from relxl.workbook.xlsx import charts
from relxl.workbook.xlsx.cells import Style
from relxl.workbook.xlsx.charts import Plot, Scale
from relxl.workbook.xlsx.listing import Listed, Listing
from relxl.workbook.xlsx.sheet import Sheet, literal

NAME = "Summary"

# The page is a grid of narrow columns, which the tables merge as they need.
_COLUMNS, _COLUMN_WIDTH, _TILE = 36, 5.3, 6
_LAST = column_letter(_COLUMNS - 1)
_CHARTS = 22
_TILES_ROW, _URGENT_ROW, _ORDERS_ROW, _SYSTEMS_ROW = 5, 9, 22, 33
_SYSTEMS_SHOWN, _YEARS_SHOWN, _LEFT_OUT_SHOWN = 5, 5, 5
_LONGEST_DESCRIPTION = 48
_COMPLETE = "Complete the data"
_ADVICE = {
    (AT_RISK, "I"): "Order now",
    (AT_RISK, "II"): "Find spares",
    (AT_RISK, "III"): "Replace early",
    (SHORT_LATER, "I"): "Last-time buy",
    (SHORT_LATER, "II"): "Replace early",
}


def write_summary(sheet: Sheet, analysis: Analysis, plan: Listing, workings: Workings) -> None:
    look.set_page(sheet, pages_tall=1)
    for column in range(_COLUMNS):
        sheet.set_width(column, _COLUMN_WIDTH)
    sheet.heights |= dict.fromkeys(range(_URGENT_ROW, _SYSTEMS_ROW + _SYSTEMS_SHOWN + 2), 17)
    _heading(sheet, analysis)
    _tiles(sheet, analysis, plan)
    has_types = not analysis.plant.types.empty
    if has_types:
        _urgent_types(sheet, workings)
        _orders(sheet, workings)
        _charts(sheet, analysis.plant, workings)
    row = _SYSTEMS_ROW if has_types else _URGENT_ROW
    _systems(sheet, analysis, row)
    _years(sheet, analysis, row)
    last_row = _left_out(sheet, analysis.plant, row + _SYSTEMS_SHOWN + 3)
    sheet.layout.print_area = f"A1:{_LAST}{last_row}"


def _heading(sheet: Sheet, analysis: Analysis) -> None:
    plant, settings = analysis.plant, analysis.plant.settings
    subtitle = "Stage I: can be bought. Stage II: can only be repaired. Stage III: the shelf is all there is."
    frame.heading(sheet, ": ".join(filter(None, ["Life-cycle summary", settings.plant])), subtitle)
    in_force: list[tuple[str, Cell, Style, str]] = [
        ("As of", settings.as_of, look.DATE, live.AS_OF),
        ("Horizon", settings.horizon, look.DATE, live.HORIZON),
        ("Accepted risk", settings.risk, look.PERCENT, live.ACCEPTED_RISK),
    ]
    for place, (label, value, style, name) in enumerate(in_force):
        column = _COLUMNS - 3 * (len(in_force) - place)
        sheet.put(1, column, label, replace(look.REMARK, align="right"), span=3)
        sheet.put(2, column, value, replace(style, bold=True, rule=None), name, span=3)
    cautions = ["Rows with errors were left out: see the foot of this page."] * bool(plant.left_out)
    if warnings := sum(problem.severity == "warning" for problem in analysis.problems):
        cautions.append(f"Before you rely on these figures, read the warnings on the Notes sheet ({warnings:,}).")
    fresh = " ".join(["Up to date.", *cautions])
    if plant.types.empty and plant.structure.empty and not cautions:
        fresh = f"Nothing to show yet. Fill in the yellow sheets Settings and Types. {frame.REGENERATE}"
    style = replace(look.REMARK, colour=look.BAD[0], bold=True) if cautions else look.REMARK
    stale = frame.live_warnings("The figures for types follow your changes, but the struck-out ones do not.")
    frame.freshness(sheet, fresh, stale, f"A{{row}}:{_LAST}{{row}}", style)
    sheet.heights[4] = 6


def _tiles(sheet: Sheet, analysis: Analysis, plan: Listing) -> None:
    status, order_now, cost_now = (plan.area(key).reference for key in ("status", "order_now", "cost_now"))
    types, statuses = analysis.spares.status, analysis.systems.status
    ordered, costs = (np.asarray(plan.area(key).values, dtype=float) for key in ("order_now", "cost_now"))

    def tile(place: int, label: str, value: Cell, formula: str, caption: str, caption_formula: str = "") -> str:
        look_of_tile = Style(align="center", fill=look.MIST, colour=look.NAVY)
        column, span = place * _TILE, _TILE
        sheet.put(_TILES_ROW, column, label, replace(look_of_tile, bold=True, size=11), span=span)
        big = replace(look_of_tile, number_format=look.MONEY.number_format, size=24, bold=True)
        sheet.put(_TILES_ROW + 1, column, value, big, formula, span)
        sheet.put(_TILES_ROW + 2, column, caption, replace(look_of_tile, colour=look.GREY), caption_formula, span)
        return f"{column_letter(column)}{_TILES_ROW + 1}"

    def count_tile(place: int, label: str, words: list[str], caption: str, colours: tuple[str, str]) -> None:
        formula = "+".join(f"COUNTIF({status},{literal(word)})" for word in words)
        cell = tile(place, label, int(types.isin(words).sum()), formula, caption)
        look.highlight(sheet, cell, f"{cell}>0", colours)

    sheet.heights[_TILES_ROW + 1] = 34
    tile(0, "Types", len(types), "", "in the spares plan")
    count_tile(1, "At risk now", [AT_RISK], "stock below the required stock", look.BAD)
    count_tile(2, "Short later", [SHORT_LATER], "stock will not last until replacement", look.CAUTION)
    count_tile(
        3,
        "Cannot be judged",
        [MISSING_DATA, CHECK_INPUT, REGENERATE],
        "an input is blank or wrong",
        look.UNKNOWN,
    )
    unpriced = int(((ordered > 0) & np.isnan(costs)).sum())
    unpriced_formula = f'COUNTIF({order_now},">0")-COUNTIFS({order_now},">0",{cost_now},">=0")'
    tile(
        4,
        "Cost to order now",
        float(np.nansum(costs)),
        f'IFERROR(SUM({cost_now}),"{CHECK_INPUT}")',
        f"without {unpriced} of unknown price" if unpriced else "for types that can be bought",
        f'IF({unpriced_formula}>0,"without "&({unpriced_formula})&" of unknown price","for types that can be bought")',
    )
    unknown, limited = int((statuses == UNKNOWN).sum()), int(analysis.systems.q_limit.notna().sum())
    caption = f"of {limited:,} with a limit" + (f"; {unknown:,} unknown" if unknown else "")
    over = int((statuses == OVER_LIMIT).sum())
    cell = tile(
        5, "Systems over their limit", over if limited else "–", "", caption if len(statuses) else "no systems given"
    )
    look.highlight(sheet, cell, f"N({cell})>0", look.BAD)
    look.strike_out(sheet, cell, f"NOT({live.VALUES_UP_TO_DATE})")


def _section(sheet: Sheet, row: int, title: str, columns: list[Listed], left: int = 0) -> Listing:
    sheet.put(row, left, title, look.HEADING)
    sheet.heights[row] = 20
    sheet.heights[row - 1] = 8
    return look.table(sheet, row + 1, [replace(column, style=_shrinking(column)) for column in columns], left)


def _shrinking(column: Listed) -> Style:
    """What will stand in a live cell is not known yet, and the page has no room to wrap it."""
    assert isinstance(column.style, Style)
    return replace(column.style, shrink=True)


def _shortened(column: Listed) -> Listed:
    """Longer text would shrink until it cannot be read."""
    values = [text and str(text)[:_LONGEST_DESCRIPTION] for text in column.values]
    return replace(column, values=values, formula=f"MID({column.formula},1,{_LONGEST_DESCRIPTION})")


def _urgent_types(sheet: Sheet, workings: Workings) -> None:
    column = workings.urgent.column
    status, stage = column("status", span=2), column("stage", span=1, title="Stage")
    advice = "".join(f'IF([status]&[stage]="{"".join(case)}","{words}",' for case, words in _ADVICE.items())
    advice += f'IF([status]="{MISSING_DATA}","{_COMPLETE}","")' + ")" * len(_ADVICE)
    values = [
        _COMPLETE if one == MISSING_DATA else _ADVICE.get((str(one), str(other)))
        for one, other in zip(status.values, stage.values, strict=True)
    ]
    listing = _section(
        sheet,
        _URGENT_ROW,
        "The most urgent types",
        [
            column("type", span=3),
            _shortened(column("description", span=6)),
            status,
            stage,
            column("stock", span=1),
            column("required_stock", span=2),
            column("risk", span=2, style=replace(look.PERCENT, number_format='[=0]0%;[<0.0001]"<0.01%";0.00%')),
            column("replace_by", span=2),
            Listed("advice", "What to do", values, look.TEXT, advice, span=3),
        ],
    )
    look.colour_words(listing, "status", spares.STATUS_COLOURS)


def _orders(sheet: Sheet, workings: Workings) -> None:
    column = workings.orders.column
    blank_for_none = replace(look.COUNT, number_format="[=0]\\–;[>=100000000]0.0E+00;#,##0")
    columns = [
        column("type", span=3),
        _shortened(column("description", span=7)),
        column("order_now", span=2, style=blank_for_none),
        column("cost_now", span=2, style=blank_for_none, title="Cost"),
        column("order_later", span=3, style=blank_for_none, title="Last-time buy on top of that"),
        column("cost_later", span=2, style=blank_for_none, title="Cost"),
        column("last_order", span=3, title="Last-time buy before"),
    ]
    _section(sheet, _ORDERS_ROW, "What to order first", columns)


def _charts(sheet: Sheet, plant: Plant, workings: Workings) -> None:
    timeline, curves, left = workings.timeline, workings.risk_curves, column_letter(_CHARTS + 1)
    parts = {"buy": "5BAE6B", "repair": "F0C75E", "covered": "9DB4D6", "exposed": "C0392B"}
    bars = [Plot(" ", timeline.area("start"), colour=None)]
    bars += [Plot(timeline.columns[key].title, timeline.area(key), colour) for key, colour in parts.items()]
    years = charts.calendar(plant.settings.as_of.year)
    title = (
        "Life cycle of the most urgent types, until replacement"
        if plant.settings.horizon
        else "Life cycle of the most urgent types, for ten years or until replacement"
    )
    charts.add_bars(sheet, f"{left}{_URGENT_ROW}:{_LAST}{_ORDERS_ROW - 2}", title, timeline.area("type"), bars, years)
    lines = [
        Plot(timeline.cell("type", index), curves.area(key), charts.PALETTE[index], curves.area(f"{key}_year"))
        for index, key in enumerate(f"curve_{index}" for index in range(RISK_CURVES))
        if key in curves.columns
    ]
    lines.append(Plot("Accepted", curves.area("accepted"), look.GREY, curves.area("accepted_year"), dashed=True))
    title = "Their risk of running out, where stock and rate are known"
    charts.add_lines(
        sheet, f"{left}{_ORDERS_ROW}:{_LAST}{_SYSTEMS_ROW - 2}", title, lines, years, Scale("", "0%", 0, 1, 0.25)
    )


def _systems(sheet: Sheet, analysis: Analysis, row: int) -> None:
    if analysis.systems.empty:
        return
    worst = worst_first(analysis.systems).head(_SYSTEMS_SHOWN).merge(analysis.support, on="node")
    spans = {"node": 5, "status": 2, "q": 2, "q_limit": 2, "weakest": 5, "supportable_until": 3, "limiting_type": 3}
    columns = [
        replace(frame.listed(systems.FIELDS[key], worst, systems.STYLES.get(key)), span=span)
        for key, span in spans.items()
    ]
    columns[0] = replace(columns[0], title="System")
    title = f"Systems: Q is the chance of failing between outages (values as of {analysis.plant.settings.as_of})"
    listing = _section(sheet, row, title, columns)
    look.strike_out(sheet, listing.block("node", "limiting_type"), f"NOT({live.VALUES_UP_TO_DATE})")
    look.colour_words(listing, "status", systems.STATUS_COLOURS)


def _years(sheet: Sheet, analysis: Analysis, row: int) -> None:
    years = cost_by_year(analysis.actions)
    if years.empty:
        return
    if len(years) > _YEARS_SHOWN:
        last = years.index[_YEARS_SHOWN - 1]
        years = years.groupby([str(year) if year < last else f"{last} and later" for year in years.index]).sum()
    columns = [
        Listed("year", "Year", years.index.tolist(), look.TEXT, span=5),
        Listed("actions", "Actions", years.actions.tolist(), look.COUNT, span=3),
        Listed("cost", "Cost of parts, where known", years.cost.tolist(), look.MONEY, span=5),
    ]
    title = f"Actions by year (values as of {analysis.plant.settings.as_of})"
    listing = _section(sheet, row, title, columns, _CHARTS + 1)
    look.strike_out(sheet, listing.block("year", "cost"), f"NOT({live.VALUES_UP_TO_DATE})")


def _left_out(sheet: Sheet, plant: Plant, row: int) -> int:
    """Lists the rows that were skipped, and returns the last row of the page."""
    if not plant.left_out:
        return row - 1
    lines = [f"{notes.where(problem.place)}: {problem.message}" for problem in plant.left_out[:_LEFT_OUT_SHOWN]]
    if (more := len(plant.left_out) - len(lines)) > 0:
        lines.append(f"… and {more:,} more, on the Notes sheet.")
    sheet.put(row, 0, "Left out of every figure above", replace(look.HEADING, colour=look.BAD[0]))
    sheet.put_down(row + 1, 0, lines, Style(colour=look.BAD[0]))
    return row + len(lines)
