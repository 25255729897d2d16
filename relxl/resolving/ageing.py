"""The types that fail by age, each with its positions."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from relxl.arguments import Floats, Integers
from relxl.dates import hours_between
from relxl.demand.ageing.fleet import Fleet
from relxl.demand.ageing.laws import Laws
from relxl.plant.model import Plant
from relxl.resolving.components import own_laws
from relxl.resolving.fits import TypeFit

_MOST_FAILURES = 1e5  # beyond which their distribution is too long to list; it takes a slip in a unit


class AgeingType(NamedTuple):
    fleet: Fleet
    components: Integers  # the positions in Components of its dated units, in the order of `fleet.ages`


def ageing_types(
    plant: Plant, types: pd.DataFrame, laws: pd.DataFrame, fits: dict[str, TypeFit], ages: Floats, drift: float
) -> dict[int, AgeingType]:
    """By position in Types. With no unit of known age, an entered law says no more than a constant rate does."""
    shape, scale, is_fitted = (laws[key].to_numpy() for key in ("shape", "scale", "is_fitted"))
    random_rate, duty, installed = types.fillna({"random_rate": 0})[["random_rate", "duty", "installed"]].to_numpy().T
    last_day = np.fmax(types.needed_until.to_numpy(), np.datetime64(plant.settings.horizon, "D"))
    hours = np.fmax(hours_between(np.datetime64(plant.settings.as_of, "D"), last_day), types.repair_time.fillna(0))
    failures = installed * duty * hours * Laws(shape, scale, random_rate).long_run_rate
    candidates = np.flatnonzero((installed > 0) & (failures <= _MOST_FAILURES))
    if not candidates.size:
        return {}

    own, dated = own_laws(plant.components), np.flatnonzero(~np.isnan(ages))
    of_type = plant.components.iloc[dated].groupby("type").indices
    names, found = types.type.to_numpy(), {}
    for at in candidates.tolist():
        rows = dated[of_type.get(names[at], [])]
        fit = fits[names[at]].fit if is_fitted[at] else None
        if fit or len(rows):
            # A law in force was found to wear out, so the small chance of a shape below 1 is counted at 1.
            shapes, scales, weights = fit.laws(least_shape=1) if fit else (shape[at], scale[at], np.ones(1))
            undated = max(installed[at] - len(rows), 0)
            possible = Laws.of(shapes, scales, random_rate[at])
            fleet = Fleet(possible, np.maximum(ages[rows], 0), undated, duty[at], weights, own[rows], drift)
            found[at] = AgeingType(fleet, rows)
    return found
