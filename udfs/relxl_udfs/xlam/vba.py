"""The VBA of the add-in."""

import json
import re
from dataclasses import dataclass
from importlib.resources import files
from itertools import groupby
from pathlib import PurePosixPath, PureWindowsPath
from typing import Self

from relxl.arguments import InputError
from relxl_udfs.catalogue import OTHER_DATE_SYSTEM, Function
from relxl_udfs.functions import FUNCTIONS
from relxl_udfs.health import ISOLATED

INTERPRETER_MARK = "' Interpreter: "
_FOLDER_MARK = "' DLL folder: "

# All that is kept of xlwings' module. The rest lets the active workbook or its folder choose what runs, and would let
# any workbook's cells call RunPython.
_KEPT = (r"^'Version:.*?^Public Const XLWINGS_VERSION[^\n]*\n", r"^Function XLPy\(.*?^End Function\n")


@dataclass(frozen=True)
class Python:
    """The Python that an add-in starts, and the folder of its xlwings DLL, where that is known."""

    interpreter: str
    dll_folder: str | None = None

    @classmethod
    def of(cls, connection: str) -> Self:
        """That of an add-in, from its module `xlwings`."""
        return cls(*map(json.loads, re.findall(f"(?:{INTERPRETER_MARK}|{_FOLDER_MARK})(.*)", connection)))

    @property
    def dll_folders(self) -> list[str]:
        """The usual places are beside the interpreter and, in a virtual environment, one folder up."""
        kind = PurePosixPath if self.interpreter.startswith("/") else PureWindowsPath
        usual = map(str, kind(self.interpreter).parents[:2])
        return list(dict.fromkeys(filter(None, [self.dll_folder, *usual])))

    @property
    def command(self) -> str:
        return f'"{self.interpreter}" {" ".join(ISOLATED)} -c "import xlwings; xlwings.serve(\'$(CLSID)\')"'


def modules(xlwings_module: str, python: Python) -> dict[str, str]:
    """The source of each module, by name. `xlwings_module` is the one in xlwings' add-in template."""
    sources = {
        "ThisWorkbook": _resource("workbook.bas"),
        "xlwings": _connection(xlwings_module.replace("\r\n", "\n"), python),
        "relxl_bridge": _resource("bridge.bas"),
        "relxl_functions": "\n".join(["Option Explicit\n", *map(_wrapper, FUNCTIONS.values())]),
        "relxl_help": _help(),
    }
    return {name: source.replace("\n", "\r\n") for name, source in sources.items()}


def _resource(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="ascii")


def _connection(original: str, python: Python) -> str:
    """xlwings' licence and its link to its DLL, with settings that are fixed."""
    declarations, activation = (_part(original, pattern) for pattern in _KEPT)
    interpreter, folders = python.interpreter, python.dll_folders
    if not PureWindowsPath(interpreter).root:  # Windows would look for it in the open workbook's folder
        raise InputError(
            rf'The interpreter is "{interpreter}". Give its full path, such as C:\relxl\Scripts\python.exe.'
        )
    if "$(" in interpreter:
        raise InputError(f'xlwings cannot start {interpreter}, because of the "$(". Install relxl in another folder.')
    return "\n".join(
        [
            "Option Private Module",
            INTERPRETER_MARK + json.dumps(interpreter),
            _FOLDER_MARK + json.dumps(python.dll_folder),
            re.sub(r"^( *)Declare ", r"\1Private Declare ", declarations, flags=re.MULTILINE),
            activation,
            "Private Sub XLPyLoadDLL()",
            *(f'    If LoadLibrary({string(folder)} & "\\" & XLPyDLLName) <> 0 Then Exit Sub' for folder in folders),
            '    Err.Raise 53, "xlwings", "Could not load " & XLPyDLLName & "."',
            "End Sub\n",
            "Private Function XLPyCommand() As String",
            f"    XLPyCommand = {string(python.command)}",
            "End Function\n",
        ]
    )


def _part(source: str, pattern: str) -> str:
    if found := re.search(pattern, source, re.MULTILINE | re.DOTALL):
        return found[0]
    raise InputError("relxl does not know the add-in template of this xlwings. Run: pip install xlwings==0.37.8")


def _wrapper(function: Function) -> str:
    name, arguments = function.name, function.arguments
    parameters = (f"ParamArray {a.name}()" if a.repeats else "Optional " * a.optional + a.name for a in arguments)
    names = [argument.name for argument in arguments]
    if function.repeats:
        collect = [names[-1], *(f"Prepended({first}, arguments)" for first in reversed(names[:-1]))]
    else:
        collect = [f"Array({', '.join(names)})"]
    return "\n".join(
        [
            f"Public Function {name}({', '.join(parameters)})",
            *["    Application.Volatile"] * function.volatile,
            "    Dim arguments As Variant",
            *(f"    arguments = {expression}" for expression in collect),
            f'    {name} = CallPython("{name}", arguments, {function.reads_dates})',
            "End Function\n",
        ]
    )


def _help() -> str:
    lines = [
        "Option Explicit",
        "Option Private Module\n",
        f"Public Const OTHER_DATE_SYSTEM As String = {string(OTHER_DATE_SYSTEM)}\n",
        "Public Sub DescribeFunctions()",
    ]
    for function in FUNCTIONS.values():
        options = [
            f'Macro:="\'" & ThisWorkbook.Name & "\'!{function.name}"',
            'Category:="relxl"',
            f"Description:={string(function.summary)}",
        ]
        if function.arguments:
            helps = ", _\n            ".join(string(argument.help) for argument in function.arguments)
            options.append(f"ArgumentDescriptions:=Array({helps})")
        lines.append("    Application.MacroOptions " + ", _\n        ".join(options))
    return "\n".join([*lines, "End Sub\n"])


def string(text: str) -> str:
    """A VBA expression for `text`, in ASCII, so that no code page can change it.

    >>> print(string('Dvořák "x"'))
    "Dvo" & ChrW(345) & ChrW(225) & "k ""x""\"
    """
    parts = []
    for plain, run in groupby(text, lambda character: " " <= character <= "~"):
        if plain:
            parts.append('"' + "".join(run).replace('"', '""') + '"')
        else:
            parts += [f"ChrW({unit})" for unit in memoryview("".join(run).encode("utf-16-le")).cast("H")]
    return " & ".join(parts)
