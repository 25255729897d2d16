import mpmath
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from relxl.spares.poisson import log_chance
from tests.reliability.strategies import close_to, magnitudes


@given(magnitudes(-6, 4), st.floats(0, 2))
def test_the_log_chance_matches_mpmath_even_where_the_chance_underflows(mean, share):
    stock = int(share * mean)
    with mpmath.workdps(320):
        term = total = mpmath.exp(-mean)
        for demand in range(1, stock + 1):
            term *= mpmath.mpf(mean) / demand
            total += term
        exact = mpmath.log(total)
    assert log_chance(np.array([mean]), np.array([float(stock)]))[0] == close_to(exact, rel=1e-9)
