"""Finds the best schedule: among all, for the groups whose schedules can be listed, and otherwise by a search.

The search starts from a coarse lattice of schedules. Then it tries the neighbours of those that the best choice for the
whole plant would take, until no new one is taken. Its effort is counted in pools evaluated, and never by the clock.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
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
_WIDEST = 30  # options of a group whose neighbours are tried, though they are not taken
_MOST_SEEDS = 100
_STEPS = np.array([-8, -5, -3, -2, -1, 1, 2, 3, 5, 8])
# The effort of an option beyond its pools, and that of a pool which fails by age or has a platform's Risk to keep.
_OF_AN_OPTION, _OF_A_SLOW_POOL = 10, 10

Choices = tuple[int, ...]  # for each project of a group
Tried = tuple[int, Choices]  # with that group


class Found(NamedTuple):
    options: Options
    taken: Integers  # one for each group, in their order
    is_exact: bool

    def schedule(self, entered: Floats) -> Floats:
        """The day of each project, or its `entered` one if its group was not asked about."""
        is_taken, days = np.isin(self.options.option, self.taken), entered.copy()
        days[self.options.project[is_taken]] = self.options.day[is_taken]
        return days


def find(
    basis: Basis, groups: Groups, limits: Sequence[Limit], among: Integers | None = None, rounds: int = _MOST_ROUNDS
) -> Found:
    """For all groups, or for those that are `among` the ones asked about."""
    among = groups.all if among is None else among
    effort, count = _effort(groups), groups.how_many()[among]
    rows = np.where(count > ALWAYS_LISTED, count * effort[among], 0)
    ascending = np.sort(rows)
    is_listed = rows < ascending[np.cumsum(ascending) > LISTED_ROWS].min(initial=np.inf)
    options = Options.of(basis, groups, groups.every_schedule(among[is_listed]))

    def constraints(options: Options) -> list[Constraint]:
        return [each for limit in limits for each in limit(basis.model, options)]

    if is_listed.all():
        taken, is_proven = choose(options, constraints(options))
    else:
        search = _Search(basis, groups, options, effort)
        taken, is_proven = search.best(among[~is_listed], constraints, rounds), False
        options = search.options
    return Found(options, taken[np.argsort(options.group[taken])], is_proven and groups.is_whole)


def _effort(groups: Groups) -> Floats:
    """Of one schedule of each group."""
    pools, platforms = groups.model.pools, groups.model.platforms
    is_slow = pools.assumed[Assumption.FAILS_BY_AGE] | ~np.isnan(platforms.accepted_risk[pools.platform])
    of_pools: Floats = groups.pools.reduce(np.add, np.where(is_slow, _OF_A_SLOW_POOL, 1.0))
    return of_pools + _OF_AN_OPTION


class _Search:
    """The `options` so far, and the choices behind those of them that were searched for."""

    def __init__(self, basis: Basis, groups: Groups, options: Options, effort: Floats) -> None:
        self._basis, self._groups, self._effort_of, self.options, self._effort = basis, groups, effort, options, 0.0
        self._numbers: dict[Tried, int] = {}
        self._tried: list[Tried | None] = [None] * len(options.group)
        self._visited: set[int] = set()

    def best(self, groups: Integers, constraints: Callable[[Options], list[Constraint]], rounds: int) -> Integers:
        """It goes by the best choice in fractions while that gains, then also by its rivals, and then by whole ones."""
        self._add((group, each) for group in groups.tolist() for each in self._seeds(group))
        before, most_effort = np.inf, max(_MOST_TRIED * self._effort_of[groups].sum(), _LITTLE_EFFORT)
        more = 0
        for _ in range(rounds):
            centres, value = promising(self.options, constraints(self.options), more)
            has_slowed = abs(value - before) < _LITTLE_GAIN * value
            if self._effort > (_LITTLE_EFFORT if has_slowed else most_effort) or more > _WIDEST:
                break
            if not self._around(centres) or has_slowed:
                more = 3 * more + 2
            before = value
        found = []
        while True:
            taken, is_near = choose(self.options, constraints(self.options), _LITTLE_GAIN)
            found.append(taken)
            is_spent = self._effort > (_LITTLE_EFFORT if is_near else most_effort)
            if is_spent or len(found) >= min(rounds, _MOST_CHOICES) or not self._around(taken):
                return best_of(found, self.options, constraints(self.options))

    def _add(self, schedules: Iterable[Tried]) -> bool:
        """Whether any of them is new."""
        new = [each for each in dict.fromkeys(schedules) if each not in self._numbers]
        if new:
            progress.report(f"Planning: {len(self._tried):,} schedules tried")
            self._numbers.update(zip(new, range(len(self._tried), len(self._tried) + len(new)), strict=True))
            self._tried += new
            groups, choices = np.array([group for group, _ in new]), np.array([c for _, own in new for c in own])
            more = Options.of(self._basis, self._groups, self._groups.with_choices(groups, choices), exactly=False)
            self.options = Options.joined([self.options, more])
            self._effort += self._effort_of[groups].sum()
        return bool(new)

    def _platforms(self, group: int) -> tuple[list[int], list[list[int]]]:
        """The last choice of each project, and for each platform the places of its open ones."""
        projects = self._groups.projects.own(group)
        last, platform = self._groups.open_choices(projects) - 1, self._basis.model.projects.platform[projects]
        return last.tolist(), [np.flatnonzero((platform == each) & (last > 0)).tolist() for each in np.unique(platform)]

    def _seeds(self, group: int) -> Iterator[Choices]:
        """For each platform a lattice from the first outage to never, and for all together some days in between."""
        last, platforms = self._platforms(group)
        for share in np.linspace(0, 1, 9):
            yield tuple(round(share * each) for each in last)
        for places in filter(None, platforms):
            shares = np.linspace(1, 0, min(int(_MOST_SEEDS ** (1 / len(places))), 6))
            for some in product(*({round(share * last[at]) for share in shares} for at in places)):
                yield _with(last, dict(zip(places, some, strict=True)))

    def _around(self, options: Integers) -> bool:
        """Adds the neighbours of those that were searched for. Returns whether any is new."""
        centres = [tried for each in options.tolist() if each not in self._visited and (tried := self._tried[each])]
        self._visited.update(options.tolist())
        moves = []
        for group, centre in centres:
            last, platforms = self._platforms(group)
            moves.append([[(group, each) for each in _neighbours(centre, own, last)] for own in platforms if own])
        is_any_new = self._add(each for of_centre in moves for own in of_centre for each in own)
        if any(len(own) > 1 for own in moves):
            self._add(self._best_moves_together(centres, moves))
        return is_any_new

    def _best_moves_together(self, centres: list[Tried], moves: list[list[list[Tried]]]) -> Iterator[Tried]:
        """The platforms of a group have little in common, so the best move of each is also tried with the others'."""
        rank = np.lexsort(goals_of(self.options)[::-1]).argsort()
        for (group, centre), of_platforms in zip(centres, moves, strict=True):
            bests = [min(own, key=lambda each: rank[self._numbers[each]])[1] for own in of_platforms]
            yield group, tuple((centre + np.subtract(bests, centre).sum(axis=0)).tolist())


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
