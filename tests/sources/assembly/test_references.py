"""Names stay as typed, and match between tables."""

from datetime import date

import pytest

from tests.sources.files import read_column, refused, values

TYPED = ["00123", "1E5", "1.10", "1,5", "12345678901234567890", "NA", "TRUE", "2027-12-31", "-5V", "=A1+B2", "@x"]


def test_part_numbers_stay_as_typed(read):
    assert values(read("Type;Stock\n" + "".join(f"{name};1\n" for name in TYPED)).types, "type") == TYPED


def test_the_guards_of_exported_text_come_off(read):
    assert values(read("Type;Stock\n'=A1;1\n=\"00123\";1\n'tis;1").types, "type") == ["=A1", "00123", "'tis"]


@pytest.mark.parametrize(
    ("key", "reference"),
    [
        ("00123", 123),
        (123, "00123"),
        ("1E5", 100_000),
        (4711, "4711"),
        ("1.10", 1.1),
        ("100231", "100,231"),
        ("CPU 5", "cpu\u00a0 5 "),
    ],
)
def test_a_reference_finds_its_key_as_text_or_as_number(read_book, key, reference):
    plant = read_book([["Type", "Stock"], [key, 1]], Components=[["Component", "Type"], ["a", reference]])
    assert values(plant.components, "type") == values(plant.types, "type") == [str(key)]


@pytest.mark.parametrize(("keys", "reference"), [(["0123", "00123"], 123), (["00123", "A"], "0123")])
def test_a_reference_that_may_be_another_key_is_not_guessed(read_book, keys, reference):
    with refused(f'B2 Type "{reference}" is not in Types'):
        read_book(
            [["Type", "Stock"], *([key, 1] for key in keys)], Components=[["Component", "Type"], ["a", reference]]
        )


def test_a_name_that_became_a_date_or_is_a_ditto_mark_is_refused(read_book):
    with refused("A2 …turned a name into a date", "B3 …write it out"):
        read_book(Components=[["Component", "CCF group"], [date(2026, 3, 1), "G"], ["b", '-"-']])


def test_a_description_keeps_its_lines():
    assert values(read_column("Description", " one\r\ntwo  three ").types, "description") == ["one\ntwo  three"]


def test_junctions_and_flags_of_links(read):
    links = read(
        components_csv="Component\na\nb",
        structure_csv="Node,Kind\nNet,network",
        links_csv="Network,From,To,Component,One way\nnet,IN,Hall,A,ano\nNet,hall,Out,b,",
    ).links
    assert links.to_numpy().tolist() == [["Net", "in", "hall", "a", True], ["Net", "hall", "out", "b", False]]
