"""The spares plan: one row for each type."""

import numpy as np
import pandas as pd

from relxl import notes
from relxl.plant.model import Plant
from relxl.plant.periods import days_of
from relxl.spares.poisson import LARGEST_MEAN
from relxl.spares.stages import LifeCycle
from relxl.special import gammaincc

AT_RISK, SHORT_LATER, MISSING_DATA, OK = "At risk", "Short later", "Missing data", "OK"
SEE_PLAN = "See Plan"


def classic_plan(plant: Plant, rates: pd.DataFrame) -> pd.DataFrame:
    """The plan that takes each rate as known, indexed like Types. The workbook's live formulas compute the same."""
    types, settings = plant.types, plant.settings
    replacement_date = days_of(types.replacement_date)
    cycle = LifeCycle(
        as_of=np.datetime64(settings.as_of, "D"),
        demand_rate=rates.demand_rate.to_numpy(),
        stock=types.stock.to_numpy(),
        accepted_risk=types.risk.fillna(settings.risk).to_numpy(),
        repair_time=types.repair_time.fillna(
            np.nan if settings.repair_time is None else settings.repair_time
        ).to_numpy(),
        production_end=days_of(types.production_end),
        support_end=days_of(types.support_end),
        needed_until=np.where(np.isnat(replacement_date), np.datetime64(settings.horizon, "D"), replacement_date),
    )
    plan = rates.assign(
        description=types.description,
        stage=cycle.stage.astype(object),
        stock=cycle.stock,
        unit_cost=types.unit_cost,
        accepted_risk=cycle.accepted_risk,
        repair_time_h=cycle.repair_time,
        production_end=cycle.production_end,
        support_end=cycle.support_end,
        unsupported_from=cycle.unsupported_from,
        needed_until=cycle.needed_until,
        period_h=cycle.period,
        lifetime_h=cycle.unsupported_time,
        expected_failures=cycle.expected_failures,
        p_available=gammaincc(cycle.stock + 1, cycle.expected_failures),
        risk=cycle.risk,
        required_stock=cycle.required_stock,
        shortfall=cycle.shortfall,
        replace_by=cycle.replace_by,
        lifetime_stock=cycle.lifetime_stock,
        last_time_buy=cycle.last_time_buy,
        # A replacement that has slipped leaves no time to plan for, which must not pass for no risk.
        is_overdue=(cycle.needed_until <= cycle.as_of) & ~np.isnat(cycle.support_end) & (rates.installed != 0),
    )
    has_an_end = plan.support_end.notna() | (plan.stage != "I")
    plan["is_incomplete"] = plan.shortfall.isna() | (has_an_end & plan.lifetime_stock.isna()) | plan.is_overdue
    findings = [plan.shortfall > 0, plan.is_incomplete, plan.lifetime_stock > plan.stock]
    plan["status"] = np.select(findings, [AT_RISK, MISSING_DATA, SHORT_LATER], OK).astype(object)
    absurd = cycle.demand_rate * np.fmax(cycle.period, cycle.unsupported_time) > LARGEST_MEAN
    remarks = notes.joined(
        plan.notes,
        notes.where(
            plan.is_overdue, "Its Replacement date or the Horizon has passed, so no lifetime stock is planned."
        ),
        notes.where(absurd, "The demand is too great to count: check the unit of the rate."),
    )
    missing = _missing_inputs(plan)
    unknown = [f"Unknown: {inputs}." if inputs else "" for inputs in missing]
    return plan.assign(missing=missing, remarks=remarks, notes=notes.joined(unknown, remarks))


def _missing_inputs(plan: pd.DataFrame) -> notes.Texts:
    return notes.joined(
        notes.where(plan.installed.isna() & plan.demand_rate.isna(), "Installed"),
        notes.where(plan.failure_rate.isna() & plan.demand_rate.isna(), "Failure rate"),
        notes.where(plan.stock.isna(), "Stock"),
        notes.where(plan.repair_time_h.isna() & (plan.stage != "III"), "Repair time"),
        notes.where(plan.support_end.isna(), "Support end"),
        notes.where(plan.support_end.notna() & plan.needed_until.isna(), "Horizon"),
        notes.where(plan.is_overdue, "New replacement date"),
        separator=", ",
    )
