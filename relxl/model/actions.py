"""The kinds of action, the ids that actions keep from one refresh to the next, and what the planner has decided."""

from collections.abc import Iterable
from enum import StrEnum
from functools import cached_property

import numpy as np

from relxl.arguments import Booleans

DONE, DEFERRED, DECLINED = "done", "deferred", "declined"


class Kind(StrEnum):
    """In the order in which the actions of one day are listed. The name, in lower case, starts the id."""

    REDESIGN = "Redesign"
    TEST_MORE_OFTEN = "Test more often"
    REPLACE_TYPE = "Replace type"
    START_MIGRATION = "Start migration"
    FIND_SPARES = "Find spares"
    ORDER = "Order"
    LAST_TIME_BUY = "Last-time buy"
    ORDER_FOR_RENEWAL = "Order for renewal"
    RENEW = "Replace component"
    ENTER_DATE = "Enter Replacement date"
    GET_QUOTE = "Get a quote"
    ASK_MAKER = "Ask the maker"
    ASK_ABOUT_REPAIR = "Confirm repair on line"
    INVESTIGATE = "Investigate"
    COMPLETE_DATA = "Complete the data"

    @cached_property
    def precedence(self) -> int:
        return list(Kind).index(self)

    def id(self, subject: str, occasion: object = None) -> str:
        """Holds nothing that a refresh changes, such as a quantity or a date that follows the as-of date.

        >>> Kind.LAST_TIME_BUY.id("CPU-1"), Kind.RENEW.id("Fan 2", "2031-05-01")
        ('last-time-buy/CPU-1', 'renew/Fan 2/2031-05-01')
        """
        return f"{self.name.lower().replace('_', '-')}/{subject}" + (f"/{occasion}" if occasion else "")


class Decisions:
    """The rows of Decisions by id. Where an id stands twice, the lower row holds."""

    def __init__(self, ids: Iterable[str], statuses: Iterable[str], notes: Iterable[str]) -> None:
        plain = [plain_id(each) for each in ids]
        self._statuses = dict(zip(plain, (status.casefold() for status in statuses), strict=True))
        self._notes = dict(zip(plain, notes, strict=True))
        self._any_declined = DECLINED in self._statuses.values()

    def status(self, action_id: str) -> str:
        return self._statuses.get(plain_id(action_id), "") if self._statuses else ""

    def note(self, action_id: str) -> str:
        return self._notes.get(plain_id(action_id), "") if self._notes else ""

    def about_none_of(self, ids: Iterable[str]) -> list[str]:
        return sorted(self._statuses.keys() - map(plain_id, ids)) if self._statuses else []

    def declined(self, ids: Iterable[str], count: int) -> Booleans:
        if not self._any_declined:
            return np.zeros(count, bool)
        return np.fromiter((self.status(each) == DECLINED for each in ids), bool, count)


def plain_id(action_id: str) -> str:
    return " ".join(action_id.split()).casefold()
