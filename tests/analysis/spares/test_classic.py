"""Most cases use 40 units at 2e-6 per hour, whose figures are among the worked examples."""

import math
from datetime import date, timedelta

import pytest

from relxl.analysis import Analysis
from relxl.analysis.results import cells
from relxl.analysis.spares.tables import SparesAnalysis
from relxl.plant.model import Plant, Settings, frame
from relxl.plant.tables import COMPONENTS, HISTORY, TYPES

TODAY = date(2027, 1, 1)
YEAR = timedelta(days=365)
SETTINGS = Settings(as_of=TODAY, horizon=TODAY + YEAR, repair_time=720)


def plant(settings=SETTINGS, components=None, history=None, **columns):
    columns = {"type": "CPU", "installed": 40, "failure_rate": 2e-6, "stock": 3} | columns
    return Plant(
        settings,
        frame(TYPES, **{key: [value] for key, value in columns.items()}),
        frame(COMPONENTS, **(components or {})),
        history=frame(HISTORY, **(history or {})),
    )


def plan(**columns):
    header, row = cells("spares", Analysis(plant(**columns)).spares)
    return dict(zip(header, row, strict=True))


@pytest.mark.parametrize(
    ("production_end", "support_end", "stage", "period"),
    [
        (None, None, "I", 720),
        (TODAY + timedelta(1), None, "I", 720),
        (TODAY, TODAY + timedelta(1), "II", 720),
        (None, TODAY, "III", 8760),
        (TODAY, None, "III", 8760),
        (TODAY - 9 * YEAR, TODAY - 5 * YEAR, "III", 8760),
    ],
)
def test_a_stage_begins_on_its_day_and_sets_the_period(production_end, support_end, stage, period):
    row = plan(production_end=production_end, support_end=support_end)
    assert (row["stage"], row["period_h"]) == (stage, period)


def test_in_stage_three_the_clock_starts_today():
    row = plan(support_end=TODAY - 5 * YEAR)
    assert row["risk"] == pytest.approx(0.00577619795293132, rel=1e-10)
    assert row["replace_by"] == TODAY + timedelta(days=711)  # 17078.98 h, rounded down
    assert (row["required_stock"], row["lifetime_stock"], row["shortfall"], row["last_time_buy"]) == (2, 2, 0, None)
    assert row["status"] == "OK"


def test_with_no_support_end_the_textbook_and_the_plan_take_the_same_stage():
    analysis = Analysis(plant(production_end=date(2024, 12, 31), stock=1))
    ((row,), (planned,)) = analysis.spares.itertuples(), analysis.plan.itertuples()
    assert (row.stage, row.required_stock, row.lifetime_stock) == ("III", 2, 2)
    assert row.risk == pytest.approx(1 - math.exp(-0.7008) * 1.7008)
    assert row.prudent_risk == pytest.approx(planned.run_out_risk)
    assert row.status == planned.status == "At risk"
    for notes in (row.notes, planned.notes):
        assert notes.count("Support end is blank, so repairs are taken to end with production.") == 1


@pytest.mark.parametrize(("days", "is_overdue"), [(-1, True), (0, False), (1, False)])
def test_a_replacement_is_overdue_from_the_day_after_it_on_both_tables(days, is_overdue):
    analysis = Analysis(plant(support_end=TODAY - YEAR, replacement_date=TODAY + timedelta(days)))
    for table in (analysis.spares, analysis.plan):
        assert ("New replacement date" in table.notes.item()) is is_overdue
        assert table.status.item() != "OK"


def test_a_last_time_buy_covers_the_time_from_support_end_to_replacement():
    row = plan(stock=1, support_end=TODAY + 4 * YEAR, replacement_date=TODAY + 5 * YEAR, risk=0.1)
    assert (row["required_stock"], row["lifetime_stock"], row["last_time_buy"]) == (0, 2, 1)
    assert row["status"] == "Short later"


def test_a_type_that_is_replaced_while_supported_needs_no_lifetime_stock():
    row = plan(stock=0, repair_time=8760, support_end=TODAY + 9 * YEAR)
    assert (row["lifetime_stock"], row["shortfall"], row["last_time_buy"], row["status"]) == (0, 2, 2, "At risk")


@pytest.mark.parametrize("rate", [0, 1e-12])
def test_a_stock_that_outlasts_the_calendar_is_never_due(rate):
    assert plan(failure_rate=rate, support_end=TODAY)["replace_by"] == "never"


@pytest.mark.parametrize(
    ("changes", "blank", "named"),
    [
        ({"stock": None}, ["risk", "p_available", "shortfall", "replace_by", "last_time_buy"], "Stock"),
        ({"installed": None}, ["risk", "required_stock", "replace_by", "lifetime_stock"], "Installed"),
        ({"failure_rate": None}, ["failure_rate", "required_stock", "prudent_stock"], "Failure rate"),
        ({"support_end": None}, ["replace_by", "lifetime_stock", "last_time_buy"], "Support end"),
        ({"settings": Settings(TODAY, repair_time=720)}, ["lifetime_stock", "last_time_buy"], "Horizon"),
        ({"settings": Settings(TODAY, horizon=TODAY + YEAR)}, ["period_h", "risk", "last_time_buy"], "Repair time"),
    ],
)
def test_an_unknown_input_gives_a_blank_and_is_named(changes, blank, named):
    row = plan(**{"support_end": TODAY + timedelta(30)} | changes)
    assert [row[key] for key in blank] == [None] * len(blank)
    assert row["notes"] == f"Unknown: {named}."


HISTORY_OF_CPU = {"type": ["CPU"] * 2, "period_end": [TODAY - YEAR, TODAY], "exposure": [1e6, 3e6], "failures": [1, 1]}


@pytest.mark.parametrize(
    ("given", "rate", "source"),
    [
        ({"failure_rate": 2e-6, "mtbf": 1e5, "failures": 3, "exposure": 1e6}, 2e-6, "Failure rate"),
        ({"mtbf": 1e5, "failures": 3, "exposure": 1e6}, 1e-5, "MTBF"),
        ({"failures": 3, "exposure": 1e6, "history": HISTORY_OF_CPU}, 3e-6, "Field data"),
        ({"history": HISTORY_OF_CPU, "shape": 2, "scale": 1e5}, 5e-7, "History"),
        ({"shape": 2, "scale": 1e5}, 2 / math.sqrt(math.pi) / 1e5, "Weibull"),
    ],
)
def test_the_rate_comes_from_the_best_source(given, rate, source):
    row = plan(**{"failure_rate": None} | given)
    assert (row["failure_rate"], row["rate_source"]) == (pytest.approx(rate, rel=1e-12), source)


def test_a_fleet_without_failures_is_flagged():
    row = plan(failure_rate=None, failures=0, exposure=1e6)
    assert row["failure_rate"] == 5e-7
    assert "No failures seen" in row["notes"]


def test_installed_is_counted_in_components_where_blank():
    components = {"component": ["A", "B", "C"], "type": ["CPU", "CPU", ""]}
    assert plan(installed=None, components=components)["installed"] == 2
    assert plan(installed=40, components=components)["installed"] == 40


# Where 10 failures are expected, Pr(2 or fewer) = 0.0028, Pr(3 or fewer) = 0.0103,
# Pr(19 or more) = 0.0072 and Pr(20 or more) = 0.0035.
@pytest.mark.parametrize(("failures", "warned"), [(2, True), (3, False), (19, False), (20, True)])
def test_field_data_that_contradict_a_stated_rate_get_a_warning(failures, warned):
    assert ("contradict" in plan(failures=failures, exposure=5e6)["notes"]) is warned
    assert len(SparesAnalysis(plant(failures=failures, exposure=5e6)).warnings) == warned


@pytest.mark.parametrize(("scale", "warns"), [(5e4, True), (5e5, False), (5e6, True)])
def test_a_weibull_law_that_is_far_from_the_field_rate_gets_a_warning(scale, warns):
    given = {"failure_rate": None, "failures": 2, "exposure": 1e6, "shape": 1, "scale": scale}
    assert [problem.severity for problem in SparesAnalysis(plant(**given)).warnings] == ["warning"] * warns
    assert ("a failure in 57.1 years" in plan(**given)["notes"]) == warns


def test_a_weibull_law_beside_a_stated_rate_names_a_cure_that_works():
    (warning,) = SparesAnalysis(plant(shape=1, scale=5e5)).warnings
    assert "move it to Random rate" in warning.message
    cured = {"failure_rate": None, "random_rate": 2e-6, "shape": 1, "scale": 5e5}
    assert SparesAnalysis(plant(**cured)).warnings == []
    assert plan(**cured)["failure_rate"] == pytest.approx(4e-6)
