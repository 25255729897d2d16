"""The table of fitted life laws, with what each means in words."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from relxl.analysis.results.frames import frame_of_rows
from relxl.dates import HOURS_PER_YEAR
from relxl.notes import sentences
from relxl.plant.model import Plant
from relxl.resolving.field_lives import FROM_LIVES
from relxl.resolving.fits import AT_RANDOM, CANNOT_TELL, FAILS_EARLY, WEARS_OUT, TypeFit

_FEW_FAILURES = 10
_MEANINGS = {
    WEARS_OUT: "Old units fail more often than young ones.",
    AT_RANDOM: "Age makes little difference, so replacing units that work gains nothing.",
    FAILS_EARLY: "New units fail more often than old ones: look at their quality, storage and installation.",
    CANNOT_TELL: "The data fit a constant rate, but also one that changes with age.",
}


def fits_table(plant: Plant, fits: dict[str, TypeFit], laws: pd.DataFrame) -> pd.DataFrame:
    in_force = dict(zip(plant.types.type, zip(laws["shape"], laws["scale"], laws.is_fitted, strict=True), strict=True))
    rows = []
    for name, each in fits.items():
        fit, (shape, scale, is_used) = each.fit, in_force.get(name, (np.nan, np.nan, False))
        figures = (fit.shape, *fit.shape_bounds, fit.scale, *fit.scale_bounds, fit.b10) if fit else (np.nan,) * 7
        use = _use(each, is_used, shape, scale) if name in in_force else ""
        notes = sentences(*_notes(each, use), each.given.remark)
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
