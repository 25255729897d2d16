"""Invented History tables."""

import numpy as np
import pandas as pd

from relxl.plant.model import frame
from relxl.plant.tables import HISTORY


def history(failures, exposure=1e5, each="QE"):
    """From a row of failures for each quarter, with a column for each of the types T0, T1 and so on."""
    periods, types = np.shape(failures)
    return frame(
        HISTORY,
        type=np.tile([f"T{number}" for number in range(types)], periods),
        period_end=np.repeat(pd.date_range("2020-01-01", periods=periods, freq=each), types),
        exposure=np.broadcast_to(exposure, (periods, types)).ravel(),
        failures=np.ravel(failures),
    )


def simulated(seed, types, fewest, most, drift=0.0, lasting=True):
    """Twelve quarters of types that start at `fewest` to `most` failures each. A drift lasts, or passes each time."""
    random = np.random.default_rng(seed)
    shocks = random.gamma(1 / drift**2, drift**2, (12, types)) if drift else np.ones((12, types))
    return history(random.poisson(np.geomspace(fewest, most, types) * (shocks.cumprod(axis=0) if lasting else shocks)))


def issues(kind, types=200, months=36, seed=0):
    """A store's issues, with a row for each month and a column for each type."""
    random = np.random.default_rng(seed)

    def between(low, high):
        return np.exp(random.uniform(np.log(low), np.log(high), types)) * np.ones((months, 1))

    if kind == "smooth":
        batch = between(1.2, 6)
        return random.negative_binomial(between(1, 50) / (batch - 1), 1 / batch)
    if kind == "drifting":
        mean, batch = between(0.1, 3) * random.gamma(25, 1 / 25, (months, types)).cumprod(axis=0), between(1.1, 3)
        return random.negative_binomial(mean / (batch - 1), 1 / batch)
    orders = random.poisson(between(0.05, 1))
    if kind == "lumpy":  # each order is for a geometric number of units
        return orders + random.negative_binomial(np.maximum(orders, 1e-9), 1 / between(1.2, 30))
    return orders * {"intermittent": 1, "packs": random.choice([1, 2, 4, 10], types)}[kind]
