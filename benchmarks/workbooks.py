"""Building and refreshing workbooks, as whole commands."""

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import openpyxl
import pandas as pd
from python_calamine import CalamineWorkbook
from scipy import stats

from benchmarks import plants
from benchmarks.measure import GB, RELXL, Finished, Row, check, run, timed

Sheets = dict[str, list[list[Any]]]


def rows(quick: bool) -> Iterator[Row]:
    types, components, books = (100, 100, 4) if quick else (10_000, 5000, 40)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        small = _build_types(folder / "types", types)
        yield beside_openpyxl(small, folder / "types.xlsx", f"{types:,} types", target=1)
        yield _scaling(f"{10 * types:,} types", _build_types(folder / "more types", 10 * types), small, GB)
        small = _build_systems(folder / "systems", components)
        yield _scaling(
            f"{10 * components:,} components", _build_systems(folder / "more systems", 10 * components), small
        )
        yield _refresh(folder / "plants", books)


def _build_types(folder: Path, size: int) -> Finished:
    types = plants.write_types(folder, size)
    finished, plan = _build(folder, "Spares")
    supported = (plan.Stage != "III").to_numpy()
    mean = types.Installed * types["Failure rate [FIT]"] * 1e-9 * plants.REPAIR_HOURS
    check(np.array_equal(plan["Required stock"][supported], stats.poisson.ppf(0.95, mean[supported])), "the stock")
    return finished


def _build_systems(folder: Path, size: int) -> Finished:
    rates = plants.write_systems(folder, size)["Failure rate [FIT]"].to_numpy() * 1e-9
    finished, tree = _build(folder, "Systems")
    a, b, c, d, e, f, g, *single = np.exp(-8760 * rates).reshape(-1, plants.COMPONENTS_IN_A_SYSTEM).T
    r = (a * b + a * c + b * c - 2 * a * b * c) * (1 - (1 - d * e) * (1 - f * g)) * np.prod(single, axis=0)
    q = tree.set_index(tree.columns[0])["Q: fails within 1 year"][[f"S{number}" for number in range(len(r))]]
    check(np.allclose(q, 1 - r, rtol=1e-9, atol=0), "Q of the systems")
    return finished


def _build(folder: Path, sheet: str) -> tuple[Finished, pd.DataFrame]:
    finished = run([*RELXL, "build", folder, "-o", book := folder.with_suffix(".xlsx")])
    return finished, pd.read_excel(book, sheet, header=3, engine="calamine")


def beside_openpyxl(ours: Finished, book: Path, what: str, target: float) -> Row:
    """The peer only writes the values that relxl's workbook shows, and its start-up is not counted."""
    sheets = _values(book)

    def write() -> None:
        plain = openpyxl.Workbook(write_only=True)
        for name, lines in sheets.items():
            sheet = plain.create_sheet(name)
            for line in lines:
                sheet.append(line)
        plain.save(book.with_name("plain.xlsx"))

    theirs_s, _ = timed(write)
    cells = sum(value is not None for lines in sheets.values() for line in lines for value in line)
    beside = f"openpyxl writing its {cells:,} values"
    return Row(f"`relxl build`, {what}", beside, ours.seconds, theirs_s, target, ours.peak_bytes)


def _scaling(size: str, large: Finished, small: Finished, most_bytes: int = 2 * GB) -> Row:
    work = f"`relxl build`, {size}"
    return Row(work, "a tenth of the size", large.seconds, small.seconds, 12, large.peak_bytes, most_bytes=most_bytes)


def _refresh(folder: Path, size: int) -> Row:
    run([*RELXL, "new", example := folder.with_suffix(".xlsx"), "--example"])
    finished, results = {}, {}
    for jobs in (1, 2):
        folder.mkdir()
        books = [shutil.copy(example, folder / f"{number}.xlsx") for number in range(size)]
        finished[jobs] = run([*RELXL, "refresh", folder, "--jobs", str(jobs)])
        results[jobs] = [_values(book) for book in books]
        shutil.rmtree(folder)
    check(results[1] == results[2] and finished[2].output.count("Refreshed") == size, "the refreshed workbooks")
    work = f"`relxl refresh`, {size} example workbooks, 2 jobs"
    return Row(work, "1 job", finished[2].seconds, finished[1].seconds, 1 / 1.7, finished[2].peak_bytes)


def _values(book: Path) -> Sheets:
    with CalamineWorkbook.from_path(book) as sheets:
        stored = {name: sheets.get_sheet_by_name(name).to_python() for name in sheets.sheet_names}
    return {name: [[None if cell == "" else cell for cell in line] for line in lines] for name, lines in stored.items()}
