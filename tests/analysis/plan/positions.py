"""Plays the futures of a type's positions, failure by failure, from its rows alone. It shares no code with relxl."""

from datetime import date

import numpy as np

from tests.planning.plants import OUTAGE, TODAY

FUTURES = 40_000


def years(day):
    return np.inf if day is None else (day - TODAY).days / 365


def renewal_days(in_service, life, until):
    """With a yearly outage and a life of whole years."""
    year = in_service.year + life - (in_service.replace(year=OUTAGE.year) < OUTAGE)
    return [date(each, OUTAGE.month, OUTAGE.day) for each in range(max(year, OUTAGE.year), until.year + 1, life)]


def down_from(row, components, pool, until, drift, random):
    """[future, position]: the time in years from which it has no unit. Those with no row in Components come last."""
    size, duty = (FUTURES, row["Installed"]), row.get("Duty") or 1
    made, supported = years(row["Production end"]), years(row.get("Support end") or row["Production end"])
    if "Shape" in row:
        shape, scale = row["Shape"], np.full(FUTURES, row["Scale [years]"] / duty)
        ages = np.array([-years(each["In service"]) for each in components])
    else:
        shape, ages = 1, np.zeros(size[1])
        scale = row["MTBF [years]"] / duty / (random.gamma(drift**-2, drift**2, FUTURES) if drift else np.ones(FUTURES))
    fails = scale[:, None] * ((ages / scale[:, None]) ** shape + random.exponential(size=size)) ** (1 / shape) - ages
    down, left = np.full(size, np.inf), np.full(FUTURES, pool)

    def new_unit(futures, positions, now, from_pool):
        lacking = from_pool & (left[futures] <= 0)
        left[futures] -= from_pool
        down[futures, positions] = np.minimum(down[futures, positions], np.where(lacking, now, np.inf))
        fails[futures, positions] = np.where(
            lacking, np.inf, now + scale[futures] * random.weibull(shape, len(futures))
        )

    life = row.get("Life min [years]")
    renewals = sorted(
        (years(day), position)
        for position, each in enumerate(components if life else ())
        for day in renewal_days(each["In service"], life, until)
        if day < until
    )
    for moment, position in [*renewals, (years(until), None)]:
        while len(futures := np.flatnonzero(fails.min(axis=1) < moment)):
            positions = fails[futures].argmin(axis=1)
            now = fails[futures, positions]
            is_scrap = random.random(len(now)) < (row.get("Scrap share") or 0)
            new_unit(futures, positions, now, (now >= supported) | ((now >= made) & is_scrap))
        if position is not None:
            new_unit(np.arange(FUTURES), position, moment, moment >= made)
    return down
