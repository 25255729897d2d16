"""The plan's pools as the support risk needs them: position by position, today and after the plan."""

from dataclasses import replace

import numpy as np

from relxl.arguments import Booleans, Floats, Integers
from relxl.demand.law import Shelves
from relxl.model.assumptions import Assumption
from relxl.notes import Texts
from relxl.planning.evaluate import Outcome
from relxl.planning.plan import Plan
from relxl.systems.support.pools import Shortages
from relxl.systems.support.stretches import Stocks


class Positions:
    """The components in their fleets. Each has the plant unit that is `stated` for it, which may be blank."""

    def __init__(self, plan: Plan, stated: Texts) -> None:
        self._plan, self._model = plan, (model := plan.model)
        fleets, of_type = model.fleets, model.fleets_of_type
        self.horizon = float(np.maximum(model.calendar.horizon_hours, 0))
        self._type = np.append(fleets.type, -1)[model.components.fleet]
        installed, rate = (of_type.reduce(np.add, each[fleets.of_today]) for each in (fleets.installed, fleets.rate))
        installed = np.where(installed > 0, installed, np.inf)
        self._unit_rate = np.nan_to_num(rate / installed)[fleets.type]
        # Installed may be stated too low, but there are at least the units in Components.
        self.per_installed = np.maximum(np.bincount(self._type[self._type >= 0], minlength=len(rate)) / installed, 1)
        is_spread = np.append(of_type.count > 1, False)[self._type]
        self._is_unplaced = is_spread & (stated != model.plant_units[model.components.plant_unit])
        self.unplaced = frozenset(model.components.name[self._is_unplaced])

    def today(self) -> Shortages:
        size = self._model.pools.size
        return self._shortages(self._plan.today, size, np.zeros(len(size)), self._plan.basis.from_pool)

    def after(self) -> Shortages:
        plan, after = self._plan, self._plan.after
        # A renewal whose order is declined takes its unit on its day here, and not today as in the plan's outcome.
        size = after.size + after.renewals_before(after.until, plan.unordered)
        size = np.where(np.isnan(size), self._model.pools.size, size)  # an unknown purchase is not made
        return self._shortages(after, size, after.deferred, plan.basis.from_pool | plan.unordered)

    def _shortages(self, outcome: Outcome, size: Floats, deferred: Floats, from_pool: Booleans) -> Shortages:
        plan, model, stays = self._plan, self._model, outcome.stays
        fleets, pools, of_component = model.fleets, model.pools, model.components.fleet
        more = np.where(fleets.of_today, self.per_installed[fleets.type], 1)
        stays = replace(stays, rate=np.nan_to_num(stays.rate) * more[stays.fleet])
        by_age = pools.assumed[Assumption.FAILS_BY_AGE]

        def run_out_risk(some: Integers, until: Floats) -> Floats:
            """Left out by age, where each new time would need the renewal equation solved again."""
            risk, rows = np.full(len(some), np.nan), np.flatnonzero(~by_age[some])
            if rows.size:
                asked = some[rows]
                own = Outcome(plan.basis, asked, stays.take(asked), outcome.take(asked).bought)
                risk[rows] = own.drawdown_by(until[rows], deferred[asked]).above(own.size)
            return risk

        end = np.empty(len(fleets.pool))
        end[stays.fleet] = stays.end
        last = model.fleets_of_type.reduce(np.maximum, end[fleets.of_today])
        leaves = np.where(self._is_unplaced, np.append(last, 0)[self._type], np.append(end, 0)[of_component])

        pool, hours = np.append(fleets.pool, pools.all), np.append(end, pools.first_order)
        units = np.append(model.harvested, deferred)
        comes = (units > 0) & (hours < outcome.migration[pool])
        stocks = Stocks(size - deferred, pool[comes], hours[comes], units[comes], run_out_risk)

        renewals = plan.basis.renewals
        renewals = renewals.take(from_pool & (renewals.hours < end[renewals.fleet]))
        renewals = renewals.take(np.lexsort((renewals.component, renewals.hours, renewals.pool)))
        most, days = stocks.sizes(pools.all, outcome.migration), np.column_stack([plan.today.until, plan.after.until])
        shelves = Shelves(stays, fleets.installed, self._unit_rate, of_component, renewals, most, days, self.horizon)
        return Shortages(plan.basis.demand, pools.supply, shelves, stocks, leaves, by_age)
