"""The card fails twice a year, and is away for a fifth of a year: 0.4 are away on average."""

import math
from datetime import date

import pytest
from scipy import stats

from relxl.analysis.results import cells
from tests.planning.plants import HORIZON, OBSOLETE, OUTAGE, TODAY, analysed, card

ENDING = {"Production end": date(2029, 1, 1), "Support end": date(2032, 1, 1)}


def actions(analysis):
    return [tuple(row[:5]) for row in cells("actions", analysis.actions)[1:]]


def reasons(analysis):
    return " ".join(analysis.actions.reason)


def lasting(start, end=HORIZON, yearly=2):
    return stats.poisson.ppf(0.95, yearly * (end - start).days / 365)


def units(*in_service, **more):
    return [{"Component": f"U{at}", "Type": "Card", "In service": day} | more for at, day in enumerate(in_service, 1)]


def test_a_healthy_type_needs_nothing():
    assert actions(analysed([card()])) == []


def test_the_pool_is_filled_now_with_new_or_used_units():
    # Pr(N ≥ 2) is 6.2%, and Pr(N ≥ 3) is 0.79%.
    made = analysed([card(Stock=0, On_order=1, In_repair=1)], {"Currency": "EUR"})
    assert actions(made) == [(TODAY, "Order", "Card", 1, 100)]
    assert "Buy 1 unit of Card at 100 EUR." in reasons(made)
    assert "6.16% of failures wait for one; with 3, 0.793%" in reasons(made)
    repaired = analysed([card(Stock=1, Production_end=TODAY, Support_end=HORIZON)])
    assert actions(repaired) == [(TODAY, "Find spares", "Card", 2, 600)]
    assert "three times the Unit cost is a guess" in reasons(repaired)


def test_scrapped_units_are_away_for_the_order_time():
    plan = analysed([card(Scrap_share=0.25) | {"Order time [days]": 365}]).plan
    assert plan.wait_share.item() == pytest.approx(stats.poisson.sf(2, 2 * (0.75 * 0.2 + 0.25)))


def test_duty_thins_the_failures():
    assert analysed([card(Duty=0.25)]).plan.wait_share.item() == pytest.approx(stats.poisson.sf(2, 0.1))


def test_nothing_is_held_for_a_type_that_can_wait():
    analysis = analysed([card(Stock=0, Critical="no")])
    assert actions(analysis) == []
    assert "not Critical" in analysis.plan.notes.item()


@pytest.mark.parametrize("per_day", [0.01, 20, 5000])
def test_more_is_held_where_that_costs_less_than_the_downtime(per_day):
    def yearly_cost(pool):
        return 0.2 * 100 * pool + per_day * 365 * stats.poisson(0.4).expect(lambda away: (away - pool).clip(0))

    plan = analysed([card(Downtime_cost=per_day)], {"Holding cost": 0.2}).plan
    assert plan.hold.item() == min(range(3, 15), key=yearly_cost)


def test_holding_is_paid_for_the_bought_units_that_are_still_on_the_shelf():
    plan = analysed([card(Stock=4, Used_price=100, Migration_cost=1e9) | OBSOLETE], {"Holding cost": 0.1}).plan
    bought, years = plan.final_buy.item(), (HORIZON - TODAY).days / 365
    times = [years * (step + 0.5) / 200 for step in range(200)]
    left = [stats.poisson(2 * t).expect(lambda lost: (4 + bought - lost).clip(0, bought), ub=120) for t in times]
    assert plan.present_cost.item() == pytest.approx(100 * (bought + 0.1 * years * sum(left) / 200), rel=3e-3)


def test_the_order_and_the_last_time_buy_count_no_unit_twice():
    analysis, final = analysed([card(Stock=1, Migration_cost=1e6) | ENDING]), lasting(ENDING["Support end"]) - 3
    assert actions(analysis) == [
        (TODAY, "Order", "Card", 2, 200),
        (date(2028, 12, 1), "Last-time buy", "Card", final, 100 * final),
    ]
    assert analysis.costs.set_index("year").spares.to_dict() == {2027: 200, 2028: 100 * final}


def test_a_last_time_buy_is_never_due_in_the_past_and_a_blank_support_end_is_asked_for():
    ends = date(2027, 1, 10)
    analysis, final = analysed([card(Production_end=ends, Migration_cost=1e6)]), lasting(ends) - 3
    assert actions(analysis) == [
        (TODAY, "Last-time buy", "Card", final, 100 * final),
        (TODAY, "Ask the maker", "Card", None, None),
    ]


def test_a_planned_migration_is_entered_and_started():
    # Eight spares keep to 5% for 2.3 years.
    analysis = analysed([card(Stock=8, Migration_cost=50) | OBSOLETE | {"Migration time [months]": 6}])
    assert actions(analysis) == [
        (TODAY, "Enter Replacement date", "Card", None, None),
        (date(2027, 12, 1), "Start migration", "Card", None, None),
        (date(2028, 6, 1), "Replace type", "Card", 40, 50),
    ]


def test_an_entered_date_keeps_its_migration_and_a_late_start_stands_out():
    day = date(2027, 9, 1)
    analysis = analysed([card(Replacement_date=day) | {"Migration time [months]": 12}])
    assert actions(analysis) == [
        (TODAY, "Start migration", "Card", None, None),
        (day, "Replace type", "Card", 40, None),
    ]
    assert analysis.actions.overdue.tolist() == [True, False]


def test_types_with_one_successor_and_one_date_are_one_project():
    old = [card(Type=name, Successor="New", Replacement_date=OUTAGE) for name in "AC"]
    analysis = analysed(
        [old[0], card(Type="B", Replacement_date=OUTAGE, Migration_cost=4000), old[1], card(Type="New", Unit_cost=250)]
    )
    migrations = analysis.actions[analysis.actions.action == "Replace type"]
    listed = migrations[["subject", "cost", "project"]].to_numpy().tolist()
    project = "Migration to New on 2027-06-01"
    assert listed == [["B", 4000, ""], ["A", 10000, project], ["C", 10000, project]]
    assert reasons(analysis).count('one project with 2 types, at 20,000 in all: "A" and "C"') == 2
    assert reasons(analysis).count("parts only") == 2


def test_without_prices_what_is_made_is_bought_and_the_rest_replaced_in_time():
    assert analysed([card(Unit_cost=None) | ENDING]).plan.strategy.item() == "buy"
    analysis = analysed([card(Unit_cost=None, Stock=8) | OBSOLETE])
    assert actions(analysis)[-1] == (date(2028, 6, 1), "Replace type", "Card", 40, None)
    assert analysis.costs.unpriced.sum() == 1


def test_where_no_option_keeps_the_risk_the_least_is_taken_and_named():
    analysis = analysed([card(Stock=0, Used_available=1) | OBSOLETE | {"Migration time [months]": 12}])
    risk = stats.poisson.sf(1, 2 * (date(2028, 6, 1) - TODAY).days / 365)
    assert analysis.plan[["final_buy", "run_out_risk_after"]].to_numpy().tolist() == [[1, pytest.approx(risk)]]
    assert f"a run-out risk of {risk:.1%} remains" in reasons(analysis)


def test_it_says_when_a_pool_will_shrink_below_hold():
    row = card(Scrap_share=0.05, Production_end=TODAY, Support_end=date(2050, 1, 1), Stock=4, Risk=0.02)
    # A tenth of a unit is lost in a year. Of 4, 2.5 are left after 15 years; Hold is 3.
    notes = analysed([row | {"Used available": 0, "Replacement date": date(2046, 1, 1)}], {"Horizon": date(2046, 1, 1)})
    assert "By 2042-06-01 the pool is expected to be below Hold" in notes.plan.notes.item()


def test_renewals_are_ordered_in_good_time_while_the_type_is_made_and_then_bought_with_the_last():
    row = card(Installed=2, Stock=1, Migration_cost=1e6, Production_end=date(2030, 1, 1), Support_end=HORIZON)
    row |= {"MTBF [years]": 50, "Life min [years]": 8, "Order time [days]": 100}
    analysis = analysed([row], components=units(date(2020, 7, 1), date(2020, 8, 1)))
    assert actions(analysis) == [
        (date(2028, 2, 22), "Order for renewal", "Card", 2, 200),
        *((date(2028, 6, 1), "Replace component", name, 1, 0) for name in ("U1", "U2")),
        (date(2029, 12, 1), "Last-time buy", "Card", 1, 100),
        *((date(2036, 6, 1), "Replace component", name, 1, 0) for name in ("U1", "U2")),
    ]


def test_an_order_for_a_renewal_is_not_asked_for_again_once_it_is_placed():
    row, spent = card() | {"Life min [years]": 20, "Order time [days]": 200}, units(date(2000, 1, 1))
    renewal = (OUTAGE, "Replace component", "U1", 1, 0)
    assert actions(analysed([row], components=spent)) == [(TODAY, "Order for renewal", "Card", 1, 100), renewal]
    assert actions(analysed([row | {"On order": 1}], components=spent)) == [renewal]


def test_components_are_not_renewed_once_their_type_has_gone():
    analysis = analysed([card(Replacement_date=OUTAGE) | {"Life min [years]": 1}], components=units(date(2000, 1, 1)))
    assert actions(analysis) == [(OUTAGE, "Replace type", "Card", 40, None)]


def wearing(limit, types=()):
    """Weibull units of shape 3 and a scale of 10 years. From the outage they fail within a year with 28%, 4%, 0.3%."""
    days = date(2017, 6, 1), date(2024, 6, 1), date(2026, 12, 1)
    components = units(*days, **{"Shape": 3, "Scale [years]": 10, "Type": "Card" if types else None})
    return analysed(
        types,
        components=components,
        structure=[{"Node": "Top", "Kind": "series", "Inputs": "U1, U2, U3", "Q limit": limit}],
    )


@pytest.mark.parametrize(("limit", "renewed"), [(0.32, 0), (0.05, 1), (0.006, 2), (0.004, 3)])
def test_no_more_is_renewed_than_brings_the_system_under_its_limit(limit, renewed):
    assert actions(wearing(limit)) == [(OUTAGE, "Replace component", f"U{at + 1}", 1, None) for at in range(renewed)]


def test_a_renewal_for_a_system_comes_out_of_the_pool_too():
    assert wearing(0.006, [card(Migration_cost=1e6) | OBSOLETE]).plan.renewals.item() == 2


def test_where_new_parts_are_not_enough_the_design_must_change():
    assert actions(wearing(0.002)) == [(TODAY, "Redesign", "Top", None, None)]


@pytest.mark.parametrize(
    ("changes", "settings", "unknown"),
    [
        ({"Stock": None}, {}, "Stock"),
        ({"MTBF [years]": None}, {}, "Failure rate"),
        ({"Repair time [days]": None}, {}, "Repair time"),
        (ENDING, {"Horizon": None}, "Horizon"),
        ({"Replacement date": date(2026, 1, 1)}, {}, "New replacement date"),
        ({"MTBF [years]": 1e-20}, {}, "Failure rate in the right unit"),
    ],
)
def test_a_type_that_cannot_be_judged_is_not_passed_over(changes, settings, unknown):
    analysis = analysed([card() | changes], settings)
    assert actions(analysis) == [(TODAY, "Complete the data", "Card", None, None)]
    assert reasons(analysis).endswith(f"unknown: {unknown}.")
    assert analysis.plan.status.item() == "Missing data"


def test_an_unknown_price_is_not_a_cost_of_zero():
    analysis = analysed([card(Stock=0, Unit_cost=None)])
    assert actions(analysis) == [(TODAY, "Order", "Card", 3, None)]
    assert math.isnan(analysis.plan.present_cost.item())


def test_an_order_that_would_come_too_late_says_so():
    assert "needed only until 2027-02-01" in reasons(analysed([card(Stock=0, Replacement_date=date(2027, 2, 1))]))


def test_ids_survive_a_new_day_and_a_new_stock():
    row, spent = card(Stock=0, Migration_cost=1e6) | ENDING | {"Life min [years]": 9}, units(date(2019, 1, 1))
    before = analysed([row], components=spent).actions
    after = analysed([row | {"Stock": 1}], {"As of": date(2027, 2, 3)}, components=spent).actions
    assert before.id.tolist() == after.id.tolist()
    assert before.quantity.tolist() != after.quantity.tolist()


@pytest.mark.parametrize(
    ("row", "action_id", "key"),
    [
        (card(Stock=1), "order/Card", "wait_share"),
        (card(Migration_cost=1e6) | ENDING, " Last-time-buy/card ", "run_out_risk"),
        (card(Stock=8, Migration_cost=50, Used_available=0) | OBSOLETE, "replace-type/Card", "run_out_risk"),
        (card(Migration_cost=1e6) | OBSOLETE, "find-spares/Card", "run_out_risk"),
    ],
)
def test_a_declined_action_leaves_its_risk_and_costs_nothing(row, action_id, key):
    def decided(status):
        decision = {"Action id": action_id, "Status": status, "Note": "No money", "Until": date(2027, 2, 1)}
        return analysed([row], decisions=[decision])

    declined, deferred = decided("Declined"), decided("deferred")
    assert (
        declined.plan[f"{key}_after"].item() == declined.plan[key].item() > 0.05 > deferred.plan[f"{key}_after"].item()
    )
    assert declined.costs.total.sum() == 0 < deferred.costs.total.sum()
    assert declined.actions[["status", "note"]].to_numpy().tolist()[-1] == ["declined", "No money"]


def test_the_last_day_of_the_calendar_means_never():
    dates = dict.fromkeys(("Production end", "Support end", "Replacement date"), date.max)
    assert actions(analysed([card() | dates], {"Horizon": None})) == []


def test_a_last_time_buy_needs_no_repair_time():
    analysis = analysed([card(Migration_cost=1e6) | ENDING | {"Repair time [days]": None}])
    assert actions(analysis)[-1][1:4] == ("Last-time buy", "Card", lasting(ENDING["Support end"]) - 3)
    assert "nan" not in reasons(analysis)


def test_a_far_horizon_does_not_hide_the_coming_wave_of_failures():
    row = card(Installed=12, Stock=2, Shape=5) | {"MTBF [years]": None, "Scale [years]": 7}
    worn = units(*[date(2020, 1, 1)] * 12)
    near, far = (analysed([row], {"Horizon": date(year, 1, 1)}, components=worn).plan for year in (2028, 2060))
    assert far.hold.item() == near.hold.item() > 2
    assert far.wait_share.item() == pytest.approx(near.wait_share.item(), rel=0.03)


def test_a_migration_at_a_guessed_cost_is_quoted_before_the_last_time_buy_lapses():
    row = card(Installed=4, Stock=6, Production_end=date(2027, 6, 30), Support_end=date(2027, 6, 30))
    row, successor = row | {"MTBF [years]": 2, "Successor": "New"}, card(Type="New")
    analysis = analysed([row, successor])
    assert (date(2027, 5, 30), "Get a quote", "Card", None, None) in actions(analysis)
    assert "Get a quote" not in set(analysed([row | {"Migration cost": 400}, successor]).actions.action)


def test_a_declined_migration_is_neither_entered_nor_started_and_spares_are_bought_instead():
    row = card(Stock=8, Migration_cost=50) | OBSOLETE | {"Migration time [months]": 6}
    declined = [{"Action id": "replace-type/Card", "Status": "declined"}]
    for entered in (None, date(2028, 6, 1)):
        analysis = analysed([row | {"Replacement date": entered}], decisions=declined)
        units = lasting(TODAY) - 8
        assert actions(analysis) == [
            (TODAY, "Find spares", "Card", units, 300 * units),
            (entered or HORIZON, "Replace type", "Card", 40, 0),
        ]
        assert analysis.plan.status.item() == "At risk"


@pytest.mark.parametrize(("ends", "overdue"), [(date(2027, 1, 31), True), (date(2027, 2, 1), False)])
def test_a_last_time_buy_is_overdue_in_the_last_month(ends, overdue):
    row = card(Production_end=ends, Support_end=ends, Migration_cost=1e6)
    assert analysed([row]).actions.overdue.tolist() == [overdue]


def test_a_migration_that_has_started_is_not_to_be_entered_anywhere():
    row = card(Replacement_date=date(2027, 9, 1)) | {"Migration time [months]": 12}
    analysis = analysed([row], decisions=[{"Action id": "start-migration/Card", "Status": "done"}])
    assert "enter it there" not in reasons(analysis)
    assert "catch up" not in reasons(analysis)


def test_a_downtime_cost_that_cannot_be_weighed_is_named():
    assert "Downtime cost counts only" in analysed([card(Downtime_cost=1e4)]).plan.notes.item()


@pytest.mark.parametrize("own", [{"MTBF [years]": 2}, {"Shape": 1, "Scale [years]": 2}])
def test_components_that_fail_more_often_than_their_type_are_named(own):
    analysis = analysed([card(Installed=4)], components=units(TODAY, TODAY, **own))
    assert "make 1.1 failures a year, but its spares are planned for the 0.2" in analysis.plan.notes.item()
    assert any("enter that rate or law in Types" in problem.message for problem in analysis.problems)
