"""The tables of the plan and of its options."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd

from relxl import notes
from relxl.analysis.plan.remarks import Remarks
from relxl.analysis.results.frames import result_frame
from relxl.analysis.results.of_plan import AT_RISK, MISSING_DATA, OK, PLANNED, SHORT_LATER
from relxl.dates import HOURS_PER_YEAR
from relxl.model.assumptions import Assumption
from relxl.notes import Texts
from relxl.planning.alternatives import Alternatives
from relxl.planning.outlays import outlays
from relxl.planning.plan import Plan
from relxl.resolving import Resolved

_TAKEN_AS_ZERO = Assumption.NO_DISCOUNT_RATE, Assumption.NO_HOLDING_COST


class PlanAnalysis:
    """Unless they say otherwise, arrays have a value for each row of Types, as `pool` and `project` do."""

    def __init__(self, resolved: Resolved, plan: Plan) -> None:
        self.resolved, self.plant, self.plan = resolved, resolved.plant, plan
        self.pool, self.project = plan.model.fleets.pool, plan.model.fleets.project
        self.others = Alternatives(plan)
        self.remarks = Remarks(plan, self.others, self.plant.settings.currency)
        self.surplus = np.maximum(plan.model.pools.size - plan.needed, 0)  # for each pool
        self.outlays = outlays(plan)

    @property
    def table(self) -> pd.DataFrame:
        """Indexed like Types. A pool's figures and a project's stand on each of their types."""
        plan, pools, basis, dates = self.plan, self.plan.model.pools, self.plan.basis, self.plan.model.calendar.dates
        of_pools = {
            "pool": pools.size,
            "hold": basis.hold,
            "wait_share": plan.today.wait_share,
            "run_out_risk": plan.today.run_out_risk,
            "buy_now": basis.buy_now,
            "final_buy": plan.planned.final_buy,
            "renewals": plan.planned.renewals,
            "wait_share_after": plan.after.wait_share,
            "run_out_risk_after": plan.after.run_out_risk,
            "accepted_risk": pools.accepted_risk,
            "surplus": self.surplus,
            "needed_until": dates(plan.today.until),
            "waits": plan.today.waits,
            "runs_out": plan.today.runs_out,
            "stays_at_risk": plan.after.waits | plan.after.runs_out,
            "waits_per_year": plan.today.wait_share * basis.demand.pipeline_rate(pools.all) * HOURS_PER_YEAR,
        }
        is_known = plan.model.for_all_pools(~np.isnan(plan.planned.final_buy + plan.today.run_out_risk))
        of_projects = {
            "strategy": np.where(is_known | np.isfinite(plan.migration), plan.options.strategy[plan.chosen], ""),
            "replace_on": dates(plan.migration),
            "present_cost": plan.present_cost,
            "break_even_cost": self.others.break_even_cost,
            "break_even_price": self.others.break_even_price,
        }
        types, unknown = self.plant.types, notes.each(self.missing != "", lambda at: f"Unknown: {self.missing[at]}.")
        columns = {
            **{key: types[key].tolist() for key in ("type", "description")},
            **{key: values[self.pool] for key, values in of_pools.items()},
            **{key: values[self.project] for key, values in of_projects.items()},
            "surplus_value": self.surplus[self.pool] * types.unit_cost.to_numpy(),
            "stock_value": pools.size[self.pool] * types.unit_cost.to_numpy(),
            "status": self.status,
            "notes": notes.joined(unknown, self.remarks.of_fleets()),
        }
        return result_frame(columns).set_axis(types.index)

    @cached_property
    def alternatives(self) -> pd.DataFrame:
        """For each project that runs short or has a date: the chosen option, and the best of each other strategy."""
        plan, options, shown = self.plan, self.plan.options, self.others.by_strategy[self.others.by_strategy >= 0]
        project = options.project[shown]
        columns = {
            "project": project,
            "type": plan.model.projects.name[project],
            "replace_on": plan.model.calendar.dates(options.migration[shown]),
            **{key: getattr(options, key)[shown] for key in ("strategy", "final_buy", "run_out_risk", "present_cost")},
            "chosen": shown == plan.chosen[project],
        }
        return result_frame(columns)

    @cached_property
    def options(self) -> pd.DataFrame:
        """A Replacement date leaves a project only one of its alternatives."""
        rows = self.alternatives
        return rows[rows.chosen | ~self.plan.model.projects.is_dated[rows.project]].reset_index(drop=True)

    @cached_property
    def missing(self) -> Texts:
        """The blank inputs that leave a figure of the plan blank."""
        plan, model, pools, pool = self.plan, self.plan.model, self.plan.model.pools, self.pool
        no_demand = np.isnan(plan.basis.demand.pipeline_rate(pool))
        no_horizon = np.isnan(plan.model.needed_until) & np.isfinite(pools.supply.made_until)
        named = notes.joined(
            notes.where(no_demand & np.isnan(model.fleets.installed), "Installed"),
            notes.where(no_demand & self.resolved.rates.failure_rate.isna(), "Failure rate"),
            notes.where(np.isnan(pools.size), "Stock")[pool],
            notes.where(np.isnan(plan.basis.hold) & np.isnan(pools.supply.lead_time), "Repair time")[pool],
            notes.where(no_horizon & np.isnan(plan.today.run_out_risk), "Horizon")[pool],
            notes.where(model.projects.assumed[Assumption.OVERDUE], "New replacement date")[self.project],
            separator=", ",
        )
        return np.where((named == "") & np.isnan(plan.needed[pool]), "Failure rate in the right unit", named)

    @cached_property
    def status_with_enough_stock(self) -> Texts:
        """A type is OK only where there is nothing at all to do about it."""
        plan = self.plan
        is_renewed = plan.basis.renewals.before(plan.model.pools.all, plan.model.needed_until) > 0
        has_action = (is_renewed | (self.remarks.lacks_support_end != ""))[self.pool]
        has_action |= plan.model.projects.is_dated[self.project] | self.resolved.estimate.rate_rising.to_numpy()
        return np.select([self.missing != "", has_action], [MISSING_DATA, PLANNED], OK).astype(object)

    @cached_property
    def status(self) -> Texts:
        pools, today, otherwise = self.plan.model.pools, self.plan.today, self.status_with_enough_stock
        findings = {
            AT_RISK: (today.waits | (today.runs_out & ~pools.supply.is_supported))[self.pool],
            MISSING_DATA: otherwise == MISSING_DATA,
            SHORT_LATER: today.runs_out[self.pool],
            PLANNED: (pools.size < self.plan.basis.hold)[self.pool],
        }
        return np.select(list(findings.values()), list(findings), otherwise).astype(object)

    def assumptions(self) -> Iterator[str]:
        """What holds for the whole plan, where a blank setting decides."""
        plan, assumed, is_dated = self.plan, self.plan.model.assumed, self.plan.model.projects.is_dated
        if len(self.options) and (blank := [each for each in _TAKEN_AS_ZERO if each in assumed]):
            yield blank[0].value if len(blank) == 1 else "Discount rate and Holding cost are blank, and taken as 0."
        if Assumption.OUTAGES_FROM_TODAY in assumed and (len(plan.renewals.day) or (plan.runs_short & ~is_dated).any()):
            yield Assumption.OUTAGES_FROM_TODAY.value
        if Assumption.NO_HORIZON in assumed and (plan.basis.buy_now > 0).any():
            yield Assumption.NO_HORIZON.value
        if Assumption.NO_HORIZON in assumed and len(plan.renewals.day):
            or_dated = ", or a type's Replacement date" if is_dated.any() else ""
            yield f"Without a Horizon, renewals are planned only until {plan.model.calendar.until}{or_dated}."
