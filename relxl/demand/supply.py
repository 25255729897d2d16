"""What becomes of a failed unit: it is away for a while, or lost for good."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from relxl.arguments import Booleans, Floats, Integers
from relxl.demand.stays import Stays


@dataclass(frozen=True)
class Supply:
    """A value for each pool. A time that has passed is 0, and one that never comes is infinite."""

    stage: NDArray[np.str_]  # today's
    made_until: Floats
    supported_until: Floats
    repair_time: Floats
    order_time: Floats
    scrap: Floats  # the share of failed units that are beyond repair

    def take(self, pools: Integers) -> "Supply":
        return Supply(*(getattr(self, each.name)[pools] for each in fields(self)))

    @cached_property
    def is_made(self) -> Booleans:
        return np.asarray(self.stage == "I")

    @cached_property
    def is_supported(self) -> Booleans:
        return np.asarray(self.stage != "III")

    @cached_property
    def lead_time(self) -> Floats:
        """(1 − scrap)·repair time + scrap·order time. Out of production, a scrapped unit is lost and not away."""
        reordered = np.where(self.is_made & (self.scrap > 0), self.scrap * self.order_time, 0)
        return np.where(self.scrap < 1, (1 - self.scrap) * self.repair_time, 0) + reordered

    @np.errstate(invalid="ignore")
    def exposure(self, pools: Integers, until: Floats, power: int = 1) -> Floats:
        """∫ p(t)^power dt, where a failure is a loss with the chance p: 0 in stage I, scrap in II, and 1 in III."""
        scrap, made, supported = self.scrap[pools], self.made_until[pools], self.supported_until[pools]
        in_stage_2 = np.where(np.isinf(made) | (scrap == 0), 0, np.maximum(np.minimum(until, supported) - made, 0))
        in_stage_3 = np.where(np.isinf(supported), 0, np.maximum(until - supported, 0))
        return scrap**power * in_stage_2 + in_stage_3

    def exposure_of(self, stays: Stays, pools: Integers, until: Floats, power: int = 1) -> Floats:
        """The same for each fleet, while it is there."""
        pools, until = pools[stays.row], until[stays.row]
        end = np.where(np.isinf(stays.end), until, np.fmin(stays.end, until))
        exposure, gained = self.exposure(pools, end, power), np.flatnonzero(stays.start)
        exposure[gained] -= self.exposure(pools[gained], np.minimum(stays.start[gained], end[gained]), power)
        return exposure
