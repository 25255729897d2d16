"""The tables as fleets, pools, projects and a calendar. Each row of Types is one fleet, one pool and one project."""

import numpy as np
import pandas as pd

from relxl.arguments import Floats
from relxl.dates import HOURS_PER_DAY, HOURS_PER_MONTH, NEVER, date_after
from relxl.demand.ageing.law import ByAge
from relxl.demand.law import Mixed
from relxl.demand.steady import Batched, Steady
from relxl.demand.supply import Supply
from relxl.model import Components, Fleets, Model, Pools, Projects
from relxl.model.actions import Decisions, Kind
from relxl.model.assumptions import Assumption
from relxl.model.calendar import Calendar, Outages, shifted
from relxl.plant.model import Plant
from relxl.plant.periods import days_of
from relxl.resolving.ageing import AgeingType
from relxl.resolving.components import ComponentInputs
from relxl.spares.stages import life_stage

_USED_PRICE_FACTOR = 3


def settled_types(plant: Plant, rates: pd.DataFrame) -> pd.DataFrame:
    """Types, with the blanks that stand for a setting or a default filled in, and the day that each is needed until."""
    types, settings = plant.types, plant.settings
    repair_time = types.repair_time.fillna(np.nan if settings.repair_time is None else settings.repair_time)
    date = days_of(types.replacement_date)
    return types.fillna({"risk": settings.risk, "in_repair": 0, "on_order": 0, "scrap_share": 0}).assign(
        installed=rates.installed,
        duty=rates.duty,
        repair_time=repair_time,
        order_time=types.order_time.fillna(repair_time),
        needed_until=np.where(np.isnat(date), np.datetime64(settings.horizon, "D"), date),
    )


def model_of(plant: Plant, types: pd.DataFrame, ageing: dict[int, AgeingType], units: ComponentInputs) -> Model:
    """`types` are the settled ones, joined with their prudent rates."""
    settings, decisions = plant.settings, decisions_of(plant)
    calendar = Calendar(
        settings.as_of,
        [Outages(np.array([settings.next_outage or settings.as_of], "M8[D]"), settings.outage_interval)],
        settings.horizon,
    )
    fleet = np.asarray(pd.Index(types.type).get_indexer(pd.Index(plant.components.type)))
    in_service, life = date_after(calendar.as_of, -units.age), np.fmin(units.life_min, units.life_max)
    components = Components(plant.components.component.to_numpy(), fleet, in_service, life)
    projects = _projects(types, calendar, decisions)
    discount, holding = settings.discount_rate or 0.0, settings.holding_cost or 0.0
    pools = _pools(types, ageing, calendar, calendar.needed_until(projects.entered), holding)
    blank = {
        Assumption.NO_DISCOUNT_RATE: settings.discount_rate,
        Assumption.NO_HOLDING_COST: settings.holding_cost,
        Assumption.OUTAGES_FROM_TODAY: settings.next_outage,
        Assumption.NO_HORIZON: settings.horizon,
    }
    assumed = frozenset(assumption for assumption, setting in blank.items() if setting is None)
    fleets = _fleets(types, components)
    return Model(fleets, components, pools, projects, calendar, decisions, discount, holding, assumed)


def decisions_of(plant: Plant) -> Decisions:
    return Decisions(plant.decisions.action_id, plant.decisions.status, plant.decisions.note)


def successor_cost(types: pd.DataFrame) -> Floats:
    by_name = dict(zip(types.type, types.unit_cost, strict=True))
    return np.array([by_name.get(name, np.nan) for name in types.successor], dtype=float)


def _fleets(types: pd.DataFrame, components: Components) -> Fleets:
    installed, own = types.installed.to_numpy(), np.arange(len(types))
    dated = components.fleet[(components.fleet >= 0) & ~np.isnat(components.in_service)]
    undated = np.maximum(installed - np.bincount(dated, minlength=len(types)), 0)
    has_life = types.life_min.notna() | types.life_max.notna()
    return Fleets(types.type.to_numpy(), own, own, installed, np.where(has_life, undated, 0))


def _projects(types: pd.DataFrame, calendar: Calendar, decisions: Decisions) -> Projects:
    names, date, is_installed = types.type.to_numpy(), days_of(types.replacement_date), types.installed.to_numpy() != 0
    # ERP systems write the last day of the calendar for "never".
    is_dated = is_installed & (date >= calendar.as_of) & (date < NEVER)
    of_successor, no_quote = successor_cost(types), types.migration_cost.isna().to_numpy()
    parts = types.installed * np.where(np.isnan(of_successor), types.unit_cost, of_successor)
    steps = Kind.REPLACE_TYPE, Kind.START_MIGRATION
    return Projects(
        name=names,
        successor=types.successor.to_numpy(),
        entered=np.where(is_dated, calendar.hours_to(date), np.inf),
        duration=types.migration_time.fillna(0).to_numpy(),
        cost=types.migration_cost.fillna(parts).to_numpy(),
        is_declined=np.any([decisions.declined(map(step.id, names), len(names)) for step in steps], axis=0),
        assumed={
            Assumption.OVERDUE: is_installed & (days_of(types.needed_until) < calendar.as_of),
            Assumption.PARTS_ONLY: no_quote & parts.notna().to_numpy(),
            Assumption.PARTS_AT_OWN_PRICE: no_quote & np.isnan(of_successor),
            Assumption.NO_MIGRATION_TIME: types.migration_time.isna().to_numpy(),
        },
    )


def _pools(
    types: pd.DataFrame, ageing: dict[int, AgeingType], calendar: Calendar, until: Floats, holding: float
) -> Pools:
    given = days_of(types.production_end), days_of(types.support_end)
    (no_production_end, no_support_end), ends = np.isnat(given), np.array([np.fmin(*given), np.fmax(*given)])
    hours = np.where(ends < NEVER, np.maximum(calendar.hours_to(ends), 0), np.inf)
    times = types[["repair_time", "order_time", "scrap_share"]].to_numpy().T
    supply = Supply(life_stage(calendar.as_of, *ends), *hours, *times)
    is_guessed = ~supply.is_made & (types.used_price.isna() & types.unit_cost.notna()).to_numpy()
    price = np.where(supply.is_made, types.unit_cost, types.used_price.fillna(_USED_PRICE_FACTOR * types.unit_cost))
    downtime_cost = types.downtime_cost.to_numpy() / HOURS_PER_DAY
    last_order = calendar.hours_to(shifted(ends[0], -HOURS_PER_MONTH))
    days = np.nan_to_num(calendar.days_with(until), nan=float(calendar.hours_to(calendar.until)))
    return Pools(
        name=types.type.to_numpy(),
        size=(types.stock + types.in_repair + types.on_order).to_numpy(),
        accepted_risk=types.risk.to_numpy(),
        is_critical=types.critical.to_numpy() != 0,
        demand=_demand(types, supply, ageing, days),
        supply=supply,
        production_end=ends[0],
        support_end=ends[1],
        final_order=np.where(np.isfinite(supply.made_until), np.maximum(last_order, 0), 0),
        is_last_order_past=last_order < 0,
        price=price,
        available=np.where(supply.is_made, np.inf, types.used_available.fillna(np.inf)),
        downtime_cost=downtime_cost,
        assumed={
            Assumption.SUPPORT_ENDS_WITH_PRODUCTION: no_support_end & ~no_production_end,
            Assumption.SOLD_UNTIL_SUPPORT_ENDS: no_production_end & ~no_support_end,
            Assumption.STAYS_ON_SALE: no_production_end & no_support_end,
            Assumption.USED_PRICE_GUESSED: is_guessed,
            Assumption.DOWNTIME_IGNORED: supply.is_supported & (downtime_cost > 0) & ~(holding * price > 0),
            Assumption.FAILS_BY_AGE: np.isin(np.arange(len(types)), list(ageing)),
        },
    )


def _demand(types: pd.DataFrame, supply: Supply, ageing: dict[int, AgeingType], days: Floats) -> Mixed:
    """Gives each pool its law. `days` [pool, time] are those that the plan will ask about."""
    rate, spread = types.prudent_demand.to_numpy(), types.spread.fillna(0).to_numpy()
    batched = Batched(supply, rate, spread, types.batch.fillna(1).to_numpy())
    by_age = [ByAge(pool, *ageing[pool], batched, days[pool].copy()) for pool in ageing]
    law_of = np.where(batched.batch > 1, 1, 0)
    law_of[list(ageing)] = 2 + np.arange(len(ageing))
    return Mixed([Steady(supply, rate, spread), batched, *by_age], law_of)
