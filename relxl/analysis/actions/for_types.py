"""What the plan asks for each type: purchases, and what is to be found out."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date

from relxl.analysis.actions.action import Action
from relxl.analysis.plan import remarks
from relxl.analysis.plan.remarks import chance
from relxl.analysis.plan.rows import Option, TypePlan
from relxl.analysis.plan.tables import PlanAnalysis
from relxl.dates import HOURS_PER_DAY
from relxl.model.decisions import Kind
from relxl.notes import percent
from relxl.plant.names import counted, listed

_LARGE_BATCH = 5


class TypeActions:
    def __init__(self, plan: PlanAnalysis) -> None:
        self.plan, self.today, self.currency = plan, plan.plant.settings.as_of, plan.plant.settings.currency

    def __iter__(self) -> Iterator[Action]:
        rows = self.plan.rows
        for at, row in enumerate(rows):
            yield from self._purchases(row, self.plan.rivals.get(at))
            yield from self._questions(row)
        yield from self._gaps(rows)

    def _purchases(self, row: TypePlan, rival: Option | None) -> Iterator[Action]:
        def purchase(due: date, kind: Kind, quantity: float, *reasons: str) -> Action:
            request = remarks.request(row, quantity, self.currency, "unit" if row.is_made else "used unit") + "."
            reason = " ".join([request, *reasons, *remarks.about_price(row)])
            return Action(due, kind, row.type, reason, row.type, quantity, round(quantity * row.price, 8))

        now = [self._why_hold(row)] if row.buy_now > 0 else []
        final = [_why_final(row), *self._alternatives(row, rival)] if row.final_buy > 0 else []
        if not row.is_made:
            if now or final:
                quantity = (row.buy_now if now else 0) + (row.final_buy if final else 0)
                yield purchase(self.today, Kind.FIND_SPARES, quantity, *now, *final, *remarks.what_remains(row))
            elif not row.replace_on and (remains := list(remarks.what_remains(row))):
                reason = " ".join([*remains, "Look for another source of units or of repairs."])
                yield Action(self.today, Kind.FIND_SPARES, row.type, reason, row.type)
            return
        if now:
            yield purchase(self.today, Kind.ORDER, row.buy_now, *now)
        if final and row.last_order:
            last_time_buy = purchase(row.last_order, Kind.LAST_TIME_BUY, row.final_buy, *final)
            yield last_time_buy._replace(overdue=row.is_last_order_late)

    def _why_hold(self, row: TypePlan) -> str:
        days, after = row.time_away / HOURS_PER_DAY, row.pool + row.buy_now
        waiting = f"{chance(row.wait_share)} of" if row.pool else "all"
        spares = counted(row.pool, "spare") if row.pool else "no spare"
        restocking = f"Restocking takes {counted(round(days), 'day')}{' on average' * (0 < row.scrap < 1)}. "
        # Where scrapped units are lost, the mean time away is no time that anything takes.
        text = restocking * (row.is_made or not row.scrap) + (
            f"With {spares} in stock, in repair or on order, {waiting} "
            f"failures wait for one; with {after:,.0f}, {chance(row.planned_wait_share)} do "
            f"(accepted: {percent(row.accepted_risk)})."
        )
        if row.batch > _LARGE_BATCH:
            text += " Its records show issues of many units at once: if those were planned work, take them out."
        if row.hold > row.hold_for_risk:
            text += " Holding so many costs less than the downtime that they save."
        if row.leaves_on and (row.leaves_on - self.today).days * HOURS_PER_DAY < row.order_time:
            text += f" But it is needed only until {row.leaves_on}, which is sooner than an order comes."
        return text

    def _alternatives(self, row: TypePlan, rival: Option | None) -> Iterator[str]:
        yield from remarks.shrinking(row)
        yield from remarks.about_dates(row)
        if not row.replace_on:
            yield from remarks.choice(row, rival, self.currency)

    def _questions(self, row: TypePlan) -> Iterator[Action]:
        question = ""
        if remarks.lacks_support_end(row):
            question = f"Until when will {row.type} be repaired? Enter the answer as its Support end."
        elif remarks.lacks_production_end(row):
            question = f"Until when can {row.type} be ordered? Enter the answer as its Production end."
        if question:
            yield Action(
                self.today, Kind.ASK_MAKER, row.type, " ".join([question, *remarks.about_dates(row)]), row.type
            )
        if row.rate_rising:
            reason = "History shows a rising failure rate, so its spares will go sooner than planned. Find the cause."
            yield Action(self.today, Kind.INVESTIGATE, row.type, reason, row.type)

    def _gaps(self, rows: Iterable[TypePlan]) -> Iterator[Action]:
        """One action for all the types that lack the same inputs."""
        lacking: dict[str, list[str]] = defaultdict(list)
        for row in rows:
            if row.missing:
                lacking[row.missing].append(row.type)
        for inputs, names in lacking.items():
            only = names[0] if len(names) == 1 else ""
            reason = f"The spares of {listed(names)} cannot be judged while this is unknown: {inputs}."
            yield Action(
                self.today,
                Kind.COMPLETE_DATA,
                only or f"{len(names):,} types",
                reason,
                only,
                own_id=Kind.COMPLETE_DATA.id(inputs),
            )


def _why_final(row: TypePlan) -> str:
    if row.is_made:
        ends = (
            f"Production ends on {row.production_end}" if row.production_end else f"Support ends on {row.support_end}"
        )
    else:
        ends = "It is out of production" + (
            f", and support ends on {row.support_end}" if row.stage == "II" else " and support"
        )
    renewals = f", {row.renewals:,.0f} of them for renewals," if row.renewals else ""
    until = f"its replacement on {row.leaves_on}" if row.replace_on else str(row.leaves_on)
    period = f" by {row.needed_until}" * bool(row.needed_until and row.needed_until != row.leaves_on)
    return (
        f"{ends}. It takes {counted(row.planned_pool, 'spare')} in all{renewals} to last until {until}. "
        f"The risk of running out is then {chance(row.planned_run_out_risk)} "
        f"(today: {chance(row.run_out_risk)}{period}; accepted: {percent(row.accepted_risk)})."
    )
