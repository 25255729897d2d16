"""The equations of IEC 61508-6, annex B, as they are written out for each architecture."""

import pytest

import relxl
from relxl.reliability.safety import ApproximationWarning
from relxl.systems import System, exponential, k_of_n

DU, DD, BETA, BETA_D, T, MTTR = 1e-6, 9e-6, 0.1, 0.05, 4380, 8
CE, GE, G2E = (DU / (DU + DD) * (T / part + MTTR) + DD / (DU + DD) * MTTR for part in (2, 3, 4))
OWN = (1 - BETA_D) * DD + (1 - BETA) * DU
COMMON = BETA_D * DD * MTTR + BETA * DU * (T / 2 + MTTR)
WRITTEN_OUT = {
    (1, 1): ((DU + DD) * CE, DU),
    (2, 2): (2 * (DU + DD) * CE, 2 * DU),
    (1, 2): (2 * OWN**2 * CE * GE + COMMON, 2 * OWN * (1 - BETA) * DU * CE + BETA * DU),
    (2, 3): (6 * OWN**2 * CE * GE + COMMON, 6 * OWN * (1 - BETA) * DU * CE + BETA * DU),
    (1, 3): (6 * OWN**3 * CE * GE * G2E + COMMON, 6 * OWN**2 * (1 - BETA) * DU * CE * GE + BETA * DU),
}


def test_each_architecture_at_once():
    (k, n), (pfd, pfh) = zip(*WRITTEN_OUT, strict=True), zip(*WRITTEN_OUT.values(), strict=True)
    assert relxl.pfd_avg(k, n, DU, T, BETA, MTTR, DD, BETA_D) == pytest.approx(pfd, rel=1e-12, abs=0)
    assert relxl.pfh_avg(k, n, DU, T, BETA, MTTR, DD, BETA_D) == pytest.approx(pfh, rel=1e-12, abs=0)


@pytest.mark.parametrize(("k", "n"), [(1, 1), (3, 3), (1, 2), (2, 4), (1, 5)])
def test_a_small_rate_gives_the_exact_average_of_the_structure(k, n):
    names = list("ABCDE"[:n])
    exact = System({"top": k_of_n(k, *names)}, dict.fromkeys(names, exponential(1e-9))).average_pfd("top", 1000)
    assert relxl.pfd_avg(k, n, 1e-9, 1000) == pytest.approx(exact, rel=1e-5, abs=0)


@pytest.mark.parametrize("function", [relxl.pfd_avg, relxl.pfh_avg])
def test_it_says_where_the_equations_no_longer_hold(function):
    assert function(1, 2, 0, 8760) == 0
    with pytest.warns(ApproximationWarning, match="is 0.219"):
        assert function(1, 2, 2.5e-5, 8760) > 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((3, 2, 1e-6, 8760), "k is 3"),
        ((1, 2, 1e-6, 0), "test_interval is 0"),
        ((1, 2, 1e-6, 8760, 2), "beta is 2"),
        ((1, 1e9, 1e-6, 8760), "channels up to 100"),
        ((1, 1, 0.02, 8760), "no probability"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(relxl.InputError, match=message):
        relxl.pfd_avg(*arguments)
