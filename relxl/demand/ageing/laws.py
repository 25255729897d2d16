"""Weibull laws with a constant hazard on top."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from relxl.arguments import Floats, Integers

_CERTAIN = 1e300  # a cumulative hazard that stays finite, so that two of them can be subtracted


@dataclass(frozen=True)
class Laws:
    """Laws as parallel arrays, in running hours. An infinite scale leaves the random rate alone."""

    shape: Floats
    scale: Floats
    random_rate: Floats

    @classmethod
    def of(cls, shape: ArrayLike, scale: ArrayLike, random_rate: ArrayLike = 0.0) -> Self:
        return cls(*np.broadcast_arrays(*(np.array(part, np.float64, ndmin=1) for part in (shape, scale, random_rate))))

    def __getitem__(self, which: Integers | slice | tuple[slice, None]) -> "Laws":
        return Laws(self.shape[which], self.scale[which], self.random_rate[which])

    @np.errstate(over="ignore")
    def survival(self, age: Floats | float, hours: Floats) -> Floats:
        """[…, unit, time]: the chance that a unit of that `age` runs for `hours` more. One law may serve all units."""
        shape, scale = self.shape[..., None], self.scale[..., None]
        worn = (age / scale) ** shape
        wear = ((age + hours) / scale) ** shape - np.minimum(worn, _CERTAIN)
        return np.exp(-np.where(hours > 0, wear, 0) - self.random_rate[..., None] * hours)
