"""The habits of exports from SAP, Maximo and stores programs. The expected counts are added up from the rows shown."""

from datetime import date, time

import pytest

from relxl.sources import read_plant
from tests.sources.files import assert_warns, refused, said, save_book, values

STOCK = "Material,Unrestricted\nPSU,1\nAI,4"
EQUIPMENT = "Equipment,Material,System status\n1,PSU,INST\n2,PSU,INST\n3,PSU,ESTO\n4,AI,AVLB\n5,AI,AVLB INAK DLFL"
NOTIFICATIONS = "Notification,Notif.date,Equipment,Description\n1,14.02.2025,1,Dead\n2,14.08.2025,5,Drift\n"


def used(plant):
    return plant.history.groupby("type").failures.sum().to_dict()


def test_a_starred_row_of_a_list_is_a_sum(exports):
    plant = exports(mb52="|Material|SLoc|Unrestricted|\n|A|0001|2|\n|A|0002|1|\n|*||3|\n|B|0001|5|\n|*||5|\n|**||8|")
    assert plant.types[["type", "stock"]].to_numpy().tolist() == [["A", 3], ["B", 5]]


@pytest.mark.parametrize(
    ("header", "stores"),
    [("Materiál;Sklad;Volně použitelná", "12"), ("Typ;Sklad;Množství", ["01", "02"]), ("Typ;Lager;Menge", "NS")],
)
def test_sklad_is_the_store_where_another_column_is_the_stock(exports, header, stores):
    plant = exports(export=f"{header}\nA;{stores[0]};3\nA;{stores[1]};4")
    assert (values(plant.types, "stock"), values(plant.types, "installed")) == ([7], [None])


def test_sklad_beside_a_plain_quantity_is_named_and_its_cure_works(exports):
    text = "Typ;Sklad;Množství\nA;1;3\nB;2;7"
    assert_warns(exports(export=text), 'B1 "Sklad" is read as Stock…--map "Sklad="', 'C1 "Množství" is read as Inst')
    assert values(exports(export=text, mapping=["Sklad="]).types, "stock") == [3, 7]
    assert values(exports(export="Typ;Sklad;Instalováno\nA;1;3").types, "stock") == [1]


def test_german_short_headers(exports):
    plant = exports(
        mb51="Material;BwA;Buch.dat.;Menge in ErfassME;EME\nA;261;14.02.2026;3-;ST\nA;262;22.05.2026;1;ST\n"
        "Kabel;261;23.05.2026;2,5-;M"
    )
    assert used(plant) == {"A": 2}


def test_a_stock_card_is_a_log(exports):
    card = (
        "Date,Part no,In,Out,Balance\n2026-01-05,A,10,0,10\n2026-02-05,A,,2,8\n2026-03-05,A,5,,13\n2026-06-05,A,,3,10"
    )
    assert used(exports(card=card)) == {"A": 5}


def test_counts_of_different_days_are_not_simply_offered_a_sum(exports):
    with refused('A3 Type "A" is also in row 2. They differ in "Date"…keep only the latest…--sum'):
        exports(counts="Type,Date,Stock\nA,2026-06-30,4\nA,2026-12-31,3")


def test_prices_in_several_currencies_are_named(exports):
    assert_warns(exports(prices="Type,Price,Crcy\nA,4,EUR\nB,9,CZK"), "C1 …several currencies: EUR, CZK")
    assert_warns(exports(prices="Type,Price,Crcy\nA,4,EUR\nB,9,€\nC,,"))


def test_units_that_are_in_store_or_gone_are_not_installed(exports):
    plant = exports(stock=STOCK, ih08=EQUIPMENT)
    assert values(plant.components, "component") == ["1", "2", "4"]
    assert_warns(plant, 'C1 Units that are "ESTO", "AVLB INAK DLFL" are not counted…rows 4, 6…--map "System status="')
    assert len(exports(stock=STOCK, ih08=EQUIPMENT, mapping=["System status="]).components) == 5
    assets = "Asset,Item,MTBF,Status\n1,PSU,9e4,OPERATING\n2,PSU,9e4,DECOMMISSIONED\n3,PSU,9e4,OPERATING"
    assert values(exports(types=assets).types, "installed") == [2]


def test_a_log_of_units_takes_their_types_from_the_equipment_list(exports):
    plant = exports(stock=STOCK, ih08=EQUIPMENT, iw29=NOTIFICATIONS + "3,01.09.2026,77,Pump\n4,14.09.2026,0001,Dead")
    assert used(plant) == {"PSU": 2, "AI": 1}
    assert 'C1 Components gives no type for "77". Such rows are not counted: 1 of 4.' in "".join(
        said(plant.problems, "warning")
    )


def test_a_blank_type_in_a_log_is_that_of_the_component(exports):
    tables = {"types": STOCK, "components": "Component,Type\nU1,PSU"}
    assert used(exports(**tables, log="Date,Type,Component\n2026-01-05,,U1\n2026-09-05,AI,")) == {"PSU": 1, "AI": 1}
    with refused("B2 Type is blank"):
        exports(**tables, log="Date,Type,Component\n2026-01-05,,U2\n2026-09-05,AI,")


def test_the_cures_for_lists_with_other_keys_work(exports):
    ih08 = "Equipment,Material,Model number,Serial number\n1,PSU,SD821,S1\n5,AI,AI810,S2"
    with refused('C1 This log has no Type…--map "Equipment=Component"') as raised:
        exports(stock=STOCK, ih08=ih08, iw29=NOTIFICATIONS)
    assert '--map "Material=Type"' in "".join(said(raised.value.problems, "warning"))
    plant = exports(stock=STOCK, ih08=ih08, iw29=NOTIFICATIONS, mapping=["Equipment=Component", "Material=Type"])
    assert used(plant) == {"PSU": 1, "AI": 1}


def test_a_list_of_units_with_a_date_is_no_log(exports):
    plant = exports(units="Component,Date,Probability\nA,2020-01-01,0.1\nB,2021-01-01,0.2")
    assert (len(plant.components), len(plant.log)) == (2, 0)


def test_an_issue_is_counted_once_however_two_exports_write_it(tmp_path):
    header = ["Material", "Posting Date", "MvT", "Quantity", "SLoc", "Document Date", "Time of Entry", "Amount", "Text"]
    first = tmp_path / "first.csv"
    first.write_text(";".join(header) + "\nA;14.02.2026;261;2-;0001;14.02.2026;2:05:00 PM;1.780,00-;Power sup")
    day = date(2026, 2, 14)
    again = ["A", day, 261, -2, 1, day, time(14, 5), -1780, "Power supply"]
    second = save_book(tmp_path / "second.xlsx", Log=[header, again, [*again[:4], 2, *again[5:]]])
    assert used(read_plant([first, second])) == {"A": 4}


def test_rows_that_only_a_column_tells_apart_are_named(exports):
    text = "Material,Posting Date,MvT,Order\nA,2026-02-14,261,{0}1\nB,2026-08-14,261,{0}2"
    plant = exports(first=text.format(""), second=text.format("WO-"))
    assert used(plant) == {"A": 2, "B": 2}
    assert_warns(plant, 'Rows with the type, date and quantity of earlier ones, but another "Order"…: 2.')


def test_months_in_roman_numerals(exports):
    assert used(exports(usage="Type;I.26;II.26;III.26;IV.26;V.26\nA;1;2;0;4;8")) == {"A": 15}
    plant = exports(stock="Type;Stock;I/2026;II/2026;III/2026;IV/2026\nA;1;1;2;0;4")
    assert_warns(plant, "C1 Not read as the units used…months or quarters")
    assert plant.history.empty


def test_december_is_not_taken_for_a_description(exports):
    assert_warns(exports(stock="Type,Stock,Oct,Nov,Dec\nA,1,1,2,0"), "C1 Not read as the units used…Add the year")


@pytest.mark.parametrize(
    "records", ["Type,Date\nA,2021-03-01\nA,2021-12-31", "Type,2021-11,2021-12\nA,1,2", "Type,Usage 2021\nA,1"]
)
def test_records_that_ended_years_ago_are_named(exports, records):
    name = "log" if "Date" in records else "usage"
    assert_warns(exports(**{name: records}), "The records end on 2021-12-31, 5.0 years before the as-of date")
    assert_warns(exports(**{name: records}, settings={"as_of": "2023-01-01"}))
