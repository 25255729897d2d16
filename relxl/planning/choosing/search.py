"""Finds the best schedule: among all, for the groups whose schedules can be listed, and otherwise by a search.

The search starts from a coarse lattice of schedules. Then it tries the neighbours of those that the best choice for the
whole plant would take, until no new one is taken. Its effort is counted in pools evaluated, and never by the clock.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from relxl import progress
from relxl.arguments import Floats, Integers
from relxl.model.assumptions import Assumption
from relxl.planning.basis import Basis
from relxl.planning.choosing.choose import best_of, choose, goals_of, promising
from relxl.planning.choosing.groups import Groups
from relxl.planning.choosing.limits import Constraint, Limit
from relxl.planning.choosing.options import Options

ALWAYS_LISTED = 450  # schedules of one group
LISTED_ROWS = 500_000  # and of the larger groups, as many as make this effort
# Beyond a little effort, a search ends with the first round that gains little. It then also ends once it has tried
# so many schedules for each group, on average.
_LITTLE_EFFORT, _LITTLE_GAIN, _MOST_TRIED = 300_000, 0.002, 350
_MOST_ROUNDS, _MOST_CHOICES = 30, 3
_MOST_SEEDS = 100
_STEPS = np.array([-8, -5, -3, -2, -1, 1, 2, 3, 5, 8])
# The effort of an option beyond its pools, and that of a pool which fails by age or has a platform's Risk to keep.
_OF_AN_OPTION, _OF_A_SLOW_POOL = 10, 10

Choices = tuple[int, ...]  # for each project of a group


class Found(NamedTuple):
    options: Options
    taken: Integers  # one for each group
    is_exact: bool


def find(basis: Basis, groups: Groups, limits: Sequence[Limit], among: Integers, rounds: int = _MOST_ROUNDS) -> Found:
    """For the groups that are `among` those asked about."""
    effort, count = _effort(groups), groups.how_many()[among]
    rows = np.where(count > ALWAYS_LISTED, count * effort[among], 0)
    ascending = np.sort(rows)
    is_listed = rows < ascending[np.cumsum(ascending) > LISTED_ROWS].min(initial=np.inf)
    options = Options.of(basis, groups, groups.every_schedule(among[is_listed]))

    def constraints() -> list[Constraint]:
        return [each for limit in limits for each in limit(basis.model, options)]

    if is_listed.all():
        taken, is_proven = choose(options, constraints())
        return Found(options, taken, is_proven and groups.is_whole)

    search = _Search(basis, groups, options, effort)
    search.add((group, each) for group in among[~is_listed].tolist() for each in search.seeds(group))
    before, most_effort = np.inf, max(_MOST_TRIED * effort[among[~is_listed]].sum(), _LITTLE_EFFORT)
    for _ in range(rounds):
        options = search.options
        centres, value = promising(options, constraints())
        has_slowed = search.effort > _LITTLE_EFFORT and abs(value - before) < _LITTLE_GAIN * value
        if has_slowed or search.effort > most_effort or not search.around(centres):
            break
        before = value
    found = []
    while True:
        options = search.options
        taken, is_near = choose(options, constraints(), _LITTLE_GAIN)
        found.append(taken)
        is_spent = len(found) >= min(rounds, _MOST_CHOICES) or search.effort > (
            _LITTLE_EFFORT if is_near else most_effort
        )
        if is_spent or not search.around(taken):
            break
    return Found(options, best_of(found, options, constraints()), False)


def _effort(groups: Groups) -> Floats:
    """Of one schedule of each group."""
    pools, platforms = groups.model.pools, groups.model.platforms
    is_slow = pools.assumed[Assumption.FAILS_BY_AGE] | ~np.isnan(platforms.accepted_risk[pools.platform])
    of_pools: Floats = groups.pools.reduce(np.add, np.where(is_slow, _OF_A_SLOW_POOL, 1.0))
    return of_pools + _OF_AN_OPTION


class _Search:
    """The `options` so far, and the choices behind those of them that were searched for."""

    def __init__(self, basis: Basis, groups: Groups, options: Options, effort: Floats) -> None:
        self._basis, self._groups, self._effort_of, self.options, self.effort = basis, groups, effort, options, 0.0
        self._numbers: dict[tuple[int, Choices], int] = {}
        self._tried: list[tuple[int, Choices] | None] = [None] * len(options.group)
        self._visited: set[int] = set()

    def add(self, schedules: Iterable[tuple[int, Choices]]) -> bool:
        """Whether any of them is new."""
        new = [each for each in dict.fromkeys(schedules) if each not in self._numbers]
        if new:
            progress.report(f"Planning: {len(self._tried):,} schedules tried")
            self._numbers.update(zip(new, range(len(self._tried), len(self._tried) + len(new)), strict=True))
            self._tried += new
            groups, choices = np.array([group for group, _ in new]), np.array([c for _, own in new for c in own])
            more = Options.of(self._basis, self._groups, self._groups.with_choices(groups, choices), exactly=False)
            self.options = Options.joined([self.options, more])
            self.effort += self._effort_of[groups].sum()
        return bool(new)

    def _platforms(self, group: int) -> tuple[list[int], list[list[int]]]:
        """The last choice of each project, and for each platform the places of its open ones."""
        projects = self._groups.projects.own(group)
        last, platform = self._groups.open_choices(projects) - 1, self._basis.model.projects.platform[projects]
        return last.tolist(), [np.flatnonzero((platform == each) & (last > 0)).tolist() for each in np.unique(platform)]

    def seeds(self, group: int) -> Iterator[Choices]:
        """For each platform a lattice from the first outage to never, and for all together some days in between."""
        last, platforms = self._platforms(group)
        for share in np.linspace(0, 1, 9):
            yield tuple(round(share * each) for each in last)
        for places in filter(None, platforms):
            shares = np.linspace(1, 0, min(int(_MOST_SEEDS ** (1 / len(places))), 6))
            for some in product(*({round(share * last[at]) for share in shares} for at in places)):
                yield _with(last, dict(zip(places, some, strict=True)))

    def around(self, options: Integers) -> bool:
        """Adds the neighbours of those that were searched for. Returns whether any is new."""
        centres = [tried for each in options.tolist() if each not in self._visited and (tried := self._tried[each])]
        self._visited.update(options.tolist())
        moves = []
        for group, centre in centres:
            last, platforms = self._platforms(group)
            moves.append([[(group, each) for each in _neighbours(centre, own, last)] for own in platforms if own])
        is_any_new = self.add(each for of_centre in moves for own in of_centre for each in own)
        # The platforms of a group have little in common, so the best move of each is also tried with the others'.
        if several := [(centre, own) for centre, own in zip(centres, moves, strict=True) if len(own) > 1]:
            rank = np.lexsort(goals_of(self.options)[::-1]).argsort()
            bests = [[min(own, key=lambda each: rank[self._numbers[each]])[1] for own in of] for _, of in several]
            changes = (
                np.subtract(best, centre).sum(axis=0) for ((_, centre), _), best in zip(several, bests, strict=True)
            )
            self.add(
                (group, tuple((centre + change).tolist()))
                for ((group, centre), _), change in zip(several, changes, strict=True)
            )
        return is_any_new


def _with(choices: Sequence[int], changes: dict[int, int]) -> Choices:
    return tuple(changes.get(at, choice) for at, choice in enumerate(choices))


def _neighbours(centre: Choices, places: list[int], last: list[int]) -> Iterator[Choices]:
    """One project some outages away or at an end; two by an outage each, or exchanged; and all by one outage."""
    changes = [{at: choice} for at in places for choice in (0, last[at] - 1, last[at], *(centre[at] + _STEPS))]
    for one, other in combinations(places, 2):
        changes += [{one: centre[one] + a, other: centre[other] + b} for a, b in product((-1, 1), repeat=2)]
        changes.append({one: last[one] - last[other] + centre[other], other: last[other] - last[one] + centre[one]})
    changes += [{at: centre[at] + step for at in places if centre[at] < last[at]} for step in (-1, 1)]
    for each in changes:
        yield _with(centre, {at: int(min(max(choice, 0), last[at])) for at, choice in each.items()})
