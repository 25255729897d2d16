"""Regenerates the result sheets of an LCM workbook in place. All its other parts stay byte for byte as they are."""

import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime
from itertools import count
from pathlib import Path
from typing import Any

from relxl.analysis import Analysis
from relxl.arguments import InputError
from relxl.plant.model import Plant
from relxl.plant.tables import SETTINGS, TYPES
from relxl.sources import read_plant
from relxl.sources.formats.lcm_version import stored_format
from relxl.workbook.additions import Inspection
from relxl.workbook.build import RESULT_SHEETS, result_sheets
from relxl.workbook.saving import refuse_if_open, replacing, write_atomically
from relxl.workbook.sheets import spares
from relxl.workbook.sheets.checks import SNAPSHOT
from relxl.workbook.sheets.frame import HEADER_ROW
from relxl.workbook.sheets.inputs import in_unit
from relxl.workbook.sheets.kept import write_kept
from relxl.workbook.xlsx.cells import serials
from relxl.workbook.xlsx.graft import graft
from relxl.workbook.xlsx.package import MAIN, Package
from relxl.workbook.xlsx.stored import set_cell

BACKUP_FOLDER = "relxl backups"

_A_CELL_OF_SPARES = re.compile(rf"{spares.NAME}!\$?[A-Z]+\$?\d+(?![\d:])".encode())


@dataclass(frozen=True)
class Refreshed:
    analysis: Analysis
    backup: Path
    warnings: list[str]


def refresh(path: str | Path, *, settings: Mapping[str, str] = {}, **reading: Any) -> Refreshed:
    """Keeps a backup, and leaves the workbook as it was if anything fails. The options are those of `read_plant`.

    `settings` are written into the Settings sheet, where the live formulas and the next refresh will find them.
    """
    path = Path(path)
    if not path.is_file():
        near = "".join(f" Did you mean {book}?" for book in [Path(f"{path}.xlsx")] if book.is_file())
        raise InputError(f"{path}: there is no such workbook. Check the name and the folder.{near}")
    original = path.read_bytes()
    plant = _read(path, settings, reading)
    package = Package(original)
    plant = _with_settings_stored(plant, package, list(settings))
    inspection = Inspection(package, RESULT_SHEETS)
    _refuse_damage(path, plant, package, inspection)

    analysis, previous = Analysis(plant), inspection.row_names(spares.NAME)
    order, warnings = _in_previous_order(plant.types.type.tolist(), previous), []
    book = result_sheets(analysis, order)
    if typed := inspection.typed:
        name = next(name for number in count(1) if (name := f"Kept notes {number}") not in package.sheets())
        write_kept(book.add_sheet(name), typed)
        places = ", ".join(str(addition.place) for addition in typed[:5]) + (" and more" if len(typed) > 5 else "")
        warnings.append(f'What was typed on result sheets ({places}) has moved to the new sheet "{name}".')
    warnings += _missing_sheets(inspection)
    warnings += _references_at_risk(package, previous, plant.types.type.iloc[order].tolist())
    graft(book, package)

    backup = _back_up(path, original)
    try:
        with replacing(path) as file:
            package.save(file)
            refuse_if_open(path)
            if path.read_bytes() != original:
                raise InputError(f"{path}: it was saved by someone else meanwhile. Refresh it again.")
    except InputError:
        backup.unlink()
        raise
    return Refreshed(analysis, backup, warnings)


def _read(path: Path, settings: Mapping[str, str], reading: Mapping[str, Any]) -> Plant:
    refuse_if_open(path)
    # Read first in any case: the reader knows best what is wrong with a file that is no workbook at all.
    plant = read_plant([path], settings=settings, **reading)
    if stored_format(path) is None:
        raise InputError(
            f"{path}: this is not an LCM workbook in .xlsx or .xlsm form. Make one from it with relxl build."
        )
    return plant


def _refuse_damage(path: Path, plant: Plant, package: Package, inspection: Inspection) -> None:
    if not os.access(path, os.W_OK):
        raise InputError(f"{path}: it is read-only. Allow writing to it, or refresh a copy.")
    for table, had in (SETTINGS, inspection.record), (TYPES, inspection.row_names(spares.NAME)):
        if had and table.key not in plant.origins and table.name not in package.sheets():
            raise InputError(f"{path}: its sheet {table.name} is missing. Give it that name again, or restore it.")
    if objects := inspection.objects():
        raise InputError(
            f"{path}: left alone, because regenerating would lose {', '.join(objects)}. Move it to a sheet of your own."
        )
    if any(
        options.get("date1904") in ("1", "true") for options in package.xml(package.workbook).iter(f"{MAIN}workbookPr")
    ):
        raise InputError(f"{path}: it was switched to the 1904 date system, which moves every date. Switch it back.")


def _with_settings_stored(plant: Plant, package: Package, keys: list[str]) -> Plant:
    for key in keys:
        origin, value, name = plant.origins.get(SETTINGS.key), getattr(plant.settings, key), SETTINGS.by_key[key].name
        reading = origin.readings.get(key) if origin else None
        if origin is None or reading is None or reading.row is None or (SETTINGS.by_key[key].unit and not reading.unit):
            row = SETTINGS.by_key[key].header()
            raise InputError(
                f'{plant.place(SETTINGS)}: there is no row "{row}" to hold the flag. Add it, or drop the flag.'
            )
        stored = float(serials(value)) if isinstance(value, date) else in_unit(value, reading.unit)
        if not set_cell(package, package.sheets()[origin.sheet], reading.row, reading.column, stored):
            raise InputError(
                f"{plant.place(SETTINGS, key=key)}: {name} is a formula, which the flag would replace. Drop the flag."
            )
        cells = [*origin.rows.get(reading.row, ()), *[None] * (reading.column + 1)]
        cells[reading.column] = stored
        origin = replace(origin, rows={**origin.rows, reading.row: cells})
        plant = replace(plant, origins={**plant.origins, SETTINGS.key: origin})
    return plant


def _in_previous_order(names: list[str], previous: list[str]) -> list[int]:
    """Each type keeps its row on Spares, for the sake of formulas such as =Spares!M7; new types go to the end."""
    rank = {name: position for position, name in enumerate(previous)}
    return sorted(range(len(names)), key=lambda index: rank.get(names[index], len(previous)))


def _missing_sheets(inspection: Inspection) -> Iterator[str]:
    if inspection.parts and not inspection.record:
        yield (
            f"Its hidden sheet {SNAPSHOT} was deleted, so your notes and charts on result sheets could not be told "
            "from relxl's own. If there were any, copy them from the backup."
        )
    elif inspection.record and (missing := [name for name in RESULT_SHEETS if name not in inspection.parts]):
        yield f"Added again, as the last tabs: {', '.join(missing)}. A result sheet that you rename is not regenerated."


def _references_at_risk(package: Package, before: list[str], now: list[str]) -> Iterator[str]:
    """The planner's formulas that no longer mean the same, given the types on Spares before and now."""
    if now[: len(before)] != before:
        at_risk, why = (
            _A_CELL_OF_SPARES,
            "A type was removed, so rows have moved, and {} refers to single cells of Spares.",
        )
    elif len(now) > len(before):
        at_risk = re.compile(rf"{spares.NAME}!\$?[A-Z]+\$?\d+:\$?[A-Z]+\$?{HEADER_ROW + len(before)}\b".encode())
        why = "Types were added, and {} refers to a range of Spares that ends above them."
    else:
        return
    for name, part in package.sheets().items():
        if name not in (*RESULT_SHEETS, SNAPSHOT) and at_risk.search(package.read(part)):
            yield f"{why.format(name)} Check those formulas. Whole columns, and VLOOKUP on the type's name, are safe."


def _back_up(path: Path, original: bytes) -> Path:
    folder, now = path.parent / BACKUP_FOLDER, f"{datetime.now():%Y-%m-%d %H%M%S}"
    folder.mkdir(exist_ok=True)
    names = (f"{path.stem} {now}{f' ({number})' if number > 1 else ''}{path.suffix}" for number in count(1))
    backup = next(folder / name for name in names if not (folder / name).exists())
    write_atomically(backup, original)
    return backup
