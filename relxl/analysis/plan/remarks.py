"""The plan in words: what else was considered, and each assumption that decides something."""

import math
from collections.abc import Iterator

from relxl.analysis.plan.rows import Option, TypePlan
from relxl.notes import percent
from relxl.plant.names import counted


def money(amount: float, currency: str) -> str:
    """
    >>> money(1234.5678, "EUR"), money(8.5, "")
    ('1,235 EUR', '8.50')
    """
    return f"{amount:,.{2 if amount < 100 and amount % 1 else 0}f} {currency}".rstrip()


def chance(share: float) -> str:
    """
    >>> chance(0.0), chance(2.5e-7), chance(0.05312)
    ('0%', 'under 0.01%', '5.31%')
    """
    return "under 0.01%" if 0 < share < 1e-4 else percent(share)


def request(row: TypePlan, quantity: float, currency: str, noun: str = "unit") -> str:
    price = "" if math.isnan(row.price) else f" at {money(row.price, currency)}{' each' * (quantity != 1)}"
    return f"Buy {counted(quantity, noun)} of {row.type}{price}"


def about(row: TypePlan, rival: Option | None, currency: str) -> str:
    """`rival` is the runner-up; for a type with a Replacement date, what would be chosen without it."""
    return " ".join([*_shortcomings(row), *choice(row, rival, currency), *_hold(row), *assumptions(row)])


def _shortcomings(row: TypePlan) -> Iterator[str]:
    if row.missing:
        yield f"Unknown: {row.missing}."
    if row.is_overdue:
        yield "Its Replacement date has passed, so it is planned as if it had none."
    yield from what_remains(row)
    yield from shrinking(row)


def shrinking(row: TypePlan) -> Iterator[str]:
    if row.below_hold_from:
        yield f"By {row.below_hold_from} the pool is expected to be below Hold, so more failures will wait."


def what_remains(row: TypePlan) -> Iterator[str]:
    scarce = f"with {counted(row.available, 'used unit')} available" if math.isfinite(row.available) else ""
    if row.planned_run_out_risk > row.accepted_risk:
        option = "That date does not keep" if row.is_dated else "No option keeps"
        yield f"{option} the accepted risk {scarce}: a run-out risk of {percent(row.planned_run_out_risk)} remains."
    if row.pool + row.buy_now < row.hold_for_risk:
        yield f"Hold cannot be reached {scarce}: {percent(row.planned_wait_share)} of failures will wait."


def choice(row: TypePlan, rival: Option | None, currency: str) -> Iterator[str]:
    if row.is_dated:
        if rival and rival.present_cost < row.present_cost - 1:
            saving = money(row.present_cost - rival.present_cost, currency)
            yield f"Without its Replacement date it would cost {saving} less to {_in_words(rival)}."
        elif rival and row.planned_run_out_risk > row.accepted_risk:
            yield f"To keep the accepted risk, {_in_words(rival)}."
    elif row.runs_short and not row.is_priced:
        lacking = "price" if math.isnan(row.price) else "Migration cost"
        yield f"There is no {lacking}, so buying and replacing are not compared by cost."
    elif row.runs_short:
        if rival:
            own = "" if math.isnan(row.present_cost) else f" against {money(row.present_cost, currency)}"
            other = money(rival.present_cost, currency)
            yield f"The runner-up is to {_in_words(rival)}, at a present cost of {other}{own}."
        if row.break_even_cost > 0:
            yield break_even(row, currency)


def break_even(row: TypePlan, currency: str) -> str:
    cheaper, cost_is, price_is = ("keeping", "above", "below") if row.replace_on else ("replacing", "below", "above")
    price = f", or a price {price_is} {money(row.break_even_price, currency)}" if row.break_even_price > 0 else ""
    cost = money(row.break_even_cost, currency)
    return f"Break-even: {cheaper} it would be cheaper at a Migration cost {cost_is} {cost}{price}."


def _in_words(option: Option) -> str:
    steps = [f"buy {option.final_buy:,.0f}"] * (option.final_buy > 0)
    return " and ".join([*steps, f"replace it on {option.replace_on}" if option.replace_on else "keep it"])


def _hold(row: TypePlan) -> Iterator[str]:
    if row.hold > row.hold_for_risk:
        yield f"Hold is {row.hold:,.0f} and not {row.hold_for_risk:,.0f}, since holding costs less than the downtime."
    elif row.hold == 0 and row.wait_share > row.accepted_risk:
        unlikely = f"the chance of any failure by {row.needed_until} is within the accepted risk"
        yield f"No spare is held, since {unlikely if row.is_critical else 'it is not Critical'}."


def assumptions(row: TypePlan) -> Iterator[str]:
    if row.is_ageing:
        yield "Its failures follow the ages of its units."
    if row.never_renewed > 0:
        yield f"No renewal is planned for {counted(row.never_renewed)} with no In service date in Components."
    if row.is_downtime_unweighed:
        yield "Its Downtime cost counts only where there is a price and a Holding cost to weigh it against."
    yield from about_dates(row)
    is_compared = row.runs_short and not row.is_dated and row.is_priced
    if is_compared or row.buy_now + row.final_buy > 0:
        yield from about_price(row)
    if is_compared or row.replace_on:
        yield from about_migration(row)


def about_dates(row: TypePlan) -> Iterator[str]:
    if lacks_support_end(row):
        yield "Support end is blank, so repairs are taken to end with production."
    elif lacks_production_end(row):
        yield "Production end is blank, so it is taken to be on sale until support ends."
    elif not row.production_end and not row.support_end:
        yield "Taken to stay on sale, since Production end is blank."


def lacks_support_end(row: TypePlan) -> bool:
    if not row.production_end or row.support_end or row.installed == 0:
        return False
    return row.needed_until is None or row.production_end < row.needed_until


def lacks_production_end(row: TypePlan) -> bool:
    return row.is_made and row.final_buy > 0 and not row.production_end


def about_price(row: TypePlan) -> Iterator[str]:
    if not row.is_made and math.isnan(row.used_price) and not math.isnan(row.price):
        yield "Used price is blank: three times the Unit cost is a guess."


def about_migration(row: TypePlan) -> Iterator[str]:
    if row.migration_is_parts_only and not math.isnan(row.migration_cost):
        yield "Migration cost is blank: the figure is for parts only."
    if math.isnan(row.migration_time) and not row.is_dated:
        yield "Migration time is blank, so none is allowed for."
