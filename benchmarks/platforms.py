"""The plan for a plant: what its platforms cost in time, and how near its search comes to the exact answer."""

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

from benchmarks import plants
from benchmarks.measure import GB, RELXL, Row, check, run
from relxl import read_plant
from relxl.analysis import Analysis
from relxl.planning.choosing import search


def rows(quick: bool) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        yield _build(Path(name) / "station", *((40, 3, 2, 8) if quick else (2000, 20, 4, 20)))
        yield _search(Path(name) / "small", 1 if quick else 20)


def _build(folder: Path, size: int, platforms: int, units: int, years: int) -> Row:
    plain_types, plain = plants.write_platforms(folder, size, platforms, units, years), folder.with_name("plain")
    plain.mkdir()
    plain_types.to_csv(plain / "types.csv", index=False)
    shutil.copy(folder / "settings.csv", plain)
    ours, theirs = (run([*RELXL, "build", each, "-o", each.with_suffix(".xlsx")]) for each in (folder, plain))
    work = f"`relxl build`, {size:,} types on {platforms} platforms in {units} plant units, {years} years"
    return Row(work, "the same types, no platforms", ours.seconds, theirs.seconds, 5, ours.peak_bytes, most_bytes=GB)


def _search(folder: Path, count: int) -> Row:
    """The figures are present costs, in millions, of the plant where the search does worst."""
    costs, behind = [], 0
    for number in range(count):
        units = 2 + number % 2
        plants.write_platforms(folder, 30 + number, platforms=4, units=units, years=28 - 6 * units)
        exact = Analysis(read_plant([folder]))
        check(exact.finished_plan.is_exact, "the small plant is not solved exactly")
        with mock.patch.multiple(search, ALWAYS_LISTED=0, LISTED_ROWS=0):
            searched = Analysis(read_plant([folder]))
            check(not searched.finished_plan.is_exact, "the small plant is not searched")
        (risk, overrun, cost), (least_risk, least_overrun, least_cost) = _goals(searched), _goals(exact)
        behind += risk > least_risk + 1e-6 or overrun > 1.01 * least_overrun + 1
        costs.append((cost / 1e6, least_cost / 1e6))
    found, least = max(costs, key=lambda both: both[0] / both[1])
    remark = f"{found / least - 1:.2%} dearer at worst; {behind} with more risk or overrun"
    work = f"Present cost of the search [millions], worst of {count} small plants"
    return Row(work, "the exact answer", found, least, 1.01, remark=remark, is_sound=not behind)


def _goals(analysis: Analysis) -> tuple[float, float, float]:
    plan = analysis.plan
    excess_risk = (plan.run_out_risk_after - plan.accepted_risk).clip(lower=0).sum()
    return excess_risk, analysis.costs.over_budget.sum(), plan.present_cost.sum()
