"""Decision diagrams as plain arrays, which NumPy evaluates far faster than a walk over OxiDD's nodes could."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.intp]

FALSE, TRUE = 0, 1
TERMINALS = 2
MOST_KEPT = 8_000_000  # nodes of finished diagrams; each takes about 200 bytes to evaluate


@dataclass(frozen=True, eq=False)
class Diagram:
    """Node `TERMINALS + i` leads to `high[i]` if `variable[i]` is true and to `low[i]` if not.

    Nodes stand after those they lead to. Every variable below `width` is tested, the root testing variable 0.
    """

    width: int
    variable: Indices
    high: Indices
    low: Indices
    root: int
    monotone: bool = True

    def __len__(self) -> int:
        return len(self.variable)

    def rows(self) -> "zip[tuple[int, int, int]]":
        return zip(self.variable.tolist(), self.high.tolist(), self.low.tolist(), strict=True)


NEGATION = Diagram(1, np.array([0]), np.array([FALSE]), np.array([TRUE]), TERMINALS, monotone=False)


@lru_cache(maxsize=256)
def threshold(k: int, n: int) -> Diagram:
    """At least `k` of `n`. Evaluating it is the closed form: a product for series and parallel, else the recurrence."""
    if n == 0:
        none = np.empty(0, np.intp)
        return Diagram(0, none, none, none, FALSE if k else TRUE)
    true, false = (count.ravel() for count in np.indices((k, n - k + 1))[:, ::-1, ::-1])
    node = TERMINALS + np.arange(len(true))
    high = np.where(true == k - 1, TRUE, node - (n - k + 1))
    low = np.where(false == n - k, FALSE, node - 1)
    return Diagram(n, true + false, high, low, int(node[-1]))
