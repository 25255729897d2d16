"""The average PFD, against closed forms and a plain sum over the hours."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

from relxl.systems import System, exponential, fixed, k_of_n, parallel, series, standby, weibull
from tests.systems.plants import YEAR, near

PAIR = {"top": parallel("A", "B")}


def pfd(gates, **laws):
    return System(gates, laws).average_pfd("top", YEAR)


def single(exposure):
    return 1 + math.expm1(-exposure) / exposure


@pytest.mark.parametrize(("rate", "hours"), [(2.5e-6, YEAR), (1e-5, 730), (1e-6, 5 * YEAR), (1e-2, YEAR), (1e-4, 1)])
def test_one_unit_and_a_pair(rate, hours):
    unit = exponential(rate).tested(hours)
    assert pfd({"top": series("A")}, A=unit) == near(single(rate * hours), 1e-7)
    assert pfd(PAIR, A=unit, B=unit) == near(quad(lambda t: math.expm1(-rate * hours * t) ** 2, 0, 1)[0], 1e-7)


@pytest.mark.parametrize(
    ("intervals", "period", "rel"),
    [
        ((730, 2190, YEAR), YEAR, 1e-5),
        ((5 * 730, YEAR, 3 * YEAR), 15 * YEAR, 1e-5),
        ((168, 720, YEAR), 42 * YEAR, 2e-3),  # too many tests to go through them all
        ((2, 1000, YEAR), 25 * YEAR, 5e-3),
    ],
)
def test_unequal_intervals_are_averaged_until_they_end_together(intervals, period, rel):
    hours = np.arange(0.5, period)
    a, b, c = (-np.expm1(-1e-5 * (hours % each)) for each in intervals)
    laws = {name: exponential(1e-5).tested(each) for name, each in zip("ABC", intervals, strict=True)}
    assert pfd({"top": k_of_n(2, *"ABC")}, **laws) == near(np.mean(a * b + a * c + b * c - 2 * a * b * c), rel)


def test_blank_intervals_fixed_probabilities_and_repair_on_line():
    gates = {"top": parallel("A", "B", "C")}
    found = pfd(gates, A=exponential(1e-5), B=fixed(0.1), C=exponential(1e-3).repaired(250))
    assert found == near(single(1e-5 * YEAR) * 0.1 * 0.2, 1e-7)


@pytest.mark.parametrize(("shape", "age"), [(3, 9 * YEAR), (0.5, 0), (1.5, 0)])
def test_a_test_does_not_make_a_worn_unit_new(shape, age):
    def q(hours, start):
        return -math.expm1(((age + start) / 1e5) ** shape - ((age + start + hours) / 1e5) ** shape)

    expected = sum(quad(q, 0, 2190, args=start)[0] for start in range(0, 8760, 2190)) / YEAR
    assert pfd({"top": series("A")}, A=weibull(shape, 1e5, age).tested(2190)) == near(expected, 1e-6)


def test_standby_is_exact_under_one_interval_and_parallel_under_two():
    gates, unit = {"top": standby("A", "B")}, exponential(1e-4).tested(2190)
    exact = quad(lambda x: 1 - math.exp(-x) * (1 + x), 0, 0.219)[0] / 0.219
    assert pfd(gates, A=unit, B=unit) == near(exact, 1e-7)
    assert pfd(gates, A=unit, B=unit.tested(730)) == near(pfd(PAIR, A=unit, B=unit.tested(730)))
