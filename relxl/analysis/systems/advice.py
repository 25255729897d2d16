"""What the systems ask for, so that each keeps its Q limit. It knows nothing of stock or prices."""

from bisect import bisect_left
from collections.abc import Callable, Collection, Iterator
from datetime import date
from functools import cached_property, partial
from math import isnan
from typing import NamedTuple

from relxl import progress
from relxl.analysis.systems.nodes import BY_PFD, NO_LIMIT, OK, UNKNOWN
from relxl.analysis.systems.tables import SystemsAnalysis
from relxl.dates import HOURS_PER_DAY, HOURS_PER_MONTH, HOURS_PER_YEAR, in_words
from relxl.model.actions import Action, Kind
from relxl.notes import percent
from relxl.plant.names import in_a_row
from relxl.systems.model.laws import Law

_Laws = dict[str, Law]

# Trying to do without each of more renewals, or kinds of unit, than this would take too long.
_MOST_RECONSIDERED, _MOST_KINDS_RECONSIDERED = 200, 12
_MOST_NAMED = 12
# Those that a maintenance calendar can hold, the longest first.
_TEST_INTERVALS = (
    *(years * HOURS_PER_YEAR for years in (10, 8, 6, 5, 4, 3, 2)),
    *(months * HOURS_PER_MONTH for months in (18, 12, 6, 4, 3, 2, 1)),
    *(days * HOURS_PER_DAY for days in (14, 7)),
)


def advice(structure: SystemsAnalysis, next_outage: date, renewed: Collection[str]) -> list[Action]:
    """At most one action of each kind for each subject: a component to RENEW at the next outage, or else a system.

    The `renewed` components are new at that outage anyway. Where a system counts on one of them, it gets a RENEW too,
    whose reason can follow the caller's own. What is renewed for one system counts as new in all the others.
    """
    adviser = _Adviser(structure, next_outage, renewed)
    columns = (structure.systems[key].tolist() for key in _System._fields)
    systems = progress.track("Choosing renewals", list(map(_System, *columns)))
    found = [each for system in systems for each in adviser.about(system)]
    return found + [
        Action(next_outage, Kind.RENEW, name, " ".join(why)) for name, why in adviser.renewals.items() if why
    ]


class _System(NamedTuple):
    """A row of the table of systems."""

    node: str
    judged_by: str
    judged_figure: float
    q_limit: float
    status: str
    weakest: str
    notes: str

    @property
    def figure(self) -> str:
        """What it is judged by, in a sentence."""
        return "average PFD" if self.judged_by == BY_PFD else "Q"

    def shown(self, value: float) -> str:
        return f"{value:.2e}" if self.judged_by == BY_PFD else percent(value)

    def over(self, value: float) -> str:
        return f"{self.figure} is {self.shown(value)}, over its limit of {self.shown(self.q_limit)}"


class _Adviser:
    """Tries the cheapest cure first: renewals, then more tests or repair on line, then a new design."""

    def __init__(self, structure: SystemsAnalysis, next_outage: date, renewed: Collection[str]) -> None:
        self._structure, self._outage, self._today = structure, next_outage, structure.plant.settings.as_of
        self.renewals: dict[str, list[str]] = {name: [] for name in renewed}

    def about(self, system: _System) -> Iterator[Action]:
        if system.status == UNKNOWN:
            yield Action(self._today, Kind.COMPLETE_DATA, system.node, system.notes)
        if system.status in (UNKNOWN, NO_LIMIT):
            return
        if isnan(system.judged_figure):  # it has only bounds, on which no cure can be tried
            if system.status != OK:
                reason = f"{system.notes} That is over its limit of {system.shown(system.q_limit)}."
                yield Action(self._today, Kind.REDESIGN, system.node, reason)
            return
        ageing = self._structure.ageing_components(system.node)
        if system.status == OK and not ageing:
            return
        laws = self._structure.laws_of(system.node, self._outage)
        ageing = [name for name in ageing if name in laws]
        best = self._figure(system, laws, ageing) if ageing else system.judged_figure
        if best > system.q_limit:
            cure = self._test_more_often if system.judged_by == BY_PFD else self._ask_about_repair
            already = [name for name in ageing if name in self.renewals]
            found = cure(system, laws, already) or (ageing != already and cure(system, laws, ageing))
            if not found:
                yield Action(self._today, Kind.REDESIGN, system.node, _why_redesign(system, best, bool(ageing)))
                return
            found_advice, laws = found
            yield found_advice
        if ageing:
            self._renew_enough(system, laws, ageing)

    def _figure(self, system: _System, laws: _Laws, renewed: Collection[str]) -> float:
        return self._structure.figure_with(system.node, laws | {n: laws[n]._replace(age=0.0) for n in renewed})

    def _test_more_often(self, system: _System, laws: _Laws, renewed: list[str]) -> tuple[Action, _Laws] | None:
        """For the units that have tests or, if that is not enough, also for those that wait for the outage."""
        hidden = [name for name, law in laws.items() if law.rate > 0 and not law.is_repaired]
        outage = self._structure.plant.settings.outage_interval
        interval = {name: laws[name].test_interval or outage for name in hidden}

        def tested(names: Collection[str], hours: float) -> _Laws:
            return laws | {name: laws[name].tested(hours) for name in names if interval[name] > hours}

        def suffices(names: Collection[str], hours: float) -> bool:
            return self._figure(system, tested(names, hours), renewed) <= system.q_limit

        for names in dict.fromkeys([tuple(name for name in hidden if laws[name].is_tested), tuple(hidden)]):
            steps = [hours for hours in _TEST_INTERVALS if any(hours < interval[name] for name in names)]
            step = bisect_left(steps, True, key=partial(suffices, names))
            if step == len(steps):
                continue
            hours = steps[step]
            chosen = _fewest({n: laws[n] for n in names if interval[n] > hours}, partial(suffices, hours=hours))
            before, after = (self._figure(system, each, renewed) for each in (laws, tested(chosen, hours)))
            reason = (
                f"Its {system.over(before)}. Testing {_all_of(chosen)} every {in_words(hours).removeprefix('1 ')} "
                f"brings it to {system.shown(after)}. Then enter that as the Test interval."
            )
            return Action(self._today, Kind.TEST_MORE_OFTEN, system.node, reason), tested(chosen, hours)
        return None

    def _ask_about_repair(self, system: _System, laws: _Laws, renewed: list[str]) -> tuple[Action, _Laws] | None:
        restore_times = self._structure.perhaps_repaired(laws)

        def figure(names: Collection[str]) -> float:
            return self._figure(system, laws | {n: laws[n].repaired(restore_times[n]) for n in names}, renewed)

        if not restore_times or figure(restore_times) > system.q_limit:
            return None
        chosen = _fewest({name: laws[name] for name in restore_times}, lambda names: figure(names) <= system.q_limit)
        reason = (
            f"Is a failure of {_all_of(chosen)} noticed at once, and mended while the plant runs? If so, Q is "
            f"{percent(figure(chosen))}: set Repaired on line to yes. If not, set it to no: {system.over(figure([]))}, "
            "and the design must change."
        )
        # Until the answer is yes, renewals must not count on it; and without it they do not suffice.
        return Action(self._today, Kind.ASK_ABOUT_REPAIR, system.node, reason), {}

    def _renew_enough(self, system: _System, laws: _Laws, ageing: list[str]) -> None:
        """The most important first, until the limit is kept, and then without those that are not needed after all."""
        if not laws or (untouched := self._figure(system, laws, [])) <= system.q_limit:
            return
        already = [name for name in ageing if name in self.renewals]

        def suffice(names: list[str]) -> bool:
            return self._figure(system, laws, [*already, *names]) <= system.q_limit

        candidates = set(ageing) - set(already)
        ranked = [name for name in self._by_importance[system.node] if name in candidates]
        chosen = ranked[: bisect_left(range(len(ranked)), True, key=lambda count: suffice(ranked[:count]))]
        for name in reversed(chosen[:_MOST_RECONSIDERED]):
            if suffice(others := [other for other in chosen if other != name]):
                chosen = others
        renewed = [*already, *chosen]
        before, after, limit = map(system.shown, (untouched, self._figure(system, laws, renewed), system.q_limit))
        effect = (
            f'Renewing it{" with others" if renewed[1:] else ""} brings the {system.figure} of "{system.node}" after '
            f"the outage from {before} to {after}, within its limit of {limit}."
        )
        for name in renewed:
            self.renewals.setdefault(name, ["It is wearing out."]).append(effect)

    @cached_property
    def _by_importance(self) -> dict[str, list[str]]:
        ranked: dict[str, list[str]] = {}
        for node, name in zip(self._structure.importance["node"], self._structure.importance["component"], strict=True):
            ranked.setdefault(node, []).append(name)
        return ranked


def _fewest(laws: _Laws, suffice: Callable[[list[str]], bool]) -> list[str]:
    """The components without those that are not needed, the most reliable tried first. Equal ones stay together."""
    chosen = list(laws)
    kinds = sorted({law._replace(age=0.0) for law in laws.values()})
    for kind in kinds[:_MOST_KINDS_RECONSIDERED]:
        others = [name for name in chosen if laws[name]._replace(age=0.0) != kind]
        if others and suffice(others):
            chosen = others
    return chosen


def _all_of(names: list[str]) -> str:
    """The planner needs them all, as far as a sentence can hold them."""
    more = [f"{len(names) - _MOST_NAMED} more"] if len(names) > _MOST_NAMED else []
    return in_a_row([f'"{name}"' for name in names[:_MOST_NAMED]] + more)


def _why_redesign(system: _System, best: float, ages: bool) -> str:
    if ages:
        finding = f"Even with every ageing part new, {system.over(best)}."
    elif system.judged_by == BY_PFD:
        finding = f"Its {system.over(best)}."
    else:
        finding = f"{system.over(best)}, and a new unit fails as often as an old one."
    tests = " Weekly tests would not be enough." if system.judged_by == BY_PFD else ""
    start = f' Start with "{system.weakest}".' if system.weakest else ""
    return f"{finding}{tests} The design needs redundancy or a better part.{start}"
