"""The table of results by node, for the top nodes or the inner ones."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from relxl.analysis.results.frames import result_frame
from relxl.analysis.systems.components import ComponentInputs
from relxl.analysis.systems.remarks import Trait, Traits, about_node, traits
from relxl.arguments import Booleans, Floats
from relxl.dates import date_after, hours_between
from relxl.plant.model import Settings
from relxl.systems.model.laws import event_laws, stacked
from relxl.systems.model.refusal import too_tangled
from relxl.systems.results.importance import Snapshot
from relxl.systems.results.mttf_and_limits import hours_to_limits, mean_lives
from relxl.systems.results.residual_life import ResidualLife, residual_lives, spent
from relxl.systems.solver.compiler import Logic
from relxl.systems.solver.evaluation import Chances
from relxl.systems.system import System

OVER_LIMIT, OK, NO_LIMIT, UNKNOWN = "Over limit", "OK", "No limit", "Unknown"
_ROUNDING = 1e-13  # or 0.1 × 0.1 would be over a limit of 0.01


class NodeResults:
    """Makes rows of results, and keeps what the tables of one plant have in common."""

    def __init__(
        self, system: System, inputs: ComponentInputs, settings: Settings, limits: Mapping[str, float]
    ) -> None:
        self._system, self._inputs, self._settings, self._limits = system, inputs, settings, limits
        self._as_of = np.datetime64(settings.as_of, "D")

    @cached_property
    def traits(self) -> dict[str, Traits]:
        return traits(self._system, self._inputs)

    @cached_property
    def _lives(self) -> list[dict[str, ResidualLife]]:
        """The pessimistic and the optimistic lives."""
        inputs, system = self._inputs, self._system
        left = ((life - inputs.age).tolist() for life in (inputs.life_min, inputs.life_max))
        return [
            residual_lives(system.gates, system.inputs_first, dict(zip(inputs.names, h, strict=True))) for h in left
        ]

    def table(self, names: Sequence[str], snapshot: Snapshot) -> pd.DataFrame:
        """A row for each of the names, which are the outputs of the snapshot."""
        gates, logic = self._system.gates, snapshot.logic
        has = [self.traits[name] for name in names]

        def having(trait: Trait) -> Booleans:
            return np.array([trait in each for each in has], dtype=bool)

        r, q = snapshot.outputs
        coherent = ~having(Trait.NEGATES)
        with_hazard = coherent & (having(Trait.VARIES) | ~having(Trait.FIXED))
        limit = np.array([self._limits.get(name, np.nan) for name in names], dtype=float)
        allowed = limit * (1 + _ROUNDING)
        shortest, longest = ([lives[name] for name in names] for lives in self._lives)
        life_min, life_max = (np.array([life.hours for life in lives], dtype=float) for lives in (shortest, longest))
        unavailability = self._unavailability(logic)
        notes = [
            too_tangled(name) if logic.tangled[row] else " ".join(about_node(has[row], q[row], unavailability[row]))
            for row, name in enumerate(names)
        ]
        columns = {
            "node": names,
            "q": q,
            "r": r,
            "mttf_h": mean_lives(snapshot.model, coherent & ~having(Trait.FIXED) & ~np.isnan(q)),
            "unavailability": unavailability,
            "q_limit_date": date_after(self._as_of, hours_to_limits(snapshot.model, allowed + 0 * q)),
            "life_min_h": life_min,
            "life_max_h": life_max,
            "weakest": snapshot.weakest(self._system.rank),
            "notes": notes,
            "kind": [gates[name].label for name in names],
            "hazard": np.where(with_hazard, snapshot.hazards(), np.nan) if with_hazard.any() else q * np.nan,
            "q_limit": limit,
            "status": np.select(
                [np.isnan(q), np.isnan(limit), q > allowed], [UNKNOWN, NO_LIMIT, OVER_LIMIT], OK
            ).tolist(),
            "p_life_spent": self._p_life_spent(logic, ~np.isnan(life_min + life_max)),
            "life_min_component": [life.component for life in shortest],
            "life_max_component": [life.component for life in longest],
        }
        return result_frame(columns)

    def _unavailability(self, logic: Logic) -> Floats:
        laws = event_laws(self._inputs.downtime_odds(), self._system.causes)
        odds, _, _, p = (field[:, 0] for field in stacked(laws[event] for event in logic.events))
        return logic.of_outputs(logic.evaluate(Chances((1 - p) / (1 + odds), (p + odds) / (1 + odds)))).q

    def _p_life_spent(self, logic: Logic, known: Booleans) -> Floats:
        inputs, horizon = self._inputs, self._settings.horizon
        if horizon is None or not known.any():
            return np.full(len(known), np.nan)
        hours = float(hours_between(self._as_of, np.datetime64(horizon, "D")))
        r, q = spent(inputs.life_min - inputs.age, inputs.life_max - inputs.age, hours)
        rows = [inputs.row.get(event, -1) for event in logic.events]  # a common cause spends no life
        events = Chances(np.append(r, 1.0)[rows], np.append(q, 0.0)[rows])
        return np.where(known, logic.of_outputs(logic.evaluate(events)).q, np.nan)
