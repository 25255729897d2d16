"""What an empty pool does to the positions of its type.

Losses and renewals drain the pool, as in the plan. Once it is empty, a position is down for good from its next loss or
its next renewal. Renewals of one day are served in the order of their components.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields, replace
from functools import cache, cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from relxl.arguments import Booleans, Floats, Integers
from relxl.demand import steady_emptying as steady
from relxl.demand.ageing.emptying import AgeingLosses, AgeingPool, used_up_by
from relxl.demand.counts import Counts
from relxl.demand.supply import Future, Supply
from relxl.planning.renewals import LATER_THAN_ANY, Renewals
from relxl.systems.support.rules import Emptying, Rule, shortest_rule

_WAYS_AT_ONCE, _FEW = 20_000, 4


class Question(NamedTuple):
    """For each of several queries: a type, some of its components, and the ascending ends of the epochs."""

    types: Integers
    components: Integers
    ends: Floats

    def take(self, rows: Integers) -> "Question":
        return Question(self.types[rows], self.components[rows], self.ends[rows])


class Pools:
    """Arrays have a value for each type: its `units` in use, and when it `leaves`, which may be never.

    The `renewals` are those that come out of the pool. `by_age` gives the losses of a type that ages, until a time.
    Those after the `horizon` are followed apart, since a longer grid is a coarser one.
    """

    def __init__(
        self,
        supply: Supply,
        units: Floats,
        leaves: Floats,
        renewals: Renewals,
        by_age: Callable[[int, float], AgeingLosses],
        horizon: float,
    ) -> None:
        self.supply, self.leaves, self._units, self._by_age = supply, leaves, units, by_age
        renewals = renewals.take(renewals.hours < leaves[renewals.type])
        self._renewals = renewals.take(np.lexsort((renewals.component, renewals.hours, renewals.type)))
        self.renewal_hours = self._renewals.hours
        self._first = np.searchsorted(self._renewals.type, np.arange(len(leaves) + 1))
        self._ages = np.isin(np.arange(len(leaves)), [row for row, each in supply.ageing.items() if each.fleet.duty])
        self._horizon = horizon
        self._pool = np.nan_to_num(supply.pool)
        self._servable = np.minimum(np.diff(self._first), self._pool).astype(int)
        self._ageing_pool = cache(self._new_ageing_pool)

    def _new_ageing_pool(self, row: int, is_near: bool) -> AgeingPool:
        renewals = self._renewals.hours[self._first[row] : self._first[row + 1]]
        latest = float(np.fmax(used_up_by(self.supply, row, self._pool[row]), self._horizon))
        until = self._horizon if is_near else min(latest, LATER_THAN_ANY)
        return AgeingPool(self._by_age(row, until), int(self._pool[row]), renewals)

    @cached_property
    def _lost_from(self) -> Floats:
        supply = self.supply
        hours = np.where(supply.scrap > 0, supply.made_until, supply.supported_until)
        return np.where((supply.demand == 0) & ~self._ages, np.inf, hours)

    @cached_property
    def _drained_from(self) -> Floats:
        first_renewal = np.append(self._renewals.hours, np.inf)[self._first[:-1]]
        return np.minimum(self._lost_from, np.where(np.diff(self._first) > 0, first_renewal, np.inf))

    @cached_property
    def can_run_out(self) -> Booleans:
        return (self._drained_from < self.leaves) & np.isfinite(self.supply.made_until)

    @cached_property
    def lacks_a_rate(self) -> Booleans:
        return np.isnan(self.supply.demand) & ~self._ages & (self._lost_from < self.leaves)

    @cached_property
    def unknown_from(self) -> Floats:
        """The time after which a type's risk needs an input that is blank."""
        return np.select([np.isnan(self.supply.pool), self.lacks_a_rate], [self._drained_from, self._lost_from], np.inf)

    def parts_at_once(self, types: Integers, components: Sequence[Integers]) -> int:
        """How many of these parts [part, type] to ask about together, so that their rules stay small."""
        shared = np.array([each.shape[1] * (each.shape[1] > 1) for each in components])
        return max(_WAYS_AT_ONCE // int(1 + (20 + self._servable[types].max(axis=0)) @ shared), 1)

    def rules(self, questions: Sequence[Question]) -> Iterator[Rule]:
        """A rule for each. Those that will be short are many, and so are answered together."""
        alike: dict[tuple[int, int], list[int]] = {}
        for at, (types, components, ends) in enumerate(questions):
            positions, epochs = components.shape[1], ends.shape[1]
            if positions == 1 or (epochs == 1 and positions <= _FEW and not self._ages[types].any()):
                alike.setdefault((positions, epochs), []).append(at)
        answers: dict[int, Rule] = {}
        for group in alike.values():
            rule = self._rule(Question(*map(np.concatenate, zip(*(questions[at] for at in group), strict=True))))
            starts = list(accumulate((len(questions[at].types) for at in group), initial=0))
            answers.update(zip(group, map(rule.take, map(slice, starts, starts[1:])), strict=True))
        for at, question in enumerate(questions):
            yield answers[at].trimmed() if at in answers else self._rule(question)

    def _rule(self, question: Question) -> Rule:
        pieces = [(rows, self._piece(question.take(rows))) for rows in self._runs(question)]
        if len(pieces) == 1:
            return pieces[0][1]
        shape = len(question.types), max(piece.weights.shape[1] for _, piece in pieces)
        rule = Rule(np.zeros(shape), np.zeros((*shape, question.components.shape[1], question.ends.shape[1])))
        for rows, (weights, failed) in pieces:
            rule.weights[rows, : weights.shape[1]], rule.failed[rows, : weights.shape[1]] = weights, failed
        return rule

    def _runs(self, question: Question) -> Iterator[Integers]:
        """The queries that are answered in one go: those of one type that ages, or of about as many renewals."""
        types = question.types
        sizes = self._due(question)
        is_near = question.ends[:, -1] <= self._horizon
        keys = np.where(self._ages[types], -1 - 2 * types - is_near, np.ceil(np.log2(1 + sizes) / 2))
        for key in np.unique(keys):
            rows = np.flatnonzero(keys == key)
            step = max(_WAYS_AT_ONCE // ((10 + sizes[rows].max()) * question.components.shape[1]), 1)
            yield from (rows[start : start + step] for start in range(0, len(rows), step))

    def _piece(self, question: Question) -> Rule:
        ways = self._emptying(question)
        return shortest_rule(ways, ways.served[:, :, None, None] <= self._last_renewal(question)[:, None])

    def _emptying(self, question: Question) -> Emptying:
        types, components, ends = question
        if self._ages[row := int(types[0])]:
            return self._ageing_pool(row, bool(ends[0, -1] <= self._horizon)).emptying(components, ends)
        due = self._due(question)[:, None]
        nth = np.arange(due.max())
        hours = np.where(nth < due, self._renewals.hours.take(self._first[types, None] + nth, mode="clip"), np.inf)
        arrays = {each.name: getattr(self.supply, each.name)[types] for each in fields(Supply) if each.name != "ageing"}
        supply = replace(Supply(**arrays), demand=np.nan_to_num(arrays["demand"]))

        def losses(until: Floats) -> Counts:
            return Future(supply, self._renewals, until, np.inf).losses

        pool, units = self._pool[types, None], self._units[types, None]
        return steady.emptying(losses, pool, units, hours, ends, components.shape[1])

    def _due(self, question: Question) -> Integers:
        """How many renewals the pool could serve by the end of each query."""
        types = question.types
        due = np.searchsorted(self._by_type, types * LATER_THAN_ANY + question.ends[:, -1]) - self._first[types]
        return np.asarray(np.minimum(due, self._servable[types]))

    @cached_property
    def _by_type(self) -> Floats:
        return self._renewals.type * LATER_THAN_ANY + self._renewals.hours

    @cached_property
    def _by_component(self) -> tuple[Floats, Integers]:
        """The renewals by component and time, after one that is nobody's; and how many of its type precede each."""
        renewals = self._renewals
        moments = renewals.component * LATER_THAN_ANY + renewals.hours
        order = np.argsort(moments)
        return np.append(-1, moments[order]), np.append(-1, order - self._first[renewals.type[order]])

    def _last_renewal(self, question: Question) -> Integers:
        """[query, position, epoch]: how many renewals of the type precede the position's last by then; -1 for none."""
        (moments, rank), start = self._by_component, question.components[:, :, None] * LATER_THAN_ANY
        last = np.searchsorted(moments, start + question.ends[:, None]) - 1
        return np.where(moments[last] >= start, rank[last], -1)
