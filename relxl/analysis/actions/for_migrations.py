"""Why each project is done, and the steps that lead up to it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from relxl.analysis.plan.remarks import chance
from relxl.analysis.plan.tables import PlanAnalysis
from relxl.dates import HOURS_PER_MONTH
from relxl.model.actions import DECLINED, DONE, Action, Kind
from relxl.model.assumptions import Assumption
from relxl.model.calendar import shifted
from relxl.notes import sentences
from relxl.plant.names import counted, listed

_Step = tuple[date, Kind, str, bool]  # due, kind, reason, and whether it is overdue


def migrations(report: PlanAnalysis, outlays: Sequence[Action]) -> Iterator[Action]:
    plan, model, remarks = report.plan, report.plan.model, report.remarks
    projects = model.project_of_pool[[each.pool for each in outlays]]
    successors = model.projects.successor[projects]
    starts = shifted(model.calendar.dates(plan.migration[projects]), -model.projects.duration[projects]).tolist()
    together: dict[tuple[str, date], list[Action]] = defaultdict(list)
    for outlay, successor in zip(outlays, successors, strict=True):
        together[successor, outlay.due].append(outlay)
    for outlay, project, successor, start in zip(outlays, projects, successors, starts, strict=True):
        what = f"{outlay.subject}{f' with {successor}' if successor else ''} on {outlay.due}"
        why = "That is its Replacement date." if model.projects.is_dated[project] else _why(report, outlay.pool)
        reasons, label = [f"Replace {what}.", why, remarks.what_remains[outlay.pool], remarks.choice[project]], ""
        if successor and len(members := together[successor, outlay.due]) > 1:
            label, total = f"Migration to {successor} on {outlay.due}", sum(each.cost for each in members)
            cost = "" if math.isnan(total) else f", at {remarks.money(total)} in all"
            names = listed([each.subject for each in members[:4]])
            reasons.append(f"It is one project with {len(members)} types{cost}: {names}.")
        yield outlay._replace(reason=sentences(*reasons, remarks.migration[project]), project=label)
        if model.decisions.status(outlay.id) != DECLINED:
            for due, kind, reason, is_late in _steps(report, outlay, project, what, start):
                yield Action(due, kind, outlay.subject, reason, outlay.type, overdue=is_late, project=label)


def _why(report: PlanAnalysis, pool: int) -> str:
    today, planned = report.plan.today, report.plan.planned
    return (
        f"Kept until {report.remarks.needed_until[pool]}, it would run out of spares with a chance of "
        f"{chance(today.run_out_risk[pool])}. Until the replacement, with {counted(planned.size[pool], 'spare')}, "
        f"it is {chance(planned.run_out_risk[pool])}."
    )


def _steps(report: PlanAnalysis, outlay: Action, project: int, what: str, start: date) -> Iterator[_Step]:
    model, name, today, money = report.plan.model, outlay.subject, report.plant.settings.as_of, report.remarks.money
    if start < outlay.due:
        is_late = start < today and model.decisions.status(Kind.START_MIGRATION.id(name)) != DONE
        late = f" That was due on {start}: catch up, or enter a later Replacement date." if is_late else ""
        months = counted(max(round(model.projects.duration[project] / HOURS_PER_MONTH), 1), "month")
        reason = f"Start the work to replace {what}, which takes {months}.{late}"
        yield max(start, today), Kind.START_MIGRATION, reason, is_late
    if model.projects.is_dated[project]:
        return
    reason = (
        f"Enter {outlay.due} as the Replacement date of {name} in Types. Otherwise the day is worked out afresh "
        "at each refresh: it moves away while nothing fails, and jumps forward when something does."
    )
    yield today, Kind.ENTER_DATE, reason, False
    if model.projects.assumed[Assumption.PARTS_ONLY][project] and (even := report.others.break_even_cost[project]) > 0:
        reason = (
            f"Find out what it really costs to replace {name}, and enter that as its Migration cost. The plan "
            f"counts parts only, {money(outlay.cost)}. Above {money(even)} it is cheaper to buy spares"
            + (", and this is the last day to order them." if model.pools.supply.is_made[outlay.pool] else ".")
        )
        yield model.calendar.day(model.pools.final_order[outlay.pool]), Kind.GET_QUOTE, reason, False
