"""Shares a budget out among purchases, the most risk removed for the money first."""

from dataclasses import dataclass

import numpy as np

from relxl.arguments import Floats

# A purchase is weighed in at most so many equal lots.
LOTS = 20
# No part of a purchase is made for less than this: a tenth of a percentage point.
NOTICEABLE = 1e-3
# Prices add up with rounding: three units at 0.1 must fit a budget of 0.3.
_ROUNDING = 1e-13


def lots(quantity: Floats) -> Floats:
    """The amounts [purchase, lot] at which the risk of each purchase is to be known, from nothing to all."""
    return np.ceil(quantity[:, None] * np.arange(LOTS + 1) / LOTS - 1e-9) + 0.0


@dataclass(frozen=True)
class Purchases:
    """`risk` [purchase, lot] is what remains with each of the `amounts` bought at the purchase's `price`.

    >>> amounts = lots(np.array([2.0, 1.0]))
    >>> both = Purchases(amounts, risk=0.1**amounts, price=np.array([100.0, 300.0]))
    >>> both.funded(400).tolist()
    [1.0, 1.0]
    """

    amounts: Floats
    risk: Floats
    price: Floats

    @np.errstate(divide="ignore", invalid="ignore")
    def _worth(self) -> Floats:
        """The risk removed per unit by each lot. Lots that only pay together with later ones share their mean."""
        worth = np.full((len(self.price), LOTS), np.inf)
        for first in range(LOTS):
            removed = self.risk[:, first, None] - self.risk[:, first + 1 :]
            mean = removed / (self.amounts[:, first + 1 :] - self.amounts[:, first, None])
            best_from_here = np.fmax.accumulate(mean[:, ::-1], axis=1)[:, ::-1]
            worth[:, first:] = np.fmin(worth[:, first:], best_from_here)
        return worth

    @np.errstate(divide="ignore", invalid="ignore")
    def funded(self, budget: float) -> Floats:
        """How much of each purchase the budget pays for."""
        sizes, bought = np.diff(self.amounts), np.zeros(len(self.price))
        per_cost = np.where(self.price[:, None] > 0, self._worth() / self.price[:, None], np.inf)
        purchases, numbers = np.nonzero(sizes)
        order = np.argsort(-per_cost[purchases, numbers], kind="stable")
        left, cut_short = budget * (1 + _ROUNDING), set()
        for purchase, lot in zip(purchases[order].tolist(), numbers[order].tolist(), strict=True):
            if purchase in cut_short:
                continue
            price, size = self.price[purchase], sizes[purchase, lot]
            units = min(size, left // price) if price else size
            bought[purchase] += units
            left -= units * price
            if units < size:
                cut_short.add(purchase)
                if self._removed(purchase, bought[purchase]) < NOTICEABLE:
                    left, bought[purchase] = left + bought[purchase] * price, 0
        return bought

    def _removed(self, purchase: int, units: float) -> float:
        return float(self.risk[purchase, 0] - np.interp(units, self.amounts[purchase], self.risk[purchase]))
