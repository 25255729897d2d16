"""Moves what the planner has marked beside an action, on Actions itself, into Decisions."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

from relxl.analysis.changes.state import Rows, State
from relxl.model.actions import plain_id
from relxl.plant.model import Plant, frame
from relxl.plant.problems import Place
from relxl.plant.tables import DECISIONS
from relxl.resolving.model import decisions_of
from relxl.workbook.additions import Inspection
from relxl.workbook.editing.extent import extend
from relxl.workbook.editing.sheet_editor import SheetEditor
from relxl.workbook.register import Register
from relxl.workbook.reviews.lapses import lapsed
from relxl.workbook.sheets.frame import HEADER_ROW
from relxl.workbook.sheets.plan import actions
from relxl.workbook.stored_inputs import with_cells, with_input_sheet
from relxl.workbook.xlsx.package import EditablePackage


@dataclass(frozen=True)
class Mark:
    action_id: str
    status: str
    note: str
    cells: tuple[Place, ...] = ()
    closed_on: date | None = None  # a decision that has lapsed is kept under an id that no action has


def marks(inspection: Inspection, earlier: State | None, plant: Plant) -> list[Mark]:
    """What is to be written into Decisions: the planner's marks, and the closing of decisions that have lapsed."""
    if earlier is None:
        return []
    typed = {plain_id(mark.action_id): mark for mark in _typed(inspection, earlier, plant)}
    in_force = {plain_id(each): Mark(each, *rest) for each, *rest in plant.decisions.to_numpy().tolist()} | typed
    statuses = {each: mark.status.casefold() for each, mark in in_force.items()}
    for each in map(plain_id, lapsed(earlier, plant, statuses)):
        typed[each] = replace(in_force[each], closed_on=plant.settings.as_of)
    return list(typed.values())


def _typed(inspection: Inspection, earlier: State, plant: Plant) -> Iterator[Mark]:
    """The rows that differ from what relxl wrote. Where Decisions was changed as well, that holds."""
    if actions.NAME not in inspection.parts:
        return
    written, decisions = Rows(earlier.actions), decisions_of(plant)
    keys: dict[int, str] = {}
    rows: dict[int, dict[str, str]] = defaultdict(dict)
    for cell in inspection.cells.of(inspection.parts[actions.NAME]):
        if cell.row == HEADER_ROW and cell.value in actions.MARKED:
            keys[cell.column] = actions.MARKED[str(cell.value)]
        elif cell.row > HEADER_ROW and cell.column in keys and cell.value is not None and not cell.formula:
            rows[cell.row][keys[cell.column]] = (
                f"{cell.value:.15g}" if isinstance(cell.value, float) else str(cell.value)
            )
    for number, row in rows.items() if len(keys) == len(actions.MARKED) else ():
        each, status = row.get("id", ""), row.get("status", "").strip().casefold().replace(actions.OVERDUE, "")
        was = tuple(str(written.get(each, key) or "") for key in ("status", "note"))
        now, entered = (status, row.get("note", "")), decisions.about(each)[:2]
        if each in written and status in ("", *DECISIONS.by_key["status"].choices) and now != was == entered:
            title = inspection.titles[actions.NAME]
            yield Mark(each, *now, tuple(Place(sheet=title, row=number, column=column) for column in keys))


def with_marks(plant: Plant, package: EditablePackage, register: Register, marked: list[Mark]) -> Plant:
    """Writes them onto the sheet Decisions, each into the row of its id or else a new one."""
    plant = with_input_sheet(plant, package, register, DECISIONS)
    origin = plant.origins[DECISIONS.key]
    columns = [origin.readings[key].column for key in DECISIONS.by_key]
    entries = dict(zip(plant.decisions.index.tolist(), plant.decisions.to_numpy().tolist(), strict=True))
    rows_of = defaultdict(list)
    for number, (each, *_) in entries.items():
        rows_of[plain_id(each)].append(number)
    last = max((number for number, cells in origin.rows.items() if any(cells)), default=origin.header_row)
    editor, changed = SheetEditor(package, origin.sheet), {}
    for mark in marked:
        *overruled, number = rows_of.get(plain_id(mark.action_id)) or [last := last + 1]
        kept_as = f"{mark.action_id} (closed {mark.closed_on})" if mark.closed_on else mark.action_id
        changed[number] = [kept_as, mark.status, mark.note]
        changed |= {above: [kept_as, *entries[above][1:]] for above in overruled if mark.closed_on}
    entries |= changed
    for number, entry in changed.items():
        cells = {column: text or None for column, text in zip(columns, entry, strict=True)}
        for column, text in cells.items():
            editor.put(number, column, text, editor.style(origin.header_row + 1, column))
        origin = with_cells(origin, number, dict(cells))
    extend(editor, origin.header_row, columns[0], last, {})
    editor.save()
    rows = frame(
        DECISIONS, list(entries), **dict(zip(DECISIONS.by_key, zip(*entries.values(), strict=True), strict=True))
    )
    return replace(plant, decisions=rows, origins={**plant.origins, DECISIONS.key: origin})


def can_take_marks(plant: Plant) -> bool:
    """Not where the planner has deleted one of the columns of Decisions. The marks then go to Kept notes."""
    origin = plant.origins.get(DECISIONS.key)
    return origin is None or origin.readings.keys() >= DECISIONS.by_key.keys()
