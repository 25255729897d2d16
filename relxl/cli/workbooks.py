"""The commands that write a new workbook."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from relxl.analysis.overview import Overview
from relxl.arguments import InputError
from relxl.cli.options import DEFAULTS, Force, Overrides, Reading, Sources
from relxl.cli.terminal import showing_progress, warn
from relxl.plant.model import Plant
from relxl.plant.tables import TABLES
from relxl.sources.tables.settings_reader import settings_from_flags
from relxl.workbook.build import write_workbook
from relxl.workbook.example import EXAMPLE_TABLES
from relxl.workbook.sheets.inputs.flags import Flags
from relxl.workbook.stamp import check_new

Lambdas = Annotated[bool, Parameter(help="Store six functions as LAMBDAs, for Excel 365 with nothing installed.")]


def new(
    book: Annotated[Path, Parameter(help="The workbook to write, such as plant.xlsx.")],
    /,
    *,
    example: Annotated[bool, Parameter(help="Fill it with an invented plant.")] = False,
    lambdas: Lambdas = False,
    force: Force = False,
    settings: Overrides = None,
) -> None:
    check_new(book, force)
    reading = Reading(settings=settings)
    plant = reading.plant([EXAMPLE_TABLES]) if example else Plant(settings_from_flags(reading.options()["settings"]))
    if book.exists() and not force and _holds_other_rows(book, plant):
        raise InputError(f"{book}: it holds a plant. Give another name, or add --force to replace it.")
    with showing_progress("Writing"):
        write_workbook(plant, book, lambdas=lambdas)
    print(f"Wrote {book}." + ("" if example else f' Fill in Settings and Types, then run: relxl refresh "{book}"'))


def build(
    sources: Sources,
    /,
    *,
    output: Annotated[
        Path | None, Parameter(alias="-o", help="The workbook to write. Default: the source's name with -lcm.xlsx.")
    ] = None,
    lambdas: Lambdas = False,
    force: Force = False,
    reading: Reading = DEFAULTS,
) -> None:
    output = output or Path(f"{sources[0].resolve().stem}-lcm.xlsx")
    check_new(output, force, sources)
    with showing_progress("Reading"):
        flags = Flags(reading.map, reading.sheet, reading.sum)
        analysis = write_workbook(reading.plant(sources), output, lambdas=lambdas, flags=flags)
    warn(analysis.problems, analysis.plant.left_out)
    print(f"Wrote {output}: {Overview.of(analysis)}.")


def _holds_other_rows(book: Path, plant: Plant) -> bool:
    held = DEFAULTS.plant([book])
    return any(set(held.table(table).iloc[:, 0]) - set(plant.table(table).iloc[:, 0]) for table in TABLES)
