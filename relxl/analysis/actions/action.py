"""One thing to do."""

from datetime import date
from math import nan
from typing import NamedTuple

from relxl.model.actions import Kind
from relxl.planning.outlays import Outlay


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
    outlay: int = -1  # its place among the plan's outlays

    @classmethod
    def paying(cls, outlay: Outlay, name: str, reason: str, project: str = "") -> "Action":
        return cls(
            outlay.due,
            outlay.kind,
            name,
            reason,
            name,
            outlay.quantity,
            outlay.cost,
            outlay.id,
            outlay.is_late,
            project,
        )

    @property
    def id(self) -> str:
        return self.own_id or self.action.id(self.subject)
