"""Deep, wide and tangled structures. Their speed is a matter for the benchmarks."""

import math
import multiprocessing
import os
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest

from relxl.systems import System, TooTangledError, fixed, network_of, parallel, series
from relxl.systems.isolation import Patience
from tests.systems.plants import YEAR, alike, analysed, near, node, tangle

DEPTH = 10_000


def chain(kinds, last):
    nodes = {f"n{i}": node(kinds[i % len(kinds)], f"c{i} n{i + 1}") for i in range(DEPTH - 1)}
    return {**nodes, f"n{DEPTH - 1}": node("series", f"c{DEPTH - 1} {last}")}


def test_a_chain_ten_thousand_nodes_deep():
    analysis = analysed(chain(["series"], ""), alike([f"c{i}" for i in range(DEPTH)], failure_rate=1e-9))
    assert analysis.nodes.q.to_numpy() == near(-np.expm1(-1e-9 * YEAR * np.arange(DEPTH, 0, -1)))
    assert analysis.systems.mttf_h[0] == near(1e9 / DEPTH, 1e-7)
    assert (analysis.cut_sets.total[0], analysis.path_sets.order[0]) == (DEPTH, DEPTH)
    assert len(analysis.importance) == DEPTH


def test_a_deep_chain_whose_ends_share_a_component():
    analysis = analysed(chain(["series", "parallel"], "c0"), alike([f"c{i}" for i in range(DEPTH)], probability=0.3))
    q = 0.3  # of the last node, while c0 works
    for i in range(DEPTH - 2, -1, -1):
        q = 0.3 * q if i % 2 else 0.3 + 0.7 * q
    assert analysis.systems.q[0] == near(q)
    assert analysis.cut_sets.total[0] == DEPTH // 2 + 1


def test_many_independent_systems():
    rates = np.geomspace(1e-8, 1e-4, 1000)
    nodes, components = {}, {}
    for i, rate in enumerate(rates):
        nodes[f"s{i}"] = node("parallel", f"left{i} right{i}")
        nodes |= {f"left{i}": node("series", f"a{i} supply{i}"), f"right{i}": node("series", f"b{i} supply{i}")}
        components |= alike(f"a{i} b{i} supply{i}", failure_rate=rate)
    analysis = analysed(nodes, components)
    q = -np.expm1(-rates * YEAR)
    assert analysis.systems.q.to_numpy() == near(q + (1 - q) * q**2)
    assert analysis.systems.mttf_h.to_numpy() == near((1 - 1 / 3) / rates, 1e-7)
    assert analysis.systems.weakest.tolist() == [f"supply{i}" for i in range(1000)]
    assert analysis.cut_sets.total.tolist() == [2] * 2000


def test_a_long_ladder_network():
    rungs, p = 200, 0.9
    links = [("in", "L0", "L"), ("in", "R0", "R"), (f"L{rungs}", "out", "l"), (f"R{rungs}", "out", "r")]
    for i in range(rungs):
        links += [(f"L{i}", f"R{i}", f"x{i}"), *((f"{s}{i}", f"{s}{i + 1}", f"{s}{i}+", True) for s in "LR")]
    both, one = p * p, 2 * p * (1 - p)  # how many of the two rails are fed
    for _ in range(rungs):
        both, one = both + one * p, one * (1 - p)
        both, one = both * p * p, both * 2 * p * (1 - p) + one * p
    system = System({"net": network_of(*links)}, {link[2]: fixed(1 - p) for link in links})
    assert system.reliability("net", 1).r == near(both * (1 - (1 - p) ** 2) + one * p)


@pytest.fixture(scope="module")
def tangled():
    nodes, components = tangle("Knot", 150)
    nodes |= {"Above": node("series", "Knot A"), "Pumps": node("parallel", "A B")}
    analysis = analysed(nodes, components | alike("A B", probability=0.1))
    analysis.system.compiler.patience = Patience(attempt=0.5, wasted=0.5)
    return analysis


@pytest.mark.parametrize("table", ["systems", "importance", "cut_sets", "path_sets"])
def test_a_tangled_system_is_named_and_the_others_get_their_results(tangled, table):
    rows = getattr(tangled, table)
    (knot,) = rows[rows.node == "Above"].itertuples()
    assert knot.notes.startswith('"Above" is too tangled to solve exactly')
    numbers = rows.set_index("node")[{"systems": "q", "importance": "birnbaum"}.get(table, "probability")]
    assert math.isnan(numbers["Above"])
    assert numbers[["Pumps"]].iloc[0] == near({"importance": 0.1, "path_sets": 0.9}.get(table, 0.01))


def test_the_nodes_under_a_tangled_one_get_their_results(tangled):
    nodes = tangled.nodes.set_index("node")
    assert nodes.index[nodes.q.isna()].tolist() == ["Knot", "Above"]
    assert nodes.status["Knot"] == "Unknown"
    assert nodes.q["Knot.0"] == near((-math.expm1(-1e-5 * YEAR)) ** 3)
    with pytest.raises(TooTangledError, match='"Knot" is too tangled'):
        tangled.reliability("Knot", 1)


def overlapping_pairs(count):
    """Has too many variables to be built in the caller's process."""
    gates = {f"p{i}": parallel(f"u{i}", f"u{i + 1}") for i in range(count - 1)}
    return System({"top": series(*gates), **gates}, {f"u{i}": fixed(0.01) for i in range(count)})


def q_of_overlapping_pairs(count):
    return float(overlapping_pairs(count).reliability("top", 1).q)


def test_large_work_runs_from_a_spawned_worker():
    working, failed = 0.99, 0.01  # the last unit so far, with no two neighbours failed
    for _ in range(999):
        working, failed = (working + failed) * 0.99, working * 0.01
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert pool.submit(q_of_overlapping_pairs, 1000).result() == near(1 - working - failed)


def test_the_second_process_may_crash_or_hang_and_is_then_replaced():
    assert Patience().run(os._exit, 134) is None
    assert Patience(attempt=0.5).run(time.sleep, 600) is None
    assert Patience().run(os.getpid) not in (None, os.getpid())


def test_the_second_process_is_kept_and_gets_a_short_try_when_patience_is_spent():
    process = Patience().run(os.getpid)
    assert process
    assert Patience(wasted=0).run(os.getpid) == process


def test_a_second_process_that_cannot_start_is_not_taken_for_a_tangle(monkeypatch):
    Patience().run(os._exit, 1)  # ends the one that is kept
    monkeypatch.setattr(sys, "path", [])
    with pytest.raises(OSError, match="needs a second process"):
        Patience().run(os.getpid)


def test_a_fault_in_the_second_process_is_not_taken_for_a_tangle():
    with pytest.raises(ValueError, match="math domain"):
        Patience().run(math.sqrt, -1)
