"""The results about a plant's types."""

from functools import cached_property

import numpy as np
import pandas as pd

from relxl import notes
from relxl.analysis.spares.by_age import with_ageing
from relxl.analysis.spares.classic import classic_plan
from relxl.analysis.spares.doubts import Doubt, doubts
from relxl.analysis.spares.prudent import Drift, findings_of, prudent_plan
from relxl.demand.estimation.record import Findings
from relxl.plant.model import Plant
from relxl.plant.problems import Problem
from relxl.resolving.ageing import AgeingType, ageing_types
from relxl.resolving.field_lives import Service
from relxl.resolving.fits import TypeFit, fits_table, laws_in_force, rates_from_lives, type_fits
from relxl.resolving.history import History
from relxl.resolving.rates import type_rates, units_running


class SparesAnalysis:
    """Each result is computed when it is first asked for, and once. The frames are indexed like Types."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant

    @cached_property
    def rates(self) -> pd.DataFrame:
        return type_rates(self.plant, self.history, rates_from_lives(self.plant, self.fitted, self.laws))

    @cached_property
    def history(self) -> History:
        return History(self.plant)

    @cached_property
    def findings(self) -> Findings:
        return findings_of(self.history, units_running(self.rates, self.history))

    @cached_property
    def drift(self) -> Drift:
        """From History where there is enough of it, or else the Rate drift setting, or else the default."""
        return Drift.of(self.findings, self.plant.settings)

    @cached_property
    def classic(self) -> pd.DataFrame:
        return classic_plan(self.plant, self.rates)

    @cached_property
    def prudent(self) -> pd.DataFrame:
        steady = prudent_plan(self.plant, self.classic, self.history, self.findings.evidence, self.drift.value)
        return with_ageing(steady, self.classic, self.laws, self.fleets, np.datetime64(self.plant.settings.as_of, "D"))

    @cached_property
    def service(self) -> Service:
        """Its `ages` are those of the units now in place, for each row of Components."""
        return Service(self.plant)

    @cached_property
    def fitted(self) -> dict[str, TypeFit]:
        return type_fits(self.plant, self.service)

    @cached_property
    def laws(self) -> pd.DataFrame:
        """The Weibull law in force, entered or fitted: shape, scale (in running hours) and is_fitted."""
        return laws_in_force(self.plant, self.fitted)

    @cached_property
    def fits(self) -> pd.DataFrame:
        """A row for each type that has lives."""
        return fits_table(self.plant, self.fitted, self.laws)

    @cached_property
    def fleets(self) -> dict[int, AgeingType]:
        """The types that fail by age, by their position in Types."""
        return ageing_types(self.plant, self.classic, self.laws, self.fitted, self.service.ages, self.drift.value)

    @cached_property
    def doubts(self) -> list[Doubt]:
        return doubts(self.plant, self.history, self.classic.assign(batch=self.prudent.batch))

    @cached_property
    def table(self) -> pd.DataFrame:
        classic, prudent = self.classic, self.prudent
        doubted = [doubt.texts.reindex(classic.index, fill_value="") for doubt in self.doubts if len(doubt.texts)]
        remarks = {key: notes.joined(classic[key], *doubted, prudent.notes) for key in ("remarks", "notes")}
        return classic.join(prudent.drop(columns="notes")).assign(**remarks, prudent_batch=prudent.batch)

    @property
    def warnings(self) -> list[Problem]:
        if self.plant.types.empty:  # a plain fault tree need not wait for empty tables
            return []
        return [warning for doubt in self.doubts for warning in doubt.warnings(self.plant)]
