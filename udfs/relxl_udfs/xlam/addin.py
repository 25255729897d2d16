"""Builds relxl.xlam from xlwings' add-in template, and looks after the installed copy."""

import os
import re
import sys
from collections.abc import Iterator
from importlib.metadata import distribution
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import BadZipFile

from pyopenvba import ExcelFile, VBAModuleKind
from pyopenvba.exceptions import PyOpenVBAError

from relxl.arguments import InputError
from relxl.workbook.saving import write_atomically
from relxl_udfs.health import Finding, check_current, check_interpreter, reinstall
from relxl_udfs.xlam import obstacles, vba

TEMPLATE = Path(str(distribution("xlwings").locate_file("xlwings/quickstart_addin.xlam")))


def xlam(interpreter: str | None = None) -> bytes:
    """An add-in that holds every function, and runs them in `interpreter`; by default in this Python."""
    python = vba.Python(interpreter) if interpreter else _this_python()
    with ExcelFile(TEMPLATE) as book, TemporaryDirectory() as folder:
        project = book.vba_project()
        for name in ("Module1", "Dictionary"):
            project.delete_module(name)
        for name, source in _current_modules(python).items():
            if name in book.module_names():
                book.set_module(name, source)
            else:
                project.add_module(name, source, kind=VBAModuleKind.standard)
        book.save(saved := Path(folder, "relxl.xlam"))
        return saved.read_bytes()


def modules_in(path: Path) -> dict[str, str]:
    """The VBA of an add-in that relxl wrote; nothing for any other file."""
    try:
        with ExcelFile(path) as book:
            modules = {name: book.get_module(name) for name in book.module_names()}
    except (PyOpenVBAError, BadZipFile):
        return {}
    return modules if vba.INTERPRETER_MARK in modules.get("xlwings", "") else {}


def _this_python() -> vba.Python:
    folder = obstacles.dll_folder()
    return vba.Python(obstacles.for_vba(sys.executable), folder and obstacles.for_vba(folder))


def _current_modules(python: vba.Python) -> dict[str, str]:
    with ExcelFile(TEMPLATE) as template:
        return vba.modules(template.get_module("xlwings"), python)


class Excel:
    """The add-in's place is XLSTART, the folder whose files Excel trusts, and opens at every start."""

    def __init__(self) -> None:
        if "APPDATA" not in os.environ:
            raise InputError(
                "The Excel add-in runs only on Windows. Here, use LibreOffice (relxl addin install calc), "
                "or a workbook built with --lambdas."
            )
        self.path = Path(os.environ["APPDATA"], "Microsoft", "Excel", "XLSTART", "relxl.xlam")

    def install(self) -> None:
        self._refuse_strange_file()
        self.path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(self.path, xlam())

    def remove(self) -> bool:
        """Whether there was an add-in to remove."""
        self._refuse_strange_file()
        try:
            self.path.unlink()
        except FileNotFoundError:
            return False
        except PermissionError:
            raise InputError(f"{self.path} is in use. Close Excel, and run this again.") from None
        return True

    def status(self) -> Iterator[Finding]:
        if not self.path.exists():
            yield Finding(f"The add-in is not installed: there is no {self.path}.", reinstall("excel"))
            return
        self._refuse_strange_file()
        if "LocalCache" in (real := self.path.resolve()).parts:
            cure = f"Move {real} to {self.path.parent} in File Explorer, or use Python from python.org."
            yield Finding("Python from the Microsoft Store has put the add-in where Excel cannot see it.", cure)
        else:
            yield Finding(f"The add-in is {self.path}.")
        installed = modules_in(self.path)
        python = vba.Python.of(installed["xlwings"])
        yield check_interpreter(python.interpreter, "relxl_udfs.excel", "excel")
        yield from obstacles.check_code_page(python.interpreter)
        dlls = sorted(set(re.findall(r"xlwings\d\d-[\w.]+\.dll", installed["xlwings"])))
        yield obstacles.check_dll(dlls, python.dll_folders)
        yield from obstacles.check_defender(python.interpreter)
        current = _current_modules(python).items()
        yield check_current(all(installed.get(name, "").endswith(source) for name, source in current), "excel")

    def _refuse_strange_file(self) -> None:
        if self.path.exists() and not modules_in(self.path):
            raise InputError(f"{self.path} is damaged, or relxl did not write it. Move it away, and install again.")
