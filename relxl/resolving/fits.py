"""The Weibull law of each type that has lives, and which law is in force."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from relxl.arguments import InputError
from relxl.plant.model import Plant
from relxl.reliability.fit import NoEstimate, WeibullFit
from relxl.reliability.lives import Lives
from relxl.resolving.field_lives import FROM_LIVES, FieldLives, Service, listed_lives
from relxl.spares.rates import observed_rate, weibull_rate

WEARS_OUT, AT_RANDOM, FAILS_EARLY, CANNOT_TELL = "Wears out", "Fails at random", "Fails early", "Cannot tell"

# Bounds that enclose 1 show a constant rate only if they also rule out a shape that would matter.
_NEARLY_CONSTANT = 1.5
_MOST_LEFT_OUT = 0.1  # of a type's logged failures


@dataclass(frozen=True)
class TypeFit:
    """What one type's lives show. Without a `fit`, `refusal` says why."""

    given: FieldLives
    lives: Lives | None = None
    fit: WeibullFit | None = None
    refusal: str = ""

    @classmethod
    def of(cls, given: FieldLives) -> "TypeFit":
        if np.isnan(given.failed).any():
            return cls(given, refusal="Failed is blank in some of its rows in Lives. Enter yes or no in each.")
        if (given.entry > given.ages).any():
            return cls(given, refusal="An Entry age in Lives is above the Age beside it. Check both, and their units.")
        try:
            lives = Lives.of(given.ages, given.failed, given.entry, given.counts)
        except InputError as refusal:
            return cls(given, refusal=str(refusal))
        try:
            return cls(given, lives, WeibullFit.of(lives))
        except NoEstimate as refusal:
            return cls(given, lives, refusal=str(refusal))

    @property
    def failures(self) -> float:
        return float(self.given.counts[self.given.failed == 1].sum())

    @property
    def survivors(self) -> float:
        return float(self.given.counts[self.given.failed == 0].sum())

    @property
    def is_skewed(self) -> bool:
        """Whether so many failures have no age that the rest would flatter the type."""
        return self.given.left_out > _MOST_LEFT_OUT * (self.failures + self.given.left_out)

    @cached_property
    def finding(self) -> str:
        if self.fit is None or self.is_skewed:
            return CANNOT_TELL
        low, high = self.fit.shape_bounds
        if low > 1 or high < 1:
            return WEARS_OUT if low > 1 else FAILS_EARLY
        return AT_RANDOM if low > 1 / _NEARLY_CONSTANT and high < _NEARLY_CONSTANT else CANNOT_TELL


def type_fits(plant: Plant, service: Service) -> dict[str, TypeFit]:
    """By name, in the order of Types. A type's rows in Lives come before what the Log tells."""
    given = dict(service.lives()) | dict(listed_lives(plant))
    names = dict.fromkeys([*(name for name in plant.types.type if name in given), *given])
    return {name: TypeFit.of(given[name]) for name in names}


def laws_in_force(plant: Plant, fits: dict[str, TypeFit]) -> pd.DataFrame:
    """For each row of Types: shape, scale and is_fitted. An entered law comes before a fitted one."""
    types = plant.types
    worn = {
        name: (each.fit.shape, each.fit.scale) for name, each in fits.items() if each.fit and each.finding == WEARS_OUT
    }
    laws = types[["shape", "scale"]].copy()
    is_fitted = laws.isna().any(axis=1) & types.type.isin(list(worn))
    laws.loc[is_fitted] = np.array([worn[name] for name in types.type[is_fitted]]).reshape(-1, 2)
    return laws.assign(is_fitted=is_fitted)


def rates_from_lives(plant: Plant, fits: dict[str, TypeFit], laws: pd.DataFrame) -> pd.DataFrame:
    """For each row of Types: its failures and exposure in Lives, and the constant rate that stands for them."""
    listed = {name: each.lives for name, each in fits.items() if each.given.source == FROM_LIVES}
    totals = {name: (lives.failures, lives.exposure) for name, lives in listed.items() if lives and lives.exposure}
    found = pd.DataFrame.from_dict(totals, "index", float, ["failures", "exposure"])
    found = found.reindex(plant.types.type).set_axis(plant.types.index)
    by_law = weibull_rate(laws["shape"].to_numpy(), laws["scale"].to_numpy())
    return found.assign(rate=np.where(laws.is_fitted, by_law, observed_rate(found.failures, found.exposure)))
