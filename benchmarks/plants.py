"""Invented plants of any size, as folders of CSV files."""

from pathlib import Path

import numpy as np
import pandas as pd

REPAIR_HOURS = 1440
COMPONENTS_IN_A_SYSTEM = 10
TODAY = np.datetime64("2027-01-01")


def write_types(folder: Path, size: int) -> pd.DataFrame:
    """Types of all three stages."""
    random = np.random.default_rng(size)
    production_end = TODAY + random.integers(-5000, 5000, size).astype("timedelta64[D]")
    types = pd.DataFrame(
        {
            "Type": [f"T-{number:06}" for number in range(size)],
            "Description": [f"Module {number}" for number in range(size)],
            "Installed": random.integers(1, 200, size),
            "Failure rate [FIT]": np.exp(random.uniform(np.log(50), np.log(10_000), size)).round(),
            "Stock": random.integers(0, 12, size),
            "Production end": production_end,
            "Support end": production_end + random.integers(0, 3650, size).astype("timedelta64[D]"),
            "Unit cost": random.integers(50, 9000, size),
        }
    )
    _write_settings(folder)
    types.to_csv(folder / "types.csv", index=False)
    return types


def write_systems(folder: Path, size: int) -> pd.DataFrame:
    """Independent systems over 100 types. Each has a 2-out-of-3 vote, two redundant chains and three single parts."""
    types = (
        write_types(folder, 100).drop(columns="Installed").assign(**{"Life min [years]": 20, "Life max [years]": 30})
    )
    types.to_csv(folder / "types.csv", index=False)
    random = np.random.default_rng(size)
    components = pd.DataFrame(
        {
            "Component": [f"C{number}" for number in range(size)],
            "Type": random.choice(types.Type, size),
            "In service": TODAY - random.integers(0, 7000, size).astype("timedelta64[D]"),
        }
    )
    nodes = []
    for number, (a, b, c, d, e, f, g, *single) in enumerate(
        components.Component.to_numpy().reshape(-1, COMPONENTS_IN_A_SYSTEM)
    ):
        nodes += [
            (f"S{number}", "series", ", ".join([f"Vote {number}", f"Chains {number}", *single])),
            (f"Vote {number}", "2oo3", f"{a}, {b}, {c}"),
            (f"Chains {number}", "parallel", f"Left {number}, Right {number}"),
            (f"Left {number}", "series", f"{d}, {e}"),
            (f"Right {number}", "series", f"{f}, {g}"),
        ]
    components.to_csv(folder / "components.csv", index=False)
    pd.DataFrame(nodes, columns=["Node", "Kind", "Inputs"]).to_csv(folder / "structure.csv", index=False)
    return components.merge(types, how="left")


def write_platforms(
    folder: Path, size: int, platforms: int = 20, units: int = 4, years: int = 20, gap: int = 1
) -> pd.DataFrame:
    """A station whose `size` types are on platforms, with more to replace than its outages and Budgets allow at once.

    Each plant unit has an outage every `gap` years. Returns the same types as a plain list, each with its platform's
    dates and all its installed units.
    """
    random = np.random.default_rng([size, platforms, units, years])
    lines = _platforms(random, platforms)
    # Each platform has a type, and a few have most of them.
    others = random.choice(platforms, size - platforms, p=random.dirichlet(np.full(platforms, 3)))
    of_type = lines.iloc[np.sort(np.append(np.arange(platforms), others))].reset_index(drop=True)
    installed = random.poisson(random.lognormal(1.5, 1, (size, 1)), (size, units))
    installed[np.arange(size), random.integers(units, size=size)] += 1
    types = _cards(random, installed.sum(axis=1), of_type)

    parts = (types["Unit cost"] * installed.sum(axis=1)).groupby(types.Platform).sum().to_numpy()
    lines["Migration cost"] = (parts * random.uniform(0.8, 2.5, platforms)).round(-3)
    names = [f"U{unit + 1}" for unit in range(units)]
    fleets = pd.DataFrame(installed, types.Type, pd.Index(names, name="Plant unit")).stack().rename("Installed")
    outages = [
        (name, f"{2027 + year}-{3 + 2 * at:02}-15")
        for at, name in enumerate(names)
        for year in range(at % gap, years, gap)
    ]
    # The first year also buys the used units. A later one pays for a tenth of all quotes, or for the dearest project.
    yearly = round(max(lines["Migration cost"].sum() / 10, 1.2 * lines["Migration cost"].max() / units), -3)
    budgets = [(2027, 3 * yearly), (2028, yearly)]

    more = {"Horizon": f"{2026 + years}-12-31", "Discount rate": "7%", "Projects per outage": 1, "Budget": None}
    _write_settings(folder, more)
    types.to_csv(folder / "types.csv", index=False)
    lines.to_csv(folder / "platforms.csv", index=False)
    fleets[fleets > 0].to_csv(folder / "fleets.csv")
    pd.DataFrame(outages, columns=["Plant unit", "Date"]).to_csv(folder / "outages.csv", index=False)
    pd.DataFrame(budgets, columns=["Year", "Budget"]).to_csv(folder / "budgets.csv", index=False)
    plain = types.drop(columns="Platform").assign(Installed=installed.sum(axis=1))
    return plain.join(of_type[["Production end", "Support end"]])


def _platforms(random: np.random.Generator, size: int) -> pd.DataFrame:
    """About a third are out of support, and a third still on sale."""
    production_end = TODAY + random.integers(-5500, 2700, size).astype("timedelta64[D]")
    return pd.DataFrame(
        {
            "Platform": [f"P-{number:03}" for number in range(size)],
            "Production end": production_end,
            "Support end": production_end + random.integers(1500, 3650, size).astype("timedelta64[D]"),
            "Migration time [months]": random.choice([12, 18, 24], size),
            "Harvest share": random.choice(["", "50%", "80%", "80%"], size),
        }
    )


def _cards(random: np.random.Generator, installed: np.ndarray, platforms: pd.DataFrame) -> pd.DataFrame:
    """One type in twenty is scarce: with all the used units there are, it lasts for four to twelve years."""
    size = len(installed)
    mtbf, price = random.lognormal(np.log(70), 0.6, size).round(), random.lognormal(np.log(1500), 0.8, size).round()
    lasting = installed / mtbf * random.uniform(4, 12, size)
    is_scarce = (random.random(size) < 0.05) & (platforms["Production end"] < TODAY)
    return pd.DataFrame(
        {
            "Type": [f"T-{number:06}" for number in range(size)],
            "Description": [f"Module {number}" for number in range(size)],
            "Platform": platforms.Platform,
            "MTBF [years]": mtbf,
            "Stock": random.poisson(1 + 3 * installed / mtbf),
            "Scrap share": random.choice(["", "10%", "20%", "100%"], size),
            "Unit cost": price,
            "Used price": (price * random.uniform(1, 4, size)).round(),
            "Used available": np.where(is_scarce, np.ceil(1.6 * lasting + 2 * np.sqrt(lasting)), np.nan),
        }
    )


def _write_settings(folder: Path, changes: dict[str, object] | None = None) -> None:
    folder.mkdir(exist_ok=True)
    settings = {
        "As of": "2027-01-01",
        "Horizon": "2042-12-31",
        "Repair time": f"{REPAIR_HOURS} h",
        "Next outage": "2027-06-01",
        "Q limit": "5%",
        "Budget": 1_000_000,
    } | (changes or {})
    pd.Series(settings, name="Value").dropna().rename_axis("Setting").to_csv(folder / "settings.csv")
