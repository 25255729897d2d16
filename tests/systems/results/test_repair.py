"""Repair on line, against the Markov chain over all states of the components."""

import itertools
import math

import numpy as np
import pytest
from scipy.linalg import expm

import relxl
from relxl.systems import CommonCause, System, exponential, fixed, k_of_n, parallel, series, standby, weibull
from relxl.systems.model.gates import at_least, network_of
from relxl.systems.model.graph import fails_with
from relxl.systems.model.laws import FAILED, PERFECT
from tests.systems.plants import YEAR, near

RATE = 1 / (7 * YEAR)
MENDED = exponential(RATE).repaired(8)


def markov_q(gates, laws, hours=YEAR):
    """The chance that "top" has failed at all. Its failed states absorb."""
    names = list(laws)
    states = list(itertools.product([False, True], repeat=len(names)))
    failed = np.array([fails_with(gates, "top", dict(zip(names, state, strict=True)).get) for state in states])
    flows = np.zeros((len(states), len(states)))
    for row, state in enumerate(states):
        for unit, law in enumerate(laws.values() if not failed[row] else ()):
            rate = 1 / law.restore_time if state[unit] else law.rate
            flows[row, row ^ (1 << len(names) - 1 - unit)] += rate
            flows[row, row] -= rate
    chances = [law.probability for law in laws.values()]
    start = [math.prod(p if down else 1 - p for p, down in zip(chances, state, strict=True)) for state in states]
    return float((start @ expm(flows * hours))[failed].sum())


def q(gates, laws, hours=YEAR):
    return float(System(gates, laws).reliability("top", hours).q)


BRIDGE = network_of(("in", "x", "A"), ("in", "y", "B"), ("x", "y", "C"), ("x", "out", "D"), ("y", "out", "E"))


@pytest.mark.parametrize(
    "top", [series("A", "B"), parallel("A", "B"), k_of_n(2, "A", "B", "C"), parallel("A", "B", "C"), BRIDGE]
)
def test_where_all_is_repaired_q_is_within_a_small_part_of_a_percent_above_the_chain(top):
    laws = {name: exponential((1 + number) * RATE).repaired(8 + number) for number, name in enumerate(top.inputs)}
    assert 1 - 1e-9 < q({"top": top}, laws) / markov_q({"top": top}, laws) < 1.004


def test_a_pair_agrees_with_the_closed_form_of_its_mean_life_at_any_time():
    hours = np.array([YEAR, 100 * YEAR, 1e4 * YEAR])
    found = System({"top": parallel("A", "B")}, {"A": MENDED, "B": MENDED}).reliability("top", hours).q
    assert found == near(-np.expm1(-hours / relxl.mttf_kofn(1, 2, RATE, 8)), 2e-4)


def test_a_repaired_unit_beside_one_that_is_not_gains_only_the_order_of_their_failures():
    laws = {"A": MENDED, "B": exponential(RATE)}
    exact = markov_q({"top": parallel("A", "B")}, laws)
    assert exact > 0.009  # half of the 1.77% without repair, and nowhere near the 3.7e-5 with both repaired
    assert 1 < q({"top": parallel("A", "B")}, laws) / exact < 1.06


def mixed_tree(seed):
    random = np.random.default_rng(seed)
    names = list("ABCDE")
    laws = {}
    for name in names:
        law = exponential(10 ** random.uniform(-6.5, -4))
        laws[name] = [law, law.repaired(10 ** random.uniform(0.5, 2)), fixed(0.05)][random.choice(3, p=[0.3, 0.6, 0.1])]
    gates = {}
    for node in ("x", "y", "top"):
        inputs = [*random.choice(names, 2 + (node != "top"), replace=False).tolist(), *(gates if node == "top" else ())]
        gates[node] = at_least(int(random.integers(1, len(inputs) + 1)), *inputs)
    return gates, laws


@pytest.mark.parametrize("seed", range(40))
def test_a_mixed_tree_never_reassures_and_is_never_worse_than_without_repair(seed):
    gates, laws = mixed_tree(seed)
    found, exact = q(gates, laws), markov_q(gates, laws)
    assert exact * (1 - 1e-6) <= found <= q(gates, {name: law.untended for name, law in laws.items()})
    assert found < 1.6 * exact


@pytest.mark.parametrize("seed", range(12))
def test_importances_are_those_of_q_with_each_unit_failed_and_perfect(seed):
    gates, laws = mixed_tree(seed)
    whole = q(gates, laws)
    for name, found in System(gates, laws).importance("top", YEAR).items():
        failed, perfect = (q(gates, laws | {name: law}) for law in (FAILED, PERFECT))
        assert found.raw == near(failed / whole, 2e-3)
        assert found.birnbaum == pytest.approx(failed - perfect, rel=2e-3, abs=1e-12)
        assert found.fussell_vesely == pytest.approx(1 - perfect / whole, rel=2e-3, abs=1e-9)


def test_repair_changes_what_is_weakest_and_the_order_of_the_cut_sets():
    gates = {"top": series("pair", "valve"), "pair": parallel("A", "B")}
    system = System(gates, {"A": MENDED, "B": MENDED, "valve": exponential(1e-7)})
    assert list(system.importance("top", YEAR)) == ["valve", "A", "B"]
    valve, pair = system.cut_sets("top", YEAR).likeliest
    assert (valve.probability, pair.probability) == (near(-math.expm1(-1e-7 * YEAR)), near(3.7257e-5, 1e-3))
    assert system.hazard("top", YEAR) == near(1e-7 + 2 * RATE**2 * 8, 1e-4)


def test_no_repair_helps_against_a_common_cause():
    system = System({"top": parallel("A", "B")}, {"A": MENDED, "B": MENDED}, {"G": CommonCause(("A", "B"), 0.1)})
    assert system.reliability("top", YEAR).q == near(-math.expm1(-0.1 / 7 - 0.9**2 * 3.7257e-5), 1e-5)


def test_a_worn_pair_fails_at_the_hazard_of_its_age_and_not_at_its_mean_rate():
    worn = weibull(3, 10 * YEAR, age=20 * YEAR).repaired(8)
    squared_hazard = 9 / (10 * YEAR) ** 6 * ((21 * YEAR) ** 5 - (20 * YEAR) ** 5) / 5
    assert q({"top": parallel("A", "B")}, {"A": worn, "B": worn}) == near(2 * 8 * squared_hazard, 5e-3)


def test_standby_stays_standby_beside_a_repaired_unit_and_is_parallel_over_one():
    gates = {"top": series("reserve", "pair"), "reserve": standby("C", "D"), "pair": standby("A", "B")}
    laws = {"A": MENDED, "B": MENDED, "C": exponential(1e-6), "D": exponential(1e-6)}
    expected = -math.expm1(math.log(relxl.r_standby(1e-6, YEAR, 1)) - 3.7257e-5)
    assert q(gates, laws) == near(expected, 1e-3)
    assert System(gates, laws).importance("top", YEAR)["A"].fussell_vesely == near(3.7257e-5 / expected, 1e-3)


def test_instant_repair_saves_a_pair_but_not_a_single_unit():
    at_once = exponential(RATE).repaired(0)
    assert q({"top": parallel("A", "B")}, {"A": at_once, "B": at_once}) < 1e-13
    assert q({"top": series("A")}, {"A": at_once}) == near(-math.expm1(-1 / 7))
