"""The workbook that tries every function, and every kind of live formula, in the user's own spreadsheet.

It stores no results, so it cannot say that all pass until the spreadsheet has computed them. Expected values are the
catalogue's examples and, for the table functions, native formulas over the example plant.
"""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np
from openpyxl.utils import absolute_coordinate

from relxl.analysis.results import RESULTS
from relxl.plant.columns import Table
from relxl.plant.tables import COMPONENTS, HISTORY, LINKS, SETTINGS, STRUCTURE, TYPES
from relxl.workbook import look
from relxl.workbook.example import EXAMPLE_TABLES
from relxl.workbook.sheets.inputs import usual_sheet
from relxl.workbook.xlsx.book import Book
from relxl.workbook.xlsx.formulas import quoted, reference
from relxl.workbook.xlsx.listing import Listed
from relxl.workbook.xlsx.sheet import Sheet
from relxl_udfs import live_check
from relxl_udfs.catalogue import literal
from relxl_udfs.functions import FUNCTIONS

ALL_PASS = "ALL PASS"
VERDICT = "A2"
FIRST_ROW = 6

_TABLES = (TYPES, SETTINGS, COMPONENTS, STRUCTURE, LINKS, HISTORY)
_PLANT = "structure_table,components_table,types_table,settings_table,links_table,history_table"
_TYPE, _BRIDGE = "PS-24B", "Plant network"
_ADVICE = (
    "If the cell above is empty, enable editing and recalculate (Excel: Ctrl+Alt+F9; Calc: Ctrl+Shift+F9). "
    "The checks called Live need no add-in. If all others fail, run relxl addin status. The plant is invented."
)


@dataclass(frozen=True)
class Check:
    """`expected` is a value, or a native formula that starts with =."""

    subject: str
    formula: str
    expected: float | str


def checks() -> Iterator[Check]:
    for function in FUNCTIONS.values():
        for example in function.examples:
            formula = function.formula(*example.arguments)
            if isinstance(example.gives, tuple | np.ndarray):
                for (row, column), value in np.ndenumerate(np.atleast_2d(example.gives)):
                    yield Check(function.name, f"INDEX({formula},{row + 1},{column + 1})", float(value))
            else:
                yield Check(function.name, formula, example.gives)
    yield from _table_checks()
    yield Check("A range spills", "INDEX(R_exp({1E-6;2E-6},8760),2,1)", "=EXP(-2E-6*8760)")
    yield Check("Blanks are skipped", "R_series(0.9,Working!D1:D2)", 0.9)
    for subject, formula, error_type in (
        ("A blank is no zero: #VALUE!", "R_exp(Working!D1:D2,8760)", 3),
        ("Text is no number: #VALUE!", 'R_series(0.9,"high")', 3),
        ("1.2 is no probability: #NUM!", "R_series(1.2)", 6),
    ):
        yield Check(subject, f"ERROR.TYPE(SUM({formula}))", error_type)  # SUM would skip mere text
    yield Check("An error is passed on", "1*ISNA(R_series(0.9,Working!E1))", 1)
    yield Check("Last_error", "LEFT(IFERROR(R_series(1.5),Last_error()),18)", "R_series: r is 1.5")


def _table_checks() -> Iterator[Check]:
    plan = "LCM_spares(types_table,settings_table,components_table,history_table)"
    yield Check("LCM_spares", f"ROWS({plan})", "=ROWS(types_table)")
    for key in ("risk", "required_stock", "replace_by"):
        yield Check("LCM_spares", _pick(plan, "spares", _TYPE, key), f"=native_{key}")
    yield Check("LCM_systems", _pick(f"LCM_systems({_PLANT})", "systems", _BRIDGE, "q"), "=native_q")
    importance = f"LCM_importance({_PLANT})"
    birnbaum = f'INDEX({importance},MATCH("Cross link",INDEX({importance},0,2),0),{_column("importance", "birnbaum")})'
    yield Check("LCM_importance", birnbaum, "=q_without_cross-q_with_cross")
    cut_sets = f"LCM_cut_sets({_PLANT})"
    yield Check("LCM_cut_sets", _pick(cut_sets, "cut-sets", _BRIDGE, "total"), 4)
    yield Check("LCM_cut_sets", _pick(cut_sets, "cut-sets", _BRIDGE, "probability"), "=native_cut")
    of_any = 'LCM_table("spares",settings_table,history_table,types_table,components_table,"Type","Replace by"{})'
    yield Check("LCM_table", f"INDEX({of_any.format('')},1,2)", "Replace by")
    yield Check("LCM_table", f'VLOOKUP("{_TYPE}",{of_any.format("")},2,FALSE)', "=native_replace_by")
    as_text = f"""VLOOKUP("{_TYPE}",{of_any.format(',"dates as text"')},2,FALSE)"""
    yield Check("LCM_table", f"LEFT({as_text},5)", '=YEAR(native_replace_by)&"-"')
    yield Check("R_system", f'R_system("{_BRIDGE}",interval_h,{_PLANT})', "=1-native_q")


def _pick(table: str, name: str, row: str, key: str) -> str:
    return f'VLOOKUP("{row}",{table},{_column(name, key)},FALSE)'


def _column(name: str, key: str) -> int:
    return [field.key for field in RESULTS[name]].index(key) + 1


def _working() -> dict[str, str]:
    """The native formulas behind the expected values, by the name of their cell."""

    def look_up(table: str, key: str, header: str) -> str:
        return f'VLOOKUP({key},{table}_table,MATCH("{header}",INDEX({table}_table,1,0),0),FALSE)'

    def rate(key: str) -> str:
        fit, mtbf = look_up("types", key, "Failure rate [FIT]"), look_up("types", key, "MTBF [years]")
        return f"IF({fit}>0,{fit}*1E-9,1/({mtbf}*8760))"

    def of_type(header: str) -> str:
        return look_up("types", f'"{_TYPE}"', header)

    def q(component: str) -> str:
        return "1-EXP(-interval_h*" + rate(look_up("components", f'"{component}"', "Type")) + ")"

    hours_to_risk = "GAMMA.INV(accepted_risk,spares_held+1,1)/demand_per_h"
    return {
        "accepted_risk": look_up("settings", '"Risk"', "Value"),
        "interval_h": look_up("settings", '"Outage interval [years]"', "Value") + "*8760",
        "spares_held": of_type("Stock"),
        "demand_per_h": of_type("Installed") + "*" + rate(f'"{_TYPE}"'),
        "demand": f"demand_per_h*{of_type('Repair time [days]')}*24",
        "native_risk": "GAMMA.DIST(demand,spares_held+1,1,TRUE)",
        "native_required_stock": "SUMPRODUCT(--(GAMMA.DIST(demand,ROW(D1:D100),1,TRUE)>accepted_risk))",
        "native_replace_by": f"{of_type('Support end')}+INT({hours_to_risk}/24)",
        **{f"q_{letter.lower()}": q(f"Switch {letter}") for letter in "ABCD"},
        "q_cross": q("Cross link"),
        "q_with_cross": "1-(1-q_a*q_b)*(1-q_c*q_d)",
        "q_without_cross": "(1-(1-q_a)*(1-q_c))*(1-(1-q_b)*(1-q_d))",
        "native_q": "(1-q_cross)*q_with_cross+q_cross*q_without_cross",
        "native_cut": "MAX(q_a*q_b,q_c*q_d,q_a*q_cross*q_d,q_b*q_cross*q_c)",
    }


def workbook() -> Book:
    book = Book()
    verdicts = book.add_sheet("Self-check")
    of_formulas = [Check(subject, formula, live_check.ROWS) for subject, formula in live_check.write_live(book)]
    _write_checks(verdicts, [*checks(), *of_formulas])
    working = book.add_sheet("Working")
    for row, (name, formula) in enumerate(_working().items(), 1):
        working.put(row, 0, name, look.TEXT)
        working.put(row, 1, None, look.PLAIN, formula)
        book.define(name, reference(working.name, 1, row))
    working.put(1, 4, None, look.PLAIN, "NA()")
    working.put(1, 5, "This error, and the blank cells to its left, are inputs of the checks.", look.REMARK)
    for column in (0, 1):
        working.set_width(column, 24)
    for table in _TABLES:
        _write_table(sheet := book.add_sheet(usual_sheet(table)), table)
        book.define(f"{table.key}_table", f"{quoted(sheet.name)}!{absolute_coordinate(sheet.extent)}")
    return book


def _write_checks(sheet: Sheet, listed: list[Check]) -> None:
    total, nothing = len(listed), [None] * len(listed)
    native = [str(c.expected)[1:] if str(c.expected).startswith("=") else literal(c.expected) for c in listed]
    close = "AND(ISNUMBER([result]),ABS([result]-[expected])<=1E-9*ABS([expected]))"
    outcome = f'IF(IFERROR(IF(ISNUMBER([expected]),{close},EXACT([result],[expected])),FALSE),"pass","FAIL")'
    columns = [
        Listed("subject", "Function", [check.subject for check in listed], look.TEXT, width=30),
        Listed("formula", "Formula", [check.formula for check in listed], look.PROSE, width=90),
        Listed("result", "Result", nothing, look.PLAIN, [check.formula for check in listed], width=20),
        Listed("expected", "Expected", nothing, look.PLAIN, native, width=20),
        Listed("outcome", "Outcome", nothing, look.WORD, [outcome] * total),
    ]
    listing = look.table(sheet, FIRST_ROW - 1, columns)
    look.fit(listing)
    look.colour_words(listing, "outcome", {"pass": look.GOOD, "FAIL": look.BAD})
    passed = f'COUNTIF({listing.block("outcome")},"pass")'
    verdict = f'IF({passed}={total},"{ALL_PASS}","FAIL: "&({total}-{passed})&" of {total} checks")'
    sheet.put(1, 0, "relxl self-check", look.TITLE)
    sheet.put(2, 0, None, look.HEADING, verdict)
    sheet.put(3, 0, _ADVICE, look.REMARK)
    look.highlight(sheet, VERDICT, f'{VERDICT}="{ALL_PASS}"', look.GOOD)
    look.highlight(sheet, VERDICT, f'{VERDICT}<>"{ALL_PASS}"', look.BAD)
    look.set_page(sheet)
    sheet.layout.freeze_panes = f"A{FIRST_ROW}"


def _write_table(sheet: Sheet, table: Table) -> None:
    with (EXAMPLE_TABLES / f"{table.key}.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.reader(file))
    for column, (header, *texts) in enumerate(zip(*rows, strict=True)):
        values = list(map(_typed, texts))
        sheet.put(1, column, header, look.HEADER)
        sheet.put_down(2, column, values, [look.DATE if isinstance(value, date) else look.TEXT for value in values])
        sheet.set_width(column, look.text_width([header, *texts]))


def _typed(text: str) -> float | date | str | None:
    """What the cell would hold if a user had typed `text`."""
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        return date.fromisoformat(text)
    if re.fullmatch(r"[\d.]+(e-?\d+)?%?", text):
        return float(text.rstrip("%")) / (100 if text.endswith("%") else 1)
    return text or None
