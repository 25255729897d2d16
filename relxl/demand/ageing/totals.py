"""The distribution of a sum of independent counts, from the product of their generating functions."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import NDArray

from relxl.arguments import Floats
from relxl.special import log1p

RESOLUTION = 1e-14  # a smaller chance drowns in the rounding of the transform, and is given as 0
_EXPONENTS = np.geomspace(1e-6, 8, 32)
_VALUES_AT_ONCE = 1 << 18


@dataclass(frozen=True)
class Total:
    """For several laws and times: the sum of counts with given chances, and of one that is negative binomial."""

    chances: Floats  # [count, law, time, k]
    copies: Floats  # of each count
    steady_mean: Floats  # [law, time]
    steady_spread: float  # the squared coefficient of variation of its rate

    def distribution(self) -> Floats:
        """[law, time, k]: the chance that the sum is k, up to the k beyond which it is negligible."""
        size = scipy.fft.next_fast_len(max(self._most(), 2), real=True)
        z = np.exp(-2j * np.pi * np.arange(size // 2 + 1) / size)
        product = np.exp(self._steady_log(self.steady_mean[..., None] * (z - 1)))
        terms = self.chances.shape[-1]
        # Real and imaginary parts side by side, since a real matrix product is the quicker one.
        powers = np.vander(z, terms, increasing=True).T.copy().view(np.float64)
        at_once = max(_VALUES_AT_ONCE // product.size, 1)
        for at in range(0, len(self.copies), at_once):
            chances, copies = self.chances[at : at + at_once], self.copies[at : at + at_once]
            each = (np.ascontiguousarray(chances).reshape(len(copies), -1, terms) @ powers).view(np.complex128)
            each = each.reshape(len(copies), *product.shape)
            each[copies > 1] **= copies[copies > 1, None, None, None]
            product *= each.prod(axis=0)
        chance = scipy.fft.irfft(product, size)
        return np.where(chance > RESOLUTION, chance, 0)

    @np.errstate(over="ignore", invalid="ignore", divide="ignore")
    def _most(self) -> int:
        """Chernoff's bound on the sum at the last time. An exponent that is too great for it gives NaN or infinity."""
        growth = np.exp(np.outer(np.arange(self.chances.shape[-1]), _EXPONENTS))
        of_counts = np.tensordot(self.copies, np.log(self.chances[:, :, -1] @ growth), 1)
        logs = of_counts + self._steady_log(self.steady_mean[:, -1:] * np.expm1(_EXPONENTS))
        return int(np.nanmin((logs - np.log(RESOLUTION)) / _EXPONENTS, axis=1).max()) + 1

    def _steady_log(self, poisson_log: NDArray[np.inexact]) -> NDArray[np.inexact]:
        spread = self.steady_spread
        return np.asarray(-log1p(-spread * poisson_log) / spread) if spread and self.steady_mean.any() else poisson_log


def tails_of(chances: Floats) -> Floats:
    """From [row, k], the chance of k, to the chance of more than k."""
    at_least = np.cumsum(chances[:, :0:-1], axis=1)[:, ::-1]
    return np.column_stack([np.minimum(at_least, 1), np.zeros(len(at_least))])


def stacked(arrays: Sequence[Floats]) -> Floats:
    """Each is filled up with zeros along its last axis."""
    whole = np.zeros((len(arrays), *arrays[0].shape[:-1], max(each.shape[-1] for each in arrays)))
    for into, each in zip(whole, arrays, strict=True):
        into[..., : each.shape[-1]] = each
    return whole
