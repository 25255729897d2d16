"""The Actions sheet: one dated, costed list."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from relxl.analysis import Analysis
from relxl.analysis.actions.awaited import not_listed
from relxl.analysis.actions.ids import is_about_a_project, without_kind
from relxl.analysis.actions.listing import lack_a_price, within_a_year
from relxl.analysis.plan.wording import money
from relxl.analysis.results.of_plan import ACTIONS
from relxl.model.actions import DECLINED, DEFERRED, DONE, plain_id
from relxl.plant.names import counted, some
from relxl.plant.tables import DECISIONS
from relxl.workbook import look
from relxl.workbook.sheets import frame
from relxl.workbook.sheets.inputs.columns import input_style
from relxl.workbook.sheets.inputs.validation import validation
from relxl.workbook.xlsx.formulas import literal
from relxl.workbook.xlsx.listing import Listed
from relxl.workbook.xlsx.sheet import Sheet

NAME = "Actions"
OVERDUE = "overdue"

# The headers of the columns by which the planner marks an action, and their keys.
MARKED = {"Status": "status", "Your note": "note", "Action id": "id", "Until": "until"}

_HOW_TO_MARK = (
    "Choose done, deferred or declined, and add a note. To defer to a day, enter it under Until, further right. "
    "The next refresh keeps them in Decisions, and plans the rest anew."
)
_UNTIL = DECISIONS.by_key["until"]
_FIELDS = {field.key: field for field in ACTIONS}
_STANDING = {OVERDUE: look.BAD, DONE: look.GOOD, DEFERRED: look.CAUTION, DECLINED: look.UNKNOWN}


def write_actions(sheet: Sheet, analysis: Analysis) -> None:
    settings, actions = analysis.plant.settings, analysis.actions
    frame.values_heading(
        sheet, "What to do, and when", " ".join([_totals(analysis), *_unlisted(analysis)]), settings.as_of
    )
    days = [analysis.resolved.model.decisions.about(each).until for each in actions.id]
    until = Listed(_UNTIL.key, _UNTIL.name, days, input_style(_UNTIL), width=11, help=_UNTIL.help)
    where = (frame.listed(_FIELDS[key], actions) for key in ("platform", "plant_unit"))
    listing = frame.main_table(sheet, [*action_columns(actions, settings.currency), until, *where], last_printed="note")
    sheet.layout.add_data_validation(validation(_UNTIL, None, listing.block("until"), analysis.plant))
    choices = look.prompt(listing.block("status"), "Status", _HOW_TO_MARK)
    choices.type, choices.formula1, choices.allow_blank = "list", literal(f"{DONE},{DEFERRED},{DECLINED}"), True
    sheet.layout.add_data_validation(choices)
    look.colour_words(listing, "status", _STANDING)
    is_overdue = f'${listing.letter("status")}{listing.first_row}="{OVERDUE}"'
    look.highlight(sheet, listing.block("due", "action"), is_overdue, look.BAD)


def _totals(analysis: Analysis) -> str:
    settings, actions = analysis.plant.settings, analysis.actions
    if actions.empty:
        is_blank = analysis.plant.types.empty and analysis.plant.structure.empty
        return "No types or systems are entered yet." if is_blank else "There is nothing to do."
    soon, overdue = within_a_year(actions, settings.as_of), int(actions.overdue.sum())
    late = f" Overdue: {overdue:,}." * bool(overdue)
    if len(soon) == len(actions):
        return f"Total, all in the next 12 months: {_sum(actions, settings.currency)}.{late}"
    return f"Next 12 months: {_sum(soon, settings.currency)}. Total: {_sum(actions, settings.currency)}.{late}"


def _unlisted(analysis: Analysis) -> Iterator[str]:
    """The decisions that have no row to stand in."""
    model, decided, listed = analysis.resolved.model, analysis.plant.decisions.action_id, analysis.actions.id
    gone = set(model.decisions.about_none_of(listed))
    held = [each for each in decided if model.decisions.about(each).status in (DEFERRED, DECLINED)]
    if held := [each for each in held if plain_id(each) in gone and is_about_a_project(each)]:
        projects = zip(model.platforms.name[model.projects.platform], model.projects.place, strict=True)
        known = {plain_id(each) for name, place in projects for each in (name, f"{name}/{place}")}
        if limits := [each for each in held if without_kind(each) in known]:
            yield f"Also held back in Decisions: {some(limits, 3)}."
        if unknown := [each for each in held if without_kind(each) not in known]:
            yield f"In Decisions, but no project has that id, so without effect: {some(unknown, 3)}."
    if awaited := [f"{units:,.0f} for {each}" for each, units in not_listed(model, decided, listed).items()]:
        yield f"Ordered earlier, and not in the tables: {some(awaited, 3)}."


def _sum(actions: pd.DataFrame, currency: str) -> str:
    """A price that is unknown is never shown as 0."""
    cost, unpriced = actions.cost.sum(), int(lack_a_price(actions).sum())
    known = f" for {money(cost, currency)}" * bool(cost)
    return f"{counted(len(actions), 'action')}{known}" + f" ({unpriced:,} without a price)" * bool(unpriced)


def action_columns(actions: pd.DataFrame, currency: str = "") -> list[Listed]:
    """The released six come first, since a planner's formulas may refer to them."""
    to_fill_in = replace(look.NAME, colour=look.INPUT_TEXT, fill=look.INPUT_FILL, wrap=True)
    standing = actions.assign(status=actions.status.mask((actions.status == "") & actions.overdue, OVERDUE))
    return [
        frame.listed(_FIELDS["due"], actions, width=11),
        frame.prose(_FIELDS["action"], actions, look.text_width(actions.action.tolist(), 10, 19)),
        frame.prose(_FIELDS["subject"], actions, look.text_width(actions.subject.tolist(), 10, 18)),
        frame.listed(_FIELDS["quantity"], actions, width=9),
        frame.priced(_FIELDS["cost"], actions, currency),
        frame.prose(_FIELDS["reason"], actions, 76 if any(actions.description) else 100),
        frame.prose(_FIELDS["description"], actions, 22),
        replace(frame.listed(_FIELDS["status"], standing, to_fill_in, 10), title="Status"),
        frame.listed(_FIELDS["note"], actions, to_fill_in, 14),
        *(frame.listed(_FIELDS[key], actions) for key in ("id", "type", "project")),
    ]
