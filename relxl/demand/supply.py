"""What becomes of the units that fail: away for a while, or lost for good."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from relxl.arguments import Booleans, Floats, Integers
from relxl.dates import HOURS_PER_YEAR
from relxl.demand.ageing import Absence, Fleet, Outlook
from relxl.demand.counts import Counts
from relxl.planning.renewals import Renewals

# The cases of a Future are the outages, and then these two: until the Horizon, and as the type's row has it.
NEVER_MIGRATE, AS_ENTERED = -2, -1


class Ageing(NamedTuple):
    """A type that fails by age, and which components its dated positions are."""

    fleet: Fleet
    components: Integers


@dataclass(frozen=True)
class Supply:
    """Types as parallel arrays. A time that never comes is infinite.

    Where it expects m failures, the number has the variance batch·m + spread·m², unless the type is `ageing`.
    """

    demand: Floats  # failures per hour, of all units together
    spread: Floats
    batch: Floats
    pool: Floats
    accepted_risk: Floats
    is_critical: Booleans
    repair_time: Floats
    order_time: Floats
    scrap: Floats
    made_until: Floats
    supported_until: Floats
    ageing: Mapping[int, Ageing] = field(default_factory=dict)

    @cached_property
    def is_made(self) -> Booleans:
        return self.made_until > 0

    @cached_property
    def is_supported(self) -> Booleans:
        return self.supported_until > 0

    @cached_property
    def time_away(self) -> Floats:
        """The mean time for which a failure leaves a gap that will be filled again."""
        reordered = np.where(self.is_made & (self.scrap > 0), self.scrap * self.order_time, 0)
        return np.where(self.scrap < 1, (1 - self.scrap) * self.repair_time, 0) + reordered

    def absence(self, row: int) -> Absence | None:
        """None where nothing comes back, or it is unknown when."""
        if not self.is_supported[row] or np.isnan(self.time_away[row]):
            return None
        hours = np.nan_to_num([self.repair_time[row], self.order_time[row] * self.is_made[row]])
        return Absence(hours, np.array([1 - self.scrap[row], self.scrap[row]]))


class _Span(NamedTuple):
    """The hours and the failures [law, cell] of an Outlook until some time, each times the chance of its law."""

    hours: Floats
    failures: Floats

    @classmethod
    def of(cls, outlook: Outlook, until: float) -> "_Span":
        hours = outlook.weights[:, None] * np.diff(np.minimum(outlook.hours, until))
        return cls(hours, hours / np.diff(outlook.hours) * np.diff(outlook.failures))

    def rate(self) -> float:
        return float(self.failures.sum() / self.hours.sum())


class Future:
    """The failures of the types until each of the `hours` [type, case], of which the last is when a type is to leave.

    Where that is unknown, failures by age are followed as far as the `renewals` are planned: `planned_until`.
    """

    def __init__(self, supply: Supply, renewals: Renewals, hours: Floats, planned_until: float) -> None:
        self.supply, self.renewals, self.hours = supply, renewals, hours
        self._known_hours = {row: np.nan_to_num(hours[row], nan=planned_until) for row in supply.ageing}
        self._outlooks = {row: self._outlook(row, ageing) for row, ageing in supply.ageing.items()}

    def _outlook(self, row: int, ageing: Ageing) -> Outlook:
        supply, own = self.supply, self.renewals.take(self.renewals.type == row)
        return ageing.fleet.outlook(
            np.unique(self._known_hours[row]),
            float(supply.made_until[row]),
            float(supply.supported_until[row]),
            float(supply.scrap[row]),
            own.hours_of(ageing.components),
            supply.absence(row),
        )

    @cached_property
    @np.errstate(invalid="ignore", divide="ignore")
    def losses(self) -> Counts:
        """The units that are lost for good."""
        supply, hours = self.supply, self.hours
        scrap, made, supported = supply.scrap[:, None], supply.made_until[:, None], supply.supported_until[:, None]
        repairing = np.where(np.isinf(made), 0, np.maximum(np.minimum(hours, supported) - made, 0))
        unsupported = np.where(np.isinf(supported), 0, np.maximum(hours - supported, 0))
        losing = np.where(scrap > 0, scrap * repairing, 0) + unsupported
        mean = np.where((losing == 0) | (supply.demand[:, None] == 0), 0, supply.demand[:, None] * losing)
        # Scrapping a share of each batch makes smaller batches.
        batches = (supply.batch[:, None] - 1) * (losing - scrap * (1 - scrap) * repairing) / losing
        spread = np.where(mean > 0, supply.spread[:, None] + batches / mean, 0)
        tables = {}
        for row, outlook in self._outlooks.items():
            above = outlook.risks[np.unique(self._known_hours[row], return_inverse=True)[1]]
            tables[row] = above * np.sign(losing[row])[:, None]
            mean[row] = tables[row].sum(axis=1)
        return Counts(mean, spread, tables)

    @cached_property
    def _spans(self) -> dict[int, list[_Span]]:
        """For the types that fail by age: all their supported years, and the first, as calm years must hide no wave."""
        ends = {row: min(self.supply.supported_until[row], hours[-1]) for row, hours in self._known_hours.items()}
        return {
            row: [_Span.of(outlook, until) for until in (ends[row], min(ends[row], HOURS_PER_YEAR))]
            for row, outlook in self._outlooks.items()
            if ends[row] > 0
        }

    @cached_property
    def rate(self) -> Floats:
        """The failures per hour while the type is supported; by age, those of its busier span."""
        rate = self.supply.demand.copy()
        for row, spans in self._spans.items():
            rate[row] = max(map(_Span.rate, spans))
        return rate

    @cached_property
    @np.errstate(invalid="ignore", divide="ignore")
    def away(self) -> Counts:
        """The units in repair or on order at a random moment."""
        supply, mean = self.supply, self.rate * self.supply.time_away
        spread, tables = np.where(mean > 0, supply.spread + (supply.batch - 1) / mean, 0), {}
        for row, spans in self._spans.items():
            if away := self._outlooks[row].away:
                tables[row] = away.at_any_time(max(spans, key=_Span.rate).hours, supply.batch[row])
        return _with_tables(mean, spread, tables)

    @cached_property
    @np.errstate(invalid="ignore", divide="ignore")
    def ahead(self) -> Counts:
        """The units that a failure finds ahead of it: those that are away, and the earlier ones of its own batch."""
        supply, extra, tables = self.supply, self.supply.batch - 1, {}
        # Failures come more often from high rates, which raises the shape of the gamma law by 1.
        away, spread = self.rate * supply.time_away * (1 + supply.spread), supply.spread / (1 + supply.spread)
        mean = away + extra / 2
        beyond_poisson = spread * away**2 + extra * away + 5 * extra**2 / 12
        for row, spans in self._spans.items():
            if by_age := self._outlooks[row].away:
                shares = (by_age.at_a_failure(span.failures, supply.batch[row]) for span in spans)
                shorter, tables[row] = sorted(shares, key=len)
                tables[row][: len(shorter)] = np.maximum(shorter, tables[row][: len(shorter)])
        return _with_tables(mean, np.where(mean > 0, beyond_poisson / mean**2, 0), tables)

    @cached_property
    @np.errstate(invalid="ignore", divide="ignore")
    def any_failure(self) -> Floats:
        """The chance that a unit fails at all before the type leaves."""
        supply, hours = self.supply, self.hours[:, -1]
        mean = np.where(supply.demand == 0, 0, supply.demand * hours)
        spread = np.where(mean > 0, supply.spread + (supply.batch - 1) / mean, 0)
        chance = Counts(mean[:, None], spread[:, None]).above(np.zeros(()))[:, 0]
        for row, outlook in self._outlooks.items():
            expected = np.array([np.interp(hours[row], outlook.hours, each) for each in outlook.failures])
            chance[row] = outlook.weights @ -np.expm1(-expected)
        return chance


def _with_tables(mean: Floats, spread: Floats, tables: dict[int, Floats]) -> Counts:
    """One case for each type."""
    rows = list(tables)
    mean[rows], spread[rows] = [table.sum() for table in tables.values()], 0
    return Counts(mean[:, None], spread[:, None], {row: table[None] for row, table in tables.items()})
