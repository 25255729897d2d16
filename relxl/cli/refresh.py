"""The command that regenerates many workbooks."""

import multiprocessing
import os
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
from cyclopts import Parameter, validators

from relxl import progress
from relxl.analysis.overview import Overview
from relxl.analysis.results.fields import Field, Shows
from relxl.arguments import InputError
from relxl.cli.options import DEFAULTS, Force, Reading
from relxl.cli.printing import print_table
from relxl.cli.statuses import BAD_INPUT, DONE
from relxl.cli.terminal import explain, labelled, say, showing_progress
from relxl.sources.formats.lcm_version import is_other_workbook
from relxl.workbook import refresh as in_place
from relxl.workbook.overview import FAILED, PASSED_OVER, REFRESHED, Outcome, write_overview
from relxl.workbook.stamp import check_new

_OUTCOMES = [Field(title, title, Shows.TEXT, "") for title in ("Workbook", "Outcome", "Details")]


def refresh(
    books: Annotated[list[Path], Parameter(help="LCM workbooks, or folders of them, with their subfolders.")],
    /,
    *,
    jobs: Annotated[
        int | None,
        Parameter(help="Workbooks at a time. Default: one for each core.", validator=validators.Number(gte=1)),
    ] = None,
    summary: Annotated[
        Path | None, Parameter(help="Also write one overview of all the plants to this workbook.")
    ] = None,
    force: Force = False,
    reading: Reading = DEFAULTS,
) -> int:
    found = workbooks_in(books)
    if summary:
        if is_other_workbook(summary):  # the overview of an earlier run
            found.pop(summary.resolve(), None)
        check_new(summary, force, found)
    if not found:
        raise InputError(f"{books[0]}: there are no .xlsx or .xlsm workbooks here. Make one with relxl build.")
    foreign = {path for path in found.values() if path not in books and is_other_workbook(path)}
    due = [path for path in found.values() if path not in foreign]
    outcomes = {path: Outcome(path, PASSED_OVER, "not an LCM workbook") for path in foreign}
    with showing_progress("Refreshing"):
        for done, outcome in enumerate(_refresh_all(due, reading.options(), jobs or os.cpu_count() or 1), 1):
            outcomes[outcome.path] = outcome
            progress.report(f"Refreshed {done} of {len(due)}", done, len(due))
    ordered = [outcomes[path] for path in found.values()]
    for message in (message for outcome in ordered for message in outcome.messages):
        say(message)
    rows = [(str(outcome.path), outcome.verdict, outcome.details) for outcome in ordered]
    print_table(_OUTCOMES, pd.DataFrame(rows, columns=[field.key for field in _OUTCOMES]), "table")
    if any(outcome.verdict == REFRESHED for outcome in ordered):
        print(f'The previous versions are in "{in_place.BACKUP_FOLDER}", beside each workbook.')
    if summary:
        with showing_progress("Writing the overview"):
            write_overview([outcome for outcome in ordered if outcome.verdict != PASSED_OVER], summary)
        print(f"Wrote {summary}.")
    return BAD_INPUT if any(outcome.verdict == FAILED for outcome in ordered) else DONE


def workbooks_in(paths: list[Path]) -> dict[Path, Path]:
    """Each workbook once, by its real path. Lock files, hidden files and backups are passed over."""
    found: dict[Path, Path] = {}
    for path in paths:
        inside = (book for book in sorted(path.rglob("*")) if _is_wanted(book.relative_to(path)) and book.is_file())
        for book in inside if path.is_dir() else [path]:
            if not book.name.startswith("~$"):
                found.setdefault(book.resolve(), book)
    return found


def _is_wanted(book: Path) -> bool:
    aside = any(part.startswith(".") or part == in_place.BACKUP_FOLDER for part in book.parts)
    return book.suffix.lower() in (".xlsx", ".xlsm") and not aside


def _refresh_all(paths: list[Path], options: dict[str, Any], jobs: int) -> Iterator[Outcome]:
    if jobs == 1 or len(paths) <= 1 or _a_pool_would_hang():
        yield from (_refresh_one(path, options) for path in paths)
        return
    # A worker that dies, for lack of memory say, takes the pool along. Those it held up then get one each.
    for path, outcome in _in_workers(paths, options, jobs):
        outcome = outcome or dict(_in_workers([path], options, 1))[path]
        yield outcome or Outcome(path, FAILED, "its worker died, perhaps for lack of memory; the workbook is unchanged")


def _a_pool_would_hang() -> bool:
    """Wine 8 says that it is Windows 7, but has the pipes of later versions, where looking for an empty message takes
    it. A pool is woken by such messages, and trusts the version, so it would wait for one that it has already taken."""
    return sys.platform == "win32" and sys.getwindowsversion()[:2] < (6, 2)


def _in_workers(paths: list[Path], options: dict[str, Any], jobs: int) -> Iterator[tuple[Path, Outcome | None]]:
    pool = ProcessPoolExecutor(min(jobs, len(paths)), multiprocessing.get_context("spawn"))
    try:
        for path, future in [(path, pool.submit(_refresh_one, path, options)) for path in paths]:
            yield path, None if isinstance(future.exception(), BrokenProcessPool) else future.result()
    finally:
        pool.shutdown(cancel_futures=True)


def _refresh_one(path: Path, options: dict[str, Any]) -> Outcome:
    try:
        result = in_place.refresh(path, **options)
    except (InputError, OSError) as error:
        return Outcome(path, FAILED, str(error).splitlines()[0].removeprefix(f"{path}: "), (explain(error),))
    except Exception as error:  # whatever is in this file, the others go on
        return Outcome(path, FAILED, f"left alone: relxl could not handle it ({type(error).__name__}: {error})")
    analysis = result.analysis
    messages = (
        *(f"left out: {problem}" for problem in analysis.plant.left_out),
        *map(labelled, analysis.problems),
        *(f"warning: {path}: {warning}" for warning in result.warnings),
    )
    overview = Overview.of(analysis)
    is_serious = any(not message.startswith("note") for message in messages)
    return Outcome(path, REFRESHED, f"{overview}{'; see the messages' * is_serious}", messages, overview)
