"""The Weibull law of each type that has lives, what it means in words, and which law is in force."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from relxl.analysis.results.frames import frame_of_rows
from relxl.arguments import InputError
from relxl.dates import HOURS_PER_YEAR
from relxl.plant.model import Plant
from relxl.reliability.fit import NoEstimate, WeibullFit
from relxl.reliability.lives import Lives
from relxl.resolving.field_lives import FROM_LIVES, FieldLives, Service, listed_lives
from relxl.spares.rates import observed_rate, weibull_rate

WEARS_OUT, AT_RANDOM, FAILS_EARLY, CANNOT_TELL = "Wears out", "Fails at random", "Fails early", "Cannot tell"

# Bounds that enclose 1 show a constant rate only if they also rule out a shape that would matter.
_NEARLY_CONSTANT = 1.5
_FEW_FAILURES = 10
_MOST_LEFT_OUT = 0.1  # of a type's logged failures

_MEANINGS = {
    WEARS_OUT: "Old units fail more often than young ones.",
    AT_RANDOM: "Age makes little difference, so replacing units that work gains nothing.",
    FAILS_EARLY: "New units fail more often than old ones: look at their quality, storage and installation.",
    CANNOT_TELL: "The data fit a constant rate, but also one that changes with age.",
}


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


def fits_table(plant: Plant, fits: dict[str, TypeFit], laws: pd.DataFrame) -> pd.DataFrame:
    in_force = dict(zip(plant.types.type, zip(laws["shape"], laws["scale"], laws.is_fitted, strict=True), strict=True))
    rows = []
    for name, each in fits.items():
        fit, (shape, scale, is_used) = each.fit, in_force.get(name, (np.nan, np.nan, False))
        figures = (fit.shape, *fit.shape_bounds, fit.scale, *fit.scale_bounds, fit.b10) if fit else (np.nan,) * 7
        use = _use(each, is_used, shape, scale) if name in in_force else ""
        notes = " ".join(filter(None, [*_notes(each, use), each.given.remark]))
        rows.append((name, each.failures, each.survivors, *figures, notes, each.finding, is_used, each.given.source))
    numbers = "failures survivors shape shape_low shape_high scale_h scale_low_h scale_high_h b10_h"
    figure_types = dict.fromkeys(numbers.split(), float)
    return frame_of_rows(rows, type=object, **figure_types, notes=object, finding=object, in_use=bool, source=object)


def _notes(each: TypeFit, use: str) -> Iterator[str]:
    if each.fit is None:
        yield f"No estimate. {each.refusal}"
    elif not each.is_skewed:
        yield from (_MEANINGS[each.finding], use)
    if left_out := each.given.left_out:
        yield (
            f"{left_out:,.0f} of its failures in the Log name no component, or come before its In service date, "
            f"so the life is {'too long to be used' if each.is_skewed else 'a little too long'}. "
            "Name the components, and keep the In service date of each position's first unit."
        )
    if each.fit and each.failures < _FEW_FAILURES:
        yield "With so few failures, the truth lies outside the bounds more often than one time in ten."
    if each.fit and each.given.source == FROM_LIVES and not each.survivors:
        yield "It lists no survivors: if units still work, add them, or the life comes out too short."


def _use(each: TypeFit, is_used: bool, shape: float, scale: float) -> str:
    """What the results take for the type, whose law in force has that `shape` and `scale`."""
    if is_used:
        return "The prudent figures, the plan and the systems use this law."
    if each.fit is None or np.isnan(shape * scale):
        return "The results take its rate as constant."
    (low, high), (shortest, longest) = each.fit.shape_bounds, each.fit.scale_bounds
    if low <= shape <= high and shortest <= scale <= longest:
        return "The results use the Shape and Scale in Types, which lie within these bounds."
    return (
        f"The results use the Shape and Scale in Types, {shape:.3g} and {scale / HOURS_PER_YEAR:.3g} years, which lie "
        "outside these bounds. Clear them to go by the field data."
    )
