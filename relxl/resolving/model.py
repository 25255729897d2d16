"""A plant as the arrays that the plan is made from. Every blank that has a default gets it here."""

from functools import cached_property

import numpy as np
import pandas as pd

from relxl.analysis.spares.tables import SparesAnalysis
from relxl.analysis.systems.advice import Advice, Need, advice
from relxl.analysis.systems.tables import SystemsAnalysis
from relxl.arguments import Booleans, Floats, Integers
from relxl.dates import HOURS_PER_DAY, HOURS_PER_MONTH, HOURS_PER_YEAR, NEVER, Dates, date_after, hours_between
from relxl.demand.supply import Ageing, Supply
from relxl.model.calendar import Outages, shifted
from relxl.model.decisions import Decisions, Kind
from relxl.planning.plan import Plan
from relxl.planning.prices import Prices
from relxl.planning.renewals import Renewals, schedule
from relxl.plant.periods import days_of

USED_PRICE_FACTOR = 3


class PlanInputs:
    """Arrays have a value for each row of Types."""

    def __init__(self, types: SparesAnalysis, structure: SystemsAnalysis) -> None:
        self.plant, self.types, self.structure = types.plant, types, structure
        self.as_of = np.datetime64(self.plant.settings.as_of, "D")
        self.horizon = np.datetime64(self.plant.settings.horizon, "D")
        self.decisions = Decisions(self.plant)

    def column(self, key: str, blank: Floats | float = np.nan) -> Floats:
        values = self.plant.types[key].to_numpy()
        return np.where(np.isnan(values), blank, values)

    def days(self, key: str) -> Dates:
        return days_of(self.plant.types[key])

    def _hours_until(self, days: Dates) -> Floats:
        return np.where(days < NEVER, np.maximum(hours_between(self.as_of, days), 0), np.inf)

    @cached_property
    def installed(self) -> Floats:
        return self.types.rates.installed.to_numpy()

    @cached_property
    def is_overdue(self) -> Booleans:
        """A type that is still there after its Replacement date is planned as if it had none."""
        return np.asarray((self.days("replacement_date") < self.as_of) & (self.installed != 0))

    @cached_property
    def replacement_date(self) -> Dates:
        """ERP systems write the last day of the calendar for "never"."""
        days = self.days("replacement_date")
        return np.where(self.is_overdue | (self.installed == 0) | (days >= NEVER), np.datetime64("NaT"), days)

    @cached_property
    def sold_until(self) -> Dates:
        return np.fmin(self.days("production_end"), self.days("support_end"))

    @cached_property
    def last_order(self) -> Dates:
        return shifted(self.sold_until, -HOURS_PER_MONTH)

    @cached_property
    def supply(self) -> Supply:
        classic, prudent = self.types.classic, self.types.prudent
        repair_time = classic.repair_time_h.to_numpy()
        return Supply(
            demand=prudent.prudent_demand.to_numpy(),
            spread=np.nan_to_num(prudent.spread.to_numpy()),
            batch=np.nan_to_num(prudent.batch.to_numpy(), nan=1),
            pool=self.column("stock") + self.column("in_repair", 0) + self.column("on_order", 0),
            accepted_risk=classic.accepted_risk.to_numpy(),
            is_critical=self.column("critical") != 0,
            repair_time=repair_time,
            order_time=self.column("order_time", repair_time),
            scrap=self.column("scrap_share", 0),
            made_until=self._hours_until(self.sold_until),
            supported_until=self._hours_until(np.fmax(self.days("production_end"), self.days("support_end"))),
            ageing={row: Ageing(each.fleet, each.components) for row, each in self.types.fleets.items()},
        )

    @cached_property
    def successor_cost(self) -> Floats:
        types = self.plant.types
        by_name = dict(zip(types.type, types.unit_cost, strict=True))
        return np.array([by_name.get(name, np.nan) for name in types.successor], dtype=float)

    @cached_property
    def prices(self) -> Prices:
        settings, unit_cost, is_made = self.plant.settings, self.column("unit_cost"), self.supply.is_made
        parts = self.installed * np.where(np.isnan(self.successor_cost), unit_cost, self.successor_cost)
        last_order = self._hours_until(self.last_order)
        return Prices(
            unit=np.where(is_made, unit_cost, self.column("used_price", USED_PRICE_FACTOR * unit_cost)),
            available=np.where(is_made, np.inf, self.column("used_available", np.inf)),
            last_order=np.where(np.isinf(last_order), 0, last_order),
            migration=self.column("migration_cost", parts),
            earliest_migration=hours_between(self.as_of, shifted(self.as_of, self.column("migration_time", 0))),
            downtime=self.column("downtime_cost") / HOURS_PER_DAY,
            discount_rate=settings.discount_rate or 0.0,
            holding_cost=settings.holding_cost or 0.0,
        )

    @cached_property
    def outages(self) -> Outages:
        """With no date to plan for, renewals are planned for a year, or for the next outage if that is later."""
        settings = self.plant.settings
        first = np.datetime64(settings.next_outage or settings.as_of, "D")
        in_a_year = np.datetime64(shifted(self.as_of, HOURS_PER_YEAR).item(), "D")
        until = self.horizon if settings.horizon else max(in_a_year, first)
        return Outages(self.as_of, first, settings.outage_interval, until)

    def rows_of(self, types: "pd.Series[str]") -> Integers:
        """The position of each in Types; -1 for one that is not there."""
        return np.asarray(pd.Index(self.plant.types.type).get_indexer(pd.Index(types)))

    @cached_property
    def type_rows(self) -> Integers:
        """For each component; -1 where it has no type."""
        return self.rows_of(self.plant.components.type)

    @cached_property
    def never_renewed(self) -> Floats:
        """The units whose type has a life, but whose age is unknown."""
        rows = self.type_rows[(self.type_rows >= 0) & ~np.isnan(self.types.service.ages)]
        undated = np.maximum(self.installed - np.bincount(rows, minlength=len(self.installed)), 0)
        return np.where(np.isnan(np.fmin(self.column("life_min"), self.column("life_max"))), 0, undated)

    def _schedule(self, at_once: Booleans) -> Renewals:
        components, types, of_type = self.plant.components, self.plant.types, self.type_rows
        lives = (
            np.where(components[key].isna(), np.append(types[key], np.nan)[of_type], components[key])
            for key in ("life_min", "life_max")
        )
        in_service = date_after(self.as_of, -self.types.service.ages)
        replaced = np.append(self.replacement_date, np.datetime64("NaT", "D"))[of_type]
        return schedule(self.outages, of_type, in_service, np.fmin(*lives), at_once, replaced, self.horizon)

    @cached_property
    def _for_their_life(self) -> Renewals:
        return self._schedule(np.zeros(len(self.plant.components), bool))

    @cached_property
    def advice(self) -> list[Advice]:
        if self.plant.structure.empty:
            return []
        due = self._for_their_life.take(self._for_their_life.day == self.outages.days[0])
        renewed = self.plant.components.component.to_numpy()[due.component[~self.are_declined(due)]]
        return advice(self.structure, self.outages.next, renewed.tolist())

    @cached_property
    def renewals(self) -> Renewals:
        """For their life, or for the Q limit of a system. Those that the planner has declined are among them."""
        advised = [each.subject for each in self.advice if each.kind is Need.RENEW]
        at_once = self.plant.components.component.isin(advised).to_numpy()
        return self._schedule(at_once) if advised else self._for_their_life

    def ids(self, renewals: Renewals) -> "map[str]":
        names = self.plant.components.component.to_numpy()[renewals.component]
        return map(Kind.RENEW.id, names, renewals.life_end.tolist())

    def are_declined(self, renewals: Renewals) -> Booleans:
        return self.decisions.declined(self.ids(renewals), len(renewals.day))

    def plan(self) -> Plan:
        renewals = self.renewals.take(~self.are_declined(self.renewals))
        replacement, horizon = (hours_between(self.as_of, day) for day in (self.replacement_date, self.horizon))
        return Plan(self.supply, self.prices, self.outages, renewals, replacement, float(horizon))
