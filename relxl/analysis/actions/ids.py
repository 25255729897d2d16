"""What the id of an action tells, also when the plan no longer has that action."""

import re
from collections.abc import Iterable, Mapping

from relxl.model.actions import OF_A_PROJECT, Kind, plain_id

STEPS = (Kind.START_MIGRATION, Kind.ENTER_DATE)
_CLOSED = re.compile(r"(.*) \(closed \d{4}-\d\d-\d\d(, \d+)?\)")


def is_of(kinds: Iterable[Kind], action_id: str) -> bool:
    return plain_id(action_id).startswith(tuple(kind.id("") for kind in kinds))


def is_about_a_project(action_id: str) -> bool:
    """A decision with such an id holds even while the plan has no such action."""
    return is_of(OF_A_PROJECT, action_id)


def without_kind(action_id: str) -> str:
    """The same for a project and its steps."""
    return plain_id(action_id).partition("/")[2]


def subject_among(names: Mapping[str, str], action_id: str) -> str:
    """The keys of `names` are plain. A name may hold a slash itself.

    >>> subject_among({"i/o": "I/O"}, "order-for-renewal/I/O/2030-01-01"), subject_among({"i/o": "I/O"}, "order/Fan")
    ('I/O', '')
    """
    rest = without_kind(action_id)
    while rest and rest not in names:
        rest = rest.rpartition("/")[0]
    return names.get(rest, "")


def before_closing(action_id: str) -> str:
    """The id that a closed decision had, and "" for one that is in force."""
    return found[1] if (found := _CLOSED.fullmatch(action_id)) else ""
