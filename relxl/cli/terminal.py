"""Messages and progress, on standard error."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from relxl import progress
from relxl.arguments import InputError
from relxl.plant.names import counted
from relxl.plant.problems import Problem, SourceError, few_of_a_kind

_warnings: ContextVar[list[str] | None] = ContextVar("warnings", default=None)


def say(message: str) -> None:
    print(message, file=sys.stderr)
    if (noted := _warnings.get()) is not None and not message.startswith("note:"):
        noted.append(message)


@contextmanager
def noting_warnings() -> Iterator[list[str]]:
    """Collects what is said inside, other than mere notes."""
    noted: list[str] = []
    token = _warnings.set(noted)
    try:
        yield noted
    finally:
        _warnings.reset(token)


def labelled(problem: Problem) -> str:
    return f"{problem.severity}: {problem}"


def warn(problems: Iterable[Problem], left_out: Iterable[Problem] = (), in_full: bool = False) -> None:
    for problem in few_of_a_kind(left_out, [] if in_full else ["error"]):
        say(f"left out: {problem}")
    for problem in problems:
        say(labelled(problem))


def explain(error: Exception, in_full: bool = False) -> str:
    """What to tell the user of an error that they can mend. Any other is a fault of relxl, and is raised again."""
    if isinstance(error, SourceError):
        errors = sum(problem.severity == "error" for problem in error.problems)
        problems = error.problems if in_full else few_of_a_kind(error.problems, ["error"])
        return "\n".join([*map(labelled, problems), f"{counted(errors, 'error')}; nothing was written."])
    if isinstance(error, InputError):
        return f"error: {error}"
    if isinstance(error, OSError):
        return (
            f"error: {error.filename or 'a file'}: {error.strerror or error}. Check the path, and that it is not open."
        )
    raise error


@contextmanager
def showing_progress(doing: str) -> Iterator[None]:
    """On a terminal, shows what the work inside reports, and clears it afterwards."""
    if not sys.stderr.isatty():
        yield
        return
    columns = SpinnerColumn("line"), TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bars:
        task = bars.add_task(doing, total=None)

        def show(doing: str, done: int, total: int) -> None:
            bars.tasks[task].total = total or None  # update() cannot go back to an unknown total
            bars.update(task, description=doing, completed=done)

        token = progress.listener.set(show)
        try:
            yield
        finally:
            progress.listener.reset(token)
