"""Runs the benchmarks, and prints a Markdown table of their ratios."""

import argparse
import importlib
import os
import platform

from benchmarks.measure import Row

GROUPS = (
    "stock",
    "fault_trees",
    "in_service",
    "workbooks",
    "platforms",
    "records",
    "lives",
    "recalculation",
    "cells",
    "calc",
    "start_up",
)
HEADERS = ("Work", "Beside", "relxl [s]", "Peer [s]", "Ratio", "Target", "Reached", "Peak [MiB]", "Remark")


def cells(row: Row) -> tuple[str, ...]:
    figures = (f"{number:.3g}" for number in (row.ours_s, row.theirs_s, row.ratio))
    peak = f"{row.peak_bytes / 2**20:,.0f}" if row.peak_bytes else ""
    return row.work, row.beside, *figures, f"≤ {row.target:.3g}", "yes" if row.reached else "no", peak, row.remark


def show(line: tuple[str, ...]) -> None:
    print(f"| {' | '.join(line)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=f"any of {', '.join(GROUPS)}; by default all")
    parser.add_argument("--quick", action="store_true", help="small inputs, to see that it runs")
    options = parser.parse_args()
    if unknown := set(options.groups) - set(GROUPS):
        parser.error(f"there is no group {', '.join(unknown)}")
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    show(HEADERS)
    show(("---",) * len(HEADERS))
    for group in options.groups or GROUPS:
        for row in importlib.import_module(f"benchmarks.{group}").rows(options.quick):
            show(cells(row))


if __name__ == "__main__":
    main()
