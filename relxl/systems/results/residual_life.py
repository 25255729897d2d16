"""The residual life of nodes, from that of their components."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from relxl.arguments import Floats
from relxl.systems.model.chances import Chances
from relxl.systems.model.gates import Gate, Kind
from relxl.systems.model.graph import Gates
from relxl.systems.model.junctions import join
from relxl.systems.model.refusal import TooTangledError


class ResidualLife(NamedTuple):
    """The hours left, which may be negative, the component that sets them, and whether they are only a bound."""

    hours: float
    component: str
    bound: str = ""


AT_MOST, AT_LEAST = "at most", "at least"
UNKNOWN = ResidualLife(math.nan, "")


def residual_lives(
    gates: Gates, inputs_first: Iterable[str], hours: Mapping[str, float], unknown_as: float = math.nan
) -> dict[str, ResidualLife]:
    """The life of each node and component. A node with a NOT under it has none.

    Nor has one with an unknown life under it, unless that is taken as inf, for an upper bound, or -inf, for a lower.

    >>> from relxl.systems.model.gates import parallel, series
    >>> gates = {"pair": parallel("A", "B"), "all": series("pair", "C")}
    >>> residual_lives(gates, ["A", "B", "C", "pair", "all"], {"A": 100, "B": 300, "C": 500})["all"]
    ResidualLife(hours=300, component='B', bound='')
    """
    lives: dict[str, ResidualLife] = {}
    stand_in = UNKNOWN if math.isnan(unknown_as) else ResidualLife(unknown_as, "")
    for name in inputs_first:
        if name in gates:
            lives[name] = _life(gates[name], lives)
        else:
            lives[name] = stand_in if math.isnan(hours[name]) else ResidualLife(hours[name], name)
    return lives


def bounded_lives(gates: Gates, inputs_first: Sequence[str], hours: Mapping[str, float]) -> dict[str, ResidualLife]:
    """The same, with the bound that the known lives set wherever some are unknown: the upper one if there is one.

    >>> from relxl.systems.model.gates import parallel, series
    >>> gates = {"pair": parallel("A", "B"), "all": series("pair", "C")}
    >>> lives = bounded_lives(gates, ["A", "B", "C", "pair", "all"], {"A": 100, "B": math.nan, "C": 500})
    >>> [(lives[name].bound, lives[name].hours) for name in gates]
    [('at least', 100), ('at most', 500)]
    """
    known = [not math.isnan(hours[name]) for name in inputs_first if name not in gates]
    if not any(known):
        return dict.fromkeys(inputs_first, UNKNOWN)
    upper = residual_lives(gates, inputs_first, hours, math.inf)
    if all(known):
        return upper
    lower = residual_lives(gates, inputs_first, hours, -math.inf)
    return {name: _between(lower[name], upper[name]) for name in inputs_first}


def _between(lower: ResidualLife, upper: ResidualLife) -> ResidualLife:
    if math.isfinite(upper.hours):
        return upper if lower.hours == upper.hours else upper._replace(bound=AT_MOST)
    return lower._replace(bound=AT_LEAST) if math.isfinite(lower.hours) else UNKNOWN


def _life(gate: Gate, lives: Mapping[str, ResidualLife]) -> ResidualLife:
    inputs = [lives[name] for name in gate.inputs]
    if gate.negates or any(life is UNKNOWN for life in inputs):
        return UNKNOWN
    if gate.kind is not Kind.NETWORK:
        return sorted(inputs, key=lambda life: life.hours)[gate.failures - 1]
    try:
        return join(gate.links, lives.__getitem__, in_series=min, in_parallel=max)
    except TooTangledError:
        return UNKNOWN


@np.errstate(divide="ignore", invalid="ignore")
def spent(shortest: Floats, longest: Floats, hours: float) -> Chances:
    """Whether lives that are uniform between their two bounds are spent after `hours`, as the Q."""
    width = longest - shortest
    q = np.where(width == 0, np.heaviside(hours - shortest, 1), (hours - shortest) / width).clip(0, 1)
    return Chances(np.where(width == 0, 1 - q, (longest - hours) / width).clip(0, 1), q)
