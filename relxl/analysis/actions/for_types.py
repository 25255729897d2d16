"""What the spares plan asks for: orders, last-time buys and the replacement of whole types."""

from collections.abc import Iterator
from datetime import date, timedelta
from math import nan
from typing import Any

import pandas as pd

from relxl.analysis.actions.action import Action, Kind, percent
from relxl.analysis.outages import Outages
from relxl.analysis.systems.remarks import listed
from relxl.dates import HOURS_PER_DAY, NEVER

_DATES = ("production_end", "support_end", "unsupported_from", "needed_until", "replace_by")


def actions_for_types(spares: pd.DataFrame, today: date, outages: Outages) -> Iterator[Action]:
    plan = spares.sort_values("risk", ascending=False, kind="stable")
    # Without a Horizon there is no lifetime stock, and any replace-by date is a deadline.
    runs_short = (plan.lifetime_stock > plan.stock) | (plan.needed_until.isna() & (plan.replace_by < NEVER))
    must_go = runs_short & (plan.stage != "I")
    plan = plan.assign(**{key: plan[key].to_numpy().astype("datetime64[D]").astype(object) for key in _DATES})

    yield from (_restock(row, today) for row in plan[(plan.shortfall > 0) & (plan.stage != "III")].itertuples())
    yield from (_last_time_buy(row) for row in plan[plan.order_later > 0].itertuples())
    yield from (_replacement(row, today, outages) for row in plan[must_go].itertuples())
    for name in plan.type[plan.rate_rising]:
        reason = "History shows a rising failure rate, so its spares will go sooner than planned. Find the cause."
        yield Action(today, Kind.INVESTIGATE, name, nan, nan, reason)
    for inputs, names in plan[plan.is_incomplete].groupby("missing", sort=False).type:
        subject = names.iloc[0] if len(names) == 1 else f"{len(names):,} types"
        reason = f"The spares of {listed(names.tolist())} cannot be judged while this is unknown: {inputs}."
        yield Action(today, Kind.COMPLETE_DATA, subject, nan, nan, reason)


def _restock(row: Any, today: date) -> Action:
    days = row.period_h / HOURS_PER_DAY
    reason = (
        f"With {row.stock:.0f} in stock, the risk of running out during a repair time of {days:.4g} days "
        f"is {percent(row.risk)}, above the accepted {percent(row.accepted_risk)}."
    )
    if row.stage == "II":
        reason += " It is out of production: look for used units, or shorten the repair time."
    if row.needed_until and 0 <= (row.needed_until - today).days < days:
        reason += f" But it is needed only until {row.needed_until}, which is sooner than that."
    kind = Kind.ORDER if row.stage == "I" else Kind.FIND_SPARES
    return Action(today, kind, row.type, row.shortfall, row.shortfall * row.unit_cost, reason)


def _last_time_buy(row: Any) -> Action:
    """The order that is due now counts towards it, so that no unit is bought twice."""
    ends, day = ("Production", row.production_end) if row.production_end else ("Support", row.support_end)
    quantity = row.order_later
    reason = (
        f"{ends} ends on {day}, and the time without support, from {row.unsupported_from} to {row.needed_until}, "
        f"needs {row.lifetime_stock:.0f} spares. The stock is {row.stock:.0f}"
        + (f", with {row.shortfall:.0f} more to order now." if row.shortfall > 0 else ".")
    )
    if row.prudent_last_time_buy > row.last_time_buy:
        reason += f" To allow for an uncertain rate, buy {row.prudent_last_time_buy - row.shortfall:.0f}."
    return Action(day - timedelta(1), Kind.LAST_TIME_BUY, row.type, quantity, quantity * row.unit_cost, reason)


def _replacement(row: Any, today: date, outages: Outages) -> Action:
    outage = outages.last_by(row.replace_by)
    support = f"Support {'ended' if row.stage == 'III' else 'ends'} on {row.support_end}"
    reason = f"{support}, and a stock of {row.stock:.0f} keeps to the accepted risk only until {row.replace_by}"
    if not outages.are_known:
        due, reason = row.replace_by, f"{reason}."
    elif outage is None:
        due, reason = today, f"{reason}, which is before the next outage."
    else:
        due, reason = outage, f"{reason}. This is the last outage before then."
    if row.needed_until:
        reason += f" Another {row.lifetime_stock - row.stock:.0f} in stock would carry it to {row.needed_until}."
    return Action(due, Kind.REPLACE_TYPE, row.type, row.installed, row.installed * row.unit_cost, reason)
