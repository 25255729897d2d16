"""A macro that LibreOffice runs in its own Python: a planner types stocks into Types, sorts it, and types again."""

import json
import os
import time
from pathlib import Path
from typing import Any

EDITS = 3


def main(*_: object) -> None:
    import uno  # type: ignore[import-not-found,unused-ignore]

    path, context = Path(os.environ["BOOK"]), uno.getComponentContext()
    desktop = context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
    book = desktop.loadComponentFromURL(path.as_uri(), "_blank", 0, ())
    try:
        book.calculateAll()
        types = book.Sheets.getByName("Types")
        headers = types.getCellRangeByName("A1:CZ1").getDataArray()[0]
        seen = {"as built": _edits(book, types, headers.index("Stock"))}
        key = uno.createUnoStruct("com.sun.star.table.TableSortField")
        key.Field = headers.index("Unit cost")
        options = {"SortFields": uno.Any("[]com.sun.star.table.TableSortField", (key,)), "ContainsHeader": True}
        cursor = types.createCursor()
        cursor.gotoEndOfUsedArea(True)
        start = time.process_time()
        cursor.sort(
            tuple(uno.createUnoStruct("com.sun.star.beans.PropertyValue", k, 0, v, 0) for k, v in options.items())
        )
        book.calculate()
        seen["sorting"] = {"seconds": time.process_time() - start}
        seen["sorted"] = _edits(book, types, headers.index("Stock"))
    finally:
        book.close(True)
    path.with_suffix(".json").write_text(json.dumps(seen))


def _edits(book: Any, types: Any, stock: int) -> dict[str, Any]:
    """The least CPU time from typing a stock until all is computed, and whether Spares shows it for that type."""
    spares, times, shown = book.Sheets.getByName("Spares"), [], []
    column = spares.getCellRangeByName("A4:CZ4").getDataArray()[0].index("Stock")
    names = [name for (name,) in spares.getCellRangeByName("A1:A200000").getDataArray()]
    for row in range(1, EDITS + 1):
        start = time.process_time()
        types.getCellByPosition(stock, row).Value = 1000 + row
        book.calculate()
        times.append(time.process_time() - start)
        name = types.getCellByPosition(0, row).String
        shown.append(spares.getCellByPosition(column, names.index(name)).Value == 1000 + row)
    return {"seconds": min(times), "follows": all(shown), "last": name}
