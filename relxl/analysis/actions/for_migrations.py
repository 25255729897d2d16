"""Why each project is done, and the steps that lead up to it."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from relxl.analysis.actions.action import Action
from relxl.analysis.plan.remarks import chance
from relxl.analysis.plan.tables import PlanAnalysis
from relxl.dates import HOURS_PER_MONTH
from relxl.model.actions import DECLINED, DONE, Kind
from relxl.model.assumptions import Assumption
from relxl.model.calendar import shifted
from relxl.notes import sentences
from relxl.planning.outlays import Outlay
from relxl.plant.names import counted, listed


class Migrations:
    def __init__(self, report: PlanAnalysis) -> None:
        self._report, self._plan, self._remarks, self._today = (
            report,
            report.plan,
            report.remarks,
            report.plant.settings.as_of,
        )
        self._model, self._projects = report.plan.model, report.plan.model.projects
        self._starts = shifted(self._model.calendar.dates(report.plan.migration), -self._projects.duration).tolist()
        self._together: dict[tuple[str, float], list[int]] = defaultdict(list)
        for project in np.flatnonzero(np.isfinite(report.plan.migration) & (self._projects.successor != "")).tolist():
            self._together[self._projects.successor[project], report.plan.migration[project]].append(project)

    def action(self, outlay: Outlay) -> Action:
        pool, project, remarks = outlay.pool, self._model.project_of_pool[outlay.pool], self._remarks
        successor, label, together = self._projects.successor[project], "", ""
        if len(members := self._together.get((successor, self._plan.migration[project]), [])) > 1:
            label, total = f"Migration to {successor} on {outlay.due}", self._projects.cost[members].sum()
            cost, names = (
                "" if math.isnan(total) else f", at {remarks.money(total)} in all",
                self._projects.name[members[:4]],
            )
            together = f"It is one project with {len(members)} types{cost}: {listed(names.tolist())}."
        reason = sentences(
            f"Replace {self._what(project, outlay)}.",
            "That is its Replacement date." if self._projects.is_dated[project] else self._why(pool),
            remarks.what_remains[pool],
            remarks.choice[project],
            together,
            remarks.migration[project],
        )
        return Action.paying(outlay, self._projects.name[project], reason, label)

    def steps(self, outlay: Outlay, label: str) -> Iterator[Action]:
        """Those that lead up to a migration, unless it is declined."""
        project, status, money = (
            self._model.project_of_pool[outlay.pool],
            self._model.decisions.status,
            self._remarks.money,
        )
        name, start, today = self._projects.name[project], self._starts[project], self._today
        if status(outlay.id) == DECLINED:
            return
        if start < outlay.due:
            is_late = start < today and status(Kind.START_MIGRATION.id(name)) != DONE
            late = f" That was due on {start}: catch up, or enter a later Replacement date." if is_late else ""
            months = counted(max(round(self._projects.duration[project] / HOURS_PER_MONTH), 1), "month")
            reason = f"Start the work to replace {self._what(project, outlay)}, which takes {months}.{late}"
            yield Action(max(start, today), Kind.START_MIGRATION, name, reason, name, overdue=is_late, project=label)
        if self._projects.is_dated[project]:
            return
        reason = (
            f"Enter {outlay.due} as the Replacement date of {name} in Types. Otherwise the day is worked out afresh "
            "at each refresh: it moves away while nothing fails, and jumps forward when something does."
        )
        yield Action(today, Kind.ENTER_DATE, name, reason, name, project=label)
        break_even = self._report.others.break_even_cost[project]
        if self._projects.assumed[Assumption.PARTS_ONLY][project] and break_even > 0:
            reason = (
                f"Find out what it really costs to replace {name}, and enter that as its Migration cost. The plan "
                f"counts parts only, {money(outlay.cost)}. Above {money(break_even)} it is cheaper to buy spares"
                + (
                    ", and this is the last day to order them."
                    if self._model.pools.supply.is_made[outlay.pool]
                    else "."
                )
            )
            deadline = self._model.calendar.day(self._plan.planned.final_order[outlay.pool])
            yield Action(deadline, Kind.GET_QUOTE, name, reason, name, project=label)

    def _what(self, project: int, outlay: Outlay) -> str:
        successor = self._projects.successor[project]
        return f"{self._projects.name[project]}{f' with {successor}' if successor else ''} on {outlay.due}"

    def _why(self, pool: int) -> str:
        today, planned = self._plan.today, self._plan.planned
        return (
            f"Kept until {self._remarks.needed_until[pool]}, it would run out of spares with a chance of "
            f"{chance(today.run_out_risk[pool])}. Until the replacement, with {counted(planned.size[pool], 'spare')}, "
            f"it is {chance(planned.run_out_risk[pool])}."
        )
