"""Headers, their synonyms, and --map."""

import pandas as pd
import pytest

from relxl.plant.tables import SETTINGS, TABLES
from relxl.sources import read_plant
from relxl.sources.headers.meanings import meanings
from tests.sources.files import assert_says, assert_warns, read_column, refused, values

KEYS = ["type", "installed", "stock", "repair_time", "failure_rate", "production_end", "support_end"]


@pytest.mark.parametrize(
    "header",
    [
        "Part number;Qty installed;On hand;Lead time;λ;End of life;End of support",
        " TYPE ;installed*;Stock:;repair_time;Failure\u00a0\u00a0rate;PRODUCTION-END;SupportEnd",
        "Číslo dílu;Instalováno;Skladem [ks];Dodací lhůta;Intenzita poruch;Konec výroby;Konec podpory",
        "Cislo dilu;Instalovano;Na sklade;Dodaci lhuta;Poruchovost;Konec vyroby;Ukonceni podpory",
        "Materialnummer;Verbaut;Lagerbestand;Planlieferzeit;Ausfallrate;Produktionsende;Serviceende",
        "Тип;Установлено, шт.;ЗИП, шт.;Срок поставки;Интенсивность отказов;Снятие с производства;Конец поддержки",
    ],
)
def test_usual_headers_are_understood_without_a_word(read, header):
    plant = read(f"{header}\nA;12;3;30 d;2e-6;2027-12-31;2031-06-30")
    assert [values(plant.types, key)[0] for key in KEYS] == ["A", 12, 3, 720, 2e-6, "2027-12-31", "2031-06-30"]
    assert plant.problems == ()


@pytest.mark.parametrize("table", [*TABLES, SETTINGS], ids=lambda table: table.name)
def test_no_declared_synonym_is_taken_by_another_column(table):
    for column in table.columns:
        for header in (column.name, column.header(), *column.aliases, *column.export_aliases, *column.opposites):
            assert meanings(header, table)[0].column is column, header


@pytest.mark.parametrize(
    ("header", "key"),
    [
        ("Item;Material;Material Description;Unrestricted;Moving price;Planned Deliv. Time", "Material"),
        ("Line;ITEMNUM;DESCRIPTION;CURBAL;AVGCOST;Lead Time (Days)", "ITEMNUM"),
        ("Bin;Item Ref no;Item description;Current balance;Standard cost (£);Del. time [d]", "Item Ref no"),
    ],
)
def test_the_headers_of_exports_are_understood(read, header, key):
    plant = read(f"{header}\n10;100231;Power supply;2,000;1.640,00;30")
    row = plant.types[["type", "description", "stock", "unit_cost", "repair_time"]].to_numpy().tolist()
    assert (row, plant.origins["types"].readings["type"].label) == ([["100231", "Power supply", 2, 1640, 720]], key)
    assert_warns(plant, *['A1 "Material" in column B and "Item" both mean Type'] * (key == "Material"))


def test_an_amount_in_a_column_that_is_not_read_settles_the_decimal_mark(read):
    assert values(read("Material;Unrestricted;Value\nA;2,000;1.640,00").types, "stock") == [2]
    with refused("B2 …--decimal"):
        read("Material;Unrestricted;Version\nA;2,000;3.2")


def test_prices_by_the_hundred_are_pointed_out(read):
    assert_warns(read("Material;Standard price;Price unit\nA;12;1\nB;30;100"), "C1 …for several units: 3.")


@pytest.mark.parametrize(
    ("header", "near"),
    [
        ("Instaled", "Installed"),
        ("Stock 2015", "Stock"),
        ("Price (excl. VAT)", "Unit cost"),
        ("Failures, last 5 years", "Failures"),
    ],
)
def test_a_header_near_a_known_one_is_not_read_but_warned_of(header, near):
    plant = read_column(header, 0.5)
    assert list(plant.origins["types"].readings) == ["type"]
    assert_warns(plant, f'B1 The column "{header}" is not read. If it means {near},')


def test_a_vague_header_is_read_with_a_warning_unless_there_is_a_better_one(read):
    plant = read("Type;Кол-во, шт.\nA;4")
    assert values(plant.types, "installed") == [4]
    assert_warns(plant, 'B1 "Кол-во, шт." is read as Installed')
    plant = read("Type,Qty,Installed\nA,4,5")
    assert values(plant.types, "installed") == [5]
    assert_warns(plant)


@pytest.mark.parametrize("headers", ["Stock,Stock", "Stock,On hand", "MTBF [h],MTBF [years]"])
def test_two_columns_for_one_meaning_are_an_error(read, headers):
    with refused("C1 …in column B…both mean"):
        read(f"Type,{headers}\nA,30000,30000")


def test_unknown_columns_are_carried_along_as_they_are(read):
    plant = read("Shelf,Type,Note,\n007,A,=1+1,x")
    assert plant.extras["types"].to_dict("list") == {"Shelf": ["007"], "Note": ["=1+1"], "Column D": ["x"]}
    assert plant.problems == ()


def test_a_missing_key_column_is_named(read):
    with refused("1:1 Types has no column Type…--map"):
        read("Kennung,Installed,Stock\nA,1,2")


def test_a_header_that_is_an_error_value_is_pointed_out(read):
    assert_warns(read("Type,Stock,#REF!\nA,1,2"), 'C1 The header is "#REF!"')


def test_map_gives_a_meaning_chooses_between_two_and_takes_one_away(read):
    mapping = ["code=Type", "drive_days=Exposure [days]", "On hand=Stock", "Risk="]
    plant = read("code,drive_days,Failures,Stock,On hand,Risk\nA,1000,1,7,2,high", mapping=mapping)
    assert [values(plant.types, key)[0] for key in ("type", "exposure", "stock", "risk")] == ["A", 24_000, 2, None]
    assert_says(plant.problems, "warning")


def test_map_keeps_the_unit_of_the_header(read):
    assert values(read("Type,Wait [weeks]\nA,2", mapping=["Wait=Repair time"]).types, "repair_time") == [336]


@pytest.mark.parametrize(
    ("mapping", "message"),
    [
        (["Shelf"], 'Write the header, "=" and its meaning'),
        (["Shelf=Stok"], '"Stok" is no column of any table. Did you mean "Stock"?'),
        (["Shelve=Stock"], 'No table has the header "Shelve". Did you mean "Shelf"?'),
        (["Shelf=MTBF [moons]"], 'The unit of MTBF is "moons"'),
        (["Shelf=Stock", "shelf=Installed"], '"shelf" is given two meanings'),
    ],
)
def test_a_wrong_map_is_refused(read, mapping, message):
    with refused(message):
        read("Type,Shelf\nA,1", mapping=mapping)


def test_how_each_column_was_understood_is_recorded(read):
    readings = read("Díl;MTBF (roky);Konec podpory\nA;12,5;1.2.2030").origins["types"].readings
    assert [(key, r.label, r.column, r.unit and r.unit.name, r.remark) for key, r in readings.items()] == [
        ("type", "Díl", 0, None, ""),
        ("mtbf", "MTBF (roky)", 1, "years", "decimal comma"),
        ("support_end", "Konec podpory", 2, None, "day before month"),
    ]


def test_the_real_fleet_is_read_with_three_maps(shared_data):
    path = shared_data / "backblaze" / "q1_2026.csv"
    mapping = ["model_short=Type", "drive_count=Installed", "drive_days=Exposure [days]"]
    types, published = read_plant([path], mapping=mapping).types, pd.read_csv(path)
    assert types["exposure"].tolist() == (24 * published["drive_days"]).tolist()
    assert types["installed"].tolist() == published["drive_count"].tolist()
