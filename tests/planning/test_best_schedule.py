"""On plants small enough to try every schedule, none is better than the plan's."""

import pytest

from tests.planning.plants import analysed, random_plant, records
from tests.planning.referee import Referee
from tests.planning.rows import NEVER, Plant
from tests.planning.search import NEARLY, Search
from tests.planning.stations import linked_station, small_station


def compare(analysis, plant, allows=lambda project, day: True):
    """The search works out the plan's own schedule afresh, and then the best one."""
    referee, search = Referee(plant, records(analysis, "actions")), Search(plant)
    assert not [*referee.objections()]
    assert analysis.finished_plan.is_exact
    schedule = dict.fromkeys(plant.projects, NEVER) | referee.schedule
    assert all(allows(*each) for each in schedule.items())
    own, best = search.outcome(schedule), search.best(allows)
    assert own.excess_risk == pytest.approx(
        best.excess_risk, abs=len(search.groups()) * NEARLY if best.excess_risk else 1e-9
    ), (own, best)
    assert own.unpriced == best.unpriced, (own, best)
    # An unpriced migration is as late as can be, and not as cheap.
    if not best.unpriced:
        assert search.overrun(own) <= search.overrun(best) + 1, (own, best)
        if search.overrun(own) > search.overrun(best) - 1:
            assert own.present_cost <= best.present_cost * (1 + 1e-6), (own, best)

    plan = {row["type"]: row for row in records(analysis, "plan")}
    for name in plant.pools:
        stated = plan[name]["hold"], plan[name]["buy_now"], plan[name]["final_buy"], plan[name]["run_out_risk_after"]
        expected = search.holds[name], own.buy_now[name], own.final_buy[name], own.risks[name]
        assert stated == pytest.approx(expected, abs=1e-7), plan[name]
    assert analysis.costs.present_value.sum() == pytest.approx(own.present_cost, abs=3)
    assert analysis.costs.over_budget.sum() == pytest.approx(search.overrun(own), abs=3)


@pytest.mark.parametrize("invent", [small_station, linked_station])
@pytest.mark.parametrize("seed", range(5))
def test_no_schedule_of_a_station_is_better(invent, seed):
    tables = invent(seed + 5 * (invent is linked_station))
    compare(analysed(**tables), Plant(**tables))


@pytest.mark.parametrize("seed", range(1))
def test_no_day_is_better_for_any_of_a_list_of_types(seed):
    types, settings, _ = random_plant(seed, size=30, ageing=False)
    compare(analysed(types, settings), Plant(types, settings))
