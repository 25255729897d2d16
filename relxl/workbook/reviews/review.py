"""Brings Decisions up to date before a refresh plans anew.

Ids come again: the next order for a type has the id of the last. So a decision that has had its effect is closed,
which keeps it under an id that no action has.
"""

import re
from collections.abc import Collection
from datetime import date, timedelta
from itertools import count
from typing import NamedTuple

from relxl.analysis.actions.listing import PURCHASES
from relxl.analysis.changes.state import Rows, State, is_about_a_project
from relxl.model.actions import DEFERRED, DONE, Kind, plain_id
from relxl.plant.model import Plant
from relxl.plant.problems import Place
from relxl.plant.tables import DECISIONS
from relxl.workbook.additions import Inspection
from relxl.workbook.register import Register
from relxl.workbook.reviews.decisions_sheet import Decision, columns_taken, decisions_in, with_decisions
from relxl.workbook.reviews.deliveries import Deliveries
from relxl.workbook.reviews.marked_actions import marks

_CLOSED = re.compile(r".* \(closed \d{4}-\d\d-\d\d(, \d+)?\)")


class Review(NamedTuple):
    plant: Plant
    moved: Collection[Place] = ()  # the cells of Actions that are now in Decisions
    warnings: Collection[str] = ()
    unreturned: dict[str, float] | None = None  # for the next State


def review(file: str, plant: Plant, inspection: Inspection, register: Register, earlier: State | None) -> Review:
    """Writes what changes into the inspected workbook. Without `earlier` results, nothing can be told."""
    if earlier is None:
        return Review(plant)
    stored, written = decisions_in(plant), Rows(earlier.actions)
    in_force = {plain_id(each.action_id): each for each in stored if not _CLOSED.fullmatch(each.action_id)}
    marked = list(marks(inspection, file, written, in_force))
    in_force |= {plain_id(mark.decision.action_id): mark.decision for mark in marked}
    for each in written if in_force else ():
        if decision := in_force.get(plain_id(each)):
            in_force[plain_id(each)] = _completed(decision, each, written, is_reviewed=earlier.unreturned is not None)

    awaited = {key: each.ordered for key, each in in_force.items() if each.ordered and _is_done_purchase(each)}
    deliveries = Deliveries(earlier, plant, awaited)
    closed = {key for key in in_force.keys() & earlier.settled if key not in awaited and not is_about_a_project(key)}
    for key, left in deliveries.left.items():
        # An order for renewals stays listed until they are made, whatever the pool holds.
        if left or key.startswith(Kind.ORDER_FOR_RENEWAL.id("")):
            in_force[key] = in_force[key]._replace(ordered=left)
        else:
            closed.add(key)

    rows, warnings = _as_rows(stored, in_force, closed, plant.settings.as_of), []
    taken = columns_taken(plant)
    for key in taken:
        blank, name = Decision._field_defaults[key], DECISIONS.by_key[key].name
        if any(getattr(row, key) != blank for row in rows):
            rows = [row._replace(**{key: blank}) for row in rows]
            warnings.append(f'"{name}" is a column of your own on Decisions, so relxl cannot fill it. Rename yours.')
    if rows != stored:
        plant = with_decisions(plant, inspection.package, register, rows)
    moved = {cell for mark in marked for key, cell in mark.cells.items() if key not in taken}
    return Review(plant, moved, warnings, deliveries.unreturned)


def _is_done_purchase(decision: Decision) -> bool:
    starts = tuple(kind.id("") for kind in PURCHASES)
    return decision.status.casefold() == DONE and plain_id(decision.action_id).startswith(starts)


def _completed(decision: Decision, each: str, written: Rows, is_reviewed: bool) -> Decision:
    """A new status takes its Ordered or its Until from the action as the planner saw it, and drops the old one's.

    A build leaves Ordered blank, as did earlier releases: their results are not yet reviewed.
    """
    status, was, quantity = decision.status.casefold(), written.get(each, "status"), written.get(each, "quantity")
    if was == DONE != status:
        decision = decision._replace(ordered=None)
    if was == DEFERRED != status:
        decision = decision._replace(until=None)
    if _is_done_purchase(decision) and decision.ordered is None and (was != DONE or not is_reviewed):
        return decision._replace(ordered=quantity if isinstance(quantity, float) else None)
    if status == DEFERRED != was and decision.until is None and is_about_a_project(each):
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
