"""The reference page of the input tables."""

from collections.abc import Iterator

from relxl.plant.columns import Column, Holds, Table
from relxl.plant.tables import SETTINGS, TABLES

_INTRODUCTION = """\
# Tables

<!-- Generated: python docs/regenerate.py -->

Every table is optional, and so is every column that is not in **bold**. A blank means unknown, never 0. Columns that
relxl does not know are carried along. [Reading your files](reading.md) says how to write units, numbers and dates.

Other headers are understood too, whatever their case, accents and punctuation. A unit in brackets is one that the words
imply. Headers in *italics* are vague: they count only where the table has nothing better.
"""

_HOLDS = {
    Holds.NAME: "name",
    Holds.NAMES: "names",
    Holds.TEXT: "text",
    Holds.FLAG: "yes or no",
    Holds.ANSWER: "yes or no",
    Holds.DATE: "date",
    Holds.COUNT: "whole number",
    Holds.NUMBER: "number",
    Holds.MONEY: "money",
    Holds.FRACTION: "share or %",
    Holds.DURATION: "time",
    Holds.RATE: "rate",
}


def page() -> str:
    return "\n".join([_INTRODUCTION, *(line for table in (*TABLES, SETTINGS) for line in _section(table))])


def _section(table: Table) -> Iterator[str]:
    is_settings = table is SETTINGS
    yield from (f"## {table.name}", "", table.help + " Each setting has a row: its name, then its value." * is_settings)
    yield from (f"The sheet or file may also be called {', '.join(table.aliases)}.", "")
    yield from (f"| {'Setting' if is_settings else 'Column'} | Holds | Meaning | Other headers |", "|---|---|---|---|")
    for column in table.columns:
        name = f"**{column.name}**" if column.required else column.name
        sure = [*column.aliases, *column.export_aliases, *(f"{alias} (the reverse)" for alias in column.opposites)]
        sure += [f"{alias.partition(' [')[0]} per year" for alias in column.aliases_with_unit]
        others = ", ".join([*sure, *(f"*{alias}*" for alias in (*column.two_way_aliases, *column.loose_aliases))])
        yield f"| {name} | {_holds(column)} | {column.help} | {others} |"
    yield ""


def _holds(column: Column) -> str:
    what = _HOLDS[column.holds]
    if column.holds is Holds.DATE:
        return f"{what}; a bare year is its {'last' if column.is_end else 'first'} day"
    if column.bare_unit:
        return f"{what}; in {column.bare_unit.name} unless stated"
    return f"{what}; needs a unit" if column.unit else what
