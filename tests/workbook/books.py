"""Reads and edits workbooks as other programs do."""

import zipfile
from datetime import date
from itertools import zip_longest

import numpy as np
import openpyxl
import pytest
from openxml_audit import OpenXmlValidator
from python_calamine import CalamineWorkbook, SheetVisibleEnum

from relxl.analysis.results import RESULTS, cells
from relxl.plant.model import Plant, Settings, frame
from relxl.plant.tables import TYPES
from relxl.workbook.xlsx.package import EditablePackage

TODAY = date(2027, 1, 1)
HEADER_ROW = 4


def stored(path):
    """The values that a viewer shows without calculating, by sheet and row."""
    with CalamineWorkbook.from_path(path) as book:
        return {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}


def records(rows):
    """The rows of a result sheet, each by its headers."""
    return [dict(zip(rows[HEADER_ROW - 1], row, strict=True)) for row in rows[HEADER_ROW:] if row[0] != ""]


def same(one, other, rel=1e-9):
    if isinstance(one, float | int) and isinstance(other, float | int):
        return one == pytest.approx(other, rel=rel, abs=1e-13 if 0 in (one, other) else 0)
    return (None if one == "" else one) == (None if other == "" else other)


def differences(book, recalculated):
    theirs = stored(recalculated)
    return [(name, *found) for name, rows in stored(book).items() for found in differing_cells(rows, theirs[name])]


def differing_cells(ours, theirs, rel=1e-9):
    return [
        (row, column, *pair)
        for row, cells in enumerate(zip_longest(ours, theirs, fillvalue=()), 1)
        for column, pair in enumerate(zip_longest(*cells), 1)
        if not same(*pair, rel)
    ]


def disagreements(sheet, analysis):
    """Where the live columns of a Spares sheet differ from Python's plan."""
    header, *rows = cells("spares", analysis.spares)
    plan = {row[0]: dict(zip(header, row, strict=True)) for row in rows}
    live = [field for field in RESULTS["spares"] if "prudent" not in field.key]
    live = [field for field in live if field.key not in ("notes", "rate_rising", "period_h")]
    return [
        (shown["Type"], field.key, shown[field.title], plan[shown["Type"]][field.key])
        for shown in records(sheet)
        for field in live
        if not same(*map(textbook, (shown[field.title], plan[shown["Type"]][field.key])))
    ]


def textbook(value):
    """What the plan adds to a status follows only the stock."""
    return "OK" if value == "See Plan" else value


def audit(path):
    return [str(finding) for finding in OpenXmlValidator().validate(path).errors]


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def own_parts(path):
    """The sheets that are the planner's, and all that hangs on them."""
    package, sheets = EditablePackage(path.read_bytes()), stored(path)
    is_ours = {name: name == "Snapshot" or "Written by relxl." in str(rows[1:2]) for name, rows in sheets.items()}
    found = [part for name, part in package.sheets().items() if not is_ours[name]]
    for part in found:
        found += [link.target for link in package.relationships(part) if link.target in package.parts.keys() - found]
    return {part: package.read(part) for part in found}


def visible(path):
    with CalamineWorkbook.from_path(path) as book:
        return [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]


class Editor:
    """`with Editor(path) as book:` saves the changes, as a planner would."""

    def __init__(self, path):
        self.path, self.book = path, openpyxl.load_workbook(path)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.book.save(self.path)

    def __getitem__(self, sheet):
        return self.book[sheet]

    def cell(self, sheet, key, header):
        column = next(cell.column for cell in self[sheet][1] if cell.value.split(" [")[0] == header)
        row = next(cell.row for cell in self[sheet]["A"] if cell.value.split(" [")[0] == key)
        return self[sheet].cell(row, column)


def random_plant(size, seed):
    """Types of every stage and every source of rate, with blanks and zeros among them."""
    random = np.random.default_rng(seed)

    def sometimes(values, share):
        return np.where(random.random(size) < share, values, np.array(None).astype(values.dtype))

    def spread(low, high):
        return np.exp(random.uniform(np.log(low), np.log(high), size))

    def days(low, high):
        return random.integers(low, high, size).astype("timedelta64[D]")

    production_end = np.datetime64(TODAY) + days(-5000, 3000) * (random.random(size) < 0.95)
    field, weibull = sometimes(np.ones(size), 0.5), sometimes(np.ones(size), 0.5)
    types = frame(
        TYPES,
        type=[f"T{number}" for number in range(size)],
        installed=sometimes(np.floor(spread(0.8, 3000)), 0.95),
        failure_rate=sometimes(spread(1e-9, 1e-4) * (random.random(size) < 0.9), 0.5),
        mtbf=sometimes(spread(1e4, 1e7), 0.3),
        failures=field * random.poisson(2, size),
        exposure=field * spread(1e5, 1e7),
        shape=weibull * random.uniform(0.7, 4, size),
        scale=weibull * spread(3e4, 1e6),
        stock=sometimes(np.floor(spread(0.5, 300)), 0.9),
        repair_time=sometimes(np.floor(spread(0.7, 400)) * 24, 0.5),
        production_end=sometimes(production_end, 0.8),
        support_end=sometimes(production_end + days(0, 4000) * (random.random(size) < 0.8), 0.8),
        replacement_date=sometimes(np.datetime64(TODAY) + days(-300, 9000), 0.3),
        risk=sometimes(np.where(random.random(size) < 0.8, spread(1e-3, 0.9), spread(1e-20, 1e-3)), 0.5),
        unit_cost=sometimes(np.round(spread(1, 1e4)), 0.9),
    )
    settings = {"as_of": TODAY, "horizon": date(2045, 6, 30), "repair_time": 1440.0}
    return Plant(Settings(**settings, stated=frozenset(settings)), types)
