"""The command that says what changed."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from relxl.analysis import Analysis
from relxl.analysis.changes import comparison
from relxl.analysis.changes.state import State
from relxl.analysis.results.of_plan import CHANGES
from relxl.cli.options import DEFAULTS, Reading
from relxl.cli.printing import print_table
from relxl.cli.reports import FormatFlag
from relxl.cli.terminal import say, showing_progress, warn


def compare(
    old: Annotated[Path, Parameter(help="The earlier workbook, file or folder, or the first scenario.")],
    new: Annotated[Path, Parameter(help="The later one, or the second scenario.")],
    /,
    *,
    format: FormatFlag = "table",
    reading: Reading = DEFAULTS,
) -> None:
    with showing_progress("Comparing"):
        analyses = [Analysis(reading.plant([source])) for source in (old, new)]
        changes = comparison.compare(*map(State.of, analyses))
    for analysis in analyses:
        warn([each for each in analysis.problems if each.severity != "note"], analysis.plant.left_out)
    print_table(CHANGES, changes, format)
    if changes.empty:
        say("note: The results are the same.")
