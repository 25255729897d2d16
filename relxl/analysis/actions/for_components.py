"""What the systems ask for at the next outage: new components or, where those do not help, a new design."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Iterator
from functools import cached_property
from math import nan
from typing import Any

import numpy as np
import pandas as pd

from relxl import progress
from relxl.analysis.actions.action import Action, Kind, percent
from relxl.analysis.outages import Outages
from relxl.analysis.systems.nodes import UNKNOWN
from relxl.analysis.systems.tables import SystemsAnalysis
from relxl.dates import date_after
from relxl.plant.model import Plant

# Trying to do without each of more renewals than this would take too long.
_MOST_RECONSIDERED = 200


class Renewals:
    """The types that are `replaced_by_then` as a whole need no action for single components."""

    def __init__(
        self,
        plant: Plant,
        spares: pd.DataFrame,
        structure: SystemsAnalysis,
        outages: Outages,
        replaced_by_then: Collection[str],
    ) -> None:
        self.plant, self.spares, self.structure, self.outages = plant, spares, structure, outages
        self.replaced_by_then = replaced_by_then
        self.reasons: dict[str, str] = {}

    def actions(self) -> list[Action]:
        """A component that is renewed for its life, or for one system, counts as new in all the others."""
        self.reasons = dict(self._lives_that_end())
        systems = list(self.structure.systems.itertuples(index=False))
        found = [
            action for system in progress.track("Choosing renewals", systems) for action in self._for_system(system)
        ]
        return found + list(self._renewals())

    def _renewals(self) -> Iterator[Action]:
        type_of = self.plant.components.set_index("component").type.to_dict()
        wanted = self.spares[self.spares.type.isin([type_of[name] for name in self.reasons])]
        types: dict[Any, Any] = {row.type: row for row in wanted.itertuples()}
        today = self.plant.settings.as_of
        when = "" if self.outages.are_known else f" Next outage is blank, so it is taken to be on {today}."
        taken: Counter[str] = Counter()
        for name, reason in self.reasons.items():
            cost = nan
            if kind := types.get(type_of[name]):
                if kind.type in self.replaced_by_then:
                    continue
                taken[type_of[name]] += 1
                cost, reason = kind.unit_cost, reason + _source(kind, taken[type_of[name]])
            yield Action(self.outages.next, Kind.REPLACE_COMPONENT, name, 1, cost, reason + when)

    def _lives_that_end(self) -> Iterator[tuple[str, str]]:
        components, today = self.structure.components.sort_values("life_min_h"), self.plant.settings.as_of
        ends = date_after(np.datetime64(today, "D"), np.fmin(components.life_min_h, components.life_max_h))
        for name, end in zip(components.component, ends.tolist(), strict=True):
            if end and end <= today:
                yield name, f"Its shortest expected life ended on {end}."
            elif end and end < self.outages.after_next:
                yield name, f"Its shortest expected life ends on {end}, before the outage of {self.outages.after_next}."

    def _for_system(self, system: Any) -> Iterator[Action]:
        today, limit = self.plant.settings.as_of, system.q_limit
        if system.status == UNKNOWN:
            yield Action(today, Kind.COMPLETE_DATA, system.node, nan, nan, system.notes)
        if not limit > 0 or system.status == UNKNOWN:
            return
        ageing = self.structure.ageing_components(system.node)
        already = [name for name in ageing if name in self.reasons]

        def q(renewed: list[str]) -> float:
            return self.structure.q_after_outage(system.node, self.outages.next, renewed) if ageing else float(system.q)

        if (best := q(ageing)) > limit:
            yield Action(today, Kind.REDESIGN, system.node, nan, nan, _why_redesign(system, best, bool(ageing)))
        elif (untouched := q([])) > limit:
            candidates = set(ageing) - set(already)
            ranked = [name for name in self._by_importance[system.node] if name in candidates]
            enough = bisect_left(range(len(ranked)), True, key=lambda count: q([*already, *ranked[:count]]) <= limit)
            chosen = ranked[:enough]
            for name in reversed(chosen[:_MOST_RECONSIDERED]):
                if q([*already, *(others := [other for other in chosen if other != name])]) <= limit:
                    chosen = others
            renewed = [*already, *chosen]
            effect = (
                f'Renewing it{" with others" * (len(renewed) > 1)} brings the Q of "{system.node}" after the outage '
                f"from {percent(untouched)} to {percent(q(renewed))}, within its limit of {percent(limit)}."
            )
            self.reasons |= {name: f"{self.reasons.get(name, 'It is wearing out.')} {effect}" for name in renewed}

    @cached_property
    def _by_importance(self) -> dict[Any, list[str]]:
        return self.structure.importance.groupby("node").component.agg(list).to_dict()


def _source(kind: Any, number: int) -> str:
    """Where the new unit comes from, if it cannot be bought. It is the `number`th that is wanted of its type."""
    if kind.stage == "I":
        return ""
    if number > kind.stock:
        return f" {kind.type} is out of production and no spare is left for it: find one, or replace the type."
    return f" {kind.type} is out of production, so this takes a spare that the spares plan counts on."


def _why_redesign(system: Any, best: float, ages: bool) -> str:
    over = f"Q is {percent(best)}, over its limit of {percent(system.q_limit)}"
    finding = (
        f"Even with every ageing part new, {over}." if ages else f"{over}, and a new unit fails as often as an old one."
    )
    start = f' Start with "{system.weakest}".' if system.weakest else ""
    return f"{finding} The design needs redundancy or a better part.{start}"
