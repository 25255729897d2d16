"""What each component brings to a system, from its own row or else from its type's."""

from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from relxl.analysis.spares.rates import type_rates
from relxl.arguments import Floats
from relxl.dates import hours_between
from relxl.plant.model import Plant
from relxl.spares.rates import weibull_rate
from relxl.systems.model.laws import CommonCause, Law


class ComponentInputs:
    """Arrays with a value for each row of Components, in hours and per hour. Unknown is NaN."""

    def __init__(self, plant: Plant) -> None:
        self._own = own = plant.components
        self.names: list[str] = own["component"].tolist()
        self.row = {name: row for row, name in enumerate(self.names)}
        self._as_of = np.datetime64(plant.settings.as_of, "D")
        self._plant = plant
        self.probability = own["probability"].to_numpy()
        self.fixed = ~np.isnan(self.probability)

        own_rate = _first_known(own["failure_rate"].to_numpy(), 1 / own["mtbf"].to_numpy())
        own_parts = own["shape"].notna().to_numpy().astype(int) + own["scale"].notna().to_numpy()
        shape, scale = self._inherited("shape"), self._inherited("scale")
        self.weibull = ~np.isnan(shape * scale) & ~self.fixed & ((own_parts == 2) | np.isnan(own_rate))
        # The rate at which a position fails in the long run, which a Weibull law has too.
        of_own_law = np.where(self.weibull & (own_parts > 0), weibull_rate(shape, scale), np.nan)
        self.mean_rate = np.where(self.fixed, 0.0, _first_known(own_rate, of_own_law, self._of_type("failure_rate")))
        self.shape = np.where(self.weibull, shape, 1.0)
        self.rate = np.where(self.weibull, 1 / scale, self.mean_rate)
        self.age = hours_between(own["in_service"].to_numpy(), self._as_of)
        self.restore_time = self._inherited("restore_time")
        self.life_min, self.life_max = self._inherited("life_min"), self._inherited("life_max")

    @cached_property
    def _types(self) -> pd.DataFrame:
        types = self._plant.types.assign(failure_rate=type_rates(self._plant)["failure_rate"])
        return types.drop_duplicates("type").set_index("type").reindex(self._own["type"])

    def _of_type(self, key: str) -> Floats:
        return self._types[key].to_numpy() if len(self._plant.types) else np.full(len(self.names), np.nan)

    def _inherited(self, key: str) -> Floats:
        return _first_known(self._own[key].to_numpy(), self._of_type(key))

    @cached_property
    def causes(self) -> dict[str, CommonCause]:
        members: dict[str, list[str]] = {}
        betas: dict[str, float] = {}
        for name, group, beta in zip(self.names, self._own["ccf_group"], self._own["beta"], strict=True):
            if group:
                members.setdefault(group, []).append(name)
                betas[group] = betas.get(group, beta) if np.isnan(beta) else beta
        return {group: CommonCause(tuple(names), betas[group]) for group, names in members.items()}

    def laws(self, names: list[str] | None = None, on: date | None = None) -> dict[str, Law]:
        """The laws of units that work on a date; by default all of them, at the as-of date.

        One with no In service date is new at the as-of date.
        """
        rows = slice(None) if names is None else [self.row[name] for name in names]
        later = 0.0 if on is None else hours_between(self._as_of, np.datetime64(on, "D"))
        age = np.where(self.shape[rows] == 1, 0.0, np.maximum(np.nan_to_num(self.age[rows]) + later, 0))
        fields = (self.rate[rows], self.shape[rows], age, np.nan_to_num(self.probability[rows]))
        return dict(zip(names or self.names, map(Law, *(field.tolist() for field in fields)), strict=True))

    def downtime_odds(self) -> dict[str, Law]:
        """λτ as the rate of a law, so that common causes share it out as they do a rate; or the fixed probability."""
        odds = np.where(self.mean_rate == 0, 0.0, self.mean_rate * self.restore_time)
        pairs = zip(odds.tolist(), np.nan_to_num(self.probability).tolist(), strict=True)
        return {name: Law(odds, probability=p) for name, (odds, p) in zip(self.names, pairs, strict=True)}


def _first_known(*choices: Floats) -> Floats:
    return np.select([~np.isnan(choice) for choice in choices], choices, np.nan)
