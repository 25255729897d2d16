"""Native charts in one look. Each series carries its values, for viewers that do not read the cells."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeVar

import numpy as np
from openpyxl.chart import BarChart, LineChart, ScatterChart
from openpyxl.chart.axis import ChartLines, NumericAxis, TextAxis
from openpyxl.chart.data_source import AxDataSource, NumData, NumDataSource, NumRef, NumVal, StrData, StrRef, StrVal
from openpyxl.chart.label import DataLabel, DataLabelList
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import Series, SeriesLabel
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties, RegularTextRun
from openpyxl.utils.cell import range_boundaries

from relxl.workbook.xlsx.cells import as_list, as_stored
from relxl.workbook.xlsx.formulas import shortened
from relxl.workbook.xlsx.listing import Area
from relxl.workbook.xlsx.sheet import Sheet

# Okabe and Ito's palette, which readers who are colour-blind can tell apart.
PALETTE = ("D55E00", "0072B2", "009E73", "CC79A7", "E69F00", "56B4E9")

Label = TypeVar("Label", DataLabel, DataLabelList)

_EMU_PER_POINT = 12_700
_LONGEST_TITLE = 255


@dataclass(frozen=True)
class Plot:
    """One series. Without a colour it only takes up room; `dashed` marks a limit, `dot` points with no line,
    and `guide` a grid line that has its name at its left end."""

    name: Area | str
    values: Area
    colour: str | None
    x: Area | None = None
    dashed: bool = False
    dot: bool = False
    guide: bool = False


@dataclass(frozen=True)
class Scale:
    title: str = ""
    number_format: str = "0"
    low: float | None = None
    high: float | None = None
    step: float | None = None
    log_base: int | None = None


def calendar(first_year: float, last_year: float | None = None) -> Scale:
    """An axis of whole years; without `last_year`, it ends where the data do."""
    high = None if last_year is None else math.ceil(last_year)
    return Scale(low=math.floor(first_year), high=high, step=high and math.ceil((high - math.floor(first_year)) / 10))


def up_to_certainty(title: str, plots: Sequence[Plot]) -> Scale:
    """An axis of chances, from just under the lowest one to 100%."""
    lowest = min(float(np.min(np.asarray(plot.values.values))) for plot in plots)
    return Scale(title, "0.0%", min(math.floor(lowest * 20) / 20, 0.95), 1)


def add_bars(sheet: Sheet, cells: str, title: str, names: Area, plots: Sequence[Plot], scale: Scale) -> None:
    """Stacked horizontal bars, the first name on top."""
    chart = _stacked("bar", names, plots, scale)
    chart.x_axis.scaling.orientation = "maxMin"
    chart.x_axis.tickLblSkip = 1
    chart.y_axis.crosses, chart.y_axis.axPos = "max", "b"
    _place(sheet, cells, title, chart, plots)


def add_columns(sheet: Sheet, cells: str, title: str, names: Area, plots: Sequence[Plot], scale: Scale) -> None:
    """Stacked columns. A `dashed` plot is not stacked: it puts a dash at each column's limit."""
    chart = _stacked("col", names, [plot for plot in plots if not plot.dashed], scale)
    chart.x_axis.axPos = "b"
    limits = LineChart(varyColors=False)
    for plot in (plot for plot in plots if plot.dashed):
        series = _by_name(plot, len(chart.series) + len(limits.series), names)
        series.spPr, series.smooth = GraphicalProperties(solidFill=plot.colour, ln=LineProperties(noFill=True)), False
        series.marker = Marker("dash", 18, GraphicalProperties(solidFill=plot.colour))
        limits.series.append(series)
    if limits.series:
        chart += limits
    _place(sheet, cells, title, chart, plots)


def _stacked(direction: Literal["bar", "col"], names: Area, plots: Sequence[Plot], scale: Scale) -> BarChart:
    chart = BarChart(barDir=direction, grouping="stacked", overlap=100, gapWidth=45, varyColors=False)
    for plot in plots:
        series = _by_name(plot, len(chart.series), names)
        series.spPr = GraphicalProperties(solidFill=plot.colour, noFill=None if plot.colour else True)
        series.invertIfNegative = False
        chart.series.append(series)
    _dress(chart.x_axis)
    _dress(chart.y_axis, scale)
    return chart


def _by_name(plot: Plot, index: int, names: Area) -> Series:
    series = _series(plot, index)
    series.val, series.cat = NumDataSource(_numbers(plot.values)), AxDataSource(strRef=_texts(names))
    return series


def add_lines(sheet: Sheet, cells: str, title: str, plots: Sequence[Plot], x: Scale, y: Scale) -> None:
    chart = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    for plot in plots:
        series = _series(plot, len(chart.series))
        series.yVal = NumDataSource(_numbers(plot.values))
        series.xVal = AxDataSource(_numbers(plot.x)) if plot.x else None
        width = _EMU_PER_POINT * (1 if plot.dashed or plot.guide else 2)
        line = LineProperties(solidFill=plot.colour, w=width, prstDash="dash" if plot.dashed else "solid")
        series.spPr, series.smooth = GraphicalProperties(ln=LineProperties(noFill=True) if plot.dot else line), False
        dot = Marker("circle", 9 if len(plot.values.values) == 1 else 5, GraphicalProperties(solidFill=plot.colour))
        series.marker, series.dLbls = dot if plot.dot else Marker("none"), _name_at_the_left() if plot.guide else None
        chart.series.append(series)
    _dress(chart.x_axis, x)
    _dress(chart.y_axis, y)
    chart.x_axis.axPos = "b"
    if any(plot.guide for plot in plots):
        # The guides stand for the axis's own lines and numbers, whose blanks leave room for the names.
        chart.y_axis.majorGridlines, chart.y_axis.number_format, chart.legend = None, f'"{" " * 12}"', None
        chart.y_axis.majorTickMark = None
        chart.x_axis.crosses = chart.y_axis.crosses = "min"
    _place(sheet, cells, title, chart, plots)


def _name_at_the_left() -> DataLabelList:
    def labels(kind: type[Label], name: bool) -> Label:
        shown = kind(showSerName=name, showVal=False, showCatName=False, showLegendKey=False)
        shown.showPercent = shown.showBubbleSize = False
        return shown

    first, others = labels(DataLabel, name=True), labels(DataLabelList, name=False)
    first.dLblPos, first.txPr, others.dLbl = "l", _small_print(), [first]
    return others


def _series(plot: Plot, index: int) -> Series:
    label = (
        SeriesLabel(v=shortened(plot.name, _LONGEST_TITLE))
        if isinstance(plot.name, str)
        else SeriesLabel(_texts(plot.name))
    )
    return Series(idx=index, order=index, tx=label)


def _numbers(area: Area) -> NumRef:
    values = [as_stored(value) for value in as_list(area.values)]
    points = [NumVal(index, v=repr(value)) for index, value in enumerate(values) if isinstance(value, float)]
    return NumRef(area.reference, NumData("General", len(values), points))


def _texts(area: Area) -> StrRef:
    texts = ["".join(filter(str.isprintable, str(value or ""))) for value in as_list(area.values)]
    return StrRef(area.reference, StrData(len(texts), [StrVal(index, text) for index, text in enumerate(texts)]))


def _font(points: float, bold: bool = False) -> CharacterProperties:
    return CharacterProperties(sz=round(points * 100), b=bold, solidFill="1F3864" if bold else "444444")


def _small_print() -> RichText:
    return RichText(p=[Paragraph(ParagraphProperties(defRPr=_font(9)), endParaRPr=_font(9))])


def _title(text: str, font: CharacterProperties) -> Title:
    paragraph = Paragraph(ParagraphProperties(defRPr=font), r=[RegularTextRun(font, text)])
    return Title(Text(rich=RichText(p=[paragraph])), overlay=False)


def _dress(axis: NumericAxis | TextAxis, scale: Scale | None = None) -> None:
    axis.delete, axis.txPr, axis.majorGridlines, axis.tickLblPos = False, _small_print(), None, "low"
    axis.spPr = GraphicalProperties(ln=LineProperties(solidFill="BFBFBF"))
    if scale and isinstance(axis, NumericAxis):
        axis.tickLblPos = "nextTo"
        axis.title = _title(scale.title, _font(9)) if scale.title else None
        axis.number_format = scale.number_format
        axis.scaling.min, axis.scaling.max, axis.majorUnit = scale.low, scale.high, scale.step
        axis.scaling.logBase = scale.log_base
        axis.majorGridlines = ChartLines(GraphicalProperties(ln=LineProperties(solidFill="E5E5E5")))


def _place(sheet: Sheet, cells: str, title: str, chart: BarChart | ScatterChart, plots: Sequence[Plot]) -> None:
    title = shortened(title, _LONGEST_TITLE)
    chart.title, chart.roundedCorners = _title(title, _font(12, bold=True)), False
    chart.graphical_properties = GraphicalProperties(ln=LineProperties(solidFill="D9D9D9"))
    # A filter on the sheet must not thin out the chart.
    chart.visible_cells_only = False
    if len(plots) > 1 and chart.legend:
        chart.legend.position, chart.legend.txPr, chart.legend.overlay = "b", _small_print(), False
    else:
        chart.legend = None
    left, top, right, bottom = (bound or 0 for bound in range_boundaries(cells))
    corners = AnchorMarker(left - 1, 0, top - 1), AnchorMarker(right, 0, bottom)
    chart.anchor = TwoCellAnchor("oneCell", *corners)  # type: ignore[assignment]
    sheet.layout.add_chart(chart)
    sheet.chart_titles.append(title)
    sheet.chart_rows.append(range(top, bottom + 1))
