"""A table function over whole columns in LibreOffice Calc, beside the exact range."""

import json
import math
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from openpyxl import Workbook
from openpyxl.utils import column_index_from_string
from scipy.stats import poisson

from benchmarks.macros import run_macro
from benchmarks.measure import Row, check, timed
from relxl_udfs.calc.addin import Calc
from relxl_udfs.calc.document import values_of

HEADERS = ("Type", "Installed", "Failure rate [1/h]", "Stock", "Repair time [h]")


def rows(quick: bool) -> Iterator[Row]:
    if not shutil.which("soffice"):
        print("LibreOffice is not installed, so Calc is left out.", file=sys.stderr)
        return
    size, last = (50, "E") if quick else (1000, "Z")
    exact, whole = f"A1:E{size + 1}", f"A:{last}"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        plain = _book(folder / "plain.xlsx", size)
        cases = {
            "stored, exact": {"book": _book(folder / "exact.xlsx", size, _formula(f"Types!{exact}")), "edits": 4},
            "stored, whole": {"book": _book(folder / "whole.xlsx", size, _formula(f"Types!{whole}")), "edits": 4},
            "typed, exact": {"book": plain, "typed": _formula(f"Types.{exact}").replace(",", ";"), "edits": 4},
            "typed, whole": {"book": plain, "typed": _formula(f"Types.{whole}").replace(",", ";"), "edits": 1},
            "copy": {"book": plain, "copied": whole, "edits": 1},
        }
        results = _in_calc(folder, cases)
    seconds = {case: time for case, (time, _, _) in results.items()}
    for case, (_, stock, risk) in results.items():
        check(case == "copy" or math.isclose(risk, poisson.sf(stock, 40 * 2e-6 * 8760)), f"LCM_table in Calc: {case}")
    work = f"An edit under `LCM_table` over `{whole}`, {size:,} types, in Calc"
    yield Row(f"{work}, loaded from .xlsx", "the exact range", seconds["stored, whole"], seconds["stored, exact"], 2)
    yield Row(
        f"{work}, typed",
        "Calc's own copy of those columns",
        seconds["typed, whole"],
        seconds["copy"],
        2,
        remark=f"The exact range takes {seconds['typed, exact']:.2g} s, and relxl's trimming {_trimming(last):.2g} s",
    )


def _trimming(last: str) -> float:
    """The seconds that relxl itself spends on the blank rows, once Calc has handed them over."""
    rows = tuple(("",) * column_index_from_string(last) for _ in range(1 << 20))
    seconds, (trimmed,) = timed(lambda: values_of([rows]))
    check(len(trimmed) == 1, "the trimmed range")
    return seconds


def _formula(types: str) -> str:
    return f'=INDEX(LCM_table("spares",{types},"Risk"),2,1)'


def _book(path: Path, size: int, formula: str | None = None) -> str:
    book = Workbook()
    book.create_sheet("Result")["A1"] = formula
    types = book.create_sheet("Types")
    for row in (HEADERS, *((f"T-{number}", 40 + number % 50, 2e-6, 0, 8760) for number in range(size))):
        types.append(row)
    book.save(path)
    return path.as_uri()


def _in_calc(folder: Path, cases: dict[str, dict[str, object]]) -> dict[str, tuple[float, int, float]]:
    calc = Calc(folder / "profile")
    calc.install()
    (folder / "cases.json").write_text(json.dumps(cases))
    run_macro(calc.profile, Path(__file__).with_name("calc_macro.py"), BENCHMARK_FOLDER=str(folder))
    return json.loads((folder / "results.json").read_text())
