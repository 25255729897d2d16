"""The plan as figures: a row for each type, and for each of its options."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from relxl import notes
from relxl.analysis.results.frames import result_frame
from relxl.arguments import Booleans, Floats, Integers
from relxl.dates import HOURS_PER_YEAR, date_after
from relxl.demand.supply import AS_ENTERED, NEVER_MIGRATE
from relxl.model.calendar import shifted
from relxl.model.decisions import Kind
from relxl.planning.evaluate import BRIDGE, MIGRATE, STRATEGIES, pick
from relxl.planning.plan import Plan
from relxl.planning.renewals import Renewals
from relxl.resolving.model import PlanInputs

_NAMES = np.array(STRATEGIES, dtype=object)


class TypePlan(NamedTuple):
    """What is said of a type. A date that is blank is None, and any other blank NaN or ""."""

    type: str
    description: str
    stage: str
    installed: float
    accepted_risk: float
    pool: float
    hold: float
    hold_for_risk: float
    wait_share: float
    run_out_risk: float
    strategy: str
    buy_now: float
    final_buy: float
    renewals: float
    never_renewed: float
    surplus: float
    planned_pool: float
    planned_wait_share: float
    planned_run_out_risk: float
    present_cost: float
    is_made: bool
    is_critical: bool
    is_dated: bool
    is_overdue: bool
    is_priced: bool
    is_ageing: bool
    is_last_order_late: bool
    is_downtime_unweighed: bool
    runs_short: bool
    rate_rising: bool
    missing: str
    batch: float
    scrap: float
    time_away: float
    order_time: float
    production_end: date | None
    support_end: date | None
    last_order: date | None
    needed_until: date | None
    leaves_on: date | None
    replace_on: date | None
    below_hold_from: date | None
    price: float
    available: float
    used_price: float
    migration_cost: float
    migration_is_parts_only: bool
    migration_time: float
    successor: str
    break_even_cost: float
    break_even_price: float


class Option(NamedTuple):
    strategy: str
    replace_on: date | None
    final_buy: float
    run_out_risk: float
    present_cost: float


def plan_rows(inputs: PlanInputs, plan: Plan) -> pd.DataFrame:
    """The fields of TypePlan, and the other figures of the plan table, indexed like Types."""
    types, supply, prices, options = inputs.plant.types, plan.supply, plan.prices, plan.options
    is_migrated = _is_taken(inputs, Kind.REPLACE_TYPE) & _is_taken(inputs, Kind.START_MIGRATION)
    # A Replacement date counts for nothing once its migration is declined.
    case_today = np.where(is_migrated, AS_ENTERED, NEVER_MIGRATE)
    wait_share, run_out_risk = plan.wait_share(), plan.run_out_risk(0, case_today)
    bought = options.buy_now + plan.final_buy
    is_known = ~np.isnan(plan.final_buy + run_out_risk)
    surplus = np.maximum(supply.pool - plan.needed, 0)
    break_even_cost, break_even_price = options.break_even()
    parts_only = types.migration_cost.isna().to_numpy()
    price_moves_both = parts_only & np.isnan(inputs.successor_cost) & supply.is_made
    columns = {
        **{key: types[key].tolist() for key in ("type", "description", "successor")},
        **{key: types[key].to_numpy() for key in ("production_end", "support_end", "used_price", "migration_time")},
        **{
            key: getattr(supply, key)
            for key in ["pool", "accepted_risk", "is_made", "is_critical", "scrap", "time_away", "order_time"]
        },
        "installed": inputs.installed,
        "stage": np.select([supply.is_made, supply.is_supported], ["I", "II"], "III").astype(object),
        "hold": plan.hold,
        "hold_for_risk": plan.hold_for_risk,
        "wait_share": wait_share,
        "run_out_risk": run_out_risk,
        "strategy": np.where(is_known | plan.migrates, _NAMES[plan.chosen(options.strategy)], ""),
        "buy_now": plan.buy_now,
        "final_buy": plan.final_buy,
        "renewals": plan.chosen(options.renewals),
        "never_renewed": inputs.never_renewed,
        "replace_on": date_after(inputs.as_of, np.where(plan.migrates, plan.leaves, np.nan)),
        "planned_pool": supply.pool + bought,
        "planned_wait_share": plan.wait_share(options.buy_now),
        "planned_run_out_risk": plan.run_out_risk(bought, plan.case),
        **_after(inputs, plan, plan.case_after(is_migrated)),
        "case_today": case_today,
        "batch": supply.batch,
        "present_cost": np.where(np.isnan(plan.buy_now + plan.final_buy), np.nan, plan.chosen(options.present_cost)),
        "waits": supply.pool < plan.hold_for_risk,
        "runs_out": run_out_risk > supply.accepted_risk,
        "waits_per_year": wait_share * plan.future.rate * HOURS_PER_YEAR,
        "needed": plan.needed,
        "surplus": surplus,
        "surplus_value": surplus * inputs.column("unit_cost"),
        "stock_value": supply.pool * inputs.column("unit_cost"),
        "is_dated": options.is_dated,
        "is_overdue": inputs.is_overdue,
        "is_priced": options.is_priced,
        "is_ageing": np.isin(np.arange(len(types)), list(supply.ageing)),
        "is_last_order_late": inputs.last_order < inputs.as_of,
        "is_downtime_unweighed": supply.is_supported & (prices.downtime > 0) & ~(prices.holding_cost * prices.unit > 0),
        "runs_short": options.runs_short,
        "rate_rising": inputs.types.prudent.rate_rising.to_numpy(),
        "missing": _missing(inputs, plan, run_out_risk),
        "last_order": date_after(inputs.as_of, prices.last_order),
        "needed_until": date_after(inputs.as_of, pick(plan.future.hours, case_today)),
        "leaves_on": date_after(inputs.as_of, plan.leaves),
        "below_hold_from": date_after(inputs.as_of, plan.below_hold_from),
        "price": prices.unit,
        "available": prices.available,
        "migration_cost": prices.migration,
        "migration_is_parts_only": parts_only,
        "break_even_cost": break_even_cost,
        "break_even_price": np.where(price_moves_both, np.nan, break_even_price),
    }
    return result_frame(columns).set_axis(types.index)


def _is_taken(inputs: PlanInputs, kind: Kind) -> Booleans:
    names = inputs.plant.types.type
    return ~inputs.decisions.declined(map(kind.id, names), len(names))


def order_ids(inputs: PlanInputs, renewals: Renewals) -> Iterator[str]:
    """For each renewal, the id of the order for its type and outage.

    With no Next outage the outages move with the as-of date, so the first life to end names the order.
    """
    days = renewals.day
    if inputs.plant.settings.next_outage is None:
        is_for_its_life = renewals.life_end <= shifted(days, inputs.outages.interval)
        ends = pd.Series(renewals.life_end).where(is_for_its_life)
        days = ends.groupby([renewals.type, days]).transform("min").to_numpy("datetime64[D]")
    yield from map(Kind.ORDER_FOR_RENEWAL.id, inputs.plant.types.type.to_numpy()[renewals.type], days.tolist())


def unordered(inputs: PlanInputs, plan: Plan) -> Booleans:
    """The renewals whose order the planner has declined."""
    return inputs.decisions.declined(order_ids(inputs, plan.renewals), len(plan.renewals.day)) & ~plan.options.from_pool


def _after(inputs: PlanInputs, plan: Plan, case: Integers) -> dict[str, object]:
    """The risks after all the actions but those that the planner has declined."""
    is_made, renewals = plan.supply.is_made, plan.renewals
    used = _is_taken(inputs, Kind.FIND_SPARES)
    now = plan.options.buy_now * np.where(is_made, _is_taken(inputs, Kind.ORDER), used)
    final = plan.final_buy * np.where(is_made, _is_taken(inputs, Kind.LAST_TIME_BUY), used)
    now = now - pick(renewals.before(plan.future.hours, unordered(inputs, plan)), case)
    run_out_risk = plan.run_out_risk(now + final, case)
    return {
        "wait_share_after": plan.wait_share(now),
        "run_out_risk_after": run_out_risk,
        "stays_at_risk": (plan.supply.pool + now < plan.hold_for_risk) & plan.supply.is_supported
        | (run_out_risk > plan.supply.accepted_risk),
        "standing_pool_after": plan.supply.pool + now,
        "pool_after": plan.supply.pool + now + final,
        "case_after": case,
    }


def _missing(inputs: PlanInputs, plan: Plan, run_out_risk: Floats) -> notes.Texts:
    supply, no_demand = plan.supply, np.isnan(plan.future.rate)
    no_rate = inputs.types.rates.failure_rate.isna().to_numpy()
    no_horizon = np.isnan(plan.future.hours[:, AS_ENTERED]) & np.isfinite(supply.made_until)
    named = notes.joined(
        notes.where(no_demand & np.isnan(inputs.installed), "Installed"),
        notes.where(no_demand & no_rate, "Failure rate"),
        notes.where(np.isnan(supply.pool), "Stock"),
        notes.where(np.isnan(plan.hold) & np.isnan(supply.time_away), "Repair time"),
        notes.where(no_horizon & np.isnan(run_out_risk), "Horizon"),
        notes.where(inputs.is_overdue, "New replacement date"),
        separator=", ",
    )
    return np.where((named == "") & np.isnan(plan.needed), "Failure rate in the right unit", named)


def option_rows(inputs: PlanInputs, plan: Plan, rows: Integers, cases: Integers) -> pd.DataFrame:
    """The fields of Option for some cases, with the `row` of their type."""
    options, at = plan.options, (rows, cases)
    hours = np.where(options.migrates[at], plan.future.hours[at], np.nan)
    columns = {
        "row": rows,
        "type": inputs.plant.types.type.to_numpy()[rows],
        "strategy": _NAMES[options.strategy[at]],
        "replace_on": date_after(inputs.as_of, hours),
        "final_buy": options.final_buy[at],
        "run_out_risk": options.risk[at],
        "present_cost": options.present_cost[at],
        "keeps_risk": options.keeps_risk[at],
        "chosen": cases == plan.case[rows],
    }
    return result_frame(columns)


def side_by_side(inputs: PlanInputs, plan: Plan) -> pd.DataFrame:
    """For each type that runs short or has a date: the chosen option, and the best of each other strategy."""
    options = plan.options
    # Where no used unit is to be had, keeping the type as it is stands in the place of buying.
    strategies = [~options.migrates, *(options.strategy == STRATEGIES.index(name) for name in (BRIDGE, MIGRATE))]
    cases = np.column_stack(
        [np.where(pick(among, plan.case), plan.case, options.best(among & options.free_cases)) for among in strategies]
    )
    is_chosen = np.column_stack([pick(among, plan.case) for among in strategies])
    rows, columns = np.nonzero(((cases >= 0) | is_chosen) & (options.runs_short | options.is_dated)[:, None])
    return option_rows(inputs, plan, rows, cases[rows, columns])
