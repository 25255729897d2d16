"""Which sheet or file holds which table."""

import pytest

from relxl.sources import read_plant
from tests.sources.files import assert_warns, refused, save_book, values

TYPES = [["Type", "Installed", "Stock"], ["A", 5, 1]]


@pytest.mark.parametrize("name", ["TYPES ", "Díly", "List1", "Components"])
def test_types_are_known_by_their_name_or_their_headers(read_book, name):
    assert values(read_book(**{"Cover": [["Spare parts"]], name: TYPES}).types, "stock") == [1]


@pytest.mark.parametrize(
    ("text", "table"),
    [
        ("Part number,On hand\nA,1", "types"),
        ("Component,Type,In service\na,A,2001-01-01", "components"),
        ("Type,Period end,Exposure,Failures\nA,2020,100000,1", "history"),
    ],
)
def test_a_lone_file_is_known_by_its_headers(tmp_path, text, table):
    (tmp_path / "export.csv").write_text(text)
    assert list(read_plant([tmp_path / "export.csv"]).origins) == [table]


def test_two_sheets_for_one_table_are_an_error(read_book):
    with refused("Types is given twice…2015"):
        read_book(**{"2015": TYPES, "2016": TYPES})


def test_a_hidden_sheet_is_not_searched(read_book):
    def hide(sheet):
        sheet.sheet_state = "hidden"

    assert values(read_book(Old=[TYPES[0], ["Z", 1, 1]], New=TYPES, edit=hide).types, "type") == ["A"]


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"Unit 2": TYPES}, "This looks like the table Types, but is not read…move its rows into Types"),
        ({"Setings": [["Risk", 0.01]]}, "This looks like the table Settings…name it Settings"),
        ({"Tree": [["Node", "Kind", "Inputs"]]}, "This looks like the table Structure…name it Structure"),
        ({"History": [["Version", "Changed by"], [1, "me"]]}, "This is not read: it has none of the headers"),
    ],
)
def test_a_sheet_that_is_not_read_but_might_be_meant_is_pointed_out(read_book, sheets, message):
    assert_warns(read_book(TYPES, **sheets), message)


def test_other_sheets_are_the_planners_own(read_book):
    assert_warns(read_book(TYPES, Orders=[["Type", "Unit cost", "Supplier"], ["A", "#REF!", "x"]]))


def test_a_folder_passes_over_lock_files_and_names_a_workbook(read, tmp_path):
    (tmp_path / "~$types.csv").write_bytes(b"\0\1")
    save_book(tmp_path / "history.xlsx", TYPES)
    assert_warns(read("Type,Stock\nA,1"), "Only the CSV files of a folder are read")


def test_a_source_without_a_table_is_refused(read, read_book):
    with refused("The folder has no table"):
        read()
    with refused("No table is found…--map"):
        read_book(Sheet=[["Date", "Weather"], [1, 2]])
    with refused("There is no table to analyse"):
        read(settings_csv="Risk,1%")


def test_every_problem_is_reported_in_one_go_without_its_echoes(read):
    with refused(
        'B2 Stock is "many"', "A3 Type is blank", 'C3 Shape is "-1"', "B1 Risk is", 'B2 Type "Z" is not in Types'
    ) as raised:
        read(
            "Type,Stock,Shape,Scale\nA,many,,\n,1,-1,90000", components_csv="Component,Type\na,Z", settings_csv="Risk,7"
        )
    assert "types.csv, Types!B2: Stock" in str(raised.value)
