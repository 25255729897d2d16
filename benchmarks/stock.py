"""The required stock of many types, and their prudent stock from monthly records."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import stats

import relxl
from benchmarks.measure import Row, check, timed
from relxl.analysis.spares.tables import SparesAnalysis
from relxl.plant.model import Plant, Settings, frame
from relxl.plant.tables import HISTORY, TYPES

_MONTHS = 56


def rows(quick: bool) -> Iterator[Row]:
    yield _required_stock(quick)
    yield _prudent_stock(quick)


def _required_stock(quick: bool) -> Row:
    size = 1000 if quick else 100_000
    mean = np.random.default_rng(0).permutation(np.geomspace(0.01, 1000, size))
    ours_s, ours = timed(lambda: relxl.required_stock(1, mean, 1, 0.05), repeats=5)
    theirs_s, theirs = timed(lambda: stats.poisson.ppf(0.95, mean), repeats=5)
    check(np.array_equal(ours, theirs), "the required stock")
    return Row(f"Required stock of {size:,} types", "`scipy.stats.poisson.ppf`", ours_s, theirs_s, 1 / 3)


def _prudent_stock(quick: bool) -> Row:
    size = 500 if quick else 7000
    small, large = _store(size // 10), _store(size)
    small_s, _ = timed(lambda: SparesAnalysis(small).table, repeats=3)
    large_s, table = timed(lambda: SparesAnalysis(large).table, repeats=3)
    check(table.batch.median() > 2, "the batches")
    work = f"Spares table of {size:,} types with {_MONTHS} months of issues in batches"
    return Row(work, "a tenth of the types", large_s, small_s, 12)


def _store(size: int) -> Plant:
    random, names = np.random.default_rng(0), [f"T{number}" for number in range(size)]
    issues = random.poisson(np.geomspace(0.02, 2, size), (_MONTHS, size)) * random.choice([1, 4, 10], size)
    ends = np.repeat(pd.date_range("2020-01-01", periods=_MONTHS, freq="ME"), size)
    history = frame(HISTORY, type=names * _MONTHS, period_end=ends, failures=issues.ravel())
    return Plant(Settings(repair_time=2190), frame(TYPES, type=names), history=history)
