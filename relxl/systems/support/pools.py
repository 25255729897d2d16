"""What an empty pool does to the positions that draw on it.

Losses and renewals drain the pool, as in the plan. Once it is empty, a position is down for good from its next loss or
its next renewal. Renewals of one day are served in the order of their components. A rule is for a pool that has all
its units from today on: `stretches` makes up for those that join it later.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate

import numpy as np

from relxl.arguments import Booleans, Floats, Integers
from relxl.demand.law import Mixed, Question, Shelves
from relxl.demand.renewals import LATER_THAN_ANY
from relxl.demand.supply import Supply
from relxl.systems.support.rules import Rule, shortest_rule
from relxl.systems.support.stretches import Stocks

_WAYS_AT_ONCE, _FEW = 20_000, 4


class Shortages:
    """Arrays have a value for each pool, but `leaves` has the day of each component, which may be never."""

    def __init__(
        self, demand: Mixed, supply: Supply, shelves: Shelves, stocks: Stocks, leaves: Floats, by_age: Booleans
    ) -> None:
        self._demand, self.shelves, self.stocks, self.leaves = demand, shelves, stocks, leaves
        self._by_age, size = by_age, stocks.size
        every, renewals = np.arange(len(size)), shelves.renewals
        migration = shelves.stays.reduce(np.maximum, shelves.stays.end)
        self._servable, rate = shelves.servable(every, shelves.most, migration), demand.long_run_rate(every)
        lost_from = np.select([rate == 0, supply.scrap > 0], [np.inf, supply.made_until], supply.supported_until)
        drained_from = lost_from.copy()
        np.minimum.at(drained_from, renewals.pool, renewals.hours)
        self.drained_from = np.where(np.isfinite(supply.made_until), drained_from, np.inf)
        self.can_run_out = self.drained_from < migration
        self.lacks_a_rate = np.isnan(rate) & (lost_from < migration)
        # The time after which a pool's risk needs an input that is blank.
        self.unknown_from = np.select([np.isnan(size), self.lacks_a_rate], [drained_from, lost_from], np.inf)

    def parts_at_once(self, pools: Integers, components: Sequence[Integers]) -> int:
        """How many of these parts [part, pool] to ask about together, so that their rules stay small."""
        shared = np.array([each.shape[1] * (each.shape[1] > 1) for each in components])
        return max(_WAYS_AT_ONCE // int(1 + (20 + self._servable[pools].max(axis=0)) @ shared), 1)

    def rules(self, questions: Sequence[Question]) -> Iterator[Rule]:
        """A rule for each. Those that will be short are many, and so are answered together."""
        alike: dict[tuple[int, int], list[int]] = {}
        for at, (_, _, components, ends) in enumerate(questions):
            positions, epochs = components.shape[1], ends.shape[1]
            if positions == 1 or (epochs == 1 and positions <= _FEW):
                alike.setdefault((positions, epochs), []).append(at)
        answers: dict[int, Rule] = {}
        for group in alike.values():
            rule = self._rule(Question(*map(np.concatenate, zip(*(questions[at] for at in group), strict=True))))
            starts = list(accumulate((len(questions[at].pools) for at in group), initial=0))
            answers.update(zip(group, map(rule.take, map(slice, starts, starts[1:])), strict=True))
        for at, question in enumerate(questions):
            yield answers[at].trimmed() if at in answers else self._rule(question)

    def _rule(self, question: Question) -> Rule:
        pieces = [(rows, self._piece(question.take(rows))) for rows in self._runs(question)]
        if len(pieces) == 1:
            return pieces[0][1]
        shape = len(question.pools), max(piece.weights.shape[1] for _, piece in pieces)
        rule = Rule(np.zeros(shape), np.zeros((*shape, question.components.shape[1], question.ends.shape[1])))
        for rows, (weights, failed) in pieces:
            rule.weights[rows, : weights.shape[1]], rule.failed[rows, : weights.shape[1]] = weights, failed
        return rule

    def _runs(self, question: Question) -> Iterator[Integers]:
        """The queries to answer in one go: of one law, one side of the Horizon, and about as many renewals.

        Those whose positions differ in their rates stay apart, and so do the sizes of a pool that fails by age.
        """
        pools, last = question.pools, question.ends[:, -1]
        sizes, law = self.shelves.servable(pools, question.sizes, last), self._demand.law_of[pools]
        keys = 2 * (2 * law + (last <= self.shelves.horizon)) + self.shelves.are_alike(question.components)
        keys = 64 * keys + np.ceil(np.log2(1 + sizes) / 2)  # sizes in powers of 4, of which there are under 64
        keys = keys * len(pools) + np.unique(question.sizes * self._by_age[pools], return_inverse=True)[1]
        for key in np.unique(keys):
            rows = np.flatnonzero(keys == key)
            step = max(_WAYS_AT_ONCE // ((10 + sizes[rows].max()) * question.components.shape[1]), 1)
            yield from (rows[start : start + step] for start in range(0, len(rows), step))

    def _piece(self, question: Question) -> Rule:
        ways = self._demand.emptying(self.shelves, question)
        return shortest_rule(ways, ways.served[:, :, None, None] <= self._last_renewal(question)[:, None])

    @cached_property
    def _by_component(self) -> tuple[Floats, Integers]:
        """The renewals by component and time, after one that is nobody's; and how many of its pool precede each."""
        renewals = self.shelves.renewals
        moments = renewals.component * LATER_THAN_ANY + renewals.hours
        order = np.argsort(moments)
        rank = order - np.searchsorted(renewals.pool, renewals.pool[order])
        return np.append(-1, moments[order]), np.append(-1, rank)

    def _last_renewal(self, question: Question) -> Integers:
        """[query, position, epoch]: how many renewals of the pool precede the position's last by then; -1 for none."""
        (moments, rank), start = self._by_component, question.components[:, :, None] * LATER_THAN_ANY
        last = np.searchsorted(moments, start + question.ends[:, None]) - 1
        return np.where(moments[last] >= start, rank[last], -1)
