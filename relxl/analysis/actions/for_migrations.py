"""The types that are replaced, and the steps that lead up to each replacement."""

import math
from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from relxl.analysis.actions.action import Action
from relxl.analysis.plan import remarks
from relxl.analysis.plan.remarks import chance, money
from relxl.analysis.plan.rows import Option, TypePlan
from relxl.analysis.plan.tables import PlanAnalysis
from relxl.dates import HOURS_PER_MONTH
from relxl.model.calendar import shifted
from relxl.model.decisions import DECLINED, DONE, Kind
from relxl.plant.names import counted, listed
from relxl.plant.periods import days_of


class Migrations:
    def __init__(self, plan: PlanAnalysis) -> None:
        self.plan, self.today, self.currency = plan, plan.plant.settings.as_of, plan.plant.settings.currency
        self.projects: dict[tuple[str, date], list[TypePlan]] = defaultdict(list)
        for row in plan.rows:
            if row.replace_on and row.successor:
                self.projects[row.successor, row.replace_on].append(row)

    def __iter__(self) -> Iterator[Action]:
        figures = self.plan.figures
        starts = shifted(days_of(figures.replace_on), -figures.migration_time.to_numpy())
        for at, (row, start) in enumerate(zip(self.plan.rows, starts.tolist(), strict=True)):
            if row.replace_on:
                yield (replacement := self._replacement(row, row.replace_on, self.plan.rivals.get(at)))
                if self.plan.inputs.decisions.status(replacement.id) != DECLINED:
                    yield from self._steps(row, replacement._replace(quantity=math.nan, cost=math.nan), start)

    def _replacement(self, row: TypePlan, day: date, rival: Option | None) -> Action:
        project, members = "", self.projects.get((row.successor, day), [])
        reasons = [f"Replace {_what(row)}.", _why(row), *remarks.what_remains(row)]
        reasons += remarks.choice(row, rival, self.currency)
        if len(members) > 1:
            project, total = f"Migration to {row.successor} on {day}", sum(each.migration_cost for each in members)
            cost = "" if math.isnan(total) else f", at {money(total, self.currency)} in all"
            names = listed([each.type for each in members[:4]])
            reasons.append(f"It is one project with {len(members)} types{cost}: {names}.")
        reason = " ".join([*reasons, *remarks.about_migration(row)])
        return Action(
            day, Kind.REPLACE_TYPE, row.type, reason, row.type, row.installed, row.migration_cost, project=project
        )

    def _steps(self, row: TypePlan, step: Action, start: date | None) -> Iterator[Action]:
        if start and start < step.due:
            has_started = self.plan.inputs.decisions.status(Kind.START_MIGRATION.id(row.type)) == DONE
            is_late = start < self.today and not has_started
            late = f" That was due on {start}: catch up, or enter a later Replacement date." * is_late
            months = counted(max(round(row.migration_time / HOURS_PER_MONTH), 1), "month")
            reason = f"Start the work to replace {_what(row)}, which takes {months}.{late}"
            yield step._replace(due=max(start, self.today), action=Kind.START_MIGRATION, reason=reason, overdue=is_late)
        if row.is_dated:
            return
        reason = (
            f"Enter {step.due} as the Replacement date of {row.type} in Types. Otherwise the day is worked out afresh "
            "at each refresh: it moves away while nothing fails, and jumps forward when something does."
        )
        yield step._replace(due=self.today, action=Kind.ENTER_DATE, reason=reason)
        if row.migration_is_parts_only and row.break_even_cost > 0:
            deadline = row.last_order if row.is_made and row.last_order else self.today
            reason = (
                f"Find out what it really costs to replace {row.type}, and enter that as its Migration cost. The plan "
                f"counts parts only, {money(row.migration_cost, self.currency)}. Above "
                f"{money(row.break_even_cost, self.currency)} it is cheaper to buy spares"
                + (", and this is the last day to order them." if row.is_made else ".")
            )
            yield step._replace(due=deadline, action=Kind.GET_QUOTE, reason=reason)


def _what(row: TypePlan) -> str:
    return f"{row.type}{f' with {row.successor}' if row.successor else ''} on {row.replace_on}"


def _why(row: TypePlan) -> str:
    if row.is_dated:
        return "That is its Replacement date."
    return (
        f"Kept until {row.needed_until}, it would run out of spares with a chance of {chance(row.run_out_risk)}. "
        f"Until the replacement, with {counted(row.planned_pool, 'spare')}, it is {chance(row.planned_run_out_risk)}."
    )
