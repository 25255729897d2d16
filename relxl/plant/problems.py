"""What is wrong with a source, and where."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Literal

from relxl.arguments import InputError
from relxl.plant.names import some

Severity = Literal["error", "warning", "note"]

_MOST_OF_A_KIND = 20
_PARTICULARS = re.compile(r'"[^"]*"|column [A-Z]+|[-+.,:e\d]*\d')


def column_letter(index: int) -> str:
    """The spreadsheet's letter for a column that is counted from 0.

    >>> column_letter(0), column_letter(27)
    ('A', 'AB')
    """
    rest, last = divmod(index, 26)
    return (column_letter(rest - 1) if rest else "") + chr(ord("A") + last)


@dataclass(frozen=True)
class Place:
    """A file, a sheet, a row or a cell. Rows count from 1, as on the screen, and columns from 0."""

    file: str = ""
    sheet: str = ""
    row: int | None = None
    column: int | None = None

    @property
    def cell(self) -> str:
        if self.row is None:
            return ""
        return f"{self.row}:{self.row}" if self.column is None else f"{column_letter(self.column)}{self.row}"

    def __str__(self) -> str:
        return ", ".join(filter(None, [self.file, "!".join(filter(None, [self.sheet, self.cell]))]))


@dataclass(frozen=True)
class Problem:
    """One finding. The message names the value and the cure; an error stops the analysis, the others do not."""

    place: Place
    message: str
    severity: Severity = "error"

    def __str__(self) -> str:
        return ": ".join(filter(None, [str(self.place), self.message]))


def few_of_a_kind(problems: Iterable[Problem], severities: Collection[Severity]) -> list[Problem]:
    """Of problems that differ only in their names and figures, the first few, and one that counts the rest."""
    kinds: dict[tuple[str, ...], list[Problem]] = defaultdict(list)
    kept: list[tuple[Problem, list[Problem]]] = []
    for problem in problems:
        place = problem.place
        alike = kinds[place.file, place.sheet, problem.severity, _PARTICULARS.sub("", problem.message)]
        alike.append(problem)
        if len(alike) <= _MOST_OF_A_KIND or problem.severity not in severities:
            kept.append((problem, alike))
    few = []
    for problem, alike in kept:
        few.append(problem)
        if problem.severity in severities and len(alike) > _MOST_OF_A_KIND and problem is alike[_MOST_OF_A_KIND - 1]:
            rest = alike[_MOST_OF_A_KIND:]
            cells = some(filter(None, (other.place.cell for other in rest)))
            message = f"And {len(rest):,} more like the one above{': ' * bool(cells)}{cells}."
            few.append(
                Problem(
                    rest[0].place,
                    message + " relxl check lists them." * (problem.severity == "error"),
                    problem.severity,
                )
            )
    return few


class SourceError(InputError):
    """A source that cannot be analysed, with everything that was found in it."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems if problem.severity == "error")
