"""The part of the self-check that needs no add-in: one formula of each kind that an LCM workbook uses, filled down.

The answers are worked by hand, or in closed form, for the three invented types of `_INPUTS`.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from relxl.plant.model import Cell
from relxl.plant.tables import TYPES
from relxl.plant.units import FIT, Unit
from relxl.workbook import live, look
from relxl.workbook.sheets.spares.formulas import search_start, stock_for
from relxl.workbook.xlsx.book import Book
from relxl.workbook.xlsx.formulas import exact_pattern, holds, quoted, reference
from relxl.workbook.xlsx.listing import Listed, Listing

SHEET, INPUT_SHEET = "Live", "Live inputs"

_LONG_TEXT = "A text too long for a formula. " * 10
# The rows stand in another order than on the sheet of formulas, as they do once Types is sorted.
_INPUTS: dict[str, list[Cell]] = {
    "type": ["Bx", "B*", "A"],
    "stock": [2, 1, 0],
    "failure_rate": [4000, 2000, 1000],
    "support_end": [None, 2031, date(2030, 7, 2)],
    "installed": [7, 2.5, "n/a"],
    "description": ["third", _LONG_TEXT, "first"],
}
_NAMES, _MEANS, _RISK = ["A", "B*", "Bx"], (1, 2, 4), 0.05
_ENOUGH = [math.exp(-1), 3 * math.exp(-2), 13 * math.exp(-4)]  # P(at most 0, 1 and 2 failures)
_HOURS = 1_000_000
ROWS = len(_NAMES)


@dataclass(frozen=True)
class Kind:
    """In `formula`, [key] is the cell of that kind in the same row. Without answers it is only a step."""

    key: str
    subject: str
    formula: str
    answers: Sequence[Cell] = ()


def kinds() -> Iterator[Kind]:
    yield from _lookups()
    yield from _spares()
    yield from _summaries()


def _read(key: str, unit: Unit | None = None, otherwise: str = live.BLANK) -> str:
    return str(live.input_formula(TYPES.by_key[key], f"INDEX(live_{key},[row])", unit, [], np.array([]), otherwise))


def _cells(key: str) -> str:
    return reference(INPUT_SHEET, list(_INPUTS).index(key), 2, 1 + ROWS)


def _lookups() -> Iterator[Kind]:
    names = _cells("type")
    yield Kind("number", "the row's own number", "ROW()-1", [1, 2, 3])
    found = "IF(INDEX(live_type,[number])=[pattern],[number],MATCH([pattern],live_type,0))"
    yield Kind("row", "a type is found, * and all", found, [4, 3, 2])
    yield Kind("slowly", "a long name is found", f"LOOKUP(2,1/({names}=[name]),ROW({names}))", [4, 3, 2])
    yield Kind("beside", "another sheet, row by row", f"{quoted(INPUT_SHEET)}!$B2", [2, 1, 0])
    yield Kind("stock", "a count is read", _read("stock"), [0, 1, 2])
    yield Kind("rate", "a unit is converted", _read("failure_rate", FIT), [1e-6, 2e-6, 4e-6])
    days: list[Cell] = [date(2030, 7, 2), date(2031, 12, 31), 0]
    yield Kind("day", "a date, a year and a blank", _read("support_end", otherwise="0"), days)
    refused = f'IF(ISERROR({_read("installed")}),"refused","read")'
    yield Kind("refused", "text and 2.5 are no count", refused, ["refused", "refused", "read"])
    yield Kind("long", "a long text is known", f"1*{holds('INDEX(live_description,[row])', _LONG_TEXT)}", [0, 1, 0])
    yield Kind("never", "a blank date never comes", f"1*(DATE(2031,1,1)>={_read('support_end')})", [1, 0, 0])


def _spares() -> Iterator[Kind]:
    yield Kind("accepted_risk", "Accepted risk", str(_RISK))
    yield Kind("mean", "expected failures", f"[rate]*{_HOURS}", _MEANS)
    yield Kind("enough", "the stock is enough", "POISSON.DIST([stock],[mean],TRUE)", _ENOUGH)
    yield Kind("risk", "the risk", "GAMMA.DIST([mean],[stock]+1,1,TRUE)", [1 - chance for chance in _ENOUGH])
    yield Kind("lasts", "how long the stock lasts", "GAMMA.INV([risk],[stock]+1,1)", _MEANS)
    yield Kind("uncertain", "the risk at an uncertain rate", "BETA.DIST(0.5,[stock]+1,2,TRUE)", [3 / 4, 1 / 2, 5 / 16])
    yield Kind("start", "where the search starts", search_start("mean"), [2, 4, 7])
    yield Kind("required", "the required stock", stock_for("mean", "start"), [3, 5, 8])
    yield Kind(
        "weibull", "a Weibull mean", "GAMMA(1+[number]/2)", [math.sqrt(math.pi) / 2, 1, 0.75 * math.sqrt(math.pi)]
    )
    yield Kind("chosen", "a choice from a list", 'CHOOSE(MATCH([refused],{"read","refused"},0),10,20)', [20, 20, 10])
    joined = 'MID(IF([stock]>0,", some","")&IF(OR([stock]>1,[stock]=0),", even",""),3,99)'
    yield Kind("joined", "words are joined", joined, ["even", "some", "some, even"])
    yield Kind("year", "a date's year", "IFERROR(YEAR(1/(1/[day])+0.5),0)", [2030, 2031, 0])


def _summaries() -> Iterator[Kind]:
    stocks, rates, days = _cells("stock"), _cells("failure_rate"), "live_support_end"
    counted = f'COUNTIF({stocks},">="&[number])+10*COUNTIFS({stocks},">0",{rates},">"&1500*[number])'
    yield Kind("counted", "counts", counted, [22, 11, 0])
    yield Kind("total", "a total", f"ROUND(MIN(SUM({stocks}),MAX([number],2))/3,2)", [0.67, 0.67, 1])
    yield Kind("pooled", "the sum of some rows", f"SUMIF({stocks},[stock],{rates})", [1000, 2000, 4000])
    least = f"SUMPRODUCT(MIN({rates}/10000+({stocks}<>[stock])))"
    yield Kind("least", "the least of some rows", least, [0.1, 0.2, 0.4])
    filled = f"[number]*(ROWS({days})-COUNTBLANK({days}))+10*COUNT({days})+100*COUNTA({days})"
    yield Kind("filled", "filled cells are counted", filled, [323, 326, 329])
    yield Kind("changed", "changed cells are counted", f"SUMPRODUCT(--({stocks}<>[number]))", [2, 2, 3])
    installed = _cells("installed")
    weighted = f"SUMPRODUCT({installed},MOD(ROW({installed})^2,[number]+4)+1)"
    yield Kind("weighted", "a weighted sum skips text", weighted, [47.5, 45, 42.5])
    yield Kind("typed", "formulas are told from values", "SUMPRODUCT(--ISFORMULA([name]:[row]))", [2, 2, 2])
    yield Kind("today", "today", "1*(TODAY()>DATE(2020,[number],1))", [1, 1, 1])


def write_live(book: Book) -> Iterator[tuple[str, str]]:
    """Writes the sheets. Gives the subject of each kind, and a formula that counts its right rows."""
    sheet, inputs, listed = book.add_sheet(SHEET), book.add_sheet(INPUT_SHEET), list(kinds())
    given = [Listed(key, TYPES.by_key[key].name, values, look.TEXT) for key, values in _INPUTS.items()]
    for key, position in _fitted(look.table(inputs, 1, given)).positions.items():
        book.define(f"live_{key}", reference(INPUT_SHEET, position))
    names = [
        Listed("name", "Type", _NAMES, look.NAME),
        Listed("pattern", "Name to look for", list(map(exact_pattern, _NAMES)), look.NAME),
    ]
    formulas = [Listed(kind.key, kind.subject, [None] * ROWS, look.PLAIN, kind.formula, width=16) for kind in listed]
    computed = _fitted(look.table(sheet, 1, [*names, *formulas]))
    known = [Listed(kind.key, "Known answer", kind.answers or [None] * ROWS, look.PLAIN) for kind in listed]
    answers = look.table(sheet, computed.last_row + 2, known, len(names))
    for kind in (kind for kind in listed if kind.answers):
        ours, right = computed.area(kind.key).reference, answers.area(kind.key).reference
        same = f"{ours}={right}" if isinstance(kind.answers[0], str) else f"ABS({ours}-{right})<=1E-9*ABS({right})"
        yield f"Live: {kind.subject}", f"SUMPRODUCT(--({same}))"


def _fitted(listing: Listing) -> Listing:
    look.fit(listing)
    return listing
