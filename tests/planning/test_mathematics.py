import itertools
import math
from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from relxl.demand.counts import Counts
from relxl.demand.supply import Future, Supply
from relxl.model.calendar import Outages
from relxl.planning.funding import Purchases, lots
from relxl.planning.renewals import schedule

TODAY = np.datetime64("2027-01-01")


def outages(first, interval, until="2040-12-31"):
    return Outages(TODAY, np.datetime64(first), interval, np.datetime64(until))


def test_outages_keep_their_calendar_day():
    assert outages("2027-06-01", 8760).days[:-2].tolist() == [date(year, 6, 1) for year in range(2027, 2041)]
    expected = [date(2027, 2, 28), date(2028, 8, 31), date(2030, 2, 28)]
    assert outages("2025-08-31", 18 * 730).days[:3].tolist() == expected


@given(st.integers(-2000, 400), st.integers(20, 360))
def test_other_intervals_count_days(first_in, days):
    first = date(2027, 1, 1) + timedelta(first_in)
    every = (first + timedelta(number * days) for number in range(400))
    expected = [day for day in every if date(2027, 1, 1) <= day <= date(2032, 1, 1)]
    assert outages(first, 24 * days, "2032-01-01").days[:-2].tolist() == expected


@pytest.mark.parametrize(
    ("in_service", "years", "expected"),
    [
        ("2022-06-01", 6, [2028, 2034, 2040]),
        ("2022-05-31", 6, [2027, 2033, 2039]),
        ("2000-01-01", 7.5, [2027, 2034]),
        ("2026-12-01", 0.5, range(2027, 2041)),
        ("2026-12-01", 20, []),
        ("NaT", 5, []),
    ],
)
def test_renewals_come_at_the_last_outage_in_time_and_again(in_service, years, expected):
    given = np.array([0]), np.array([in_service], "datetime64[D]"), np.array([years * 8760.0]), np.array([False])
    assert schedule(outages("2027-06-01", 8760), *given).day.tolist() == [date(year, 6, 1) for year in expected]


@pytest.mark.parametrize("spread", [0, 0.3])
def test_what_a_count_leaves(spread):
    law = stats.nbinom(1 / spread, 1 / (1 + 4 * spread)) if spread else stats.poisson(4)
    units = np.arange(-1.0, 12)
    expected = [sum(max(each - lost, 0) * law.pmf(lost) for lost in range(20)) for each in units]
    mean, spreads = np.array([[4.0]]), np.array([[spread]])
    for counts in (Counts(mean, spreads), Counts(mean, spreads, {0: law.sf(np.arange(200))[None]})):
        np.testing.assert_allclose(counts.left_of(units[None])[0], expected, atol=1e-12)


def test_units_that_come_in_batches_wait_behind_their_own_batch():
    """Batches with a logarithmic size make the count negative binomial, with a variance of 3 times its mean.

    Only the first two moments of the units ahead are exact, which leaves a tenth of a share of 1% in doubt.
    """
    random, batch, lead, pools = np.random.default_rng(0), 3.0, 2.0, np.arange(4, 14)
    sizes = random.logseries(1 - 1 / batch, 300_000)
    times = np.repeat(np.cumsum(random.exponential(sizes.mean(), sizes.size)), sizes)
    ahead = np.arange(times.size) - np.searchsorted(times, times - lead)
    fields = {"demand": 1, "spread": 0, "batch": batch, "pool": 0, "accepted_risk": 0.05, "is_critical": 1, "scrap": 0}
    fields |= {"repair_time": lead, "order_time": lead, "made_until": math.inf, "supported_until": math.inf}
    none = schedule(outages("2027-06-01", 8760), np.empty(0, int), np.empty(0, "M8[D]"), np.empty(0), np.empty(0, bool))
    future = Future(
        Supply(**{key: np.array([value], float) for key, value in fields.items()}), none, np.ones((1, 2)), 1
    )
    np.testing.assert_allclose(
        future.ahead.above(pools[None] - 1.0)[0], (ahead[:, None] >= pools).mean(axis=0), rtol=0.1
    )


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
