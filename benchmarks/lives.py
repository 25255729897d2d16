"""Fitting a Weibull law, how often its bounds hold, and what demand by age adds to a build.

`python -m benchmarks.lives` prints the coverage of the bounds, and the risk that a fitted law really leaves.
"""

import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import gamma

import relxl
from benchmarks import plants
from benchmarks.measure import RELXL, Row, check, run, timed
from relxl.arguments import Booleans, Floats
from relxl.demand.ageing.fleet import Fleet
from relxl.demand.ageing.laws import Laws
from relxl.reliability.fit import NoEstimate

Sample = tuple[Floats, Booleans, Floats]  # ages, failed, entry


def rows(quick: bool) -> Iterator[Row]:
    if not quick:
        yield from (_beside_peers(failures) for failures in (20, 1000, 50_000))
    with tempfile.TemporaryDirectory() as name:
        yield from _builds(Path(name), *((10, 200) if quick else (500, 20_000)))


def sample(random: np.random.Generator, shape: float, failures: int) -> Sample:
    """Units of scale 10, half of which enter late, each watched for a while: as many as give those failures."""
    size = 200 + 20 * failures
    entry = random.uniform(0, 8, size) * (random.random(size) < 0.5)
    lives = 10 * ((entry / 10) ** shape + random.exponential(size=size)) ** (1 / shape)
    last_seen = entry + random.uniform(2, 10, size)
    units = np.searchsorted(np.cumsum(lives < last_seen), failures) + 1
    return np.minimum(lives, last_seen)[:units], (lives < last_seen)[:units], entry[:units]


def _beside_peers(failures: int) -> Row:
    import surpyval
    from relife.lifetime_models import Weibull

    ages, failed, entry = sample(np.random.default_rng(failures), 3, failures)

    def ours() -> Floats:
        fit = relxl.weibull_fit(ages, failed, entry)
        return np.array([fit.shape, fit.scale, *fit.shape_bounds, *fit.scale_bounds])[:2]

    peers: dict[str, Callable[[], Floats]] = {
        "ReLife": lambda: Weibull().fit(ages, event=failed, entry=entry).get_params() ** np.array([1, -1]),
        "SurPyval": lambda: surpyval.Weibull.fit(x=ages, c=1 - failed, tl=entry).params[::-1],
    }
    ours_s, law = timed(ours, repeats=5)
    theirs = {name: timed(fit, repeats=3) for name, fit in peers.items()}
    apart = max(abs(found / law - 1).max() for _, found in theirs.values())
    check(apart < 1e-4, "the fitted law")
    faster = min(theirs, key=lambda name: theirs[name][0])
    work = f"Weibull fit of {len(ages):,} lives, with its bounds"
    return Row(
        work, f"{faster}, the faster peer", ours_s, theirs[faster][0], 1 / 3, remark=f"Both agree to {apart:.0e}"
    )


def _builds(folder: Path, size: int, dated: int) -> Iterator[Row]:
    random = np.random.default_rng(size)
    types = plants.write_types(folder / "constant", size).drop(columns=["Installed", "Failure rate [FIT]"])
    shape, scale = random.uniform(1.5, 5, size).round(2), random.uniform(8, 30, size).round(1)
    of_type, days = np.arange(dated) % size, random.integers(0, 5500, dated)
    components = pd.DataFrame(
        {
            "Component": [f"C{number}" for number in range(dated)],
            "Type": types.Type.to_numpy()[of_type],
            "In service": np.datetime64("2027-01-01") - days.astype("timedelta64[D]"),
        }
    )
    mean_life = scale * gamma(1 + 1 / shape)
    finished = {}
    for name, laws in ("constant", {"MTBF [years]": mean_life}), ("ageing", {"Shape": shape, "Scale [years]": scale}):
        plants.write_types(source := folder / name, size)
        types.assign(**laws).to_csv(source / "types.csv", index=False)
        components.to_csv(source / "components.csv", index=False)
        finished[name] = run([*RELXL, "build", source, "-o", folder / f"{name}.xlsx"])
    shown = pd.read_excel(folder / "ageing.xlsx", "Spares", header=3, engine="calamine").to_csv()
    check(shown.count("from the ages of its units") == size, "the types that age")
    ours, constant = finished["ageing"], finished["constant"]
    work = f"`relxl build`, {size:,} ageing types with {dated:,} dated components"
    yield Row(work, "the same with constant rates", ours.seconds, constant.seconds, 2, ours.peak_bytes)


def coverage(shape: float, failures: int, samples: int = 4000) -> float:
    """The share of samples whose 90% bounds enclose the true shape, among those that allow an estimate."""
    random, covered = np.random.default_rng(failures), []
    for _ in range(samples):
        with suppress(NoEstimate):
            low, high = relxl.weibull_fit(*sample(random, shape, failures)).shape_bounds
            covered.append(low < shape < high)
    return float(np.mean(covered))


def true_risks(failures: int, samples: int = 400) -> Floats:
    """The mean risk of stocks that a fit sized for 5%: with its uncertainty, and with its best law alone.

    They are for 100 units of shape 3 and scale 10, of all ages up to that, over a time of 5.
    Only fits that show wear count.
    """
    random, ages, found = np.random.default_rng(failures), np.linspace(0, 10, 100), []
    (truth,) = Fleet(Laws.of(3, 10), ages).outlook([5]).risks
    while len(found) < samples:
        with suppress(NoEstimate):
            fit = relxl.weibull_fit(*sample(random, 3, failures))
            if fit.shape_bounds[0] > 1:
                *laws, weights = fit.laws(least_shape=1)
                fleets = Fleet(Laws.of(*laws), ages, weights=weights), Fleet(Laws.of(fit.shape, fit.scale), ages)
                stocks = [np.argmax(fleet.outlook([5]).risks[0] <= 0.05) for fleet in fleets]
                found.append(truth.take(stocks, mode="clip"))
    return np.mean(found, axis=0)


if __name__ == "__main__":
    counts = (3, 5, 10, 20, 50)
    print("| True shape |", *(f"{count} failures |" for count in counts))
    print("|---" * (len(counts) + 1) + "|")
    for true_shape in (0.7, 1.5, 4):
        print(f"| {true_shape} |", *(f"{coverage(true_shape, count):.1%} |" for count in counts), flush=True)
    for count in (5, 20):
        print(
            "With {} failures the true risk is {:.1%}; by the best law alone, {:.1%}.".format(count, *true_risks(count))
        )
