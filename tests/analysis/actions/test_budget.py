"""Each card has 0.4 units away, so its wait share is 100%, 33%, 6.2% and 0.8% with 0 to 3 spares."""

from datetime import date

import pytest
from scipy import stats

from tests.planning.plants import HORIZON, OBSOLETE, TODAY, analysed, card

TYPES = [card(Type="Cheap", Stock=0), card(Type="Dear", Stock=0, Unit_cost=1000)]


def bought(budget, types=TYPES):
    return analysed(types, {"Budget": budget}).budget.to_numpy().tolist()


def test_the_most_risk_removed_for_the_money_comes_first():
    # Per 100: Cheap removes 67, 27 and 5.4 points, and Dear 6.7, 2.7 and 0.5.
    assert bought(1200) == [["Dear", 1, 1000], ["Cheap", 2, 200]]
    assert bought(1199) == [["Cheap", 3, 300]]


def test_no_more_is_bought_than_actions_ask_for():
    assert bought(1e6) == [["Dear", 3, 3000], ["Cheap", 3, 300]]


def test_what_stays_unfunded_is_listed_with_its_risk():
    analysis = analysed(TYPES, {"Budget": 1300})
    first = analysis.budget_plan.lines.iloc[0]
    assert (first.type, first.funded, first.risk_left) == ("Dear", 1, pytest.approx(stats.poisson.sf(0, 0.4)))
    assert "The risk that stays: Dear (33%)." in analysis.remarks("budget")[1]


def test_only_the_next_twelve_months_are_paid_for():
    later = card(Production_end=date(2030, 1, 1), Migration_cost=1e6)
    soon = later | {"Type": "Soon", "Production end": date(2027, 9, 1)}
    assert [row[0] for row in bought(1e6, [later, soon])] == ["Soon"]


def test_a_migration_is_paid_for_whole_or_not_at_all():
    types = [card(Replacement_date=date(2027, 6, 1), Migration_cost=5000) | OBSOLETE]
    assert [bought(budget, types) for budget in (4999, 5000)] == [[], [["Card", 0, 5000]]]


def test_without_a_budget_or_a_price_it_says_so():
    analysis = analysed([TYPES[0], TYPES[1] | {"Unit cost": None}])
    assert analysis.budget.empty
    assert "cost 300. Enter a Budget" in analysis.remarks("budget")[0]
    assert analysis.remarks("budget")[1] == "Left out, since the price is unknown: Dear."


def test_the_risk_that_stays_does_not_count_on_what_is_declined():
    types = [card(Stock=1, Production_end=date(2027, 9, 1), Migration_cost=1e6)]
    analysis = analysed(types, {"Budget": 1e6}, decisions=[{"Action id": "order/Card", "Status": "declined"}])
    assert analysis.budget_plan.lines.risk_left.item() == analysis.plan.run_out_risk_after.item() > 0.05


def test_the_risk_that_stays_does_not_count_on_what_is_unfunded():
    # Until the Horizon, 13.3 years after production, it loses 5.3 units: nine keep the risk, and two are its Hold.
    ends = date(2027, 9, 1)
    types = [card(Installed=8, Stock=0, Production_end=ends, Migration_cost=1e6)]
    lines = analysed(types, {"Budget": 100}).budget_plan.lines.set_index("action")
    assert lines.funded.to_dict() == {"Order": 1, "Last-time buy": 0}
    assert lines.risk_left["Last-time buy"] == pytest.approx(stats.poisson.sf(1, 0.4 * (HORIZON - ends).days / 365))


def test_used_units_end_the_waiting_though_the_budget_cannot_keep_the_type_from_running_out():
    repaired = card(Stock=0, Used_price=100, Migration_cost=1e6, Production_end=TODAY, Support_end=date(2030, 1, 1))
    assert bought(200, [repaired, TYPES[1]]) == [["Card", 2, 200]]


def test_a_risk_that_cannot_be_told_is_not_shown_as_none():
    types = [card(Stock=None, Replacement_date=date(2027, 6, 1), Migration_cost=4000) | OBSOLETE]
    assert "The risk that stays: Card (unknown)." in analysed(types, {"Budget": 0}).remarks("budget")[1]
