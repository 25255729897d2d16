"""Platforms, Fleets, Outages and Budgets through a build, a refresh and an update. The plant is invented."""

import pytest

from relxl.plant.problems import SourceError
from relxl.plant.tables import PROJECT_TABLES, TYPES
from relxl.sources import read_plant
from relxl.workbook.refresh import refresh
from relxl.workbook.updating.update import update
from tests.sources.tables.test_project_tables import rows
from tests.workbook.books import visible

PLANT = {
    "types": "Type,Platform,Installed,MTBF [years],Stock,Successor,Drop-in,Repairable\n"
    "CPU,PLC,3,20,1,AI,yes,no\nAI,PLC,1,40,2,,,",
    "platforms": "Platform,Plant unit,Support end,Migration time [months],Harvest share\nPLC,,2020,18,80%\nPLC,U1,,6,",
    "fleets": "Type,Plant unit,Installed\nCPU,U1,2\nCPU,U2,1\nAI,U2,1",
    "outages": "Plant unit,Date\nU1,2028-04-10\nU2,2028-09-10",
    "budgets": "Year,Budget\n2027,1000\n2030,",
}
SETTINGS = {"as_of": "2027-07-01", "projects_per_outage": "1"}


def tables(plant):
    return [rows(plant.table(table)) for table in (TYPES, *PROJECT_TABLES)]


def test_a_build_and_a_refresh_keep_every_value(build, export):
    book = build(SETTINGS, **PLANT)
    assert refresh(book).warnings == []
    plant = read_plant([book])
    assert tables(plant) == tables(read_plant(export(**PLANT), settings=SETTINGS))
    assert (plant.problems, plant.settings.projects_per_outage) == ((), 1)
    assert {table.name for table in PROJECT_TABLES} <= set(visible(book))


def test_a_plain_workbook_gains_the_tables_one_by_one(build, export):
    book = build(types="Type,Installed,MTBF [years],Stock\nCPU,3,20,1\nAI,1,40,2")
    assert {table.name for table in PROJECT_TABLES}.isdisjoint(visible(book))
    for name in ("types", "outages", "fleets", "platforms", "budgets"):
        update(book, export(**{name: PLANT[name]}))
    assert tables(read_plant([book])) == tables(read_plant(export(**PLANT), settings=SETTINGS))
    assert {table.name for table in PROJECT_TABLES} <= set(visible(book))
    assert update(book, export(**PLANT)).backup is None


def test_rows_are_known_by_their_names_and_plant_units(build, export):
    book = build(**PLANT)
    sources = export(
        quotes="Platform,Plant unit,Migration cost\nplc,u1,500\nPLC,U2,400",
        budgets="Year,Budget\n2027.0,2000",
        outages="Plant unit,Date\nu1,2028-05-10",
    )
    result, plant = update(book, sources), read_plant([book])
    assert rows(plant.platforms, "plant_unit", "migration_cost") == [("", None), ("U1", 500), ("U2", 400)]
    assert (rows(plant.budgets), rows(plant.outages)[2:]) == ([(2027, 2000), (2030, None)], [("2028-05-10", "U1")])
    assert any("If one has moved" in problem.message for problem in result.problems)


def test_an_equipment_list_empties_the_fleet_that_a_type_has_left(build, export):
    book = build(**PLANT)
    update(book, export(equipment="Equipment,Material,Description,Unit\n3,CPU,,U2\n4,AI,,U2\n5,AI,,U2"))
    plant = read_plant([book])
    assert rows(plant.fleets) == [("CPU", "U1", 0), ("CPU", "U2", 1), ("AI", "U2", 2)]
    assert rows(plant.types, "installed") == [(1,), (2,)]


def test_fleets_that_would_not_add_up_leave_the_workbook_alone(build, export):
    book = build(**PLANT)
    before = book.read_bytes()
    with pytest.raises(SourceError, match='Fleets!C2: The fleets of "CPU" add up to 6, but Types gives 3'):
        update(book, export(fleets="Type,Plant unit,Installed\nCPU,U1,5"))
    assert book.read_bytes() == before
