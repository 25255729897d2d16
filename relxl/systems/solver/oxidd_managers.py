"""OxiDD's managers, and the way from their nodes to plain arrays."""

import os
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

import numpy as np
from oxidd.bdd import BDDFunction, BDDManager
from oxidd.zbdd import ZBDDFunction, ZBDDManager

from relxl import progress
from relxl.systems.solver.diagram_arrays import FALSE, TERMINALS, TRUE, Diagram

Manager = TypeVar("Manager", BDDManager, ZBDDManager)
Result = TypeVar("Result")

LOCAL_NODES, LOCAL_VARIABLES = 1 << 14, 800  # OxiDD recurses once for each variable: more need a deep stack
_STACK_BYTES = 200 << 20  # Windows allows less than 256 MB
_starting = threading.Lock()


def new_manager(kind: type[Manager], nodes: int, variables: int) -> Manager:
    # With too small a cache, one operation can take exponential time in little memory.
    manager = kind(nodes, min(max(4 * nodes, 1 << 18), 1 << 23), 1)
    manager.add_vars(variables)
    return manager


def on_deep_stack(work: Callable[[], Result]) -> Result:
    """Does the work in a thread with a stack that is deep enough for any number of variables."""
    outcome: Future[Result] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:  # a panic of OxiDD's is no Exception
            outcome.set_exception(error)

    with _starting:
        usual = threading.stack_size(_STACK_BYTES)
        try:
            threading.Thread(target=run, daemon=True).start()  # a daemon, so that Ctrl+C need not wait for it
        finally:
            threading.stack_size(usual)
    while not wait([outcome], timeout=0.5).done:
        progress.report("Solving a large system")
    return outcome.result()


def local_manager(kind: type[Manager]) -> Manager:
    """The one small manager of this process, with room in it. Starting one takes longer than most diagrams do."""
    manager: Manager = _manager_of(kind is ZBDDManager, os.getpid())  # a forked process needs threads of its own
    if manager.approx_num_inner_nodes() > LOCAL_NODES // 8:
        manager.gc()
    return manager


@cache
def _manager_of(for_sets: bool, process: int) -> Any:
    kind: Any = ZBDDManager if for_sets else BDDManager
    return new_manager(kind, LOCAL_NODES, LOCAL_VARIABLES)


def exported(function: BDDFunction | ZBDDFunction, monotone: bool = True) -> tuple[list[int], Diagram]:
    """The variables that a function depends on, and its diagram over these."""
    manager: Any = function.manager
    # A file is OxiDD's only way to hand over many nodes at once. It lists the terminals, and then
    # "number variable high low" for each node, from the bottom up.
    with TemporaryDirectory(prefix="relxl-") as folder:
        manager.export_dddmp(path := Path(folder, "diagram.dddmp"), [function], ascii=True)
        with path.open(encoding="ascii") as file:
            header = {key: values for key, *values in map(str.split, iter(file.readline, ".nodes\n"))}
            variables, count = [int(each) for each in header[".ids"]], int(header[".nnodes"][0])
            first = [file.readline().split() for _ in range(min(count, TERMINALS))]
        terminals = [TRUE if name in ("T", "B") else FALSE for _, name, high, _ in first if high == "0"]
        rows = np.empty((0, 3), np.intp)
        if inner := count - len(terminals):
            skip = len(header) + 1 + len(terminals)
            rows = np.loadtxt(path, np.intp, skiprows=skip, max_rows=inner, usecols=(1, 2, 3), ndmin=2, comments=None)
    node = np.concatenate([[-1, *terminals], TERMINALS + np.arange(inner)])
    diagram = Diagram(len(variables), rows[:, 0].copy(), node[rows[:, 1]], node[rows[:, 2]], int(node[-1]), monotone)
    return variables, diagram
