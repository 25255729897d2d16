"""Deep, wide and tangled structures. Their speed is a matter for the benchmarks."""

import numpy as np

from relxl.systems import System, fixed, network_of, parallel, series
from tests.systems.plants import YEAR, alike, analysed, near, node

DEPTH = 3000  # well beyond the depth to which Python recurses


def chain(kinds, last):
    nodes = {f"n{i}": node(kinds[i % len(kinds)], f"c{i} n{i + 1}") for i in range(DEPTH - 1)}
    return {**nodes, f"n{DEPTH - 1}": node("series", f"c{DEPTH - 1} {last}")}


def test_a_deep_chain():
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


def test_more_variables_than_an_ordinary_stack_holds():
    count = 3000
    gates = {f"p{i}": parallel(f"u{i}", f"u{i + 1}") for i in range(count - 1)}
    system = System({"top": series(*gates), **gates}, {f"u{i}": fixed(0.01) for i in range(count)})
    working, failed = 0.99, 0.01  # the last unit so far, with no two neighbours failed
    for _ in range(count - 1):
        working, failed = (working + failed) * 0.99, working * 0.01
    assert system.reliability("top", 1).q == near(1 - working - failed)
    assert system.cut_sets("top", 1).total == count - 1
