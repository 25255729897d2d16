"""Each card has one failure in its repair time, unless it says otherwise."""

from datetime import date

import numpy as np
import pytest
from scipy.stats import poisson

from tests.planning.plants import analysed, card


def empty(**changes):
    return card(**{"Installed": 100, "Stock": 0} | changes)


def budgeted(budget, *types):
    return analysed(types, {"Budget": budget}).budget_plan


def test_two_types_by_hand():
    plan = budgeted(500, empty(Type="A"), empty(Type="B", Unit_cost=200))
    assert plan.purchases.to_numpy().tolist() == [["A", 3, 300], ["B", 1, 200]]
    assert plan.chance_now == pytest.approx(np.exp(-2))
    assert plan.chance_after == pytest.approx(np.exp(-2) * 8 / 3 * 2)
    # One of each multiplies the chance by 4, which is too little, and two of each by 6.25.
    assert (plan.cost, plan.equal_risk_cost, plan.saving, plan.ceiling) == (500, 600, 100, 1)


def test_without_a_budget_there_is_only_the_curve():
    plan = budgeted(None, empty())
    assert np.isnan([plan.cost, plan.chance_after, plan.equal_risk_cost, plan.saving]).all()
    assert plan.curve.cost.tolist() == [0, 100, 200, 300, 400, 500]
    np.testing.assert_allclose(plan.curve.chance, poisson.cdf(range(6), 1))


def test_the_purchase_is_a_point_of_the_curve():
    plan = budgeted(200, empty(Type="A"), empty(Type="B", Unit_cost=150))
    # By gain for cost, one A and one B come first, for 250. Two of A multiply the chance by 2.5.
    assert plan.curve.cost.head(4).tolist() == [0, 100, 200, 250]
    np.testing.assert_allclose(plan.curve.chance.head(4), np.exp(-2) * np.array([1, 2, 2.5, 4]))


def test_the_curve_rises_though_the_purchase_pays_for_a_migration():
    ended = empty(Type="Ended", Production_end=date(2020, 1, 1), Support_end=date(2021, 1, 1), Migration_cost=5000)
    plan = budgeted(10_000, empty(), ended)
    assert plan.cost > 5000
    assert plan.curve.cost.iloc[-1] == plan.cost
    assert plan.curve.chance.is_monotonic_increasing


def test_with_ample_stock_the_curve_is_one_point():
    assert budgeted(100, empty(Stock=50)).curve.to_numpy().tolist() == [[0, 1, 1]]


def test_a_budget_of_nothing_changes_nothing():
    plan = budgeted(0, empty())
    assert (plan.chance_after, plan.equal_risk_cost, plan.saving) == (pytest.approx(np.exp(-1)), 0, 0)


def test_types_that_cannot_be_bought_set_the_ceiling():
    ended = empty(Type="Ended", Stock=2, Production_end=date(2020, 1, 1), Support_end=date(2050, 1, 1))
    plan = budgeted(None, empty(), empty(Type="Unpriced", Unit_cost=None), ended, empty(Type="Unknown", Stock=None))
    assert plan.chance_now == pytest.approx(np.exp(-1))
    assert plan.ceiling == pytest.approx(np.exp(-1) * poisson.cdf(2, 1))
    np.testing.assert_allclose(plan.curve.overall_chance, plan.curve.chance * plan.ceiling)


def test_with_nothing_on_sale_the_chances_are_unknown():
    plan = budgeted(100, empty(Unit_cost=None))
    assert np.isnan([plan.chance_now, plan.chance_after, plan.saving]).all()
    assert plan.curve.empty


def test_a_long_curve_is_thinned_though_its_first_chances_underflow():
    curve = budgeted(None, empty(Installed=200_000)).curve
    assert 30 < len(curve) <= 60
    assert curve.cost.iloc[[0, -1]].tolist() == [0, 100 * poisson.ppf(0.999, 2000)]
    np.testing.assert_allclose(curve.chance, poisson.cdf(curve.cost / 100, 2000), atol=1e-9)
