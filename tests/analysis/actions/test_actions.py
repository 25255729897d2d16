"""The type is that of the worked examples: 40 units at 2e-6 per hour, whose 3 spares last 17079 h at a 5% risk."""

import math
from dataclasses import replace
from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from relxl.analysis import Analysis
from relxl.analysis.actions import cost_by_year
from relxl.analysis.outages import Outages
from relxl.analysis.results.fields import cells
from relxl.plant.model import Plant, Settings, frame
from relxl.plant.tables import COMPONENTS, STRUCTURE, TYPES

TODAY, OUTAGE, YEAR = date(2027, 1, 1), date(2027, 6, 1), 8760
SETTINGS = Settings(TODAY, horizon=date(2040, 1, 1), repair_time=YEAR, next_outage=OUTAGE)


def of_type(settings=SETTINGS, **columns):
    columns = {"type": "CPU", "installed": 40, "failure_rate": 2e-6, "stock": 3, "unit_cost": 100} | columns
    return Plant(settings, frame(TYPES, **{key: [value] for key, value in columns.items()}))


def of_system(kind, limit, **columns):
    names = tuple(columns["component"])
    structure = frame(STRUCTURE, node=["Top"], kind=[kind], inputs=[names], q_limit=[limit])
    return Plant(SETTINGS, components=frame(COMPONENTS, **columns), structure=structure)


def actions(plant):
    return [tuple(row[:5]) for row in cells("actions", Analysis(plant).actions)[1:]]


def reasons(plant):
    return " ".join(Analysis(plant).actions.reason)


def test_a_healthy_type_needs_nothing():
    assert actions(of_type()) == []


def test_a_shortfall_is_ordered_now_or_found_once_production_has_ended():
    assert actions(of_type(stock=0)) == [(TODAY, "Order", "CPU", 2, 200)]
    assert "50.4%, above the accepted 5%" in reasons(of_type(stock=0))  # 1 - exp(-0.7008)
    obsolete = of_type(stock=0, production_end=TODAY, support_end=SETTINGS.horizon)
    assert actions(obsolete) == [(TODAY, "Find spares", "CPU", 2, 200)]


def test_the_order_and_the_last_time_buy_add_up_to_the_lifetime_stock():
    plant = of_type(stock=1, production_end=date(2029, 1, 1), support_end=date(2032, 1, 1))
    lifetime = stats.poisson.ppf(0.95, 40 * 2e-6 * 24 * (date(2040, 1, 1) - date(2032, 1, 1)).days)
    assert actions(plant) == [
        (TODAY, "Order", "CPU", 1, 100),
        (date(2028, 12, 31), "Last-time buy", "CPU", lifetime - 2, 100 * (lifetime - 2)),
    ]
    years = cost_by_year(Analysis(plant).actions)
    assert years.cost.to_dict() == {2027: 100, 2028: 100 * (lifetime - 2)}


@pytest.mark.parametrize(
    ("settings", "stock", "due"),
    [
        (SETTINGS, 3, date(2028, 5, 31)),  # the stock lasts until 2028-12-12
        (replace(SETTINGS, horizon=None), 3, date(2028, 5, 31)),
        (replace(SETTINGS, next_outage=None), 3, date(2028, 12, 12)),
        (SETTINGS, 0, TODAY),  # no outage comes in time
    ],
)
def test_an_obsolete_type_is_replaced_at_the_last_outage_in_time(settings, stock, due):
    plant = of_type(settings, stock=stock, production_end=date(2020, 1, 1), support_end=date(2025, 1, 1))
    assert (due, "Replace type", "CPU", 40, 4000) in actions(plant)


def test_an_unknown_price_is_not_a_cost_of_zero():
    assert actions(of_type(stock=0, unit_cost=math.nan)) == [(TODAY, "Order", "CPU", 2, None)]


def test_a_type_that_cannot_be_judged_is_not_passed_over():
    assert actions(of_type(stock=math.nan)) == [(TODAY, "Complete the data", "CPU", None, None)]
    assert "Stock" in reasons(of_type(stock=math.nan))


def test_components_are_replaced_if_their_life_ends_before_the_outage_after_next():
    after_next = OUTAGE + timedelta(365)
    ends = {"Spent": TODAY - timedelta(9), "Just short": after_next - timedelta(1), "Just enough": after_next}
    in_service = [end - timedelta(3650) for end in ends.values()]
    lives = {"life_min": [10 * YEAR] * 3, "life_max": [20 * YEAR] * 3}
    plant = of_system("series", math.nan, component=list(ends), in_service=in_service, failure_rate=[1e-7] * 3, **lives)
    assert actions(plant) == [(OUTAGE, "Replace component", name, 1, None) for name in ("Spent", "Just short")]


def wearing(limit):
    """Weibull units of shape 3 and a scale of 10 years. From the outage, each fails within a year with:"""
    ages = {"Old": 10, "Middle": 3, "Young": 0.5}  # 28.2%, 3.63% and 0.324%; and when new, with 0.1%
    in_service = [OUTAGE - timedelta(round(365 * age)) for age in ages.values()]
    return of_system("series", limit, component=list(ages), in_service=in_service, shape=[3] * 3, scale=[10 * YEAR] * 3)


@pytest.mark.parametrize(
    ("limit", "renewed"), [(0.32, []), (0.05, ["Old"]), (0.006, ["Old", "Middle"]), (0.004, ["Old", "Middle", "Young"])]
)
def test_no_more_is_renewed_than_brings_the_system_under_its_limit(limit, renewed):
    assert actions(wearing(limit)) == [(OUTAGE, "Replace component", name, 1, None) for name in renewed]


def test_where_new_parts_are_not_enough_the_design_must_change():
    assert actions(wearing(0.002)) == [(TODAY, "Redesign", "Top", None, None)]
    assert "Even with every ageing part new, Q is 0.3%," in reasons(wearing(0.002))


def test_a_constant_rate_is_not_helped_by_a_new_unit():
    plant = of_system(
        "series", 0.01, component=["A", "B"], failure_rate=[1e-6, 1e-5], in_service=[date(2001, 1, 1)] * 2
    )
    assert actions(plant) == [(TODAY, "Redesign", "Top", None, None)]
    assert 'needs redundancy or a better part. Start with "B"' in reasons(plant)


@given(st.integers(-2000, 400), st.floats(20, 800), st.integers(0, 5000))
def test_outages_agree_with_a_list_of_them(first_in, days, ahead):
    first, day = TODAY + timedelta(first_in), TODAY + timedelta(ahead)
    outages = Outages(Settings(TODAY, next_outage=first, outage_interval=24 * days))
    every = (first + timedelta(math.floor(number * (24 * days / 24))) for number in range(400))
    to_come = [outage for outage in every if outage >= TODAY]
    assert [outages.next, outages.after_next] == to_come[:2]
    assert outages.last_by(day) == max((outage for outage in to_come if outage <= day), default=None)


def test_a_type_on_sale_is_bought_and_not_replaced_whatever_else_is_blank():
    dates = {"production_end": date(2029, 1, 1), "support_end": date(2032, 1, 1)}
    complete = (TODAY, "Complete the data", "CPU", None, None)
    # Eight years without support need 10 spares, by the Poisson table for a mean of 5.6.
    buy = (date(2028, 12, 31), "Last-time buy", "CPU", 7, 700)
    assert actions(of_type(replace(SETTINGS, repair_time=None), **dates)) == [complete, buy]
    assert actions(of_type(replace(SETTINGS, horizon=None), **dates)) == [complete]


@pytest.mark.parametrize(
    ("dates", "unknown"),
    [
        ({"production_end": date(2020, 1, 1)}, "Support end"),
        ({"support_end": date(2020, 1, 1), "replacement_date": date(2026, 1, 1)}, "New replacement date"),
    ],
)
def test_an_obsolete_type_is_never_ok_for_want_of_a_date(dates, unknown):
    plant = of_type(**dates)
    assert Analysis(plant).spares.status.tolist() == ["Missing data"]
    assert actions(plant) == [(TODAY, "Complete the data", "CPU", None, None)]
    assert reasons(plant).endswith(f"unknown: {unknown}.")


def test_an_order_that_would_come_too_late_says_so():
    assert "needed only until 2027-02-01" in reasons(of_type(stock=0, replacement_date=date(2027, 2, 1)))


def spent_pair(**columns):
    plant = of_system("parallel", math.nan, component=["A", "B"], type=["CPU"] * 2, in_service=[date(2000, 1, 1)] * 2)
    return replace(plant, types=of_type(life_min=YEAR, life_max=YEAR, support_end=date(2020, 1, 1), **columns).types)


def test_a_renewal_says_whether_there_is_a_unit_to_fit():
    first, second = Analysis(spent_pair(installed=2, failure_rate=1e-8, stock=1)).actions.reason
    assert "takes a spare" in first
    assert "no spare is left" in second


def test_components_are_not_renewed_if_their_type_goes_by_then():
    assert actions(spent_pair(stock=0)) == [(TODAY, "Replace type", "CPU", 40, 4000)]
