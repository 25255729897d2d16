"""Where a table stands on its sheet, and which of its rows are records."""

import pytest

from tests.sources.files import assert_says, assert_warns, refused, values

HEADER, A, B = "Type;Installed;Stock;MTBF", "A;10;1;100000", "B;20;2;200000"


def records(plant):
    return plant.types[["type", "installed", "stock", "mtbf"]].to_numpy().tolist()


@pytest.mark.parametrize(
    ("lines", "notes"),
    [
        (["Spare parts, unit 2", "Stock;as counted in May", "", HEADER, A, B], []),
        (["", ";;" + HEADER, ";;" + A, ";;;;;", ";;" + B], []),
        (["MTBF;;Stock;Type;Installed", "100000;;1;A;10", "200000;;2;B;20"], []),
        ([HEADER, "----;---;=====;----", A, B], []),
        ([HEADER, A, HEADER, B], []),
        ([HEADER, "-;ks;ks;h", A, HEADER, "-;ks;ks;h", B], []),
        ([HEADER, ";[pcs];[pcs];[1000 h]", "A;10;1;100", "B;20;2;200"], []),
        (["A;B;C;D", HEADER, A, B], []),
        ([";;;kh", HEADER, "A;10;1;100", "B;20;2;200"], ["D1 This is taken for the unit of MTBF"]),
        ([HEADER, "1;2;3;4", A, B], ["2:2 …the numbers of the columns"]),
        ([HEADER, ";шт.;шт.;ч", "1;2;3;4", A, B], ["3:3 …the numbers of the columns"]),
        *(([HEADER, A, B, f"{word};30;3;"], ["4:4 …totals"]) for word in ["Total", "CELKEM:", "Summe", "Итого", ""]),
        ([HEADER, A, B, "Total;29;3;"], ["4:4 …totals"]),  # typed by hand, years ago
        ([HEADER, A, B, "Total;30;3;300000"], ["4:4 …totals"]),
        ([HEADER, A, B, "Average;15;1,5;150000"], ["4:4 …totals"]),
        ([HEADER, A, "Итого по цеху;10;1;", B, "Boiler Total;20;2;", "Grand Total;30;3;"], ["3:3", "5:5", "6:6"]),
    ],
)
def test_what_stands_around_the_records_is_passed_over(read, lines, notes):
    plant = read("\n".join(lines))
    assert records(plant) == [["A", 10, 1, 100_000], ["B", 20, 2, 200_000]]
    assert_says(plant.problems, "note", *notes)
    assert_warns(plant)


def test_a_type_may_be_called_total(read):
    plant = read(f"{HEADER}\n{A}\nTotal flow meter;10;1;50000\nTotal;7;1;90000")
    assert values(plant.types, "type") == ["A", "Total flow meter", "Total"]
    assert_warns(plant, 'A4 "Total" is read as a name')


def test_what_is_not_read_below_or_beside_the_table_is_named(read):
    plant = read(f"{HEADER};Note\n{A};\n;;;;see order 17\n{B};\n;;;;\nChecked in May;;;;")
    assert values(plant.types, "type") == ["A", "B"]
    assert_warns(plant, "3:3 Rows with nothing in the columns of Types", 'A6 "Checked in May" stands apart')


def test_a_first_record_is_not_taken_for_units(read):
    assert values(read("Type;Failure rate\nA;1/250000 h\nB;2e-6").types, "failure_rate") == [4e-6, 2e-6]
    with refused("A2 Type is blank"):
        read("Type;MTBF\n;250000 h\nB;100000")


def test_a_units_row_that_has_a_key_is_pointed_out(read):
    plant = read("Type;MTBF\ncode;years\nA;25")
    assert values(plant.types, "mtbf") == [219_000]
    assert_warns(plant, '2:2 The row of "code" is taken for the units')


def test_a_units_row_is_obeyed_or_refused(read):
    with refused("B1 The header says h and the row below", 'C1 The unit of Risk is "‰"', 'D1 …"Kč/100 ks"'):
        read("Type;MTBF [h];Risk;Unit cost\n;years;‰;Kč/100 ks\nA;25000;0,5;10")


def test_a_second_header_that_differs_is_an_error_that_cannot_be_skipped(read):
    with refused("5:5 This header differs from that in row 1"):
        read("Type;Installed;Stock\nA;1;2\nB;3;4\n\nType;Stock;Installed\nC;5;7", skip_bad_rows=True)


def test_two_tables_side_by_side_are_pointed_out(read):
    assert_warns(read("Type;Installed;;Part;Stock\nA;1;;B;7\nB;2;;A;9"), "D1 …two tables side by side")


def test_a_table_on_its_side_is_refused(read):
    with refused("A1 The headers run down this column"):
        read("Type;A;B\nStock;1;2\nInstalled;3;4")


def test_a_setting_on_the_sheet_of_a_table_is_pointed_out(read):
    plant = read("Horizon;2040\nType;Stock;;\nA;1;Risk;1%")
    assert_warns(plant, "A1 Horizon is not read", "C3 Risk is not read")


def test_a_merged_cell_holds_for_each_of_its_rows(read_book):
    rows = [["Type", "Support end", "Stock"], ["Controllers"], ["A", "2030-06-30", 4], ["B"], ["C"]]
    plant = read_book(rows, merge=["A2:C2", "B3:B4", "C3:C4"])
    assert values(plant.types, "type") == ["A", "B", "C"]
    assert values(plant.types, "support_end") == ["2030-06-30", "2030-06-30", None]
    assert_warns(plant, "C3 Stock is merged over 2 rows, and each is given 4")


def test_a_value_is_not_spread_across_columns(read_book):
    plant = read_book([["Type", "Installed", "Stock"], ["A", 4]], merge=["B2:C2"])
    assert values(plant.types, "stock") == [None]
    assert_warns(plant, "C2 Stock is merged with the cell to its left")


def test_a_header_of_two_merged_rows(read_book):
    rows = [["Type", "Life", None, "MTBF"], [None, "min [years]", "max [years]", "years"], ["A", 10, 20, 30]]
    types = read_book(rows, merge=["A1:A2", "B1:C1"]).types
    assert types[["life_min", "life_max", "mtbf"]].to_numpy().tolist() == [[87_600, 175_200, 262_800]]


def test_a_header_over_two_columns_of_values_is_pointed_out(read_book):
    assert_warns(read_book([["Type", "Stock"], ["A", 1, 2]], merge=["B1:C1"]), 'C1 The header "Stock" spans')


def test_a_node_goes_on_over_rows_and_lines(read):
    plant = read(components_csv="Component\na\nb\nc\nd", structure_csv='Node,Kind,Inputs\nTop,series,"a; b\nc"\n,,d')
    assert plant.structure[["node", "inputs"]].to_numpy().tolist() == [["Top", ("a", "b", "c")], ["Top", ("d",)]]
