"""A table function that is called again and again, as in a filled column."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from python_calamine import CalamineWorkbook

from benchmarks.measure import RELXL, Row, check, run, timed
from relxl.analysis import Analysis
from relxl.sources import read_plant
from relxl_udfs.excel import R_system

NODE = "Drum level control"


def rows(quick: bool) -> Iterator[Row]:
    calls = 20 if quick else 1000
    with tempfile.TemporaryDirectory() as folder:
        run([*RELXL, "new", book := Path(folder, "plant.xlsx"), "--example"])
        with CalamineWorkbook.from_path(book) as sheets:
            names = "Structure", "Components", "Types", "Settings", "Links", "Failure history"
            ranges = [sheets.get_sheet_by_name(name).to_python() for name in names]
        hours = np.linspace(1, 8760, calls)
        # This also loads every module, so that the first call is not slowed by imports.
        expected = Analysis(read_plant([book])).structure.reliability(NODE, hours).r
    first_s, _ = timed(lambda: R_system(NODE, 8760.0, *ranges))
    all_s, answers = timed(lambda: [R_system(NODE, t, *ranges) for t in hours.tolist()])
    check(np.allclose(answers, expected, rtol=1e-12, atol=0), "R_system")
    yield Row(f"Each of {calls:,} `R_system` calls on the example", "the first call", all_s / calls, first_s, 0.1)
