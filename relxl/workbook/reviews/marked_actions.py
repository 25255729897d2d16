"""Reads what the planner has marked beside the actions, on Actions itself."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from typing import NamedTuple

from relxl.analysis.changes.state import Rows, State
from relxl.dates import DAY_ZERO
from relxl.model.actions import DECLINED, DEFERRED, plain_id
from relxl.plant.problems import Place, Problem, SourceError
from relxl.plant.tables import DECISIONS
from relxl.sources.notation.dates import date_from_number, parse_date
from relxl.workbook.additions import Inspection
from relxl.workbook.reviews.decisions_sheet import Decision
from relxl.workbook.sheets.frame import HEADER_ROW
from relxl.workbook.sheets.plan import actions

_Typed = str | float | bool


class Mark(NamedTuple):
    decision: Decision
    cells: dict[str, Place]  # by the key of their column
    is_overruled: bool = False  # its project is declined under another id


def marks(inspection: Inspection, file: str, earlier: State, entered: Mapping[str, Decision]) -> Iterator[Mark]:
    """The rows that differ from what relxl wrote. Where Decisions was changed too, that holds.

    `entered` are its rows, by plain id.
    """
    written, decided = Rows(earlier.actions), Rows(earlier.decisions)
    columns, rows = _marked_columns(inspection)
    # Without one of these, its blanks would clear what Decisions has. Older workbooks have no Until.
    if not columns.keys() >= {"id", "status", "note"}:
        return
    for number, row in rows.items():
        each, status = _text(row.get("id", "")), _text(row.get("status", "")).strip().casefold()
        status = status.replace(actions.OVERDUE, "")
        if each not in written or status not in ("", *DECISIONS.by_key["status"].choices):
            continue
        cells = {key: Place("", inspection.titles[actions.NAME], number, at) for key, at in columns.items()}
        stored, shown = entered.get(plain_id(each), Decision(each)), decided.get(plain_id(each), "until")
        was = (written.get(each, "status") or "", written.get(each, "note") or "")
        was_until = until = date.fromisoformat(str(shown)) if shown else None
        if "until" in columns:
            until = _day(row.get("until", ""), Place(file, inspection.titles[actions.NAME], number, columns["until"]))
        if until and until != was_until and not status:
            status = DEFERRED
        now = status, _text(row.get("note", ""))
        if (now, until) == (was, was_until):
            continue
        if was[0] == DECLINED != decided.get(plain_id(each), "status"):
            yield Mark(stored, {}, is_overruled=True)
        elif (stored.status.casefold(), stored.note) == was:
            if stored.until != was_until:
                until = stored.until
                cells.pop("until", None)
            yield Mark(stored._replace(status=status, note=now[1], until=until), cells)


def _marked_columns(inspection: Inspection) -> tuple[dict[str, int], dict[int, dict[str, _Typed]]]:
    """Their places by key, and their cells by row and key."""
    keys: dict[int, str] = {}
    rows: dict[int, dict[str, _Typed]] = defaultdict(dict)
    for cell in inspection.cells.of(inspection.parts[actions.NAME]) if actions.NAME in inspection.parts else ():
        if cell.row == HEADER_ROW and cell.value in actions.MARKED:
            keys[cell.column] = actions.MARKED[str(cell.value)]
        elif cell.row > HEADER_ROW and cell.column in keys and cell.value is not None and not cell.formula:
            rows[cell.row][keys[cell.column]] = cell.value
    return {key: at for at, key in keys.items()}, rows


def _text(typed: _Typed) -> str:
    return f"{typed:.15g}" if isinstance(typed, float) else str(typed)


def _day(typed: _Typed, place: Place) -> date | None:
    """A bare year is its first day. Text that may have the day or the month first is refused."""
    text = _text(typed).strip()
    if not text:
        return None
    found = date_from_number(typed, False, DAY_ZERO) if isinstance(typed, float) else parse_date(text, False, DAY_ZERO)
    days = {found.dmy, None if found.is_dotted else found.mdy} - {None} if found else set()
    if len(days) != 1:
        raise SourceError([Problem(place, f'Until is "{text}". Enter a date such as 2031-06-30, or a year.')])
    return days.pop()
