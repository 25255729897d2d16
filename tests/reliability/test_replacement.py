import numpy as np
import pytest
from scipy import integrate, optimize, stats

import relxl


def test_the_textbook_case():
    assert relxl.replacement_age(2.5, 1000, 1, 5) == pytest.approx(493.047, abs=5e-4)


def test_it_is_the_age_with_the_least_cost_per_hour():
    def searched(shape, failure_cost):
        law = stats.weibull_min(shape, scale=1000)

        def cost(age):
            return (law.sf(age) + failure_cost * law.cdf(age)) / integrate.fixed_quad(law.sf, 0, age, n=200)[0]

        return optimize.minimize_scalar(cost, bounds=(0.1, 1000 * 8 ** (1 / shape)), options={"xatol": 1e-6}).x

    shapes, costs = np.array([[1.5], [3], [25]]), np.array([3, 20, 1e4])
    assert relxl.replacement_age(shapes, 1000, 1, costs) == pytest.approx(
        np.vectorize(searched)(shapes, costs), rel=1e-5
    )


def test_a_failure_that_costs_vastly_more():
    assert relxl.replacement_age(2, 1000, 1, 1e20) == pytest.approx(1000 * 1e-10)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [((1, 1000, 1, 5), "unless the unit wears out"), ((2, 1000, 5, [9, 5]), "run the unit until it fails")],
)
def test_where_no_age_pays_it_says_why(arguments, reason):
    with pytest.raises(relxl.InputError, match=reason):
        relxl.replacement_age(*arguments)
