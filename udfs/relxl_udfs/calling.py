"""Calls a worksheet function with cells, and gives back what the sheet is to show."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from relxl.arguments import InputError
from relxl_udfs.catalogue import Argument, Function, Takes
from relxl_udfs.cells import BadCell, Cell, CellError, Grid, flat, grid

Result = Cell | list[list[Cell]]

_last_problem = ""


def last_problem() -> str:
    return _last_problem


def remember(problem: str) -> None:
    """Keeps the words that `Last_error` gives, since an error value has no room for them."""
    global _last_problem
    _last_problem = problem


def call(function: Function, values: Sequence[Any]) -> Result:
    """One cell, or a list of rows. Never raises: what goes wrong becomes a CellError in the cells that it spoils."""
    try:
        given, repeated = _given(function, values)
        whole = {a.name: a.takes.read(a.name, cells) for a, cells in given.items() if not a.takes.spills}
        spilled = {argument: cells for argument, cells in given.items() if argument.takes.spills}
        if function.repeats:
            rows = _rows(function.compute(*whole.values(), *repeated))
        else:
            rows = _spill(function, whole, spilled) if spilled else _rows(function.compute(**whole))
    except Exception as failure:
        return _reported(function, failure)
    return rows[0][0] if len(rows) == 1 == len(rows[0]) else rows


def _given(function: Function, values: Sequence[Any]) -> tuple[dict[Argument, Grid], list[Any]]:
    """The cells of each argument, without the optional ones that are blank; and the one that repeats, as read."""
    arguments = [argument for argument in function.arguments if not argument.repeats]
    if len(values) > len(arguments) and not function.repeats:
        raise BadCell(f"There are too many arguments. Write {function.usage}.")
    padded = [*values, *[None] * (len(arguments) - len(values))]
    given = {argument: grid(argument.name, value) for argument, value in zip(arguments, padded, strict=False)}
    stated = {a: cells for a, cells in given.items() if not (a.optional and cells == ((None,),))}
    return stated, _repeated(function.arguments[-1], values[len(arguments) :]) if function.repeats else []


def _repeated(argument: Argument, values: Sequence[Any]) -> list[Any]:
    grids = [grid(argument.name, value) for value in values]
    if argument.takes is Takes.NUMBERS:
        grids = [(tuple(cell for cells in grids for cell in flat(cells)),)]
    return [argument.takes.read(argument.name, cells) for cells in grids]


def _rows(answer: Any) -> list[list[Cell]]:
    return answer if isinstance(answer, list) else [[_finite(np.asarray(answer).item())]]


def _spill(function: Function, whole: dict[str, Any], spilled: dict[Argument, Grid]) -> list[list[Cell]]:
    """One answer for each cell. Cells that differ only in their numbers and dates are computed together."""
    height, width = _common_size(spilled)
    columns = [np.broadcast_to(np.array(cells, dtype=object), (height, width)).flat for cells in spilled.values()]
    answers: dict[int, list[Cell]] = {}
    batches: dict[Any, dict[int, dict[str, Any]]] = defaultdict(dict)
    for place, cells in enumerate(zip(*columns, strict=True)):
        try:
            read = {a.name: a.takes.read(a.name, c) for a, c in zip(spilled, cells, strict=True) if _stated(a, c)}
        except BadCell as failure:
            answers[place] = [_reported(function, failure)]
        else:
            words = tuple((name, value) for name, value in read.items() if isinstance(value, str))
            batches[words, tuple(read)][place] = read
    for (words, names), batch in batches.items():
        arrays = {name: np.array([read[name] for read in batch.values()]) for name in names if name not in dict(words)}
        answers.update(zip(batch, _batch(function, whole | dict(words), arrays, len(batch)), strict=True))
    return _arranged([answers[place] for place in range(height * width)], width)


def _stated(argument: Argument, cell: Cell) -> bool:
    # A formula that copies a blank date gives 0, and so does Calc for the blank cell itself.
    return not (argument.optional and (cell is None or (argument.takes is Takes.DATE and cell == 0)))


def _batch(function: Function, fixed: dict[str, Any], arrays: dict[str, Any], size: int) -> list[list[Cell]]:
    """The answers for `size` cells. If the mathematics refuses one, they are halved until it spoils no other.

    A BadCell is about what they all share.
    """
    try:
        answer = function.compute(**fixed | arrays)
        parts = [np.broadcast_to(part, size).tolist() for part in (answer if isinstance(answer, tuple) else [answer])]
        return [[_finite(value) for value in values] for values in zip(*parts, strict=True)]
    except InputError as failure:
        if size == 1 or isinstance(failure, BadCell):
            return [[_reported(function, failure)]] * size
    half = size // 2
    first, second = ({name: np.split(values, [half])[side] for name, values in arrays.items()} for side in (0, 1))
    return _batch(function, fixed, first, half) + _batch(function, fixed, second, size - half)


def _finite(value: float | str) -> float | str:
    if isinstance(value, str):
        return value
    if math.isinf(value):
        raise InputError("The answer is infinite, which no cell can hold: with these inputs it never happens.")
    if math.isnan(value):
        raise InputError("The answer cannot be computed for these inputs.")
    return value


def _common_size(spilled: dict[Argument, Grid]) -> tuple[int, ...]:
    sizes = {argument.name: (len(cells), len(cells[0])) for argument, cells in spilled.items()}
    try:
        return np.broadcast_shapes(*sizes.values())
    except ValueError:
        ranges = ", ".join(f"{name} is {h} × {w}" for name, (h, w) in sizes.items() if h * w > 1)
        raise BadCell(f"The ranges differ in size: {ranges} cells. Give ranges of one size.") from None


def _arranged(answers: list[list[Cell]], width: int) -> list[list[Cell]]:
    """Single answers in the shape of the input; answers of several parts one to a row."""
    parts = max(map(len, answers))
    if parts > 1:
        return [answer * (parts // len(answer)) for answer in answers]
    return [[answer[0] for answer in answers[start : start + width]] for start in range(0, len(answers), width)]


def _reported(function: Function, failure: Exception) -> CellError:
    if not isinstance(failure, InputError):
        remember(f"{function.name}: relxl itself failed, with {failure!r}. Please report this.")
        return CellError.VALUE
    remember(f"{function.name}: {failure}")
    return failure.error if isinstance(failure, BadCell) else CellError.NUM
