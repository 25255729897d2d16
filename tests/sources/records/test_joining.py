"""Several files, and several rows, for one type."""

import pytest

from relxl.analysis import Analysis
from relxl.plant.tables import TYPES
from tests.sources.files import assert_warns, by_type, demand, notes, refused, values

STOCK = "Type,Stock\nA,1\nB,2"


def test_files_are_joined_by_their_key_and_the_odd_names_listed(exports):
    plant = exports(stock=STOCK, fleet="Type,Installed\nb,20\nC,30")
    assert by_type(plant, "stock") == {"A": 1, "B": 2, "C": None}
    assert by_type(plant, "installed") == {"A": None, "B": 20, "C": 30}
    assert_warns(plant, 'A1 Joined with…stock.csv…1 of 2 names match. Only here: "C". Only there: "A".')
    assert plant.origins["types"].readings.keys() == {"type", "stock", "installed"}


def test_each_cell_keeps_its_file_and_place(exports):
    plant = exports(stock=STOCK, fleet="Note,Type,Installed\nx,C,30\ny,B,20")
    places = [str(plant.place(TYPES, plant.types.index[1], key)) for key in ("stock", "installed")]
    assert places[0].endswith("stock.csv, Types!B3")
    assert places[1].endswith("fleet.csv, Types!C3")
    assert plant.extras["types"]["Note"].tolist() == [None, "y", "x"]


def test_a_rule_between_cells_of_two_files_names_the_right_one(exports):
    with refused("B2 Support end is 2020-01-01, before Production end") as raised:
        exports(sale="Type,Production end\nA,2030-01-01\nB,2030-01-01", service="Type,Support end\nB,2020-01-01")
    assert "service.csv" in str(raised.value)


def test_two_values_for_one_cell_name_both_places_and_a_cure_that_works(exports):
    files = {"erp": "Type,Stock,Lead time [days]\nA,1,30", "list": "Type,Repair time [weeks]\nA,2"}
    with refused('B2 Repair time of "A" is "2" here and "30" in …erp.csv, Types!C2…--map "Repair time [weeks]="'):
        exports(**files)
    assert by_type(exports(**files, mapping=["Repair time [weeks]="]), "repair_time") == {"A": 720}


def test_one_value_in_two_units_and_two_descriptions_are_no_conflict(exports):
    plant = exports(a="Type,Description,Lead time [days]\nA,Fan tray,14", b="Type,Desc,Lead time [weeks]\nA,FAN,2")
    assert (values(plant.types, "repair_time"), values(plant.types, "description")) == ([336], ["Fan tray"])
    assert 'Description is "FAN" here and "Fan tray"' in notes(plant)


@pytest.mark.parametrize("order", [("plain", "padded"), ("padded", "plain")])
def test_padded_and_plain_sap_numbers_are_one_name(exports, order):
    files = {"plain": "Type,Stock\n4711,1", "padded": "Type,Installed\n000000000000004711,9"}
    plant = exports(**{name: files[name] for name in order})
    assert plant.types[["type", "stock", "installed"]].to_numpy().tolist() == [["4711", 1, 9]]


@pytest.mark.parametrize(
    ("column", "rows", "stock", "installed"),
    [
        ("Storage location", "A,s1,2,40\nA,s2,2,40", 4, 40),
        ("Tag", "A,P1,3,2\nA,P2,3,2", 3, 4),
        ("Plant", "A,1000,2,40\nA,2000,2,40", 4, 80),
    ],
)
def test_stores_add_up_the_stock_and_tags_what_is_installed(exports, column, rows, stock, installed):
    plant = exports(types=f"Type,{column},Stock,Installed\n{rows}")
    assert (values(plant.types, "stock"), values(plant.types, "installed")) == ([stock], [installed])
    assert f'added up over "{column}", for "A"' in notes(plant)


def test_a_list_of_each_store_with_each_tag_counts_nothing_twice(exports):
    rows = "\n".join(f"A,{store},{tag},{stock},5" for store, stock in (("s1", 1), ("s2", 2)) for tag in "PQR")
    plant = exports(types=f"Type,Bin,Tag,Stock,Installed\n{rows}")
    assert (by_type(plant, "stock"), by_type(plant, "installed")) == ({"A": 3}, {"A": 15})
    assert plant.extras["types"].to_numpy().tolist() == [["s1; s2", "P; Q; R"]]


def test_the_files_of_two_stores_are_added_and_a_total_elsewhere_must_agree(exports):
    stores = {"north": "Type,Store,Stock\nA,N,2", "south": "Type,Store,Stock\nA,S,2"}
    assert by_type(exports(**stores, whole="Type,Stock\nA,4"), "stock") == {"A": 4}
    with refused('B2 Stock of "A" is 5 here and 4 in'):
        exports(**stores, whole="Type,Stock\nA,5")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Type,Stock\nA,2\nA,2", 'A3 Type "A" is also in row 2…--sum'),
        ("Type,Bin,Stock\nA,x,1\nA,x,3", 'A3 Type "A" is also in row 2…--sum'),
        ("Type,Bin,Stock\nA,x,1\nA,y,1\nA,,2", 'C4 This may be the total of the other rows of "A"…--sum'),
    ],
)
def test_rows_that_nothing_tells_apart_are_added_only_on_request(exports, text, message):
    with refused(message):
        exports(types=text)
    assert by_type(exports(types=text, sum_rows=True), "stock") == {"A": 4}


def test_a_price_is_never_added_up(exports):
    with refused('C3 Unit cost of "A" is "12" here and "10"'):
        exports(types="Type,Stock,Unit cost\nA,1,10\nA,1,12", sum_rows=True)


def test_periods_of_one_type_are_added_over_its_stores(exports):
    assert demand(exports(use="Type,Store,2026-01,2026-02\nA,N,1,\nA,S,2,5")) == {"A": [3, 5]}


@pytest.mark.parametrize(
    "equipment",
    [
        "Tag,Type\nP1,A\nP2,A\nP3,C",
        "Equipment,Description,Material\n10,Pump,A\n11,Other pump,A\n12,Fan,C\n13,Shed,",
        "Functional location,Material,Qty\nP1,A,2\nP1,C,1",
        "Component,Type\nP1,A\nP1,C\nP2,A",
    ],
)
def test_an_equipment_list_gives_installed(exports, equipment):
    spares = Analysis(exports(stock=STOCK, equipment=equipment)).table("spares")
    assert dict(zip(spares.type, values(spares, "installed"), strict=True)) == {"A": 2, "B": None, "C": 1}


@pytest.mark.parametrize(("name", "text"), [("export", "Item,Bin,Qty\nA,x,2\nA,y,3"), ("stock", "Item,Qty\nA,5")])
def test_the_qty_of_a_stores_list_is_its_stock(exports, name, text):
    plant = exports(**{name: text})
    assert (by_type(plant, "stock"), by_type(plant, "installed")) == ({"A": 5}, {"A": None})
    assert_warns(plant, '…"Qty" is read as Stock')


def test_goods_sold_by_measure_leave_every_export(exports):
    plant = exports(
        stock="Type,UoM,Stock\nA,EA,2\nCABLE,m,12.5\nOIL,L,200",
        fleet="Type,Installed\nA,4\nCABLE,0.5",
        log="Type,Date,Quantity\nCABLE,2026-01-05,2.5\nA,2026-02-01,1\nA,2026-03-31,1",
    )
    assert (values(plant.types, "type"), demand(plant)) == (["A"], {"A": [1, 1]})
    assert 'left out: "CABLE" (m), "OIL" (L).' in notes(plant)


def test_the_units_of_a_plant_are_no_measures(exports):
    assert by_type(exports(types="Type,Unit,Stock\nA,L,1\nB,M,2"), "stock") == {"A": 1, "B": 2}


def test_a_bad_row_of_any_file_takes_its_whole_type_with_it(exports):
    plant = exports(
        stock="Type,Bin,Stock\nA,x,1\nA,y,many\nB,x,2\nC,x,3",
        log="Type,Date,Quantity\nB,2026-01-01,1\nB,soon,9\nC,2026-01-01,1\nC,2026-02-28,2",
        skip_bad_rows=True,
    )
    assert (by_type(plant, "stock"), demand(plant)) == ({"C": 3}, {"C": [1, 2]})


def test_names_that_one_file_tells_apart_stay_apart(exports):
    plant = exports(stock="Type,Stock\n1.1,3", fleet="Type,Installed\n1.1,5\n1.10,7")
    assert by_type(plant, "installed") == {"1.1": 5, "1.10": 7}
