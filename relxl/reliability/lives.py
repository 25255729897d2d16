"""Field data on lives: failures, survivors, and units that were old already when the records began."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from relxl.arguments import Booleans, Floats, InputError, checked, common_shape, count, non_negative
from relxl.special import digamma

_FAILED = dict.fromkeys(("1", "true", "yes", "y", "f", "failed", "failure"), 1.0)
_SURVIVED = dict.fromkeys(("0", "false", "no", "n", "s", "survived", "suspended", "censored"), 0.0)
_AN_OUTCOME = "1, yes or F for a failure, and 0, no or S for a unit that still worked"


@dataclass(frozen=True)
class Lives:
    """Parallel arrays. Each row stands for `counts` units that were watched from the age `entry` to `ages`."""

    ages: Floats
    failed: Booleans
    entry: Floats
    counts: Floats

    @classmethod
    def of(
        cls,
        ages: ArrayLike,
        failed: ArrayLike | None = None,
        entry: ArrayLike | None = None,
        counts: ArrayLike | None = None,
    ) -> Self:
        """Checks the values. By default each row is one unit that was watched from new until it failed."""
        given = {
            "ages": non_negative("ages", ages),
            "failed": _outcomes(1 if failed is None else failed),
            "entry": non_negative("entry", 0 if entry is None else entry),
            "counts": count("counts", 1 if counts is None else counts),
        }
        columns = {name: values.ravel() for name, values in given.items()}
        common_shape(**columns)
        rows = np.array(np.broadcast_arrays(*columns.values()))
        ages, outcomes, entry, counts = rows[:, rows[3] > 0]
        if (late := entry > ages).any():
            raise InputError(
                f"entry is {entry[late][0]:.15g} for a unit whose age is {ages[late][0]:.15g}. "
                "Enter the age that it had when the records began, in the same unit."
            )
        if outcomes[ages == 0].any():
            raise InputError(
                "A unit failed at the age of 0, which no life law allows. Leave out units that never worked, "
                "or enter the short time that they ran."
            )
        return cls(ages, outcomes > 0, entry, counts)

    @cached_property
    def failures(self) -> float:
        return float(self.counts[self.failed].sum())

    @property
    def exposure(self) -> float:
        return float(self.counts @ (self.ages - self.entry))

    @cached_property
    def at_risk(self) -> tuple[Floats, Floats]:
        """The ages at which units come or go, ascending, and how many are watched from each of them to the next."""
        watched = self.ages > self.entry
        ages, at = np.unique(np.append(self.entry[watched], self.ages[watched]), return_inverse=True)
        coming = np.bincount(at, np.append(self.counts[watched], -self.counts[watched]))
        return ages, np.cumsum(coming, dtype=np.float64)[:-1]

    def hazard_seen(self, shape: float, scale: float) -> tuple[Floats, Floats]:
        """Each age at which units failed, and the cumulative hazard there, for a probability plot.

        Failures count as a share of the units that were watched at that age (Nelson and Aalen), and a point stands
        halfway up its step. Over ages at which no unit was watched, the hazard is taken from the Weibull law given.
        """
        ages, at = np.unique(self.ages[self.failed], return_inverse=True)
        failures = np.bincount(at, self.counts[self.failed])
        edges, at_risk = self.at_risk
        at_risk, spans = np.concatenate([[0], at_risk, [0]]), np.searchsorted(edges, ages)
        watched = np.maximum(at_risk[spans], failures)
        by_law = (np.concatenate([[0], edges, ages[-1:]]).clip(max=ages[-1]) / scale) ** shape
        unseen = np.append(0, np.cumsum(np.diff(by_law) * (at_risk == 0)))[spans]
        unseen += ((ages / scale) ** shape - by_law[spans]) * (at_risk[spans] == 0)
        # 1/n + 1/(n − 1) + …, as if units that failed at one age had failed one after another.
        steps = digamma(watched + 1) - digamma(watched + 1 - failures)
        return ages, unseen + np.cumsum(steps) - steps / 2


def _outcomes(failed: ArrayLike) -> Floats:
    given = np.asarray(failed)
    if given.dtype.kind in "UO":
        words = [str(word).strip().lower().removesuffix(".0") for word in given.ravel()]
        known = _FAILED | _SURVIVED
        if unknown := [word for word, folded in zip(given.ravel(), words, strict=True) if folded not in known]:
            raise InputError(f'failed is "{unknown[0]}". Enter {_AN_OUTCOME}.')
        given = np.array([known[word] for word in words])
    numbers = given.astype(np.float64) if given.dtype.kind == "b" else given
    return checked("failed", numbers, lambda x: (x == 0) | (x == 1), _AN_OUTCOME)
