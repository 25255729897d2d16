"""Invented plants with platforms and plant units, as tables of the rows that a planner would type."""

from datetime import date, timedelta

import numpy as np

from tests.planning.plants import OBSOLETE, SETTINGS, TODAY
from tests.planning.rows import NEVER, Plant, months_after


class Dice:
    def __init__(self, seed):
        self.random = np.random.default_rng(seed)

    def chance(self, share):
        return self.random.random() < share

    def sometimes(self, share, value):
        return value if self.chance(share) else None

    def within(self, low, high):
        return int(self.random.integers(low, high + 1))

    def one_of(self, values):
        return values[self.within(0, len(values) - 1)]


def small_station(seed):
    """Steady rates, and so few outages that every schedule can be tried."""
    dice = Dice(seed)
    units = [f"U{at + 1}" for at in range(dice.one_of([1, 1, 2, 2, 3]))]
    settings = SETTINGS | {
        "Horizon": date(2037, 12, 31),
        "Rate drift": dice.one_of([0, 0.2, 0.35]),
        "Discount rate": dice.one_of([0, 0.04, 0.1]),
        "Risk": dice.one_of([0.02, 0.05, 0.1]),
        "Projects per outage": dice.sometimes(0.75, 1),
    }
    tables = {"settings": settings, "types": [], "platforms": [], "fleets": [], "outages": []}
    for unit in units:
        first, gap = date(dice.within(2027, 2028), dice.within(2, 11), 10), 12 * len(units) + dice.one_of([0, 6])
        tables["outages"] += [{"Plant unit": unit, "Date": months_after(first, at * gap)} for at in range(2)]
    for number in range(dice.one_of([1, 2, 3, 3])):
        _add_platform(dice, tables, f"P{number}", units)
    if len(units) < 3 and dice.chance(0.3):
        _share_a_pool(tables)
    if dice.chance(0.3):
        lone = _type(dice, "Lone") | _ends(dice) | {"Migration cost": dice.within(10, 60) * 1000}
        _add_type(dice, tables, lone, units[:2])
    _enter_dates(dice, tables)
    if dice.chance(0.6):
        years = sorted({2027, dice.within(2028, 2030), dice.within(2029, 2034)})[dice.within(0, 1) :]
        tables["budgets"] = [{"Year": year, "Budget": dice.within(2, 16) * 10_000} for year in years]
    return tables


def linked_station(seed):
    """Also small, with renewals out of a pool, and with a Successor of a platform's type or of a lone one."""
    tables, dice = small_station(seed), Dice([seed, 2])
    units = sorted({row["Plant unit"] for row in tables["outages"]})
    row = _type(dice, "Renewed") | OBSOLETE | {"Life min [years]": dice.within(8, 20), "Used available": None}
    _add_components(dice, tables, row | {"Platform": dice.one_of(tables["platforms"])["Platform"]}, units)
    if len(units) < 3 and not any(row.get("Drop-in") for row in tables["types"]):
        if tables["types"][-2]["Type"] == "Lone":
            tables["types"][-2] |= {"Migration cost": None, "Successor": "Heir"}
        else:
            tables["types"][0]["Successor"] = "Heir"
        _add_heir(dice, tables, units)
    return tables


def rich_station(seed):
    """The same with what only the referee can judge: units that wear out, renewals, and a Successor."""
    tables, dice = small_station(seed), Dice([seed, 1])
    units = sorted({row["Plant unit"] for row in tables["outages"]})
    for name in ("Worn", "Renewed"):
        row = _type(dice, name) | {"Platform": dice.one_of(tables["platforms"])["Platform"], "Used available": None}
        row |= {"Life min [years]": dice.sometimes(0.5 if name == "Worn" else 1, dice.within(8, 20))}
        if name == "Worn":
            row |= {"MTBF [years]": None, "Shape": dice.within(15, 40) / 10, "Scale [years]": dice.within(12, 30)}
        _add_components(dice, tables, row, units)
    if old := [row for row in tables["types"] if row["Type"].endswith("-0") and not row.get("Successor")]:
        dice.one_of(old)["Successor"] = "Heir"
        _add_heir(dice, tables, units)
    return tables


def _add_components(dice, tables, row, units):
    tables["types"].append(row)
    tables["components"] = tables.get("components", []) + [
        {
            "Component": f"{row['Type']} {unit}.{at}",
            "Type": row["Type"],
            "Plant unit": unit,
            "In service": TODAY - timedelta(dice.within(0, 6000)),
        }
        for unit in units
        for at in range(dice.within(2, 4))
    ]


def _add_heir(dice, tables, units):
    heir = _type(dice, "Heir") | {"Order time [days]": dice.within(60, 500)}
    ends = date(dice.within(2029, 2036), 9, 30)
    _add_type(dice, tables, heir | {"Production end": dice.sometimes(0.7, ends), "Migration cost": 900_000}, units[:1])


def _ends(dice):
    """Most are out of production; the others have their last-time buy to come."""
    production_end = TODAY + timedelta(dice.within(-4000, -100) if dice.chance(0.7) else dice.within(10, 1800))
    return {"Production end": production_end, "Support end": production_end + timedelta(dice.within(0, 2000))}


def _type(dice, name):
    return {
        "Type": name,
        "MTBF [years]": dice.within(20, 70),
        "Stock": dice.within(0, 5),
        "On order": dice.sometimes(0.2, 1),
        "Repair time [days]": dice.within(20, 150),
        "Scrap share": dice.sometimes(0.4, dice.within(5, 60) / 100),
        "Unit cost": dice.within(500, 5000),
        "Used price": dice.sometimes(0.8, dice.within(1500, 9000)),
        "Used available": dice.sometimes(0.5, dice.within(0, 9)),
    }


def _add_type(dice, tables, row, units):
    tables["types"].append(row)
    used_in = [unit for unit in units if dice.chance(0.85)] or units
    tables["fleets"] += [{"Type": row["Type"], "Plant unit": unit, "Installed": dice.within(3, 20)} for unit in used_in]


def _add_platform(dice, tables, name, units):
    platform = _ends(dice) | {
        "Platform": name,
        "Migration cost": dice.sometimes(0.9, dice.within(2, 20) * 10_000),
        "Migration time [months]": dice.sometimes(0.7, dice.within(3, 24)),
        "Harvest share": dice.sometimes(0.7, dice.within(3, 10) / 10),
        "Risk": dice.sometimes(0.25, dice.one_of([0.03, 0.05, 0.1])),
    }
    tables["platforms"].append(platform)
    for number in range(dice.within(1, 3)):
        row = _type(dice, f"{name}-{number}") | {"Platform": name}
        row |= {"Repairable": dice.sometimes(0.15 if row["Scrap share"] is None else 0, "no")}
        if dice.chance(0.25):
            older = {"Type": f"{row['Type']} A", "MTBF [years]": dice.within(20, 70), "Stock": dice.within(0, 3)}
            older |= {"Successor": row["Type"], "Drop-in": "yes", "Used available": None}
            _add_type(dice, tables, row | older, units)
        elif dice.chance(0.25):
            row |= {"Failures": dice.within(1, 12), "Exposure [years]": dice.within(200, 600)}
        elif number and dice.chance(0.2):
            row |= {"Critical": "no"}
        _add_type(dice, tables, row, units)


def _share_a_pool(tables):
    """Moves an older revision to another platform, which ties the projects of the two."""
    without_a_risk = [row["Platform"] for row in tables["platforms"] if not row["Risk"]]
    for row in tables["types"]:
        if row.get("Drop-in") and row["Platform"] in without_a_risk:
            row["Platform"] = without_a_risk[without_a_risk.index(row["Platform"]) - 1]
            return


def _enter_dates(dice, tables):
    plant, taken = Plant(**tables), set()
    for project in plant.projects.values():
        if project.is_named and project.quote and dice.chance(0.12):
            day = plant.date(dice.one_of(project.days[1:]))
            if (project.unit, day) not in taken:
                taken.add((project.unit, day))
                row = {"Platform": project.platform, "Plant unit": project.unit, "Replacement date": day}
                tables["platforms"].append(row)


def odd_station(seed, invent=rich_station):
    """A station with a few of the gaps and oddities of real lists."""
    tables, dice = invent(seed), Dice([seed, 3])
    for at in sorted(dice.random.choice(len(ODDITIES), 3, replace=False)):
        ODDITIES[at](dice, tables)
    return tables


def _some(dice, rows, share=0.4):
    return [row for row in rows if dice.chance(share)]


def _blank_prices(dice, tables):
    for row in _some(dice, tables["types"]):
        row |= {"Unit cost": None, "Used price": None}


def _blank_stock(dice, tables):
    dice.one_of(tables["types"])["Stock"] = None


def _scarce_used_units(dice, tables):
    for row in _some(dice, tables["types"], 0.7):
        row["Used available"] = dice.within(0, 2)


def _no_money(dice, tables):
    tables["budgets"] = [{"Year": dice.within(2025, 2029), "Budget": 0}]


def _holding_cost(dice, tables):
    tables["settings"]["Holding cost"] = dice.one_of([0.03, 0.2])


def _free_migrations(dice, tables):
    tables["platforms"][0] |= {"Migration cost": 0, "Migration time [months]": 0}


def _empty_fleets(dice, tables):
    for row in _some(dice, tables["fleets"], 0.25):
        row["Installed"] = 0


def _dated_platform(dice, tables):
    plant, name = Plant(**tables), tables["platforms"][0]["Platform"]
    tables["platforms"] = [
        row for row in tables["platforms"] if not (row.get("Plant unit") and row["Platform"] == name)
    ]
    for (platform, unit), project in plant.projects.items():
        if platform == name:
            day = plant.date(dice.one_of(plant.outages(project.unit)))
            tables["platforms"].append({"Platform": name, "Plant unit": unit, "Replacement date": day})


def _dissolved_platform(dice, tables):
    """Its types stay behind as lone ones, in several plant units."""
    ends = {key: tables["platforms"][-1].get(key) for key in ("Production end", "Support end")}
    name = tables["platforms"][-1]["Platform"]
    if len({row["Platform"] for row in tables["platforms"]}) > 1:
        tables["platforms"] = [row for row in tables["platforms"] if row["Platform"] != name]
        for row in tables["types"]:
            if row.get("Platform") == name:
                row |= ends | {"Platform": None, "Migration cost": dice.sometimes(0.6, dice.within(5, 40) * 1000)}


def _drop_ins_across_platforms(dice, tables):
    steady = [row for row in tables["types"] if row["MTBF [years]"] and not row.get("Life min [years]")]
    older, newer = dice.one_of(steady), dice.one_of(steady)
    if older is not newer and not (older.get("Successor") or newer.get("Successor") or older["Type"] == "Heir"):
        older |= {"Successor": newer["Type"], "Drop-in": "yes"}


def _decisions(dice, tables):
    for (platform, unit), project in Plant(**tables).projects.items():
        if project.is_named and project.entered == NEVER and dice.chance(0.4):
            status = dice.one_of(["declined", "deferred"])
            until = dice.sometimes(0.6 * (status == "deferred"), TODAY + timedelta(dice.within(100, 4500)))
            decision = {"Action id": f"replace-platform/{platform}/{unit}", "Status": status, "Until": until}
            tables.setdefault("decisions", []).append(decision)


ODDITIES = [
    _blank_prices,
    _blank_stock,
    _scarce_used_units,
    _no_money,
    _holding_cost,
    _free_migrations,
    _empty_fleets,
    _dissolved_platform,
    _drop_ins_across_platforms,
    _dated_platform,
    _decisions,
]
