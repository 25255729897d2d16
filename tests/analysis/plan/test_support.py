"""Support risk, against the type model, quadrature and a plain simulation of shelves and positions."""

import math
import random

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad
from scipy.stats import gamma, poisson

from relxl.analysis import Analysis
from relxl.dates import NEVER
from relxl.systems.support import stoppage
from tests.systems.enumeration import HORIZON_DAYS, random_structure
from tests.systems.plants import AS_OF, alike, analysed, day, near, node, plant

TEN_YEARS = 87600.0
SETTINGS = {"horizon": day(3650), "rate_drift": 0.0}
CARD = {"failure_rate": 2e-5, "stock": 1, "support_end": day(-10)}


def support(nodes, components, types, **settings):
    (row,) = analysed(nodes, components, types, **SETTINGS | settings).support.itertuples()
    return row


def pair(kind, **changes):
    return support({"top": node(kind, "A B")}, alike("A B", type="card"), {"card": CARD | changes})


@pytest.mark.parametrize(("kind", "risk"), [("series", 0.8645339345), ("parallel", 0.5019127643)])
def test_the_check_values(kind, risk):
    row = pair(kind)
    assert (row.support_risk, row.limiting_type, row.notes) == (near(risk, 1e-9), "card", "")
    assert math.isnan(row.standard_error)


@pytest.mark.parametrize(
    ("installed", "rate", "stock"), [(1, 1e-5, 0), (3, 1e-9, 4), (7, 2e-5, 3), (40, 2e-6, 12), (200, 5e-5, 900)]
)
def test_a_series_system_reproduces_the_type_model(installed, rate, stock):
    units = [f"u{number}" for number in range(installed)]
    types = {"card": CARD | {"failure_rate": rate, "stock": stock}}
    analysis = Analysis(plant({"top": node("series", units)}, alike(units, type="card"), types, **SETTINGS))
    (row,), (of_type,) = analysis.support.itertuples(), analysis.spares.itertuples()
    assert row.support_risk == near(poisson.sf(stock, installed * rate * TEN_YEARS), 1e-8) == of_type.risk
    assert row.supportable_until == of_type.replace_by


@pytest.mark.parametrize(("failures", "positions"), [(1, 1), (1, 3), (2, 3), (5, 5), (4, 30)])
def test_units_outside_the_system_draw_on_the_same_shelf(failures, positions):
    def stopped(empty_at):
        q = -math.expm1(-1e-5 * (TEN_YEARS - 24 * 400 - empty_at))
        down = sum(math.comb(positions, n) * q**n * (1 - q) ** (positions - n) for n in range(failures, positions + 1))
        return gamma.pdf(empty_at, 30, scale=1 / (50 * 1e-5)) * down

    units = [f"u{number}" for number in range(positions)]
    card = {"installed": 50, "failure_rate": 1e-5, "stock": 30, "support_end": day(400)}
    row = support({"top": node("atleast", units, k=failures)}, alike(units, type="card"), {"card": card})
    assert row.support_risk == near(quad(stopped, 0, TEN_YEARS - 24 * 400, epsabs=0)[0], 1e-7)


def simulated_risk(structure, types, name, samples=100_000):
    """A position is dead from its failure after the shelf is empty until its type is replaced."""
    draw, horizon = np.random.default_rng(0), HORIZON_DAYS * 24

    def hours(date):
        return math.inf if date is None else max((date - AS_OF).days * 24, 0)

    empty = {
        kind: hours(row["support_end"])
        + draw.gamma(row["stock"], 1 / (row["installed"] * row["failure_rate"]), samples)
        for kind, row in types.items()
    }
    kinds = {unit: row["type"] for unit, row in structure.components.items()}
    dead = {
        unit: empty[kind] + draw.exponential(1 / types[kind]["failure_rate"], samples) for unit, kind in kinds.items()
    }
    ends = {kind: min(hours(row["replacement_date"]), horizon) for kind, row in types.items()}
    stopped = [
        structure.failed({unit: (dead[unit] < end) & (end <= ends[kinds[unit]]) for unit in dead})[name]
        for end in set(ends.values())
    ]
    return np.any(stopped, axis=0).mean()


@pytest.mark.parametrize("seed", range(16))
def test_random_structures_agree_with_simulation(seed):
    draw, structure = random.Random(seed), random_structure(seed, groups=False)
    types = {
        f"T{number}": {
            "installed": draw.randint(9, 20),
            "failure_rate": draw.uniform(3e-6, 3e-5),
            "stock": draw.choice([0, 1, 4, 10]),
            "support_end": draw.choice([day(-5), day(0), day(900), day(900), None]),
            "replacement_date": draw.choice([None, None, None, day(500), day(2000)]),
        }
        for number in range(draw.randint(1, 4))
    }
    for row in structure.components.values():
        row.update(type=draw.choice(list(types)), life_min=math.nan, life_max=math.nan, shape=math.nan, scale=math.nan)
    steady = plant(
        structure.nodes, structure.components, types, structure.links, horizon=day(HORIZON_DAYS), rate_drift=0
    )
    for row in Analysis(steady).support.itertuples():
        risk = simulated_risk(structure, types, row.node)
        error = math.hypot(
            math.sqrt(row.support_risk * (1 - row.support_risk) / 1e5), np.nan_to_num(row.standard_error)
        )
        assert row.support_risk == pytest.approx(risk, abs=4 * error + 1e-5)


@pytest.mark.parametrize("stock", [1, 12])
def test_many_types_in_one_redundancy_are_simulated_with_a_seed_and_an_error(stock):
    kinds = [f"T{number}" for number in range(16)]
    chains = {side: node("series", [side + kind for kind in kinds]) for side in "AB"}
    units = {side + kind: {"type": kind} for side in "AB" for kind in kinds}
    card = CARD | {"installed": 10, "failure_rate": 1e-6, "stock": stock}

    def expectation(positions):
        """That one of so many positions of a type is dead."""
        density = gamma(stock, scale=1e5).pdf
        return quad(lambda g: -density(g) * math.expm1(-positions * 1e-6 * (TEN_YEARS - g)), 0, TEN_YEARS, epsabs=0)[0]

    one_chain, either_chain = (-math.expm1(16 * math.log1p(-expectation(positions))) for positions in (1, 2))
    first, again = (support({"top": node("AND", "A B"), **chains}, units, dict.fromkeys(kinds, card)) for _ in "12")
    assert first == again
    assert 0 < first.standard_error < 0.1 * first.support_risk
    assert first.support_risk == pytest.approx(2 * one_chain - either_chain, abs=4 * first.standard_error)
    assert "Simulated" in first.notes


def test_a_system_too_large_to_simulate_is_named(monkeypatch):
    monkeypatch.setattr(stoppage, "_MOST_WORK", 100)
    row = pair("parallel")
    assert math.isnan(row.support_risk)
    assert (row.supportable_until, row.limiting_type) == (pd.NaT, "")
    assert '"top" is too tangled' in row.notes


def test_a_redundant_type_matters_less_than_a_single_point_of_failure():
    nodes = {"top": node("series", "pair C"), "pair": node("parallel", "A B")}
    types = {"doubled": CARD | {"failure_rate": 4e-6}, "single": CARD | {"failure_rate": 3e-6, "installed": 2}}
    analysis = analysed(nodes, {**alike("A B", type="doubled"), "C": {"type": "single"}}, types, **SETTINGS)
    (row,) = analysis.support.itertuples()
    assert row.limiting_type == "single"
    days = (row.supportable_until.date() - AS_OF).days
    start, last, beyond, end = analysis.support_risk("top", np.array([0, days, days + 1, 3650]) * 24)
    assert 0 == start < last <= 0.05 < beyond
    assert end == near(row.support_risk)


@pytest.mark.parametrize(
    "changes",
    [{"support_end": None}, {"support_end": day(400), "replacement_date": day(300)}, {"failure_rate": 0}],
)
def test_a_type_that_stops_nothing(changes):
    row = pair("series", **changes)
    assert (row.support_risk, row.supportable_until, row.limiting_type) == (0, NEVER, "")


def test_the_risk_stops_growing_when_the_type_is_replaced():
    assert pair("series", replacement_date=day(1000)).support_risk == near(poisson.sf(1, 4e-5 * 24000), 1e-9)


def test_support_that_ends_after_the_horizon_still_gives_a_date():
    row = pair("series", support_end=day(4000), stock=0)
    assert (row.support_risk, row.limiting_type) == (0, "card")
    assert row.supportable_until.date() == day(4000 - math.log(0.95) / 4e-5 / 24)


@pytest.mark.parametrize(("key", "title"), [("stock", "Stock"), ("failure_rate", "the failure rate")])
def test_an_unknown_input_is_no_zero(key, title):
    row = pair("series", **{key: math.nan})
    assert math.isnan(row.support_risk)
    assert (row.supportable_until, row.limiting_type) == (pd.NaT, "")
    assert f'{title} is unknown for "card"' in row.notes


def test_without_a_horizon_there_is_a_date_but_no_risk():
    row = support({"top": node("series", "A B")}, alike("A B", type="card"), {"card": CARD}, horizon=None)
    assert math.isnan(row.support_risk)
    assert row.supportable_until.date() == day(gamma.ppf(0.05, 2) / 4e-5 / 24)
    assert "Horizon is blank" in row.notes


def test_standby_counts_as_parallel_and_xor_has_no_risk():
    assert pair("standby").support_risk == pair("parallel").support_risk
    assert 'It counts "top" as parallel' in pair("standby").notes
    assert math.isnan(pair("XOR").support_risk)
    assert "NOT or XOR" in pair("XOR").notes


def test_a_type_whose_replacement_is_overdue_is_named():
    assert 'Replacement date has passed: "card"' in pair("series", replacement_date=day(-1)).notes
