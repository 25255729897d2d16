"""One thing to do."""

from datetime import date
from math import nan
from typing import NamedTuple

from relxl.model.decisions import Kind


class Action(NamedTuple):
    """It is `overdue` where the right day was before the as-of date."""

    due: date
    action: Kind
    subject: str
    reason: str
    type: str = ""
    quantity: float = nan
    cost: float = nan
    own_id: str = ""  # where its kind and subject do not make one
    overdue: bool = False
    project: str = ""

    @property
    def id(self) -> str:
        return self.own_id or self.action.id(self.subject)
