"""What is told of a platform. The plants are invented."""

import re
from datetime import date

import pytest
from scipy import stats

from tests.planning.plants import HORIZON, OBSOLETE, TODAY, analysed, card, records
from tests.planning.rows import Plant
from tests.planning.search import Search
from tests.planning.test_worked_projects import STAGED, TYPES


def test_the_runner_up_is_the_second_best_schedule():
    best = {("PLC-5X", "U1"): None, ("PLC-5X", "U2"): date(2028, 9, 10)}
    plant = Plant(**STAGED)
    others = [
        Search(plant).best(lambda key, day, moved=moved: key != moved or day != plant.day(best[moved]))
        for moved in best
    ]
    second = min(each.present_cost for each in others if not each.excess_risk)
    stated = re.search(r"runner-up.*? a present cost of ([\d,]+)", analysed(**STAGED).platforms.notes.item())
    assert float(stated[1].replace(",", "")) == pytest.approx(second, abs=1)


def test_a_declined_purchase_is_in_no_present_cost():
    analysis = analysed(**STAGED, decisions=[{"Action id": "find-spares/CPU", "Status": "declined"}])
    left = pytest.approx(549_556 - 3 * 16_000, abs=1)
    assert analysis.platforms.present_cost.item() == left
    assert analysis.plan.present_cost.sum() == left
    assert analysis.costs.present_value.sum() == left
    assert "without 48,000 of purchases that are declined" in analysis.platforms.notes.item()


def test_a_pool_that_two_platforms_share_is_paid_for_once():
    older = card(Type="A", Platform="Old line", Successor="B") | {"Drop-in": "yes"}
    analysis = analysed([older | OBSOLETE, card(Type="B", Platform="New line", Used_price=500) | OBSOLETE])
    units = stats.poisson.isf(0.05, 4 * (HORIZON - TODAY).days / 365) - 6
    assert analysis.platforms.present_cost.tolist() == [0, 500 * units]


def test_each_pool_that_stays_short_has_an_action_though_its_platform_is_replaced():
    types = [TYPES[0] | {"Stock": 0, "Used available": 0}, TYPES[1] | {"Stock": 0, "Used available": 0}, TYPES[2]]
    analysis = analysed(**STAGED | {"types": types})
    assert analysis.projects.replace_on.notna().all()
    told = [row["type"] for row in records(analysis, "actions") if "Look for another source" in row["reason"]]
    assert told == ["CPU", "AI-8"]


@pytest.mark.parametrize(("blank", "named"), [("Installed", "Installed"), ("MTBF [years]", "Failure rate")])
def test_what_a_drop_in_lacks_is_named(blank, named):
    types = [card(Type="A", Successor="B") | {"Drop-in": "yes"}, card(Type="B") | {blank: None}]
    assert analysed(types).plan.notes.iloc[0].startswith(f"Unknown: {named} of a drop-in.")


def test_an_unknown_purchase_is_not_shown_as_none():
    row = card(Stock=None, Replacement_date=date(2030, 6, 1)) | OBSOLETE
    assert [option["final_buy"] for option in records(analysed([row]), "options")] == [None]
