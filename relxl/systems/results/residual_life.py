"""The residual life of nodes, from that of their components."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from relxl.arguments import Floats
from relxl.systems.model.gates import Gate, Kind
from relxl.systems.model.graph import Gates
from relxl.systems.model.junctions import join
from relxl.systems.model.refusal import TooTangledError
from relxl.systems.solver.evaluation import Chances


class ResidualLife(NamedTuple):
    """The hours left, which may be negative, and the component that sets them."""

    hours: float
    component: str


UNKNOWN = ResidualLife(math.nan, "")


def residual_lives(gates: Gates, inputs_first: Iterable[str], hours: Mapping[str, float]) -> dict[str, ResidualLife]:
    """The life of each node and component. A node with an unknown life under it, or a NOT, has none.

    >>> from relxl.systems.model.gates import parallel, series
    >>> gates = {"pair": parallel("A", "B"), "all": series("pair", "C")}
    >>> residual_lives(gates, ["A", "B", "C", "pair", "all"], {"A": 100, "B": 300, "C": 500})["all"]
    ResidualLife(hours=300, component='B')
    """
    lives: dict[str, ResidualLife] = {}
    for name in inputs_first:
        if name in gates:
            lives[name] = _life(gates[name], lives)
        else:
            lives[name] = UNKNOWN if math.isnan(hours[name]) else ResidualLife(hours[name], name)
    return lives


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
