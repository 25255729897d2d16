"""Weibull laws with a constant hazard on top."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from relxl.arguments import Floats, Integers
from relxl.reliability.life import weibull_hazard
from relxl.spares.rates import weibull_rate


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

    @property
    def long_run_rate(self) -> Floats:
        """1 / mean life + the random rate: how often a position with such units needs a new one."""
        return weibull_rate(self.shape, self.scale) + self.random_rate

    def survival(self, age: Floats | float, hours: Floats) -> Floats:
        """[…, unit, time]: the chance that a unit of that `age` runs for `hours` more. One law may serve all units."""
        wear = weibull_hazard(self.shape[..., None], self.scale[..., None], hours, age)
        return np.exp(-wear - self.random_rate[..., None] * hours)
