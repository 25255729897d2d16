"""Programs and formulas that were written for a released version keep working. Anything may be added, at the end."""

import json
from dataclasses import fields
from pathlib import Path

import pytest

import relxl
from relxl.workbook.refresh import Refreshed
from tests.released import interface
from tests.support import EXAMPLE


@pytest.fixture(params=["6759f23", "18f655a"])
def release(request):
    return json.loads(Path(interface.__file__).with_name(f"{request.param}.json").read_bytes())


def breaks(released, current):
    """The parameters by which a call that used to work would now fail, or mean something else."""
    in_order = [parameter for parameter in released if not parameter.startswith("*")]
    moved = [old for old, new in zip(in_order, current, strict=False) if old not in (new, new.partition("=")[0])]
    gone = [old for old in released if not any(old in (new, new.partition("=")[0]) for new in current)]
    needed = [new for new in current if new not in released and "=" not in new and not new.startswith(("...", "**"))]
    return sorted({*moved, *gone, *needed})


@pytest.mark.parametrize(
    ("current", "broken"),
    [
        ("a b=1 c=None *new=0 *flag=False", ""),
        ("a=0 b=1 *flag=False", ""),
        ("b=1 a *flag=False", "a b=1"),
        ("a c=None b=1 *flag=False", "b=1"),
        ("a b=2 *flag=False", "b=1"),
        ("a b=1", "*flag=False"),
        ("a b=1 *flag=False *new", "*new"),
    ],
)
def test_what_counts_as_a_break(current, broken):
    assert breaks(["a", "b=1", "*flag=False"], current.split()) == broken.split()


def test_functions_classes_and_worksheet_functions_keep_their_arguments(release):
    current = interface.functions()
    assert release["functions"].keys() - current.keys() == set()
    broken = {name: breaks(released, current[name]) for name, released in release["functions"].items()}
    assert {name: parameters for name, parameters in broken.items() if parameters} == {}


def missing(released, current):
    return [(owner, name) for owner, names in released.items() for name in names if name not in current.get(owner, ())]


def test_returned_objects_keep_their_attributes(release):
    assert missing(release["attributes"], interface.attributes(relxl.read_plant([EXAMPLE]))) == []
    assert [field.name for field in fields(Refreshed)][:3] == ["analysis", "backup", "warnings"]
    assert issubclass(relxl.systems.TooTangledError, relxl.InputError)
    assert issubclass(relxl.InputError, ValueError)


def test_commands_keep_their_flags(release):
    assert missing(release["commands"], interface.commands()) == []


def test_result_keys_keep_their_places(release):
    """A formula picks a column of a spilled table by its number."""
    released, current = release["result keys"], interface.result_keys()
    assert {table: current[table][: len(keys)] for table, keys in released.items()} == released
