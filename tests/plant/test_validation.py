"""The rules that hold between cells."""

from datetime import date

import pytest

from relxl.plant.model import Plant, Settings, frame
from relxl.plant.tables import TABLES
from relxl.plant.validation import validate

NAN = float("nan")
A = {"type": ["A"]}
PERIOD = {"type": ["A"], "period_end": ["2020-12-31"], "exposure": [1e5], "failures": [1]}


def findings(settings=(), **tables):
    frames = {table.key: frame(table, **tables[table.key]) for table in TABLES if table.key in tables}
    plant = Plant(Settings(as_of=date(2027, 1, 1), **dict(settings)), **frames)
    return [f"{p.severity} {p.place.sheet} {p.place.row}: {p.message}" for p in validate(plant)]


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"type": ["CPU", "cpu"]}, 'error Types 3: Type "cpu" is also in row 2, as "CPU"'),
        (
            {"production_end": ["2030-01-02"], "support_end": ["2030-01-01"]},
            "error Types 2: Support end is 2030-01-01, before Production end, 2030-01-02",
        ),
        ({"production_start": ["2031"], "support_end": ["2030"]}, "error Types 2: Support end is 2030-01-01, before"),
        ({"replacement_date": ["2026-12-31"]}, "warning Types 2: Replacement date is 2026-12-31, which has passed"),
        ({"failure_rate": [0]}, "warning Types 2: Failure rate is 0, which means that the unit never fails"),
        ({"duty": [0]}, "warning Types 2: Duty is 0, which means that the units never run"),
        ({"successor": ["A"]}, "warning Types 2: Successor is the type itself"),
        ({"random_rate": [500]}, "warning Types 2: Random rate means that a unit fails about every 0.002 hours"),
        ({"repair_time": [0]}, "warning Types 2: Repair time is 0"),
        ({"failures": [3]}, "warning Types 2: Exposure is blank"),
        ({"exposure": [1e5]}, "warning Types 2: Failures is blank"),
        ({"failures": [3], "exposure": [0]}, "error Types 2: Exposure is 0, but Failures is 3"),
        ({"failures": [3], "exposure": [40]}, "warning Types 2: 3 failures in 40 h is implausibly many"),
        ({"shape": [2]}, "error Types 2: Scale is blank"),
        ({"scale": [9e4]}, "error Types 2: Shape is blank"),
        ({"life_min": [17520], "life_max": [8760]}, "error Types 2: Life min, 2 years, is above Life max, 1 years"),
        ({"failure_rate": [500]}, "warning Types 2: Failure rate means that a unit fails about every 0.002 hours"),
        ({"failure_rate": [2e-15]}, "warning Types 2: Failure rate means that a unit fails about every 5.71e+10 years"),
        ({"mtbf": [25]}, "warning Types 2: MTBF means that a unit fails about every 25 hours"),
        ({"failure_rate": [1e-6], "mtbf": [1e5]}, "warning Types 2: MTBF is 100000 h, which does not agree"),
    ],
)
def test_faults_of_types(columns, expected):
    (found,) = findings(types=A | columns)
    assert found.startswith(expected)


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        (
            {"lives": A | {"age": [8760], "entry_age": [17520]}},
            "error Lives 2: Entry age, 2 years, is above Age, 1 years",
        ),
        ({"decisions": {"action_id": ["x"], "status": ["maybe"]}}, 'warning Decisions 2: Status is "maybe"'),
        ({"decisions": {"action_id": ["x", "x"]}}, 'error Decisions 3: Action id "x" is also in row 2'),
        ({"components": {"component": ["a", "a"]}}, 'error Components 3: Component "a" is also in row 2'),
        (
            {"types": {"type": ["CPU-310"]}, "components": {"component": ["a"], "type": ["CPU-301"]}},
            'error Components 2: Type "CPU-301" is not in Types. Did you mean "CPU-310"?',
        ),
        (
            {"types": A | {"installed": [1]}, "components": {"component": ["a", "b", "c"], "type": ["A"] * 3}},
            'warning Components 3: Components has more units of "A" than the 1',
        ),
        (
            {"types": A | {"life_max": [8760]}, "components": A | {"component": ["a"], "life_min": [17520]}},
            "error Components 2: Life min, 2 years, is above",
        ),
        ({"components": {"component": ["a"], "in_service": ["2027-01-02"]}}, "warning Components 2: In service is"),
        ({"history": {key: cells * 2 for key, cells in PERIOD.items()}}, 'error History 3: The period of "A"'),
        ({"types": {"type": ["B"]}, "history": PERIOD}, "warning History 2: History has types that are not in Types"),
        ({"settings": {"horizon": date(2026, 12, 31)}}, "error Settings None: Horizon is 2026-12-31, before"),
        ({"settings": {"next_outage": date(2026, 12, 31)}}, "warning Settings None: Next outage is 2026-12-31"),
    ],
)
def test_faults_of_the_other_tables(tables, expected):
    (found,) = findings(**tables)
    assert found.startswith(expected)


def test_the_edges_are_sound():
    types = {
        "type": ["A", "B"],
        "production_end": ["2030-01-01", None],
        "support_end": ["2030-01-01", None],
        "replacement_date": ["2027-01-01", None],
        "failure_rate": [NAN, 1e-6],
        "mtbf": [NAN, 1.1e6],
        "failures": [0, NAN],
        "exposure": [0, NAN],
        "shape": [2, NAN],
        "scale": [9e4, NAN],
    }
    components = {"component": ["a", "A"], "type": ["A", ""], "shape": [3, NAN]}
    assert findings(types=types, components=components, history=PERIOD) == []


def test_one_wrong_unit_does_not_warn_of_every_row():
    found = findings(types={"type": [f"T{number}" for number in range(100)], "mtbf": [25] * 100})
    assert len(found) == 11
    assert found[-1].endswith("holds for these rows too: 12, 13, 14, 15, 16 and 85 more.")


def test_a_confidence_given_as_the_risk_gets_a_warning():
    found = findings({"risk": 0.95}, types=A | {"risk": [0.9]})
    assert [(text.split()[1], text.split()[-1]) for text in found] == [("Settings", "5%."), ("Types", "10%.")]


def test_a_period_that_has_not_ended_gets_a_warning():
    (found,) = findings(types=A, history=PERIOD | {"period_end": ["2027-12-31"]})
    assert found.startswith("warning History 2: Period end is 2027-12-31, after the as-of date")


def test_an_outage_further_off_than_the_interval_gets_a_warning():
    tables = {"components": {"component": ["a"]}, "structure": {"node": ["T"], "kind": ["series"], "inputs": [("a",)]}}
    assert findings({"next_outage": date(2028, 1, 15)}, **tables) == []
    assert "Q covers only the Outage interval of 365 days" in findings({"next_outage": date(2031, 1, 1)}, **tables)[0]


def test_a_type_given_as_an_input_is_told_from_a_misspelling():
    (found,) = findings(types=A, structure={"node": ["T"], "kind": ["series"], "inputs": [("A",)]})
    assert '"A" is a type. List its units in Components' in found


def test_a_successor_that_is_not_in_types_is_only_a_label():
    assert findings(types=A | {"successor": ["A mark II"]}) == []
