"""A voted group of equal safety channels, by the simplified equations of IEC 61508-6, annex B.

Times are in hours and rates are per hour. A dangerous failure is either undetected (DU) until the next proof test, or
detected (DD) at once by diagnostics.
"""

import math
import warnings
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from relxl.arguments import Floats, InputError, checked, common_shape, non_negative, positive, probability
from relxl.reliability.blocks import k_of_n

_SMALL = 0.1  # rate × test interval, up to which the equations hold
_MOST_CHANNELS = 100


class ApproximationWarning(UserWarning):
    """The inputs lie outside the range for which a simplified equation was made."""


def pfd_avg(
    k: ArrayLike,
    n: ArrayLike,
    rate_du: ArrayLike,
    test_interval: ArrayLike,
    beta: ArrayLike = 0.0,
    restore_time: ArrayLike = 0.0,
    rate_dd: ArrayLike = 0.0,
    beta_d: ArrayLike = 0.0,
) -> Floats:
    """The average probability of failure on demand of a group in which `k` of `n` channels must work.

    Warns where `rate_du` × `test_interval` is above 0.1: the result is then too high.

    >>> f"{pfd_avg(1, 2, 2.5e-6, 8760, beta=0.02, restore_time=8):.1e}"
    '3.7e-04'
    """
    group = _checked(k, n, rate_du, test_interval, beta, restore_time, rate_dd, beta_d)
    common = group.beta * group.hidden_down(1) + group.beta_d * group.detected_down
    pfd = np.where(group.k == group.n, group.n * group.down(1), group.overlap(group.n - group.k + 1) + common)
    if (pfd > 1).any():
        raise InputError(
            f"The simplified equations give a PFD of {pfd[pfd > 1][0]:.3g}, which is no probability. They hold only "
            f"while rate_du × test_interval is below {_SMALL}. Enter rates per hour and times in hours."
        )
    group.warn_if_rough()
    return pfd[()]


def pfh_avg(
    k: ArrayLike,
    n: ArrayLike,
    rate_du: ArrayLike,
    test_interval: ArrayLike,
    beta: ArrayLike = 0.0,
    restore_time: ArrayLike = 0.0,
    rate_dd: ArrayLike = 0.0,
    beta_d: ArrayLike = 0.0,
) -> Floats:
    """The average frequency of dangerous failure per hour, if a detected failure of the group stops the plant safely.

    Warns as `pfd_avg` does.

    >>> f"{pfh_avg(1, 2, 2.5e-6, 8760, beta=0.02, restore_time=8):.1e}"
    '1.0e-07'
    """
    group = _checked(k, n, rate_du, test_interval, beta, restore_time, rate_dd, beta_d)
    last_to_fail = group.k * (1 - group.beta) * group.rate_du
    voted = group.overlap(group.n - group.k) * last_to_fail + group.beta * group.rate_du
    group.warn_if_rough()
    return np.where(group.k == group.n, group.n * group.rate_du, voted)[()]


def sil_band(pfd: float) -> str:
    """The low-demand band of IEC 61508-1 that an average PFD lies in. A SIL asks for much more than this figure.

    >>> [sil_band(pfd) for pfd in (0.1, 0.01, 0.0099, 2e-5, 1e-7)]
    ['worse than SIL 1', 'SIL 1 range', 'SIL 2 range', 'SIL 4 range', 'beyond SIL 4']
    """
    if math.isnan(pfd):
        return ""
    level = sum(pfd < limit for limit in (1e-1, 1e-2, 1e-3, 1e-4, 1e-5))
    return {0: "worse than SIL 1", 5: "beyond SIL 4"}.get(level, f"SIL {level} range")


class _Group(NamedTuple):
    k: Floats
    n: Floats
    rate_du: Floats
    test_interval: Floats
    beta: Floats
    restore_time: Floats
    rate_dd: Floats
    beta_d: Floats

    def hidden_down(self, order: int) -> Floats:
        return self.rate_du * (self.test_interval / (order + 1) + self.restore_time)

    @property
    def detected_down(self) -> Floats:
        return self.rate_dd * self.restore_time

    def down(self, order: int) -> Floats:
        """λD·tᵢ, with tᵢ the mean time for which the channel that fails as number i stays down with the others."""
        return self.hidden_down(order) + self.detected_down

    @np.errstate(invalid="ignore", over="ignore")
    def overlap(self, failed: Floats) -> Floats:
        """The chance that so many of the channels are down together, each for a cause of its own."""
        own = (1 - self.beta) * self.rate_du + (1 - self.beta_d) * self.rate_dd
        share = np.nan_to_num(own / (self.rate_du + self.rate_dd))
        chance = np.ones_like(share)
        for order in range(1, int(failed.max(initial=0)) + 1):
            chance = chance * np.where(order <= failed, (self.n - order + 1) * share * self.down(order), 1)
        return chance

    def warn_if_rough(self) -> None:
        if (most := (self.rate_du * self.test_interval).max(initial=0)) > _SMALL:
            message = (
                f"rate_du × test_interval is {most:.3g}. The simplified equations hold only up to {_SMALL}, and "
                "overstate the result beyond. For the exact PFD, describe the group in Structure."
            )
            warnings.warn(message, ApproximationWarning, stacklevel=3)


def _checked(*given: ArrayLike) -> _Group:
    k, n = k_of_n(*given[:2])
    checks = (non_negative, positive, probability, non_negative, non_negative, probability)
    rest = {name: check(name, value) for name, check, value in zip(_Group._fields[2:], checks, given[2:], strict=True)}
    checked("n", n, lambda x: x <= _MOST_CHANNELS, f"a number of channels up to {_MOST_CHANNELS}")
    common_shape(k=k, n=n, **rest)
    return _Group(*np.broadcast_arrays(k, n, *rest.values()))
