"""Standby of any laws and of whole structures, against simulation and closed forms."""

import math

import mpmath
import numpy as np
import pytest

from relxl import InputError
from relxl.systems import CommonCause, System, exponential, fixed, negation, parallel, series, standby, weibull
from tests.systems.plants import YEAR, near

SAMPLES = 400_000


def weibull_unit(shape, scale, age=0.0):
    """The law, and the cumulative hazard and its inverse for the simulation."""
    start = (age / scale) ** shape
    return (
        weibull(shape, scale, age),
        lambda t: ((age + t) / scale) ** shape - start,
        lambda hazard: scale * (start + hazard) ** (1 / shape) - age,
    )


def simulated_lives(units, dormancy, random):
    """A unit fails once it has gathered an exponential amount of hazard, which takes longer while it waits."""
    clock = np.zeros(SAMPLES)
    for hazard, time_of in units:
        gathered, fatal = dormancy * hazard(clock), random.exponential(size=SAMPLES)
        clock += np.maximum(time_of(fatal) - time_of(gathered), 0)
    return clock


def assert_agrees(system, node, lives):
    for hours in np.quantile(lives, [0.01, 0.3, 0.9]):
        q = np.mean(lives <= hours)
        assert system.reliability(node, hours).q == pytest.approx(q, abs=4 * math.sqrt(q * (1 - q) / SAMPLES))
    assert system.mttf(node) == pytest.approx(lives.mean(), abs=4 * lives.std() / math.sqrt(SAMPLES))


@pytest.mark.parametrize("seed", range(12))
def test_random_units_agree_with_simulation(seed):
    random = np.random.default_rng(seed)
    dormancy = [0, 0.1, 0.6, 1][seed % 4]
    units = {
        name: weibull_unit(random.choice([0.6, 1, 1.5, 4]), random.uniform(2e3, 3e4), random.choice([0, 9000]))
        for name in "ABCD"[: 2 + seed % 3]
    }
    system = System({"top": standby(*units, dormancy=dormancy)}, {name: unit[0] for name, unit in units.items()})
    assert_agrees(system, "top", simulated_lives([unit[1:] for unit in units.values()], dormancy, random))


def test_whole_structures_in_standby_inside_a_larger_one_agree_with_simulation():
    random = np.random.default_rng(1)
    laws = {name: weibull(1 + number / 2, 5000 + 3000 * number) for number, name in enumerate("ABCDEF")}
    life = {name: random.weibull(law.shape, SAMPLES) / law.rate for name, law in laws.items()}
    gates = {
        "top": series("trains", "F"),
        "trains": standby("duty", "reserve"),
        "duty": parallel("A", "B"),
        "reserve": series("C", "inner"),
        "inner": standby("D", "E"),
    }
    trains = np.maximum(life["A"], life["B"]) + np.minimum(life["C"], life["D"] + life["E"])
    assert_agrees(System(gates, laws), "top", np.minimum(trains, life["F"]))


def test_a_warm_structure_ages_as_a_whole():
    gates = {"top": standby("A", "reserve", dormancy=0.4), "reserve": parallel("B", "C")}
    system = System(gates, dict.fromkeys("ABC", exponential(1e-4)))
    single = (lambda t: 1e-4 * t, lambda hazard: 1e4 * hazard)
    pair = (
        lambda t: -np.log1p(-(np.expm1(-1e-4 * t) ** 2)),
        lambda hazard: -1e4 * np.log1p(-np.sqrt(-np.expm1(-hazard))),
    )
    assert_agrees(system, "top", simulated_lives([single, pair], 0.4, np.random.default_rng(2)))


@pytest.mark.parametrize("scale", [1e-14, 1e-8, 1e-4, 1e-2])
@pytest.mark.parametrize("rates", [(1, 3), (1, 1000), (1, 2, 5), (7, 1, 2, 4)])
def test_unequal_cold_units_keep_their_digits_in_both_tails(rates, scale):
    laws = {f"u{rate}": exponential(rate * scale) for rate in rates}
    system = System({"top": standby(*laws)}, laws)
    with mpmath.workdps(120):
        terms = {
            a * mpmath.mpf(scale): mpmath.exp(-a * mpmath.mpf(scale) * YEAR)
            * mpmath.fprod(mpmath.mpf(b) / (b - a) for b in rates if b != a)
            for a in rates
        }
        r = sum(terms.values())
        expected, hazard = (float(r), float(1 - r)), float(sum(rate * term for rate, term in terms.items()) / r)
    assert tuple(system.reliability("top", YEAR)) == near(expected, 1e-6)
    assert system.hazard("top", YEAR) == near(hazard, 1e-5)
    assert system.mttf("top") == near(sum(1 / (rate * scale) for rate in rates), 1e-6)


@pytest.mark.parametrize("dormancy", [0, 1e-9, 0.25, 1])
def test_equal_units_last_the_sum_of_their_stages(dormancy):
    system = System({"top": standby(*"ABC", dormancy=dormancy)}, dict.fromkeys("ABC", exponential(1e-5)))
    assert system.mttf("top") == near(sum(1e5 / (1 + waiting * dormancy) for waiting in range(3)), 1e-7)


def test_the_importances_of_units_in_standby():
    system = System({"top": standby("A", "B")}, {"A": exponential(1e-4), "B": exponential(2e-4)})
    q, alone = (1 - math.exp(-0.876)) ** 2, {"A": 1 - math.exp(-1.752), "B": 1 - math.exp(-0.876)}
    for name, measures in system.importance("top", YEAR).items():
        assert measures == near((alone[name], 1, alone[name] / q, math.inf), 1e-8)
    assert system.cut_sets("top", YEAR).likeliest == [(("A", "B"), near(q, 1e-8))]


def test_a_reserve_that_may_fail_to_start():
    gates = {"top": standby("A", "reserve"), "reserve": series("starter", "B")}
    system = System(gates, {"A": exponential(1e-4), "B": exponential(1e-4), "starter": fixed(0.05)})
    assert system.reliability("top", YEAR).r == near(math.exp(-0.876) * (1 + 0.95 * 0.876), 1e-6)


def test_a_common_cause_fails_the_running_and_the_waiting_unit_alike():
    system = System(
        {"top": standby("A", "B")}, dict.fromkeys("AB", exponential(1e-4)), {"G": CommonCause(("A", "B"), 0.1)}
    )
    assert system.reliability("top", YEAR).r == near(math.exp(-0.876) * (1 + 0.9 * 0.876))


@pytest.mark.parametrize(
    ("gates", "message"),
    [
        ({"other": series("B", "C")}, '"B" is an input of the standby node "top", and is also used elsewhere'),
        ({"top": standby("A", "x"), "x": series("B", "C"), "y": series("C")}, '"C" is part of "x", an input'),
        ({"top": standby("A", "A")}, '"A" is an input of the standby node "top"'),
        ({"top": standby("A", "x"), "x": negation("B")}, '"x" is a NOT node under the standby node "top"'),
    ],
)
def test_what_cannot_wait_is_refused_by_name(gates, message):
    with pytest.raises(InputError, match=message):
        System({"top": standby("A", "B"), **gates}, dict.fromkeys("ABC", exponential(1e-4)))
