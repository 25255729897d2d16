"""The result tables and their columns, each declared once for the terminal, the workbook and the cell functions."""

import math
from dataclasses import dataclass
from datetime import date
from enum import Enum, auto
from typing import Any

import pandas as pd

from relxl.dates import NEVER

Value = str | float | int | bool | date | None

NEVER_IN_WORDS = "never"


class Shows(Enum):
    TEXT = auto()
    NAMES = auto()
    FLAG = auto()
    DATE = auto()
    COUNT = auto()
    NUMBER = auto()
    MONEY = auto()
    HOURS = auto()
    PERCENT = auto()
    SCIENTIFIC = auto()


@dataclass(frozen=True)
class Field:
    """A column of a result table. A terminal has room only for those that are `brief`."""

    key: str
    title: str
    shows: Shows
    help: str
    brief: bool = True
    never: str = NEVER_IN_WORDS  # for a date or a time that never comes


def _detail(key: str, title: str, shows: Shows, help: str) -> Field:
    return Field(key, title, shows, help, brief=False)


TYPE = Field("type", "Type", Shows.TEXT, "The type, as in Types.")
NODE = Field("node", "Node", Shows.TEXT, "The system or node, as in Structure.")
NOTES = Field("notes", "Notes", Shows.TEXT, "Why a result is blank, and what to doubt.")
SINGLE_POINT = Field("single_point", "Single point of failure", Shows.FLAG, "Whether this alone fails the system.")
PERIOD_END = Field("period_end", "Period end", Shows.DATE, "The period that was forecast.")

SPARES = (
    TYPE,
    Field("stage", "Stage", Shows.TEXT, "I: can be bought. II: can only be repaired. III: the shelf is all there is."),
    _detail("installed", "Installed", Shows.COUNT, "Units in service."),
    _detail("failure_rate", "Failure rate [1/h]", Shows.SCIENTIFIC, "The rate of one unit."),
    Field("stock", "Stock", Shows.COUNT, "Spares on the shelf."),
    _detail("period_h", "Period [h]", Shows.HOURS, "The repair time; in stage III, the time until replacement."),
    _detail("expected_failures", "Expected failures", Shows.NUMBER, "Installed × failure rate × period."),
    _detail("p_available", "Spare available", Shows.PERCENT, "The chance that the stock covers the period."),
    Field("risk", "Risk", Shows.PERCENT, "The chance of running out of spares in the period."),
    Field("required_stock", "Required stock", Shows.COUNT, "The least stock that keeps to the accepted risk."),
    Field("shortfall", "Shortfall", Shows.COUNT, "Required stock less stock, at least 0."),
    Field("replace_by", "Replace by", Shows.DATE, "When the risk reaches the accepted risk, once support has ended."),
    _detail("lifetime_stock", "Lifetime stock", Shows.COUNT, "The stock for the time from support end to replacement."),
    Field("last_time_buy", "Last-time buy", Shows.COUNT, "In stage I: how many more to buy before production ends."),
    Field("prudent_stock", "Prudent stock", Shows.COUNT, "The required stock, allowing for a rate that is uncertain."),
    NOTES,
    Field(
        "status",
        "Status",
        Shows.TEXT,
        "At risk: the stock is below the required stock. Short later: it is below the lifetime stock. "
        "Missing data: an input that decides is blank, or the replacement is overdue. OK: none of these.",
    ),
    _detail("accepted_risk", "Accepted risk", Shows.PERCENT, "The type's Risk, or else the plant's."),
    _detail("rate_source", "Rate from", Shows.TEXT, "Failure rate, MTBF, Field data, History or Weibull."),
    _detail("prudent_risk", "Prudent risk", Shows.PERCENT, "The risk, allowing for a rate that is uncertain."),
    _detail("prudent_last_time_buy", "Prudent last-time buy", Shows.COUNT, "The last-time buy, allowing for the same."),
    _detail("rate_rising", "Rate rising", Shows.FLAG, "Whether History shows a rate that is going up."),
)

NODES = (
    NODE,
    Field("q", "Q", Shows.SCIENTIFIC, "The chance of failing within one outage interval."),
    _detail("r", "R", Shows.PERCENT, "The chance of working through one outage interval."),
    Field("mttf_h", "MTTF [h]", Shows.HOURS, "Mean time to failure, without repair."),
    _detail("unavailability", "Unavailability", Shows.SCIENTIFIC, "The share of time down, with the restore times."),
    Field("q_limit_date", "Q limit passed", Shows.DATE, "When Q passes its limit, if nothing is tested or renewed."),
    Field("life_min_h", "Life min [h]", Shows.HOURS, "The pessimistic residual life. Negative: already spent."),
    _detail("life_max_h", "Life max [h]", Shows.HOURS, "The optimistic residual life."),
    Field("weakest", "Weakest", Shows.TEXT, "The component with the highest Fussell-Vesely importance."),
    NOTES,
    Field("status", "Status", Shows.TEXT, "Q against its limit: Over limit, OK, No limit or Unknown."),
    _detail("kind", "Kind", Shows.TEXT, "How the node depends on its inputs."),
    _detail("q_limit", "Q limit", Shows.SCIENTIFIC, "The node's own; for a system without one, that of Settings."),
    _detail("hazard", "Hazard [1/h]", Shows.SCIENTIFIC, "The rate of failure at the end of the outage interval."),
    _detail("life_min_component", "Life min set by", Shows.TEXT, "The component that sets the pessimistic life."),
    _detail("life_max_component", "Life max set by", Shows.TEXT, "The component that sets the optimistic life."),
    _detail("p_life_spent", "Life spent by Horizon", Shows.PERCENT, "The chance that its life ends by the Horizon."),
)

IMPORTANCE = (
    NODE,
    Field("component", "Component", Shows.TEXT, "The component, or a common cause."),
    Field("birnbaum", "Birnbaum", Shows.SCIENTIFIC, "Q with the component failed, less Q with it perfect."),
    Field("fussell_vesely", "Fussell-Vesely", Shows.PERCENT, "The share of Q that goes if the component is perfect."),
    Field("raw", "RAW", Shows.NUMBER, "Risk achievement worth: how many times Q grows while it is failed."),
    Field("rrw", "RRW", Shows.NUMBER, "Risk reduction worth: how many times Q falls if it is perfect."),
    SINGLE_POINT,
    NOTES,
)

SETS = (
    NODE,
    Field("rank", "Rank", Shows.COUNT, "1 is the most probable."),
    Field("order", "Order", Shows.COUNT, "How many components the set has."),
    Field("probability", "Probability", Shows.SCIENTIFIC, "That all of a cut set fail, or all of a path set work."),
    Field("components", "Components", Shows.NAMES, "The members of the set."),
    Field("total", "Total", Shows.COUNT, "How many such sets the node has."),
    _detail("bound", "Sum of all", Shows.SCIENTIFIC, "Over all cut sets, at least Q; over all path sets, at least R."),
    NOTES,
)

SUPPORT = (
    NODE,
    Field("support_risk", "Support risk", Shows.PERCENT, "The chance that lack of spares stops it by the Horizon."),
    Field(
        "supportable_until",
        "Supportable until",
        Shows.DATE,
        "When the support risk reaches the accepted risk.",
        never="no end",
    ),
    Field("limiting_type", "Limiting type", Shows.TEXT, "The type that adds most to the support risk."),
    Field("standard_error", "Standard error", Shows.PERCENT, "Of the support risk, where it is simulated."),
    NOTES,
)

BUDGET = (
    TYPE,
    Field("buy", "Buy", Shows.COUNT, "Units to buy."),
    Field("cost", "Cost", Shows.MONEY, "Units × Unit cost."),
)

ACTIONS = (
    Field("due", "Due", Shows.DATE, "When to act, at the latest."),
    Field("action", "Action", Shows.TEXT, "What to do."),
    Field("subject", "Subject", Shows.TEXT, "The type, component or system."),
    Field("quantity", "Quantity", Shows.COUNT, "How many units."),
    Field("cost", "Cost", Shows.MONEY, "Quantity × Unit cost, for the parts alone."),
    Field("reason", "Reason", Shows.TEXT, "Why."),
)

BACKTEST = (
    Field("model", "Model", Shows.TEXT, "classic or prudent."),
    Field("promised_risk", "Promised risk", Shows.PERCENT, "The accepted risk that the stock was sized for."),
    Field("forecasts", "Forecasts", Shows.COUNT, "One for each type and period."),
    Field("stock_outs", "Stock-outs", Shows.COUNT, "The forecasts in which more failed than were held."),
    Field("realised_risk", "Realised risk", Shows.PERCENT, "Stock-outs as a share of the forecasts."),
    Field("units_held", "Units held", Shows.COUNT, "The stock of all forecasts together."),
    Field("quantile_loss", "Quantile loss", Shows.NUMBER, "Weighs idle units against missing ones; lower is better."),
)

RESULTS = {
    "spares": SPARES,
    "systems": NODES,
    "nodes": NODES,
    "importance": IMPORTANCE,
    "cut-sets": SETS,
    "path-sets": SETS,
    "support": SUPPORT,
    "budget": BUDGET,
    "actions": ACTIONS,
}


def cells(name: str, table: pd.DataFrame) -> list[list[Value]]:
    """A result table as rows of plain cell values, under a header of its keys."""
    fields = RESULTS[name]
    columns = [plain(table[field.key], field) for field in fields]
    return [[field.key for field in fields], *map(list, zip(*columns, strict=True))]


def plain(column: "pd.Series[Any]", field: Field) -> list[Value]:
    """A column as cell values: None for what is unknown, and words for what is infinite."""
    shows = field.shows
    if shows is Shows.DATE:
        last_day = NEVER.item()
        days = pd.to_datetime(column).to_numpy().astype("datetime64[D]").tolist()
        return [field.never if day == last_day else day for day in days]
    values = column.astype(object).where(column.notna(), None).tolist()
    if shows is Shows.NAMES:
        return [", ".join(names) if names else None for names in values]
    if shows is Shows.TEXT:
        return [text or None for text in values]
    if shows is Shows.COUNT:
        return [None if number is None else int(number) for number in values]
    infinite = field.never if shows is Shows.HOURS else "infinite"
    return [infinite if number == math.inf else number for number in values]
