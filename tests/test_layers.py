"""A package imports only from those before it, and the mathematics knows nothing of tables."""

import ast

import pytest

from tests.support import ROOT


def within(package, parts):
    return [f"{package}.{part}" for part in parts.split()]


MATHEMATICS = within("relxl", "reliability spares demand planning systems")
ORDERS = [
    [*MATHEMATICS, *within("relxl", "drawing plant openpsa sources analysis workbook"), "relxl_udfs", "relxl.cli"],
    within("relxl.systems", "model solver results cut_sets support"),
    within("relxl.sources", "grid notation formats headers columns tables assembly records"),
    within("relxl.analysis", "results spares systems plan actions changes"),
    within("relxl.workbook", "xlsx editing sheets reviews updating"),
]


def folder_of(package):
    return ROOT / "udfs" / package if package == "relxl_udfs" else ROOT.joinpath(*package.split("."))


def imported_by(package):
    for path in folder_of(package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                yield from ((path.name, f"{prefix}{alias.name}.") for alias in node.names)


@pytest.mark.parametrize(
    ("package", "later"),
    [pytest.param(package, order[at + 1 :], id=package) for order in ORDERS for at, package in enumerate(order[:-1])],
)
def test_imports_go_one_way(package, later):
    forbidden = tuple(f"{name}." for name in [*later, *["pandas", "openpyxl"] * (package in MATHEMATICS)])
    imports = list(imported_by(package))
    assert imports
    assert [(file, name) for file, name in imports if name.startswith(forbidden)] == []


@pytest.mark.parametrize("package", ["relxl", "relxl.systems", "relxl.sources", "relxl.analysis", "relxl.workbook"])
def test_every_subpackage_has_its_place_in_the_order(package):
    found = {f"{package}.{path.parent.name}" for path in folder_of(package).glob("*/__init__.py")}
    assert found - {name for order in ORDERS for name in order} == set()


def test_no_folder_holds_more_than_about_a_dozen_modules():
    folders = {path.parent for root in ("relxl", "udfs") for path in (ROOT / root).rglob("__init__.py")}
    assert [folder.name for folder in folders if len(list(folder.glob("[!_]*.py"))) > 13] == []
