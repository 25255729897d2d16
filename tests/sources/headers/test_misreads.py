"""Headers that look like a known one and mean something else, and the cures that the messages name."""

import re

import pytest

from relxl.plant.problems import SourceError
from relxl.plant.tables import TYPES
from relxl.sources.headers.meanings import meanings
from tests.sources.files import assert_says, assert_warns, read_column, refused, values

NOT_THE_STOCK = [
    *(f"Stock {word}" for word in ["#", "No.", "no", "number", "№", "item", "$", "€", "%", "value", "days", "min"]),
    *(f"Stock ({word})" for word in ["$", "No.", "#", "EUR", "%", "value", "days", "min", "required"]),
    *["Stock#", "$ stock", "Min stock", "MinStock", "Required stock", "Safety stock", "In stock?", "Stock [€]"],
    *["Sollbestand", "Bestandswert", "Minimální zásoba", "Запас, руб.", "Days on hand"],
]


@pytest.mark.parametrize("header", NOT_THE_STOCK)
def test_a_word_that_changes_a_header_is_not_stripped(header):
    plant = read_column(header, 4471)
    assert values(plant.types, "stock") == [None]
    assert_warns(plant, f'B1 The column "{header}" is not read: with…so Stock is unknown')


def test_no_column_is_matched_by_dropping_a_sign_or_a_word():
    for column in TYPES.columns:
        harmless = {"NAME": "#", "TEXT": "#", "ANSWER": "#$", "MONEY": "$"}.get(column.holds.name, "")
        harmless += "%" * (column.holds.name == "FRACTION")
        for word in {"#", "$", "%", "required", "value", "No."} - set(harmless):
            assert meanings(f"{column.name} {word}", TYPES) == (), (column.name, word)


@pytest.mark.parametrize(
    ("header", "key", "value"),
    [
        ("# installed", "installed", 6),
        ("No. installed", "installed", 6),
        ("Failures [#]", "failures", 6),
        ("Unit price $", "unit_cost", 6),
        ("MTTR (min)", "restore_time", 0.1),
        ("Lead time in min", "repair_time", 0.1),
        ("Life (min)", "life_min", None),
        ("Наработка в часах", "exposure", 6),
    ],
)
def test_the_same_signs_are_read_where_they_change_nothing(header, key, value):
    assert meanings(header, TYPES)[0].column.key == key
    assert value is None or values(read_column(header, 6).types, key) == [pytest.approx(value)]


def test_a_minimum_is_not_taken_for_minutes(read):
    assert values(read("Type,Lead time min\nA,30").types, "repair_time") == [None]
    assert values(read("Type,MTTR min,MTTR max\nA,4,8").types, "restore_time") == [None]
    with refused("B1 …minutes or a minimum"):
        read("Type,Lead time (min)\nA,30")


def test_a_map_for_one_header_does_not_catch_its_look_alike(read):
    types = read("Stock #,Stock,Stock ($)\n4471,2,1800", mapping=["Stock #=Type", "Stock=Stock"]).types
    assert (values(types, "type"), values(types, "stock")) == (["4471"], [2])


@pytest.mark.parametrize("group", ["Required", "Min", "Value", "EUR", "Days", "Soll"])
def test_a_group_header_counts_as_part_of_the_header(read, group):
    plant = read(f",,{group},\nPart number,Installed,Stock,Lead time [days]\nPS-24,60,4,45")
    assert [values(plant.types, key) for key in ("installed", "stock", "repair_time")] == [[60], [None], [1080]]
    assert_warns(plant, f'C2 The column "{group} Stock" is not read')


@pytest.mark.parametrize("merge", [["B1:C1"], ["A1:A2", "B1:C1"]])
def test_a_merged_group_header_holds_for_each_column_under_it(read_book, merge):
    key = ["Type", None] if len(merge) > 1 else [None, "Type"]
    rows = [[key[0], "Required", None, "Actual", "Used"], [key[1], "Installed", "Stock", "Stock", "Price"]]
    types = read_book([*rows, ["A", 9, 4, 1, 70]], merge=merge).types
    assert [values(types, key)[0] for key in ("installed", "stock", "used_price", "unit_cost")] == [None, 1, 70, None]


def test_a_group_header_that_may_have_been_merged_is_pointed_out(read):
    assert_warns(read(",Required,\nType,Shelves,Stock\nA,1,4"), 'C2 "Stock" is read as Stock. If the heading above')


@pytest.mark.parametrize("above", ["Required spares,,", "Required,Optional,Required", ",Currency:,EUR", ",,Unit 2"])
def test_titles_and_harmless_groups_change_nothing(read, above):
    plant = read(f"{above}\nType,Installed,Stock\nA,9,4")
    assert (values(plant.types, "stock"), plant.problems) == ([4], ())


def test_a_title_over_a_first_column_that_is_not_the_key_is_no_group(read):
    assert values(read("# Stock value report\nStock,Type\n4,A").types, "stock") == [4]
    assert values(read("Required,\nStock,Type\n4,A").types, "stock") == [None]


@pytest.mark.parametrize("heading", ["POWER SUPPLIES", "Power supplies:", "1. Controllers"])
def test_a_section_heading_is_no_type(read, heading):
    plant = read(
        f"Type,Installed,Stock\n{heading},,\nPS-24,60,4\nAI-8,,\nRELAY,,\nDO-16,90,3",
        components_csv="Component,Type\nK1,RELAY",
    )
    assert values(plant.types, "type") == ["PS-24", "AI-8", "RELAY", "DO-16"]
    assert_warns(plant, f'A2 Taken for headings, and not for types: "{heading}"')


@pytest.mark.parametrize(
    ("headers", "severity"),
    [
        ("End of Sale Date,EOL Date", "note"),
        ("EoS Date,Last Date of Support", "note"),
        ("EOS,EOL", "note"),
        ("EOS date*,EOL date (yyyy-mm-dd)", "note"),
        ("EOL,EOS", "note"),
        ("End of life,End of support", None),
    ],
)
def test_eol_and_eos_are_settled_by_their_neighbours_and_their_order(read, headers, severity):
    plant = read(f"Type,{headers}\nSW-48,2024-10-31,2029-10-31")
    assert values(plant.types, "production_end") + values(plant.types, "support_end") == ["2024-10-31", "2029-10-31"]
    assert [problem.severity for problem in plant.problems] == [severity] * bool(severity)


def test_an_eol_that_is_the_announcement_is_not_read(read):
    plant = read("Type,EOL,EOS,LDOS\nSW-48,2023-10-31,2024-10-31,2029-10-31")
    assert values(plant.types, "production_end") + values(plant.types, "support_end") == ["2024-10-31", "2029-10-31"]
    plant = read("Type,EOL,End of sale\nSW-48,2023-10-31,2024-10-31")
    assert values(plant.types, "support_end") == [None]
    assert_warns(plant, 'B1 "EOL" is carried along…announcement')


def test_eol_and_eos_with_dates_that_do_not_tell_are_pointed_out(read):
    assert_warns(read("Type,EOS,EOL\nA,2029,\nB,,2024"), 'C1 "EOL" is read as Production end and…makers differ')


def messages(read, text, **options):
    try:
        problems = read(text, **options).problems
    except SourceError as error:
        problems = error.problems
    return " ".join(problem.message for problem in problems if problem.severity != "note")


@pytest.mark.parametrize(
    ("headers", "cells", "key", "right"),
    [
        ("Instaled", "12", "installed", 12),
        ("MTFB (years)", "25", "mtbf", 25 * 8760),
        ("Vendor MTBF years", "25", "mtbf", 25 * 8760),
        ("AFR 2025", "1.752", "failure_rate", 2e-6),
        ("Del. time", "44", "repair_time", 44 * 24),
        ("Failure rate,AFR", "1e-5,1.752", "failure_rate", 2e-6),
        ("MTBF,MTTF years", "100000,25", "mtbf", 25 * 8760),
        ("Average cost,Last cost", "10,12", "unit_cost", 12),
        ("EOL", "2029-10-31", "support_end", "2029-10-31"),
        ("EOS date", "2024-10-31", "production_end", "2024-10-31"),
        ("Stock #", "4471", "stock", None),
        ("Stock ($)", "1800", "stock", None),
        ("Risk [‰]", "0.5", "risk", None),
        ("Failures per year", "3", "failures", None),
        ("Operating hours per start", "3", "exposure", None),
        ("λ total", "2e-4", "failure_rate", None),
    ],
)
def test_each_cure_works_and_leads_to_the_right_reading(read, headers, cells, key, right):
    text = f"Type,{headers}\nA,{cells}"
    said = messages(read, text)
    (mapping,) = re.findall('--map "([^"]*)"', said)
    cured = [read(text, mapping=[mapping])]
    if renamed := re.findall('(?:name it|once, as in) "([^"]*)"', said):
        cured.append(read(text.replace(mapping.partition("=")[0], renamed[0])))
    for plant in cured:
        assert values(plant.types, key) == [pytest.approx(right)]
        assert_says(plant.problems, "warning")


def test_a_map_that_drops_the_unit_of_its_header_is_pointed_out(read):
    text = "Type,Failures,drive_days\nA,1,1000"
    (mapping,) = re.findall('--map "([^"]*)"', messages(read, text, mapping=["drive_days=Exposure"]))
    assert values(read(text, mapping=[mapping]).types, "exposure") == [24_000]
