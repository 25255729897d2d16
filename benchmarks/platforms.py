"""The plan for a plant: what its platforms cost in time, and how near its search comes to the exact answer."""

import math
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import pandas as pd

from benchmarks import plants
from benchmarks.measure import GB, RELXL, Finished, Row, check, run
from relxl import read_plant
from relxl.analysis import Analysis
from relxl.planning.choosing import search
from relxl.planning.choosing.choose import choose
from relxl.planning.choosing.limits import projects_per_outage
from relxl.planning.together import NEARLY

_SMALL_PLANTS = (2, 20, 1), (3, 14, 1), (4, 16, 2), (4, 20, 2)  # plant units, years, and years between outages
_SHARES_OF_BUDGETS = 1, 0.7, 0.4


def rows(quick: bool) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        yield from _builds(Path(name) / "station", *((40, 3, 2, 8) if quick else (2000, 20, 4, 20)))
        yield _search(Path(name) / "small", 1 if quick else 48)


def _builds(folder: Path, size: int, platforms: int, units: int, years: int) -> Iterator[Row]:
    plain_types, plain = plants.write_platforms(folder, size, platforms, units, years), folder.with_name("plain")
    plain.mkdir()
    plain_types.to_csv(plain / "types.csv", index=False)
    shutil.copy(folder / "settings.csv", plain)

    def build(source: Path, *flags: str) -> Finished:
        source.with_suffix(".xlsx").unlink(missing_ok=True)
        return run([*RELXL, "build", source, "-o", source.with_suffix(".xlsx"), *flags])

    def row(work: str, ours: Finished, theirs: Finished) -> Row:
        beside = "the same types, no platforms"
        return Row(work, beside, ours.seconds, theirs.seconds, 5, ours.peak_bytes, most_bytes=GB)

    work = f"`relxl build`, {size:,} types on {platforms} platforms in {units} plant units, {years} years"
    yield row(work, build(folder), without := build(plain))
    yield row("The same with a Holding cost", *(build(each, "--holding-cost", "10%") for each in (folder, plain)))
    pd.read_csv(folder / "platforms.csv").assign(Risk="20%").to_csv(folder / "platforms.csv", index=False)
    yield row("The same with a Risk for each platform", build(folder), without)


class _Goals(NamedTuple):
    excess_risk: float
    overrun: float
    cost: float
    is_exact: bool
    is_bound: bool  # by its Budgets


def _search(folder: Path, count: int) -> Row:
    """The figures are present costs, in millions, of the plant where the search does worst."""
    both = []
    for number in range(count):
        plants.write_platforms(folder, 40 + number, 5, *_SMALL_PLANTS[number % len(_SMALL_PLANTS)])
        budgets = pd.read_csv(folder / "budgets.csv", index_col="Year")
        (budgets * _SHARES_OF_BUDGETS[number % len(_SHARES_OF_BUDGETS)]).round().to_csv(folder / "budgets.csv")
        found, least = _goals(folder, listed_rows=0), _goals(folder, listed_rows=math.inf)
        check(not found.is_exact, "the small plant is not searched")
        if least.is_exact:
            both.append((found, least))
    bound = sum(least.is_bound for _, least in both)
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
    made, overrun = analysis.finished_plan, costs.over_budget.sum()
    free = choose(made.options, [*projects_per_outage(made.model, made.options)]).taken
    is_bound = overrun > 1 or made.options.score[made.chosen].sum() > made.options.score[free].sum() + 1
    return _Goals(excess_risk, overrun, costs.present_value.sum(), made.is_exact, is_bound)
