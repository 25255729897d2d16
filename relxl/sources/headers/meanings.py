"""What a header means: which column it is, and in which unit."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cache, lru_cache
from unicodedata import category

from relxl.plant.columns import MEASURED, NUMERIC, Column, Holds, Table
from relxl.plant.names import Speller, fold
from relxl.plant.problems import Place, Problem, SourceError
from relxl.plant.tables import SETTINGS, TABLES
from relxl.plant.units import PERCENT, Unit
from relxl.sources.grid.cell_text import tidy
from relxl.sources.notation.dates import Order
from relxl.sources.notation.units import PLAIN, currency, parse_unit

_LONGEST_HEADER = 100
_BRACKETS = re.compile(r"(.*?) ?[\[({](.*)[\])}][ :*]*")
_DATE_FORMAT = re.compile(r"[dmyrjtдмг]{1,4}([-./ ]+[dmyrjtдмг]{1,4}){1,2}|date|datum|дата|year|rok|jahr|год|iso|-")
_UNUSUAL_DATE_FORMAT = re.compile(r"[yrjг]{2}[-./ ]|[yrjг]{4}[-./ ]+[dtд]")  # would pass for a usual one

UNIT_CHOICES = {
    Holds.RATE: "[1/h], [1/year], [%/year], [per 1e6 h] or [FIT]",
    Holds.DURATION: "[h], [days], [weeks], [months] or [years]",
    Holds.FRACTION: "[%], or no unit",
    Holds.MONEY: "a currency, [thousands] or [millions]",
    Holds.COUNT: "[pcs], or no unit",
    Holds.DATE: "dates such as 2031-12-31, and no format in the header",
}


class Fit(IntEnum):
    """How surely a header names its column."""

    LOOSE = 0
    ALIAS = 1
    NAME = 2
    MAPPED = 3


@dataclass(frozen=True)
class Heading:
    """A header that names a column."""

    column: Column
    fit: Fit
    unit: Unit | None = None
    unit_is_implied: bool = False  # by the words, as in "AFR"
    unknown_unit: str = ""
    date_order: Order | None = None
    currency: str = ""

    def with_unit(self, text: str) -> "Heading | None":
        """This heading in the unit that `text` names, or None if it names none that suits the column."""
        if self.column.holds is Holds.DATE:
            text = text.casefold().strip("[]() ")
            if not _DATE_FORMAT.fullmatch(text):
                return None
            if _UNUSUAL_DATE_FORMAT.match(text):
                return replace(self, unknown_unit=text)
            orders: dict[str, Order] = {"dm": "dmy", "tm": "dmy", "дм": "dmy", "md": "mdy"}
            return replace(self, date_order=orders.get("".join(dict.fromkeys(fold(text)))[:2]))
        unit = parse_unit(text, self.column.holds)
        code = currency(text) if self.column.holds is Holds.MONEY else ""
        if unit is PLAIN:
            return replace(self, currency=code or self.currency)
        if unit == PERCENT and self.column.holds is Holds.RATE:  # a percentage of what time?
            unit = self.unit if self.unit and self.unit.is_percent else None
        return replace(self, unit=unit, unit_is_implied=False, currency=code) if unit else None


@cache
def _spellings(table: Table) -> dict[str, list[Heading]]:
    """What each folded header can mean, the surest meaning first."""
    spellings: dict[str, list[Heading]] = {}
    for column in table.columns:
        for fit, names in (Fit.NAME, [column.name]), (Fit.ALIAS, column.aliases), (Fit.LOOSE, column.loose_aliases):
            for name in names:
                words, _, unit = name.partition(" [")
                heading = Heading(column, fit, parse_unit(unit, column.holds) if unit else None, bool(unit))
                spellings.setdefault(fold(words), []).append(heading)
    return {words: sorted(headings, key=lambda heading: -heading.fit) for words, headings in spellings.items()}


def _splits(label: str) -> Iterator[tuple[str, str]]:
    """Each way to take a label as words and then a unit without brackets: "Lead time in days", "mtbf_h"."""
    for gap in re.finditer(r",? (?:in|v|ve|в) |[ _,]+|(?=[%/·×*])", label):
        if unit := label[gap.end() :]:
            yield label[: gap.start()], unit


@lru_cache(maxsize=4096)
def meanings(label: str, table: Table) -> tuple[Heading, ...]:
    """The columns of `table` that a tidy header can name, the surest first."""
    if len(label) > _LONGEST_HEADER:
        return ()
    spellings = _spellings(table)
    if whole := spellings.get(fold(label)):
        sign = "".join(char for char in label if category(char) == "Sc")  # folding has dropped it from "Price [€]"
        return tuple((sign and heading.with_unit(sign)) or heading for heading in whole)
    if (match := _BRACKETS.fullmatch(label)) and (named := spellings.get(fold(match[1]))):
        return tuple(filter(None, (_bracketed(heading, match[2]) for heading in named)))
    for words, unit in _splits(label):
        named = [heading for heading in spellings.get(fold(words), ()) if heading.column.holds in NUMERIC]
        if found := tuple(filter(None, (heading.with_unit(unit) for heading in named if not unit.isdigit()))):
            return found
    return ()


def sure_meanings(label: str, table: Table) -> list[Heading]:
    return [heading for heading in meanings(label, table)[:1] if heading.fit > Fit.LOOSE]


def _bracketed(heading: Heading, text: str) -> Heading | None:
    if found := heading.with_unit(text):
        return found
    if heading.column.holds in (Holds.DURATION, Holds.RATE):
        return replace(heading, unknown_unit=text, fit=min(heading.fit, Fit.ALIAS))
    # "Type (maker's)" is still the type, but "Stock (minimum)" is not the stock.
    return None if heading.column.holds in MEASURED else replace(heading, fit=Fit.LOOSE)


def resembles(label: str, table: Table) -> Column | None:
    """The column that an unknown header is close to: a misspelling of it, or its name with more words."""
    spellings = _spellings(table)
    words = re.findall(r"[^\W_]+", label[:_LONGEST_HEADER])
    stem = match[1] if (match := _BRACKETS.fullmatch(label[:_LONGEST_HEADER])) else label[:_LONGEST_HEADER]
    close = [_nearest_spelling(fold(stem), table)]
    close += [fold("".join(part)) for cut in range(1, len(words)) for part in (words[:-cut], words[cut:])]
    found = [spellings[name][0] for name in close if (len(name) > 2 or name == "λ") and name in spellings]
    telling = [heading for heading in found if heading.fit > Fit.LOOSE or heading.column.holds in NUMERIC]
    return max(telling, key=lambda heading: heading.fit > Fit.LOOSE).column if telling else None


@lru_cache(maxsize=1024)
def _nearest_spelling(folded: str, table: Table) -> str:
    return Speller(_spellings(table), likeness=0.75 if len(folded) < 6 else 0.8).nearest(folded)


class Glossary:
    """The meanings of headers: the declared ones, and those that the user gave as "header=Column [unit]"."""

    def __init__(self, mapping: Sequence[str] = ()) -> None:
        self._targets: dict[str, str] = {}
        self._unused: dict[str, str] = {}
        self._seen: set[str] = set()
        problems = []
        for text in mapping:
            header, _, target = (tidy(part) for part in text.rpartition("="))
            if fault := self._fault(header, target):
                problems.append(Problem(Place(f'--map "{text}"'), fault))
            self._targets[fold(header) or header] = target
            self._unused[fold(header) or header] = text
        if problems:
            raise SourceError(problems)

    def _fault(self, header: str, target: str) -> str:
        if not header:
            return 'Write the header, "=" and its meaning, as in "drive_days=Exposure [days]".'
        if self._targets.get(fold(header), target) != target:
            return f'"{header}" is given two meanings. Keep one.'
        found = [heading for table in (*TABLES, SETTINGS) for heading in sure_meanings(target, table)]
        if target and not found:
            names = Speller(column.name for table in TABLES for column in table.columns)
            return f'"{target}" is no column of any table.{names.hint(target.partition(" [")[0])}'
        return unit_fault(found[0]) if found else ""

    def meanings(self, label: str, table: Table) -> tuple[Heading, ...]:
        """The columns of `table` that a tidy header can name, the surest first."""
        if not self._targets:
            return meanings(label, table)
        name, unit = self._mapped_name(label)
        if name not in self._targets:
            return meanings(label, table)
        target = self._targets[name]
        found = sure_meanings(target, table)
        if target and not found:  # the meaning belongs to another table
            return meanings(label, table)
        if found and unit and found[0].unit is None:
            found = [_bracketed(found[0], unit) or found[0]]
        return tuple(replace(heading, fit=Fit.MAPPED) for heading in found)

    def _mapped_name(self, label: str) -> tuple[str, str]:
        match = _BRACKETS.fullmatch(label[:_LONGEST_HEADER])
        if match and fold(label) not in self._targets:
            return fold(match[1]), match[2]
        return fold(label) or label, match[2] if match else ""

    def is_mapped(self, label: str) -> bool:
        return self._mapped_name(label)[0] in self._targets

    def knows(self, label: str) -> bool:
        return any(self.meanings(label, table) for table in (*TABLES, SETTINGS))

    def note_header(self, label: str) -> None:
        """Records that a table which was read has this header."""
        self._seen.add(label)
        self._unused.pop(self._mapped_name(label)[0], None)

    def unused(self) -> list[Problem]:
        """An error for each meaning that was given to a header which no table has."""
        headers = Speller(sorted(self._seen))
        names = {text: tidy(text.rpartition("=")[0]) for text in self._unused.values()}
        return [
            Problem(Place(f'--map "{text}"'), f'No table has the header "{name}".{headers.hint(name) or " Check it."}')
            for text, name in names.items()
        ]


def unit_fault(heading: Heading) -> str:
    if not heading.unknown_unit:
        return ""
    return f'The unit of {heading.column.name} is "{heading.unknown_unit}". Use {UNIT_CHOICES[heading.column.holds]}.'
