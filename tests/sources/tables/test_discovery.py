"""Which sheet or file holds which table."""

import pytest
from openpyxl import load_workbook

from relxl.sources import read_plant
from tests.sources.files import assert_warns, refused, save_book, values
from tests.support import ROOT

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


def test_two_sheets_for_one_table_must_agree(read_book):
    with refused('C2 Stock of "A" is 2 here and 1 in …2015!C2'):
        read_book(**{"2015": TYPES, "2016": [TYPES[0], ["A", 5, 2]]})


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


@pytest.mark.parametrize(
    ("text", "table"),
    [
        ("Type,Quantity,Date\nA,4,2026-01-05\nB,2,2026-02-09", "types"),
        ("Type,Quantity,Year\nA,4,2001\nB,2,2002", "types"),
        ("Type,Bin,Stock,Date\nA,x,4,2026-01-05\nA,y,2,2026-02-09", "types"),
        ("Type,Quantity,Date\nA,4,2026-01-05\nA,2,2026-02-09", "log"),
        ("Type,Date,Failures\nA,2026-01-05,1\nA,2026-02-09,2", "log"),
        ("Type,Date,Failures\nA,2026-03-31,1\nA,2026-06-30,2", "history"),
        ("ITEMNUM,DESCRIPTION,TRANSDATE,QUANTITY,ISSUETYPE,UNITCOST,CURBAL\nA,Fan,2026-01-05,-1,ISSUE,9,3", "log"),
        ("Type,Description,Date,Qty,Unit cost\nA,Fan,2026-01-05,1,9\nA,Fan,2026-02-09,1,9", "log"),
        ("Type,Date,Exposure,Failures\nA,2026-01-05,9000,1\nA,2026-02-09,9000,2", "history"),
        ("Part,Posting date\nA,2026-01-05", "log"),
        ("Type,Age [years],Failed\nA,3,F", "lives"),
        ("Action id,Status\nbuy:A,done", "decisions"),
        ("Item,2026-01,2026-02\nA,1,2", "usage"),
    ],
)
def test_where_headers_fit_two_tables_the_rows_tell(tmp_path, text, table):
    (tmp_path / "export.csv").write_text(text)
    assert list(read_plant([tmp_path / "export.csv"]).origins) == [table]


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("Log", [["Date", "Who", "What"], ["last week", "me", "Called the maker"]]),
        ("Log", [["Date", "Type", "Note"], ["last week", "meeting", "Called the maker"]]),
        ("Lives", [["Type", "Years left"], ["A", "some"]]),
        ("Decisions", [["Status", "Note"], ["open", "Buy more?"]]),
        ("Usage", [["Type", "Where"], ["A", "boiler"]]),
        ("Plan", [["Type", "Date", "Quantity"], ["A", "2027-05-01", 3], ["A", "2027-09-03", 3]]),
    ],
)
def test_a_planners_sheet_is_no_table_because_of_its_name(read_book, name, rows):
    plant = read_book(TYPES, **{name: rows})
    assert (list(plant.origins), len(plant.history)) == (["types"], 0)


def test_in_a_stored_workbook_not_even_its_headers_make_it_one(tmp_path):
    book = load_workbook(ROOT / "tests" / "workbook" / "format-1.xlsx")
    name, sheet = book["Types"]["A2"].value, book.create_sheet("Log")
    for row in ["Type", "Date", "Quantity"], [name, "2026-01-05", 1]:
        sheet.append(row)
    types = book["Types"]
    for year in 2024, 2025:
        types.cell(1, types.max_column + 1, year).offset(row=1).value = 5000
    book.save(path := tmp_path / "stored.xlsx")
    plant = read_plant([path])
    assert (len(plant.log), len(plant.usage), len(plant.history)) == (0, 0, 48)
    assert values(read_plant([path], sheets=["Log=Log"]).log, "type") == [name]


def test_the_cure_for_an_unread_sheet_works(tmp_path):
    book = save_book(tmp_path / "a.xlsx", [["Type", "Installed"], ["A", 5]], Shelf=[["Type", "Stock"], ["A", 2]])
    assert_warns(read_plant([book]), 'This looks like the table Types…--sheet "Shelf=Types"')
    assert values(read_plant([book], sheets=["Shelf=Types"]).types, "stock") == [2]


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("Data", 'Write the sheet or file, "="'),
        ("Data=Tipes", '"Tipes" is no table'),
        ("Dta=Types", 'No source has the sheet "Dta". Did you mean "Data"?'),
    ],
)
def test_a_wrong_word_about_a_sheet_is_refused(tmp_path, statement, message):
    with refused(message):
        read_plant([save_book(tmp_path / "a.xlsx", Data=TYPES)], sheets=[statement])
