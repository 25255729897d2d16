"""Brings Decisions up to date before a refresh plans anew.

Ids come again: the next order for a type has the id of the last. So a decision that has had its effect is closed,
which keeps it under an id that no action has.
"""

from collections.abc import Collection, Iterator, Mapping
from datetime import date, timedelta
from itertools import count
from typing import NamedTuple

import pandas as pd

from relxl.analysis.actions.ids import before_closing, is_about_a_project, is_of, without_kind
from relxl.analysis.changes.state import Rows, State
from relxl.model.actions import DECLINED, DEFERRED, DONE, MIGRATIONS, PURCHASES, Kind, plain_id
from relxl.plant.model import Plant
from relxl.plant.problems import Place
from relxl.plant.tables import DECISIONS
from relxl.workbook.additions import Inspection
from relxl.workbook.register import Register
from relxl.workbook.reviews.decisions_sheet import Decision, columns_taken, decisions_in, with_decisions
from relxl.workbook.reviews.deliveries import Deliveries
from relxl.workbook.reviews.marked_actions import marks


class Review(NamedTuple):
    plant: Plant
    moved: Collection[Place] = ()  # the cells of Actions that are now in Decisions
    warnings: Collection[str] = ()
    unreturned: Mapping[str, float] = {}  # for the next State
    delivered: Collection[str] = ()  # the ids of the purchases that are closed now, since their units have come

    def new_needs(self, actions: pd.DataFrame) -> Iterator[str]:
        """Warns of the actions that have the id of such a purchase, and could be taken for it."""
        again = actions.id[actions.id.map(plain_id).isin(set(map(plain_id, self.delivered)))] if self.delivered else ()
        for each in again:
            yield f'The units of "{each}" are in the tables, so its mark is closed. What it asks for now is a new need.'


def review(file: str, plant: Plant, inspection: Inspection, register: Register, earlier: State | None) -> Review:
    """Writes what changes into the inspected workbook. Without `earlier` results, nothing can be told."""
    if earlier is None:
        return Review(plant)
    stored, written = decisions_in(plant), Rows(earlier.actions)
    in_force = {plain_id(each.action_id): each for each in stored if not before_closing(each.action_id)}
    marked = list(marks(inspection, file, earlier, in_force))
    warnings = [text for mark in marked if mark.is_overruled for text in _overruling(mark.decision.action_id, in_force)]
    in_force |= {plain_id(mark.decision.action_id): mark.decision for mark in marked if not mark.is_overruled}
    for each in written if in_force else ():
        if decision := in_force.get(plain_id(each)):
            in_force[plain_id(each)] = _completed(decision, each, written)

    awaited = {
        key: each.ordered for key, each in in_force.items() if each.ordered is not None and _is_done_purchase(each)
    }
    deliveries, today = Deliveries(earlier, plant, awaited), plant.settings.as_of
    in_force |= {key: in_force[key]._replace(ordered=left) for key, left in deliveries.left.items()}
    # An order for renewals stays listed until they are made, whatever the pool holds.
    have_come = {key for key, left in deliveries.left.items() if not left and not is_of([Kind.ORDER_FOR_RENEWAL], key)}
    gone = {key for key in in_force.keys() & earlier.settled if not _outlasts_its_action(in_force[key], today)}
    rows = _as_rows(stored, in_force, have_come | gone, today)
    taken = columns_taken(plant)
    for key in taken:
        blank, name = Decision._field_defaults[key], DECISIONS.by_key[key].name
        if any(getattr(row, key) != blank for row in rows):
            rows = [row._replace(**{key: blank}) for row in rows]
            warnings.append(f'"{name}" is a column of your own on Decisions, so relxl cannot fill it. Rename yours.')
    if rows != stored:
        plant = with_decisions(plant, inspection.package, register, rows)
    moved = {cell for mark in marked for key, cell in mark.cells.items() if key not in taken}
    closed = [in_force[key].action_id for key in sorted(have_come)]
    return Review(plant, moved, warnings, deliveries.unreturned, closed)


def _overruling(action_id: str, in_force: Mapping[str, Decision]) -> Iterator[str]:
    names = without_kind(action_id), without_kind(action_id).rpartition("/")[0]
    for key, decision in in_force.items():
        if is_about_a_project(key) and without_kind(key) in names and decision.status.casefold() == DECLINED:
            yield f'"{action_id}" stays declined, by the row "{decision.action_id}" of Decisions. Change it there.'


def _is_done_purchase(decision: Decision) -> bool:
    return decision.status.casefold() == DONE and is_of(PURCHASES, decision.action_id)


def _outlasts_its_action(decision: Decision, today: date) -> bool:
    """The action may have gone just because it was deferred."""
    status = decision.status.casefold()
    is_waiting = status == DEFERRED and decision.until is not None and decision.until > today
    is_awaited = _is_done_purchase(decision) and bool(decision.ordered)
    return is_waiting or is_awaited or is_about_a_project(decision.action_id)


def _completed(decision: Decision, each: str, written: Rows) -> Decision:
    """A status takes its Ordered or its Until from the action as the planner saw it, and drops the last one's."""
    status, was, quantity = decision.status.casefold(), written.get(each, "status"), written.get(each, "quantity")
    if was == DONE != status:
        decision = decision._replace(ordered=None)
    if was == DEFERRED != status:
        decision = decision._replace(until=None)
    if _is_done_purchase(decision) and decision.ordered is None and isinstance(quantity, float):
        return decision._replace(ordered=quantity)
    # Otherwise "later than it would have been" would move on with every change of the plant.
    if status == DEFERRED and was not in (DEFERRED, DECLINED) and not decision.until and is_of(MIGRATIONS, each):
        return decision._replace(until=date.fromisoformat(str(written.get(each, "due"))) + timedelta(days=1))
    return decision


def _as_rows(stored: list[Decision], in_force: dict[str, Decision], closed: set[str], today: date) -> list[Decision]:
    """Of the rows whose ids differ only in their spelling, the lowest is in force, and all are closed together."""
    rows, places = list(stored), {plain_id(each.action_id): at for at, each in enumerate(stored)}
    for key, decision in in_force.items():
        if key in places:
            rows[places[key]] = decision
        else:
            rows.append(decision)
    used = set(places)
    for at, row in enumerate(rows):
        if plain_id(row.action_id) in closed:
            ids = (f"{row.action_id} (closed {today}{f', {number}' if number > 1 else ''})" for number in count(1))
            rows[at] = row._replace(action_id=next(each for each in ids if plain_id(each) not in used))
            used.add(plain_id(rows[at].action_id))
    return rows
