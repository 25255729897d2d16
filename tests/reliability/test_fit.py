"""The Weibull fit, against published answers, the likelihood as it is defined, and simulated samples."""

import math

import numpy as np
import pytest
from scipy import stats

import relxl
from relxl.reliability.fit import NoEstimate
from relxl.reliability.lives import Lives
from tests.reliability.exact_fit import exact_fit


def grid(fit):
    return np.array([(fit.shape, fit.scale), *zip(fit.shape_bounds, fit.scale_bounds, strict=True)])


def test_five_failures_among_a_hundred_survivors():
    listed = relxl.weibull_fit([1, 2, 3, 4, 5, *[6] * 100], [True] * 5 + [False] * 100)
    counted = relxl.weibull_fit([1, 2, 3, 4, 5, 6, 99], ["F", "f", "yes", 1.0, True, " S", "F"], 0, [*[1] * 5, 100, 0])
    assert (listed.shape, listed.scale) == pytest.approx((1.2155, 71.83), rel=1e-4)
    assert grid(counted) == pytest.approx(grid(listed), rel=1e-10)
    assert stats.weibull_min.cdf(listed.b10, listed.shape, scale=listed.scale) == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("name", "law"), [("power_transformer", (3.46597, 81.443)), ("circuit_breaker", (3.72675, 81.147))]
)
def test_published_lives(shared_data, name, law):
    fit = relxl.weibull_fit(*np.loadtxt(shared_data / "lives" / f"{name}.csv", delimiter=",", skiprows=1).T)
    assert (fit.shape, fit.scale) == pytest.approx(law, rel=1e-5)


@pytest.mark.parametrize(
    ("rows", "confidence"),
    [
        ([(5, 1, 0, 1), (8, 1, 0, 2), (11, 1, 4, 3), (12, 0, 0, 4), (14, 1, 6, 3), (15, 0, 0, 5)], 0.9),
        ([(0.1, 1, 0, 2), (3, 1, 0, 1), (20, 1, 0, 1), (90, 1, 0, 1)], 0.99),
        ([(9, 1, 0, 1), (10, 0, 0, 3)], 0.8),
        ([(21, 1, 20, 3), (24, 1, 20, 9), (25, 1, 20, 20), (26, 0, 20, 5)], 0.9),
    ],
    ids=["mixed", "early failures", "one failure", "all enter late"],
)
def test_estimate_and_bounds_solve_the_likelihood_equations(rows, confidence):
    ours = grid(relxl.weibull_fit(*zip(*rows, strict=True), confidence))
    assert ours == pytest.approx(np.array(exact_fit(rows, ours * 1.002, confidence)), rel=1e-9)


@pytest.mark.parametrize("unit", [1e-200, 8760, 1e200])
def test_the_unit_of_time_does_not_matter(unit):
    ages, failed, entry = np.array([[99, 1, 0], [100, 1, 50], [100.5, 0, 0]]).T
    plain, scaled = (grid(relxl.weibull_fit(ages * factor, failed, entry * factor)) for factor in (1, unit))
    assert scaled == pytest.approx(plain * [1, unit], rel=1e-9)


def test_bounds_that_the_data_do_not_set():
    fit = relxl.weibull_fit([5, 10], [1, 0], entry=2)
    assert fit.shape_bounds[0] == fit.scale_bounds[0] == 0
    assert relxl.weibull_fit([1, 1e6], [1, 0], counts=[1, 1e9]).scale_bounds[1] == math.inf


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (([],), "No unit has failed"),
        (([3, 4], [0, 0]), "No unit has failed"),
        (([5],), "youngest failure"),
        (([7.1, 7.1, 7.1],), "youngest failure"),
        (([5, 3, 5], [1, 0, 0]), "youngest failure"),
        (([5, 9], [1, 0], [0, 9]), "youngest failure"),
        (([5, 9], [1, 0], [5, 9]), "watched for any time"),
        (([5, 10], [1, 0], [4.9, 4]), "so soon after the entry"),
    ],
)
def test_data_that_allow_no_estimate_say_why(arguments, reason):
    with pytest.raises(NoEstimate, match=reason):
        relxl.weibull_fit(*arguments)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, -2],), "ages is -2"),
        (([0, 2],), "failed at the age of 0"),
        (([1, 2], [1, 2]), "failed is 2"),
        (([1, 2], ["F", "perhaps"]), 'failed is "perhaps"'),
        (([1, 2], [1, np.nan]), "failed is blank"),
        (([1, 2], [1, 1, 0]), "sizes do not match"),
        (([1, 2], None, [0, 3]), "entry is 3 for a unit whose age is 2"),
        (([1, 2], None, None, [1, 0.5]), "counts is 0.5"),
        (([1, 2], None, None, None, 90), "confidence is 90"),
    ],
)
def test_meaningless_input_is_named(arguments, message):
    with pytest.raises(relxl.InputError, match=message):
        relxl.weibull_fit(*arguments)


def watched_for_a_while(random, units):
    """Units of shape 3 and scale 10 that were from 4 to 9 old when six years of records began."""
    entry = random.uniform(4, 9, units)
    lives = 10 * ((entry / 10) ** 3 + random.exponential(size=units)) ** (1 / 3)
    return np.minimum(lives, entry + 6), lives < entry + 6, entry


def test_the_bounds_cover_the_true_law_as_often_as_they_say():
    random = np.random.default_rng(0)
    bounds = np.array([grid(relxl.weibull_fit(*watched_for_a_while(random, 60)))[1:] for _ in range(800)])
    covered = (bounds[:, 0] < [3, 10]) & (bounds[:, 1] > [3, 10])
    assert covered.mean(axis=0) == pytest.approx(0.9, abs=0.03)


def test_plotted_points_follow_the_true_law_despite_survivors_and_late_entry():
    ages, hazard = Lives.of(*watched_for_a_while(np.random.default_rng(1), 20_000)).hazard_seen(3, 10)
    assert hazard[ages < 13] == pytest.approx((ages[ages < 13] / 10) ** 3, rel=0.04, abs=0.02)


def test_plotted_points_of_a_small_sample_by_hand():
    # Three are watched until 4, of which one fails at 2 and two at 4. Nobody is watched from 4 to 6.
    ages, hazard = Lives.of([2, 4, 8], entry=[0, 0, 6], counts=[1, 2, 1]).hazard_seen(1, 10)
    assert ages.tolist() == [2, 4, 8]
    assert hazard == pytest.approx([1 / 6, 1 / 3 + (1 / 2 + 1) / 2, 1 / 3 + 1 / 2 + 1 + 0.2 + 1 / 2])
