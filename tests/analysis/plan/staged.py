"""An invented pool that serves three plant units, and its futures failure by failure. It shares no code with relxl."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from tests.analysis.plan.positions import renewal_days, years
from tests.planning.plants import HORIZON, TODAY

UNITS = ("U1", "U2", "U3")


@dataclass
class Staged:
    """The rows of a plant. `days` has the Replacement date of each plant unit, or None."""

    types: list
    components: list
    days: dict
    harvest_share: float
    drift: float

    @property
    def platforms(self):
        rows = [{"Platform": "Rack", "Plant unit": unit, "Replacement date": day} for unit, day in self.days.items()]
        return [{"Platform": "Rack", "Harvest share": self.harvest_share}, *rows]


def random_staged(seed, life=None, shape=None):
    """Two revisions at different rates, with scrap. With a `shape` there is one, which wears out."""
    random = np.random.default_rng(seed)
    production_end = TODAY + timedelta(int(random.integers(-1500, 0)))
    shared = {
        "Platform": "Rack",
        "Production end": production_end,
        "Support end": production_end + timedelta(2000) if random.random() < 0.5 else production_end,
        "Scrap share": 0.4,
        "Repair time [days]": 1,
        "Used price": 1000,
    }
    new = {"Type": "New", "Stock": int(random.integers(0, 7))}
    old = {"Type": "Old", "Stock": 1, "Successor": "New", "Drop-in": "yes", "Life min [years]": life}
    if shape:
        types = [shared | new | {"Shape": shape, "Scale [years]": 25, "Life min [years]": life}]
    else:
        types = [shared | row | {"MTBF [years]": int(random.integers(12, 50))} for row in (new, old)]
    components = [
        {
            "Component": f"{unit}.{n}",
            "Type": types[n // 2 % len(types)]["Type"],
            "Plant unit": unit,
            "In service": date(int(random.choice([2005, 2011, 2018, 2022])), 9, 1),
        }
        for unit in UNITS
        for n in range(6)
    ]
    first, second, third = (date(int(year), 6, 1) for year in np.sort(random.choice(range(2029, 2040), 3, False)))
    days = dict(zip(UNITS, [first, second, third if random.random() < 0.5 else None], strict=True))
    return Staged(types, components, days, float(random.choice([0.25, 0.5, 1])), float(random.choice([0, 0.5])))


def played(plant, systems, bought=0, delivered=TODAY, futures=20_000):
    """The share of futures in which each of the `systems` is ever stopped. They are functions of [position] down.

    Units that join the pool go first to the positions that have been down for longest.
    """
    random, rows = np.random.default_rng(0), {row["Type"]: row for row in plant.types}
    own, first, size = [rows[each["Type"]] for each in plant.components], plant.types[0], len(plant.components)
    drift = 0 if "Shape" in first else plant.drift
    pace = random.gamma(drift**-2, drift**2, (futures, 1)) if drift else np.ones((futures, 1))
    shape, scale = first.get("Shape", 1), [row.get("Scale [years]") or row["MTBF [years]"] for row in own] / pace
    ages = np.array([-years(each["In service"]) for each in plant.components])
    fails = scale * ((ages / scale) ** shape + random.exponential(size=scale.shape)) ** (1 / shape) - ages
    shelf, down_since = np.full(futures, sum(row["Stock"] for row in plant.types)), np.full((futures, size), np.inf)
    stopped = np.zeros((len(systems), futures), bool)

    def fit(some, positions, now, from_shelf):
        lacks = from_shelf & (shelf[some] == 0)
        shelf[some] -= from_shelf & ~lacks
        down_since[some, positions] = np.where(lacks, np.minimum(down_since[some, positions], now), np.inf)
        fails[some, positions] = np.where(
            lacks, np.inf, now + scale[some, positions] * random.weibull(shape, len(some))
        )

    events = [(delivered, "join", int(bought)), (HORIZON, "end", None)]
    for unit, day in plant.days.items():
        leaving = [at for at, each in enumerate(plant.components) if each["Plant unit"] == unit]
        reusable = sum(not (own[at].get("Life min [years]") or "Shape" in own[at]) for at in leaving)
        events += [(day, "leave", leaving), (day, "join", int(reusable * plant.harvest_share))] if day else []
    for at, each in enumerate(plant.components):
        life, until = own[at].get("Life min [years]"), plant.days[each["Plant unit"]] or HORIZON
        days = renewal_days(each["In service"], life, until) if life else ()
        events += [(day, "renew", at) for day in days if day < until]

    for day, what, which in sorted(
        events, key=lambda each: (each[0], ["leave", "join", "renew", "end"].index(each[1]))
    ):
        while len(some := np.flatnonzero(fails.min(axis=1) < years(day))):
            positions = fails[some].argmin(axis=1)
            now = fails[some, positions]
            is_scrap = random.random(len(now)) < first["Scrap share"]
            fit(some, positions, now, (now >= years(first["Support end"])) | is_scrap)
        stopped |= [system(np.isfinite(down_since).T) for system in systems]
        if what == "leave":
            fails[:, which] = down_since[:, which] = np.inf
        elif what == "renew":
            fit(np.arange(futures), which, years(day), np.ones(futures, bool))
        elif what == "join":
            shelf += which
            while len(some := np.flatnonzero((shelf > 0) & np.isfinite(down_since).any(axis=1))):
                fit(some, down_since[some].argmin(axis=1), years(day), np.ones(len(some), bool))
    return stopped.mean(axis=1)
