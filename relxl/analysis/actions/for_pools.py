"""Why each purchase and renewal is made, and what is to be found out about the types."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from relxl.analysis.plan.remarks import chance
from relxl.analysis.plan.tables import PlanAnalysis
from relxl.dates import HOURS_PER_DAY
from relxl.model.actions import Action, Kind
from relxl.model.assumptions import Assumption
from relxl.notes import percent, sentences
from relxl.plant.names import counted, listed

_LARGE_BATCH = 5


class PurchaseReasons:
    def __init__(self, report: PlanAnalysis) -> None:
        self._report, self._plan, self._remarks = report, report.plan, report.remarks
        self._pools, self._planned = report.plan.model.pools, report.plan.planned
        self._in_large_batches = set(report.pool[report.resolved.estimate.batch > _LARGE_BATCH].tolist())

    def explained(self, outlay: Action) -> Action:
        return outlay._replace(reason=self._why_renewals(outlay) if outlay.outage else self._why(outlay))

    def _why(self, outlay: Action) -> str:
        pool, remarks = outlay.pool, self._remarks
        if math.isnan(outlay.quantity):
            return f"{remarks.what_remains[pool]} Look for another source of units or of repairs."
        return sentences(
            f"{remarks.request(outlay)}.",
            self._why_hold(pool) if outlay.kind is not Kind.LAST_TIME_BUY and self._planned.buy_now[pool] > 0 else "",
            self._why_final(pool) if outlay.kind is not Kind.ORDER and self._planned.final_buy[pool] > 0 else "",
            remarks.what_remains[pool] if outlay.kind is Kind.FIND_SPARES else "",
            remarks.price[pool],
        )

    def _why_hold(self, pool: int) -> str:
        plan, planned, supply, size = self._plan, self._planned, self._pools.supply, self._pools.size[pool]
        text = (
            f"With {counted(size, 'spare') if size else 'no spare'} in stock, in repair or on order, "
            f"{chance(plan.today.wait_share[pool]) + ' of' if size else 'all'} failures wait for one; "
            f"with {planned.standing[pool]:,.0f}, {chance(planned.wait_share[pool])} do "
            f"(accepted: {percent(self._pools.accepted_risk[pool])})."
        )
        # Where scrapped units are lost, the mean lead time is no time that anything takes.
        if supply.is_made[pool] or not supply.scrap[pool]:
            days = counted(round(supply.lead_time[pool] / HOURS_PER_DAY), "day")
            text = f"Restocking takes {days}{' on average' if 0 < supply.scrap[pool] < 1 else ''}. {text}"
        if pool in self._in_large_batches:
            text += " Its records show issues of many units at once: if those were planned work, take them out."
        if plan.basis.hold[pool] > plan.basis.hold_for_risk[pool]:
            text += " Holding so many costs less than the downtime that they save."
        if planned.until[pool] < supply.order_time[pool]:
            leaves = self._remarks.leaves_on[pool]
            text += f" But it is needed only until {leaves}, which is sooner than an order comes."
        return text

    def _why_final(self, pool: int) -> str:
        plan, pools, planned, remarks = self._plan, self._pools, self._planned, self._remarks
        if pools.supply.is_made[pool]:
            ending = "Support" if pools.assumed[Assumption.SOLD_UNTIL_SUPPORT_ENDS][pool] else "Production"
            ends = f"{ending} ends on {pools.production_end[pool]}"
        elif pools.supply.is_supported[pool]:
            ends = f"It is out of production, and support ends on {pools.support_end[pool]}"
        else:
            ends = "It is out of production and support"
        renewals = f", {planned.renewals[pool]:,.0f} of them for renewals," if planned.renewals[pool] else ""
        accepted = percent(pools.accepted_risk[pool])
        is_kept, leaves = math.isinf(planned.migration[pool]), remarks.leaves_on[pool]
        period = "" if remarks.needed_until[pool] in (None, leaves) else f" by {remarks.needed_until[pool]}"
        return sentences(
            f"{ends}. It takes {counted(planned.size[pool], 'spare')} in all{renewals} to last until "
            f"{'' if is_kept else 'its replacement on '}{leaves}. "
            f"The risk of running out is then {chance(planned.run_out_risk[pool])} "
            f"(today: {chance(plan.today.run_out_risk[pool])}{period}; accepted: {accepted}).",
            remarks.shrinking[pool],
            remarks.dates[pool],
            remarks.choice[plan.model.project_of_pool[pool]] if is_kept else "",
        )

    def _why_renewals(self, outlay: Action) -> str:
        order_time = self._pools.supply.order_time[outlay.pool]
        work = "renewal" if outlay.quantity == 1 else "renewals"
        text = f"{self._remarks.request(outlay)}, for the {work} at the outage of {outlay.outage}."
        if math.isnan(order_time):
            text += " Order time and Repair time are blank, so no time is allowed for delivery."
        else:
            text += f" An order takes {counted(round(order_time / HOURS_PER_DAY), 'day')}."
        if outlay.overdue:
            text += " That is too long: ask for quicker delivery, or put the renewals off."
        if (surplus := self._report.surplus[outlay.pool]) > 0:
            text += f" The pool has a surplus of {surplus:,.0f}: what is left of that by then need not be bought."
        return text


def renewals(report: PlanAnalysis, advice: Sequence[Action]) -> Iterator[Action]:
    """A component is renewed until its fleet leaves. The cost of a unit stands where it is bought."""
    plan, pools, calendar = report.plan, report.plan.model.pools, report.plan.model.calendar
    due = plan.renewals.take(~(plan.renewals.hours >= np.append(plan.planned.until, np.nan)[plan.renewals.pool]))
    names, types = (report.plant.components[key].to_numpy()[due.component] for key in ("component", "type"))
    effects = {(each.subject, each.due): each.reason for each in advice if each.kind is Kind.RENEW}
    is_obsolete = due.day >= np.append(pools.production_end, np.datetime64("NaT", "D"))[due.pool]
    columns = (each.tolist() for each in (names, types, due.pool, due.day, due.life_end, is_obsolete))
    for name, of_type, pool, day, end, from_spares in zip(*columns, strict=True):
        life = f"Its shortest expected life {'ended' if end <= calendar.today else 'ends'} on {end}." if end else ""
        source, cost = ("The plan provides the new unit.", 0.0) if pool >= 0 else ("", math.nan)
        if from_spares:
            source = f"The plan takes the new unit from the spares, since {pools.name[pool]} is then out of production."
            source = sentences(source, report.remarks.shrinking[pool])
        reason, is_late = sentences(life, effects.get((name, day), ""), source), bool(end and end < calendar.today)
        yield Action(day, Kind.RENEW, name, reason, of_type, 1, cost, Kind.RENEW.id(name, end), is_late)


def questions(report: PlanAnalysis) -> Iterator[Action]:
    today, model, remarks = report.plant.settings.as_of, report.plan.model, report.remarks
    for pool in np.flatnonzero(remarks.lacks_support_end + remarks.lacks_production_end):
        name = model.pools.name[pool]
        if remarks.lacks_support_end[pool]:
            question = f"Until when will {name} be repaired? Enter the answer as its Support end."
        else:
            question = f"Until when can {name} be ordered? Enter the answer as its Production end."
        yield Action(today, Kind.ASK_MAKER, name, f"{question} {remarks.dates[pool]}", name)
    for name in model.fleets.type[report.resolved.estimate.rate_rising]:
        reason = "History shows a rising failure rate, so its spares will go sooner than planned. Find the cause."
        yield Action(today, Kind.INVESTIGATE, name, reason, name)
    # One action for all the types that lack the same inputs.
    lacking: dict[str, list[str]] = defaultdict(list)
    for at in np.flatnonzero(report.missing):
        lacking[report.missing[at]].append(model.fleets.type[at])
    for inputs, names in lacking.items():
        only, kind = names[0] if len(names) == 1 else "", Kind.COMPLETE_DATA
        reason = f"The spares of {listed(names)} cannot be judged while this is unknown: {inputs}."
        yield Action(today, kind, only or f"{len(names):,} types", reason, only, own_id=kind.id(inputs))
