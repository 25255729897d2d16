"""The plan of a plant, and its options."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd

from relxl import notes, progress
from relxl.analysis.plan import remarks
from relxl.analysis.plan.rows import Option, TypePlan, option_rows, plan_rows, side_by_side
from relxl.analysis.results.frames import TypedRows
from relxl.analysis.spares.classic import AT_RISK, MISSING_DATA, OK, SHORT_LATER
from relxl.analysis.spares.tables import SparesAnalysis
from relxl.analysis.systems.tables import SystemsAnalysis
from relxl.demand.supply import AS_ENTERED
from relxl.planning.plan import Plan
from relxl.resolving.model import PlanInputs

PLANNED = "Action planned"


class PlanAnalysis:
    """Each result is computed when it is first asked for, and once."""

    def __init__(self, types: SparesAnalysis, structure: SystemsAnalysis) -> None:
        self.plant, self.inputs = types.plant, PlanInputs(types, structure)

    @cached_property
    def model(self) -> Plan:
        progress.report("Planning")
        return self.inputs.plan()

    @cached_property
    def figures(self) -> pd.DataFrame:
        return plan_rows(self.inputs, self.model)

    @cached_property
    def rows(self) -> TypedRows[TypePlan]:
        return TypedRows(self.figures, TypePlan, TypePlan._fields)

    @cached_property
    def alternatives(self) -> pd.DataFrame:
        return side_by_side(self.inputs, self.model)

    @cached_property
    def options(self) -> pd.DataFrame:
        """A Replacement date leaves a type only one of its alternatives."""
        rows = self.alternatives
        return rows[rows.chosen | ~self.model.options.is_dated[rows.row]].reset_index(drop=True)

    @cached_property
    def rivals(self) -> dict[int, Option]:
        """By row: the runner-up, or what would be chosen if the type had no Replacement date."""
        model, options = self.model, self.options
        dated = np.flatnonzero(model.options.is_dated & (model.best_free_case >= 0))
        rivals = pd.concat(
            [options[~options.chosen], option_rows(self.inputs, model, dated, model.best_free_case[dated])]
        )
        rivals = rivals[rivals.keeps_risk].sort_values("present_cost", kind="stable").drop_duplicates("row")
        return dict(zip(rivals.row.tolist(), TypedRows(rivals, Option, Option._fields), strict=True))

    @cached_property
    def status_with_enough_stock(self) -> notes.Texts:
        """A type is OK only where there is nothing at all to do about it."""
        rows, model = self.figures, self.model
        is_renewed = model.renewals.before(model.future.hours[:, AS_ENTERED, None])[:, 0] > 0
        has_question = np.array([remarks.lacks_support_end(row) for row in self.rows], bool)
        has_action = rows.is_dated | is_renewed | rows.rate_rising | has_question
        return np.select([rows.missing != "", has_action], [MISSING_DATA, PLANNED], OK).astype(object)

    @cached_property
    def status(self) -> notes.Texts:
        rows, otherwise = self.figures, self.status_with_enough_stock
        findings = {
            AT_RISK: rows.waits | (rows.runs_out & (rows.stage == "III")),
            MISSING_DATA: otherwise == MISSING_DATA,
            SHORT_LATER: rows.runs_out,
            PLANNED: rows.pool < rows.hold,
        }
        return np.select([np.asarray(found) for found in findings.values()], list(findings), otherwise).astype(object)

    @cached_property
    def table(self) -> pd.DataFrame:
        """Indexed like Types."""
        currency, types = self.plant.settings.currency, self.inputs.types
        own = [remarks.about(row, self.rivals.get(at), currency) for at, row in enumerate(self.rows)]
        return self.figures.assign(status=self.status, notes=notes.joined(own, types.table.remarks))

    def assumptions(self) -> Iterator[str]:
        """What holds for the whole plan, where a blank setting decides."""
        settings, rows = self.plant.settings, self.figures
        blank = {"Discount rate": settings.discount_rate, "Holding cost": settings.holding_cost}
        if (names := [name for name, value in blank.items() if value is None]) and len(self.options):
            yield f"{' and '.join(names)} {'are' if names[1:] else 'is'} blank, and taken as 0."
        if settings.next_outage is None and (len(self.inputs.renewals.day) or (rows.runs_short & ~rows.is_dated).any()):
            yield "Next outage is blank, so outages are counted from the as-of date."
        if settings.horizon is None and (rows.buy_now > 0).any():
            yield "Horizon is blank, so a spare is held for each type, however seldom it fails."
        if settings.horizon is None and len(self.inputs.renewals.day):
            or_dated = ", or a type's Replacement date" * bool(rows.is_dated.any())
            yield f"Without a Horizon, renewals are planned only until {self.inputs.outages.until}{or_dated}."
