"""Platforms, drop-in revisions and budgets on the sheets."""

import math
from datetime import date

import numpy as np
import openpyxl
import pytest
from scipy import stats

from relxl.analysis import Analysis
from relxl.analysis.overview import Overview
from relxl.planning.choosing import search
from relxl.sources import read_plant
from relxl.workbook.build import write_workbook
from relxl.workbook.overview import REFRESHED, Outcome, write_overview
from relxl.workbook.refresh import refresh
from tests.planning.plants import HORIZON, OBSOLETE, TODAY, analysed, card
from tests.workbook.books import Editor, audit, differences, disagreements, records, stored, visible
from tests.workbook.test_live_formulas import banner

YEARS = (HORIZON - TODAY).days / 365
OUTAGES = [
    {"Plant unit": unit, "Date": date(year + gap, 6, 1)}
    for unit, year in (("U1", 2027), ("U2", 2028))
    for gap in (0, 2)
]


def plant_with(quote=50_000, settings=None, budgets=None, **of_the_card):
    """One obsolete platform in two plant units. Its card fails twice a year, and its rack once in ten years."""
    shared = {"Platform": "PLC", "Installed": None, "Used_price": 1000}
    types = [card(**shared, **of_the_card), card(Type="Rack", Stock=9, **shared) | {"MTBF [years]": 400}]
    return analysed(
        types,
        settings,
        platforms=[{"Platform": "PLC", **OBSOLETE, "Migration cost": quote, "Migration time [months]": 12}],
        fleets=[{"Type": row["Type"], "Plant unit": unit, "Installed": 20} for row in types for unit in ("U1", "U2")],
        outages=OUTAGES,
        budgets=budgets,
    ).plant


# The used cards that last until the Horizon, beyond the three in stock.
TO_THE_END = 1000 * (stats.poisson.isf(0.05, 2 * YEARS) - 3)


@pytest.fixture
def book(tmp_path):
    def written(plant):
        write_workbook(plant, path := tmp_path / "plant.xlsx")
        return path

    return written


def under(rows, title):
    """The rows of the table that has a column of that title, each by its headers."""
    top = next(number for number, row in enumerate(rows) if title in row)
    end = next((number for number in range(top, len(rows)) if rows[number][0] == ""), len(rows))
    return [dict(zip(rows[top], row, strict=True)) for row in rows[top + 1 : end]]


def tile(summary, label):
    return [row[summary[4].index(label)] for row in summary[5:7]]


def test_buying_to_the_end_stands_beside_the_best_migration(book):
    rows = stored(book(plant_with()))["Projects"]
    (shown,) = under(rows, "Chosen")
    kept = stats.poisson.cdf(3, 2 * YEARS) * stats.poisson.cdf(9, 0.1 * YEARS)
    assert shown["Run-out risk today"] == pytest.approx(1 - kept)
    assert (shown["Chosen"], shown["Limiting type"], shown["Quote"]) == ("buy", "Card", 50_000)
    assert shown["Buy to the end: present cost"] == shown["The plan: present cost"] == TO_THE_END
    assert shown["Best migration: present cost"] > TO_THE_END > shown["Break-even quote"] > 0
    assert shown["Best migration: when"].endswith(": never")
    assert "The choice is exact" in rows[1][0]


def test_a_blank_cost_says_why(book):
    (shown,) = under(stored(book(plant_with(quote=None, Used_available=8)))["Projects"], "Chosen")
    assert (shown["Buy to the end: present cost"], shown["Best migration: present cost"]) == ("too risky", "no quote")


def test_without_a_horizon_no_project_is_called_needless(book):
    rows = stored(book(plant_with(settings={"Horizon": None})))["Projects"]
    assert rows[1][0].startswith("Enter a Horizon")
    assert [row["Replace on"] for row in under(rows, "Harvested")] == ["", ""]


def test_the_summary_names_a_platform_above_its_own_risk_though_each_type_keeps_its_own(book):
    enough = stats.poisson.isf(0.05, 2 * YEARS)
    types = [card(Type=name, Platform="PLC", Stock=enough, Used_available=0, **OBSOLETE) for name in "AB"]
    plant = analysed(types, platforms=[{"Platform": "PLC", "Risk": 0.01, "Replacement date": HORIZON}]).plant
    summary = stored(book(plant))["Summary"]
    assert tile(summary, "At risk after the plan")[0] == 0
    assert "above its Risk in Platforms after the plan: PLC." in summary[7][0]


def test_a_search_is_not_called_exact(book, monkeypatch):
    monkeypatch.setattr(search, "ALWAYS_LISTED", 0)
    monkeypatch.setattr(search, "LISTED_ROWS", 0)
    sheets = stored(book(plant_with()))
    assert "best found" in sheets["Projects"][1][0]
    assert "best found" in sheets["Summary"][7][0]


def test_the_roadmap_has_a_bar_for_each_project_by_plant_unit(book):
    path = book(plant_with(quote=1000))
    # Each unit's first outage that is a Migration time away.
    projects = under(stored(path)["Projects"], "Harvested")
    assert [(row["Plant unit"], row["Replace on"].year) for row in projects] == [("U1", 2029), ("U2", 2028)]
    (chart,) = openpyxl.load_workbook(path)["Projects"]._charts
    start, work, _ = ([point.v for point in each.val.numRef.numCache.pt] for each in chart.series)
    assert [point.v for point in chart.series[0].cat.strRef.strCache.pt[::2]] == ["U1: PLC", "U2: PLC"]
    assert np.array([start, work], float) == pytest.approx(np.array([[2028.41, 2027.41], [1, 1]]), abs=0.01)
    assert audit(path) == []


@pytest.mark.parametrize(
    "money", [{"settings": {"Budget": 5000}}, {"budgets": [{"Year": 2027, "Budget": 5000}]}], ids=["Budget", "Budgets"]
)
def test_no_risk_after_the_plan_rests_on_money_that_is_lacking_in_silence(book, money, tmp_path):
    plant, lacks = plant_with(quote=None, **money), f"budget lacks {TO_THE_END - 5000:,.0f}"
    sheets, overview = stored(book(plant)), Overview.of(Analysis(plant))
    assert tile(sheets["Summary"], "At risk after the plan") == [1, "within the budget; 0 if all is paid"]
    for said in (sheets["Summary"][7][0], *(sheets[name][1][0] for name in ("Projects", "Plan")), str(overview)):
        assert lacks in said
    write_overview([Outcome(tmp_path, REFRESHED, "", overview=overview)], path := tmp_path / "all.xlsx")
    assert records(stored(path)["Plants"])[0]["The budget lacks"] == TO_THE_END - 5000


def test_a_year_over_its_budget_has_the_risk_that_stays(book):
    path = book(plant_with(quote=None, budgets=[{"Year": 2027, "Budget": 25_000}]))
    year, _ = under(rows := stored(path)["Costs"], "Over budget")
    assert (year["Total"], year["Budget"], year["Over budget"]) == (TO_THE_END, 25_000, TO_THE_END - 25_000)
    assert f"Card ({stats.poisson.sf(3 + 25, 2 * YEARS):.1%})" in rows[-1][1]
    assert "Costs" in visible(path)


def test_the_summary_adds_up_the_accepted_risks(book):
    after = stats.poisson.sf(3 + TO_THE_END / 1000, 2 * YEARS)
    said = stored(book(plant_with(settings={"Budget": TO_THE_END})))["Summary"][7][0]
    assert f"pools that run out is {after:.2f} after the whole plan, against 1.00 today" in said
    assert "lacks" not in said


def test_a_budget_is_not_said_to_pay_for_what_has_no_price(book):
    plant = analysed([card(Unit_cost=None, Stock=0)], {"Budget": 10}).plant
    assert "1 action without a price" in stored(book(plant))["Summary"][7][0]


def test_a_plain_list_of_types_sees_nothing_of_all_this(book):
    path = book(analysed([card(**OBSOLETE), card(Type="New", Production_end=date(2030, 1, 1))]).plant)
    sheets = stored(path)
    assert "Projects" not in visible(path)
    assert {"Platform", "Pool of", "Budget", "Over budget"}.isdisjoint(sheets["Plan"][3] + sheets["Costs"][3])


def test_a_planners_own_sheet_named_projects_stays_theirs(book):
    path = book(plant_with())
    with Editor(path) as editor:
        del editor.book["Projects"]
        editor.book.create_sheet("Projects").append(["Paint the stack"])
    for _ in range(2):
        refresh(path)
        sheets = stored(path)
        assert sheets["Projects"] == [["Paint the stack"]]
        assert under(sheets["Projects (relxl)"], "Chosen")[0]["Platform"] == "PLC"


def revisions(stocks):
    """A, B and C fit one another, and Other stands alone."""
    later = {"A": "B", "B": "C"}
    return [
        card(Type=name, Stock=stock, Successor=later.get(name), **OBSOLETE)
        | {"Drop-in": "yes" if name in later else None}
        for name, stock in zip(["A", "Other", "B", "C"], stocks, strict=True)
    ]


def test_revisions_share_a_pool_that_follows_each_stock_and_the_strictest_risk(book, office):
    path = book(analysed(revisions([1, 2, 3, 4])).plant)
    with Editor(path) as editor:
        editor.cell("Types", "A", "Stock").value = 90
        editor.cell("Types", "B", "On order").value = 5
        editor.cell("Types", "B", "Risk").value = 0.01
        editor.cell("Types", "Other", "Risk").value = 0.001
    plan = {row["Type"]: row for row in records(stored(office.convert(path))["Plan"])}
    risk = stats.poisson.sf(102, 6 * YEARS)
    assert 0.01 < risk < 0.05
    for name in "ABC":
        shown = [plan[name][title] for title in ("Pool", "Run-out risk", "Accepted risk", "Status", "Pool of")]
        assert shown == [102, pytest.approx(risk), 0.01, "At risk", "C"]
    assert (plan["Other"]["Pool"], plan["Other"]["Pool of"]) == (2, "")


@pytest.mark.parametrize(("typed", "status"), [(None, "Missing data"), (2.5, "Check input")])
def test_a_pool_is_unknown_if_one_revisions_stock_is(book, office, typed, status):
    path = book(analysed(revisions([200] * 4)).plant)
    with Editor(path) as editor:
        editor.cell("Types", "B", "Stock").value = typed
    shown = {row["Type"]: row["Status"] for row in records(stored(office.convert(path))["Plan"])}
    assert shown == {"A": status, "B": status, "C": status, "Other": "OK"}


def test_a_pools_purchase_and_stock_count_once(book):
    fillers = [card(Type=f"T{number}", Stock=0, Unit_cost=None) for number in range(100)]
    sheets = stored(book(analysed([*revisions([1, 200, 3, 4]), *fillers]).plant))
    bought = stats.poisson.isf(0.05, 6 * YEARS) - 8
    assert sum(row["Final buy"] for row in records(sheets["Plan"])) == bought
    assert [(row["Type"], row["Buy: units"]) for row in records(sheets["Options"])] == [("C", bought)]
    parts = [
        row[row.index(name) :] for row in sheets["Summary"] for name in ("Needed by the plan", "Surplus") if name in row
    ]
    assert math.fsum([cell for cell in row if cell != ""][2] for row in parts[:2]) == 208 * 100


def random_station(seed, size=40):
    """Platforms with and without dates, harvest and a Risk, revisions across them, and Successors that gain fleets."""
    random, types, fleets = np.random.default_rng(seed), [], []

    def one_of(*values):
        return values[random.integers(len(values))]

    for number in range(size):
        row = card(
            Type=f"T{number}",
            Platform=one_of("Old", "Staged", "Dated", "New", None),
            Installed=None,
            Stock=int(random.integers(0, 25)),
            Repairable=one_of("no", None, None),
            Risk=one_of(0.01, 0.2, None, None),
            Support_end=one_of(date(2035, 1, 1), None, None),
            Replacement_date=one_of(*[None] * 9, date(2033, 6, 1)),
        )
        if number % 4 == 0:
            row |= {"Successor": f"T{number + 1}", "Drop-in": one_of("yes", "yes", None)}
        types.append(row | {"MTBF [years]": int(random.integers(20, 200))})
        fleets += [
            {"Type": row["Type"], "Plant unit": unit, "Installed": int(random.integers(1, 30))}
            for unit in one_of(["U1"], ["U1", "U2"])
        ]
    platforms = [
        {"Platform": "Old", **OBSOLETE, "Migration cost": 20_000, "Harvest share": 0.5},
        {"Platform": "Staged", **OBSOLETE, "Harvest share": 0.5},
        {"Platform": "Staged", "Plant unit": "U1", "Replacement date": date(2031, 6, 1)},
        {"Platform": "Dated", "Production end": date(2025, 1, 1), "Replacement date": date(2036, 6, 1)},
        {"Platform": "New", "Production end": date(2030, 1, 1), "Support end": date(2036, 1, 1), "Risk": 0.01},
    ]
    return analysed(
        types, {"Rate drift": 0.3, "Next outage": date(2027, 6, 1)}, platforms=platforms, fleets=fleets
    ).plant


def test_the_formulas_of_a_random_station_agree_before_and_after_edits(book, office):
    path = book(plant := random_station(seed=1))
    assert differences(path, office.convert(path)) == []
    with Editor(path) as editor:
        for name, stock in zip(plant.types.type, plant.types.stock, strict=True):
            editor.cell("Types", name, "Stock").value = (stock + 7) % 20
    live, analysis = stored(office.convert(path)), Analysis(read_plant([path]))
    assert disagreements(live["Spares"], analysis) == []
    # A pool with a harvest has no formula, and says so. The plan itself may change, and with it what is left to do.
    expected, followed = analysis.plan.set_index("type"), 0
    for row in records(live["Plan"]):
        assert row["Pool"] == expected.pool[row["Type"]]
        if row["Status"] != "Regenerate":
            followed += 1
            assert row["Run-out risk"] == pytest.approx(expected.run_out_risk[row["Type"]], rel=1e-7, abs=1e-13)
    assert len(expected) / 2 < followed < len(expected)


def test_spares_takes_blank_dates_from_the_platform_and_a_blank_count_from_the_fleets(book, office):
    path = book(plant_with())
    with Editor(path) as editor:
        editor.cell("Types", "Rack", "Support end").value = date(2030, 1, 1)
    shown = [(row["Installed"], row["Stage"]) for row in records(stored(office.convert(path))["Spares"])]
    assert shown == [(40, "III"), (40, "II")]


@pytest.mark.parametrize(
    ("sheet", "value", "dates_spares"),
    [
        ("Platforms", "PLC-2", True),
        ("Fleets", "Card", True),
        ("Outages", date(2040, 1, 1), False),
        ("Budgets", 2030, False),
    ],
)
def test_a_new_row_in_any_table_of_the_projects_dates_the_results(book, office, sheet, value, dates_spares):
    path = book(plant_with())
    with Editor(path) as editor:
        editor[sheet]["A9"] = value
    live = stored(office.convert(path))
    assert all(banner(live, name).startswith("OUT OF DATE") for name in ("Summary", "Projects", "Plan", "Costs"))
    assert banner(live, "Spares").startswith("OUT OF DATE") == dates_spares
