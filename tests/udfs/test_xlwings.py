"""Every function through xlwings' own Windows code, with values as Excel sends them."""

import importlib
import io
import math
import sys
from datetime import UTC, date, datetime
from decimal import Decimal
from types import SimpleNamespace
from unittest import mock

import pytest
from pyopenvba.interpreter import parse_module

from relxl_udfs.functions import FUNCTIONS
from tests.udfs.cases import EXAMPLES, assert_gives, assert_tables_hold, close_to
from tests.udfs.windows import FIRST_ERROR_CODE, OMITTED, as_excel_sends

DIV0, NOT_AVAILABLE, SPILL = (FIRST_ERROR_CODE + number for number in (2007, 2042, 2045))


@pytest.fixture
def call(server):
    def call_udf(name, *arguments):
        omitted = 0 if FUNCTIONS[name].repeats else len(FUNCTIONS[name].arguments) - len(arguments)
        sent = [a if a in (OMITTED, DIV0, NOT_AVAILABLE, SPILL) else as_excel_sends(a) for a in arguments]
        return server.CallUDF("relxl_udfs.excel", name, (*sent, *[OMITTED] * omitted))

    return call_udf


def error_of(result):
    """The error that `result` stands for, having checked that Excel cannot show it as text."""
    assert any(len(cell) > 255 for cell in result)
    return result[0]


@pytest.mark.parametrize(("name", "arguments", "answer"), EXAMPLES)
def test_examples(call, name, arguments, answer):
    result = call(name, *arguments)
    assert_gives([result] if isinstance(answer, tuple) else result, answer)  # xlwings hands a single row over flat


def test_tables(call):
    assert_tables_hold(call, blank="", day=lambda day: datetime(day.year, day.month, day.day, tzinfo=UTC))


def test_a_row_gives_a_row_and_a_column_a_column(call):
    assert call("R_exp", 1e-4, [[0, 1e4]]) == close_to([1, math.exp(-1)])
    assert call("R_exp", 1e-4, [[0], [1e4]]) == [[1], [close_to(math.exp(-1))]]


def test_omitted_and_blank_arguments(call):
    assert call("R_standby", 1e-4, 8760, 2, OMITTED, 0.95) == close_to(0.9072172429843993)
    assert call("R_standby", 1e-4, 8760, 2, None, 0.95, None) == close_to(0.9072172429843993)
    assert call("R_series", [[0.9], [None], [0.5]], None, OMITTED) == close_to(0.45)
    assert error_of(call("Spare_P", 40, OMITTED, 8760, 3)) == error_of(call("Spare_P", 40, None, 8760, 3)) == "#VALUE!"
    assert call("Last_error") == "Spare_P: rate is blank. Enter a number."


def test_dates_serials_and_currency(call):
    assert call("Residual_life", date(2020, 1, 1), Decimal(87600), 46388) == 26232


@pytest.mark.parametrize(("code", "error"), [(DIV0, "#DIV/0!"), (NOT_AVAILABLE, "#N/A"), (SPILL, "#VALUE!")])
def test_an_error_cell_is_not_skipped_like_a_blank(call, server, code, error):
    assert error_of(call("R_series", 0.9, code)) == error
    assert error_of(call("R_weibull", 2, 1e5, 8760, code)) == error
    assert error_of(server.CallUDF("relxl_udfs.excel", "R_series", (((0.9,), (code,)),))) == error


def test_a_range_object_is_read_with_its_errors(server):
    windows = sys.modules["xlwings._xlwindows"]
    cells = mock.MagicMock(Value=((0.9,), (NOT_AVAILABLE,)), Row=1, Column=1)
    cells.Rows.Count, cells.Columns.Count = 2, 1
    cells._oleobj_.GetTypeInfo().GetTypeAttr().iid = windows.pywintypes.IID("{00020846-0000-0000-C000-000000000046}")
    with mock.patch("xlwings.main.App.engine", importlib.import_module("xlwings").engines["excel"]):
        assert error_of(server.CallUDF("relxl_udfs.excel", "R_series", (cells,))) == "#N/A"
        cells.Value = ((0.9,), (0.5,))
        assert server.CallUDF("relxl_udfs.excel", "R_series", (cells,)) == close_to(0.45)


def test_text_is_cut_to_what_an_array_can_hold(call):
    _, (name, *_) = call("LCM_spares", [["Type", "Stock"], ["x" * 300, 1]])
    assert name == "x" * 254 + "…"


def test_import_functions_finds_every_function_with_its_help(server):
    udfs, module = sys.modules["xlwings.udfs"], importlib.import_module("relxl_udfs.excel")
    source = io.StringIO()
    udfs.generate_vba_wrapper("relxl_udfs.excel", module, source, SimpleNamespace(Name="book.xlsm"))
    wrappers = parse_module('#Const App = "Microsoft Excel"\n' + source.getvalue())
    assert {procedure.name for procedure in wrappers.procedures} == set(FUNCTIONS)
    for name, function in FUNCTIONS.items():
        known = getattr(module, name).__xlfunc__
        assert (known["category"], known["volatile"]) == ("relxl", name == "Last_error")
        assert known["ret"]["doc"] == function.summary
        assert [argument["doc"] for argument in known["args"]] == [argument.help for argument in function.arguments]
