"""A planner who follows Actions runs the stated risk, and could not keep it with less."""

import csv
import math
from datetime import date, timedelta

import numpy as np
import pytest
from scipy import stats

from relxl import read_plant
from relxl.analysis import Analysis
from relxl.analysis.results import cells
from tests.planning import referee
from tests.planning.plants import SETTINGS, TODAY, analysed, card, random_plant
from tests.support import EXAMPLE

FUTURES = 6000
SIGMAS = 4


def records(analysis, name):
    keys, *rows = cells(name, analysis.table(name))
    return [dict(zip(keys, row, strict=True)) for row in rows]


def refereed(analysis, types, settings, components):
    actions = records(analysis, "actions")
    for row, stated in zip(types, records(analysis, "plan"), strict=True):
        own = [each for each in components if each["Type"] == row["Type"]]
        yield referee.Type(row, settings, own, [a for a in actions if a["type"] == row["Type"]]), stated


def error_of(risk):
    return SIGMAS * math.sqrt((risk * (1 - risk) + 1 / FUTURES) / FUTURES)


def judge(played, stated, random):
    """Returns which parts of the promise were put to the test."""
    accepted, tried = stated["accepted_risk"], set()
    risk, with_one_fewer = played.run_out_risks(random, FUTURES)
    assert risk == pytest.approx(stated["run_out_risk_after"], abs=error_of(stated["run_out_risk_after"])), stated
    if "remains" not in (stated["notes"] or ""):
        assert stated["run_out_risk_after"] <= accepted, stated
    if stated["final_buy"]:
        assert with_one_fewer > accepted - error_of(accepted), stated
        tried.add("final buy")
    if stated["hold"] and "cannot be reached" not in (stated["notes"] or ""):
        pool = played.pool + played.bought("Order", "Find spares")
        (share, error), (fewer, error_of_fewer) = played.wait_shares(random, FUTURES, [pool, pool - 1])
        assert share <= accepted + SIGMAS * error, stated
        if played.made_until > 0 or not stated["final_buy"]:
            # By age, the number away at a moment has only its mean and variance exact.
            slack = 0.1 * stated["wait_share_after"] * ("ages of its units" in (stated["notes"] or ""))
            assert share == pytest.approx(stated["wait_share_after"], abs=SIGMAS * error + slack), stated
            if stated["buy_now"]:
                assert fewer > accepted - SIGMAS * error_of_fewer - slack, stated
                tried.add("buy now")
    return tried


@pytest.mark.parametrize("seed", range(4))
def test_random_plants_run_the_stated_risks(seed):
    types, settings, components = random_plant(seed)
    analysis, random = analysed(types, settings, components=components), np.random.default_rng(seed)
    tried = [judge(*each, random) for each in refereed(analysis, types, settings, components)]
    assert set().union(*tried) == {"final buy", "buy now"}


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
    ((played, stated),) = refereed(analysed(types, components=components), types, SETTINGS, components)
    assert "buy now" in judge(played, stated, np.random.default_rng(0))


def test_a_weibull_law_of_shape_one_waits_as_a_constant_rate_does():
    row = card(Installed=8, Shape=1, Downtime_cost=20) | {"MTBF [years]": None, "Scale [years]": 4}
    components = [{"Component": f"U{at}", "Type": "Card", "In service": date(2000 + at, 1, 1)} for at in range(8)]
    plan = analysed([row], {"Holding cost": 0.2}, components=components).plan
    assert plan.wait_share.item() == pytest.approx(stats.poisson.sf(2, 0.4), rel=0.02)
    # One more unit costs 20 a year, and saves 20 a day while more than the pool are away.
    assert plan.hold.item() == stats.poisson.isf(1 / 365, 0.4)


def typed(name):
    def value(text):
        for read in (float, date.fromisoformat, lambda text: float(text.removesuffix("%")) / 100):
            try:
                return read(text)
            except ValueError:
                continue
        return text or None

    with (EXAMPLE / f"{name}.csv").open(encoding="utf-8") as file:
        return [{header: value(text) for header, text in row.items()} for row in csv.DictReader(file)]


def test_the_example_runs_the_stated_risks():
    """Its rates come from History and its laws from Lives, whose estimates have tests of their own and are given."""
    analysis, random = Analysis(read_plant([EXAMPLE])), np.random.default_rng(1)
    settings = {row["Setting"]: row["Value"] for row in typed("settings")} | {"Rate drift": analysis.types.drift.value}
    types = [
        row | {"Repair time [days]": row["Repair time [days]"] or settings["Repair time [days]"]}
        for row in typed("types")
    ]
    demand, tried = analysis.types.prudent, []
    for at, (played, stated) in enumerate(refereed(analysis, types, settings, typed("components"))):
        if at in analysis.types.fleets:
            fleet = analysis.types.fleets[at].fleet
            drawn = random.choice(len(fleet.weights), FUTURES, p=fleet.weights)
            shape, years = fleet.laws.shape[drawn], fleet.laws.scale[drawn] / 8760
            played.law = lambda self, random, _, end, law=(shape, years): self.by_age(random, *law, end)
        else:
            assert demand.batch.iloc[at] == 1
            played.row, played.law = (
                played.row | {"Shape": None},
                (demand.prudent_demand.iloc[at] * 8760, demand.spread.iloc[at]),
            )
        if stated["pool"] is not None:
            tried.append(judge(played, stated, random))
    assert len(tried) >= len(types) - 1
    assert set().union(*tried) == {"final buy", "buy now"}


def cheapest(played, stated):
    """Every outage and every purchase, with SciPy's distributions: the least present cost that keeps the risk."""
    settings, (yearly, spread) = played.settings, played.yearly_rate()
    is_made = played.made_until > 0
    price = played.get("Unit cost") if is_made else played.get("Used price", 3 * played.get("Unit cost"))
    migration = played.get("Migration cost", played.get("Installed") * played.get("Unit cost"))
    most = 400 if is_made else played.get("Used available", 400) - stated["buy_now"]
    months = played.get("Migration time [months]")
    days = referee.outages(settings["Next outage"], settings["Horizon"])
    days = [played.day(day) for day in days if day >= date(2027 + months // 12, 1 + months % 12, 1)]

    def today(cost, day):
        return cost / (1 + settings["Discount rate"]) ** (max(day, 0) / 365)

    costs = []
    for day, cost in [*((day, migration) for day in days), (played.stays_until, 0)]:
        made, supported = (min(max(end, 0), day) for end in (played.made_until, played.supported_until))
        mean = yearly / 365 * (played.get("Scrap share") * (supported - made) + day - supported)
        law = stats.nbinom(1 / spread, 1 / (1 + spread * mean)) if spread and mean else stats.poisson(mean)
        enough = np.flatnonzero(law.sf(played.pool + stated["buy_now"] + np.arange(most + 1)) <= settings["Risk"])
        if enough.size:
            costs.append(
                stated["buy_now"] * price + today(enough[0] * price, played.made_until - 30) + today(cost, day)
            )
    return min(costs, default=None)


@pytest.mark.parametrize("seed", range(4))
def test_exhaustive_search_finds_nothing_cheaper(seed):
    types, settings, _ = random_plant(seed, size=30, ageing=False)
    compared = 0
    for played, stated in refereed(analysed(types, settings), types, settings, []):
        if stated["strategy"] != "none" and not played.get("Replacement date"):
            if (least := cheapest(played, stated)) is None:
                assert "No option keeps" in stated["notes"]
            else:
                assert stated["present_cost"] == pytest.approx(least, rel=1e-3), stated
                compared += 1
    assert compared >= 5
