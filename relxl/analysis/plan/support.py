"""Which systems lack of spares will stop, and when: as things stand, and after the plan."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relxl.analysis.plan.rows import unordered
from relxl.analysis.plan.tables import PlanAnalysis
from relxl.analysis.results.frames import result_frame
from relxl.arguments import Booleans, Floats, Integers, non_negative
from relxl.dates import HOURS_PER_DAY, NEVER, date_after, hours_between
from relxl.demand.ageing.emptying import AgeingLosses
from relxl.demand.supply import AS_ENTERED, Supply
from relxl.notes import percent
from relxl.planning.evaluate import pick
from relxl.plant.names import listed
from relxl.systems.model.gates import Kind
from relxl.systems.model.graph import below
from relxl.systems.model.refusal import too_tangled
from relxl.systems.support.pools import Pools
from relxl.systems.support.risk import Position, SupportRisk


class SupportAnalysis:
    """Each result is computed when it is first asked for, and once."""

    def __init__(self, planning: PlanAnalysis) -> None:
        self._planning, self._plant, self._structure = planning, planning.plant, planning.inputs.structure
        self._as_of = planning.inputs.as_of
        self._horizon = float(np.maximum(hours_between(self._as_of, planning.inputs.horizon), 0))
        self._by_age = cache(self._ageing_losses)

    @cached_property
    def _type_rows(self) -> dict[str, int]:
        """For each component; -1 where it has no type."""
        return dict(zip(self._plant.components.component, self._planning.inputs.type_rows.tolist(), strict=True))

    @cached_property
    def _units(self) -> Floats:
        """Installed may be stated too low, but there are at least the units in Components."""
        rows = self._planning.inputs.type_rows
        return np.fmax(self._planning.inputs.installed, np.bincount(rows[rows >= 0], minlength=len(self._plant.types)))

    @cached_property
    def _supply(self) -> Supply:
        supply, installed = self._planning.inputs.supply, self._planning.inputs.installed
        more = np.divide(self._units, installed, out=np.ones(len(installed)), where=installed > 0)
        return replace(supply, demand=supply.demand * more)

    def _ageing_losses(self, row: int, until: float) -> AgeingLosses:
        plan = self._planning.model
        times = np.fmin([until, plan.future.hours[row, AS_ENTERED], plan.leaves[row]], until)
        return AgeingLosses(self._supply, row, plan.renewals, times)

    def _pools(self, pool: Floats, case: Integers | int, from_pool: Booleans) -> Pools:
        plan = self._planning.model
        leaves = np.where(pick(plan.options.migrates, case), pick(plan.future.hours, case), np.inf)
        supply, renewals = replace(self._supply, pool=pool), plan.renewals.take(from_pool)
        return Pools(supply, self._units, leaves, renewals, self._by_age, self._horizon)

    @cached_property
    def _today(self) -> Pools:
        return self._pools(self._supply.pool, AS_ENTERED, self._planning.model.options.from_pool)

    @cached_property
    def _after(self) -> Pools:
        """A renewal whose order was declined takes its unit on its day, though `pool_after` is without it already."""
        plan, figures = self._planning.model, self._planning.figures
        case, taken = figures.case_after.to_numpy(int), unordered(self._planning.inputs, plan)
        pool = figures.pool_after.to_numpy() + pick(plan.renewals.before(plan.future.hours, taken), case)
        # Where the plan cannot say what to buy, it buys nothing.
        return self._pools(np.where(np.isnan(pool), self._supply.pool, pool), case, plan.options.from_pool | taken)

    def _risk(self, nodes: Sequence[str], pools: Pools) -> SupportRisk:
        can_run_out = [*pools.can_run_out.tolist(), False]
        rows = enumerate(self._type_rows.items())
        positions = {name: Position(component, row) for component, (name, row) in rows if can_run_out[row]}
        return SupportRisk(self._structure.system.gates, nodes, positions, pools)

    def over_time(self, node: str, hours: ArrayLike, after: bool = False) -> Floats:
        """The support risk of a node at each of the `hours` after the as-of date. NaN where it is unknown."""
        times = non_negative("t", hours)
        if not self._structure.system.is_coherent(node):
            return np.full(times.shape, np.nan)
        support = self._risk([node] * times.size, self._after if after else self._today)
        return support.at(times.ravel())[0].reshape(times.shape)

    @cached_property
    def _nodes(self) -> list[str]:
        return [node for node in self._structure.tops if self._structure.system.is_coherent(node)]

    @cached_property
    def _support(self) -> SupportRisk:
        return self._risk(self._nodes, self._today)

    @cached_property
    def _by_the_horizon(self) -> tuple[Floats, Floats]:
        return self._support.at(np.full(len(self._nodes), self._horizon))

    @cached_property
    def at_risk(self) -> list[str]:
        """The systems whose support risk is above the accepted one."""
        if self._plant.types.empty or not self._nodes:
            return []
        risks = zip(self._nodes, self._by_the_horizon[0], strict=True)
        return [node for node, risk in risks if risk > self._plant.settings.risk]

    @cached_property
    def table(self) -> pd.DataFrame:
        nodes, support, (risk, error) = self._nodes, self._support, self._by_the_horizon
        planned = self._risk(nodes, self._after)
        after, error_after = planned.at(np.full(len(nodes), self._horizon))
        most_days = int(hours_between(self._as_of, NEVER) / HOURS_PER_DAY)
        days = support.supportable_days(self._plant.settings.risk, most_days, self._horizon / HOURS_PER_DAY, risk)
        decisive = np.where(np.isfinite(days), (days + 1) * HOURS_PER_DAY, self._horizon)
        of_inputs = map(self._about_inputs, nodes, np.isnan(risk + days + after))
        of_results = map(self._about_results, error, after, error_after, planned.tangled)
        notes = [
            too_tangled(node) if tangled else " ".join([*first, *second])
            for node, tangled, first, second in zip(nodes, support.tangled, of_inputs, of_results, strict=True)
        ]
        columns = {
            "support_risk": risk,
            "supportable_until": date_after(self._as_of, days * HOURS_PER_DAY),
            "limiting_type": [self._type_names[row] for row in support.limiting_types(decisive)],
            "standard_error": np.where(error > 0, error, np.nan),
            "notes": notes,
            "support_risk_after": after,
        }
        tops = pd.Index(self._structure.tops, dtype=object, name="node")
        table = result_frame({"node": nodes, **columns}).set_index("node").reindex(tops).reset_index()
        return table.fillna({"limiting_type": "", "notes": "No support risk: it has no meaning through NOT or XOR."})

    @cached_property
    def _remarks_on_types(self) -> list[tuple[str, bool, Booleans]]:
        """A sentence, whether it explains a blank, and the types that it is about."""
        pools, supply, inputs = self._today, self._supply, self._planning.inputs
        unknown = "Blank from the first loss or renewal on: {} is unknown for {{}}."
        has_no_support_end = np.isnat(inputs.days("support_end"))
        is_understated = (self._units > inputs.installed) & (inputs.installed > 0)
        is_always_made = np.isinf(supply.made_until)
        return [
            (unknown.format("Stock"), True, pools.can_run_out & np.isnan(supply.pool)),
            (unknown.format("the failure rate"), True, pools.lacks_a_rate),
            ("Taken as always supported, since Production end and Support end are blank: {}.", False, is_always_made),
            ("Support end is blank, and taken as the Production end: {}.", False, has_no_support_end & ~is_always_made),
            ("Taken as still in use, though the Replacement date has passed: {}.", False, inputs.is_overdue),
            ("Installed is too low, so all its Components are counted: {}.", False, is_understated),
        ]

    def _about_inputs(self, node: str, is_blank: bool) -> Iterator[str]:
        gates, types = self._structure.system.gates, self._type_names
        names = below(gates, [node])
        rows = list(dict.fromkeys(row for name in names if (row := self._type_rows.get(name, -1)) >= 0))
        if self._plant.settings.horizon is None:
            yield "No support risk: Horizon is blank."
        for sentence, explains_a_blank, applies in self._remarks_on_types:
            if (is_blank or not explains_a_blank) and (kinds := [types[row] for row in rows if applies[row]]):
                yield sentence.format(listed(kinds))
        if untyped := [name for name in names if self._type_rows.get(name) == -1]:
            yield f"Taken as always supported, since Type is blank: {listed(untyped)}."
        waiting = [
            name for name in names if name in gates and gates[name].kind is Kind.STANDBY and gates[name].dormancy < 1
        ]
        if waiting and self._today.can_run_out[rows].any():
            yield f"It counts {listed(waiting)} as parallel."

    @cached_property
    def _type_names(self) -> list[str]:
        """Row -1 has none."""
        return [*self._plant.types.type, ""]

    def _about_results(self, error: float, after: float, error_after: float, tangled_after: bool) -> Iterator[str]:
        if error > 0:
            yield "Simulated, since many types stand in the same redundancy."
        if error_after > 0:
            yield f"The risk after the plan is simulated, with a standard error of {percent(error_after)}."
        if tangled_after:
            yield "The risk after the plan is blank: with its types leaving on different days, it is too tangled."
        if after > self._plant.settings.risk:
            yield "Still above the accepted risk after the plan: its types' risks add up, or one stays at risk."
