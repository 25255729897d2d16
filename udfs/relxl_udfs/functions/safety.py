"""Voted safety channels with proof tests."""

import warnings
from collections.abc import Callable
from typing import Annotated

import relxl
from relxl.arguments import Floats
from relxl_udfs.calling import remember
from relxl_udfs.catalogue import Example, Takes, worksheet_function
from relxl_udfs.functions.common import ZERO, Needed, Units

Undetected = Annotated[Floats, Takes.NUMBER, "A channel's dangerous failures per hour that only a test finds."]
Interval = Annotated[Floats, Takes.NUMBER, "The hours between proof tests. A year is 8760."]
Beta = Annotated[Floats, Takes.NUMBER, "The share of those failures that hit all channels at once. Default: 0."]
RestoreTime = Annotated[Floats, Takes.NUMBER, "Mean hours to restore a channel once its failure is known. Default: 0."]
Detected = Annotated[Floats, Takes.NUMBER, "The rate of dangerous failures that diagnostics find at once. Default: 0."]
BetaDetected = Annotated[Floats, Takes.NUMBER, "The share of detected failures that hit all channels. Default: 0."]


@worksheet_function(
    Example(1, 2, 2.5e-6, 8760, 0.02, 8, gives=0.00037364100832),
    Example(2, 3, 2.5e-6, 8760, 0.02, 8, 9e-6, 0.01, gives=0.0006980033873821278),
)
def PFD_avg(
    k: Needed,
    n: Units,
    rate_du: Undetected,
    test_interval: Interval,
    beta: Beta = ZERO,
    restore_time: RestoreTime = ZERO,
    rate_dd: Detected = ZERO,
    beta_d: BetaDetected = ZERO,
) -> Floats:
    """The average probability of failure on demand of k-out-of-n equal channels, by IEC 61508-6, annex B. It holds
    while rate_du × test_interval is at most 0.1, and is too high beyond.

    `Last_error()` then has a warning. The figure alone qualifies nothing for a SIL.
    """
    return _noting("PFD_avg", relxl.pfd_avg, k, n, rate_du, test_interval, beta, restore_time, rate_dd, beta_d)


@worksheet_function(
    Example(1, 2, 2.5e-6, 8760, 0.02, 8, gives=1.0267794e-07),
    Example(2, 3, 2.5e-6, 8760, 0.02, 8, 9e-6, 0.01, gives=2.1034136208695652e-07),
)
def PFH_avg(
    k: Needed,
    n: Units,
    rate_du: Undetected,
    test_interval: Interval,
    beta: Beta = ZERO,
    restore_time: RestoreTime = ZERO,
    rate_dd: Detected = ZERO,
    beta_d: BetaDetected = ZERO,
) -> Floats:
    """The average frequency per hour of dangerous failure of k-out-of-n equal channels, by IEC 61508-6, annex B. It
    holds while rate_du × test_interval is at most 0.1, and is too high beyond.

    `Last_error()` then has a warning. A detected failure of the whole group is taken to stop the plant safely.
    """
    return _noting("PFH_avg", relxl.pfh_avg, k, n, rate_du, test_interval, beta, restore_time, rate_dd, beta_d)


def _noting(name: str, compute: Callable[..., Floats], *arguments: Floats) -> Floats:
    """A cell has no room for a warning, so `Last_error` keeps it."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        answer = compute(*arguments)
    for warning in caught or ():
        remember(f"Warning: {name}: {warning.message}")
    return answer
