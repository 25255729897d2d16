"""Result tables as DataFrames, without the cost of pandas guessing or converting their types."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, Generic, TypeVar

import numpy as np
import pandas as pd

Row = TypeVar("Row")

_ROWS_AT_ONCE = 2000


def result_frame(columns: Mapping[str, object]) -> pd.DataFrame:
    """Arrays keep their type. Lists stay Python objects: text, tuples, and counts beyond any machine integer."""
    return pd.DataFrame(
        {
            key: column if isinstance(column, np.ndarray) else pd.Series(column, dtype=object)
            for key, column in columns.items()
        }
    )


def frame_of_rows(rows: Iterable[Sequence[Any]], **types: type) -> pd.DataFrame:
    """`types` names the columns in order. Those of type `object` stay Python objects."""
    columns = list(zip(*rows, strict=True)) or [()] * len(types)
    typed = zip(types.items(), columns, strict=True)
    return result_frame(
        {key: list(column) if kind is object else np.array(column, kind) for (key, kind), column in typed}
    )


class TypedRows(Generic[Row]):
    """A table's rows as named tuples of plain Python values, made as they are asked for: all would fill the memory."""

    def __init__(self, table: pd.DataFrame, row: Callable[..., Row], fields: Sequence[str]) -> None:
        columns = (table[key].to_numpy() for key in fields)
        self._row, self._length = row, len(table)
        self._columns = [each.astype("datetime64[D]") if each.dtype.kind == "M" else each for each in columns]

    def __getitem__(self, at: int) -> Row:
        return self._row(*[column.item(at) for column in self._columns])

    def __iter__(self) -> Iterator[Row]:
        for start in range(0, self._length, _ROWS_AT_ONCE):
            yield from map(self._row, *(column[start : start + _ROWS_AT_ONCE].tolist() for column in self._columns))
