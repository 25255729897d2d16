"""The results that differ between two states, the weightiest kinds first."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import pandas as pd

from relxl.analysis.changes.causes import Causes
from relxl.analysis.changes.state import Plain, Rows, State, differ
from relxl.analysis.results.fields import Shows
from relxl.analysis.results.frames import frame_of_rows
from relxl.analysis.results.of_plan import AT_RISK, MISSING_DATA, SHORT_LATER

NEWLY_AT_RISK, NO_LONGER_AT_RISK = "Newly at risk", "No longer at risk"
NEW_ACTION, ACTION_GONE = "New action", "Action gone"

# A risk that is too high is listed once it has moved by this much, and a system's figure by this share of itself.
_RISK_MOVED, _FIGURE_MOVED = 0.01, 0.1
_DAYS_MOVED = 92


class Change(NamedTuple):
    subject: str
    what: str
    before: Plain
    after: Plain
    cause: str
    shows: Shows = Shows.TEXT


def compare(old: State, new: State) -> pd.DataFrame:
    """The fields of Change. Dates are dates again, and `shows` says what kind of value each row has."""
    found = _Comparison(old, new)
    changes = [*found.totals(), *found.statuses(), *found.systems(), *found.actions(), *found.figures()]
    rows = (
        (subject, what, _as_shown(before, shows), _as_shown(after, shows), cause, shows)
        for subject, what, before, after, cause, shows in changes
    )
    return frame_of_rows(rows, **dict.fromkeys(Change._fields, object))


def _as_shown(value: Plain, shows: Shows) -> Plain | date:
    if shows is Shows.DATE and isinstance(value, str):
        return "no end" if value.startswith("9999") else date.fromisoformat(value)
    return int(value) if shows is Shows.COUNT and isinstance(value, float) else value


class _Comparison:
    def __init__(self, old: State, new: State) -> None:
        self.old, self.new, self.causes = old, new, Causes(old, new)

    def totals(self) -> Iterator[Change]:
        for key, what in ("soon", "Cost of the next 12 months"), ("all", "Cost of the whole plan"):
            if differ(before := self.old.totals[key], after := self.new.totals[key]):
                yield Change("The plan", what, before, after, self.causes.of_plant, Shows.MONEY)

    def statuses(self) -> list[Change]:
        old, new, changes = Rows(self.old.types), Rows(self.new.types), []
        for name in dict.fromkeys([*new, *old]):
            if (before := old.get(name, "status")) != (after := new.get(name, "status")):
                was, is_now = (status in (AT_RISK, SHORT_LATER) for status in (before, after))
                what = "Status" if before and after else "New type" if after else "Type gone"
                if was != is_now and after not in (None, MISSING_DATA):
                    what = NEWLY_AT_RISK if is_now else NO_LONGER_AT_RISK
                changes.append(Change(name, what, before, after, self.causes.of_risk(name)))
        return sorted(changes, key=lambda change: (change.what != NEWLY_AT_RISK, change.what != NO_LONGER_AT_RISK))

    def figures(self) -> Iterator[Change]:
        old, new = Rows(self.old.types), Rows(self.new.types)
        for name in (name for name in new if name in old):
            for key, flag, what in ("wait_share", "waits", "Wait share"), ("run_out_risk", "runs_out", "Run-out risk"):
                before, after, flags = (
                    old.get(name, key),
                    new.get(name, key),
                    {old.get(name, flag), new.get(name, flag)},
                )
                if True in flags and (len(flags) > 1 or abs(_number(after) - _number(before)) >= _RISK_MOVED):
                    yield Change(name, what, before, after, self.causes.of_risk(name), Shows.PERCENT)
            if differ(before := old.get(name, "hold"), after := new.get(name, "hold")):
                yield Change(name, "Hold", before, after, self.causes.of_action(name), Shows.COUNT)

    def systems(self) -> Iterator[Change]:
        old, new = Rows(self.old.systems), Rows(self.new.systems)
        for name in dict.fromkeys([*new, *old]):
            status, figure, until = ((old.get(name, key), new.get(name, key)) for key in list(self.new.systems)[1:])
            if differ(*status):
                yield Change(name, "System status", *status, self.causes.of_plant)
            if None not in figure and abs(_number(figure[1]) - _number(figure[0])) > _FIGURE_MOVED * _number(figure[0]):
                yield Change(name, "Chance of failing", *figure, self.causes.of_plant, Shows.SCIENTIFIC)
            if None not in until and abs(_days_between(*until)) > _DAYS_MOVED:
                yield Change(name, "Supportable until", *until, self.causes.of_plant, Shows.DATE)

    def actions(self) -> Iterator[Change]:
        old, new = Rows(self.old.actions), Rows(self.new.actions)
        for each in (each for each in new if each not in old):
            yield Change(str(new.get(each, "subject")), NEW_ACTION, None, _in_words(new, each), self._cause(new, each))
        for each in (each for each in old if each not in new):
            yield Change(str(old.get(each, "subject")), ACTION_GONE, _in_words(old, each), None, self._cause(old, each))
        for each in (each for each in new if each in old):
            yield from self._moved(old, new, each)

    def _moved(self, old: Rows, new: Rows, each: str) -> Iterator[Change]:
        subject, action = str(new.get(each, "subject")), new.get(each, "action")
        if differ(before := old.get(each, "status"), after := new.get(each, "status")):
            yield Change(subject, f"{action}: decision", before, after, "Decisions")
            return
        still_due_now = (self.old.settings["as_of"], self.new.settings["as_of"])
        for key, shows in ("due", Shows.DATE), ("quantity", Shows.COUNT), ("cost", Shows.MONEY):
            if differ(*(pair := (old.get(each, key), new.get(each, key)))) and pair != still_due_now:
                yield Change(subject, f"{action}: {key}", *pair, self._cause(new, each), shows)

    def _cause(self, actions: Rows, each: str) -> str:
        return self.causes.of_action(actions.get(each, "type"))


def _in_words(actions: Rows, each: str) -> str:
    action, quantity, due = (actions.get(each, key) for key in ("action", "quantity", "due"))
    return f"{action}{f' ({quantity:,.0f})' if isinstance(quantity, float) else ''} on {due}"


def _number(value: Plain) -> float:
    return value if isinstance(value, int | float) else float("nan")


def _days_between(start: Plain, end: Plain) -> int:
    return (date.fromisoformat(str(end)) - date.fromisoformat(str(start))).days
