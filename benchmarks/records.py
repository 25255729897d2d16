"""A plant's records as they are kept: a long log of movements, and a refinery's sheet with a column for each month."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import GB, RELXL, Finished, Row, check, run
from benchmarks.workbooks import beside_openpyxl

REFINERY = Path(__file__).parents[2] / "shared" / "data" / "demand" / "refinery.xls"
FIRST_DAY, DAYS = np.datetime64("2021-01-01"), 1826
ROWS_FOR_A_TYPE = 40


def rows(quick: bool) -> Iterator[Row]:
    size = 200 if quick else 20_000
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        small, large = (_build_log(folder / str(rows), rows) for rows in (size, 10 * size))
        work = f"`relxl build`, a log of {10 * size:,} rows"
        yield Row(work, "a tenth of the size", large.seconds, small.seconds, 12, large.peak_bytes, most_bytes=GB)
        if REFINERY.exists() and not quick:
            yield _build_refinery(folder / "refinery.xlsx")


def _build_log(folder: Path, size: int) -> Finished:
    """An invented stock list, and five years of movements as SAP exports them: one row in ten is a receipt."""
    random, types = np.random.default_rng(1), size // ROWS_FOR_A_TYPE
    names = 100_000 + np.arange(types)
    is_issue = random.random(size) > 0.1
    log = pd.DataFrame(
        {
            "Posting Date": np.sort(FIRST_DAY + random.integers(0, DAYS, size)),
            "Material": random.choice(names, size),
            "Movement Type": np.where(is_issue, 261, 101),
            "Quantity": np.where(is_issue, -1, 5) * random.integers(1, 4, size),
            "Order": 4_000_000 + np.arange(size),
        }
    )
    stock = pd.DataFrame({"Material": names, "Unrestricted": random.integers(0, 20, types), "Lead time [days]": 60})
    folder.mkdir()
    log.to_csv(folder / "movements.csv", sep=";", index=False, date_format="%d.%m.%Y")
    stock.to_csv(folder / "stock.csv", sep=";", index=False)
    span = ["--log-from", str(FIRST_DAY), "--log-until", str(FIRST_DAY + DAYS - 1), "--as-of", str(FIRST_DAY + DAYS)]
    finished = run([*RELXL, "build", folder, "-o", book := folder.with_suffix(".xlsx"), *span])
    issued = -log[is_issue].groupby("Material").Quantity.sum()[names].to_numpy()
    check(np.allclose(_expected_failures(book), issued * 60 / DAYS), "the demand in a lead time")
    return finished


def _build_refinery(book: Path) -> Row:
    finished = run([*RELXL, "build", REFINERY, "--map", "Del. time=Repair time [days]", "-o", book])
    kept = pd.read_excel(REFINERY, sheet_name=1, engine="calamine")
    months = kept.iloc[:, 10:].apply(pd.to_numeric).fillna(0)
    days = sum(pd.Timestamp(month).days_in_month for month in months)
    is_plain = ((months >= 0).all(axis="columns") & months.any(axis="columns")).to_numpy()
    expected = (months.sum(axis="columns") * kept["Del. time"] / days)[is_plain]
    check(np.allclose(_expected_failures(book)[is_plain], expected), "the demand of the materials without returns")
    return beside_openpyxl(finished, book, f"a refinery's {len(kept):,} materials by month", target=1.5)


def _expected_failures(book: Path) -> "pd.Series[float]":
    return pd.read_excel(book, "Spares", header=3, engine="calamine")["Expected failures"]
