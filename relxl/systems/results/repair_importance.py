"""What each event means to a node whose units are repaired on line."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from relxl.arguments import Floats
from relxl.systems.model.chances import Chances
from relxl.systems.model.laws import Law, cumulative_hazard, stacked
from relxl.systems.results.chances_over_time import Model
from relxl.systems.results.importance import Effect, Snapshot
from relxl.systems.results.repair import Repaired, down_at

_NUDGE = 1e-4  # hours of repair, for a slope by differences
_POINTS = 4
_DIGITS = 6  # beyond these, equal units would differ by rounding


class RepairedSnapshot(Snapshot):
    """Q₁ and Q₀ are the node's Q with repair. Compile the outputs separately."""

    model: Repaired

    def __init__(self, model: Repaired, hours: float) -> None:
        super().__init__(model, hours)
        self._without_repair = self.outputs
        self.outputs = Chances(*(side[:, 0] for side in model.at(self.hours)))

    def hazards(self) -> Floats:
        around = cumulative_hazard(self.model.at(self.hours * [0.9999, 1.0001]))
        with np.errstate(invalid="ignore"):
            return np.asarray(np.diff(around)[:, 0] / (0.0002 * self.hours))

    def weakest(self, rank: Mapping[str, int]) -> list[str]:
        found = []
        for effects in self._all:
            most = max((each.added for each in effects.values()), default=0.0) * (1 - 1e-9)
            found.append(min((e for e in effects if effects[e].added >= most > 0), key=rank.__getitem__, default=""))
        return found

    @np.errstate(divide="ignore", invalid="ignore")
    def of_sets(self, sets: Sequence[Sequence[str]]) -> Floats:
        """The chance that all the events of each set are failed at one time, by the same approximation."""
        hours, (nodes, weights) = float(self.hours[0]), legendre.leggauss(2 * _POINTS)
        times = np.array([0, hours, *hours * (nodes + 1) / 2])
        events = stacked(self.model.laws[event] for each in sets for event in each)
        firsts = np.cumsum([0, *map(len, sets)])[:-1]
        down, returning = down_at(events, times)
        all_down = np.multiply.reduceat(down.q, firsts)
        back = all_down * np.add.reduceat(np.nan_to_num(returning / down.q), firsts)
        at_first = np.multiply.reduceat(events.probability[:, 0], firsts)
        returns = (back / (1 - all_down))[:, 2:] @ weights * hours / 2
        return np.asarray(-np.expm1(np.diff(np.log1p(-all_down[:, :2]))[:, 0] + np.log1p(-at_first) - returns))

    def effects(self) -> Iterator[dict[str, Effect]]:
        return iter(self._all)

    @cached_property
    @np.errstate(invalid="ignore", divide="ignore")
    def _all(self) -> list[dict[str, Effect]]:
        """Each of Vesely's terms is linear in -log(1 - U), so the effects on it add up over the same terms."""
        plain = list(super().effects())
        hours, events = float(self.hours[0]), self.model.events
        settled = ((events.shape == 1) & (events.is_repaired | (events.rate == 0))).all()
        total = self._logs(0.0, repair=False)
        if not settled:
            total += self._logs(hours) - self._logs(0.0)
        for node, weight in zip(*legendre.leggauss(1 if settled else _POINTS), strict=True):
            time = hours * (node + 1) / 2
            total += (self._logs(time, _NUDGE) - self._logs(time)) * (weight * hours / 2 / _NUDGE)
        perfect, decided, added = total.clip(0)
        owner = np.repeat(np.arange(len(plain)), [len(each) for each in plain])
        q, ceiling = self.outputs.q[owner], _columns(plain)
        birnbaum = -np.expm1(-np.nan_to_num(decided, nan=np.inf)) * np.exp(-perfect)
        if_failed = np.minimum(-np.expm1(-perfect) + birnbaum, ceiling.if_failed).clip(q)
        # As a share of the same sum, so that a node's only cause has all of its Q whatever the rule of integration.
        share = np.nan_to_num(np.expm1(-added) * np.exp(-perfect) / np.expm1(-perfect - added))
        if_perfect = np.minimum(q * np.nan_to_num(np.expm1(-perfect) / np.expm1(-perfect - added)), ceiling.if_perfect)
        added = np.where(if_perfect < ceiling.if_perfect, q * _rounded(share), q - if_perfect)
        found = np.array([if_failed, if_perfect, np.minimum(birnbaum, if_failed - if_perfect), added])
        found = np.where(q < self._without_repair.q[owner], found, ceiling)
        rows = map(Effect, *found.tolist())
        return [dict(zip(names, islice(rows, len(names)), strict=True)) for names in plain]

    def _logs(self, hours: float, nudge: float = 0.0, repair: bool = True) -> Floats:
        """For each event of each output: -log(1 - U) with it perfect, and how much it grows if failed, and as it is."""
        model = self.model
        laws = dict(model.laws)
        if repair:
            down, returning = down_at(model.events, np.array([hours]))
            chances = dict(zip(self.logic.events, (down.q + nudge * returning)[:, 0].clip(max=1).tolist(), strict=True))
            waiting = zip(self.logic.standbys, model.as_parallel, strict=True)
            frozen = {event for standby, as_parallel in waiting if as_parallel for event in standby.events}
            laws |= {e: Law(probability=q) for e, q in chances.items() if e in frozen or laws[e].is_repaired}
        effects = _columns(list(Snapshot(Model(self.logic, laws), hours).effects()))
        shares = np.array([effects.birnbaum, effects.added]) / (1 - effects.if_perfect)
        shares[shares > 1 - 1e-9] = 1  # a single point of failure, but for rounding
        return np.asarray(-np.log1p(-np.vstack([effects.if_perfect, shares])))


class _Columns(NamedTuple):
    """The effects of all events on all outputs, one after another."""

    if_failed: Floats
    if_perfect: Floats
    birnbaum: Floats
    added: Floats


def _columns(effects: list[dict[str, Effect]]) -> _Columns:
    return _Columns(*np.array([effect for each in effects for effect in each.values()]).reshape(-1, 4).T)


def _rounded(values: Floats) -> Floats:
    mantissa, exponent = np.frexp(values)
    return np.asarray(np.ldexp(mantissa.round(_DIGITS), exponent))
