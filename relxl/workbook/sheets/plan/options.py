"""The Options sheet: buy, bridge and migrate side by side."""

from dataclasses import replace

import pandas as pd

from relxl.analysis import Analysis
from relxl.analysis.results.fields import Field, Shows
from relxl.analysis.results.of_plan import OPTIONS, PLAN
from relxl.notes import sentences
from relxl.planning.choosing.options import BRIDGE, BUY, MIGRATE, NONE
from relxl.plant.names import counted, some
from relxl.workbook import look
from relxl.workbook.sheets import frame
from relxl.workbook.xlsx.listing import Listed
from relxl.workbook.xlsx.sheet import Sheet

NAME = "Options"

_OF_OPTIONS, _OF_PLAN = ({field.key: field for field in fields} for fields in (OPTIONS, PLAN))
_SHOWN = {
    BUY: {"final_buy": "units", "run_out_risk": "run-out risk", "present_cost": "present cost"},
    BRIDGE: {
        "final_buy": "units",
        "replace_on": "replace on",
        "run_out_risk": "run-out risk",
        "present_cost": "present cost",
    },
    MIGRATE: {"replace_on": "replace on", "run_out_risk": "run-out risk", "present_cost": "present cost"},
}
_BREAK_EVENS = ("break_even_cost", "break_even_price")
_OF_EACH_TYPE = ["type", "description", "strategy", "present_cost", *_BREAK_EVENS, "accepted_risk", "notes"]
_DATED = Field("is_dated", "Date is entered", Shows.FLAG, "A Replacement date settles the choice, whatever it costs.")
_MEANINGS = {BUY: "one final purchase", BRIDGE: "buy, and replace later", MIGRATE: "replace the type"}
_FILLS = {BUY: look.SLATE, BRIDGE: look.NAVY, MIGRATE: look.SLATE}


def write_options(sheet: Sheet, analysis: Analysis) -> None:
    settings, options = analysis.plant.settings, analysis.planning.alternatives
    platform, model = analysis.planning.platform, analysis.resolved.model
    plan = analysis.plan[_OF_EACH_TYPE].assign(is_dated=model.of_any_project(model.projects.is_dated)[platform])
    # An older revision's purchase stands on the newest, so it has a row only if it is replaced.
    is_shown = ~model.platforms.is_named[platform] & (analysis.plan.is_bought | plan.strategy.isin([BRIDGE, MIGRATE]))
    options = options[options.platform.isin(platform[is_shown])]
    plan = plan.set_axis(platform).loc[options.platform.unique()]
    plan = plan.sort_values(["is_dated", "present_cost"], ascending=[True, False], kind="stable")
    frame.values_heading(sheet, "Buy, bridge or migrate", _answer(plan, analysis), settings.as_of)
    options = options.assign(strategy=options.strategy.replace(NONE, BUY))
    by_type = {each: options[options.strategy == each].set_index("platform").reindex(plan.index) for each in _SHOWN}
    columns = [
        frame.listed(_OF_PLAN["type"], plan),
        frame.listed(_OF_PLAN["description"], plan),
        replace(frame.listed(_OF_PLAN["strategy"], plan, look.WORD, 9), title="Chosen"),
        frame.listed(_DATED, plan, width=8),
        *(
            _column(strategy, key, by_type[strategy], settings.currency)
            for strategy, keys in _SHOWN.items()
            for key in keys
        ),
        *(frame.priced(_OF_PLAN[key], plan, settings.currency) for key in _BREAK_EVENS),
    ]
    unprinted = [frame.listed(_OF_PLAN["accepted_risk"], plan), frame.last_text(_OF_PLAN["notes"], plan)]
    listing = frame.main_table(sheet, [*columns, *unprinted], last_printed=columns[-1].key)
    for strategy, keys in _SHOWN.items():
        first, *_, last = (f"{strategy}_{key}" for key in keys)
        is_chosen = f'${listing.letter("strategy")}{listing.first_row}="{strategy}"'
        risk = f"${listing.letter(f'{strategy}_run_out_risk')}{listing.first_row}"
        too_high = f"N({risk})>${listing.letter('accepted_risk')}{listing.first_row}"
        look.highlight(sheet, listing.block(f"{strategy}_run_out_risk"), too_high, look.BAD)
        look.highlight(sheet, listing.block(first, last), is_chosen, look.GOOD)


def _answer(plan: pd.DataFrame, analysis: Analysis) -> str:
    limited = plan.type[(analysis.planning.others.better[plan.index] >= 0) & ~plan.is_dated]
    chosen = plan.strategy.value_counts()
    counts = ", ".join(f"{name} ({meaning}) {chosen.get(name, 0):,}" for name, meaning in _MEANINGS.items())
    return sentences(
        f"Chosen, and green, for {counted(len(plan), 'type')}: {counts}. A run-out risk is that until the replacement, "
        "or else the Horizon, and is red if it is too high.",
        f"The Budgets rule out a cheaper choice for {some(limited)}." if len(limited) else "",
        "" if analysis.platforms.empty else "Platforms are compared as a whole, on the sheet of their projects.",
    )


def _column(strategy: str, key: str, rows: pd.DataFrame, currency: str) -> Listed:
    field = replace(_OF_OPTIONS[key], title=f"{strategy.capitalize()}: {_SHOWN[strategy][key]}")
    width = {"replace_on": 11, "final_buy": 7}.get(key, 9)
    column = frame.priced(field, rows, currency) if key == "present_cost" else frame.listed(field, rows, width=width)
    return replace(column, key=f"{strategy}_{key}", header_fill=_FILLS[strategy])
