"""The types that fail by age, each with its positions."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from relxl.arguments import Floats, Integers
from relxl.dates import hours_between
from relxl.demand.ageing import Fleet, Laws
from relxl.plant.model import Plant
from relxl.resolving.fits import TypeFit
from relxl.spares.rates import weibull_rate

_MOST_FAILURES = 1e5  # beyond which their distribution is too long to list; it takes a slip in a unit


@dataclass(frozen=True)
class AgeingType:
    fleet: Fleet
    components: Integers  # the positions in Components of its dated units, in the order of `fleet.ages`


def ageing_types(
    plant: Plant, classic: pd.DataFrame, laws: pd.DataFrame, fits: dict[str, TypeFit], ages: Floats, drift: float
) -> dict[int, AgeingType]:
    """By position in Types. With no unit of known age, an entered law says no more than a constant rate does."""
    types, settings = plant.types, plant.settings
    shape, scale, is_fitted = (laws[key].to_numpy() for key in ("shape", "scale", "is_fitted"))
    random_rate, duty = types.random_rate.fillna(0).to_numpy(), classic.duty.to_numpy()
    installed = classic.installed.to_numpy()
    last_day = np.fmax(classic.needed_until.to_numpy(), np.datetime64(settings.horizon, "D"))
    hours = np.fmax(hours_between(np.datetime64(settings.as_of, "D"), last_day), classic.repair_time_h.fillna(0))
    failures = installed * duty * hours * (weibull_rate(shape, scale) + random_rate)
    candidates = np.flatnonzero((installed > 0) & (failures <= _MOST_FAILURES))
    if not candidates.size:
        return {}

    own, dated = _own_laws(plant), np.flatnonzero(~np.isnan(ages))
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


def _own_laws(plant: Plant) -> Laws:
    """What each component says of itself. As in the systems, its own rate comes before a law that is its type's."""
    own = plant.components
    shape, scale, random_rate = (own[key].to_numpy() for key in ("shape", "scale", "random_rate"))
    rate: Floats = own.failure_rate.fillna(1 / own.mtbf).to_numpy()
    is_constant = ~np.isnan(rate) & np.isnan(shape * scale)
    return Laws(*np.where(is_constant, np.broadcast_arrays(1.0, np.inf, rate), [shape, scale, random_rate]))
