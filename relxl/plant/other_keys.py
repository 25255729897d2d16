"""Two sources that name their types by different keys, such as the maker's number and the store's."""

from collections.abc import Iterable

import pandas as pd


def other_key_hint(extras: pd.DataFrame | None, names: Iterable[str], key: str = "Type") -> str:
    """A cure to add to a message, if a column that is carried along holds most of the names. Otherwise ""."""
    wanted = {name.lstrip("0") for name in names}
    for label, cells in () if extras is None else extras.items():
        held = {str(cell).strip().removesuffix(".0").lstrip("0") for cell in cells.dropna()}
        if 2 * len(wanted & held) > min(len(wanted), len(held)):
            return f' The column "{label}" holds such names: to match by it, give --map "{label}={key}".'
    return ""
