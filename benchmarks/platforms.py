"""The plan for a plant: what its platforms cost in time, and how near its search comes to the exact answer."""

import math
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from unittest import mock

from benchmarks import plants
from benchmarks.measure import GB, RELXL, Row, check, run
from relxl import read_plant
from relxl.analysis import Analysis
from relxl.planning.choosing import search
from relxl.planning.together import NEARLY

_SMALL_PLANTS = (2, 20, 1), (3, 14, 1), (4, 16, 2), (4, 20, 2)  # plant units, years, and years between outages


def rows(quick: bool) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        yield _build(Path(name) / "station", *((40, 3, 2, 8) if quick else (2000, 20, 4, 20)))
        yield _search(Path(name) / "small", 1 if quick else 60)


def _build(folder: Path, size: int, platforms: int, units: int, years: int) -> Row:
    plain_types, plain = plants.write_platforms(folder, size, platforms, units, years), folder.with_name("plain")
    plain.mkdir()
    plain_types.to_csv(plain / "types.csv", index=False)
    shutil.copy(folder / "settings.csv", plain)
    ours, theirs = (run([*RELXL, "build", each, "-o", each.with_suffix(".xlsx")]) for each in (folder, plain))
    work = f"`relxl build`, {size:,} types on {platforms} platforms in {units} plant units, {years} years"
    return Row(work, "the same types, no platforms", ours.seconds, theirs.seconds, 5, ours.peak_bytes, most_bytes=GB)


class _Goals(NamedTuple):
    excess_risk: float
    overrun: float
    cost: float
    is_exact: bool


def _search(folder: Path, count: int) -> Row:
    """The figures are present costs, in millions, of the plant where the search does worst."""
    both, bound = [], 0
    for number in range(count):
        plants.write_platforms(folder, 40 + number, 5, *_SMALL_PLANTS[number % len(_SMALL_PLANTS)])
        found, least = _goals(folder, listed_rows=0), _goals(folder, listed_rows=math.inf)
        check(not found.is_exact, "the small plant is not searched")
        if least.is_exact:
            both.append((found, least))
            (folder / "budgets.csv").unlink()
            bound += least.overrun > 1 or least.cost > _goals(folder, listed_rows=math.inf).cost + 1
    riskier = sum(found.excess_risk > least.excess_risk + NEARLY for found, least in both)
    overrun = sum(found.overrun > least.overrun + 1 for found, least in both)
    dearer = sum(found.cost > least.cost + 1 for found, least in both)
    found, least = max(both, key=lambda each: each[0].cost / each[1].cost)
    remark = (
        f"Budgets bind in {bound}. {dearer} are dearer, by {found.cost / least.cost - 1:.2%} at worst; "
        f"{riskier} have more risk, and {overrun} more overrun"
    )
    work = f"Present cost of the search [millions], worst of {len(both)} small plants"
    costs = found.cost / 1e6, least.cost / 1e6
    return Row(work, "the exact answer", *costs, 1.01, remark=remark, is_sound=not (riskier or overrun))


def _goals(folder: Path, listed_rows: float) -> _Goals:
    with mock.patch.multiple(search, ALWAYS_LISTED=1, LISTED_ROWS=listed_rows):
        analysis = Analysis(read_plant([folder]))
        plan, costs = analysis.plan, analysis.costs
    excess_risk = (plan.run_out_risk_after - plan.accepted_risk).clip(lower=0).sum()
    return _Goals(excess_risk, costs.over_budget.sum(), costs.present_value.sum(), analysis.finished_plan.is_exact)
