"""Where the plan cannot do what the inputs seem to mean, it says so. The plants are invented."""

from datetime import date

import pytest

from tests.planning.plants import analysed, records
from tests.planning.test_worked_projects import FLEETS, PLATFORMS, STAGED, STATION, TYPES

DAY = date(2030, 9, 10)


def warnings(analysis):
    return [(each.place.sheet, each.place.cell, each.message) for each in analysis.problems if each.severity != "note"]


def dated(platform, unit, day=DAY):
    return {"Platform": platform, "Plant unit": unit, "Replacement date": day}


def test_replacement_dates_that_break_projects_per_outage_are_named():
    def with_dates(*rows):
        return analysed(**STATION | {"platforms": [*PLATFORMS, *rows]})

    ((sheet, _, message),) = warnings(with_dates(dated("PLC-5X", "U2"), dated("VM-3", "U2")))
    assert sheet == "Settings"
    assert "2 projects have the Replacement date 2030-09-10: PLC-5X in U2, VM-3 in U2" in message
    assert warnings(with_dates(dated("PLC-5X", "U2"), dated("VM-3", "U2", date(2032, 9, 10)))) == []


@pytest.mark.parametrize("step", ["start-migration", "replace-platform"])
def test_a_project_under_way_is_not_dropped_in_silence(step):
    decisions = [{"Action id": f"{step}/PLC-5X/U1", "Status": "Done"}]
    ((sheet, cell, message),) = warnings(analysis := analysed(**STAGED, decisions=decisions))
    assert records(analysis, "projects")[0]["replace_on"] is None
    assert (sheet, cell) == ("Decisions", "B2")
    assert "PLC-5X in U1 is still installed, and has no Replacement date" in message

    entered = {"platforms": [PLATFORMS[0], dated("PLC-5X", "U1", date(2029, 4, 10))]}
    finished = {"fleets": [row | {"Installed": 0} if row["Plant unit"] == "U1" else row for row in FLEETS[:6]]}
    for mended in (entered, finished):
        assert warnings(analysed(**STAGED | mended, decisions=decisions)) == []


def test_units_in_no_plant_unit_are_asked_about_and_get_no_date_to_enter():
    types = [*TYPES[:2], TYPES[2] | {"Installed": 170}]
    analysis = analysed(**STAGED | {"types": types, "fleets": FLEETS[:4], "outages": []})
    ((sheet, _, message),) = warnings(analysis)
    assert sheet == "Types"
    assert 'Some units of "DO-32" are in no plant unit' in message
    steps = {row["action"]: row for row in records(analysis, "actions") if row["subject"] == "PLC-5X in no plant unit"}
    assert steps["Replace platform"]["quantity"] == 170
    assert "Enter in Fleets where those units are" in steps["Enter Replacement date"]["reason"]
