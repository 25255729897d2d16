"""Stand-ins for what only Windows has: pywin32 under xlwings, and COM between VBA and Python."""

import atexit
import ctypes
import importlib
import re
import sys
from contextlib import contextmanager
from datetime import UTC, date, datetime
from unittest import mock

import xlwings
from pyopenvba import interpreter as vba
from pyopenvba.apps.excel import Application, ExcelApplication, Workbook
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter._objects import MemberSpec

OMITTED = -2147352572
FIRST_ERROR_CODE = -2146828288  # CVErr(n) reaches Python as this + n
PYWIN32 = "pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone win32com"
WIN32COM = "client server server.dispatcher server.policy server.util"


@contextmanager
def xlwings_server():
    """xlwings' own COM server object, with its Windows UDF code and converters behind it."""
    stubs = {
        name: mock.MagicMock(__file__="") for name in PYWIN32.split() + [f"win32com.{n}" for n in WIN32COM.split()]
    }
    stubs["pywintypes"].TimeType = datetime
    stubs["win32timezone"].TimeZoneInfo.utc.return_value = UTC
    stubs["win32com"].server.util.unwrap.side_effect = TypeError("not a Python object in a COM wrapper")
    importlib.import_module("relxl_udfs.functions")  # what is first imported below is forgotten afterwards
    with (
        mock.patch.dict(sys.modules, stubs),
        mock.patch.dict(vars(xlwings)),
        mock.patch.dict(vars(sys.modules["relxl_udfs"])),
    ):
        sys.modules.pop("relxl_udfs.excel", None)
        with mock.patch.multiple(ctypes, create=True, windll=mock.Mock(), oledll=mock.Mock(), PyDLL=mock.Mock()):
            windows = importlib.import_module("xlwings._xlwindows")
        atexit.unregister(windows.cleanup)
        udfs = importlib.import_module("xlwings.udfs")
        xlwings.func, xlwings.arg, xlwings.ret = udfs.xlfunc, udfs.xlarg, udfs.xlret
        xlwings.engines = {"excel": xlwings.Engine(impl=windows.engine)}
        yield importlib.import_module("xlwings.com_server").XLPython()


def as_excel_sends(value):
    """Numbers are floats, dates have a time and a zone, and a range is a tuple of rows."""
    if isinstance(value, list):
        return tuple(tuple(map(as_excel_sends, row)) for row in (value if isinstance(value[0], list) else [value]))
    if isinstance(value, date):
        return datetime(value.year, value.month, value.day, tzinfo=UTC)
    return float(value) if type(value) is int else value


def from_vba(value):
    """What pywin32 makes of a Variant."""
    match value:
        case vba.VBAArray(dimensions=1):
            return tuple(map(from_vba, value.items))
        case vba.VBAArray(bounds=[(top, bottom), (left, right)]):
            rows, columns = range(top, bottom + 1), range(left, right + 1)
            return tuple(tuple(from_vba(value.get([row, column])) for column in columns) for row in rows)
        case vba.VBAErrorValue():
            return FIRST_ERROR_CODE + value.number
        case vba.VBADate():
            return value.to_datetime().replace(tzinfo=UTC)
        case vba.VBAInt():
            return int(value)
    return OMITTED if value is vba.MISSING else None if value is vba.EMPTY else value


def to_vba(value):
    """The Variant that pywin32 makes. It knows Python's own types, and no others."""
    match value:
        case [[*first], *_]:
            items = [to_vba(cell) for column in zip(*value, strict=True) for cell in column]
            return vba.VBAArray([(0, len(value) - 1), (0, len(first) - 1)], items=items)
        case [*_]:
            return vba.VBAArray([(0, len(value) - 1)], items=list(map(to_vba, value)))
        case datetime():
            return vba.VBADate.from_datetime(value.replace(tzinfo=None))
    assert type(value) in (float, int, str, bool), f"COM cannot carry {value!r}"
    assert type(value) is not int or abs(value) < 2**31, f"VBA in 32-bit Excel cannot hold {value}"
    return vba.VBAInt(value, "Long") if type(value) is int else value


class Server(vba.VBAObject):
    def __init__(self, python):
        self.python = python

    @vba.method
    def CallUDF(self, module, name, arguments):
        return to_vba(self.python.CallUDF(module, name, from_vba(arguments)))


THE_DLL = """
Public Server, Command As String, Loaded As String, Broken As Boolean
Public Sub Connect(python)
    Set Server = python
End Sub
Public Function LoadLibrary(path)
    Loaded = path
    LoadLibrary = IIf(Broken, 0, 1)
End Function
Public Function XLPyDLLActivateAuto(result, commandLine, mode)
    Command = commandLine
    Set result = Server
End Function
Public Function Started()
    Started = Array(Loaded, Command)
End Function
Public Sub BreakDll()
    Broken = True
End Sub
"""


class Excel:
    """pyOpenVBA's model of Excel, running the modules of an add-in. Only the calls into DLLs are replaced."""

    def __init__(self, modules, python, monkeypatch):
        self.app = ExcelApplication()
        self.app.add_workbook()
        self.sheet = self.app.sheet(1)
        self.date_1904, self.hidden_workbooks, self.descriptions = False, 0, {}
        for model, member in (
            (Application, MemberSpec("Caller", "property", lambda _: self.app.evaluate('Range("Z1")'))),
            (Application, MemberSpec("Volatile", "method", lambda _: vba.EMPTY)),
            (Application, MemberSpec("MacroOptions", "method", self._describe, parameters=self._OPTIONS)),
            (Workbook, MemberSpec("Date1904", "property", lambda _: self.date_1904)),
        ):
            monkeypatch.setitem(model._vba_members, member.name.lower(), member)
        for name, source in modules.items():
            if name.startswith(("xlwings", "relxl")):
                self.app.add_module(re.sub(r"(?m)^ *Private Declare .*$", "", source), name=name)
        self.app.add_module(THE_DLL, name="Dll")
        self.app.run("Connect", Server(python))

    _OPTIONS = ("Macro", "Category", "Description", "ArgumentDescriptions")

    def _describe(self, _, macro, category, description, arguments):
        if len(self.app.workbooks()) == self.hidden_workbooks:
            raise VBARuntimeError(1004, "Cannot edit a macro on a hidden workbook.")
        self.descriptions[macro.partition("!")[2]] = (
            description,
            () if arguments is vba.MISSING else from_vba(arguments),
        )

    def fill(self, rows, corner="A1"):
        """Puts `rows` on the sheet, and gives their Range."""
        cells = self.app.evaluate(f'Range("{corner}").Resize({len(rows)}, {len(rows[0])})')
        cells.vba_set("Value", to_vba([["" if cell is None else cell for cell in row] for row in as_excel_sends(rows)]))
        return cells

    def call_with_ranges(self, name, *arguments):
        """Puts each list of rows on the sheet first."""
        placed = [self.fill(a, f"A{10 * i + 1}") if isinstance(a, list) else a for i, a in enumerate(arguments)]
        return self.call(name, *placed)

    def call(self, name, *arguments):
        """A worksheet function's result, with an error value as its VBAErrorValue."""
        sent = [to_vba(as_excel_sends(a)) if isinstance(a, list | date | int) else a for a in arguments]
        return _shown(self.app.interpreter.run(name, sent))


def _shown(result):
    if isinstance(result, vba.VBAArray):
        width = result.bounds[-1][1] - result.bounds[-1][0] + 1
        height = result.size // width
        return [[_shown(cell) for cell in result.items[row::height]] for row in range(height)]
    return result.to_datetime().date() if isinstance(result, vba.VBADate) else result
