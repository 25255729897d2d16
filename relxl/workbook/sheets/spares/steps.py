"""The working columns between the inputs and the results."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from relxl.analysis.spares.classic import AT_RISK, MISSING_DATA, OK, SHORT_LATER
from relxl.arguments import Floats
from relxl.dates import HOURS_PER_DAY, NEVER
from relxl.spares.poisson import stock_at_least
from relxl.spares.rates import FAILURES_WHEN_NONE_SEEN, observed_rate
from relxl.workbook import look
from relxl.workbook.live import AS_OF
from relxl.workbook.sheets import frame
from relxl.workbook.sheets.spares.formulas import HAS_FIELD_DATA, search_start, unless_blank
from relxl.workbook.xlsx.cells import Style, serials
from relxl.workbook.xlsx.listing import Listed
from relxl.workbook.xlsx.sheet import literal


def of_the_plan(plan: pd.DataFrame) -> list[Listed]:
    step, day = partial(_step, plan), literal(HOURS_PER_DAY)
    demand_rate = plan.installed * plan.failure_rate
    lifetime_failures = demand_rate * plan.lifetime_h
    own_field_rate = f"MAX([failures],{FAILURES_WHEN_NONE_SEEN})/[exposure]"
    days_of_stock = f"INT(GAMMA.INV([accepted_risk],[stock]+1,1)/[demand_rate]/{day})"
    never = f"{serials(NEVER):.0f}"

    def at_least(mean: "pd.Series[float]") -> Floats:
        return stock_at_least(np.asarray(mean), plan.accepted_risk.to_numpy())

    return [
        step(
            "field_rate",
            "Field rate [1/h]",
            look.SCIENTIFIC,
            f"IF({HAS_FIELD_DATA},{own_field_rate},{unless_blank('history_rate', '[history_rate]')})",
            observed_rate(plan.failures, plan.exposure),
        ),
        step(
            "demand_rate",
            "Demand of all units [1/h]",
            look.SCIENTIFIC,
            unless_blank("installed failure_rate", "[installed]*[failure_rate]"),
            demand_rate,
        ),
        step(
            "unsupported_from",
            "Shelf only from",
            look.DATE,
            unless_blank("support_end", f"MAX([support_end],{AS_OF})"),
        ),
        step(
            "lifetime_h",
            "Time on the shelf only [h]",
            look.COUNT,
            unless_blank("unsupported_from needed_until", f"MAX([needed_until]-[unsupported_from],0)*{day}"),
        ),
        step("period", "Period [h]", look.COUNT, 'IF([stage]="III",[lifetime_h],[repair_time])', plan.period_h),
        step(
            "lifetime_failures",
            "Lifetime failures",
            look.NUMBER,
            unless_blank("demand_rate lifetime_h", "[demand_rate]*[lifetime_h]"),
            lifetime_failures,
        ),
        step(
            "lasts_until",
            "Stock lasts until",
            look.DATE,
            unless_blank(
                "unsupported_from demand_rate stock",
                f"IF([demand_rate]=0,{never},MIN([unsupported_from]+{days_of_stock},{never}))",
            ),
            plan.replace_by,
        ),
        step(
            "required_from",
            "Required stock is at least",
            look.COUNT,
            search_start("expected_failures"),
            at_least(plan.expected_failures),
        ),
        step(
            "lifetime_from",
            "Lifetime stock is at least",
            look.COUNT,
            search_start("lifetime_failures"),
            at_least(lifetime_failures),
        ),
        step(
            "is_overdue",
            "Replacement overdue",
            look.WORD,
            f'AND([needed_until]<={AS_OF},[support_end]<>"",[installed]<>0)',
        ),
        step(
            "is_incomplete",
            "An input is missing",
            look.WORD,
            'OR([shortfall]="",AND(OR([support_end]<>"",[stage]<>"I"),[lifetime_stock]=""),[is_overdue])',
        ),
    ]


def of_the_summary(plan: pd.DataFrame) -> list[Listed]:
    """What the Summary adds up and ranks. A rank ends in the row number, so that no two are equal."""
    step = partial(_step, plan)
    sheet_rows = frame.HEADER_ROW + 1 + np.arange(len(plan))
    order_now = plan.shortfall.where(plan.stage == "I").fillna(0).to_numpy()
    order_later = plan.order_later.to_numpy()
    last_order = np.fmin(serials(plan.production_end), serials(plan.support_end))
    # Within a status, the higher risk, the earlier date or the greater need comes first.
    by_status = {
        OK: ("N([risk])", plan.risk),
        MISSING_DATA: ("2-1/(1+N([required_stock]))", 2 - 1 / (1 + plan.required_stock.fillna(0))),
        SHORT_LATER: ("3-[lasts_until]/10^7", 3 - serials(plan.replace_by) / 1e7),
        AT_RISK: ("3+[risk]", 3 + plan.risk),
    }
    statuses = ",".join(map(literal, by_status))
    score = f"CHOOSE(MATCH([status],{{{statuses}}},0),{','.join(text for text, _ in by_status.values())})"
    scores = np.select([plan.status == s for s in by_status], [np.asarray(value) for _, value in by_status.values()])
    urgency = np.floor(scores * 1e7 + 0.5) * 1e6 - sheet_rows
    order_rank = np.select([order_now > 0, order_later > 0], [urgency, (3e6 - last_order) * 1e6 - sheet_rows], np.nan)
    rank_style = replace(look.PLAIN, number_format="0.00E+00")
    return [
        step("order_now", "Order now", look.COUNT, 'IF([stage]="I",N([shortfall]),0)', order_now),
        step(
            "order_later",
            "Order later",
            look.COUNT,
            'IF(AND([stage]="I",[stock]<>""),MAX(N([lifetime_stock])-[stock]-[order_now],0),0)',
        ),
        step(
            "last_order",
            "Last chance to order",
            look.DATE,
            'IF([order_later]>0,MIN([production_end],[support_end]),"")',
            np.where(order_later > 0, last_order, np.nan),
        ),
        step(
            "cost_now",
            "Cost now",
            look.MONEY,
            unless_blank("unit_cost", "[order_now]*[unit_cost]"),
            order_now * plan.unit_cost,
        ),
        step(
            "cost_later",
            "Cost later",
            look.MONEY,
            unless_blank("unit_cost", "[order_later]*[unit_cost]"),
            order_later * plan.unit_cost,
        ),
        step("urgency", "Rank by urgency", rank_style, f"ROUND(IFERROR({score},5)*10^7,0)*10^6-ROW()", urgency),
        step(
            "order_rank",
            "Rank among orders",
            rank_style,
            'IFERROR(IF([order_now]>0,[urgency],IF([order_later]>0,(3*10^6-[last_order])*10^6-ROW(),"")),"")',
            order_rank,
        ),
    ]


def _step(
    plan: pd.DataFrame,
    key: str,
    title: str,
    style: Style,
    formula: str | list[str],
    values: "pd.Series[float] | Floats | None" = None,
) -> Listed:
    return Listed(key, title, np.asarray(plan[key] if values is None else values), style, formula)
