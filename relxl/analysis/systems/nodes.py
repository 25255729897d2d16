"""The table of results by node, for the top nodes or the inner ones."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from relxl.analysis.results.frames import result_frame
from relxl.analysis.systems.in_service import InService
from relxl.analysis.systems.remarks import Trait, Traits, about_node, has_repair, traits
from relxl.arguments import Booleans, Floats
from relxl.dates import HOURS_PER_YEAR, date_after, hours_between
from relxl.plant.model import Settings
from relxl.reliability.safety import sil_band
from relxl.resolving.components import ComponentInputs
from relxl.systems.model.chances import Chances
from relxl.systems.model.refusal import only_bounded, too_tangled
from relxl.systems.results.bounds import Bounded
from relxl.systems.results.importance import Snapshot
from relxl.systems.results.mttf_and_limits import mean_lives
from relxl.systems.results.repair import frequencies
from relxl.systems.results.residual_life import ResidualLife, bounded_lives, spent
from relxl.systems.solver.compiler import Logic
from relxl.systems.system import System

OVER_LIMIT, OK, NO_LIMIT, UNKNOWN = "Over limit", "OK", "No limit", "Unknown"
BY_Q, BY_Q_WITH_REPAIR, BY_PFD = "Q", "Q with repair", "Average PFD"
_ROUNDING = 1e-13  # or 0.1 × 0.1 would be over a limit of 0.01


def worst_first(systems: pd.DataFrame) -> pd.DataFrame:
    """By how far each is over its limit; then those whose figure is unknown; then by the figure."""
    over = (systems.judged_figure / systems.q_limit).where(systems.status == OVER_LIMIT)
    keys = systems.assign(over=over, unknown=systems.judged_figure.isna())
    return keys.sort_values(["over", "unknown", "judged_figure"], ascending=False, kind="stable")


class NodeResults:
    """Makes rows of results, and keeps what the tables of one plant have in common."""

    def __init__(
        self, system: System, inputs: ComponentInputs, settings: Settings, limits: Mapping[str, float]
    ) -> None:
        self._system, self._inputs, self._settings, self._limits = system, inputs, settings, limits
        self._as_of = np.datetime64(settings.as_of, "D")

    @cached_property
    def in_service(self) -> InService:
        return InService(self._system, self.traits, self._settings.outage_interval)

    @cached_property
    def traits(self) -> dict[str, Traits]:
        return traits(self._system, self._inputs)

    @cached_property
    def _lives(self) -> list[dict[str, ResidualLife]]:
        """The pessimistic and the optimistic lives."""
        inputs, system = self._inputs, self._system
        left = ((life - inputs.age).tolist() for life in (inputs.life_min, inputs.life_max))
        return [bounded_lives(system.gates, system.inputs_first, dict(zip(inputs.names, h, strict=True))) for h in left]

    def table(self, names: Sequence[str], snapshot: Snapshot) -> pd.DataFrame:
        """A row for each of the names, which are the outputs of the snapshot."""
        gates, logic = self._system.gates, snapshot.logic
        has = [self.traits[name] for name in names]

        def having(trait: Trait) -> Booleans:
            return np.array([trait in each for each in has], dtype=bool)

        coherent, varies, tested = ~having(Trait.NEGATES), having(Trait.VARIES), having(Trait.TESTED)
        repaired = np.array([has_repair(each) for each in has], dtype=bool)
        limit = np.array([self._limits.get(name, np.nan) for name in names], dtype=float)
        allowed = limit * (1 + _ROUNDING)
        with_hazard = coherent & (varies | ~having(Trait.FIXED))
        found = self.in_service.figures(names, snapshot, np.where(tested, np.nan, allowed), with_hazard)
        q = found.q
        figure = np.where(tested, found.pfd, q)
        low, high = Bounded(snapshot).outputs()
        low, high = np.where(logic.tangled, [low * ~repaired, high], q)  # repair lowers Q, by an unknown amount
        least, most = np.where(tested, found.pfd, [low, high])
        shortest, longest = ([lives[name] for name in names] for lives in self._lives)
        life_min, life_max = (np.array([life.hours for life in lives], dtype=float) for lives in (shortest, longest))
        exact = np.array([not (a.bound or b.bound) for a, b in zip(shortest, longest, strict=True)], dtype=bool)
        unavailability = self.unavailability(logic)
        notes = [
            (only_bounded(name, low[row], high[row]) if high[row] - low[row] < 1 else too_tangled(name))
            if logic.tangled[row]
            else " ".join(about_node(has[row], q[row], unavailability[row], shortest[row], longest[row]))
            for row, name in enumerate(names)
        ]
        columns = {
            "node": names,
            "q": q,
            "r": found.r,
            "mttf_h": mean_lives(snapshot.model, coherent & ~having(Trait.FIXED) & ~np.isnan(q)),
            "unavailability": unavailability,
            "q_limit_date": date_after(self._as_of, found.hours_to_limit),
            "life_min_h": life_min,
            "life_max_h": life_max,
            "weakest": found.weakest.tolist(),
            "notes": notes,
            "kind": [gates[name].label for name in names],
            "hazard": found.hazard,
            "q_limit": limit,
            "status": np.select(
                [np.isnan(most), np.isnan(limit), least > allowed, most <= allowed],
                [UNKNOWN, NO_LIMIT, OVER_LIMIT, OK],
                UNKNOWN,
            ).tolist(),
            "p_life_spent": self._p_life_spent(names, logic, ~np.isnan(life_min + life_max) & exact),
            "life_min_component": [life.component for life in shortest],
            "life_max_component": [life.component for life in longest],
            "failures_per_year": self._failures_per_year(logic, coherent & varies & ~np.isnan(unavailability)),
            "pfd_avg": found.pfd,
            "judged_by": np.select([tested, repaired], [BY_PFD, BY_Q_WITH_REPAIR], BY_Q).tolist(),
            "judged_figure": figure,
            "sil_band": [sil_band(pfd) if is_tested else "" for pfd, is_tested in zip(found.pfd, tested, strict=True)],
            "life_min_bound": [life.bound for life in shortest],
            "life_max_bound": [life.bound for life in longest],
            "q_low": low,
            "q_high": high,
        }
        return result_frame(columns)

    def unavailability(self, logic: Logic, waits: Floats | float = 0.0) -> Floats:
        """Of each output, with the hours of `waits` added to the Restore time of each row of Components."""
        return logic.of_outputs(logic.evaluate(self._inputs.steady_state(logic.events, waits)[0])).q

    def _failures_per_year(self, logic: Logic, known: Booleans) -> Floats:
        if not known.any():
            return np.full(len(known), np.nan)
        return np.where(known, HOURS_PER_YEAR * frequencies(logic, *self._inputs.steady_state(logic.events)), np.nan)

    def _p_life_spent(self, names: Sequence[str], logic: Logic, known: Booleans) -> Floats:
        inputs, horizon = self._inputs, self._settings.horizon
        if horizon is None or not known.any():
            return np.full(len(known), np.nan)
        if self._system.leaves_out(logic):  # what cannot fail can still reach the end of its life
            logic = self._system.full_compiler.together(names)
        hours = float(hours_between(self._as_of, np.datetime64(horizon, "D")))
        r, q = spent(inputs.life_min - inputs.age, inputs.life_max - inputs.age, hours)
        rows = [inputs.row.get(event, -1) for event in logic.events]  # a common cause spends no life
        events = Chances(np.append(r, 1.0)[rows], np.append(q, 0.0)[rows])
        return np.where(known, logic.of_outputs(logic.evaluate(events)).q, np.nan)
