"""A small invented plant for each idea of the plan for a plant. The answers were worked out apart from these tests."""

from datetime import date

import pytest

from tests.planning.plants import SETTINGS, analysed, records, typed
from tests.planning.rows import Plant
from tests.planning.search import Search

STEADY = SETTINGS | {"Discount rate": 0.07}
DRIFTING = STEADY | {"Rate drift": 0.35}
OUTAGES = typed("Plant unit,Date", "U1,2027-04-10", "U1,2029-04-10", "U2,2028-09-10", "U2,2030-09-10")
PLC = {"Platform": "PLC-5X", "Production end": date(2014, 10, 1), "Support end": date(2020, 9, 30)}
TYPES = typed(
    "Type,Platform,MTBF [years],Stock,Used price,Used available,Unit cost,Repair time [days]",
    "CPU,PLC-5X,25,3,16000,6",
    "AI-8,PLC-5X,40,8,3000,25",
    "DO-32,PLC-5X,60,10,1500,30",
    "Supply,VM-3,15,2,6000,5",
    "Monitor,VM-3,30,6,8000,8",
    "Inverter,UPS-2,20,1,,,9000,90",
    "Charger,UPS-2,25,2,,,4000,90",
)
PLATFORMS = typed(
    "Platform,Production end,Support end,Migration cost,Migration time [months],Harvest share",
    "PLC-5X,2014-10-01,2020-09-30,1200000,18,80%",
    "VM-3,2009-12-31,2016-12-31,500000,12,50%",
    "UPS-2,2029-06-30,2032-06-30,260000,12",
)


def fleets(types, *counts):
    return [
        {"Type": row["Type"], "Plant unit": unit, "Installed": count}
        for row, both in zip(types, counts, strict=True)
        for unit, count in zip(("U1", "U2"), both, strict=True)
    ]


FLEETS = fleets(TYPES, (10, 8), (60, 50), (90, 80), (6, 4), (24, 20), (4, 4), (6, 6))
STAGED = {
    "settings": DRIFTING,
    "types": TYPES[:3],
    "platforms": PLATFORMS[:1],
    "fleets": FLEETS[:6],
    "outages": OUTAGES,
}
STATION = STAGED | {"settings": DRIFTING | {"Projects per outage": 1}}
STATION |= {"types": TYPES, "platforms": PLATFORMS, "fleets": FLEETS}
PLANTS = {
    "platform": {
        "settings": STEADY,
        "platforms": [PLATFORMS[1] | {"Migration cost": 300000, "Migration time [months]": 18, "Harvest share": None}],
        "types": typed(
            "Type,Platform,Installed,MTBF [years],Stock,Used price,Used available",
            "Rack,VM-3,6,200,1,9000,2",
            "Supply,VM-3,6,15,2,6000,4",
            "Monitor,VM-3,28,30,6,8000,6",
        ),
    },
    "drop-in": {
        "settings": STEADY,
        "platforms": [PLC],
        "types": typed(
            "Type,Platform,Installed,MTBF [years],Stock,Used price,Successor,Drop-in",
            "Supply rev A,PLC-5X,30,25,1,5000,Supply rev B,yes",
            "Supply rev B,PLC-5X,4,20,20,5000",
        ),
    },
    "harvest": {
        "settings": DRIFTING,
        "platforms": [
            PLC | {"Harvest share": 0.8},
            *typed(
                "Platform,Plant unit,Migration cost,Replacement date",
                "PLC-5X,U1,400000,2029-04-10",
                "PLC-5X,U2,400000,2040-09-10",
            ),
        ],
        "types": typed("Type,Platform,MTBF [years],Stock,Used price", "AI-8,PLC-5X,50,4,3000"),
        "fleets": fleets([{"Type": "AI-8"}], (32, 32)),
        "outages": OUTAGES,
    },
    "staged": STAGED,
    "capped": STATION | {"budgets": typed("Year,Budget", "2027,200000", "2028,650000", "2029,150000", "2030,400000")},
    "over-budget": STATION | {"budgets": typed("Year,Budget", "2027,100000", "2028,450000")},
    "together": {
        "settings": STEADY,
        "platforms": [PLC | {"Risk": 0.05}],
        "types": typed(
            "Type,Platform,Installed,MTBF [years],Stock,Used price",
            "CPU,PLC-5X,6,40,1,16000",
            "AI-8,PLC-5X,40,60,4,3000",
            "DO-32,PLC-5X,60,90,4,1500",
            "Supply,PLC-5X,10,30,2,5000",
        ),
    },
}

# The projects that are done; each pool's final buy and run-out risk; the overrun; the present cost.
OF_PLC = {"CPU": (3, 0.04286), "AI-8": (2, 0.03442), "DO-32": (0, 0.03537)}
OF_UPS = {"Inverter": (5, 0.04815), "Charger": (7, 0.02967)}
EARLY = {("PLC-5X", "U2"): date(2028, 9, 10)}
EXPECTED = {
    "platform": (
        {("VM-3", ""): date(2033, 6, 1)},
        {"Rack": (0, 0.01633), "Supply": (3, 0.0467), "Monitor": (4, 0.04226)},
        0,
        244_313,
    ),
    "drop-in": ({}, {"Supply rev B": (6, 0.04327)}, 0, 30_000),
    "harvest": (
        {("PLC-5X", "U1"): date(2029, 4, 10), ("PLC-5X", "U2"): date(2040, 9, 10)},
        {"AI-8": (3, 0.02527)},
        0,
        510_252,
    ),
    "staged": (EARLY, OF_PLC, 0, 549_556),
    "capped": (
        EARLY | {("VM-3", "U1"): date(2031, 4, 10), ("VM-3", "U2"): date(2038, 9, 10)},
        OF_PLC | OF_UPS | {"Supply": (5, 0.04369), "Monitor": (6, 0.04948)},
        0,
        1_007_282,
    ),
    "over-budget": (
        EARLY | {("VM-3", "U1"): date(2029, 4, 10), ("VM-3", "U2"): date(2036, 9, 10)},
        OF_PLC | OF_UPS | {"Supply": (3, 0.03139), "Monitor": (1, 0.04802)},
        105_705,
        1_000_017,
    ),
    # Adding the unit that removes most risk for its price, one by one, would end at 164,000.
    "together": (
        {},
        {"CPU": (4, 0.0205), "AI-8": (12, 0.01533), "DO-32": (14, 0.00359), "Supply": (8, 0.00863)},
        0,
        161_000,
    ),
}


def by_relxl(tables):
    analysis = analysed(**tables)
    projects = {(row["platform"], row["plant_unit"] or ""): row["replace_on"] for row in records(analysis, "projects")}
    plan = [row for row in records(analysis, "plan") if row["type"] == row["pool_name"]]
    pools = {row["type"]: (row["final_buy"], row["run_out_risk_after"]) for row in plan}
    assert analysis.finished_plan.is_exact
    return projects, pools, analysis.costs.over_budget.sum(), analysis.plan.present_cost.sum()


def by_the_search(tables):
    search = Search(plant := Plant(**tables))
    best = search.best()
    pools = {name: (best.final_buy[name], best.risks[name]) for name in plant.pools}
    return {key: plant.date(day) for key, day in best.schedule.items()}, pools, search.overrun(best), best.present_cost


@pytest.mark.parametrize("planned", [by_relxl, by_the_search])
@pytest.mark.parametrize("name", PLANTS)
def test_the_worked_answer_is_found(name, planned):
    projects, pools, overrun, present_cost = planned(PLANTS[name])
    done, expected_pools, expected_overrun, expected_cost = EXPECTED[name]
    assert projects == dict.fromkeys(Plant(**PLANTS[name]).projects) | done
    assert pools == {pool: pytest.approx(figures, abs=6e-6) for pool, figures in expected_pools.items()}
    assert overrun == pytest.approx(expected_overrun, abs=1)
    # A month before an end of production may be counted as 30 days or 31.
    assert present_cost == pytest.approx(expected_cost, rel=2e-5)


def test_what_the_harvest_saves():
    def without_harvest(tables):
        return analysed(**tables | {"platforms": [row | {"Harvest share": None} for row in tables["platforms"]]}).plan

    assert without_harvest(PLANTS["harvest"]).final_buy.item() == 15
    assert without_harvest(STAGED).present_cost.sum() == pytest.approx(988_346, abs=1)


def test_four_pools_within_their_risks_are_not_within_it_together():
    alone, together = analysed(**PLANTS["together"] | {"platforms": [PLC]}), analysed(**PLANTS["together"])
    assert alone.platforms.run_out_risk_after.item() == pytest.approx(0.122, abs=5e-4)
    assert together.platforms.present_cost.item() - alone.platforms.present_cost.item() == 17_500


def test_a_project_is_one_action_with_its_share_of_the_quote_and_its_harvest():
    analysis = analysed(**STAGED)
    (action,) = (row for row in records(analysis, "actions") if row["action"].startswith("Replace"))
    assert (action["subject"], action["cost"]) == ("PLC-5X in U2", pytest.approx(1_200_000 * 138 / 298, abs=0.5))
    project = records(analysis, "projects")[1]
    assert (project["start_by"], project["harvested"]) == (date(2027, 3, 10), 6 + 40 + 64)
