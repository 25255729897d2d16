"""Actions, the ids that they keep from one refresh to the next, and what the planner has decided."""

from collections.abc import Iterable
from datetime import date
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from relxl.arguments import Booleans
from relxl.dates import Dates

DONE, DEFERRED, DECLINED = "done", "deferred", "declined"


class Kind(StrEnum):
    """In the order in which the actions of one day are listed. The name, in lower case, starts the id."""

    REDESIGN = "Redesign"
    TEST_MORE_OFTEN = "Test more often"
    REPLACE_PLATFORM = "Replace platform"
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

    def id(self, subject: str, occasion: object = None) -> str:
        """Holds nothing that a refresh changes, such as a quantity or a date that follows the as-of date.

        >>> Kind.LAST_TIME_BUY.id("CPU-1"), Kind.RENEW.id("Fan 2", "2031-05-01")
        ('last-time-buy/CPU-1', 'renew/Fan 2/2031-05-01')
        """
        return f"{self.name.lower().replace('_', '-')}/{subject}" + (f"/{occasion}" if occasion else "")


PURCHASES = (Kind.ORDER, Kind.LAST_TIME_BUY, Kind.FIND_SPARES, Kind.ORDER_FOR_RENEWAL)
MIGRATIONS = (Kind.REPLACE_PLATFORM, Kind.REPLACE_TYPE)
OF_A_PROJECT = (*MIGRATIONS, Kind.START_MIGRATION)  # a decision about any of these is one about the project
_PRECEDENCE = {kind: place for place, kind in enumerate(Kind)}


class Action(NamedTuple):
    """One thing to do. It is `overdue` where the right day was before the as-of date."""

    due: date
    kind: Kind
    subject: str
    reason: str
    type: str = ""
    quantity: float = np.nan
    cost: float = np.nan
    own_id: str = ""  # where its kind and subject do not make one
    overdue: bool = False
    project: str = ""
    pool: int = -1  # of a purchase
    for_project: int = -1  # of a migration, or a step towards one
    outage: date | None = None  # of the renewals that an order is for

    @property
    def id(self) -> str:
        return self.own_id or self.kind.id(self.subject)

    def place(self) -> tuple[date, int, str]:
        """The earliest first; on one day in the order of `Kind`, and a project together."""
        return self.due, _PRECEDENCE[self.kind], self.project


class Decision(NamedTuple):
    status: str = ""
    note: str = ""
    until: date | None = None
    ordered: float = np.nan  # the units of a purchase that is done, as far as the tables do not show them


class Decisions:
    """The rows of Decisions by id. Where an id stands twice, the lower row holds."""

    def __init__(self, ids: Iterable[str], decisions: Iterable[Decision]) -> None:
        self._by_id = {
            plain_id(action_id): each._replace(status=each.status.casefold())
            for action_id, each in zip(ids, decisions, strict=True)
        }
        self.holds_any_back = any(each.status in (DECLINED, DEFERRED) for each in self._by_id.values())

    def about(self, action_id: str) -> Decision:
        return self._by_id.get(plain_id(action_id), _UNDECIDED) if self._by_id else _UNDECIDED

    def about_none_of(self, ids: Iterable[str]) -> list[str]:
        return sorted(self._by_id.keys() - map(plain_id, ids)) if self._by_id else []

    def declined(self, ids: Iterable[str], count: int) -> Booleans:
        if not self.holds_any_back:
            return np.zeros(count, bool)
        return np.fromiter((self.about(each).status == DECLINED for each in ids), bool, count)

    def deferred_until(self, ids: Iterable[str], count: int) -> Dates:
        """NaT for an action that is not deferred to a day."""
        if not self.holds_any_back:
            return np.full(count, None, "datetime64[D]")
        return np.array(
            [each.until if each.status == DEFERRED else None for each in map(self.about, ids)], "datetime64[D]"
        )


_UNDECIDED = Decision()


def plain_id(action_id: str) -> str:
    return " ".join(action_id.split()).casefold()
