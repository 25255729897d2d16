"""The law and the lives of each component, from its own row or else from its type's."""

from collections.abc import Iterable
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from relxl.arguments import Floats
from relxl.dates import hours_between
from relxl.demand.ageing.laws import Laws
from relxl.plant.model import Plant
from relxl.resolving.rates import entered_rates, first_known
from relxl.spares.rates import weibull_rate
from relxl.systems.model.chances import Chances
from relxl.systems.model.gates import common_cause
from relxl.systems.model.laws import CommonCause, Law


def own_laws(components: pd.DataFrame) -> Laws:
    """What each component says of itself, NaN where it has its type's. A constant rate has an infinite scale.

    Its own Shape and Scale come first, then its own rate, and then a law that is partly or wholly its type's.
    """
    shape, scale, random_rate = (components[key].to_numpy() for key in ("shape", "scale", "random_rate"))
    rate = first_known(*entered_rates(components).values())
    is_constant = ~np.isnan(rate) & np.isnan(shape * scale)
    return Laws(*np.where(is_constant, np.broadcast_arrays(1.0, np.inf, rate), [shape, scale, random_rate]))


def inherited_from_types(plant: Plant, rates: pd.DataFrame, laws: pd.DataFrame) -> pd.DataFrame:
    """Each component's row of Types, with the rate and law in force. What was entered is stated_rate and stated_law."""
    types = plant.types.assign(
        stated_rate=first_known(*entered_rates(plant.types).values()),
        stated_law=plant.types["shape"] * plant.types["scale"],
        failure_rate=rates["failure_rate"],
        shape=laws["shape"],
        scale=laws["scale"],
        is_fitted=laws["is_fitted"].astype(float),
    )
    return types.drop_duplicates("type").set_index("type").reindex(plant.components["type"])


class ComponentInputs:
    """Arrays with a value for each row of Components, in hours and per hour. Unknown is NaN."""

    def __init__(self, plant: Plant, ages: Floats, inherited: pd.DataFrame | None = None) -> None:
        self._own = own = plant.components
        self._types, self._as_of, self.age = inherited, np.datetime64(plant.settings.as_of, "D"), ages
        self.names: list[str] = own["component"].tolist()
        self.row = {name: row for row, name in enumerate(self.names)}
        self.probability = own["probability"].to_numpy()
        self.fixed = ~np.isnan(self.probability)

        self.own_rate = own_rate = first_known(*entered_rates(own).values())
        own_parts = own["shape"].notna().to_numpy().astype(int) + own["scale"].notna().to_numpy()
        shape, scale = self._inherited("shape"), self._inherited("scale")
        self.weibull = ~np.isnan(shape * scale) & ~self.fixed & ~np.isinf(own_laws(own).scale)
        self.own_law = self.weibull & (own_parts > 0)
        random = np.where(self.weibull, np.nan_to_num(self._inherited("random_rate")), 0.0)
        # The rate at which a position fails in the long run, which a Weibull law has too.
        self.fitted = self.weibull & (own_parts < 2) & (self.of_type("is_fitted") == 1)
        overrides = self.own_law | self.fitted | (self.weibull & own["random_rate"].notna().to_numpy())
        of_own_law = np.where(overrides, weibull_rate(shape, scale) + random, np.nan)
        # A unit ages and fails only while it runs, so in calendar time all its rates shrink alike.
        duty = np.nan_to_num(self.of_type("duty"), nan=1.0)
        running_rate = first_known(own_rate, of_own_law, self.of_type("failure_rate"))
        self.mean_rate = np.where(self.fixed, 0.0, duty * running_rate)
        self.shape = np.where(self.weibull, shape, 1.0)
        self.rate, self.random_rate = np.where(self.weibull, duty / scale, self.mean_rate), duty * random
        self.restore_time = self._inherited("restore_time")
        self.life_min, self.life_max = self._inherited("life_min"), self._inherited("life_max")

        self.test_interval = self._inherited("test_interval")
        self.tested = (self.test_interval > 0) & ~self.fixed
        self.on_line = self._inherited("repaired_on_line")  # as answered: 1, 0 or NaN
        self.repairable = (self.rate > 0) & (self.shape >= 1) & ~np.isnan(self.restore_time) & ~self.tested
        self.repaired = self.repairable & (self.on_line == 1)

    def of_type(self, key: str) -> Floats:
        return np.full(len(self.names), np.nan) if self._types is None else self._types[key].to_numpy()

    def _inherited(self, key: str) -> Floats:
        return first_known(self._own[key].to_numpy(), self.of_type(key))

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
        restore_time = np.where(self.repaired[rows], self.restore_time[rows], np.inf)
        probability, interval = np.nan_to_num(self.probability[rows]), np.nan_to_num(self.test_interval[rows])
        fields = (self.rate[rows], self.shape[rows], age, probability, self.random_rate[rows], restore_time, interval)
        return dict(zip(names or self.names, map(Law, *(field.tolist() for field in fields)), strict=True))

    def steady_state(self, events: Iterable[str], waits: Floats | float = 0.0) -> tuple[Chances, Floats]:
        """The long-run chances of components and common causes, and their rates, if every failure is mended at once.

        `waits` are hours to add to the Restore time of each component.
        """
        odds = np.where(self.mean_rate == 0, 0.0, self.mean_rate * (self.restore_time + waits))
        rows = [self._event_rows[event] for event in events]
        values = odds, np.nan_to_num(self.probability), self.mean_rate
        odds, p, rate = (self._shared_out(each)[rows] for each in values)
        return Chances((1 - p) / (1 + odds), (p + odds) / (1 + odds)), rate

    @cached_property
    def _event_rows(self) -> dict[str, int]:
        return self.row | {common_cause(group): row for row, group in enumerate(self.causes, len(self.names))}

    def _shared_out(self, values: Floats) -> Floats:
        """What is left to each component, and then what each common cause takes from the worst of its members."""
        own, common = values.copy(), []
        for members, beta in self.causes.values():
            rows = [self.row[name] for name in members]
            own[rows] *= 1 - beta
            common.append(beta * values[rows].max())
        return np.append(own, common)
