"""Timing, and the row that a benchmark reports."""

import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

Result = TypeVar("Result")

GB = 2**30
RELXL = (sys.executable, "-m", "relxl")

# A process starts with the peak memory of its parent, so the parent must be a small one.
_STOPWATCH = """
import resource, subprocess, sys, time
start = time.perf_counter()
status = subprocess.call(sys.argv[1:])
print("", time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr)
sys.exit(status)
"""


@dataclass(frozen=True)
class Row:
    """relxl beside a peer. The `target` is the highest ratio of our time to theirs that counts as reached."""

    work: str
    beside: str
    ours_s: float
    theirs_s: float
    target: float
    peak_bytes: int | None = None
    remark: str = ""
    most_bytes: int | None = None
    is_sound: bool = True  # false where it falls short in a way that the ratio does not show

    @property
    def ratio(self) -> float:
        return self.ours_s / self.theirs_s

    @property
    def reached(self) -> bool:
        fits = self.most_bytes is None or (self.peak_bytes or 0) <= self.most_bytes
        return self.ratio <= self.target and fits and self.is_sound


@dataclass(frozen=True)
class Finished:
    """A command that has run. Its peak is that of its largest process."""

    seconds: float
    peak_bytes: int
    output: str


class DisagreementError(Exception):
    """relxl and its peer gave different answers, so their times mean nothing."""


def check(agree: bool, what: str) -> None:
    if not agree:
        raise DisagreementError(what)


def run(command: Sequence[str | Path]) -> Finished:
    """Runs a command, which must succeed. Measuring its memory needs Linux or macOS."""
    done = subprocess.run([sys.executable, "-S", "-c", _STOPWATCH, *command], capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{' '.join(map(str, command))} failed:\n{done.stderr[-2000:]}")
    seconds, peak = done.stderr.split()[-2:]
    return Finished(float(seconds), int(peak) * (1 if sys.platform == "darwin" else 1024), done.stdout)


def timed(work: Callable[[], Result], repeats: int = 1) -> tuple[float, Result]:
    """The least time that `work` took, and what it gave."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result
