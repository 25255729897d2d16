"""Puts the sheets of an LCM workbook together."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from relxl import progress
from relxl.analysis import Analysis
from relxl.plant.columns import Holds
from relxl.plant.model import Plant
from relxl.plant.tables import SETTINGS, TABLES
from relxl.sources.formats.lcm_version import FORMAT, FORMAT_NAME
from relxl.workbook.additions import write_record
from relxl.workbook.lambdas import LAMBDAS
from relxl.workbook.live import GENERATION
from relxl.workbook.sheets import actions, budget, notes, spares, summary, system_charts, systems, workings
from relxl.workbook.sheets.checks import SNAPSHOT
from relxl.workbook.sheets.inputs import write_inputs
from relxl.workbook.stamp import save_new
from relxl.workbook.xlsx.book import Book
from relxl.workbook.xlsx.sheet import literal

_OF_SYSTEMS = (systems.NAME, system_charts.NAME, systems.IMPORTANCE_SHEET, systems.CUT_SETS_SHEET)
_BEFORE_INPUTS = (summary.NAME, actions.NAME, spares.NAME, *_OF_SYSTEMS, budget.NAME)
_AFTER_INPUTS = (notes.NAME, workings.NAME)
RESULT_SHEETS = (*_BEFORE_INPUTS, *_AFTER_INPUTS)


def write_workbook(plant: Plant, path: str | Path, *, lambdas: bool = False) -> Analysis:
    """Writes the LCM workbook of a plant over whatever is at `path`, and returns the analysis that it shows."""
    book, analysis = Book(), Analysis(plant)
    for name in (*_BEFORE_INPUTS, *(table.name for table in (SETTINGS, *TABLES)), *_AFTER_INPUTS, SNAPSHOT):
        book.add_sheet(name)
    _write_results(book, analysis, write_inputs(book, plant), order=range(len(plant.types)))
    if lambdas:
        for name, formula in LAMBDAS.items():
            book.define(name, formula)
    save_new(book, Path(path))
    return analysis


def result_sheets(analysis: Analysis, order: Sequence[int]) -> Book:
    """The result sheets alone, for the workbook that the plant was read from. `order` is that of the types."""
    book = Book()
    for name in (*RESULT_SHEETS, SNAPSHOT):
        book.add_sheet(name)
    _write_results(book, analysis, analysis.plant, order)
    return book


def _write_results(book: Book, analysis: Analysis, in_book: Plant, order: Sequence[int]) -> None:
    """`in_book` is the plant with its origins in the workbook that the formulas will be in."""
    progress.report("Planning the spares")
    book.define(GENERATION, literal(_digest(analysis.plant)))
    rows = np.array(order, dtype=int)
    in_book = replace(in_book, types=in_book.types.iloc[rows])
    plan = spares.write_spares(book, in_book, analysis.spares.iloc[rows].set_axis(in_book.types.index))
    systems.write_systems(book, analysis)
    system_charts.write_charts(book.sheets[system_charts.NAME], analysis)
    progress.report("Listing the actions")
    actions.write_actions(book.sheets[actions.NAME], analysis)
    budget.write_budget(book.sheets[budget.NAME], analysis)
    notes.write_notes(book.sheets[notes.NAME], analysis)
    summary.write_summary(book.sheets[summary.NAME], analysis, plan, workings.write_workings(book, in_book, plan))

    # A sheet with nothing to show is hidden, not dropped, so that references to it always hold.
    idle = [
        *(_OF_SYSTEMS if analysis.plant.structure.empty else ()),
        *([budget.NAME] * analysis.budget_plan.curve.empty),
    ]
    for name in idle:
        book.sheets[name].layout.sheet_state = "hidden"
    book.sheets[SNAPSHOT].layout.sheet_state = "veryHidden"
    book.define(FORMAT_NAME, str(FORMAT))
    write_record(book, [book.sheets[name] for name in RESULT_SHEETS])


def _digest(plant: Plant) -> str:
    """Tells apart the inputs that results were computed from."""
    digest = hashlib.sha256(repr(replace(plant.settings, stated=frozenset())).encode())
    for table in TABLES:
        rows = plant.table(table)
        names = {key: rows[key].map(repr) for key, column in table.by_key.items() if column.holds is Holds.NAMES}
        digest.update(np.sort(pd.util.hash_pandas_object(rows.assign(**names), index=False)).tobytes())
    return digest.hexdigest()[:12]
