"""How the chance that a component has failed grows with time. Times are in hours and rates are per hour."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from relxl import arguments
from relxl.arguments import Floats
from relxl.dates import HOURS_PER_YEAR
from relxl.systems.solver.evaluation import Chances
from relxl.systems.solver.gates_to_circuit import common_cause


class Law(NamedTuple):
    """A Weibull law of scale 1 / `rate` for a unit that works at `age`, or else a fixed `probability` of failure.

    A rate of NaN is unknown. The fields are numbers, or arrays for many laws at once.
    """

    rate: Any = 0.0
    shape: Any = 1.0
    age: Any = 0.0
    probability: Any = 0.0

    @np.errstate(all="ignore")
    def cumulative_hazard(self, t: Floats) -> Floats:
        """-log R(t)."""
        if np.all(self.shape == 1):
            grown = self.rate * t
        else:
            # As a share of the hazard since new: the difference itself would cancel for an old unit.
            to_come = np.where(t > 0, -np.expm1(-self.shape * np.log1p(t / self.age)), 0.0)
            grown = np.minimum((self.rate * (self.age + t)) ** self.shape, 1e300) * to_come
        return np.asarray(grown - np.log1p(-self.probability))

    @np.errstate(all="ignore")
    def hazard(self, t: Floats) -> Floats:
        hazard = self.shape * self.rate * (self.rate * (self.age + t)) ** (self.shape - 1)
        return np.where(self.rate == 0, 0.0, np.minimum(hazard, 1e300))

    @np.errstate(all="ignore")
    def time_of(self, cumulative_hazard: Floats) -> Floats:
        """When a single law reaches a cumulative hazard; 0 if it does not vary with time."""
        if self.rate == 0:
            return np.zeros_like(cumulative_hazard)
        if self.age == 0:
            return np.asarray(cumulative_hazard ** (1 / self.shape) / self.rate)
        growth = cumulative_hazard / (self.rate * self.age) ** self.shape
        return np.asarray(self.age * np.expm1(np.log1p(growth) / self.shape))

    @property
    def steepness(self) -> float:
        """The most that log H grows for a step of 1 in log t."""
        return max(float(self.shape), 1.0)

    def share(self, fraction: float) -> "Law":
        """The law of a fraction of the failures."""
        return self._replace(rate=self.rate * fraction ** (1 / self.shape), probability=self.probability * fraction)


UNKNOWN, PERFECT, FAILED = Law(np.nan), Law(), Law(probability=1.0)


def exponential(rate: float) -> Law:
    """A constant failure rate."""
    return Law(float(arguments.non_negative("rate", rate)))


def weibull(shape: float, scale_h: float, age: float = 0.0) -> Law:
    """A unit that wears out (shape above 1), and is known to work at its `age`."""
    rate = 1 / float(arguments.positive("scale_h", scale_h))
    return Law(rate, float(arguments.positive("shape", shape)), float(arguments.non_negative("age", age)))


def fixed(probability: float) -> Law:
    """A probability of failure that does not vary with time."""
    return Law(probability=float(arguments.probability("probability", probability)))


def stacked(laws: Iterable[Law]) -> Law:
    """Many laws as one, with a row for each."""
    return Law(*np.array(list(laws), dtype=float).reshape(-1, len(Law._fields)).T[:, :, None])


def chances(cumulative_hazard: Floats) -> Chances:
    return Chances(np.exp(-cumulative_hazard), -np.expm1(-cumulative_hazard))


@np.errstate(divide="ignore", invalid="ignore")
def cumulative_hazard(of: Chances) -> Floats:
    return np.where(of.q < 0.5, -np.log1p(-of.q), -np.log(of.r))


class CommonCause(NamedTuple):
    """Components that owe the share `beta` of their failures to one event, which fails them all."""

    members: tuple[str, ...]
    beta: float


def event_laws(laws: Mapping[str, Law], causes: Mapping[str, CommonCause]) -> dict[str, Law]:
    """The laws of the independent events: each component's own failures, and the common causes.

    Where members differ, the common cause follows the one that is most likely to fail within a year.
    """
    events = dict(laws)
    for group, (members, beta) in causes.items():
        risks = stacked(laws[name] for name in members).cumulative_hazard(np.array(HOURS_PER_YEAR))
        events.update({name: laws[name].share(1 - beta) for name in members})
        events[common_cause(group)] = laws[members[int(np.argmax(risks))]].share(beta)  # argmax picks a NaN first
    return events
