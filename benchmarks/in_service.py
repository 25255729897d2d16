"""What tests and repair on line add to the build of a plant with many systems."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import RELXL, Row, run
from benchmarks.plants import write_systems


def rows(quick: bool) -> Iterator[Row]:
    size = 100 if quick else 5000
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name) / "plant"
        write_systems(folder, size)
        components = pd.read_csv(folder / "components.csv")
        random = np.random.default_rng(size)
        plants: dict[str, dict[str, object]] = {
            "": {},
            "tested every 1, 3 or 12 months": {"Test interval [months]": random.choice([1, 3, 12], size)},
            "half of them repaired on line": {
                "Restore time [h]": 8,
                "Repaired on line": random.choice(["yes", "no"], size),
            },
        }
        builds = {}
        for words, columns in plants.items():
            components.assign(**columns).to_csv(folder / "components.csv", index=False)  # type: ignore[arg-type]
            builds[words] = run([*RELXL, "build", folder, "-o", folder.with_suffix(".xlsx")])
    plain = builds.pop("")
    for words, built in builds.items():
        work = f"Build of {size:,} components, {words}"
        yield Row(work, "the same plant without", built.seconds, plain.seconds, 2, built.peak_bytes)
