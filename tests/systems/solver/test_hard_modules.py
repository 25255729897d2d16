"""What the solver does with hard modules, forced on ones that are small enough to try every state of."""

import math
import random
from functools import cache

import numpy as np
import pytest

from relxl.analysis.systems.tables import SystemsAnalysis
from relxl.systems.cut_sets import finder, leading
from relxl.systems.solver import compiler, diagram_building, pruning
from tests.systems.enumeration import Structure
from tests.systems.plants import near, node

pytestmark = pytest.mark.parametrize("seed", range(24))
UNITS = [f"c{i}" for i in range(12)]
STATES = (np.arange(2 ** len(UNITS)) >> np.arange(len(UNITS))[:, None] & 1).astype(bool)


class Case:
    """Layers of gates that share much. Odd seeds have NOT, and every third has components that cannot fail."""

    def __init__(self, seed):
        draw, layer, self.structure = random.Random(seed), UNITS, Structure()
        self.p = np.array([10 ** draw.uniform(-3, -0.4) for _ in UNITS])
        self.p[: 2 * (seed % 3 == 0)] = 0
        self.structure.components = {name: {"probability": p} for name, p in zip(UNITS, self.p, strict=True)}
        nodes = self.structure.nodes
        for depth, count in enumerate([10, 7, 4]):
            names = [f"g{depth}.{i}" for i in range(count)]
            for name in names:
                inputs = list(dict.fromkeys([*draw.sample(layer, 2), draw.choice(UNITS + layer)]))
                if seed % 2 and draw.random() < 0.2:
                    nodes[f"not {name}"] = node("NOT", [inputs.pop()])
                    inputs.append(f"not {name}")
                kind = draw.choice(["OR", "AND", ["OR", "AND"][depth % 2], "atleast"])
                nodes[name] = node(kind, inputs, **({"k": 2} if kind == "atleast" else {}))
            layer = names
        nodes["top"] = node("atleast", layer, k=2)
        self.structure.nodes = {name: nodes[name] for name in nodes if name in self.structure.under("top")}
        self.failed = self.structure.failed(dict(zip(UNITS, STATES, strict=True)))

    def analysis(self):
        return SystemsAnalysis(self.structure.plant())

    def q(self, name="top", **changed):
        p = np.array([changed.get(unit, each) for unit, each in zip(UNITS, self.p, strict=True)])[:, None]
        return np.where(STATES, p, 1 - p).prod(axis=0)[self.failed[name]].sum()

    def cut_sets(self):
        least = []
        for state in np.flatnonzero(self.failed["top"]).tolist():  # each comes after its subsets
            if not any(each & state == each for each in least):
                least.append(state)
        return {frozenset(np.array(UNITS)[STATES[:, each]]): self.p[STATES[:, each]].prod() for each in least}


case = cache(Case)


@pytest.fixture
def nothing_is_small(monkeypatch):
    monkeypatch.setattr(compiler, "small_diagrams", lambda module: {})


@pytest.fixture
def too_tangled(monkeypatch, nothing_is_small):
    monkeypatch.setattr(compiler, "diagrams", lambda module, steps: {})


def assert_exact(known, analysis):
    assert analysis.nodes.q.tolist() == near([known.q(name) for name in analysis.nodes.node])
    assert analysis.nodes.q_low.tolist() == analysis.nodes.q_high.tolist() == analysis.nodes.q.tolist()
    birnbaums = [known.q(**{unit: 1}) - known.q(**{unit: 0}) for unit in analysis.importance.component]
    assert analysis.importance.birnbaum.tolist() == pytest.approx(birnbaums, rel=1e-9, abs=1e-14)
    assert set(analysis.cut_sets.total) == {len(known.cut_sets())}


def test_simplified_and_swept_modules_are_exact(seed, monkeypatch, nothing_is_small):
    monkeypatch.setattr(diagram_building, "on_deep_stack", lambda work: work())
    monkeypatch.setattr(diagram_building, "new_manager", lambda *_: None)
    monkeypatch.setattr(diagram_building, "_attempt", lambda _, order, __: diagram_building._Attempt(order, 0, {}))
    monkeypatch.setattr(diagram_building, "_TRIAL_STEPS", 9000)  # so that a sweep is paused, and taken up again
    assert_exact(case(seed), case(seed).analysis())


def test_components_that_cannot_fail_keep_their_importances_and_sets(seed):
    assert_exact(case(3 * seed), case(3 * seed).analysis())


def test_bounds_hold_however_much_is_pruned(seed, monkeypatch, too_tangled):
    monkeypatch.setattr(pruning, "_NARROWEST", 1 + seed % 4)
    monkeypatch.setattr(pruning, "STEPS_PER_LEVEL", 10**9)
    for row in case(seed).analysis().nodes.itertuples():
        q = case(seed).q(row.node)
        if math.isnan(row.q):
            assert row.q_low <= min(q, 1) <= row.q_high
        else:
            assert row.q == near(q)


def test_bounds_meet_where_nothing_is_pruned(seed, too_tangled):
    assert case(seed).analysis().system.q_bounds("top", 1) == near((case(seed).q(),) * 2, 1e-9)


@pytest.mark.parametrize("pruned", [False, True])
def test_leading_sets_are_minimal_cut_sets(seed, monkeypatch, too_tangled, pruned):
    if pruned:
        monkeypatch.setattr(pruning, "_NARROWEST", 4)
        monkeypatch.setattr(pruning, "STEPS_PER_LEVEL", 10**9)
        monkeypatch.setattr(leading, "_MOST_NODES", 12)
    rows, expected = case(seed).analysis().cut_sets.dropna(subset="rank"), case(seed).cut_sets()
    assert rows.probability.tolist() == near([expected[frozenset(each)] for each in rows.components])
    if not pruned and frozenset() not in expected:
        assert [p for p in rows.probability if p] == near(sorted(filter(None, expected.values()), reverse=True)[:100])


def test_sets_that_are_too_many_to_count_are_still_led_by_the_likeliest(seed, monkeypatch):
    monkeypatch.setattr(finder, "minimal_changes", lambda *_: None)
    rows, expected = case(seed).analysis().cut_sets.dropna(subset="rank"), case(seed).cut_sets()
    assert rows.probability.tolist() == near(sorted(expected.values(), reverse=True)[:100])
