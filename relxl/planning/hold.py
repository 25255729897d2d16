"""The pool that keeps failures from waiting while a type is still supported."""

import numpy as np

from relxl.arguments import Floats
from relxl.dates import HOURS_PER_YEAR
from relxl.demand.supply import Future
from relxl.planning.prices import Prices


def wait_share(future: Future, pool: Floats) -> Floats:
    """The expected share of failures that find the shelf empty. It has no meaning once support has ended."""
    share = future.ahead.above(pool[:, None] - 1)[:, 0]
    is_known = future.supply.is_supported & ~np.isnan(future.ahead.mean[:, 0])
    return np.where(is_known, share * (future.rate > 0), np.nan)


@np.errstate(divide="ignore", invalid="ignore")
def mean_wait(future: Future, pool: Floats) -> Floats:
    """The hours that a failure waits for a unit that is away. By Little's law: those waiting, over the failure rate.

    What is lost never comes back, so nobody waits for it; but with no pool and no supply, the wait has no end.
    """
    supply, away, rate = future.supply, future.away, future.rate
    waiting = np.maximum(away.mean - pool[:, None] + away.left_of(pool[:, None]), 0)[:, 0]
    is_supplied = supply.is_made | (supply.is_supported & (supply.scrap < 1))
    return np.select([rate == 0, is_supplied, pool > 0, pool == 0], [0, waiting / rate, 0, np.inf], np.nan)


def hold_for_risk(future: Future) -> Floats:
    """The least pool whose wait share is within the accepted risk, where waiting matters and a failure is likely."""
    supply = future.supply
    matters = supply.is_supported & supply.is_critical & ~(future.any_failure <= supply.accepted_risk)
    return np.where(matters, future.ahead.within(supply.accepted_risk[:, None])[:, 0] + 1, 0)


@np.errstate(divide="ignore", invalid="ignore")
def hold_for_cost(future: Future, prices: Prices) -> Floats:
    """The pool with the least cost of holding and downtime together; 0 where either has no price.

    One more unit saves downtime for the share of the time in which more than the pool are away.
    """
    pays_from = prices.holding_cost * prices.unit / HOURS_PER_YEAR / prices.downtime
    applies = future.supply.is_supported & (pays_from > 0) & (pays_from < 1)
    if not applies.any():
        return np.zeros(len(applies))
    return np.nan_to_num(future.away.within(np.where(applies, pays_from, np.nan)[:, None])[:, 0])
