"""A Plant to its Model. Every blank is settled here, and once.

`history` and `field_lives` lay out the field data, and `fits` says which life law is in force. `rates` and `components`
choose among the rates that are given, `estimate` makes them prudent, and `ageing` gives each law its positions.
`model` makes fleets, pools, projects and the calendar of all that.
"""

from functools import cached_property

import pandas as pd

from relxl.demand.estimation.record import Findings
from relxl.model import Model
from relxl.plant.model import Plant
from relxl.resolving.ageing import AgeingType, ageing_types
from relxl.resolving.components import ComponentInputs, inherited_from_types
from relxl.resolving.estimate import Drift, findings_of, prudent_rates
from relxl.resolving.field_lives import Service
from relxl.resolving.fits import TypeFit, laws_in_force, rates_from_lives, type_fits
from relxl.resolving.history import History
from relxl.resolving.model import model_of, settled_types
from relxl.resolving.rates import type_rates, units_running


class Resolved:
    """Each part is worked out when it is first needed. The frames are indexed like Types."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant

    @cached_property
    def model(self) -> Model:
        return model_of(self.plant, self.types, self.estimate, self.ageing, self.components)

    @cached_property
    def types(self) -> pd.DataFrame:
        return settled_types(self.plant, self.rates)

    @cached_property
    def components(self) -> ComponentInputs:
        has_types = not self.plant.types.empty  # a plain fault tree need not wait for empty tables
        inherited = inherited_from_types(self.plant, self.rates, self.laws) if has_types else pd.DataFrame()
        return ComponentInputs(self.plant, inherited, self.service.ages)

    @cached_property
    def rates(self) -> pd.DataFrame:
        return type_rates(self.plant, self.history, rates_from_lives(self.plant, self.fitted, self.laws))

    @cached_property
    def estimate(self) -> pd.DataFrame:
        return prudent_rates(self.plant, self.rates, self.history, self.findings.evidence, self.drift.value)

    @cached_property
    def ageing(self) -> dict[int, AgeingType]:
        return ageing_types(self.plant, self.types, self.laws, self.fitted, self.service.ages, self.drift.value)

    @cached_property
    def history(self) -> History:
        return History(self.plant)

    @cached_property
    def findings(self) -> Findings:
        return findings_of(self.history, units_running(self.rates, self.history))

    @cached_property
    def drift(self) -> Drift:
        return Drift.of(self.findings, self.plant.settings)

    @cached_property
    def service(self) -> Service:
        return Service(self.plant)

    @cached_property
    def fitted(self) -> dict[str, TypeFit]:
        return type_fits(self.plant, self.service)

    @cached_property
    def laws(self) -> pd.DataFrame:
        return laws_in_force(self.plant, self.fitted)
