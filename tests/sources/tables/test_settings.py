"""The Settings sheet and the flags that override it."""

from datetime import date

import pytest

from relxl.sources.tables.settings_reader import settings_from_flags
from tests.sources.files import Shown, assert_warns, refused

TYPES = "Type,Stock\nA,1"


@pytest.mark.parametrize(
    "text",
    [
        "Setting,Value\nRisk,0.5%\nRepair time [days],30\nHorizon,2040",
        "Risk,0.005,as agreed\nRepair time,30,days\nHorizon,2040-12-31,",
        "Unit 2\n\n;Parametr;Hodnota;Jednotka\n;Riziko;0,5;%\n;Doba opravy;30;dní\n;Horizont;31.12.2040;",
        "Risk;Repair time;Horizon\n0,5 %;30 d;12/2040",
    ],
)
def test_settings_as_people_lay_them_out(read, text):
    plant = read(TYPES, settings_csv=text)
    settings = plant.settings
    assert (settings.risk, settings.repair_time, settings.horizon) == (0.005, 720, date(2040, 12, 31))
    assert settings.stated == {"risk", "repair_time", "horizon"}
    assert plant.problems == ()


def test_blank_settings_take_their_defaults(read):
    settings = read(TYPES, settings_csv="Setting,Value\nRisk,\nBudget,n/a").settings
    assert (settings.risk, settings.outage_interval, settings.budget, settings.stated) == (0.05, 8760, None, set())


def test_a_value_beside_a_merged_name(read_book):
    plant = read_book(Settings=[["Risk", None, Shown(0.01, "0%")]], Parts=[["Type"], ["A"]], merge=["A1:B1"])
    assert plant.settings.risk == 0.01


def test_one_date_tells_the_order_of_another(read):
    assert read(TYPES, settings_csv="As of,01/02/2027\nHorizon,31/12/2040").settings.as_of == date(2027, 2, 1)


@pytest.mark.parametrize(
    ("text", "messages"),
    [
        ("Risk,1%\nRisc,2%", ['A2 "Risc" is no setting. If it means Risk']),
        ("Risk,1%\nRiziko,2%", ["A2 Risk is also set in A1"]),
        ("Risk,0,05", ['A1 Risk is "0", and "05" follows it']),
        ("Risk;;1%", ["A1 Risk is blank, but there is a value in C1"]),
        ("Risk;Budget\n1%;100\n2%;", ['A1 Risk is "1%", but there is a value in A3']),
        ("Setting;Value;Unit\nQ limit;0,5;‰", ['A2 The unit of Q limit is "‰"']),
        ("Repair time [days];30;weeks", ['A1 The unit of Repair time is "weeks"']),
        ("Outage interval;18", ["B1 …It has no unit"]),
        ("Hello", ["No setting is named here"]),
    ],
)
def test_a_setting_never_gives_way_to_its_default_in_silence(read, text, messages):
    with refused(*messages):
        read(TYPES, settings_csv=text)


def test_a_foreign_row_is_pointed_out(read):
    assert_warns(read(TYPES, settings_csv="Risk,1%\nAuthor,me"), 'A2 "Author" is not read')


def test_a_flag_overrides_the_sheet_even_where_that_is_wrong(read):
    settings = read(TYPES, settings_csv="Risk,high\nBudget,100", settings={"risk": "1%", "plant": "Unit 2"}).settings
    assert (settings.risk, settings.budget, settings.plant) == (0.01, 100, "Unit 2")


def test_a_wrong_flag_is_named():
    with refused('Repair time is "30". It has no unit') as raised:
        settings_from_flags({"repair_time": "30"})
    assert str(raised.value).startswith("--repair-time: ")
