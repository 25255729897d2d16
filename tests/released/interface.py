"""What programs can depend on, as plain data. The JSON files are this for each release, and are never regenerated."""

import importlib
import inspect
import typing

import relxl
from relxl.analysis.results import RESULTS
from relxl.analysis.results.of_spares import BACKTEST
from relxl.cli import app

MODULES = ("relxl", "relxl.systems", "relxl.sources", "relxl_udfs.excel")


def parameters(function):
    """Each as it is written, without its type. A star before the name marks one that can be given only by name."""
    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:  # an exception class
        return []
    return [_written(parameter) for parameter in found if parameter.name != "self"]


def _written(parameter):
    mark = {parameter.VAR_POSITIONAL: "...", parameter.KEYWORD_ONLY: "*", parameter.VAR_KEYWORD: "**"}
    default = parameter.default
    plain = default is None or isinstance(default, int | float | str | tuple)
    shown = "" if default is parameter.empty else f"={default!r}" if plain else "=?"
    return mark.get(parameter.kind, "") + parameter.name + shown


def functions():
    found = {}
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            found[f"{module.__name__}.{name}"] = parameters(member := getattr(module, name))
            if inspect.isclass(member):
                for method, code in inspect.getmembers(member, inspect.isfunction):
                    if not method.startswith("_"):
                        found[f"{module.__name__}.{name}.{method}"] = parameters(code)
    return found


def attributes(plant):
    analysis = relxl.Analysis(plant)
    returned = {"Analysis": analysis, "BudgetPlan": analysis.budget_plan, "Plant": plant, "Settings": plant.settings}
    returned["SystemsAnalysis"] = analysis.structure
    return {name: dir(value) for name, value in returned.items()}


def commands(parent=app, path=("relxl",)):
    """The flags of each command, and each choice that a flag or an argument has."""
    found = {}
    for name in (name for name in parent if not name.startswith("-")):
        command = parent[name]
        found |= commands(command, (*path, name))
        if command.default_command:
            arguments = [argument for argument in command.assemble_argument_collection() if not argument.children]
            found[" ".join((*path, name))] = [word for argument in arguments for word in _words(argument)]
    return found


def _words(argument):
    names = [name for name in argument.names if name.startswith("-")] or [f"argument {argument.index}"]
    return [*names, *(f"{names[0]}={choice}" for choice in _choices(argument.hint))]


def _choices(hint):
    inner = typing.get_args(hint)
    return inner if typing.get_origin(hint) is typing.Literal else [c for part in inner for c in _choices(part)]


def result_keys():
    return {name: [field.key for field in fields] for name, fields in (RESULTS | {"backtest": BACKTEST}).items()}
