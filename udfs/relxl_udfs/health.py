"""What `relxl addin status` finds, for either host."""

import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

# An add-in starts Python so that neither the spreadsheet's variables (-E) nor its working folder (-P) supply modules.
ISOLATED = ("-E", "-P")


@dataclass(frozen=True)
class Finding:
    """A fact about an installed add-in. One with a cure is a fault."""

    fact: str
    cure: str = ""

    def __str__(self) -> str:
        return f"FAULT  {self.fact} {self.cure}" if self.cure else f"ok     {self.fact}"


def reinstall(host: str) -> str:
    return f"Run: relxl addin install {host}"


def check_interpreter(interpreter: str, module: str, host: str) -> Finding:
    """Whether `interpreter`, started as the add-in starts it, can import `module`."""
    try:
        trial = subprocess.run([interpreter, *ISOLATED, "-c", f"import {module}"], capture_output=True, check=False)
    except OSError as error:
        return Finding(f"Its interpreter {interpreter} cannot be started ({error.strerror}).", reinstall(host))
    if trial.returncode:
        reason = trial.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        cure = f"Install relxl again, into a 64-bit Python. Then run: relxl addin install {host}"
        return Finding(f"Its interpreter {interpreter} cannot load relxl ({reason}).", cure)
    is_this = Path(interpreter).parent.resolve() == Path(sys.executable).parent.resolve()  # even by its short name
    other = "" if is_this else f" This command runs in another, {sys.executable}."
    return Finding(f"Its interpreter {interpreter} loads relxl.{other}")


def check_current(current: bool, host: str) -> Finding:
    return Finding("It is up to date.") if current else Finding("It is out of date.", reinstall(host))
