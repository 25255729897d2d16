"""Two cards with a life of eight years, which between them fail once in ten years. Outages are on 1 June."""

from datetime import date

import pytest
from scipy import stats

from tests.planning.plants import OBSOLETE, TODAY, analysed, card


def pair(in_service, settings=None, decisions=(), **changes):
    row = card(Installed=2, Migration_cost=1e6, **changes) | {"Life min [years]": 8}
    components = [{"Component": name, "Type": "Card", "In service": in_service} for name in "AB"]
    return analysed([row], settings, components=components, decisions=decisions)


def renewed_in(analysis):
    return analysis.actions.due[analysis.actions.subject == "A"].dt.year.tolist()


@pytest.mark.parametrize("horizon", [None, date(2028, 1, 1), date(2050, 1, 1)])
def test_renewals_go_on_until_the_replacement_date_whatever_the_horizon(horizon):
    leaves = date(2035, 6, 1)
    analysis = pair(date(2022, 1, 1), {"Horizon": horizon}, Replacement_date=leaves, **OBSOLETE)
    assert renewed_in(analysis) == [2029]
    assert analysis.plan.run_out_risk.item() == pytest.approx(stats.poisson.sf(3 - 2, (leaves - TODAY).days / 3650))


@pytest.mark.parametrize(("leaves", "years"), [(date(2029, 12, 31), []), (date(2030, 1, 2), [2029])])
def test_a_unit_that_outlasts_its_type_or_the_plant_is_not_renewed(leaves, years):
    for analysis in pair(date(2022, 1, 1), {"Horizon": leaves}), pair(date(2022, 1, 1), Replacement_date=leaves):
        assert renewed_in(analysis) == years
        assert analysis.costs.renewals.sum() == 200 * len(years)


def test_the_renewals_that_an_entered_date_saves_count_against_keeping_the_type():
    # Kept until 2040, both are renewed in 2029 and 2037.
    notes = pair(date(2022, 1, 1), Replacement_date=date(2029, 12, 31)).plan.notes.item()
    assert "it would cost 999,600 less to keep it" in notes


@pytest.mark.parametrize(("stock", "risk"), [(0, 1), (1, 1), (2, 0)])
def test_a_renewal_that_is_not_ordered_needs_its_unit_from_the_pool(stock, risk):
    spent, soon, row = date(2020, 1, 1), {"Horizon": date(2030, 1, 1)}, {"Stock": stock, "Critical": "no"}
    declined = [{"Action id": "order-for-renewal/Card/2027-06-01", "Status": "declined"}]
    assert pair(spent, soon, declined, **row).plan.run_out_risk_after.item() == risk
    assert pair(spent, soon | {"Budget": 0}, **row).budget_plan.lines.risk_left.item() == risk


def test_units_that_were_ordered_for_a_renewal_are_no_surplus():
    plan = pair(date(2000, 1, 1), {"Next outage": date(2027, 2, 1)}, Stock=1, On_order=3).plan
    assert plan[["hold", "renewals", "surplus"]].to_numpy().tolist() == [[1, 2, 1]]


def test_the_pool_is_below_hold_from_the_outage_that_empties_it():
    repaired = {"Production end": TODAY, "Support end": date(2028, 1, 1), "Replacement date": date(2028, 1, 1)}
    assert (
        "By 2027-06-01 the pool is expected to be below"
        in pair(date(2000, 1, 1), Stock=2, **repaired).plan.notes.item()
    )


def test_units_of_unknown_age_are_said_not_to_be_renewed():
    assert "No renewal is planned for 2 units" in pair(None).plan.notes.item()
    assert "No renewal" not in pair(date(2022, 1, 1)).plan.notes.item()


def test_an_order_keeps_its_id_and_its_decision_where_the_outages_follow_the_as_of_date():
    declined = [{"Action id": "order-for-renewal/Card/2030-01-01", "Status": "declined"}]
    for today in TODAY, date(2027, 4, 1):
        analysis = pair(date(2022, 1, 1), {"As of": today, "Next outage": None, "Horizon": date(2033, 1, 1)}, declined)
        assert analysis.actions.status.tolist() == ["declined", "", ""]
        assert analysis.finished_plan.after.size.item() == 3 - 2


def test_an_order_points_to_the_surplus_that_could_serve_it():
    assert "a surplus of 9" in pair(date(2022, 1, 1), Stock=10).actions.reason[0]
