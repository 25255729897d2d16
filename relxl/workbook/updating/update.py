"""Merges fresh exports into the input tables of an LCM workbook, and refreshes it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from relxl.analysis import Analysis
from relxl.arguments import InputError
from relxl.plant.columns import Table
from relxl.plant.model import Origin, Plant, row_names
from relxl.plant.problems import Place, Problem, SourceError
from relxl.plant.tables import COMPONENTS, LOG, OUTAGES, SETTINGS, TABLES, TYPES, USAGE
from relxl.progress import report
from relxl.sources import read_plant
from relxl.workbook.build import tab_order
from relxl.workbook.editing.sheet_editor import SheetEditor
from relxl.workbook.refresh import read_stored, regenerate, save_in_place
from relxl.workbook.saving import refuse_if_open
from relxl.workbook.sheets.inputs.columns import TEXT
from relxl.workbook.sheets.inputs.flags import KEY, Flags, stored_flags, subject, typed, write_flags
from relxl.workbook.stored_inputs import with_input_sheet, with_setting_stored
from relxl.workbook.updating import log
from relxl.workbook.updating.changes import TableChanges, named, written
from relxl.workbook.updating.draft import Draft
from relxl.workbook.updating.exports import read_exports
from relxl.workbook.updating.merging import Merge
from relxl.workbook.updating.target import Target
from relxl.workbook.xlsx.book import Book
from relxl.workbook.xlsx.graft import graft
from relxl.workbook.xlsx.package import EditablePackage
from relxl.workbook.xlsx.stored import unhide


@dataclass(frozen=True)
class Updated:
    """After a dry run there is neither an analysis nor a backup, and where nothing changed no backup."""

    changes: list[str]
    problems: list[Problem]  # of the exports and of the merge
    left_out: Sequence[Problem]
    analysis: Analysis | None = None
    backup: Path | None = None


def update(
    path: str | Path,
    sources: Sequence[str | Path],
    *,
    dry_run: bool = False,
    mapping: Sequence[str] = (),
    sheets: Sequence[str] = (),
    sum_rows: bool = False,
    **reading: Any,
) -> Updated:
    """Keeps a backup, and leaves the workbook as it was if anything fails. The options are those of `read_plant`."""
    path, given = Path(path), Flags(mapping, sheets, sum_rows)
    if not dry_run:
        refuse_if_open(path)
    # Of the flags, those that settle how cells are written hold for the workbook too.
    of_book: dict[str, Any] = {key: reading[key] for key in ("date_order", "decimal") if key in reading}
    original, plant = _read_book(path, sources, of_book)
    draft = Draft(original, plant, str(path))
    stored = stored_flags(draft.package, draft.register.inputs.get(KEY))
    source = read_exports(draft, sources, given, stored, **reading)
    _merge_tables(draft, source)
    _merge_settings(draft, source, reading.get("settings", {}))
    has_new_flags = _remember(draft, given, stored)
    package, merged = _read_again(draft, path, of_book)

    changes = [*(line for table in draft.tables for line in table.lines()), *draft.remarks]
    result = Updated(changes, [*source.problems, *dict.fromkeys(draft.problems)], source.left_out)
    if dry_run:
        return result
    analysis, warnings, is_news = regenerate(path, merged, package)
    if not (is_news or any(draft.tables) or has_new_flags):
        return replace(result, analysis=analysis)  # saving would only empty the sheet Changes
    result.problems.extend(Problem(Place(str(path)), warning, "warning") for warning in warnings)
    return replace(result, analysis=analysis, backup=save_in_place(path, original, package))


def _read_book(path: Path, sources: Sequence[str | Path], reading: Mapping[str, Any]) -> tuple[bytes, Plant]:
    if path.is_file() and any(Path(source).exists() and path.samefile(source) for source in sources):
        raise InputError(f"{path}: it is given as its own source. To bring its results up to date, use relxl refresh.")
    try:
        original, plant = read_stored(path, **reading)
    except SourceError as error:
        cure = "Nothing can be merged into it as it is. Name the LCM workbook first, and mend these in the file itself."
        raise SourceError([*error.problems, Problem(Place(str(path)), cure, "note")]) from None
    return original, plant


def _merge_tables(draft: Draft, source: Plant) -> None:
    book, targets = draft.plant, dict[str, Target]()
    for table in (table for table in dict.fromkeys((TYPES, USAGE, *TABLES)) if len(source.entered(table))):
        report(f"Merging {table.name}")
        origin = book.origins.get(table.key)
        if origin is None:
            _add_sheet(draft, source, table)
            continue
        if origin.parts:
            message = f"{table.name} stands on more than one sheet, so its new rows have no one place. Join them."
            raise SourceError([Problem(book.place(table), message)])
        if origin.sheet not in targets:
            targets[origin.sheet] = Target(draft, origin, table, book.entered(table).index.tolist())
        merge = Merge(table, book, source, targets[origin.sheet])
        draft.tables.append(merge.run())
        draft.problems += merge.problems
        if book.entered(table).empty:
            unhide(draft.package, origin.sheet)
        # Saved at once: the next table may move rows that this sheet refers to. Only Usage shares a sheet, with Types.
        targets[origin.sheet].save()
    if lull := log.gap(book, source):
        message = f"No log covers {lull.start} to {lull.end}, so those days count as days without demand."
        draft.warn(f"{message} If there was any, update with an export of them.", book.origins[LOG.key].sheet)
    if any(table.kept for table in draft.tables if table.table == TYPES.name) and source.types.stock.notna().any():
        message = "The types that the source lacks keep their Stock. If it leaves out what is out of stock, enter 0."
        draft.problems.append(Problem(book.place(TYPES), message, "note"))
    if any(table.kept for table in draft.tables if table.table == COMPONENTS.name):
        message = "The units that the source lacks still count as installed. Delete those that have left the plant."
        draft.problems.append(Problem(book.place(COMPONENTS), message, "warning"))
    if any(table.kept and table.added for table in draft.tables if table.table == OUTAGES.name):
        message = "The outages that the source lacks are kept. If one has moved to a new day, delete its old row."
        draft.problems.append(Problem(book.place(OUTAGES), message, "warning"))
    _doubt_blank_stock(draft, source)
    _doubt_open_orders(draft, source)


def _doubt_blank_stock(draft: Draft, source: Plant) -> None:
    """Some exports write nothing for a stock of 0, and the old Stock would hide that the shelf is empty."""
    types = draft.plant.types
    held = types[(types.stock > 0) & types.type.isin(source.types.type[source.types.stock.isna()])]
    if len(held) and "stock" in source.origins.get(TYPES.key, Origin()).readings:
        message = f"The source gives no Stock for {named(held.type.tolist())}, so that is kept."
        place = draft.plant.place(TYPES, held.index[0], "stock")
        draft.problems.append(Problem(place, f"{message} If the shelf is empty, enter 0.", "warning"))


def _doubt_open_orders(draft: Draft, source: Plant) -> None:
    """Units that have come since are in the source's Stock, and would count twice."""
    counted, readings = source.types.type[source.types.stock.notna()], source.origins.get(TYPES.key, Origin()).readings
    for key in ("on_order", "in_repair"):
        held = draft.plant.types[(draft.plant.types[key] > 0) & draft.plant.types.type.isin(counted)]
        if len(held) and key not in readings:
            name = TYPES.by_key[key].name
            message = f"The source has no {name}, so that is kept for {named(held.type.tolist())}."
            cure = "Clear it where the units have come, or they count twice."
            draft.problems.append(Problem(draft.plant.place(TYPES, held.index[0], key), f"{message} {cure}", "warning"))


def _add_sheet(draft: Draft, source: Plant, table: Table) -> None:
    if title := draft.register.inputs.get(table.key):
        message = f"It has lost the header of {table.name}. Restore that, or delete the sheet."
        raise SourceError([Problem(Place(draft.file, title), message)])
    # Its drop-downs must list the workbook's types, and not the source's.
    origins = {**source.origins, **draft.plant.origins}
    with_input_sheet(replace(source, origins=origins), draft.package, draft.register, table)
    rows = source.entered(table)
    periods = [str(label) for label in rows.columns if label not in table.by_key]
    draft.tables.append(TableChanges(table.name, row_names(table, rows), new_columns=periods))


def _merge_settings(draft: Draft, source: Plant, flags: Mapping[str, str]) -> None:
    """What the source states, or a flag. A flag about the log describes the export, and widens the workbook's span."""
    book, ours = draft.plant, draft.plant.settings
    values = {key: getattr(source.settings, key) for key in SETTINGS.by_key if key in source.settings.stated}
    values |= log.stated_span(book, source)
    for key, value in values.items():
        old, name = getattr(ours, key) if key in ours.stated else None, SETTINGS.by_key[key].name
        if value == old:
            continue
        settings = replace(book.settings, **{key: value}, stated=book.settings.stated | {key})
        try:
            book = with_setting_stored(replace(book, settings=settings), draft.package, draft.register, key)
        except InputError:
            if key in flags:
                raise
            message = f"{name} is a formula, which is kept. The source would make it {written(value)}."
            draft.problems.append(Problem(book.place(SETTINGS, key=key), message, "warning"))
        else:
            hours = " h" * bool(SETTINGS.by_key[key].unit)
            before = written(old) + hours * (old is not None)
            draft.remarks.append(f"{SETTINGS.name}: {name} from {before} to {written(value)}{hours}.")
    if "as_of" in ours.stated - values.keys() and any(draft.tables):
        message = f"As of is still {ours.as_of}. If the exports are of a later day, run this again with --as-of."
        draft.problems.append(Problem(book.place(SETTINGS, key="as_of"), message, "warning"))


def _remember(draft: Draft, given: Flags, stored: Mapping[int, tuple[str, str]]) -> bool:
    new = [flag for flag in given.rows() if flag not in stored.values()]
    if not new:
        return False
    if KEY in draft.register.inputs:
        editor = SheetEditor(draft.package, draft.register.inputs[KEY])
        rows = {subject(*flag): row for row, flag in stored.items()}
        for flag in new:
            row = rows.setdefault(subject(*flag), max([1, *stored, *rows.values()]) + 1)
            for column, text in enumerate(flag):
                editor.put(row, column, text, draft.style_id(TEXT))
        editor.save()
    else:
        book = Book()
        write_flags(book.add_sheet(draft.register.flags_sheet()), given)
        draft.register.store(book)
        graft(book, draft.package, tab_order(draft.register))
    flags = " ".join(typed(*flag) for flag in new)
    draft.remarks.append(f'Remembered on "{draft.register.inputs[KEY]}": {flags}.')
    return True


def _read_again(draft: Draft, path: Path, reading: Mapping[str, Any]) -> tuple[EditablePackage, Plant]:
    """The results come from the merged sheets as they are stored, just as those of the next refresh will."""
    with TemporaryDirectory() as folder:
        copy = Path(folder, path.name)
        with copy.open("wb") as file:
            draft.package.save(file)

        def placed(problem: Problem) -> Problem:
            file = problem.place.file.replace(str(copy), str(path))
            return Problem(
                replace(problem.place, file=file), problem.message.replace(str(copy), str(path)), problem.severity
            )

        try:
            plant = read_plant([copy], **reading)
        except SourceError as error:
            why = "These errors are those that it would have with the source in it. Mend the source, or the workbook."
            errors = (placed(problem) for problem in error.problems if problem.severity == "error")
            raise SourceError([*errors, Problem(Place(str(path)), why, "note")]) from None
        origins = {key: replace(origin, file=str(path)) for key, origin in plant.origins.items()}
        plant = replace(plant, origins=origins, problems=tuple(map(placed, plant.problems)))
        return EditablePackage(copy.read_bytes()), plant
