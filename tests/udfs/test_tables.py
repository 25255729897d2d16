"""The table functions, and their cache."""

import copy
from datetime import date
from unittest import mock

import pytest

from relxl import sources
from relxl.systems.solver.compiler import Compiler
from relxl_udfs import excel
from relxl_udfs.cells import CellError
from relxl_udfs.excel import Last_error, LCM_spares, LCM_systems, R_system
from relxl_udfs.functions import tables
from tests.udfs.cases import COMPONENTS, PLANT, SETTINGS, STRUCTURE, TYPES, assert_tables_hold, close_to, r_top, records


@pytest.fixture(autouse=True)
def readings(monkeypatch):
    """Counts how often ranges are read, from an empty cache."""
    tables._read.cache_clear()
    monkeypatch.setattr(sources, "read_ranges", spy := mock.Mock(wraps=sources.read_ranges))
    return spy


def edited(table, row, column, value):
    changed = copy.deepcopy(table)
    changed[row][column] = value
    return changed


def test_tables():
    assert_tables_hold(lambda name, *arguments: getattr(excel, name)(*arguments), blank=None, day=lambda day: day)


def test_dates_may_be_serial_numbers():
    assert LCM_spares(edited(TYPES, 1, 5, 47484), edited(SETTINGS, 1, 1, 46388)) == LCM_spares(TYPES, SETTINGS)


def test_components_and_history_fill_in_for_types():
    history = [["Type", "Period end", "Exposure [h]", "Failures"], ["Fan", date(2026, 1, 1), 1e6, 4]]
    (fan,) = records(LCM_spares([["Type", "Stock"], ["Fan", 1]], SETTINGS, [COMPONENTS[0], *COMPONENTS[2:]], history))
    assert (fan["installed"], fan["failure_rate"]) == (2, close_to(4e-6))


def test_r_system_spills_over_nodes_and_times():
    top, unknown = R_system([["Top"], ["Tpo"]], [[0, 1e4, -1]], *PLANT)
    assert top == [1, close_to(r_top(1e4)), CellError.NUM]
    assert all(isinstance(cell, CellError) for cell in unknown)
    R_system("Tpo", 1, *PLANT)
    assert "Tpo" in Last_error()


def test_r_system_without_a_rate_is_an_error():
    for node in ("Top", "A"):
        assert R_system(node, 1e4, STRUCTURE, COMPONENTS, edited(TYPES, 1, 2, None)) is CellError.VALUE
        assert Last_error().startswith(f'R_system: R of "{node}" is unknown.')
        assert "rate" in Last_error().lower()


@pytest.mark.parametrize("error", CellError)
def test_an_error_cell_is_passed_on(error):
    assert LCM_spares(edited(TYPES, 1, 3, error.value), SETTINGS) is error
    assert "Types!D2" in Last_error()


def test_every_problem_is_named_with_its_cell():
    assert LCM_spares(edited(edited(TYPES, 1, 3, 2.5), 2, 1, "ten"), SETTINGS) is CellError.VALUE
    assert "Types!D2" in Last_error()
    assert "Types!B3" in Last_error()


def test_a_range_without_its_header_is_refused():
    assert LCM_spares(TYPES[1:]) is LCM_spares(None) is LCM_spares("Types") is CellError.VALUE


def test_warnings_can_be_asked_for():
    assert records(LCM_spares(edited(TYPES, 0, 3, "Stok")))[0]["stock"] is None
    assert "Stok" in Last_error()


def test_unchanged_ranges_are_read_and_compiled_once(readings, monkeypatch):
    monkeypatch.setattr(
        "relxl.systems.solver.compiler.Compiler.part",
        parts := mock.create_autospec(Compiler.part, side_effect=Compiler.part),
    )
    assert R_system("Top", 1e3, *copy.deepcopy(PLANT)) == close_to(r_top(1e3))
    compiled = parts.call_count
    assert R_system("Top", 1e4, *copy.deepcopy(PLANT)) == close_to(r_top(1e4))
    assert parts.call_count == compiled > 0
    LCM_systems(*PLANT)
    assert readings.call_count == 1


def test_a_changed_cell_is_seen():
    assert R_system("Top", 1e4, *PLANT) == close_to(r_top(1e4))
    assert R_system("Top", 1e4, edited(STRUCTURE, 1, 1, "parallel"), *PLANT[1:]) > 0.999
    assert records(LCM_spares(edited(TYPES, 1, 3, 1)))[0]["stock"] == 1
    assert LCM_spares(edited(TYPES, 1, 3, True)) is CellError.VALUE  # though True == 1 in Python


def test_a_result_can_be_changed_without_harm():
    LCM_spares(TYPES, SETTINGS)[1][0] = "changed"
    assert LCM_spares(TYPES, SETTINGS)[1][0] == "CPU"


def test_a_bad_table_is_read_once_too(readings):
    for _ in range(2):
        excel.R_series(2)
        assert LCM_spares(edited(TYPES, 1, 3, -1)) is CellError.VALUE
        assert "Types!D2" in Last_error()
    assert readings.call_count == 1


def test_the_cache_is_bounded(readings):
    for stock in (*range(tables.PLANTS_KEPT + 1), tables.PLANTS_KEPT, 0):
        LCM_spares(edited(TYPES, 1, 3, stock))
    assert readings.call_count == tables.PLANTS_KEPT + 2


def test_yesterdays_reading_is_not_served_today(readings, monkeypatch):
    for day in (1, 1, 2):
        monkeypatch.setattr(tables, "date", mock.Mock(today=mock.Mock(return_value=date(2027, 1, day))))
        LCM_spares(TYPES)
    assert readings.call_count == 2
