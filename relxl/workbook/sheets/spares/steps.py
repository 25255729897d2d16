"""The working columns between the inputs and the results."""

from functools import partial

import numpy as np
import pandas as pd

from relxl.arguments import Floats
from relxl.dates import HOURS_PER_DAY, NEVER
from relxl.resolving.field_lives import FROM_LIVES
from relxl.spares.poisson import stock_at_least
from relxl.spares.rates import FAILURES_WHEN_NONE_SEEN, observed_rate
from relxl.workbook import look
from relxl.workbook.live import AS_OF
from relxl.workbook.sheets.spares.formulas import HAS_FIELD_DATA, search_start, unless_blank
from relxl.workbook.xlsx.cells import Style, serials
from relxl.workbook.xlsx.formulas import literal
from relxl.workbook.xlsx.listing import Listed

_NO_STOCK = "none"  # any number is less than any text, so no stock reaches it


def of_the_plan(plan: pd.DataFrame) -> list[Listed]:
    step, day = partial(_step, plan), literal(HOURS_PER_DAY)
    lifetime_failures = plan.demand_rate * plan.lifetime_h
    own_field_rate = f"MAX([failures],{FAILURES_WHEN_NONE_SEEN})/[exposure]"
    history_rate = unless_blank(
        "history_exposure", f"MAX([history_failures],{FAILURES_WHEN_NONE_SEEN})/[history_exposure]"
    )
    all_exposure = "N([history_given_exposure])+N([history_bare_h])*N([installed])*[duty]"
    days_of_stock = f"INT(GAMMA.INV([accepted_risk],[stock]+1,1)/[demand_rate]/{day})"
    never = f"{serials(NEVER):.0f}"

    def at_least(mean: "pd.Series[float]") -> Floats:
        return stock_at_least(np.asarray(mean), plan.accepted_risk.to_numpy())

    return [
        step(
            "history_exposure",
            "All exposure in History [h]",
            look.COUNT,
            f'IF(OR(AND([installed]="",N([history_bare_h])>0),{all_exposure}=0),"",{all_exposure})',
        ),
        step(
            "field_rate",
            "Field rate [1/h]",
            look.SCIENTIFIC,
            f"IF({HAS_FIELD_DATA},{own_field_rate},{history_rate})",
            observed_rate(plan.failures, plan.exposure.mask(plan.rate_source == FROM_LIVES)),
        ),
        step(
            "by_records",
            "Demand is that of History",
            look.WORD,
            'AND([history_demand]<>"",OR([installed]="",[failure_rate]=""))',
        ),
        step(
            "demand_rate",
            "Demand of all units [1/h]",
            look.SCIENTIFIC,
            'IF([by_records],IF([installed]="",[history_demand],0),'
            f"{unless_blank('installed failure_rate', '[installed]*[duty]*[failure_rate]')})",
        ),
        step(
            "unsupported_from",
            "Shelf only from",
            look.DATE,
            f'IF([stage]="III",{AS_OF},[support_end])',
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
            f'AND([needed_until]<{AS_OF},[unsupported_from]<>"",[installed]<>0)',
        ),
        step(
            "is_incomplete",
            "An input is missing",
            look.WORD,
            'OR([shortfall]="",AND([unsupported_from]<>"",[lifetime_stock]=""),[is_overdue])',
        ),
        step(
            "stock_for_ok",
            "Stock with which Plan says OK",
            look.COUNT,
            "",
            plan.stock_for_ok.astype(object).fillna(_NO_STOCK),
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
