"""The days on which a type could leave, each with the least purchase that lasts until then, and what it costs."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from relxl.arguments import Booleans, Floats, Integers
from relxl.demand.supply import AS_ENTERED, NEVER_MIGRATE, Future
from relxl.planning.holding import years_on_the_shelf
from relxl.planning.prices import Prices, cost_of

STRATEGIES = NONE, BUY, MIGRATE, BRIDGE = "none", "buy", "migrate", "bridge"

Scalar = TypeVar("Scalar", bound=np.generic)

_EQUAL = 1e-9


@dataclass(frozen=True)
class Options:
    """Results are arrays [type, case]. The pool is filled by `buy_now` first, whichever is chosen."""

    future: Future
    prices: Prices
    buy_now: Floats
    is_dated: Booleans
    from_pool: Booleans  # of each renewal; the others are ordered
    order_hours: Floats  # of each renewal

    @cached_property
    def migrates(self) -> Booleans:
        migrates = np.ones(self.future.hours.shape, bool)
        migrates[:, NEVER_MIGRATE], migrates[:, AS_ENTERED] = False, self.is_dated
        return migrates

    @cached_property
    def renewals(self) -> Floats:
        """Those that come out of the pool."""
        return self.future.renewals.before(self.future.hours, self.from_pool)

    def run_out_risk(self, case: Integers | int, bought: Floats, rows: Integers | None = None) -> Floats:
        """In one case of each type, or of those in `rows`, with so many units [type, any] added to the pool.

        Units that a renewal lacks, because they were not ordered, count as a negative purchase.
        """
        rows = np.arange(len(self.buy_now)) if rows is None else rows
        cases = np.broadcast_to(case, rows.shape)
        losses, renewals = self.future.losses.take(rows).case(cases), self.renewals[rows, cases, None]
        risk = losses.above(self.future.supply.pool[rows, None] + bought - renewals)
        # Where nothing is taken from the pool, its size need not be known.
        return np.where((losses.mean == 0) & (renewals == 0) & ~(bought < 0), 0, risk)

    @cached_property
    def runs_short(self) -> Booleans:
        """Whether filling the pool is not enough."""
        risk = self.run_out_risk(AS_ENTERED, self.buy_now[:, None])[:, 0]
        return (risk > self.future.supply.accepted_risk) & ~np.isnan(self.future.losses.mean + self.future.hours)[
            :, AS_ENTERED
        ]

    @cached_property
    def is_open(self) -> Booleans:
        """The cases that are worth a look. For a type with a date, they only tell whether another is cheaper."""
        is_open = (self.runs_short | self.is_dated)[:, None] & ~np.isnan(self.future.hours)
        is_open[:, :NEVER_MIGRATE] &= self.future.hours[:, :NEVER_MIGRATE] >= self.prices.earliest_migration[:, None]
        is_open[:, AS_ENTERED] = True
        return is_open

    @cached_property
    def needed(self) -> Floats:
        """The least pool that keeps the run-out risk."""
        risk = np.where(self.is_open, self.future.supply.accepted_risk[:, None], np.nan)
        return self.future.losses.within(risk) + self.renewals

    @cached_property
    def final_buy(self) -> Floats:
        lacking = self.needed - (self.future.supply.pool + self.buy_now)[:, None]
        return np.where(self.needed == 0, 0, lacking.clip(0, (self.prices.available - self.buy_now)[:, None]))

    @cached_property
    def risk(self) -> Floats:
        left_for_failures = (self.future.supply.pool + self.buy_now)[:, None] + self.final_buy - self.renewals
        return self.future.losses.above(np.where(self.is_open, left_for_failures, np.nan))

    @cached_property
    def keeps_risk(self) -> Booleans:
        return self.is_open & (self.risk <= self.future.supply.accepted_risk[:, None])

    @cached_property
    def strategy(self) -> NDArray[np.int8]:
        """As an index into STRATEGIES."""
        return np.asarray((self.final_buy > 0) + 2 * self.migrates, np.int8)

    @cached_property
    def _units_to_pay(self) -> Floats:
        """The present cost of all purchases and of holding them, counted in unit prices."""
        prices, future = self.prices, self.future
        ordered = future.renewals.before(future.hours, ~self.from_pool * prices.discount(self.order_hours))
        final = np.nan_to_num(self.final_buy) * prices.discount(prices.last_order)[:, None]
        return np.asarray(self.buy_now[:, None] + final + ordered.round(9) + self._holding)

    @property
    def _holding(self) -> Floats | float:
        """The units that the plant has are used first, then those bought now, and the final purchase last."""
        future, prices, now = self.future, self.prices, self.buy_now[:, None]
        if not prices.holding_cost:
            return 0.0
        own = future.supply.pool[:, None] - self.renewals
        first = years_on_the_shelf(future, prices, own, now, np.zeros(len(now)))
        last = years_on_the_shelf(future, prices, own + now, np.nan_to_num(self.final_buy), prices.last_order)
        return prices.holding_cost * (first + last)

    @property
    def _migrations_to_pay(self) -> Floats:
        return np.where(self.migrates, self.prices.discount(self.future.hours), 0)

    @cached_property
    def present_cost(self) -> Floats:
        units = cost_of(self._units_to_pay, self.prices.unit[:, None])
        return units + cost_of(self._migrations_to_pay, self.prices.migration[:, None])

    @cached_property
    def is_priced(self) -> Booleans:
        """Whether buying and migrating can be compared."""
        return ~np.isnan(self.prices.unit + self.prices.migration)

    @property
    def _score(self) -> Floats:
        """Lower is better. Without both prices: buy what is made or has a price, and otherwise buy as few as can be."""
        rather_buy = self.future.supply.is_made | ~np.isnan(self.prices.unit)
        by_rule = np.where(rather_buy[:, None] & ~self.migrates, -1, self.final_buy)
        return np.where(self.is_priced[:, None], self.present_cost, by_rule)

    def best(self, among: Booleans) -> Integers:
        """For each type, the cheapest of those cases that keeps the risk, and of equal ones the last; -1 for none.

        Where none keeps it, the first has the least risk.
        """
        among = among & self.is_open
        score = np.where(among & self.keeps_risk, self._score, np.inf)
        least = score.min(axis=1, keepdims=True)
        last = score.shape[1] - 1 - (score <= least + _EQUAL * np.abs(least))[:, ::-1].argmax(axis=1)
        return np.asarray(np.select([np.isfinite(least[:, 0]), among.any(axis=1)], [last, among.argmax(axis=1)], -1))

    @cached_property
    def free_cases(self) -> Booleans:
        """All but the one that was entered."""
        return np.append(np.ones(self.future.hours.shape[1] - 1, bool), False)

    @np.errstate(divide="ignore", invalid="ignore")
    def break_even(self) -> tuple[Floats, Floats]:
        """The Migration cost above which, and the price below which, buying until the Horizon is the cheapest."""
        saved = self._units_to_pay[:, NEVER_MIGRATE, None] - self._units_to_pay
        saved_per_migration = np.where(self.keeps_risk & self.migrates, saved / self._migrations_to_pay, 0).max(axis=1)
        ratio = np.where(self.keeps_risk[:, NEVER_MIGRATE] & (saved_per_migration > 0), saved_per_migration, np.nan)
        return self.prices.unit * ratio, self.prices.migration / ratio


def pick(values: NDArray[Scalar], case: Integers | int) -> NDArray[Scalar]:
    """One case of each type."""
    return np.asarray(values[np.arange(len(values)), case])
