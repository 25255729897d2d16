"""The command that brings fresh exports into a workbook."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from relxl.analysis.overview import Overview
from relxl.cli.options import DEFAULTS, Reading, Sources
from relxl.cli.terminal import showing_progress, warn
from relxl.workbook.updating import update as in_place


def update(
    book: Annotated[Path, Parameter(help="The LCM workbook to bring up to date.")],
    sources: Sources,
    /,
    *,
    dry_run: Annotated[bool, Parameter(help="Only print what would change.")] = False,
    reading: Reading = DEFAULTS,
) -> None:
    with showing_progress("Reading"):
        result = in_place.update(book, sources, dry_run=dry_run, **reading.options())
    warn([*result.problems, *(result.analysis.problems if result.analysis else ())], result.left_out)
    for line in result.changes:
        print(line)
    if result.analysis is None:
        print(f"This was a dry run: {book} is as it was.")
    elif result.backup is None:
        print(f"{book} is up to date already: {Overview.of(result.analysis)}.")
    else:
        print(f'Updated {book}: {Overview.of(result.analysis)}. The previous version is "{result.backup}".')
