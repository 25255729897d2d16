"""What things cost, and what a later cost is worth today."""

from dataclasses import dataclass

import numpy as np

from relxl.arguments import Floats
from relxl.dates import HOURS_PER_YEAR


@dataclass(frozen=True)
class Prices:
    """Types as parallel arrays. `unit` is the price of one today, new or used, and `available` how many there are."""

    unit: Floats
    available: Floats
    last_order: Floats  # when the final purchase is paid for
    migration: Floats
    earliest_migration: Floats
    downtime: Floats  # for each hour that a failure waits
    discount_rate: float = 0.0
    holding_cost: float = 0.0  # share of the price per year

    def discount(self, hours: Floats) -> Floats:
        return discount(self.discount_rate, hours)


def discount(rate: float, hours: Floats) -> Floats:
    """What a cost of 1 that is due after `hours` is worth today."""
    return np.asarray((1 + rate) ** (-hours / HOURS_PER_YEAR))


def cost_of(units: Floats, price: Floats) -> Floats:
    """Nothing costs nothing, even at an unknown price."""
    return np.where(units == 0, 0.0, units * price)
