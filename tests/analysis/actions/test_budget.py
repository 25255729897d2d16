from datetime import date

import numpy as np
import pytest
from scipy.stats import poisson

from relxl.analysis.actions.budget import budget_plan
from relxl.analysis.spares.classic import classic_plan
from relxl.plant.model import Plant, Settings, frame
from relxl.plant.tables import TYPES

NAN = np.nan


def plan(budget, means, unit_cost, stock=None, **columns):
    """Types T0, T1 and so on, whose expected failures in the repair time are `means`."""
    types = frame(
        TYPES,
        type=[f"T{number}" for number in range(len(means))],
        installed=np.ones(len(means)),
        failure_rate=np.divide(means, 1000),
        stock=np.zeros(len(means)) if stock is None else stock,
        unit_cost=unit_cost,
        **columns,
    )
    plant = Plant(Settings(date(2027, 1, 1), horizon=date(2040, 1, 1), repair_time=1000, budget=budget), types)
    return budget_plan(plant, classic_plan(plant))


def test_two_types_by_hand():
    result = plan(500, [1, 1], [100, 200])
    # One of each leaves 200: a second T1 gives 2 × 2.5, but two more T0 give 2.667 × 2.
    assert result.purchases.to_numpy().tolist() == [["T0", 3, 300], ["T1", 1, 200]]
    assert result.chance_now == pytest.approx(np.exp(-2))
    assert result.chance_after == pytest.approx(np.exp(-2) * 16 / 3)
    assert (result.cost, result.equal_risk_cost, result.saving, result.ceiling) == (500, 600, 100, 1)
    assert result.notes == (
        "Still below the required stock after this purchase: T1.",
        "A chance of 95% would cost about 900.",
    )


def test_types_that_cannot_be_bought_cap_the_chance_without_hiding_the_purchase():
    ended = [None, None, "2020-01-01", "2020-01-01", None]
    result = plan(
        200,
        [1, 0.5, 0.1, 2, NAN],
        [100, NAN, 1, 1, 1],
        production_end=ended,
        support_end=[None, None, None, "2025-01-01", None],
    )
    assert result.purchases.type.tolist() == ["T0"]
    assert result.chance_after == pytest.approx(poisson.cdf(2, 1))
    assert np.log(result.ceiling) == pytest.approx(-0.5 - 0.1 - 2e-3 * 4748 * 24)
    np.testing.assert_allclose(result.curve.overall_chance, result.curve.chance * result.ceiling)
    for words in ("Unit cost is blank: T1.", "riskiest first: T3, T2.", "less than 0.1%", "risk is unknown: T4."):
        assert words in " ".join(result.notes)


def test_without_a_budget_there_is_a_curve_but_no_purchase():
    result = plan(None, [1], [100])
    assert result.purchases.empty
    assert np.isnan(result.chance_after)
    assert result.curve.cost.tolist() == [0, 100, 200, 300, 400, 500]
    np.testing.assert_allclose(result.curve.chance, poisson.cdf(range(6), 1))
    assert "Enter a Budget" in result.notes[0]


def test_a_budget_of_nothing_buys_only_what_is_free():
    result = plan(0, [1, 1], [100, 0])
    assert result.purchases.to_numpy().tolist() == [["T1", poisson.isf(1e-9, 1), 0]]
    assert "Unit cost is 0: T1." in " ".join(result.notes)


@pytest.mark.parametrize("stock", [0, 50])
def test_money_is_not_spent_on_a_negligible_risk(stock):
    result = plan(1e9, [1, 0], [100, 100], stock=[stock, 0])
    assert result.cost == 100 * max(poisson.isf(1e-9, 1) - stock, 0)
    assert result.saving == 0
    assert "No further unit" in result.notes[0]


@pytest.mark.parametrize(
    ("means", "unit_cost", "words"),
    [([], [], "Nothing can be bought"), ([1], [NAN], "Nothing can be bought"), ([1, 1e9], [1, 1], "rate of T1")],
)
def test_an_empty_plan_says_why(means, unit_cost, words):
    result = plan(100, means, unit_cost)
    assert result.purchases.columns.tolist() == ["type", "buy", "cost"]
    assert result.purchases.empty
    assert result.curve.empty
    assert words in result.notes[0]


def test_ten_thousand_types():
    random = np.random.default_rng(0)
    means, prices = 10 ** random.uniform(-2, 1.5, 10_000), np.round(10 ** random.uniform(1, 4, 10_000), 2)
    result = plan(1.6e8, means, prices)
    buy = result.purchases.set_index("type").buy.reindex([f"T{number}" for number in range(10_000)], fill_value=0)
    assert 1.6e8 - 10 < buy @ prices <= 1.6e8 + 1e-4
    assert result.chance_after == pytest.approx(poisson.cdf(buy, means).prod(), rel=1e-8)
    assert result.saving > 0
    curve = result.curve
    assert 30 < len(curve) <= 60
    assert curve.cost.is_monotonic_increasing
    assert curve.chance.is_monotonic_increasing
    assert (curve.cost[0], curve.chance[0]) == (0, result.chance_now)
    assert curve.chance[curve.cost == result.cost].tolist() == [result.chance_after]
    assert curve.chance.iloc[-1] >= 0.999
