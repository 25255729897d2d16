"""Result tables as DataFrames, without the cost of pandas guessing or converting their types."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd


def result_frame(columns: Mapping[str, object]) -> pd.DataFrame:
    """Arrays keep their type. Lists stay Python objects: text, tuples, and counts beyond any machine integer."""
    return pd.DataFrame(
        {
            key: column if isinstance(column, np.ndarray) else pd.Series(column, dtype=object)
            for key, column in columns.items()
        }
    )


def frame_of_rows(rows: Iterable[Sequence[Any]], **types: type | str) -> pd.DataFrame:
    """`types` names the columns in order. Those of type `object` stay Python objects."""
    columns = list(zip(*rows, strict=True)) or [()] * len(types)
    typed = zip(types.items(), columns, strict=True)
    return result_frame(
        {key: list(column) if kind is object else np.array(column, kind) for (key, kind), column in typed}
    )
