"""What restricts the choice. A limit is one function in LIMITS, whether it binds one project or ties many together."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from relxl.arguments import Booleans, Floats
from relxl.model import Model
from relxl.model.calendar import shifted
from relxl.planning.options import Options


class Constraint(NamedTuple):
    """Σ use ≤ most, over the options that are taken. `use` has a value for each option, and none is negative."""

    use: Floats | Booleans
    most: float


Limit = Callable[[Model, Options], Iterable[Constraint]]


def after_the_migration_time(model: Model, options: Options) -> Iterator[Constraint]:
    """A migration takes its time to prepare. One with a Replacement date may be under way already."""
    earliest = model.calendar.hours_to(shifted(model.calendar.as_of, model.projects.duration))
    yield Constraint((options.migration < earliest[options.project]) & ~options.is_entered, most=0)


def on_the_replacement_date(model: Model, options: Options) -> Iterator[Constraint]:
    yield Constraint(model.projects.is_dated[options.project] & ~options.is_entered, most=0)


LIMITS: tuple[Limit, ...] = (after_the_migration_time, on_the_replacement_date)
