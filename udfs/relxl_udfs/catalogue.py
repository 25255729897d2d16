"""How a worksheet function is declared. Its one declaration drives every host, the reference and the self-check."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from enum import Enum
from typing import Any

from relxl.arguments import Floats
from relxl.workbook.xlsx import formulas
from relxl_udfs import cells

# What a function that `reads_dates` says, rather than be four years out.
OTHER_DATE_SYSTEM = "This workbook does not use the 1900 date system. Switch to it in the options, and check the dates."


class Takes(Enum):
    """What an argument is: the reader of its cells, and whether a range gives one result for each cell."""

    NUMBER = cells.number, True
    DATE = cells.day, True
    TEXT = cells.text, True
    NUMBERS = cells.numbers, False
    ONE_OR_EACH = cells.one_or_each, False
    ROWS = cells.rows, False
    COLUMN = cells.column, False
    ONE_NUMBER = cells.one_number, False
    ONE_TEXT = cells.one_text, False
    TABLES = cells.table_or_text, False

    def __init__(self, read: Callable[[str, Any], Any], spills: bool) -> None:
        self.read = read
        self.spills = spills


@dataclass(frozen=True)
class Argument:
    name: str
    takes: Takes
    help: str
    optional: bool
    repeats: bool


class Example:
    """A call and its answer, which must come from a source other than relxl. A tuple is a row, an array a grid."""

    def __init__(self, *arguments: Any, gives: float | str | tuple[float, ...] | Floats) -> None:
        self.arguments = arguments
        self.gives = gives


@dataclass(frozen=True)
class Function:
    """`summary` is for the function wizard, which has room for 255 characters; `remarks` are for the reference."""

    compute: Callable[..., Any]
    summary: str
    remarks: str
    arguments: tuple[Argument, ...]
    examples: tuple[Example, ...]
    reads_dates: bool
    volatile: bool

    @property
    def name(self) -> str:
        return self.compute.__name__

    @property
    def family(self) -> str:
        return self.compute.__module__.rpartition(".")[2].capitalize()

    @property
    def repeats(self) -> bool:
        """Whether its last argument may be given any number of times."""
        return any(argument.repeats for argument in self.arguments)

    @property
    def usage(self) -> str:
        names = (f"[{a.name}]" if a.optional else f"{a.name}, …" if a.repeats else a.name for a in self.arguments)
        return f"{self.name}({', '.join(names)})"

    def formula(self, *arguments: Any) -> str:
        """A call of this function, as it is typed after the equals sign."""
        return f"{self.name}({','.join(map(literal, arguments))})"


def worksheet_function(
    *examples: Example, reads_dates: bool = False, volatile: bool = False
) -> Callable[[Callable[..., Any]], Function]:
    """Declares a function whose every parameter is `Annotated[type, Takes.…, "help"]`.

    Arguments that spill arrive as arrays of one length, except text, which arrives one value at a time. An optional
    argument that is blank is left out of the call. Numbers that repeat arrive as one array.
    """

    def declare(compute: Callable[..., Any]) -> Function:
        summary, _, remarks = inspect.cleandoc(compute.__doc__ or "").partition("\n\n")
        arguments = tuple(map(_argument, inspect.signature(compute).parameters.values()))
        return Function(compute, " ".join(summary.split()), remarks, arguments, examples, reads_dates, volatile)

    return declare


def _argument(parameter: inspect.Parameter) -> Argument:
    takes, help_text = parameter.annotation.__metadata__
    optional, repeats = parameter.default is not parameter.empty, parameter.kind is parameter.VAR_POSITIONAL
    return Argument(parameter.name, takes, help_text, optional, repeats)


def literal(value: Any) -> str:
    """A value, a date or a list of rows, as a formula spells it.

    >>> print(literal([["in", "out", 0.9, True]]), literal(date(2027, 1, 31)))
    {"in","out",0.9,TRUE} DATE(2027,1,31)
    """
    match value:
        case date():
            return f"DATE({value.year},{value.month},{value.day})"
        case [[*_], *_]:
            return "{" + ";".join(",".join(map(literal, row)) for row in value) + "}"
        case [*_]:
            return literal([value])
    return formulas.literal(value)
