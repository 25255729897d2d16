"""A planner who follows Actions runs the stated risk, and could not keep it with less."""

import math
from datetime import date, timedelta

import numpy as np
import pytest
from scipy import stats

from relxl import read_plant
from relxl.analysis import Analysis
from tests.planning.plants import SETTINGS, TODAY, analysed, card, random_plant, records, typed
from tests.planning.referee import FUTURES, Referee
from tests.planning.rows import Plant, months_after
from tests.planning.stations import odd_station, rich_station
from tests.support import EXAMPLE

SIGMAS = 4


def error_of(risk):
    return SIGMAS * math.sqrt((risk * (1 - risk) + 1 / FUTURES) / FUTURES)


def judge(analysis, plant, seed=0):
    """Returns which parts of the promise were put to the test."""
    referee, tried, ran_out = Referee(plant, records(analysis, "actions"), seed), set(), {}
    assert not [*referee.objections()]
    plan = {row["type"]: row for row in records(analysis, "plan")}
    for name, pool in plant.pools.items():
        if plan[name]["run_out_risk_after"] is None:
            continue
        ran_out[name], with_one_fewer = referee.runs_out(pool)
        stated, risk = plan[name], plan[name]["run_out_risk_after"]
        assert {plan[each.name]["run_out_risk_after"] for each in pool.types} == {risk}
        assert ran_out[name].mean() == pytest.approx(risk, abs=error_of(risk)), stated
        if "remains" not in (stated["notes"] or ""):
            assert risk <= pool.accepted_risk, stated
        if stated["final_buy"] and not plant.accepted_risk(pool.newest.platform):
            assert with_one_fewer.mean() > pool.accepted_risk - error_of(pool.accepted_risk), stated
            tried.add("final buy")
        if stated["hold"] and stated["pool"] is not None and "cannot be reached" not in (stated["notes"] or ""):
            tried |= judge_waiting(referee, pool, stated)
    for stated in records(analysis, "platforms") if plant.platforms else []:
        pools = plant.critical_pools(stated["platform"])
        if not set(pools) <= set(ran_out) or stated["run_out_risk_after"] is None:
            assert stated["run_out_risk_after"] is None, stated
            assert "cannot be judged" in stated["notes"]
            continue
        played = np.any([ran_out[name] for name in pools], axis=0).mean()
        assert played == pytest.approx(stated["run_out_risk_after"], abs=error_of(stated["run_out_risk_after"])), stated
        tried.add("platform")
    return tried


def judge_waiting(referee, pool, stated):
    size = pool.size + referee.bought_today(pool)
    (share, error), (fewer, error_of_fewer) = referee.wait_shares(pool, [size, size - 1])
    assert share <= pool.accepted_risk + SIGMAS * error, stated
    if pool.is_made or not stated["final_buy"]:
        # By age, the number away at a moment has only its mean and variance exact.
        slack = 0.1 * stated["wait_share_after"] * pool.newest.ages
        assert share == pytest.approx(stated["wait_share_after"], abs=SIGMAS * error + slack), stated
        if stated["buy_now"]:
            assert fewer > pool.accepted_risk - SIGMAS * error_of_fewer - slack, stated
            return {"buy now"}
    return set()


def give_estimates(analysis, plant):
    demand, random = analysis.types.prudent, np.random.default_rng(1)
    for at, each in enumerate(plant.types.values()):
        if at in analysis.types.fleets:
            fleet = analysis.types.fleets[at].fleet
            drawn = random.choice(len(fleet.weights), FUTURES, p=fleet.weights)
            each.given_lives = fleet.laws.shape[drawn], fleet.laws.scale[drawn] / 8760
        else:
            installed = max(sum(each.fleets.values()), 1)
            each.given_rate = demand.prudent_demand.iloc[at] * 8760 / installed, demand.spread.iloc[at]
            each.given_batch = demand.batch.iloc[at]


@pytest.mark.parametrize("seed", range(4))
def test_random_lists_of_types_run_the_stated_risks(seed):
    types, settings, components = random_plant(seed)
    tried = judge(analysed(types, settings, components=components), Plant(types, settings, components), seed)
    assert tried == {"final buy", "buy now"}


@pytest.mark.parametrize("seed", range(8))
def test_random_stations_run_the_stated_risks(seed):
    tables = odd_station(seed) if seed % 2 else rich_station(seed)
    assert "platform" in judge(analysed(**tables), Plant(**tables), seed)


@pytest.mark.parametrize(
    ("installed", "shape", "scale", "age", "more"),
    [
        (12, 4, 8, 24, {}),
        (20, 8, 5, 7, {"Repair time [days]": 180}),
        (20, 10, 5, 0, {"Repair time [days]": 120}),
        (2, 3, 3, 3, {"Repair time [days]": 200}),
        (20, 3, 10, 9, {"Repair time [days]": 20, "Scrap share": 0.3, "Order time [days]": 300}),
        (20, 4, 10, 12, {"Installed": 40}),
    ],
)
def test_units_of_one_age_that_fail_together_are_held_for_and_no_more(installed, shape, scale, age, more):
    types = [card(Installed=installed, Stock=0, Shape=shape) | {"MTBF [years]": None, "Scale [years]": scale} | more]
    since = TODAY - timedelta(365 * age)
    components = [{"Component": f"U{at}", "Type": "Card", "In service": since} for at in range(installed)]
    assert "buy now" in judge(analysed(types, components=components), Plant(types, SETTINGS, components))


@pytest.mark.parametrize("ends", [date(2020, 1, 1), date(2033, 1, 1)])
def test_ageing_fleets_that_leave_on_different_days_run_the_stated_risk(ends):
    row = card(Platform="Line", Installed=None, Shape=3, Scrap_share=0.3, Production_end=date(2019, 1, 1))
    days = {"U1": date(2029, 6, 1), "U2": date(2036, 6, 1)}
    tables = {
        "settings": SETTINGS,
        "types": [row | {"MTBF [years]": None, "Scale [years]": 14, "Support end": ends}],
        "platforms": [
            {"Platform": "Line", "Plant unit": unit, "Replacement date": day, "Harvest share": 0.8}
            for unit, day in days.items()
        ],
        "components": [
            {"Component": f"{unit}.{at}", "Type": "Card", "Plant unit": unit, "In service": date(first + at, 1, 1)}
            for unit, first in zip(days, (2005, 2012), strict=True)
            for at in range(12)
        ],
    }
    assert "final buy" in judge(analysed(**tables), Plant(**tables))


@pytest.mark.parametrize(("drift", "ends"), [(0, date(2020, 1, 1)), (0.35, date(2020, 1, 1)), (0.35, date(2031, 1, 1))])
def test_demand_in_batches_runs_the_stated_risk_with_a_harvest(drift, ends):
    """The estimate from History has tests of its own, and is given."""
    row = card(Platform="Line", Installed=None, Scrap_share=0.3, Production_end=date(2019, 1, 1), Support_end=ends)
    days = {"U1": date(2031, 6, 1), "U2": date(2039, 6, 1)}
    tables = {
        "settings": SETTINGS | {"Rate drift": drift},
        "types": [row | {"MTBF [years]": None}],
        "fleets": [{"Type": "Card", "Plant unit": unit, "Installed": 30} for unit in days],
        "platforms": [
            {"Platform": "Line", "Plant unit": unit, "Replacement date": day, "Harvest share": 0.5}
            for unit, day in days.items()
        ],
    }
    months = [months_after(TODAY, -at) - timedelta(1) for at in range(60)]
    history = [{"Type": "Card", "Period end": day, "Failures": 4 * (at % 8 == 3)} for at, day in enumerate(months)]
    analysis, plant = analysed(**tables, history=history), Plant(**tables)
    give_estimates(analysis, plant)
    assert plant.types["Card"].given_batch > 2
    ran_out, _ = Referee(plant, records(analysis, "actions")).runs_out(plant.pools["Card"])
    assert ran_out.mean() == pytest.approx(analysis.plan.run_out_risk_after.item(), abs=error_of(0.05))
    assert 0.04 < analysis.plan.run_out_risk_after.item() <= 0.05


def test_a_weibull_law_of_shape_one_waits_as_a_constant_rate_does():
    row = card(Installed=8, Shape=1, Downtime_cost=20) | {"MTBF [years]": None, "Scale [years]": 4}
    components = [{"Component": f"U{at}", "Type": "Card", "In service": date(2000 + at, 1, 1)} for at in range(8)]
    plan = analysed([row], {"Holding cost": 0.2}, components=components).plan
    assert plan.wait_share.item() == pytest.approx(stats.poisson.sf(2, 0.4), rel=0.02)
    # One more unit costs 20 a year, and saves 20 a day while more than the pool are away.
    assert plan.hold.item() == stats.poisson.isf(1 / 365, 0.4)


def test_the_example_runs_the_stated_risks():
    """Its rates come from History and its laws from Lives, whose estimates have tests of their own and are given."""
    analysis = Analysis(read_plant([EXAMPLE]))
    tables = {file.stem: typed(*file.read_text(encoding="utf-8").splitlines()) for file in EXAMPLE.glob("*.csv")}
    settings = {row["Setting"]: row["Value"] for row in tables["settings"]} | {"Rate drift": analysis.types.drift.value}
    others = {name: tables.get(name, []) for name in ("components", "platforms", "fleets", "outages")}
    give_estimates(analysis, plant := Plant(tables["types"], settings, **others))
    assert analysis.plan.pool.isna().sum() <= 1
    assert judge(analysis, plant, seed=1) == {"final buy", "buy now", "platform"}
