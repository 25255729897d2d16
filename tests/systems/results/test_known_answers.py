"""Systems whose answers are in the textbooks."""

import math

import pytest

from relxl import r_network
from tests.systems.plants import YEAR, alike, analysed, day, listed_sets, near, node, only_system

RATE = 1e-4
P = math.exp(-RATE * YEAR)
SIX_LINKS = [("in", "A"), ("A", "out"), ("in", "B"), ("B", "out"), ("B", "A"), ("A", "B")]


def sets(*texts):
    return set(map(frozenset, texts))


def test_two_paths_that_share_components():
    nodes = {"top": node("parallel", "one two"), "one": node("series", "A B C"), "two": node("series", "A D E C")}
    system = only_system(nodes, alike("A B C D E", failure_rate=RATE))
    assert system.r == near(P**3 + P**4 - P**5)
    assert system.mttf_h == near(23 / (60 * RATE), 1e-8)


def test_the_hazard_of_one_unit_in_parallel_with_two():
    nodes = {"top": node("parallel", "x1 both"), "both": node("series", "x2 x3")}
    system = only_system(nodes, alike("x1 x2 x3", failure_rate=RATE))
    assert system.hazard == near(RATE * (1 + 2 * P - 3 * P**2) / (1 + P - P**2))


@pytest.mark.parametrize(("q", "r"), [(0.5, 1 - 13 / 32), (0.1, 0.98739)])
def test_four_paths(q, r):
    paths = {path: node("series", list(path)) for path in ("ad", "bd", "be", "ce")}
    assert only_system({"top": node("parallel", paths), **paths}, alike("a b c d e", probability=q)).r == near(r)


def test_the_paths_and_cuts_of_a_one_way_network():
    links = [("net", *ends, str(number), True) for number, ends in enumerate(SIX_LINKS, 1)]
    analysis = analysed({"net": node("network")}, alike("1 2 3 4 5 6", probability=0.1), links=links)
    assert listed_sets(analysis.path_sets) == sets("12", "34", "164", "352")
    assert listed_sets(analysis.cut_sets) == sets("13", "24", "145", "236")
    bridge = 2 * 0.9**2 + 2 * 0.9**3 - 5 * 0.9**4 + 2 * 0.9**5  # two opposite links act as one that is two-way
    assert analysis.systems.r[0] == near(bridge)
    assert r_network([(*ends, 0.9, True) for ends in SIX_LINKS]) == near(bridge)


@pytest.mark.parametrize(("dormancy", "r"), [(0, 0.9272499186), (0.3, 0.8228519178), (1, 0.7129500892)])
def test_two_weibull_units_in_standby(dormancy, r):
    units = alike("A B", shape=2, scale=10000, in_service=day(0))
    assert only_system({"pair": node("standby", "A B", dormancy=dormancy)}, units).r == near(r, 1e-9)


def test_a_structure_with_a_cold_reserve():
    nodes = {
        "top": node("standby", "main 5"),
        "main": node("series", "either 4"),
        "either": node("parallel", "both 3"),
        "both": node("series", "1 2"),
    }
    system = only_system(nodes, alike("1 2 3 4 5", failure_rate=RATE))
    assert (system.r, system.mttf_h) == near((0.7027857802, 15833.3333333), 1e-7)


def test_a_parallel_pair_with_a_common_cause():
    analysis = analysed({"pair": node("parallel", "A B")}, alike("A B", failure_rate=RATE, ccf_group="G", beta=0.1))
    assert analysis.systems.q[0] == near(0.3564134744, 1e-9)
    assert listed_sets(analysis.cut_sets) == sets("AB", ["G (common cause)"])


@pytest.mark.parametrize(
    ("years", "life", "component"),
    [((9, 4, 6, 7, 20), 6, "s2"), ((9, 8, 6, 7, 20), 8, "c1"), ((9, 8, 6, 7, 1), 1, "plc")],
)
def test_the_life_of_two_sensor_chains_into_a_plc(years, life, component):
    nodes = {
        "loop": node("series", "sensing plc"),
        "sensing": node("parallel", "one two"),
        "one": node("series", "s1 c1"),
        "two": node("series", "s2 c2"),
    }
    units = {
        name: {"in_service": day(-730), "life_min": each * YEAR, "life_max": 2 * each * YEAR}
        for name, each in zip(["s1", "c1", "s2", "c2", "plc"], years, strict=True)
    }
    system = only_system(nodes, units)
    assert (system.life_min_h, system.life_max_h) == ((life - 2) * YEAR, (2 * life - 2) * YEAR)
    assert system.life_min_component == system.life_max_component == component
