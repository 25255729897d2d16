"""What users get for a system that takes more steps than it may."""

import csv
import math
from datetime import date
from unittest import mock

import numpy as np
import pytest

from relxl.analysis.systems.advice import advice
from relxl.analysis.systems.tables import SystemsAnalysis
from relxl.model.actions import Kind
from relxl.sources import read_plant
from relxl.systems import System, TooTangledError, fixed, parallel, series, standby
from relxl.systems.solver import diagram_building
from tests.systems.plants import YEAR, alike, analysed, day, near, node, only_system, tangle

P = -math.expm1(-1e-5 * YEAR)  # of each unit of the tangle
LIMITS = {"Loose": 0.9, "Strict": 1e-3}
NODES, UNITS = tangle("Knot", 50)


@pytest.fixture(scope="module", autouse=True)
def short_trials():
    with mock.patch.object(diagram_building, "_TRIAL_NODES", 1 << 14):
        yield


@pytest.fixture(scope="module")
def tangled():
    above = {name: node("parallel", ["Knot", "A"], q_limit=limit) for name, limit in LIMITS.items()}
    analysis = analysed(NODES | above | {"Pumps": node("parallel", "A B")}, UNITS | alike("A B", probability=0.1))
    analysis.system.compiler.steps = 400_000
    return analysis


def test_q_is_blank_and_lies_within_its_bounds(tangled):
    random = np.random.default_rng(1)
    failed = {unit: random.random(200_000) < P for unit in UNITS}
    knots = np.any(
        [np.all([failed[each] for each in NODES[name]["inputs"]], axis=0) for name in NODES["Knot"]["inputs"]], axis=0
    )
    simulated, error = 0.1 * knots.mean(), 0.1 * knots.std() / math.sqrt(len(knots))
    row = tangled.systems.set_index("node").loc["Loose"]
    assert np.isnan([row.q, row.r, row.judged_figure, row.mttf_h]).all()
    assert simulated / 2 < row.q_low < simulated + 4 * error
    assert simulated - 4 * error < row.q_high < 5 * simulated
    assert row.notes.startswith('"Loose" is too tangled to solve exactly. Its Q is certain to lie between')
    assert tangled.system.q_bounds("Loose", YEAR) == (row.q_low, row.q_high)
    with pytest.raises(TooTangledError, match='"Knot" is too tangled'):
        tangled.reliability("Knot", 1)


def test_the_status_follows_where_both_bounds_agree(tangled):
    assert dict(zip(tangled.systems.node, tangled.systems.status, strict=True)) == {
        "Loose": "OK",
        "Strict": "Over limit",
        "Pumps": "No limit",
    }
    assert [(each.kind, each.subject) for each in advice(tangled, date(2028, 1, 1), ())] == [(Kind.REDESIGN, "Strict")]


def test_the_status_is_unknown_where_the_limit_lies_between_the_bounds(tangled):
    between = np.mean(tangled.system.q_bounds("Knot", YEAR))
    analysis = analysed(NODES, UNITS, q_limit=between)
    analysis.system.compiler.steps = 400_000
    assert analysis.systems.status.tolist() == ["Unknown"]


def test_its_leading_cut_sets_are_marked(tangled):
    rows = tangled.cut_sets.query("node == 'Loose'")
    triples = {frozenset(["A", *row["inputs"]]) for name, row in NODES.items() if name != "Knot"}
    assert len(rows) > 50
    assert set(map(frozenset, rows.components)) <= triples
    assert set(rows.total) == {None}
    assert rows.bound.isna().all()
    assert rows.notes.str.contains("others may be missing").all()


@pytest.mark.parametrize(
    ("table", "key", "pumps"), [("importance", "birnbaum", 0.1), ("path_sets", "probability", 0.9)]
)
def test_what_has_no_bounds_is_blank_and_the_other_systems_keep_theirs(tangled, table, key, pumps):
    rows = getattr(tangled, table).set_index("node")
    assert rows.notes["Loose"].startswith('"Loose" is too tangled to solve exactly')
    assert math.isnan(rows[key]["Loose"])
    assert rows[key]["Pumps"].tolist() == near([pumps] * 2)


def test_the_nodes_under_a_tangled_one_get_their_results(tangled):
    nodes = tangled.nodes.set_index("node")
    assert nodes.index[nodes.q.isna()].tolist() == ["Knot", *LIMITS]
    assert nodes.q["Knot.0"] == near(P**3)
    assert 0 < nodes.q_low["Knot"] < nodes.q_high["Knot"] < 1


def test_a_tangle_of_components_that_cannot_fail_costs_only_their_own_importances():
    nodes = NODES | {"top": node("series", "Knot A")}
    analysis = analysed(nodes, alike(list(UNITS), probability=0.0) | alike("A", probability=0.1))
    analysis.system.full_compiler.steps = 50_000
    assert analysis.systems.q.tolist() == near([0.1])
    birnbaum = analysis.importance.set_index("component").birnbaum
    assert birnbaum.dropna().to_dict() == {"A": 1.0}
    assert analysis.cut_sets[["components", "notes"]].to_numpy().tolist() == [
        [("A",), "Components that cannot fail are left out."]
    ]


def test_a_component_that_cannot_fail_can_still_be_spent():
    old = {"in_service": day(-3650), "life_min": YEAR, "life_max": 2 * YEAR}
    units = {"A": {"probability": 0.0, **old}, "B": {"probability": 0.5, **old}}
    row = only_system({"top": node("parallel", "A B")}, units, horizon=day(10))
    assert (row.q, row.p_life_spent) == (0, 1)


def test_a_component_that_cannot_fail_may_stand_by():
    gates = {"top": series("pair", "other", "C"), "pair": standby("A", "B"), "other": parallel("D", "C")}
    system = System(gates, {"A": fixed(0.5), "B": fixed(0), "C": fixed(0.1), "D": fixed(0)})
    assert system.reliability("top", 1).q == near(0.1)
    assert system.importance("top", 1)["B"].birnbaum == near(0.5 * 0.9)


@pytest.mark.parametrize("tree", ["FT3", "FT42", "FT44", "FT78", "FT104", "FT109"])
def test_the_trees_of_a_reactor_have_scrams_q(shared_data, tree):
    folder = shared_data / "pwr"
    with (folder / "expected.csv").open() as file:
        expected = {f"{tree}.{row['top']}": float(row["q"]) for row in csv.DictReader(file) if row["tree"] == tree}
    systems = SystemsAnalysis(read_plant([folder / f"{tree}.xml"])).systems
    assert dict(zip(systems.node, systems.q, strict=True)) == near(expected, 6e-6)
