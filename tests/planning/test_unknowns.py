"""What is not known is not invented, and what the planner has decided is a limit. All plants are invented."""

import re
from datetime import date, timedelta

import numpy as np
import pytest
from scipy import stats

from tests.planning.plants import HORIZON, OBSOLETE, SETTINGS, TODAY, analysed, card, records, typed
from tests.planning.referee import MIGRATIONS, Referee
from tests.planning.rows import NEVER, Plant
from tests.planning.test_best_schedule import compare
from tests.planning.test_promise import SIGMAS, judge
from tests.planning.test_worked_projects import PLANTS, STAGED

OUTAGES = [date(year, 6, 1) for year in range(2027, 2041)]
OLD = card(Type="Old", Used_price=5000) | OBSOLETE
NEW = card(Type="New", Installed=10, Stock=0, Unit_cost=300) | {"Order time [days]": 100}
DISCOUNTED = {"Discount rate": 0.08}


def years(day, since=TODAY):
    return (day - since).days / 365


def needed(day):
    """To last until then, at two failures a year."""
    return stats.poisson.isf(0.05, 2 * years(day))


def actions(analysis, *kinds):
    return [row for row in records(analysis, "actions") if row["action"] in kinds]


def days_of_migrations(analysis):
    return [row["due"] for row in actions(analysis, *MIGRATIONS) if row["status"] != "declined"]


def test_a_part_that_is_thrown_away_needs_a_last_time_buy_though_support_goes_on():
    (fan,) = typed(
        "Type,Installed,MTBF [years],Stock,Lead time [weeks],Production end,Support end,Unit cost,Migration cost",
        "Fan,32,6,6,8,2028-06-30,2042-12-31,160,500000",
    )
    (plan,) = records(analysed([fan | {"Repairable": "N"}]), "plan")
    assert plan["final_buy"] + 6 == stats.poisson.isf(0.05, 32 / 6 * years(HORIZON, since=fan["Production end"]))
    assert (plan["strategy"], plan["status"]) == ("buy", "Short later")
    assert analysed([fan]).plan.strategy.item() == "none"


def test_nothing_is_migrated_to_a_successor_that_is_no_longer_made():
    types = typed(
        "Type,Installed,MTBF [years],Stock,Lead time [weeks],Production end,Support end,Unit cost,Superseded by",
        "PSU-revA,30,25,1,16,2014-10-01,2020-09-30,2300,PSU-revB",
        "PSU-revB,4,25,30,16,2014-10-01,2020-09-30,2400",
    )
    analysis = analysed(types)
    assert not days_of_migrations(analysis)
    assert analysis.plan.final_buy.tolist() == [stats.poisson.isf(0.05, 30 / 25 * years(HORIZON)) - 1, 0]
    assert any("drop-in" in row["reason"].lower() for row in records(analysis, "actions") if row["type"] == "PSU-revA")


@pytest.fixture(scope="module")
def slow_deliveries():
    types = typed(
        "Type,Installed,MTBF [years],Stock,Lead time [weeks],Order time [weeks],Unit cost,Used price,Successor",
        "Old,20,15,0,26,26,2300,5000,New",
        "New,0,30,0,40,40,2400",
    )
    return analysed([types[0] | OBSOLETE, types[1]], {"Next outage": date(2027, 4, 10)})


def test_a_migration_waits_for_its_successor_to_be_delivered(slow_deliveries):
    assert [(row["due"], row["cost"]) for row in actions(slow_deliveries, *MIGRATIONS)] == [(date(2028, 4, 10), 48_000)]


def test_a_purchase_gives_the_chance_that_a_failure_comes_before_it(slow_deliveries):
    (purchase,) = actions(slow_deliveries, "Find spares")
    shown = [float(figure) for figure in re.findall(r"([\d.]+)%", purchase["reason"])]
    assert pytest.approx(100 * stats.poisson.sf(0, 20 / 15 * 26 * 7 / 365), abs=0.5) in shown


@pytest.mark.parametrize("more", [{}, {"Platform": "Line"}, {"Platform": "Line", "Successor": "New"}])
def test_without_a_quote_the_plan_buys_and_says_below_what_quote_it_would_migrate(more):
    analysis = analysed([OLD | more, NEW], DISCOUNTED)
    plan = records(analysis, "plan")[0]
    assert (plan["strategy"], plan["final_buy"]) == ("buy", needed(HORIZON) - 3)
    even = max(5000 * (needed(HORIZON) - max(needed(day), 3)) * 1.08 ** years(day) for day in OUTAGES)
    stated = analysis.platforms.break_even_cost.item() if more else plan["break_even_cost"]
    if "Successor" in more:
        assert stated <= even * 1.001
    else:
        assert stated == pytest.approx(even, rel=1e-3)


@pytest.mark.parametrize("quote", [None, 1_200_000])
def test_the_choice_for_a_platform_changes_at_its_break_even(quote):
    def quoted(cost):
        types = [row | {"Used available": None} for row in STAGED["types"]]
        return analysed(**STAGED | {"types": types, "platforms": [STAGED["platforms"][0] | {"Migration cost": cost}]})

    even = quoted(quote).platforms.break_even_cost.item()
    assert [bool(days_of_migrations(quoted(even * factor))) for factor in (0.99, 1.01)] == [True, False]


@pytest.mark.parametrize("more", [{}, {"Platform": "Line"}])
def test_where_buying_cannot_keep_the_risk_it_migrates_at_the_last_outage_that_does_without_a_price(more):
    analysis = analysed([OLD | more | {"Used available": 12}], DISCOUNTED)
    last = max(day for day in OUTAGES if needed(day) <= 3 + 12)
    assert [(row["due"], row["cost"]) for row in actions(analysis, *MIGRATIONS)] == [(last, None)]
    assert analysis.plan.final_buy.item() == needed(last) - 3
    assert analysis.costs.unpriced.sum() == 1


def test_parts_are_priced_only_on_the_days_when_the_successor_is_on_sale():
    """With spares for years the latest day would be the cheapest."""
    ends = {"Production end": date(2029, 12, 31), "Support end": date(2045, 12, 31)}
    analysis = analysed([OLD | {"Successor": "New", "Stock": 25}, NEW | ends], DISCOUNTED)
    (migration,) = actions(analysis, *MIGRATIONS)
    assert (migration["due"], migration["cost"]) == (date(2029, 6, 1), 40 * 300)
    assert "parts only" in migration["reason"]


def test_a_successor_holds_and_buys_for_the_fleet_that_it_gains():
    day, ends = date(2029, 6, 1), date(2032, 12, 31)
    old = OLD | {"Successor": "New", "Replacement date": day, "Migration cost": 50_000}
    types = [old, NEW | {"MTBF [years]": 10, "Production end": ends, "Support end": ends}]
    analysis, plant = analysed(types), Plant(types, SETTINGS)
    judge(analysis, plant)
    bought = [row for row in actions(analysis, "Order", "Last-time buy") if row["type"] == "New"]
    assert sum(row["quantity"] for row in bought) == stats.poisson.isf(0.05, 50 / 10 * years(HORIZON, since=ends))

    held = sum(row["quantity"] for row in bought if row["due"] + timedelta(100) <= day)
    referee, pool = Referee(plant, []), plant.pools["New"]
    in_service = Plant([types[1] | {"Installed": 50}], SETTINGS).pools["New"]
    (share, _), (with_one_fewer, error) = referee.wait_shares(in_service, [held, held - 1])
    assert share <= pool.accepted_risk < with_one_fewer - SIGMAS * error


@pytest.mark.parametrize(
    ("name", "project", "decision", "first_day"),
    [
        ("staged", ("PLC-5X", "U2"), {"Status": "declined"}, None),
        ("staged", ("PLC-5X", "U2"), {"Status": "deferred"}, date(2028, 9, 11)),
        ("staged", ("PLC-5X", "U2"), {"Status": "deferred", "Until": date(2032, 9, 10)}, date(2032, 9, 10)),
        ("capped", ("VM-3", "U1"), {"Status": "declined"}, None),
        ("capped", ("VM-3", "U1"), {"Status": "deferred", "Until": date(2033, 1, 1)}, date(2033, 1, 1)),
        ("over-budget", ("VM-3", "U2"), {"Status": "deferred"}, date(2036, 9, 11)),
    ],
)
def test_a_deferred_or_declined_project_is_a_limit_and_the_rest_is_chosen_anew(name, project, decision, first_day):
    plant, action = Plant(**PLANTS[name]), "/".join(["replace-platform", *project])
    analysis = analysed(**PLANTS[name], decisions=[{"Action id": action} | decision])
    compare(analysis, plant, allows=lambda key, day: key != project or day >= plant.day(first_day))
    if plant.day(first_day) == NEVER:
        (row,) = (row for row in records(analysis, "actions") if row["id"] == action)
        assert (row["status"], row["cost"]) == ("declined", 0)


def test_any_other_deferred_action_is_due_on_its_until():
    deferred = {"Action id": "order/New", "Status": "deferred", "Until": date(2028, 2, 1)}
    analysis = analysed([NEW], decisions=[deferred])
    assert [(row["due"], row["status"]) for row in actions(analysis, "Order")] == [(date(2028, 2, 1), "deferred")]
    assert analysis.costs.year[analysis.costs.total > 0].tolist() == [2028]


def test_a_deferred_purchase_gives_the_risk_of_waiting_for_it():
    until = date(2030, 1, 1)
    analysis = analysed([OLD], decisions=[{"Action id": "find-spares/Old", "Status": "deferred", "Until": until}])
    risk = stats.poisson.sf(3, 2 * years(until))
    assert analysis.plan.run_out_risk_after.item() == pytest.approx(risk, abs=0.01)
    (purchase,) = actions(analysis, "Find spares")
    assert f"{risk:.0%}" in purchase["reason"]


@pytest.mark.filterwarnings("error")
def test_without_a_horizon_a_platform_has_no_cost_and_certain_renewals_still_limit_it():
    (platform,) = records(analysed([OLD | {"Platform": "Line"}], {"Horizon": None}), "platforms")
    assert platform["present_cost"] is platform["present_cost_of_buying"] is platform["run_out_risk_after"] is None

    row = OLD | {"Platform": "Line", "Installed": 2, "Stock": 0, "Life min [years]": 10}
    components = [{"Component": f"C{at}", "Type": "Old", "In service": date(2018, 1, 1)} for at in range(2)]
    assert analysed([row], {"Horizon": None}, components=components).platforms.limiting_type.item() == "Old"


def test_the_sum_of_the_types_quotes_is_shared_by_the_installed_units():
    fleets = typed("Type,Plant unit,Installed", "A,U1,10", "B,U2,90")
    quotes = {"A": 90_000, "B": 10_000}
    types = [
        OLD | {"Type": name, "Installed": None, "Platform": "Line", "Migration cost": quotes[name]} for name in quotes
    ]
    analysis = analysed(types, fleets=fleets, platforms=[{"Platform": "Line", "Replacement date": OUTAGES[2]}])
    assert analysis.projects.migration_cost.tolist() == pytest.approx([10_000, 90_000])


def test_without_a_horizon_the_units_for_a_dated_type_still_cost_their_holding():
    day = OUTAGES[6]
    dated = OLD | {"Replacement date": day, "Migration cost": 0}
    plan = analysed([dated], {"Horizon": None, "Holding cost": 0.1}).plan
    bought, times = needed(day) - 3, np.linspace(0, years(day), 200)
    # The k-th unit of the pool is on the shelf while fewer than k have failed.
    on_the_shelf = stats.poisson.cdf(np.arange(3, 3 + bought)[:, None], 2 * times).sum(axis=0)
    holding = 0.1 * 5000 * np.trapezoid(on_the_shelf, times)
    assert plan.present_cost.item() - 5000 * bought == pytest.approx(holding, rel=0.1)
