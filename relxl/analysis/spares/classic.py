"""The classic columns of the textbook check: one row for each type."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from relxl import notes
from relxl.analysis.results.of_plan import AT_RISK, MISSING_DATA, OK, SHORT_LATER
from relxl.arguments import Floats
from relxl.dates import date_after, hours_between
from relxl.model.assumptions import Assumption
from relxl.plant.periods import days_of
from relxl.resolving import Resolved
from relxl.spares.poisson import LARGEST_MEAN, risk_of, stock_for, time_to_risk
from relxl.special import gammaincc


def last_time_buy(stage: NDArray[np.str_], required: Floats, for_life: Floats, stock: Floats) -> Floats:
    return np.where(stage == "I", np.maximum(np.maximum(required, for_life) - stock, 0), np.nan)


def classic_plan(resolved: Resolved) -> pd.DataFrame:
    """Takes each rate as known, and is indexed like Types. The workbook's live formulas compute the same."""
    model, types, rate = resolved.model, resolved.types, resolved.rates.demand_rate.to_numpy()
    stock, risk, needed_until = types.stock.to_numpy(), types.risk.to_numpy(), days_of(types.needed_until)
    stage, support_end = model.types.stage, days_of(types.support_end)
    # Stock is today's count, so the shelf cannot start to drain before today.
    unsupported_from = np.where(stage == "III", model.calendar.as_of, support_end)
    lifetime = np.maximum(hours_between(unsupported_from, needed_until), 0)
    period = np.where(stage == "III", lifetime, types.repair_time)
    required, for_life = stock_for(rate * period, risk), stock_for(rate * lifetime, risk)
    plan = resolved.rates.join(types[["description", "stock", "unit_cost", "production_end"]]).assign(
        stage=notes.shared(stage),
        accepted_risk=risk,
        repair_time_h=types.repair_time,
        support_end=support_end,
        unsupported_from=unsupported_from,
        needed_until=needed_until,
        period_h=period,
        lifetime_h=lifetime,
        expected_failures=rate * period,
        p_available=gammaincc(stock + 1, rate * period),
        risk=risk_of(rate * period, stock),
        required_stock=required,
        shortfall=np.maximum(required - stock, 0),
        replace_by=date_after(unsupported_from, time_to_risk(rate, stock, risk)),
        lifetime_stock=for_life,
        last_time_buy=last_time_buy(stage, required, for_life, stock),
        # A replacement that has slipped leaves no lifetime to plan for, which must not pass for no risk.
        is_overdue=model.types.assumed[Assumption.OVERDUE] & ~np.isnat(unsupported_from),
    )
    has_an_end = plan.unsupported_from.notna()
    plan["is_incomplete"] = plan.shortfall.isna() | (has_an_end & plan.lifetime_stock.isna()) | plan.is_overdue
    findings = [plan.shortfall > 0, plan.is_incomplete, plan.lifetime_stock > plan.stock]
    plan["status"] = notes.shared(np.select(findings, [AT_RISK, MISSING_DATA, SHORT_LATER], OK))
    absurd = rate * np.fmax(period, lifetime) > LARGEST_MEAN
    overdue = "Its Replacement date or the Horizon has passed, so the textbook check cannot judge its life."
    too_great = "The demand is too great to count: check the unit of the rate."
    remarks = notes.joined(plan.notes, notes.where(plan.is_overdue, overdue), notes.where(absurd, too_great))
    missing = _missing_inputs(plan)
    unknown = notes.each(missing != "", lambda at: f"Unknown: {missing[at]}.")
    return plan.assign(missing=missing, remarks=remarks, notes=notes.joined(unknown, remarks))


def _missing_inputs(plan: pd.DataFrame) -> notes.Texts:
    return notes.joined(
        notes.where(plan.installed.isna() & plan.demand_rate.isna(), "Installed"),
        notes.where(plan.failure_rate.isna() & plan.demand_rate.isna(), "Failure rate"),
        notes.where(plan.stock.isna(), "Stock"),
        notes.where(plan.repair_time_h.isna() & (plan.stage != "III"), "Repair time"),
        notes.where(plan.support_end.isna(), "Support end"),
        notes.where(plan.unsupported_from.notna() & plan.needed_until.isna(), "Horizon"),
        notes.where(plan.is_overdue, "New replacement date"),
        separator=", ",
    )
