"""R and Q together."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from relxl.arguments import Floats


class Chances(NamedTuple):
    """The probabilities of working and of being failed. Each is accurate however small it is."""

    r: Floats
    q: Floats

    def take(self, rows: NDArray[np.integer] | int) -> "Chances":
        return Chances(self.r[rows], self.q[rows])

    def minus(self, other: "Chances") -> Floats:
        """This Q less the other, from whichever side has the digits."""
        return np.where(self.q + other.q < 1, self.q - other.q, other.r - self.r)

    def tidied(self) -> "Chances":
        """With the larger one taken from the smaller, so that rounding never leaves it above 1."""
        return Chances(np.where(self.q < 0.5, 1 - self.q, self.r), np.where(self.q < 0.5, self.q, 1 - self.r))
