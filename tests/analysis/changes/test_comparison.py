from datetime import date

import numpy as np
import pytest
from scipy import stats

from relxl.analysis.changes.causes import Causes
from relxl.analysis.changes.comparison import compare
from relxl.analysis.changes.state import State
from tests.analysis.changes.plants import TWO_UNITS, two_units
from tests.planning.plants import OBSOLETE, analysed, card, random_plant


def changes(old, new):
    earlier = State.from_json("".join(State.of(old).as_json()))
    return [tuple(row[:5]) for row in compare(earlier, State.of(new)).to_numpy().tolist()]


def test_the_same_plant_in_another_order_has_no_changes():
    types, settings, components = random_plant(1)
    old, new = (analysed(types[::step], settings, components=components[::step]) for step in (1, -1))
    assert changes(old, new) == []


def test_a_type_that_is_newly_at_risk_with_its_action_and_its_cause():
    old, new = analysed([card(), card(Type="Other")]), analysed([card(Stock=1, Unit_cost=120), card(Type="Other")])
    both, shares = "Stock 3 → 1; Unit cost 100 → 120", map(pytest.approx, stats.poisson.sf([2, 0], 0.4))
    assert changes(old, new) == [
        ("The plan", "Cost of the next 12 months", 0, 240, "The inputs of Card"),
        ("The plan", "Cost of the whole plan", 0, 240, "The inputs of Card"),
        ("The plan", "Present cost of the actions", 0, 240, "The inputs of Card"),
        ("Card", "Newly at risk", "OK", "At risk", "Stock 3 → 1"),
        ("Card", "New action", None, "Order (2) on 2027-01-01", both),
        ("Card", "Wait share", *shares, "Stock 3 → 1"),
    ]
    assert [row[1] for row in changes(new, old)][3:5] == ["No longer at risk", "Action gone"]


def test_a_type_whose_stock_is_no_longer_known_is_not_called_safe():
    old, new = (analysed([card(Stock=stock)]) for stock in (0, None))
    assert ("Card", "Status", "At risk", "Missing data", "Stock 0 → blank") in changes(old, new)


def test_dates_and_costs_that_moved():
    old, new = (analysed([card(Stock=stock, Migration_cost=cost) | OBSOLETE]) for stock, cost in ((12, 50), (8, 60)))
    moved = {row[1]: row[2:4] for row in changes(old, new)}
    # Twelve spares keep to 5% for 3.8 years, and eight for 2.3.
    assert moved["Replace type: due"] == (date(2030, 6, 1), date(2028, 6, 1))
    assert moved["Replace type: cost"] == (50, 60)


def test_what_is_still_due_now_has_not_moved():
    assert changes(analysed([card(Stock=0)]), analysed([card(Stock=0)], {"As of": date(2027, 4, 1)})) == []


def test_a_setting_is_the_cause_only_where_the_type_has_no_value_of_its_own():
    types = [card(), card(Type="Own", Risk=0.05)]
    found = changes(analysed(types), analysed([types[0], types[1] | {"Stock": 1}], {"Risk": 0.001}))
    assert {row[0]: row[4] for row in found if row[1] == "Newly at risk"} == {
        "Card": "Risk 5% → 0.1%",
        "Own": "Stock 3 → 1",
    }


def test_new_failures_are_named():
    def history(*failures):
        return [{"Type": "Card", "Period end": date(2020 + at, 12, 31), "Failures": n} for at, n in enumerate(failures)]

    found = changes(*(analysed([card()], history=history(*counts)) for counts in ((1, 2), (1, 2, 15))))
    assert ("Card", "Newly at risk", "OK", "At risk", "Failures on record 3 → 18; Periods on record 2 → 3") in found


def test_a_longer_log_without_new_failures_is_named():
    log = [{"Type": "Card", "Date": date(2026, month, 1)} for month in range(1, 11)]
    old, new = (analysed([card(Stock=1)], {"Log until": date(2026, 12, day)}, log=log) for day in (15, 31))
    causes = Causes(State.of(old), State.of(new))
    assert causes.of_risk("Card") == "Log until 2026-12-15 → 2026-12-31"


def test_types_and_systems_that_came_or_went():
    def plant(name, mtbf):
        structure = [{"Node": "Top", "Kind": "series", "Inputs": "A", "Q limit": 0.06}]
        return analysed(
            [card(Type=name) | {"MTBF [years]": mtbf}],
            components=[{"Component": "A", "Type": name}],
            structure=structure,
        )

    found = {row[:2]: row[2:4] for row in changes(plant("Old", 16), plant("New", 30))}
    assert (found["Old", "Type gone"], found["New", "New type"]) == (("OK", None), (None, "OK"))
    assert found["Top", "System status"] == ("Over limit", "OK")


def test_a_declined_order_saves_its_cost_and_leaves_its_risk():
    types, declined = [card(Stock=1)], [{"Action id": "order/Card", "Status": "declined"}]
    found = changes(analysed(types), analysed(types, decisions=declined))
    cause, shares = "Decisions: Order Card declined", map(pytest.approx, stats.poisson.sf([2, 0], 0.4))
    assert ("The plan", "Cost of the whole plan", 200, 0, cause) in found
    assert ("Card", "Wait share after the plan", *shares, cause) in found


def decision(status, until=None, unit="U1"):
    return [{"Action id": f"replace-platform/PLC/{unit}", "Status": status, "Until": until}]


def test_a_deferred_project_is_one_row_and_the_cause_of_all_others():
    found = changes(two_units(), two_units(decisions=decision("deferred", date(2029, 1, 1))))
    assert [row[1:4] for row in found if row[0] == "PLC in U1"] == [
        ("Replace platform: due", date(2028, 3, 1), date(2029, 3, 1))
    ]
    assert {row[4] for row in found} == {"Decisions: Replace platform PLC in U1 deferred until 2029-01-01"}


def test_a_declined_project_shows_its_present_cost_its_budget_and_its_risk():
    budgets = [{"Year": 2027, "Budget": 30_000}]
    old, new = two_units(budgets=budgets), two_units(budgets=budgets, decisions=decision("declined"))
    found = {row[:2]: row[2:4] for row in changes(old, new)}
    assert found["PLC in U1", "Replace platform: decision"] == ("on 2028-03-01", "declined")
    assert found["The plan", "Above the Budgets"] == (10_000, 0)
    saved = np.subtract(*found["The plan", "Present cost of the actions"])
    assert saved == pytest.approx(40_000 / 1.1 ** (425 / 365), rel=1e-3)
    # One failure a year in U1 alone, for 14 years, against 6 spares.
    assert found["PLC", "Platform's risk after the plan"][1] == pytest.approx(stats.poisson.sf(6, 14), abs=1e-3)
    assert found["The plan", "Expected run-outs after the plan"][1] == pytest.approx(stats.poisson.sf(6, 14), abs=1e-3)
    assert changes(new, old)[0][4] == "Decisions: Replace platform PLC in U1 no longer declined"


@pytest.mark.parametrize(
    ("table", "cells", "cause"),
    [
        ("platforms", {"Migration cost": 50_000}, "Platforms: PLC, Migration cost 40,000 → 50,000"),
        ("fleets", {"Installed": 60}, "Fleets: Card in U1, Installed 20 → 60"),
        ("outages", {"Date": date(2028, 2, 1)}, "Outages: 2028-02-01 added; Outages: 2028-03-01 removed"),
        ("budgets", {"Budget": 500}, "Budgets: 2027, Budget 90,000 → 500"),
    ],
)
def test_an_edit_of_the_tables_of_projects_is_named(table, cells, cause):
    tables = TWO_UNITS | {"budgets": [{"Year": 2027, "Budget": 90_000}]}
    edited = [tables[table][0] | cells, *tables[table][1:]]
    found = changes(two_units(**tables), two_units(**tables | {table: edited}))
    assert {row[4] for row in found} == {cause}
    assert changes(two_units(**tables), two_units(**{key: rows[::-1] for key, rows in tables.items()})) == []


def test_an_edit_is_no_cause_for_another_platform_unless_a_limit_ties_them():
    def cause(**tables):
        old, new = (
            two_units(card(Type="Fan", Stock=stock), decisions=decided, **tables)
            for stock, decided in ((1, None), (0, decision("declined")))
        )
        return next(row[4] for row in changes(old, new) if row[:2] == ("Fan", "Order: quantity"))

    assert cause() == "Stock 1 → 0"
    assert cause(budgets=[{"Year": 2027, "Budget": 1}]) == "Stock 1 → 0; Decisions: Replace platform PLC in U1 declined"
