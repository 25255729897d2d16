"""Duty, demand from records, and the doubts about both."""

from datetime import date

import numpy as np
import pytest
from scipy.stats import poisson

from relxl.analysis.spares.tables import SparesAnalysis
from relxl.plant.model import Plant, Settings, frame
from relxl.plant.tables import HISTORY, TYPES
from tests.analysis.histories import history

NAN, YEAR = np.nan, 8760
TWO_YEARS = 731 * 24  # the eight quarters of `history`


def analysed(rows=None, types=1, **columns):
    columns = {"stock": 1, "repair_time": 90 * 24} | columns
    columns = {key: np.broadcast_to(values, types).tolist() for key, values in columns.items()}
    table = frame(TYPES, type=[f"T{number}" for number in range(types)], **columns)
    return SparesAnalysis(Plant(Settings(date(2027, 1, 1)), table, history=frame(HISTORY) if rows is None else rows))


def four_in_two_years(exposure=NAN):
    return history([[1], [0], [0], [2], [0], [0], [1], [0]], exposure)


def test_units_that_run_part_time_need_fewer_spares():
    table = analysed(types=2, installed=12, mtbf=8000, duty=[2000 / YEAR, NAN], repair_time=60 * 24).table
    assert table.required_stock.tolist() == [2, 5]
    assert table.prudent_demand.tolist() == pytest.approx([12 / 8000 * 2000 / YEAR, 12 / 8000])


@pytest.mark.parametrize(
    ("given", "rate"),
    [({"installed": 40}, 4 / 40 / TWO_YEARS), ({"installed": 40, "duty": 0.25}, 4 / 10 / TWO_YEARS), ({}, NAN)],
)
def test_records_without_exposure_give_the_same_demand_whatever_runs(given, rate):
    row = analysed(four_in_two_years(), **given).table.iloc[0]
    assert row.failure_rate == pytest.approx(rate, nan_ok=True)
    assert row.risk == pytest.approx(poisson.sf(1, 4 / 731 * 90))
    assert row.prudent_demand == pytest.approx(4.5 / TWO_YEARS, rel=0.1)
    assert (row.rate_source, row.missing) == ("History", "Support end")


def test_a_stated_rate_without_a_count_gives_way_to_the_records():
    row = analysed(four_in_two_years(), mtbf=10).table.iloc[0]
    assert row.demand_rate == pytest.approx(4 / TWO_YEARS)
    assert row.prudent_demand == pytest.approx(4.5 / TWO_YEARS, rel=0.1)
    assert "Installed is blank" in row.notes


def test_a_given_exposure_is_running_time_and_needs_a_count():
    assert analysed(four_in_two_years(1e5), installed=40, duty=0.25).classic.demand_rate.iloc[0] == pytest.approx(5e-5)
    assert analysed(four_in_two_years(1e5)).table.missing.iloc[0] == "Installed, Support end"


def test_issues_of_a_type_with_no_units_are_named():
    types = analysed(four_in_two_years(), installed=0)
    assert types.table[["required_stock", "prudent_stock"]].iloc[0].tolist() == [0, 0]
    assert "the records show 2 a year" in types.warnings[0].message


def with_gaps(exposure, types=2):
    """T0 has eight quarters, and the others only the first and the last."""
    failures = np.zeros((8, types))
    failures[:, 0], failures[0, 1:], failures[-1, 1:] = 1, 1, 2
    rows = history(failures, exposure)
    return rows[rows.failures > 0]


def test_missing_periods_are_named_with_the_other_reading():
    types = analysed(with_gaps(3650 * 24), types=2, installed=40)
    assert types.table.risk.iloc[1] == pytest.approx(0.44, abs=0.005)
    (warning,) = types.warnings
    assert "6 of its 8 periods are missing" in warning.message
    assert f"the risk {poisson.sf(1, 3 / (8 * 3650) * 40 * 90):.2%}" in warning.message
    cured = history([[1, 1], *[[1, 0]] * 6, [1, 2]], 3650 * 24)
    assert analysed(cured, types=2, installed=40).warnings == []


def test_without_exposure_a_missing_period_had_no_failures():
    rows = history([[1, 1], *[[1, 0]] * 6, [1, 2]], NAN)
    types = analysed(rows.set_axis(np.where(rows.failures > 0, 1, -1) * rows.index), types=2)  # as the reader fills it
    assert types.classic.demand_rate.tolist() == pytest.approx([8 / TWO_YEARS, 3 / TWO_YEARS])
    assert "count as having no failures" in types.warnings[0].message


def test_a_quiet_log_after_the_history_is_no_gap():
    rows = history([[1], [0], [2], [1], [0], [0]], 3650 * 24)
    is_logged = np.arange(6) >= 4
    rows.loc[is_logged, "exposure"] = NAN
    assert analysed(rows.set_axis(np.where(is_logged, -1, rows.index)), installed=40).warnings == []


def test_years_among_quarters_and_types_that_come_late_are_no_gaps():
    rows = history(np.tile([1, 0, 1], (12, 1)), np.tile([1e5, 4e5, 1e5], (12, 1)))
    is_late = rows.period_end > "2021"
    kept = (
        (rows.type == "T0") | ((rows.type == "T1") & (rows.period_end.dt.month == 12)) | (rows.type == "T2") & is_late
    )
    assert analysed(rows[kept], types=3, installed=46).warnings == []


def test_warnings_do_not_grow_with_the_table():
    types = analysed(with_gaps(1e5, types=200), types=200, installed=40)
    assert len(types.warnings) == 6
    assert "191 more" in types.warnings[-1].message
    assert types.table.notes.str.contains("missing from History").sum() == 199


def test_history_that_contradicts_the_field_data_in_types_is_named_and_the_higher_rate_is_prudent():
    types = analysed(history([[9, 0]] * 4, 50 * YEAR), 2, installed=50, failures=[1, 3], exposure=500 * YEAR)
    (warning,) = types.warnings
    assert "36 failures in 200 years, which make the risk 65%" in warning.message
    assert types.table.risk.iloc[0] == pytest.approx(0.0003, abs=5e-5)
    assert (types.table.prudent_demand * YEAR).tolist() == pytest.approx([36.5 / 4, 3.5 / 10], rel=0.05)
    assert ["those of History" in note for note in types.table.notes] == [True, False]
