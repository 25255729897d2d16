"""Platforms, Fleets, Outages and Budgets as planners keep them, and their own things under those names."""

from datetime import date

import pytest

from relxl.sources import read_plant
from tests.sources.files import Shown, assert_warns, notes, refused, values
from tests.support import SHARED_DATA

TYPES = "Type,Platform,Installed\nCPU,PLC,\nAI,PLC,"
OUTAGES = "Plant unit,Date\nU1,2127-04-10\nU2,2128-09-10"
EQUIPMENT = "Equipment,Material,Description,{}\n1,CPU,c,U1\n2,CPU,c,u1\n3,CPU,c,U2\n4,AI,a,U2\n"
FLEETS = [("CPU", "U1", 2), ("CPU", "U2", 1), ("AI", "U2", 1)]


def rows(frame, *keys):
    return list(zip(*(values(frame, key) for key in keys or frame.columns), strict=True))


@pytest.fixture
def read_files(tmp_path):
    """Reads files that are named one by one."""

    def read_files(texts, **options):
        for name, text in texts.items():
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        return read_plant([tmp_path / f"{name}.csv" for name in texts], **options)

    return read_files


def test_the_worked_plants_are_read_without_a_warning():
    folders = sorted((SHARED_DATA.parent / "cases" / "projects").glob("*/"))
    if not folders:
        pytest.skip("the worked plants are not beside the checkout, in ../shared/cases")
    for folder in folders:
        plant = read_plant([folder])
        assert_warns(plant)
        assert plant.origins.keys() == {path.stem for path in folder.glob("*.csv")}


def test_names_match_whatever_their_case_spaces_and_storage(read):
    plant = read(
        "Type,Platform,Successor,Drop-in\nRev A,PLC 5,rev b,Y\nRev B,plc5,,\nFan,,,",
        platforms_csv="Platform,Plant unit\nPlc 5,1.0\nFAN,",
        fleets_csv="Type,Plant unit,Installed\nREV A,1,3\nRev B,01,3\nFan,Unit 2,1",
        outages_csv="Plant unit,Date\n1,2127-04-10\nUNIT2,2128-09-10",
    )
    assert rows(plant.types, "platform", "successor")[:2] == [("PLC 5", "Rev B"), ("PLC 5", "")]
    assert rows(plant.platforms, "platform", "plant_unit") == [("PLC 5", "1"), ("Fan", "")]
    assert rows(plant.fleets) == [("Rev A", "1", 3), ("Rev B", "1", 3), ("Fan", "Unit 2", 1)]
    assert values(plant.outages, "plant_unit") == ["1", "Unit 2"]


@pytest.mark.parametrize(
    "year", [2029, 2029.0, "2029", " 2029.0", "2,029", date(2029, 1, 1), "31.12.2029", Shown(2029, "yyyy-mm-dd")]
)
def test_a_year_may_be_a_number_a_text_or_a_date(read_book, year):
    plant = read_book([["Type"], ["A"]], Budgets=[["Year", "Budget [kEUR]"], [year, 250]])
    assert rows(plant.budgets) == [(2029, 250_000)]


def test_files_are_known_by_their_headers_and_joined(read_files):
    plant = read_files(
        {
            "register": TYPES,
            "notices": "Platform,End of sale,End of support\nPLC,2014,2020",
            "quotes": "Platform,Migration cost [EUR],Harvest share\nplc,9000,80%",
            "first": "Unit,Outage start,Days\nU1,2127-04-10,21",
            "second": "Unit,Outage start,Days\nU1,2127-04-10,21\nU2,2128-09-10,42",
            "money": "Rok;Rozpočet\n2027;1 000",
            "counts": "Type,Plant unit,Installed\nCPU,U1,2\nCPU,U2,1\nAI,U2,1",
        }
    )
    assert rows(plant.platforms, "support_end", "migration_cost", "harvest_share") == [("2020-12-31", 9000, 0.8)]
    assert rows(plant.outages) == [("2127-04-10", "U1"), ("2128-09-10", "U2")]
    assert (rows(plant.budgets), rows(plant.fleets), values(plant.types, "installed")) == (
        [(2027, 1000)],
        FLEETS,
        [3, 1],
    )
    assert_warns(plant)


def test_outages_alone_are_no_plant(read):
    with refused("There is no table to analyse"):
        read(outages_csv=OUTAGES)


def test_two_quotes_for_one_project_are_refused(read_files):
    quote = "Platform,Plant unit,Migration cost\nPLC,{},{}"
    with refused('C2 Migration cost of "PLC in u1" is'):
        read_files({"types": TYPES, "old": quote.format("U1", 10), "new": quote.format("u1", 20)})


def test_a_parts_list_with_an_unknown_key_is_not_taken_for_platforms(read_files):
    with refused("1:1 Types has no column Type"):
        read_files({"register": "SAP no,Platform,Production end,Support end\n1,PLC,2014,2020\n2,PLC,2014,2020"})


@pytest.mark.parametrize(("header", "outages"), [("Plant section", {}), ("Unit", {"stops": OUTAGES})])
def test_an_equipment_list_gives_the_fleets(read_files, header, outages):
    plant = read_files({"equipment": EQUIPMENT.format(header), "again": EQUIPMENT.format(header), **outages})
    assert (rows(plant.fleets), values(plant.types, "installed")) == (FLEETS, [3, 1])
    assert_warns(plant)


def test_entered_fleets_come_before_those_of_a_list_and_half_placed_types_are_named(read_files):
    equipment = EQUIPMENT.format("Plant unit") + "5,Fan,f,U1\n6,Fan,f,"
    plant = read_files({"equipment": equipment, "fleets": "Type,Plant unit,Installed\nCPU,U1,3"})
    assert rows(plant.fleets) == [("CPU", "U1", 3), ("AI", "U2", 1)]
    assert_warns(plant, 'D1 Some units of these types have no plant unit…"Fan"')


def test_a_vague_unit_is_no_plant_unit_unless_another_table_says_so(read, read_files):
    assert read_files({"equipment": EQUIPMENT.format("Unit")}).fleets.empty
    components = "Component,Type,Unit\nK1,CPU,{}\nK2,AI,{}"
    for names, outages, units in [("U1 U2", "Date", ["", ""]), ("EA PC", OUTAGES, ["", ""]), ("U1 U2", OUTAGES, None)]:
        plant = read(
            TYPES, components_csv=components.format(*names.split()), outages_csv=outages, sheets=["equipment="]
        )
        assert values(plant.components, "plant_unit") == (units or names.split())
        assert ("components" in plant.extras) == bool(units)


@pytest.mark.parametrize(
    ("name", "text", "warning"),
    [
        (
            "outages",
            "Date,Cause,MWh lost\n2127-03-01,Tube leak,900",
            'This is taken for a sheet of your own…"outages=Outages"',
        ),
        ("budgets", "Year,Capex,Opex\n2027,1,2", "This is taken for a sheet of your own"),
        (
            "budgets",
            "Year,Cost centre,Budget\n2027,A,1\n2027,B,2",
            'A3 This is taken for a sheet of your own…Year "2027"',
        ),
        ("platforms", "Platform,Owner,Support end\nWindows,IT,2025", 'A2 This is taken for a sheet…platform "Windows"'),
        ("fleets", "Type,Plant unit\nA\0,1", "The file is not a table in plain text"),
        ("platforms", "Line,Production end,Support end\nPLC,2014,2020", 'This is taken…"platforms=Platforms"'),
        ("fleets", "Van,Driver\n1,A", "This is taken for a sheet of your own"),
    ],
)
def test_a_file_of_the_planners_own_is_not_taken_for_a_table(read, name, text, warning):
    plant = read(TYPES, skip_bad_rows=True, **{f"{name}_csv": text})
    assert (plant.origins.keys(), len(plant.types), plant.left_out) == ({"types"}, 2, ())
    assert_warns(plant, warning)


def test_a_table_with_more_columns_is_read_with_a_note(read):
    plant = read(TYPES, budgets_csv="Year,Budget,Approved by\n2027,5,Board")
    assert (rows(plant.budgets), "This is read as the table Budgets" in notes(plant)) == ([(2027, 5)], True)


def test_a_column_that_contradicts_the_rest_is_carried_along(read, read_files):
    plant = read_files({"parts": "Type,Successor,Interchangeable\nA,B,yes\nB,A,yes"})
    assert (values(plant.types, "drop_in"), list(plant.extras["types"])) == ([None, None], ["Interchangeable"])
    assert_warns(plant, 'C3 "Interchangeable" is taken for a column of your own…circle')
    plant = read_files({"equipment": EQUIPMENT.format("Plant section") + "5,AI,a,Yard", "stops": OUTAGES})
    assert (len(plant.fleets), values(plant.types, "installed")) == (0, [3, 2])
    assert_warns(plant, 'D6 "Plant section" is taken for a column of your own…"Yard"', "These types have units in no")
