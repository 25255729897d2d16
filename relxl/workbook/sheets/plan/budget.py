"""The Budget sheet: which of the next twelve months' actions are paid for, and the risk of those that are not."""

from dataclasses import replace

from relxl.analysis import Analysis
from relxl.analysis.plan.wording import money
from relxl.analysis.results.fields import TYPE, Field, Shows
from relxl.analysis.results.of_plan import ACTIONS
from relxl.plant.names import counted
from relxl.workbook import look
from relxl.workbook.sheets import frame
from relxl.workbook.xlsx.sheet import Sheet

NAME = "Budget"

_OF_ACTIONS = {field.key: field for field in ACTIONS}
_FUNDED = Field("funded", "Units funded", Shows.COUNT, "How much of the action the Budget pays for.")
_SPENT = Field("spent", "Spent", Shows.MONEY, "What that costs.")
_RISK_OF = Field("risk_of", "Risk of", Shows.TEXT, "Waiting is a share of failures. Of two risks, the greater shows.")
_RISKS = (
    Field(
        "risk_before", "Risk without it", Shows.PERCENT, "The wait share or the run-out risk that the action is for."
    ),
    Field("risk_left", "Risk that stays", Shows.PERCENT, "The same with what is funded."),
)


def write_budget(sheet: Sheet, analysis: Analysis) -> None:
    plan, settings = analysis.spending, analysis.plant.settings
    # Not by risk, since each is over a period of its own.
    lines, currency = plan.lines.sort_values(["is_short", "cost"], ascending=False, kind="stable"), settings.currency
    spent = 0 if settings.budget is None else plan.cost
    answer = (
        f"The next 12 months need {money(plan.needed, currency)}. The Budget pays {money(spent, currency)}, "
        f"where it removes the most risk. Not fully funded: {counted(lines.is_short.sum(), 'action')}."
    )
    frame.values_heading(sheet, "What the Budget pays for", answer, settings.as_of)
    first = replace(TYPE, title="Type or platform") if (lines.type == "").any() else TYPE
    columns = [
        frame.listed(first, lines.assign(type=lines.type.mask(lines.type == "", lines.subject))),
        frame.listed(_FUNDED, lines, width=9),
        frame.priced(_SPENT, lines, currency),
        *(frame.listed(_OF_ACTIONS[key], lines) for key in ("action", "due")),
        replace(frame.listed(_OF_ACTIONS["quantity"], lines, width=9), title="Units needed"),
        frame.priced(replace(_OF_ACTIONS["cost"], title="Full cost"), lines, currency),
        frame.listed(_RISK_OF, lines),
        *(frame.listed(field, lines, width=10) for field in _RISKS),
        frame.listed(_OF_ACTIONS["description"], lines),
    ]
    listing = frame.main_table(sheet, columns)
    funded, needed = (f"${listing.letter(key)}{listing.first_row}" for key in ("funded", "quantity"))
    for key in ("funded", "risk_left"):
        look.highlight(sheet, listing.block(key), f"{funded}<{needed}", look.BAD)
