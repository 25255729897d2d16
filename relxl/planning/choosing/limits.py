"""What ties the groups of projects together. A limit is one function in LIMITS."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from relxl.arguments import Floats, Integers
from relxl.model import Model
from relxl.planning.choosing.options import Options, budget_years


class Constraint(NamedTuple):
    """In each row, what the options that are taken use is at `most` so much. An entry is a `row`, `option` and `use`.

    Doing only the projects that have a Replacement date must keep it, unless it `may_be_overrun`.
    """

    row: Integers
    option: Integers
    use: Floats
    most: Floats
    may_be_overrun: bool = False

    def overrun(self, taken: Integers) -> float:
        used = np.bincount(self.row, self.use * np.isin(self.option, taken), len(self.most))
        return float(np.maximum(used - self.most, 0).sum())


Limit = Callable[[Model, Options], Iterable[Constraint]]


def projects_per_outage(model: Model, options: Options) -> Iterator[Constraint]:
    """It counts those of named platforms. Replacement dates take their places first, and are never overruled."""
    projects, calendar = model.projects, model.calendar
    is_counted = model.platforms.is_named[projects.platform]
    for unit, days in enumerate(calendar.days_of_unit) if np.isfinite(model.projects_per_outage) else ():
        is_there = is_counted & (projects.plant_unit == unit)
        entries = np.flatnonzero((is_there & ~projects.is_dated)[options.project] & np.isfinite(options.day))
        left = np.maximum(model.projects_per_outage - (projects.entered[is_there, None] == days).sum(axis=0), 0)
        yield Constraint(
            np.searchsorted(days, options.day[entries]), options.option[entries], np.ones(len(entries)), left
        )


def yearly_budgets(model: Model, options: Options) -> Iterator[Constraint]:
    budget = model.budget_of(budget_years(model)[0])
    if (has_one := np.isfinite(budget)).any():
        spent = options.spent[:, has_one].round(2)
        option, year = np.nonzero(spent)
        yield Constraint(year, option, spent[option, year], budget[has_one], may_be_overrun=True)


LIMITS: tuple[Limit, ...] = (projects_per_outage, yearly_budgets)
