"""The commands that print."""

from dataclasses import astuple
from typing import TYPE_CHECKING, Annotated, Literal

import pandas as pd
from cyclopts import Parameter

from relxl.analysis import Analysis
from relxl.analysis.readings import understood
from relxl.analysis.results.fields import BACKTEST, PERIOD_END, RESULTS, Field, Shows
from relxl.analysis.spares import backtest as replay
from relxl.cli.options import DEFAULTS, Reading, Sources
from relxl.cli.printing import Format, print_table
from relxl.cli.terminal import counted, say, showing_progress, warn
from relxl.plant.tables import TABLES

if TYPE_CHECKING:
    TableName = str
else:
    TableName = Literal[*RESULTS]
FormatFlag = Annotated[
    Format, Parameter(help="table is for reading; csv and json hold every column, at full precision.")
]

_UNDERSTOOD = [Field(title, title, Shows.TEXT, "") for title in ("Where", "Header", "Understood as", "Unit", "Remark")]


def show(
    sources: Sources,
    /,
    *,
    table: Annotated[TableName, Parameter(help="Which result. Default: spares.")] = "spares",
    format: FormatFlag = "table",
    reading: Reading = DEFAULTS,
) -> None:
    with showing_progress("Reading"):
        analysis = Analysis(reading.plant(sources))
        rows = analysis.table(table)
    warn(analysis.problems, analysis.plant.left_out)
    print_table(RESULTS[table], rows, format)
    for remark in analysis.remarks(table):
        say(f"note: {remark}")


def check(sources: Sources, /, *, reading: Reading = DEFAULTS) -> None:
    with showing_progress("Reading"):
        analysis = Analysis(reading.plant(sources))
    plant = analysis.plant
    rows = [(str(read.place), *astuple(read)[1:]) for read in understood(plant)]
    if rows:
        print_table(_UNDERSTOOD, pd.DataFrame(rows, columns=[field.key for field in _UNDERSTOOD]), "table")
    warn(analysis.problems, plant.left_out)
    sizes = [f"{counted(size, 'row')} in {table.name}" for table in TABLES if (size := len(plant.table(table)))]
    warnings = counted(sum(problem.severity == "warning" for problem in analysis.problems), "warning")
    errors = f"{counted(len(plant.left_out), 'error')} skipped" if plant.left_out else "No errors"
    print(f"{errors}, {warnings}. Read {', '.join(sizes) or 'no rows'}.")


def backtest(
    sources: Sources,
    /,
    *,
    by_period: Annotated[bool, Parameter(help="One row for each period, not the total.")] = False,
    format: FormatFlag = "table",
    reading: Reading = DEFAULTS,
) -> None:
    with showing_progress("Reading"):
        plant = reading.plant(sources)
        rows = replay.backtest(plant, by_period=by_period)
    warn(plant.problems, plant.left_out)
    print_table((PERIOD_END, *BACKTEST) if by_period else BACKTEST, rows, format)
