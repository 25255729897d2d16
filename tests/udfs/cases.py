"""Calls with known answers, which every host must get right."""

import math
from datetime import date

import pytest

from relxl_udfs.functions import FUNCTIONS

EXAMPLES = [
    pytest.param(name, example.arguments, example.gives, id=f"{name}-{number}")
    for name, function in FUNCTIONS.items()
    for number, example in enumerate(function.examples, 1)
]

TYPES = [
    ["Type", "Installed", "Failure rate [1/h]", "Stock", "Repair time [h]", "Support end"],
    ["CPU", 40, 2e-6, 3, 8760, date(2030, 1, 1)],
    ["Fan", 10, 1e-5, None, 720, None],
]
SETTINGS = [["Setting", "Value"], ["As of", date(2027, 1, 1)], ["Risk", 0.05]]
COMPONENTS = [["Component", "Type"], ["A", "CPU"], ["B", "Fan"], ["C", "Fan"]]
STRUCTURE = [["Node", "Kind", "Inputs"], ["Top", "series", "A, Fans"], ["Fans", "parallel", "B, C"]]
PLANT = (STRUCTURE, COMPONENTS, TYPES, SETTINGS)


def r_top(hours):
    return math.exp(-2e-6 * hours) * (1 - math.expm1(-1e-5 * hours) ** 2)


def records(table):
    header, *rows = table
    return [dict(zip(header, row, strict=True)) for row in rows]


def close_to(answer):
    return pytest.approx(answer, rel=1e-10, abs=0)


def assert_gives(result, answer):
    if isinstance(answer, tuple):
        (result,) = result
    assert result == (answer if isinstance(answer, str) else close_to(answer))


def assert_tables_hold(call, blank, day):
    assert_released_tables_hold(call, blank, day)
    titles, cpu, fan = map(list, call("LCM_table", "spares", SETTINGS, TYPES, "Type", "Replace by"))
    assert (titles, cpu, fan) == (["Type", "Replace by"], ["CPU", day(date(2031, 12, 13))], ["Fan", blank])


def assert_released_tables_hold(call, blank, day):
    """Tries table functions through `call`, whose host shows `blank` for the unknown and a date as `day` does."""
    cpu, fan = records(call("LCM_spares", TYPES, SETTINGS))
    assert (cpu["type"], cpu["stage"], cpu["required_stock"]) == ("CPU", "I", 2)
    assert cpu["risk"] == close_to(0.00577619795293132)
    assert cpu["replace_by"] == day(date(2031, 12, 13))  # 17079 h, or 711.6 days, after support ends
    assert fan["risk"] == fan["shortfall"] == fan["replace_by"] == blank
    (top,) = records(call("LCM_systems", *PLANT))
    assert (top["node"], top["r"]) == ("Top", close_to(r_top(8760)))
    birnbaum = {row["component"]: row["birnbaum"] for row in records(call("LCM_importance", *PLANT))}
    assert birnbaum["A"] == close_to(1 - math.expm1(-1e-5 * 8760) ** 2)
    assert [row["components"] for row in records(call("LCM_cut_sets", *PLANT))] == ["A", "B, C"]
    assert call("R_system", "Top", 5000, *PLANT) == close_to(r_top(5000))
