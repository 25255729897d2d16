"""The edits of Decisions, Platforms, Fleets, Outages and Budgets between two states, in words."""

from collections.abc import Iterator
from typing import NamedTuple

from relxl.analysis.actions.ids import before_closing, is_about_a_project, subject_among
from relxl.analysis.changes.state import Plain, Rows, State, differ
from relxl.dates import HOURS_PER_YEAR, in_words
from relxl.model.actions import DECLINED, DEFERRED, plain_id
from relxl.plant.columns import Column, Holds, Table
from relxl.plant.tables import DECISIONS, PROJECT_TABLES

LIMIT = "limit"  # the key of a decision about a project


class Edit(NamedTuple):
    subject: str  # a type or a platform; "" for an edit that bears on all
    key: str  # of the column, or of the first column for a whole row
    text: str


def edits(old: State, new: State) -> Iterator[Edit]:
    yield from _of_decisions(old, new)
    for table in PROJECT_TABLES:
        yield from _of_table(table, _named_rows(old, table), _named_rows(new, table))


def held_back(decisions: Rows, each: str) -> str:
    """How the decision with this plain id bears on the plan; "" if it does not."""
    status, until = decisions.get(each, "status"), decisions.get(each, "until")
    if status == DEFERRED and until:
        return f"{DEFERRED} until {until}"
    return str(status) if status in (DEFERRED, DECLINED) else ""


def _of_decisions(old: State, new: State) -> Iterator[Edit]:
    before, after, settled = Rows(old.decisions), Rows(new.decisions), set(old.settled)
    # Of a decision whose action had gone, format 2 kept only the id.
    known = (each for each in dict.fromkeys([*after, *before]) if each in before or each not in settled)
    changed = [each for each in known if held_back(before, each) != held_back(after, each) and not before_closing(each)]
    if not changed:
        return
    actions = {plain_id(each): (rows, each) for rows in (Rows(old.actions), Rows(new.actions)) for each in rows}
    names = {plain_id(str(name)): str(name) for name in (*new.inputs["type"], *new.platforms.get("platform", ()))}
    for each in changed:
        subject, what = subject_among(names, each), after.get(each, "action_id") or before.get(each, "action_id")
        if each in actions:
            rows, spelt = actions[each]
            subject = str(rows.get(spelt, "type") or subject)
            what = f"{rows.get(spelt, 'action')} {rows.get(spelt, 'subject')}"
        elif not is_about_a_project(each):
            continue
        now = held_back(after, each) or f"no longer {before.get(each, 'status')}"
        yield Edit(subject, LIMIT if is_about_a_project(each) else "status", f"{DECISIONS.name}: {what or each} {now}")


def _named_rows(state: State, table: Table) -> dict[tuple[Plain, ...], dict[str, Plain]]:
    columns = state.tables.get(table.key, {})
    rows = (dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True))
    return {tuple(row.get(key) for key in table.row_keys): row for row in rows}


def _of_table(table: Table, *sides: dict[tuple[Plain, ...], dict[str, Plain]]) -> Iterator[Edit]:
    (old, new), first = sides, table.row_keys[0]
    for names in dict.fromkeys([*new, *old]):
        subject = str(names[0]) if first in ("platform", "type") else ""
        name = " in ".join(f"{each:.0f}" if isinstance(each, float) else str(each) for each in names if each)
        if (names in old) != (names in new):
            yield Edit(subject, first, f"{table.name}: {name} {'added' if names in new else 'removed'}")
            continue
        for key, column in table.by_key.items():
            if differ(*(pair := (old[names].get(key), new[names].get(key)))):
                yield Edit(subject, key if subject else first, f"{table.name}: {name}, {moved(column, *pair)}")


def moved(column: Column, before: Plain, after: Plain) -> str:
    return f"{column.name} {_shown(column, before)} → {_shown(column, after)}"


def _shown(column: Column, value: Plain) -> str:
    if value is None or isinstance(value, str):
        return value or "blank"
    match column.holds:
        case Holds.DURATION:
            return in_words(value)
        case Holds.RATE:
            return f"{value * HOURS_PER_YEAR:.3g} a year"
        case Holds.FRACTION:
            return f"{100 * value:.4g}%"
        case Holds.ANSWER:
            return "yes" if value else "no"
        case _:
            return f"{value:,.10g}"
