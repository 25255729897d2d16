"""Seeded random structures of every Kind, against every state of their events."""

import math
from functools import cache

import numpy as np
import pytest

from relxl.analysis.systems.tables import SystemsAnalysis
from relxl.systems.cut_sets import set_diagrams as families
from tests.systems.enumeration import COHERENT, HORIZON_DAYS, States, random_structure
from tests.systems.plants import AS_OF, YEAR, listed_sets, near

pytestmark = pytest.mark.parametrize("seed", range(120))


@cache
def case(seed):
    structure = random_structure(seed, COHERENT + ("NOT", "XOR", "NOT", "XOR") * (seed % 2))
    return structure, States(structure), SystemsAnalysis(structure.plant())


def test_q_r_and_unavailability_of_every_node(seed):
    structure, states, analysis = case(seed)
    weights = states.weights(states.chances(YEAR))
    down = {event: (odds / (1 + odds), 1 / (1 + odds)) for event, odds in states.odds.items()}
    assert set(analysis.nodes.node) == set(structure.nodes)
    assert set(analysis.systems.node) == set(structure.nodes).difference(*map(structure.inputs, structure.nodes))
    for row in analysis.nodes.itertuples():
        assert row.q == near(weights[states.failed[row.node]].sum())
        assert row.r == near(weights[~states.failed[row.node]].sum())
        assert row.unavailability == near(states.q(row.node, down))


def test_mttf_and_hazard(seed):
    structure, states, analysis = case(seed)
    chances = states.chances(YEAR)
    for row in analysis.nodes.itertuples():
        if not structure.is_coherent(row.node):
            assert np.isnan([row.mttf_h, row.hazard, row.life_min_h, row.life_max_h, row.p_life_spent]).all()
            assert "NOT or XOR" in row.notes
            continue
        density = sum(
            states.birnbaum(row.node, event, chances) * rate * chances[event][1] for event, rate in states.rates.items()
        )
        assert row.hazard == near(density / (1 - states.q(row.node, chances)), 1e-8)
        assert row.mttf_h == near(states.mttf(row.node), 1e-7)


def test_importances_and_the_weakest(seed):
    structure, states, analysis = case(seed)
    chances = states.chances(YEAR)
    for system in analysis.systems.itertuples():
        rows, q = analysis.importance.query("node == @system.node"), states.q(system.node, chances)
        assert set(rows.component) & structure.components.keys() == structure.under(system.node) - set(structure.nodes)
        shares = {}
        for row in rows.itertuples() if q else ():
            failed, perfect = (states.q(system.node, {**chances, row.component: state}) for state in [(1, 0), (0, 1)])
            birnbaum = states.birnbaum(system.node, row.component, chances)
            shares[row.component] = birnbaum * chances[row.component][0] / q
            rounding = 1e-14 * max(failed, perfect)
            assert row.birnbaum == pytest.approx(birnbaum, rel=1e-9, abs=rounding)
            assert row.fussell_vesely == pytest.approx(shares[row.component], rel=1e-9, abs=1e-13)
            assert row.raw * q == pytest.approx(failed, rel=1e-10, abs=0 if structure.is_coherent(row.node) else 1e-15)
            assert row.rrw == near(q / perfect if perfect else math.inf)
            assert row.single_point == (frozenset([row.component]) in states.minimal_sets(system.node, paths=False))
        if max(shares.values(), default=0) > 1e-12:
            assert shares[system.weakest] == near(max(shares.values()), 1e-8)
            assert rows.component.iloc[0] == system.weakest


@pytest.mark.parametrize("paths", [False, True], ids=["cuts", "paths"])
def test_minimal_sets_with_their_totals_and_bounds(seed, paths):
    _, states, analysis = case(seed)
    chances = states.chances(YEAR)
    for system in analysis.systems.itertuples():
        rows = (analysis.path_sets if paths else analysis.cut_sets).query("node == @system.node")
        expected = {
            each: math.prod(chances[e][paths] for e in each) for each in states.minimal_sets(system.node, paths)
        }
        assert set(rows.total) == {len(expected)}
        assert rows.bound.tolist() == near([sum(expected.values())] * len(rows))
        assert rows.bound.iloc[0] >= (system.r if paths else system.q) * (1 - 1e-12)
        if expected:
            assert len(listed_sets(rows)) == len(rows)
            assert rows.probability.tolist() == near(sorted(expected.values(), reverse=True)[:100], 1e-9)
            assert rows.probability.tolist() == near([expected[frozenset(each)] for each in rows.components])
            assert rows.order.tolist() == [len(each) for each in rows.components]
            assert rows["rank"].tolist() == list(range(1, len(rows) + 1))


def test_the_likeliest_cut_sets_come_first_when_few_are_asked_for(seed, monkeypatch):
    _, states, analysis = case(seed)
    monkeypatch.setattr(families, "_of_monotone", families._of_any)  # the general method must agree too
    chances, top = states.chances(YEAR), analysis.tops[-1]
    every = [math.prod(chances[event][0] for event in each) for each in states.minimal_sets(top, paths=False)]
    found = analysis.system.cut_sets(top, YEAR, most=3)
    assert [each.probability for each in found.likeliest] == near(sorted(every, reverse=True)[:3], 1e-9)
    assert found.total == len(every)


def test_residual_life_is_the_moment_at_which_spent_units_fail_the_node(seed):
    structure, states, analysis = case(seed)
    ages = {name: (AS_OF - row["in_service"]).days * 24 for name, row in structure.components.items()}
    left = {
        key: {name: row[key] - ages[name] for name, row in structure.components.items()}
        for key in ("life_min", "life_max")
    }
    spent = dict.fromkeys(states.events, (0.0, 1.0))
    for name, shortest in left["life_min"].items():
        longest, hours = left["life_max"][name], HORIZON_DAYS * 24
        p = 1.0 if hours >= longest else 0.0 if hours <= shortest else (hours - shortest) / (longest - shortest)
        spent[name] = p, 1 - p
    for row in analysis.nodes.itertuples():
        if structure.is_coherent(row.node):
            for key, lives in left.items():
                moments = np.sort(list(lives.values()))
                failed = structure.failed({name: moments >= life for name, life in lives.items()})[row.node]
                assert getattr(row, f"{key}_h") == moments[failed][0] == lives[getattr(row, f"{key}_component")]
            assert row.p_life_spent == near(states.q(row.node, spent))
