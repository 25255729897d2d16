"""The Trees sheet: its shapes are renewed by a refresh, and told apart from the planner's."""

import zipfile

import pytest

from relxl import InputError, refresh, write_workbook
from relxl.workbook.xlsx.package import EditablePackage
from tests.systems.plants import alike, node, plant
from tests.workbook.books import stored


def drawing_of(path):
    package = EditablePackage(path.read_bytes())
    (part,) = package.related(package.sheets()["Trees"], "drawing")
    return part, package.read(part).decode()


def replace_in(path, part, old, new):
    with zipfile.ZipFile(path) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    assert old.encode() in parts[part]
    with zipfile.ZipFile(path, "w") as book:
        for name, content in parts.items():
            book.writestr(name, content.replace(old.encode(), new.encode(), 1) if name == part else content)


@pytest.fixture
def book(tmp_path):
    source = plant({"Pumps": node("parallel", ["A <1>", "B"])}, alike(["A <1>", "B"], probability=0.1))
    write_workbook(source, tmp_path / "plant.xlsx")
    return tmp_path / "plant.xlsx"


def test_a_refresh_draws_the_new_figures(book):
    assert all(text in drawing_of(book)[1] for text in ("A &lt;1&gt;", "Q 1.00%"))
    replace_in(book, EditablePackage(book.read_bytes()).sheets()["Components"], "<v>0.1</v>", "<v>0.5</v>")
    refresh(book)
    assert ("Q 5.00%" in drawing_of(book)[1], "Q 1.00%" in drawing_of(book)[1]) == (True, False)


def test_the_shapes_are_known_after_libreoffice_has_saved_them(book, office):
    saved = office.convert(book)
    refresh(saved)
    assert "Q 1.00%" in drawing_of(saved)[1]


@pytest.mark.parametrize(("old", "new"), [("Q 1.00%", "Ask Operations"), ("relxl line", "Arrow 1")])
def test_a_shape_that_the_planner_has_added_or_written_in_is_not_lost(book, old, new):
    replace_in(book, drawing_of(book)[0], old, new)
    with pytest.raises(InputError, match=new):
        refresh(book)


def test_a_system_that_is_too_large_is_named_and_not_drawn(tmp_path):
    units = [f"unit {number}" for number in range(1300)]
    nodes = {"Huge": node("series", units), "Small": node("series", units[:2])}
    write_workbook(plant(nodes, alike(units, probability=1e-4)), tmp_path / "plant.xlsx")
    assert 'There is no room for "Huge"' in stored(tmp_path / "plant.xlsx")["Trees"][1][0]
    assert "Small" in drawing_of(tmp_path / "plant.xlsx")[1]
