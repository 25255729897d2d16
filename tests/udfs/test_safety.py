"""The safety functions beyond the range of their equations."""

import pytest

from relxl_udfs.calling import call, last_problem
from relxl_udfs.functions import FUNCTIONS


def test_last_error_says_that_the_equations_no_longer_hold():
    assert call(FUNCTIONS["PFD_avg"], [1, 1, 2.5e-5, 8760]) == pytest.approx(2.5e-5 * 8760 / 2)
    assert last_problem().startswith("Warning: PFD_avg: rate_du × test_interval is 0.219.")
