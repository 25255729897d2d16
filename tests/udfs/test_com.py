"""The functions through xlwings' real DLL and COM server, started as the add-in starts them. Python plays Excel."""

import ctypes
import locale
import math
import re
import shutil
import sys
from datetime import UTC, date, datetime
from decimal import Decimal
from pathlib import Path

import pytest

from relxl_udfs.functions import FUNCTIONS
from relxl_udfs.xlam import addin, obstacles, vba
from tests.udfs.cases import EXAMPLES, assert_gives, assert_tables_hold, close_to
from tests.udfs.windows import FIRST_ERROR_CODE, as_excel_sends

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="COM needs Windows, or Wine")

VT_BSTR, VT_ERROR, VT_VARIANT, VT_ARRAY = 8, 10, 12, 0x2000


class Variant(ctypes.Structure):
    _fields_ = (("kind", ctypes.c_ushort), ("value", ctypes.c_void_p), ("rest", ctypes.c_void_p))


def started(path):
    """The server of the add-in at `path`. As from VBA, all text goes to the DLL in the ANSI code page."""
    import pythoncom
    from win32com.client import dynamic

    connection = addin.modules_in(path)["xlwings"]
    python, name = vba.Python.of(connection), re.search(r"xlwings64-[\w.]+\.dll", connection)[0]
    load = ctypes.WinDLL("kernel32").LoadLibraryA
    load.restype = ctypes.c_void_p
    handles = (load(f"{folder}\\{name}".encode("mbcs", "replace")) for folder in python.dll_folders)
    if not (handle := next(filter(None, handles), None)):
        raise OSError(f"Could not load {name}.")
    server, command = Variant(), python.command.encode("mbcs", "replace")
    if ctypes.WinDLL(name, handle=handle).XLPyDLLActivateAuto(ctypes.byref(server), command, 1):
        raise OSError(ctypes.wstring_at(server.value))
    return dynamic.Dispatch(pythoncom.ObjectFromAddress(server.value, pythoncom.IID_IDispatch))


@pytest.fixture(scope="module")
def real_server(tmp_path_factory):
    (path := tmp_path_factory.mktemp("com") / "relxl.xlam").write_bytes(addin.xlam())
    return started(path)


@pytest.fixture
def call(real_server):
    import pythoncom

    def call_udf(name, *arguments):
        omitted = 0 if FUNCTIONS[name].repeats else len(FUNCTIONS[name].arguments) - len(arguments)
        sent = [*map(as_excel_sends, arguments), *[pythoncom.ArgNotFound] * omitted]
        return real_server.CallUDF("relxl_udfs.excel", name, sent)

    return call_udf


def send_error_value(server, name, number):
    """Calls a function with what VBA calls CVErr(number). pywin32 would send it as an omitted argument."""
    automation = ctypes.WinDLL("oleaut32")
    automation.SafeArrayCreateVector.restype = automation.SysAllocString.restype = ctypes.c_void_p
    values = ctypes.c_void_p(automation.SafeArrayCreateVector(VT_VARIANT, 0, 1))
    error = Variant(VT_ERROR, (FIRST_ERROR_CODE + number) % 2**32)
    automation.SafeArrayPutElement(values, ctypes.byref(ctypes.c_long(0)), ctypes.byref(error))
    texts = (Variant(VT_BSTR, automation.SysAllocString(text)) for text in (name, "relxl_udfs.excel"))
    last_first = (Variant * 3)(Variant(VT_ARRAY | VT_VARIANT, values), *texts)
    parameters = (ctypes.c_void_p * 3)(ctypes.addressof(last_first), None, 3)
    this = ctypes.c_void_p(int(re.findall(r"0x\w+", repr(server._oleobj_))[-1], 16))
    invoke = ctypes.WINFUNCTYPE(ctypes.HRESULT, ctypes.c_long, *[ctypes.c_void_p] * 7)(6, "Invoke")
    no_interface, result = ctypes.create_string_buffer(16), ctypes.byref(Variant())
    invoke(this, server._oleobj_.GetIDsOfNames("CallUDF"), no_interface, 0, 1, parameters, result, None, None)


def test_examples(call):
    for name, arguments, answer in (example.values for example in EXAMPLES):
        result = call(name, *arguments)
        assert_gives([result] if isinstance(result, tuple) and not isinstance(result[0], tuple) else result, answer)


def test_tables_with_their_dates(call):
    assert_tables_hold(call, blank="", day=lambda day: datetime(day.year, day.month, day.day, tzinfo=UTC))


def test_dates_serials_and_currency(call):
    assert call("Residual_life", date(2020, 1, 1), Decimal(87600), 46388) == 26232


def test_errors_go_both_ways(call, real_server):
    send_error_value(real_server, "R_series", 2042)
    assert call("Last_error").startswith("R_series: r is #N/A.")
    assert call("R_series", 2) == ("#NUM!", " " * 256)
    assert call("R_exp", 1e-4, [[1e4], [-1]]) == ((close_to(math.exp(-1)),), ("#NUM!".ljust(256),))
    assert "t is -1" in call("Last_error")


def test_whole_numbers_beyond_32_bits(call):
    """The median of a Poisson count with a whole mean is that mean. VBA in 32-bit Excel has no integer for it."""
    stock = call("Required_stock", 5e9, 1, 1, 0.5)
    assert (stock, type(stock)) == (5e9, float)
    table = call("LCM_spares", [["Type", "Installed"], ["Bolt", 3e9]])
    assert (table[1][2], type(table[1][2])) == (3e9, float)


def test_an_interpreter_outside_the_code_page_starts_by_its_short_name(tmp_path, monkeypatch):
    (folder := tmp_path / "Dvořák 日本" / "Scripts").mkdir(parents=True)
    if "日本".encode(locale.getencoding(), "ignore") or obstacles.for_vba(str(folder)) == str(folder):
        pytest.skip("the code page has these letters, or the disk keeps no short names")
    for file in (sys.executable, *Path(sys.executable).parent.glob("*.dll")):
        shutil.copy(file, folder)
    (folder.parent / "pyvenv.cfg").write_text(f"home = {sys.base_prefix}\ninclude-system-site-packages = true\n")
    (site := folder.parent / "Lib" / "site-packages").mkdir(parents=True)
    (site / "ours.pth").write_text(f"import site; site.addsitedir({str(Path(sys.prefix, 'Lib', 'site-packages'))!a})")
    (path := tmp_path / "relxl.xlam").write_bytes(addin.xlam(str(folder / "python.exe")))
    with pytest.raises(OSError, match="Could not load"):
        started(path)
    monkeypatch.setattr(sys, "executable", str(folder / "python.exe"))
    path.write_bytes(addin.xlam())
    assert started(path).CallUDF("relxl_udfs.excel", "R_series", (0.5, 0.5)) == 0.25
