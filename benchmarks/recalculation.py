"""What an edit costs in the live workbook, in LibreOffice Calc's CPU time."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks import plants
from benchmarks.macros import run_macro
from benchmarks.measure import RELXL, Row, check, run
from relxl_udfs.calc.office import Profile

_MACRO = Path(__file__).with_name("typing_in_calc.py")


def rows(quick: bool) -> Iterator[Row]:
    size = 100 if quick else 10_000
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        plants.write_types(source := folder / "plant", size)
        dated = _typed_into(source, folder / "dated.xlsx")
        lines = (source / "settings.csv").read_text().splitlines(keepends=True)
        (source / "settings.csv").write_text("".join(line for line in lines if not line.startswith("As of")))
        undated = _typed_into(source, folder / "undated.xlsx")
    work, plain_s = f"Typing a stock in Calc, {size:,} types", dated["as built"]["seconds"]
    remark = f"The sort itself: {dated['sorting']['seconds']:.2g} s"
    yield Row(f"{work}, after sorting Types", "not sorted", dated["sorted"]["seconds"], plain_s, 3, remark=remark)
    yield Row(f"{work}, As of blank", "As of given", undated["as built"]["seconds"], plain_s, 3)


def _typed_into(source: Path, book: Path) -> dict[str, Any]:
    run([*RELXL, "build", source, "-o", book])
    run_macro(Profile(book.with_name("profile")), _MACRO, BOOK=str(book))
    seen: dict[str, Any] = json.loads(book.with_suffix(".json").read_text())
    check(seen["as built"]["follows"] and seen["sorted"]["follows"], "the stock on Spares")
    check(seen["as built"]["last"] != seen["sorted"]["last"], "the order of Types")
    return seen
