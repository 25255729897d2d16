"""The Aralia fault trees, beside SCRAM and RePyability. They are read from ../shared/data/aralia.

Run as a script, this prints the Q of each tree that it is given: relxl in one process, from its start.
"""

import math
import shutil
import sys
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from lxml import etree

from benchmarks.measure import GB, Row, check, run, timed
from relxl.analysis.systems.tables import SystemsAnalysis
from relxl.plant.model import Plant
from relxl.sources import read_plant
from relxl.systems.model.laws import FAILED, PERFECT
from relxl.systems.results.chances_over_time import Model
from relxl.systems.results.importance import Snapshot

ARALIA = Path(__file__).parents[2] / "shared" / "data" / "aralia"
_UNSOLVED = {"nus9601"}  # by any of the three
_BEYOND_REPYABILITY = {"cea9601", "das9601", "das9701", "edf9204"}  # it has no NOT, and gives up on the last
_QUICK = {"baobab1", "chinese", "das9207", "edfpa15r"}
_SCRAM = ("scram", "--bdd", "--probability", "true", "-l", "1")


def rows(quick: bool) -> Iterator[Row]:
    trees = [path for path in sorted(ARALIA.glob("*.xml")) if path.stem not in _UNSOLVED]
    trees = [path for path in trees if path.stem in _QUICK or not quick]
    if not trees:
        print(f"Left out: there are no fault trees in {ARALIA}.", file=sys.stderr)
        return
    if shutil.which("scram"):
        yield _beside_scram(trees)
    else:
        print("Left out: SCRAM is not installed.", file=sys.stderr)
    if find_spec("repyability"):
        yield _beside_repyability([path for path in trees if path.stem not in _BEYOND_REPYABILITY])
    else:
        print("Left out: RePyability is not installed.", file=sys.stderr)
    yield from _importances(trees)


def _q(plant: Plant) -> float:
    analysis = SystemsAnalysis(plant)
    return float(analysis.reliability(analysis.tops[0], plant.settings.outage_interval).q)


def _beside_scram(trees: list[Path]) -> Row:
    ours, theirs = run([sys.executable, "-m", __name__, *trees]), [run([*_SCRAM, path]) for path in trees]
    for path, q, finished in zip(trees, ours.output.split(), theirs, strict=True):
        (result,) = etree.fromstring(finished.output.encode()).iter("sum-of-products")
        check(math.isclose(float(q), float(result.attrib["probability"]), rel_tol=6e-6), f"Q of {path.stem}")
    slowest = max(zip((finished.seconds for finished in theirs), trees, strict=True))
    return Row(
        f"Q of {len(trees)} Aralia trees, start and parsing included",
        f"`{' '.join(_SCRAM)}`",
        ours.seconds,
        sum(finished.seconds for finished in theirs),
        target=1 / 2,
        peak_bytes=ours.peak_bytes,
        most_bytes=4 * GB,
        remark=f"SCRAM spends {slowest[0]:.3g} s on {slowest[1].stem}",
    )


def _beside_repyability(trees: list[Path]) -> Row:
    from repyability import FaultTree

    def their_q(path: Path) -> float:
        root = etree.parse(path)
        gates = {gate.get("name"): _their_gate(gate[-1]) for gate in root.iter("define-gate")}
        events = {event.get("name"): float(event[-1].attrib["value"]) for event in root.iter("define-basic-event")}
        return float(FaultTree(gates, events).top_event_probability())

    ours_s, ours = timed(lambda: [_q(read_plant([path])) for path in trees])
    theirs_s, theirs = timed(lambda: [their_q(path) for path in trees])
    for path, q, other in zip(trees, ours, theirs, strict=True):
        check(math.isclose(q, other, rel_tol=1e-9), f"Q of {path.stem}")
    work = f"Q of {len(trees)} Aralia trees, parsing included"
    return Row(work, "RePyability's `top_event_probability`", ours_s, theirs_s, target=1 / 3)


def _their_gate(formula: Any) -> tuple[Any, ...]:
    inputs = [each.get("name") for each in formula]
    if formula.tag == "atleast":
        return "vote", int(formula.get("min")), inputs
    return (formula.tag, inputs) if inputs else ("or", [formula.get("name")])


def _importances(trees: list[Path]) -> Iterator[Row]:
    """Each side starts from a plant that is already read, and compiles it anew."""
    times = {path.stem: _importances_and_q(read_plant([path]), path.stem) for path in trees}
    worst = max(times, key=lambda name: times[name][0] / times[name][1])
    importances_s, q_s = map(sum, zip(*times.values(), strict=True))
    yield Row(f"All importances of {len(trees)} Aralia trees", "relxl's Q of them", importances_s, q_s, target=2)
    yield Row("All importances, the worst tree", "relxl's Q of it", *times[worst], target=2, remark=worst)


def _importances_and_q(plant: Plant, name: str) -> tuple[float, float]:
    def with_importances() -> SystemsAnalysis:
        analysis = SystemsAnalysis(plant)
        check(len(analysis.importance) > 0, f"importances of {name}")
        return analysis

    q_s, q = timed(lambda: _q(plant))
    repeats = 5 if q_s < 0.3 else 1  # a few milliseconds are mostly noise
    if repeats > 1:
        q_s, q = timed(lambda: _q(plant), repeats)
    importances_s, analysis = timed(with_importances, repeats)
    # By definition: the Q with the weakest component failed, and with it perfect.
    weakest, model = analysis.importance.iloc[0], analysis.system.model(analysis.tops[0])
    failed, perfect = (
        Snapshot(Model(model.logic, {**model.laws, weakest.component: law}), 1).outputs.q[0]
        for law in (FAILED, PERFECT)
    )
    check(math.isclose(weakest.raw, failed / q, rel_tol=1e-9), f"RAW in {name}")
    check(math.isclose(weakest.fussell_vesely, 1 - perfect / q, rel_tol=1e-9), f"Fussell-Vesely in {name}")
    return importances_s, q_s


if __name__ == "__main__":
    print(*(_q(read_plant([path])) for path in sys.argv[1:]))
