"""The Fits sheet and its probability plots."""

import numpy as np
import openpyxl
import pytest
from scipy import stats

from relxl.plant.model import Plant, Settings, frame
from relxl.plant.tables import LIVES, TYPES
from relxl.workbook.build import write_workbook
from tests.workbook.books import TODAY, records, stored

YEAR = 8760.0


def written(path, **ages_by_type):
    names = [name for name, ages in ages_by_type.items() for _ in ages]
    lives = frame(LIVES, type=names, age=np.concatenate([[], *ages_by_type.values()]), failed=[1] * len(names))
    write_workbook(Plant(Settings(TODAY), frame(TYPES, type=list(ages_by_type)), lives=lives), path)
    return openpyxl.load_workbook(path)["Fits"]


def points(series):
    return np.array([[float(point.v) for point in axis.numRef.numCache.pt] for axis in (series.xVal, series.yVal)])


def test_it_says_what_was_found_and_draws_the_failures_along_their_law(tmp_path):
    law = stats.weibull_min(3, scale=12)
    sheet = written(book := tmp_path / "a.xlsx", Relay=[5 * YEAR], Fan=YEAR * law.ppf((np.arange(400) + 0.5) / 400))
    relay, fan, *_ = records(stored(book)["Fits"])
    assert (relay["Finding"], relay["Shape"], fan["Finding"]) == ("Cannot tell", "", "Wears out")
    assert fan["B10 life [years]"] == pytest.approx(law.ppf(0.1), rel=0.005)

    (chart,) = sheet._charts
    *guides, line, failures = chart.series
    for years, heights in points(line), points(failures):
        assert heights == pytest.approx(np.log(-law.logsf(years)), abs=0.1)
    for guide in guides:
        assert -np.expm1(-np.exp(points(guide)[1])) == pytest.approx(float(guide.tx.v.rstrip("%")) / 100)
    cells = sheet[failures.xVal.numRef.f.partition("!")[2].replace("$", "")]
    assert [cell.value for (cell,) in cells] == pytest.approx(points(failures)[0])


@pytest.mark.parametrize("hours", [[100, 100.0001], [1e-9, 1e9], [0.001, 0.002, 0.004]], ids=str)
def test_every_point_of_strange_lives_is_inside_its_plot(tmp_path, hours):
    (chart,) = written(tmp_path / "a.xlsx", Fan=hours)._charts
    for values, axis in zip(np.hstack(list(map(points, chart.series))), (chart.x_axis, chart.y_axis), strict=True):
        assert axis.scaling.min - 1e-9 <= values.min() < values.max() <= axis.scaling.max * (1 + 1e-9) + 1e-9


def test_it_is_hidden_without_lives(tmp_path):
    assert written(tmp_path / "a.xlsx").sheet_state == "hidden"
