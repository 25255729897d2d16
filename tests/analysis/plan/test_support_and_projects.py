"""Support risk follows the schedule of projects: staged migrations, drop-ins, harvest, and units that come late."""

import math
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import poisson

from tests.analysis.plan.positions import years
from tests.analysis.plan.staged import played, random_staged
from tests.analysis.plan.test_support_and_plan import assert_anchored, gate
from tests.planning.plants import HORIZON, OBSOLETE, TODAY, analysed, card
from tests.systems.plants import near

FIRST, LATE, FUTURES = date(2031, 6, 1), date(2030, 1, 1), 20_000
KINDS = {"steady": {}, "renewed": {"life": 24}, "ageing": {"shape": 3}, "ageing and renewed": {"shape": 3, "life": 24}}
# So many of these positions stop the system. Each plant unit has six, and the third and fourth are the old revision.
SYSTEMS = {
    "All": (1, range(18)),
    "First unit": (1, range(6)),
    "First pair": (2, [0, 1]),
    "Second unit": (1, range(6, 12)),
    "Last unit": (1, range(12, 18)),
    "Single": (1, [14]),
    "Last pair": (2, [12, 13]),
    "Vote of revisions": (2, [12, 14, 15]),
    "Pair across units": (2, [6, 12]),
}


def of_staged(plant, **tables):
    structure = [
        gate(name, f"{len(own) - failures + 1}oo{len(own)}", [plant.components[at] for at in own])
        for name, (failures, own) in SYSTEMS.items()
    ]
    tables |= {"components": plant.components, "platforms": plant.platforms, "structure": structure}
    return analysed(plant.types, {"Rate drift": plant.drift, "Risk": 0.2}, **tables)


def stated_and_played(plant, delivered=TODAY, **tables):
    """[today or after the plan, system], and the pool's two run-out risks."""
    analysis = of_staged(plant, **tables)
    logic = [lambda down, k=k, own=own: down[list(own)].sum(axis=0) >= k for k, own in SYSTEMS.values()]
    bought = np.nansum(analysis.plan.buy_now + analysis.plan.final_buy)
    stated = analysis.support[["support_risk", "support_risk_after"]].to_numpy().T
    of_the_pool = analysis.plan[["run_out_risk", "run_out_risk_after"]].iloc[0].tolist()
    return stated, np.array([played(plant, logic, each, delivered, FUTURES) for each in (0, bought)]), of_the_pool


def assert_between(stated, played, most):
    error = 4 * np.sqrt(np.maximum(stated, played) / FUTURES) + 1e-4
    assert (played - error <= stated).all()
    assert (stated <= most * played + error).all()


@pytest.mark.parametrize(("kind", "seed"), [("steady", 1), ("renewed", 2), ("ageing", 1), ("ageing and renewed", 2)])
def test_a_staged_pool_agrees_with_the_plan_and_with_simulation(kind, seed):
    stated, played, of_the_pool = stated_and_played(random_staged(seed, **KINDS[kind]))
    by_age = "ageing" in kind
    assert stated[:, 0].tolist() == pytest.approx(of_the_pool, rel=2e-3 if by_age else 1e-4)
    assert_between(stated[:, :3], played[:, :3], 1.3 if by_age else 1)  # these are gone before any harvest
    assert_between(stated, played, 1.3 if by_age else 2.3)


def test_without_harvest_it_is_exact():
    stated, played, _ = stated_and_played(replace(random_staged(3, life=24), harvest_share=0))
    assert_between(stated, played, 1)


@pytest.mark.parametrize("kind", ["steady", "ageing"])
def test_used_units_whose_purchase_is_deferred_are_missing_until_then(kind):
    plant, decision = random_staged(3, **KINDS[kind]), {"Action id": "find-spares/New", "Status": "deferred"}
    stated, played, (_, after) = stated_and_played(plant, LATE, decisions=[decision | {"Until": LATE}])
    assert stated[1, 0] == pytest.approx(after, rel=5e-3 if kind == "ageing" else 1e-4)
    assert stated[1, 1] > 1.1 * of_staged(plant).support.support_risk_after[1]
    assert_between(stated, played, 1.5)


def test_with_demand_in_batches_all_positions_have_the_pools_risk():
    months = [date(2024 + n // 12, n % 12 + 1, 1) - timedelta(1) for n in range(36)]
    history = [{"Type": "Card", "Period end": day, "Failures": 6 if n % 7 == 3 else 0} for n, day in enumerate(months)]
    units = [{"Component": f"C{n}", "Type": "Card", "Plant unit": f"U{1 + n % 2}"} for n in range(40)]
    analysis = analysed(
        [card(Stock=60, Platform="Rack") | OBSOLETE | {"MTBF [years]": None}],
        history=history,
        components=units,
        platforms=[{"Platform": "Rack", "Plant unit": "U1", "Replacement date": FIRST, "Harvest share": 1}],
        structure=[gate("All", "series", units)],
    )
    assert analysis.spares.prudent_batch.item() > 2
    assert_anchored(analysis)


def two_units(stock, harvest_share=None, places=("U1", "U1", "U2", "U2"), **tables):
    """Ten cards in each plant unit, of which each loses one a year. The first is migrated."""
    row = card(Installed=20, Stock=stock, Platform="Rack") | OBSOLETE | {"MTBF [years]": 10}
    units = [{"Component": name, "Type": "Card", "Plant unit": unit} for name, unit in zip("ABCD", places, strict=True)]
    return analysed(
        [row],
        components=units,
        fleets=[{"Type": "Card", "Plant unit": unit, "Installed": 10} for unit in ("U1", "U2")],
        platforms=[{"Platform": "Rack", "Plant unit": "U1", "Replacement date": FIRST, "Harvest share": harvest_share}],
        structure=[gate("First", "parallel", units[:2]), gate("Second", "parallel", units[2:])],
        **tables,
    )


def are_lost(stock, until, rate_before=2, rate_after=1, positions=2):
    """By quadrature over the moment of the loss that takes the last unit."""
    change = years(FIRST)

    def stopped(time):
        expected = rate_before * min(time, change) + rate_after * max(time - change, 0)
        density = poisson.pmf(stock - 1, expected) * (rate_before if time < change else rate_after)
        return density * (1 - math.exp(-0.1 * (years(until) - time))) ** positions

    return quad(stopped, 0, years(until), points=[change], epsabs=0)[0]


def test_a_position_leaves_with_its_own_project_and_the_others_drain_the_pool_more_slowly():
    support = two_units(9).support
    assert support.support_risk.tolist() == pytest.approx([are_lost(9, FIRST), are_lost(9, HORIZON)], rel=1e-6)
    assert not support.notes.str.contains("upper figure").any()


def test_the_other_plant_unit_profits_from_every_harvested_unit():
    shares = [None, 0.1, 0.2, 0.5, 1]
    first, second = np.array([two_units(9, share).support.support_risk for share in shares]).T
    assert first.tolist() == pytest.approx([are_lost(9, FIRST)] * len(shares), rel=1e-6)
    assert (np.diff(second) < 0).all()
    assert are_lost(19, HORIZON) < second[-1] < are_lost(19, HORIZON) + first[0]


def test_a_note_says_where_the_risk_is_an_upper_figure():
    first, second = two_units(9, 1).support.notes
    assert "upper figure" not in first
    assert "An upper figure" in second
    ample = two_units(25, 0.2).support
    assert ample.support_risk[1] == pytest.approx(are_lost(27, HORIZON), rel=1e-3)
    assert "upper figure" not in ample.notes[1]


def test_a_system_that_was_stopped_stays_counted_and_its_date_is_where_the_curve_crosses():
    analysis = two_units(6, 1)
    day = (analysis.support.supportable_until[1].date() - TODAY).days
    curve = analysis.supportability.over_time("Second", 24 * np.arange(0, 5100, 20))
    assert (np.diff(curve) >= -1e-12).all()
    last, beyond = analysis.supportability.over_time("Second", [24 * day, 24 * day + 24])
    assert last <= 0.05 < beyond
    assert analysis.support.limiting_type.tolist() == ["Card", "Card"]


def test_a_component_whose_plant_unit_is_unknown_is_not_taken_to_leave_early():
    support = two_units(9, places=(None, None, "U2", "U2")).support
    assert support.support_risk[0] == near(are_lost(9, HORIZON), 1e-6)
    assert 'since Plant unit is blank: "A"' in support.notes[0]
    assert "Plant unit" not in support.notes[1]


def test_a_fleet_that_a_successor_gains_drains_its_pool():
    old = card(Type="Old", Installed=20, Stock=99, Successor="Card", Replacement_date=FIRST)
    new = card(Installed=10, Stock=20) | OBSOLETE | {"MTBF [years]": 10}
    units = [{"Component": name, "Type": "Card"} for name in "AB"]
    support = analysed([old, new], components=units, structure=[gate("Pair", "parallel", units)]).support
    assert support.support_risk.item() == near(are_lost(20, HORIZON, 1, 3), 1e-6)


def test_two_pools_with_harvest_in_one_redundancy():
    rows = [card(Type=name, Installed=20, Stock=25, Platform="Rack") | OBSOLETE | {"MTBF [years]": 10} for name in "PQ"]
    units = [{"Component": name + ".1", "Type": name, "Plant unit": "U2"} for name in "PQ"]
    analysis = analysed(
        rows,
        components=units,
        fleets=[{"Type": name, "Plant unit": unit, "Installed": 10} for name in "PQ" for unit in ("U1", "U2")],
        platforms=[{"Platform": "Rack", "Plant unit": "U1", "Replacement date": FIRST, "Harvest share": 0.2}],
        structure=[gate("Either", "parallel", units)],
    )
    assert analysis.support.support_risk.item() == near(are_lost(27, HORIZON, positions=1) ** 2, 1e-3)
