"""A package imports only from those before it, and the mathematics knows nothing of tables.

An import counts wherever it stands: at the top, inside a function, or for the type checker alone.
"""

import ast
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name

import pytest

from tests.support import ROOT


def within(package, parts):
    return [f"{package}.{part}" for part in parts.split()]


MATHEMATICS = within("relxl", "reliability spares demand model planning systems")
ORDERS = [
    [
        *MATHEMATICS,
        *within("relxl", "drawing plant openpsa sources resolving analysis workbook"),
        "relxl_udfs",
        "relxl.cli",
    ],
    within("relxl.systems", "model solver results cut_sets support"),
    within("relxl.sources", "grid notation formats headers columns tables assembly records"),
    within("relxl.analysis", "results spares systems plan actions changes"),
    within("relxl.workbook", "xlsx editing sheets reviews updating"),
]


def imports_under(folder):
    """For each module of a package, the modules that it imports."""
    paths = {".".join(path.relative_to(folder.parent).with_suffix("").parts): path for path in folder.rglob("*.py")}
    modules = {name.removesuffix(".__init__") for name in paths}

    def named_by(node, package):
        if isinstance(node, ast.Import):
            return [alias.name for alias in node.names]
        source = resolve_name("." * node.level + (node.module or ""), package)
        return [name if (name := f"{source}.{alias.name}") in modules else source for alias in node.names]

    return {
        module.removesuffix(".__init__"): {
            name
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
            if isinstance(node, ast.Import | ast.ImportFrom)
            for name in named_by(node, module.rpartition(".")[0])
        }
        for module, path in paths.items()
    }


IMPORTS = imports_under(ROOT / "relxl") | imports_under(ROOT / "udfs" / "relxl_udfs")


def is_in(module, packages):
    return f"{module}.".startswith(tuple(f"{package}." for package in packages))


def crossings(package, forbidden):
    own = {module: names for module, names in IMPORTS.items() if is_in(module, [package])}
    assert any(own.values())
    return [(module, name) for module, names in own.items() for name in names if is_in(name, forbidden)]


@pytest.mark.parametrize(
    ("package", "later"),
    [pytest.param(package, order[at + 1 :], id=package) for order in ORDERS for at, package in enumerate(order[:-1])],
)
def test_imports_go_one_way(package, later):
    assert crossings(package, [*later, "pandas", "openpyxl"] if package in MATHEMATICS else later) == []


def circle_in(imports):
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as error:
        return set(error.args[1])
    return set()


def test_no_module_imports_one_that_imports_it():
    assert circle_in(IMPORTS) == set()


@pytest.mark.parametrize("statement", ["from whole import Whole", "import whole", "from .. import Whole"])
def test_a_part_that_imports_its_parent_inside_a_function_is_found(tmp_path, statement):
    (tmp_path / "whole" / "part").mkdir(parents=True)
    (tmp_path / "whole" / "__init__.py").write_text("from whole.part import tables\n")
    (tmp_path / "whole" / "part" / "tables.py").write_text(f"def late():\n    {statement}\n")
    assert circle_in(imports_under(tmp_path / "whole")) == {"whole", "whole.part.tables"}


@pytest.mark.parametrize("package", within("relxl", "model planning systems analysis.plan analysis.actions workbook"))
def test_nothing_after_resolving_asks_which_law_a_pool_has(package):
    assert crossings(package, within("relxl.demand", "steady ageing")) == []


def test_only_the_analysis_itself_knows_what_is_kept_for_released_programs():
    assert [module for module, names in IMPORTS.items() if "relxl.analysis.released" in names] == ["relxl.analysis"]


@pytest.mark.parametrize("package", ["relxl", "relxl.systems", "relxl.sources", "relxl.analysis", "relxl.workbook"])
def test_every_subpackage_has_its_place_in_the_order(package):
    found = {f"{package}.{path.parent.name}" for path in ROOT.joinpath(*package.split(".")).glob("*/__init__.py")}
    assert found - {name for order in ORDERS for name in order} == set()


def test_no_folder_holds_more_than_about_a_dozen_modules():
    folders = {path.parent for root in ("relxl", "udfs") for path in (ROOT / root).rglob("__init__.py")}
    assert [folder.name for folder in folders if len(list(folder.glob("[!_]*.py"))) > 13] == []
