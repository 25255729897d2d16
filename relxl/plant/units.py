"""The units that a column can be written in."""

from dataclasses import dataclass

from relxl.dates import HOURS_PER_DAY, HOURS_PER_MONTH, HOURS_PER_YEAR


@dataclass(frozen=True)
class Unit:
    """`name` is how a header spells the unit; a number in it, times `factor`, is in hours, per hour or plain."""

    name: str
    factor: float

    @property
    def is_percent(self) -> bool:
        return self.name.startswith("%")


MINUTES = Unit("minutes", 1 / 60)
HOURS = Unit("h", 1.0)
DAYS = Unit("days", HOURS_PER_DAY)
WEEKS = Unit("weeks", 7 * HOURS_PER_DAY)
MONTHS = Unit("months", HOURS_PER_MONTH)
YEARS = Unit("years", HOURS_PER_YEAR)

PER_HOUR = Unit("1/h", 1.0)
PER_YEAR = Unit("1/year", 1 / HOURS_PER_YEAR)
PERCENT_PER_YEAR = Unit("%/year", 0.01 / HOURS_PER_YEAR)
PER_MILLION_HOURS = Unit("per 1e6 h", 1e-6)
FIT = Unit("FIT", 1e-9)

PERCENT = Unit("%", 0.01)
THOUSANDS = Unit("thousands", 1e3)
MILLIONS = Unit("millions", 1e6)
