"""Runs inside LibreOffice, in its own Python, which has no NumPy: passes every call on to relxl's worker.

Only the standard library, UNO and the extension's other files may be imported. The syntax must suit Python 3.8.
"""

from __future__ import annotations

import contextlib
import functools
import json
import math
import struct
import subprocess
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any

# Calc holds an error as a NaN with its number in the low bits.
NAN = 0x7FF8000000000000
VALUE_ERROR = 519


class Worker:
    """One long-lived process, started when it is first needed and again if it has died."""

    def __init__(self, command: list[str]) -> None:
        self.command = command
        self.process: Any = None
        self.problem = ""  # a failure that the worker has not heard of
        self.lock = threading.Lock()

    def ask(self, name: str, arguments: Any, day_zero: str | None) -> Any:
        if name == "Last_error" and self.problem:
            return self.problem
        request = json.dumps([name, outgoing(arguments), day_zero]).encode() + b"\n"
        with self.lock:
            for _ in range(2):
                try:
                    answer = json.loads(self._exchange(request))
                except (OSError, ValueError):
                    self.stop()
                else:
                    self.problem = ""
                    return answer
        self.problem = f"{name}: {self.command[0]} gives no answer. To find the cause, run: relxl addin status calc"
        return {"error": VALUE_ERROR}

    def ask_each(self, name: str, readings: Sequence[Any], day_zero: str | None) -> Any:
        """The answer, if all the ways to read the arguments give the same."""
        first, *others = (self.ask(name, arguments, day_zero) for arguments in readings)
        if all(other == first for other in others):
            return first
        self.problem = (
            f"{name}: Calc passes a blank cell as 0, and formulas with a blank and with a 0 look alike here. Fill in "
            "the blank, or write its cell as a range, such as B2:B2. Then press Ctrl+Shift+F9."
        )
        return {"error": VALUE_ERROR}

    def _exchange(self, request: bytes) -> Any:
        if self.process is None:
            self.process = subprocess.Popen(
                self.command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        self.process.stdin.write(request)
        self.process.stdin.flush()
        return self.process.stdout.readline()

    def stop(self) -> None:
        process, self.process = self.process, None
        if process is not None:
            process.kill()
            with contextlib.suppress(OSError), process:  # leaving closes the pipes and waits
                pass


def outgoing(value: Any) -> Any:
    if isinstance(value, tuple):
        return [outgoing(item) for item in value]
    if isinstance(value, float) and math.isnan(value):
        return {"error": struct.unpack("<Q", struct.pack("<d", value))[0] & 0xFFFF}
    return value


def incoming(cell: Any) -> float | str:
    if isinstance(cell, dict):
        return float(struct.unpack("<d", struct.pack("<Q", NAN | cell["error"]))[0])
    if cell is None:
        return ""  # Calc would show nothing as 0
    return cell if isinstance(cell, str) else float(cell)


def register() -> Any:
    """The UNO service, with one method for each function that the extension's settings name."""
    import uno
    import unohelper
    from relxl_blanks import Calls
    from relxl_document import FormulaReader, values_of

    settings = json.loads(Path(__file__).with_name("settings.json").read_text(encoding="ascii"))
    worker, formulas = Worker(settings["command"]), FormulaReader(Calls)

    def answer(name: str, document: Any, readings: Sequence[Any]) -> Any:
        zero = getattr(document, "NullDate", None)
        cells = worker.ask_each(name, readings, zero and f"{zero.Year}-{zero.Month:02}-{zero.Day:02}")
        return tuple(tuple(map(incoming, row)) for row in (cells if isinstance(cells, list) else [[cells]]))

    def evaluate(_: object, name: str, document: Any, arguments: Any) -> Any:
        """For the macros, which get the formulas of an .xlsx."""
        return answer(name, document, [values_of(arguments)])

    def forward(_: object, name: str, repeats: bool, document: Any, *arguments: Any) -> Any:
        """For a formula that was typed."""
        values = values_of((*arguments[:-1], *arguments[-1]) if repeats else arguments)
        with formulas.calculating():
            calls = formulas.of(document) if 0.0 in values else None
            return answer(name, document, calls.readings(name, values) if calls else [values])

    methods = {name: functools.partialmethod(forward, name, repeats) for name, repeats in settings["repeats"].items()}
    bases = (unohelper.Base, uno.getClass(settings["interface"]))
    service = type("Functions", bases, {"evaluate": evaluate, **methods})
    helper = unohelper.ImplementationHelper()
    helper.addImplementation(lambda _context: service(), settings["service"], (settings["service"],))
    return helper


if __name__ != "relxl_udfs.calc.component":
    g_ImplementationHelper = register()  # the name that LibreOffice looks for
