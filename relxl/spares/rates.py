"""Failure rates from field data."""

import numpy as np
from numpy.typing import ArrayLike

from relxl.arguments import Booleans, Floats, common_shape, count, open_probability, positive
from relxl.special import betainc, gamma, gammainc, gammaincc, gammaincinv

# A rate of 0 would ask for no spares at all, so a fleet without failures is charged half a one.
FAILURES_WHEN_NONE_SEEN = 0.5

# Field data contradict a rate that lies outside their two-sided 99% interval.
CONTRADICTING_TAIL = 0.005


def failure_rate(failures: ArrayLike, exposure: ArrayLike, confidence: ArrayLike | None = None) -> Floats:
    """Failures per hour from `exposure` unit-hours in the field; with `confidence`, the upper bound on that rate.

    >>> failure_rate([8, 0], 4e6).tolist()
    [2e-06, 1.25e-07]
    """
    failures, exposure = count("failures", failures), positive("exposure", exposure)
    confidence = None if confidence is None else open_probability("confidence", confidence)
    common_shape(failures=failures, exposure=exposure, confidence=0 if confidence is None else confidence)
    if confidence is None:
        return observed_rate(failures, exposure)
    return gammaincinv(failures + 1, confidence) / exposure


def observed_rate(failures: ArrayLike, exposure: ArrayLike) -> Floats:
    """The estimate from checked field data; unknown (NaN) where they are."""
    return np.asarray(np.maximum(failures, FAILURES_WHEN_NONE_SEEN) / np.asarray(exposure), dtype=np.float64)[()]


def weibull_rate(shape: Floats, scale: Floats) -> Floats:
    """1 / the mean life: how often a position with such units draws a spare in the long run."""
    return np.asarray(1 / (scale * gamma(1 + 1 / shape)), dtype=np.float64)


def contradicts(failures: Floats, expected: Floats) -> Booleans:
    """Whether `failures` are too many or too few to be chance, where a stated rate predicts `expected`."""
    too_many = (failures > 0) & (gammainc(np.maximum(failures, 1), expected) < CONTRADICTING_TAIL)
    too_few = gammaincc(failures + 1, expected) < CONTRADICTING_TAIL
    return np.asarray(too_many | too_few)


def differ(failures: Floats, exposure: Floats, other_failures: Floats, other_exposure: Floats) -> Booleans:
    """Whether two sets of field data are too far apart to come from one rate.

    >>> differ(np.array([1.0, 70.0]), np.array(500.0), np.array(36.0), np.array(200.0)).tolist()
    [True, False]
    """
    share = exposure / (exposure + other_exposure)
    return _too_many(failures, other_failures, share) | _too_many(other_failures, failures, 1 - share)


def _too_many(failures: Floats, others: Floats, share: Floats) -> Booleans:
    # Given the number of failures, how many of them fall on a share of the exposure is binomial.
    return np.asarray((failures > 0) & (betainc(np.maximum(failures, 1), others + 1, share) < CONTRADICTING_TAIL))
