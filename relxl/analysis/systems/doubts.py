"""Warnings about inputs of components that do not count as their author will expect."""

from collections.abc import Iterator

import numpy as np

from relxl.arguments import Booleans
from relxl.plant.model import Plant
from relxl.plant.names import NAMED, listed
from relxl.plant.problems import Problem
from relxl.plant.tables import COMPONENTS
from relxl.resolving.components import ComponentInputs

_TO_COUNT_BOTH = "If the rate stands for failures at random, on top of wear, enter it as Random rate (1 / MTBF)"
_NO_REPAIR = "so Q does not allow for repair"


def component_warnings(plant: Plant, inputs: ComponentInputs) -> Iterator[Problem]:
    """One of each kind, at the first row that has it."""
    own = plant.components
    has_own_rate, says_on_line = ~np.isnan(inputs.own_rate), (inputs.on_line == 1) & (inputs.rate > 0)
    # A type with both a rate and a law has its own warning.
    only_a_rate = ~np.isnan(inputs.of_type("stated_rate")) & np.isnan(inputs.of_type("stated_law"))
    doubts: list[tuple[Booleans, str, str]] = [
        (
            inputs.own_law & has_own_rate,
            "scale",
            f"Q follows the Weibull law of {{}}, and leaves out the Failure rate or MTBF beside it. {_TO_COUNT_BOTH}. "
            "Otherwise clear one.",
        ),
        (
            inputs.own_law & ~has_own_rate & only_a_rate & (inputs.random_rate == 0) & own["random_rate"].isna().values,
            "scale",
            f"Q follows the Weibull law of {{}}, and leaves out the rate of the type. {_TO_COUNT_BOTH}. "
            "Otherwise enter a Random rate of 0.",
        ),
        (
            (own["random_rate"] > 0).to_numpy() & ~inputs.weibull,
            "random_rate",
            "The Random rate of {} is left out, since it adds only to a Weibull law. Enter Shape and Scale, "
            "or make it part of the Failure rate.",
        ),
        (
            says_on_line & inputs.tested,
            "test_interval",
            f"{{}}: a failure cannot both be noticed at once and wait for a test. The Test interval holds, "
            f"{_NO_REPAIR}. Set Repaired on line to no, or clear the Test interval.",
        ),
        (
            says_on_line & ~inputs.tested & np.isnan(inputs.restore_time),
            "repaired_on_line",
            f"Repaired on line is yes for {{}}, but Restore time is blank, {_NO_REPAIR}. Enter the Restore time.",
        ),
        (
            says_on_line & ~inputs.tested & (inputs.shape < 1),
            "repaired_on_line",
            f"With a Shape below 1, a new unit is worse than an old one, {_NO_REPAIR} of {{}}. "
            "Enter a Failure rate in place of the law.",
        ),
        (
            inputs.fixed & ((own["repaired_on_line"] == 1) | (own["test_interval"] > 0)).to_numpy(),
            "probability",
            "Neither tests nor repair change the fixed Probability of {}. Enter a Failure rate in its place.",
        ),
    ]
    for applies, key, text in doubts:
        if len(rows := np.flatnonzero(applies)):
            names = listed([inputs.names[row] for row in rows[: NAMED + 1]])
            yield Problem(plant.place(COMPONENTS, int(own.index[rows[0]]), key), text.format(names), "warning")
