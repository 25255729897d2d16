"""The result tables of systems: where their inputs come from, their limits, and what they leave blank."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

from relxl import InputError
from relxl.analysis import Analysis
from relxl.dates import NEVER
from relxl.plant.model import Plant
from relxl.systems.solver.compiler import Compiler
from tests.systems.plants import YEAR, alike, analysed, day, near, node, only_system

ONE = {"top": node("series", "A")}
PAIR = {"top": node("parallel", "A B")}
WEAR = {"shape": 2, "scale": 1e5}


@pytest.mark.parametrize(
    ("of_type", "own", "hazard"),
    [
        ({"failure_rate": 1e-5}, {}, 1e-5 * YEAR),
        ({"mtbf": 2e5}, {}, YEAR / 2e5),
        ({"failures": 4, "exposure": 1e6}, {}, 4e-6 * YEAR),
        ({"failure_rate": 1e-5}, {"mtbf": 2e5}, YEAR / 2e5),
        ({"failure_rate": 1e-5, **WEAR}, {}, (YEAR / 1e5) ** 2),
        (WEAR, {"in_service": day(-365)}, 3 * (YEAR / 1e5) ** 2),
        (WEAR, {"in_service": day(100)}, (YEAR / 1e5) ** 2),
        (WEAR, {"scale": 5e4}, (YEAR / 5e4) ** 2),
        (WEAR, {"failure_rate": 1e-6}, 1e-6 * YEAR),
        ({"failure_rate": 1e-5}, {"probability": 0.5, "failure_rate": 1e-6}, math.log(2)),
    ],
)
def test_a_component_overrides_its_type(of_type, own, hazard):
    analysis = analysed(ONE, {"A": {"type": "T", **own}}, {"T": of_type})
    assert analysis.systems.q[0] == analysis.components.q[0] == near(-math.expm1(-hazard))


def test_q_covers_the_outage_interval_and_keeps_its_digits():
    system = only_system(PAIR, alike("A B", failure_rate=1e-12), outage_interval=100)
    assert (system.q, system.r) == (near(1e-20, 1e-9), 1)


def test_unavailability_of_rates_weibull_laws_and_fixed_probabilities():
    units = {
        "A": {"failure_rate": 1e-3, "restore_time": 250},
        "B": {**WEAR, "restore_time": 50},
        "C": {"probability": 0.5},
    }
    odds = 50 / (1e5 * math.gamma(1.5))
    assert only_system({"top": node("AND", "A B C")}, units).unavailability == near(0.2 * odds / (1 + odds) * 0.5)


@pytest.mark.parametrize("limit", [1e-9, 1e-5, 0.003, 0.2, 0.9, 0.999999])
@pytest.mark.parametrize("shape", [0.5, 1, 6])
def test_the_date_on_which_q_passes_its_limit(limit, shape):
    def excess(t):
        return -math.expm1(-((t / 4e4) ** shape)) * -math.expm1(-3e-6 * t) - limit

    units = {"A": {"shape": shape, "scale": 4e4}, "B": {"failure_rate": 3e-6}}
    system = only_system(PAIR, units, q_limit=limit)
    assert system.q_limit_date.date() == day(brentq(excess, 0, 7e7) // 24)
    assert system.status == ("Over limit" if excess(YEAR) > 0 else "OK")


@pytest.mark.parametrize(
    ("unit", "limit", "expected", "status"),
    [
        ({"probability": 0.2}, 0.1, day(0), "Over limit"),
        ({"probability": 0.2}, 0.3, NEVER, "OK"),
        ({"failure_rate": 1e-12}, 0.5, NEVER, "OK"),
        ({"failure_rate": 1e-5}, None, None, "No limit"),
        ({}, 0.1, None, "Unknown"),
    ],
)
def test_limits_that_are_passed_at_once_or_never(unit, limit, expected, status):
    system = only_system(ONE, {"A": unit}, q_limit=limit)
    assert system.q_limit_date is pd.NaT if expected is None else system.q_limit_date == pd.Timestamp(expected)
    assert system.status == status


def test_a_q_that_equals_its_limit_is_not_over_it():
    system = only_system(PAIR, alike("A B", probability=0.1), q_limit=0.01)
    assert (system.status, system.q_limit_date) == ("OK", NEVER)


def test_a_limit_in_structure_overrides_the_setting_which_holds_for_systems_only():
    nodes = {
        "a": node("series", "b c", q_limit=0.9),
        "b": node("series", "A"),
        "c": node("OR", "A", q_limit=0.2),
        **ONE,
    }
    table = analysed(nodes, {"A": {"probability": 0.5}}, q_limit=0.1).nodes
    assert table.status.tolist() == ["OK", "No limit", "Over limit", "Over limit"]


def test_an_unknown_input_leaves_only_its_own_systems_blank_and_is_named():
    analysis = analysed({**PAIR, "other": node("series", "A")}, {"A": {"failure_rate": 1e-5}, "B": {}})
    blank, other = analysis.systems.itertuples()
    assert np.isnan([blank.q, blank.r, blank.mttf_h, blank.hazard, blank.unavailability]).all()
    assert blank.weakest == ""
    assert 'no Failure rate, MTBF or Probability for "B"' in blank.notes
    assert other.mttf_h == near(1e5, 1e-7)
    assert 'Restore time is blank for "A"' in other.notes
    assert 'In service, Life min and Life max are blank for "A"' in other.notes
    assert analysis.importance.fussell_vesely.isna().tolist() == [True, True, False]
    cut = analysis.cut_sets.iloc[0]
    assert (cut.components, cut.total, math.isnan(cut.probability)) == (("A", "B"), 1, True)


@pytest.mark.parametrize(
    ("nodes", "cells", "blank", "note"),
    [
        (PAIR, {"probability": 0.1}, "mttf_h", 'No MTTF or hazard: the Probability of "A" and "B"'),
        (PAIR, {"failure_rate": 1e-5, "ccf_group": "G"}, "q", 'Beta is blank for the CCF group "G"'),
        (PAIR, WEAR, "life_min_h", 'Taken as new, since In service is blank: "A" and "B"'),
        ({"top": node("XOR", "A B")}, {"failure_rate": 1e-5}, "mttf_h", "no meaning through NOT or XOR"),
        ({"top": node("standby", "A B")}, {}, "q", "No Q"),
    ],
)
def test_a_result_without_meaning_is_blank_with_a_note(nodes, cells, blank, note):
    system = only_system(nodes, alike("A B", **cells))
    assert math.isnan(getattr(system, blank))
    assert note in system.notes


def test_the_common_cause_of_unequal_units_follows_the_worst():
    units = {name: {"failure_rate": rate, "ccf_group": "G", "beta": 0.1} for name, rate in [("A", 1e-5), ("B", 3e-5)]}
    system = only_system(PAIR, units)
    assert system.r == near(math.exp(-3e-6 * YEAR) * (1 - math.expm1(-9e-6 * YEAR) * math.expm1(-27e-6 * YEAR)))
    assert 'The units in "G" differ' in system.notes


def test_renewing_a_unit_at_an_outage():
    analysis = analysed({"top": node("series", "A B")}, {"A": {**WEAR, "in_service": day(-365)}, "B": {"mtbf": 1e6}})
    assert analysis.ageing_components("top") == ["A"]
    for renewed, years_squared in [((), 3**2 - 2**2), (["A"], 1), (["B"], 3**2 - 2**2)]:
        hazard = years_squared * (YEAR / 1e5) ** 2 + YEAR / 1e6
        assert analysis.q_after_outage("top", day(365), renewed) == near(-math.expm1(-hazard))
    with pytest.raises(InputError, match='"top" cannot be renewed'):
        analysis.q_after_outage("top", day(365), ["top"])


def test_the_outline_shows_a_shared_node_once():
    nodes = {"one": node("series", "top A"), "two": node("series", "top"), **PAIR}
    outline = analysed(nodes, alike("A B")).outline()
    shown = [f"{'.' * row.depth}{row.name}{'*' * row.repeats}" for row in outline.itertuples()]
    assert shown == ["one", ".top", "..A", "..B", ".A*", "two", ".top*"]


def test_a_plant_without_systems_has_empty_tables():
    analysis = Analysis(Plant()).structure
    for table in ("systems", "nodes", "importance", "cut_sets", "path_sets", "support"):
        assert getattr(analysis, table).node.tolist() == []


def test_the_tables_of_the_systems_share_one_compilation(monkeypatch):
    analysis = analysed(PAIR, alike("A B", probability=0.1))
    assert analysis.systems.q[0] == near(0.01)
    monkeypatch.delattr(Compiler, "separate")
    assert (len(analysis.importance), len(analysis.cut_sets), len(analysis.path_sets)) == (2, 1, 2)
