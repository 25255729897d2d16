"""Which systems lack of spares will stop, and when."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relxl.analysis.results.frames import result_frame
from relxl.analysis.spares.rates import type_rates
from relxl.analysis.systems.remarks import listed
from relxl.arguments import Floats, non_negative
from relxl.dates import HOURS_PER_DAY, NEVER, date_after, hours_between
from relxl.plant.model import Plant
from relxl.systems.model.gates import Kind
from relxl.systems.model.graph import below
from relxl.systems.model.refusal import too_tangled
from relxl.systems.support.risk import SupportRisk
from relxl.systems.support.rules import Shelf
from relxl.systems.system import System

_INPUTS = {"stock": "Stock", "rate": "the failure rate"}


class SupportAnalysis:
    def __init__(self, plant: Plant, system: System, tops: Sequence[str]) -> None:
        self._plant, self._system, self._tops = plant, system, tops
        self._as_of = np.datetime64(plant.settings.as_of, "D")
        self._type_of = dict(zip(plant.components["component"], plant.components["type"], strict=True))
        types, rates = plant.types, type_rates(plant)
        start = np.maximum(hours_between(self._as_of, types["support_end"].to_numpy()), 0)
        end = np.nan_to_num(hours_between(self._as_of, types["replacement_date"].to_numpy()), nan=np.inf)
        rate = rates["failure_rate"].to_numpy()
        # Installed may be stated too low, but there are at least the units in Components.
        in_use = plant.components["type"].value_counts().reindex(types["type"], fill_value=0).to_numpy()
        installed = np.fmax(rates["installed"].to_numpy(), in_use)
        shelves = map(Shelf, *(each.tolist() for each in (types["stock"].to_numpy(), installed, rate, start, end)))
        self._shelves = {
            kind: shelf
            for kind, shelf in zip(types["type"], shelves, strict=True)
            if shelf.start < shelf.end and shelf.rate != 0
        }
        self._overdue = set(types["type"][(end <= 0) & ~np.isnan(start)])
        self._dated = set(types["type"][~np.isnan(start)])
        self._types = {name: kind for name, kind in self._type_of.items() if kind in self._shelves}

    def _risk(self, nodes: Sequence[str]) -> SupportRisk:
        return SupportRisk(self._system.gates, nodes, self._types, self._shelves, self._system.compiler.patience)

    def over_time(self, node: str, hours: ArrayLike) -> Floats:
        times = non_negative("t", hours)
        if not self._system.is_coherent(node):
            return np.full(times.shape, np.nan)
        return self._risk([node] * times.size).at(times.ravel())[0].reshape(times.shape)

    @cached_property
    def table(self) -> pd.DataFrame:
        settings = self._plant.settings
        nodes = [node for node in self._tops if self._system.is_coherent(node)]
        support = self._risk(nodes)
        to_horizon = np.full(
            len(nodes), max(float(hours_between(self._as_of, np.datetime64(settings.horizon, "D"))), 0)
        )
        risk, error = support.at(to_horizon)
        days = support.supportable_days(settings.risk, int(hours_between(self._as_of, NEVER) / HOURS_PER_DAY))
        decisive = np.where(np.isfinite(days), (days + 1) * HOURS_PER_DAY, to_horizon)
        notes = [
            too_tangled(node) if tangled else " ".join(self._notes(node, blank, simulated))
            for node, tangled, blank, simulated in zip(
                nodes, support.tangled, np.isnan(risk + days), error > 0, strict=True
            )
        ]
        columns = {
            "support_risk": risk,
            "supportable_until": date_after(self._as_of, days * HOURS_PER_DAY),
            "limiting_type": support.limiting_types(decisive),
            "standard_error": np.where(error > 0, error, np.nan),
            "notes": notes,
        }
        table = (
            result_frame({"node": nodes, **columns})
            .set_index("node")
            .reindex(pd.Index(self._tops, dtype=object, name="node"))
        )
        return table.reset_index().fillna(
            {"limiting_type": "", "notes": "No support risk: it has no meaning through NOT or XOR."}
        )

    def _notes(self, node: str, blank: bool, simulated: bool) -> Iterator[str]:
        gates = self._system.gates
        names = below(gates, [node])
        kinds = list(dict.fromkeys(self._type_of[name] for name in names if name not in gates))
        if self._plant.settings.horizon is None:
            yield "No support risk: Horizon is blank."
        for field, title in _INPUTS.items():
            lacking = [
                kind for kind in kinds if kind in self._shelves and np.isnan(getattr(self._shelves[kind], field))
            ]
            if lacking and blank:
                yield f"Blank from the end of support on: {title} is unknown for {listed(lacking)}."
        if undated := [kind for kind in kinds if kind and kind not in self._dated]:
            yield f"Taken as always supported, since Support end is blank: {listed(undated)}."
        if overdue := [kind for kind in kinds if kind in self._overdue]:
            yield f"Not counted, since the Replacement date has passed: {listed(overdue)}."
        if untyped := [name for name in names if self._type_of.get(name) == ""]:
            yield f"Taken as always supported, since Type is blank: {listed(untyped)}."
        waiting = [
            name for name in names if name in gates and gates[name].kind is Kind.STANDBY and gates[name].dormancy < 1
        ]
        if waiting and any(kind in self._shelves for kind in kinds):
            yield f"It counts {listed(waiting)} as parallel."
        if simulated:
            yield "Simulated, since many types stand in the same redundancy."
