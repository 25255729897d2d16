"""Periods in columns, and a History without Exposure."""

from datetime import date

import pytest

from relxl.plant.periods import period_hours
from relxl.sources import read_plant, read_ranges
from tests.sources.files import assert_warns, by_type, demand, notes, refused, save_book, values

MONTHS, QUARTERS = ["2024-01", "2024-02", "2024-03"], ["2024 Q1", "2024 Q2", "2024 Q3"]


@pytest.mark.parametrize(
    ("headers", "labels"),
    [
        (["JAN24", "FEB24", "MAR24"], MONTHS),
        (["Jan-24", "Feb-24", "Mar-24"], MONTHS),
        (["leden 2024", "únor 2024", "březen 2024"], MONTHS),
        (["01/2024", "02/2024", "03/2024"], MONTHS),
        (["001.2024", "002.2024", "003.2024"], MONTHS),
        ([202401, 202402, 202403], MONTHS),
        (["Usage 2024-01", "Usage 2024-02", "Usage 2024-03"], MONTHS),
        (["01/01/2024", "01/02/2024", "01/03/2024"], MONTHS),
        (["01/01/2024", "02/01/2024", "03/01/2024"], MONTHS),
        ([date(2024, 1, 1), date(2024, 2, 1), date(2024, 3, 1)], MONTHS),
        ([date(2024, 1, 31), date(2024, 2, 29), date(2024, 3, 31)], MONTHS),
        ([date(2024, 1, 1), date(2024, 4, 1), date(2024, 7, 1)], QUARTERS),
        ([date(2024, 3, 31), date(2024, 6, 30), date(2024, 9, 30)], QUARTERS),
        (["Q1 2024", "2024-Q2", "3Q24"], QUARTERS),
        ([2022, "2023", 2024.0], ["2022", "2023", "2024"]),
        (["2024-W01", "2024-W02", "2024-W03"], [f"2024-01-{day:02} to 2024-01-{day + 6:02}" for day in (1, 8, 15)]),
    ],
)
def test_periods_are_read_in_either_order_and_again_from_their_labels(headers, labels):
    for row in ([*headers], [1, None, 4]), (headers[::-1], [4, None, 1]), (labels, [1, 0, 4]):
        plant = read_ranges({"types": [["Type", "Stock", *row[0]], ["A", 9, *row[1]]]})
        assert (plant.usage.columns[1:].tolist(), demand(plant)) == (labels, {"A": [1, 0, 4]})
        assert (by_type(plant, "stock"), plant.extras) == ({"A": 9}, {})


def test_each_period_has_its_own_length(exports):
    plant = exports(use="Type,2024,2025 Q1,Apr 2025\nA,1,2,3")
    assert (period_hours(plant.history) / 24).tolist() == [366, 90, 30]


@pytest.mark.parametrize("name", ["History", "Usage", "Consumption"])
def test_a_sheet_of_periods_stands_beside_types(read_book, name):
    plant = read_book([["Type", "Stock"], ["A", 1], ["B", 2]], **{name: [["Type", *MONTHS], ["a", 1, 2, -1]]})
    assert demand(plant) == {"A": [1, 1, 0], "B": [0, 0, 0]}
    assert 'The others had no demand in its time: "B"' in notes(plant)


def test_the_files_of_two_years_are_one_history(exports):
    plant = exports(old="Type,2025-11,2025-12\nA,1,2", new="Type,2025-12,2026-01\nA,2,4\nB,,5")
    assert demand(plant) == {"A": [1, 2, 4], "B": [0, 0, 5]}
    with refused('B2 Usage in 2025-12 of "A" is 3 here and 2 in'):
        exports(old="Type,2025-11,2025-12\nA,1,2", new="Type,2025-12,2026-01\nA,3,4")


def test_the_year_may_stand_above_its_months(exports):
    assert demand(exports(use=",2025,,2026\nType,Nov,Dec,Jan\nA,1,2,3")) == {"A": [1, 2, 3]}


def test_totals_are_not_counted_again(exports):
    plant = exports(use="Type,Stock,2025-11,2025-12,2025,Total\nA,5,1,2,3,3\nB,1,1,0,1,1\nTotal,6,2,2,4,4")
    assert demand(plant) == {"A": [1, 2], "B": [1, 0]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Type,Stock,Jan,Feb,Mar\nA,1,1,2,3", "C1 Not read…Add the year"),
        (",,Forecast\nType,Stock,2026-01,2026-02\nA,1,1,2", 'C2 Not read…under "Forecast"'),
        (",,Stock at month end\nType,Installed,2026-01,2026-02\nA,1,1,2", "C2 Not read…Stock at month end"),
        ("Type,Stock,2026-01-05,2026-01-09,2026-03-02\nA,1,1,2,3", "C1 Not read…no regular row"),
        ("Type,Stock,2024,2025\nA,1,10.5,11.2\nB,1,3.7,3.9", "C1 Not read…whole numbers"),
        ("Type,Stock,2027-02,2027-03\nA,1,1,2", "C1 Periods that begin after the as-of date"),
    ],
)
def test_what_only_looks_like_past_demand_is_named_and_not_counted(exports, text, message):
    plant = exports(types=text)
    assert plant.history.empty
    assert_warns(plant, message)


@pytest.mark.parametrize("headers", ["1000,2000", "2000,2100"])
def test_the_numbers_of_plants_are_no_years(exports, headers):
    assert exports(types=f"Type,Stock,{headers}\nA,1,2,3").history.empty


@pytest.mark.parametrize(
    ("name", "headers"),
    [
        ("types", "Stock,Note,Q1 2026"),
        ("types", "Stock,2024,2025"),
        ("types", "Stock,2024-12-31,2025-12-31"),
        ("budget", "2026-01,2026-02,2026-03"),
    ],
)
def test_periods_that_may_be_something_else_are_read_with_a_warning(exports, name, headers):
    plant = exports(**{name: f"Type,{headers}\nA,1,2,3"})
    assert demand(plant)["A"][-1] == 3
    assert_warns(plant, "…read as the units used. ")


def test_a_bad_cell_and_a_doubled_period_are_named(exports):
    with refused('D1 "2026-01" and "Jan 2026" are both 2026-01', 'C2 Usage in 2026-02 is "x". Enter a whole number.'):
        exports(use="Type,2026-01,2026-02,Jan 2026\nA,1,x,1")


def test_a_period_that_stands_out_is_named_with_a_cure_that_works(exports):
    rows = "\n".join(f"T{number},{number % 4 == 0:d},1,{number % 4 == 1:d},{number % 4 == 2:d}" for number in range(48))
    text = f"Type,JAN26,FEB26,MAR26,APR26\n{rows}"
    assert_warns(exports(use=text), 'C1 48 types were used in 2026-02, and 12 in a usual period…--map "FEB26="')
    plant = exports(use=text, mapping=["FEB26="])
    assert demand(plant)["T0"] == [1, 0, 0]
    assert "No column covers the time between 2026-01 and 2026-03" in notes(plant)


def test_the_log_fills_in_for_types_and_times_that_the_columns_lack(exports):
    plant = exports(
        types="Type,Stock\nA,1\nB,1",
        use="Type,2026-01,2026-02\nA,1,2",
        log="Type,Date,Quantity\nA,2026-02-01,2\nB,2026-02-10,5\nA,2026-03-31,4",
    )
    assert demand(plant) == {"A": [1, 2, 4], "B": [0, 5, 0]}


def test_an_export_of_demand_by_month_lacks_the_months_without_any(exports):
    plant = exports(export="Material,Month,Quantity\nA,2026-01,1\nA,2026-02,2\nB,2026-04,3")
    assert demand(plant) == {"A": [1, 2, 0, 0], "B": [0, 0, 0, 3]}
    assert period_hours(plant.history).sum() == 2 * 120 * 24


def test_a_period_of_unknown_length_is_named(exports):
    assert_warns(exports(history="Type,Period end,Failures\nA,2025-12-31,3"), "B2 The length of the period")
    with refused("B2 Period start is 2026-01-01, after Period end"):
        exports(history="Type,Period start,Period end,Failures\nA,2026-01-01,2025-12-31,3")


def test_the_refinery_is_read_as_it_is_kept(shared_data):
    plant = read_plant([shared_data / "demand" / "refinery.xls"], mapping=["Del. time=Repair time [days]"])
    assert (len(plant.types), len(plant.history), plant.history.failures.min()) == (7024, 7024 * 56, 0)
    first = plant.history[(plant.history.type == "7500") & (plant.history.failures > 0)]
    months = ["1997-11", "1999-08", "1999-12", "2000-05", "2000-12", "2001-01"]
    assert dict(zip(first.period_end.dt.strftime("%Y-%m"), first.failures, strict=True)) == dict.fromkeys(months, 1) | {
        "2000-05": 2
    }


def test_lives_without_a_type_are_named_after_their_file(tmp_path):
    book = save_book(tmp_path / "breakers.xlsx", Sheet1=[["Age [years]", "Event"], [30, 1], [12, 0]])
    plant = read_plant([book])
    assert (values(plant.lives, "type"), values(plant.types, "type")) == (["breakers"] * 2, ["breakers"])


def test_issues_may_be_negative_in_columns_too(exports):
    plant = exports(use="Type,2026-01,2026-02,2026-03\nA,-1,-2,\nB,-1,1,-3")
    assert demand(plant) == {"A": [1, 2, 0], "B": [0, 0, 3]}
    assert_warns(plant, "B1 Most figures of the periods are below 0")


def test_usage_without_its_time_is_named_with_a_cure_that_works(exports):
    assert_warns(
        exports(types="Type,Stock,FY25\nA,1,4"), 'C1 It is not known what time…"Usage 2025-04-01 to 2026-03-31"'
    )
    for header in "Usage 2025", "Usage 2025-04-01 to 2026-03-31":
        plant = exports(types=f"Type,Stock,{header}\nA,1,4")
        assert (demand(plant), period_hours(plant.history).tolist()) == ({"A": [4]}, [8760])


@pytest.mark.parametrize(
    ("header", "periods", "days"),
    [
        ("Month", ["Dec-25", "Jan-26"], [31, 31]),
        ("Year,Month", ["2025,12", "2026,1"], [31, 31]),
        ("Month,Year", ["Jan,2026", "Feb,2026"], [31, 28]),
        ("Year,Quarter", ["2025,4", "2026,Q1"], [92, 90]),
    ],
)
def test_a_row_may_name_its_period_in_short_or_in_two_cells(exports, header, periods, days):
    plant = exports(export=f"Material,{header},Qty\nA,{periods[0]},1\nA,{periods[1]},2")
    assert (demand(plant), (period_hours(plant.history) / 24).tolist()) == ({"A": [1, 2]}, days)
    assert_warns(plant)
