"""Finds what, under each node, keeps a result blank or deserves a word, and says it."""

from collections.abc import Iterator, Mapping, Sequence
from enum import Enum, auto
from math import isnan

import numpy as np

from relxl.analysis.systems.components import ComponentInputs
from relxl.systems.model.gates import Kind
from relxl.systems.system import System

_NAMED = 3


class Trait(Enum):
    NO_RATE = auto()
    NO_BETA = auto()
    NO_RESTORE_TIME = auto()
    NO_IN_SERVICE = auto()
    NO_LIFE_MIN = auto()
    NO_LIFE_MAX = auto()
    TAKEN_AS_NEW = auto()
    FIXED = auto()
    VARIES = auto()
    UNEQUAL_GROUP = auto()
    NEGATES = auto()
    STANDBY = auto()


# The first few components, groups or nodes that have each trait.
Traits = Mapping[Trait, tuple[str, ...]]

_LIFE_INPUTS = {Trait.NO_IN_SERVICE: "In service", Trait.NO_LIFE_MIN: "Life min", Trait.NO_LIFE_MAX: "Life max"}


def listed(names: Sequence[str]) -> str:
    """The first few names in a sentence.

    >>> listed(["A", "B"]), listed("ABCDE")
    ('"A" and "B"', '"A", "B", "C" and others')
    """
    return _and([f'"{name}"' for name in names[:_NAMED]] + ["others"] * (len(names) > _NAMED))


def _and(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def traits(system: System, inputs: ComponentInputs) -> dict[str, Traits]:
    """For each node and component in use, the traits that it or anything under it has."""
    found = _of_components(inputs)
    for name in system.inputs_first:
        if gate := system.gates.get(name):
            merged: dict[Trait, tuple[str, ...]] = {Trait.NEGATES: (name,)} if gate.negates else {}
            if gate.kind is Kind.STANDBY and gate.dormancy < 1:
                merged[Trait.STANDBY] = (name,)
            for each in gate.inputs:
                for trait, names in found[each].items():
                    if len(known := merged.get(trait, ())) <= _NAMED:
                        merged[trait] = tuple(dict.fromkeys(known + names))[: _NAMED + 1] if known else names
            found[name] = merged
    return dict(found)


def _of_components(inputs: ComponentInputs) -> dict[str, dict[Trait, tuple[str, ...]]]:
    having = {
        Trait.NO_RATE: np.isnan(inputs.rate),
        Trait.NO_RESTORE_TIME: np.isnan(inputs.restore_time) & (inputs.mean_rate != 0),
        Trait.NO_IN_SERVICE: np.isnan(inputs.age),
        Trait.NO_LIFE_MIN: np.isnan(inputs.life_min),
        Trait.NO_LIFE_MAX: np.isnan(inputs.life_max),
        Trait.TAKEN_AS_NEW: np.isnan(inputs.age) & (inputs.shape != 1),
        Trait.FIXED: inputs.probability > 0,
        Trait.VARIES: ~inputs.fixed,
    }
    found: dict[str, dict[Trait, tuple[str, ...]]] = {name: {} for name in inputs.names}
    for trait, rows in having.items():
        for row in np.flatnonzero(rows).tolist():
            found[inputs.names[row]][trait] = (inputs.names[row],)
    for group, (members, beta) in inputs.causes.items():
        unrated = tuple(name for name in members if Trait.NO_RATE in found[name])
        unrestored = tuple(name for name in members if Trait.NO_RESTORE_TIME in found[name])
        unequal = not unrated and len(set(inputs.laws(list(members)).values())) > 1
        shared = {
            Trait.NO_RATE: unrated,
            Trait.NO_RESTORE_TIME: unrestored,
            Trait.NO_BETA: (group,) * isnan(beta),
            Trait.UNEQUAL_GROUP: (group,) * unequal,
        }
        for name in members:
            found[name].update({trait: names for trait, names in shared.items() if names})
    return found


def about_q(has: Traits, q: float) -> Iterator[str]:
    if isnan(q):
        if Trait.NO_RATE in has:
            yield f"No Q: there is no Failure rate, MTBF or Probability for {listed(has[Trait.NO_RATE])}."
        if Trait.NO_BETA in has:
            yield f"No Q: Beta is blank for the CCF group {listed(has[Trait.NO_BETA])}."
        return
    if Trait.TAKEN_AS_NEW in has:
        yield f"Taken as new, since In service is blank: {listed(has[Trait.TAKEN_AS_NEW])}."
    if Trait.UNEQUAL_GROUP in has:
        yield f"The units in {listed(has[Trait.UNEQUAL_GROUP])} differ, so the common cause follows the worst of them."


def about_node(has: Traits, q: float, unavailability: float) -> Iterator[str]:
    yield from about_q(has, q)
    if isnan(unavailability):
        if Trait.NO_RESTORE_TIME in has:
            yield f"No unavailability: Restore time is blank for {listed(has[Trait.NO_RESTORE_TIME])}."
    elif Trait.STANDBY in has and Trait.VARIES in has:
        yield f"The unavailability counts {listed(has[Trait.STANDBY])} as parallel."
    if Trait.NEGATES in has:
        nodes = listed(has[Trait.NEGATES])
        yield f"No MTTF, hazard or residual life: they have no meaning through NOT or XOR, as in {nodes}."
        return
    if Trait.FIXED in has:
        blank = "MTTF" if Trait.VARIES in has else "MTTF or hazard"
        yield f"No {blank}: the Probability of {listed(has[Trait.FIXED])} does not vary with time."
    lacking: dict[tuple[str, ...], list[str]] = {}
    for trait, column in _LIFE_INPUTS.items():
        if trait in has:
            lacking.setdefault(has[trait], []).append(column)
    if lacking:
        causes = (f"{_and(c)} {'is' if len(c) == 1 else 'are'} blank for {listed(n)}" for n, c in lacking.items())
        yield f"Residual life unknown: {'; '.join(causes)}."
