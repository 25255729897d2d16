"""Separators, quotes and encodings of text files."""

import pytest

from tests.sources.files import assert_warns, refused, values

CZECH, GERMAN, RUSSIAN = "Měřicí převodník tlaku", "Größerer Meßumformer für Öl", "Блок питания 5 кВт"


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("separator", ",;\t|")
def test_separators_and_line_ends(read, separator, end):
    rows = [["Type", "Description", "Stock"], ["A", '"a, b; c|d\te ""f"""', "1"], ["B", '19" rack', "2"]]
    types = read("".join(separator.join(row) + end for row in rows)).types
    assert types[["description", "stock"]].to_numpy().tolist() == [['a, b; c|d\te "f"', 1], ['19" rack', 2]]


@pytest.mark.parametrize(
    "text",
    [
        "sep=:\nType:Unit cost\nA:1,5",
        '\ufeff"sep=;"\r\nType;Unit cost\r\nA;1,5\r\n\x1a',
        "Parts, spares, prices\nType;Unit cost\nA;1,5",
        'Type , Unit cost\n"A" , "1,5" ',
        "Type;Unit cost;\nA;1,5;",
    ],
)
def test_the_separator_is_found(read, text):
    assert read(text).types[["type", "unit_cost"]].to_numpy().tolist() == [["A", 1.5]]


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        *((name, CZECH + RUSSIAN) for name in ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]),
        ("cp1250", CZECH),
        ("cp1250", "Zasilacz główny, część"),
        ("cp1251", RUSSIAN),
        ("cp1252", GERMAN),
        ("cp1252", "Contrôleur à relais, très sûr, 20 °C"),
    ],
)
def test_the_encoding_is_found(read, encoding, words):
    plant = read(f"Type;Description\nA;{words}".encode(encoding))
    assert values(plant.types, "description") == [words]
    assert_warns(plant)


def test_a_guess_between_two_code_pages_is_told_and_can_be_overruled(read):
    text = "Type;Description\nA;Modèle".encode("cp1252")
    assert_warns(read(text), 'The file does not say its encoding…"Modčle"…--encoding cp1252')
    assert values(read(text, encoding="cp1252").types, "description") == ["Modèle"]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        *((words.encode("gbk"), "The file is not UTF-8…--encoding") for words in ["电源模块控制器", "白翠德滇"]),
        (CZECH.encode() + b" \xe8", "2:2 The file is UTF-8, but this line"),
        (b"a\0b", "The file is not a table in plain text"),
    ],
)
def test_text_that_would_be_garbled_is_refused(read, data, message):
    with refused(message):
        read(b"Type;Description\nA;" + data)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,x,1\nB,one, two,2", "3:3 The row has 4 values and the header 3…quotes"),
        ('A,"x,1\nB,y,2', '2:2 A quote (") opens a value'),
        ('A,",1\nB,",2', 'B2 A quote (") opens this value, which takes in the rows below'),
    ],
)
def test_values_that_have_slipped_are_refused(read, rows, message):
    with refused(message):
        read(f"Type,Description,Note\n{rows}")


def test_a_short_row_is_pointed_out(read):
    assert_warns(read("Type,Installed,Stock\nA,1,2\nB,3\nC,5,6"), "3:3 The row has 2 values and the header 3")


def test_one_node_may_list_thousands_of_inputs(read):
    names = [f"Transmitter of the feedwater system {number}" for number in range(4000)]
    plant = read(
        components_csv="\n".join(["Component", *names]), structure_csv=f"Node;Kind;Inputs\nT;OR;{','.join(names)}"
    )
    assert plant.structure["inputs"].tolist() == [tuple(names)]


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp932", "電源装置"),
        ("cp932", "ﾎﾟﾝﾌﾟ"),
        ("gbk", "控制器 风扇"),
        ("euc-kr", "전원 밸브"),
        ("cp1253", "Τροφοδοτικό κάρτα εισόδου"),
        ("koi8-r", RUSSIAN),
    ],
)
def test_text_that_only_looks_like_a_known_language_is_told(read, encoding, words):
    text = f"Type;Description\nA;{words}".encode(encoding)
    assert_warns(read(text), "The file does not say its encoding…--encoding")
    assert values(read(text, encoding=encoding).types, "description") == [words]
