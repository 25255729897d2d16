"""Runs in LibreOffice's own Python, and times the edits that `benchmarks.calc` asks for."""

import json
import os
import time
from itertools import count, islice
from pathlib import Path
from typing import Any

_STOCKS = count(1)  # each is new, or relxl would answer from its cache


def main(*_: object) -> None:
    import uno

    folder, context = Path(os.environ["BENCHMARK_FOLDER"]), uno.getComponentContext()
    desktop = context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
    results = {}
    for name, case in json.loads((folder / "cases.json").read_text()).items():
        book = desktop.loadComponentFromURL(case["book"], "_blank", 0, ())
        try:
            results[name] = _time(book, case)
        finally:
            book.close(True)
    (folder / "results.json").write_text(json.dumps(results))


def _time(book: Any, case: dict[str, Any]) -> tuple[float, int, float]:
    """The least time from an edit to its result; and the last stock, with its result."""
    types, cell = book.Sheets.getByName("Types"), book.Sheets.getByName("Result").getCellRangeByName("A1")
    if "typed" in case:
        cell.setFormula(case["typed"])
    times = []
    for stock in islice(_STOCKS, case["edits"]):
        start = time.perf_counter()
        types.getCellRangeByName("D2").setValue(stock)
        if "copied" in case:
            types.getCellRangeByName(case["copied"]).getDataArray()
        result = cell.getValue()
        times.append(time.perf_counter() - start)
    return min(times), stock, result
