import itertools
from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from relxl.model.calendar import Outages
from relxl.planning.funding import Purchases, lots
from tests.planning.plants import TODAY, analysed, card


def outages(first, interval, until="2040-12-31"):
    return Outages(np.array([first or TODAY], "M8[D]"), interval).between(np.datetime64(TODAY), np.datetime64(until))


def test_outages_keep_their_calendar_day():
    assert outages("2027-06-01", 8760)[:-2].tolist() == [date(year, 6, 1) for year in range(2027, 2041)]
    expected = [date(2027, 2, 28), date(2028, 8, 31), date(2030, 2, 28)]
    assert outages("2025-08-31", 18 * 730)[:3].tolist() == expected


@given(st.integers(-2000, 400), st.integers(20, 360))
def test_other_intervals_count_days(first_in, days):
    first = date(2027, 1, 1) + timedelta(first_in)
    every = (first + timedelta(number * days) for number in range(400))
    expected = [day for day in every if date(2027, 1, 1) <= day <= date(2032, 1, 1)]
    assert outages(first, 24 * days, "2032-01-01")[:-2].tolist() == expected


@pytest.mark.parametrize(
    ("in_service", "years", "expected"),
    [
        ("2022-06-01", 6, [2028, 2034, 2040]),
        ("2022-05-31", 6, [2027, 2033, 2039]),
        ("2000-01-01", 7.5, [2027, 2034]),
        ("2026-12-01", 0.5, range(2027, 2041)),
        ("2026-12-01", 20, []),
        (None, 5, []),
    ],
)
def test_renewals_come_at_the_last_outage_in_time_and_again(in_service, years, expected):
    unit = {"Component": "A", "Type": "Card", "In service": in_service, "Life min [years]": years}
    actions = analysed([card()], components=[unit]).actions
    assert actions.due[actions.subject == "A"].dt.date.tolist() == [date(year, 6, 1) for year in expected]


@pytest.mark.parametrize("seed", range(20))
def test_a_budget_that_is_used_up_removes_as_much_risk_as_any_other_choice(seed):
    random = np.random.default_rng(seed)
    quantity, factor, price = (
        random.integers(1, 5, 4).astype(float),
        random.uniform(0.2, 0.7, 4),
        random.integers(1, 9, 4),
    )
    amounts = lots(quantity)
    purchases = Purchases(amounts, factor[:, None] ** amounts, price.astype(float))
    by_worth = sorted(
        (
            (factor[at] ** unit * (1 - factor[at]) / price[at], price[at])
            for at in range(4)
            for unit in range(int(quantity[at]))
        ),
        reverse=True,
    )
    budget = sum(cost for _, cost in by_worth[: len(by_worth) // 2])
    choices = np.array(list(itertools.product(*(range(int(most) + 1) for most in quantity))))
    best = (factor**choices).sum(axis=1)[choices @ price <= budget].min()
    assert (factor ** purchases.funded(budget)).sum() == pytest.approx(best)


def test_no_unit_is_bought_for_a_gain_that_nobody_would_notice():
    amounts = lots(np.array([40.0]))
    purchases = Purchases(amounts, stats.poisson.sf(amounts, 30), np.array([1.0]))
    assert [purchases.funded(budget)[0] for budget in (9, 31, 1000)] == [0, 31, 40]
