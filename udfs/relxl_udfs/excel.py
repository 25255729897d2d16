"""The UDF module for xlwings: every worksheet function under its name, on any platform.

From Python, a function takes values and lists of rows, and gives what its cells would show. So bad input gives a
`CellError`, which is neither a number nor text, and `Last_error()` has the reason.

>>> R_series([[0.5], [None], [0.8]])
0.4
>>> R_series(1.2), Last_error()
(<CellError.NUM: '#NUM!'>, 'R_series: r is 1.2. Enter a probability from 0 to 1.')
"""

import inspect
from collections.abc import Callable
from typing import Any

import xlwings
from xlwings.conversion import Converter

from relxl_udfs.calling import Result, call
from relxl_udfs.catalogue import Argument, Function
from relxl_udfs.cells import Cell, CellError
from relxl_udfs.functions import FUNCTIONS

# Python cannot hand an error value to Excel. But Excel shows #VALUE! for an array from VBA that holds text longer than
# this. So errors travel as such text: the add-in turns each into its true error, and xlwings' own wrappers still fail.
_LONGEST_TEXT = 255


class _ForExcel(Converter):  # type: ignore[misc]
    @classmethod
    def write_value(cls, result: Result, options: object) -> Any:
        if isinstance(result, CellError):
            return [[result.value, " " * (_LONGEST_TEXT + 1)]]  # two cells, since xlwings unwraps a single one
        return [list(map(_in_array, row)) for row in result] if isinstance(result, list) else _for_com(result)


def _in_array(cell: Cell) -> Cell:
    if isinstance(cell, CellError):
        return cell.value.ljust(_LONGEST_TEXT + 1)
    if isinstance(cell, str) and len(cell) > _LONGEST_TEXT:
        return cell[: _LONGEST_TEXT - 1] + "…"
    return _for_com(cell)


def _for_com(cell: Cell) -> Cell:
    """A whole number from 2^31 on would travel as a 64-bit integer, which VBA in 32-bit Excel cannot hold."""
    return float(cell) if type(cell) is int else cell


def _udf(function: Function) -> Callable[..., Result]:
    signature = inspect.Signature(list(map(_parameter, function.arguments)))

    def udf(*values: Any, **named: Any) -> Result:
        bound = signature.bind(*values, **named)
        bound.apply_defaults()
        return call(function, bound.args)

    udf.__name__ = udf.__qualname__ = function.name
    udf.__doc__ = function.summary
    udf.__signature__ = signature  # type: ignore[attr-defined]
    udf.__annotations__ = {}  # xlwings would take them for converters
    for argument in function.arguments:
        xlwings.arg(argument.name, doc=argument.help, ndim=2, err_to_str=True)(udf)
    xlwings.ret(_ForExcel)(udf)
    xlwings.func(category="relxl", volatile=function.volatile)(udf)  # last, because the others reset these
    return udf


def _parameter(argument: Argument) -> inspect.Parameter:
    kind = inspect.Parameter.VAR_POSITIONAL if argument.repeats else inspect.Parameter.POSITIONAL_OR_KEYWORD
    return inspect.Parameter(argument.name, kind, default=None if argument.optional else inspect.Parameter.empty)


def __getattr__(name: str) -> Callable[..., Result]:
    """Tells type checkers that this module has names which they cannot see."""
    raise AttributeError(f"relxl has no worksheet function {name}")


globals().update({name: _udf(function) for name, function in FUNCTIONS.items()})
__all__ = [*FUNCTIONS]
