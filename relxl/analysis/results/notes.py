"""Notes for many rows at once."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

Texts = NDArray[np.object_]


def where(applies: ArrayLike, text: str) -> Texts:
    return np.where(applies, np.array(text, dtype=object), np.array("", dtype=object))


def joined(*columns: Iterable[str], separator: str = " ") -> Texts:
    """Row by row, the texts that are not empty."""
    return np.array([separator.join(filter(None, texts)) for texts in zip(*columns, strict=True)], dtype=object)
