"""Which table a sheet holds, by its headers and, where they fit two tables, by its rows."""

from dataclasses import replace
from itertools import islice

from relxl.plant.columns import Table
from relxl.plant.tables import (
    BUDGETS,
    COMPONENTS,
    FLEETS,
    HISTORY,
    LIVES,
    LOG,
    OUTAGES,
    PLATFORMS,
    PROJECT_TABLES,
    SETTINGS,
    TABLES,
    TYPES,
    USAGE,
)
from relxl.sources.grid.cell_text import as_text
from relxl.sources.grid.sheet import Sheet
from relxl.sources.headers.header_row import Layout, find_header
from relxl.sources.headers.meanings import Fit, Glossary
from relxl.sources.notation.dates import parse_date
from relxl.sources.notation.periods import periods_of_days
from relxl.sources.tables.period_columns import find_periods
from relxl.sources.tables.settings_reader import count_settings
from relxl.sources.tables.side_columns import Side, column_saying

LIVES_OF_ONE_TYPE = replace(LIVES, columns=LIVES.columns[1:])
LOG_OF_UNITS = replace(LOG, columns=tuple(LOG.by_key[key] for key in ("component", "date", "quantity", "movement")))

_ENOUGH_TO_TELL = 1.5  # the score of a header that tells its table with no help from a name
_ROWS_LOOKED_AT = 2000
_LAST_TELLING_EDITION = 2  # a Platform or a Plant unit may stand in any kind of list


def layout_of(sheet: Sheet, table: Table, glossary: Glossary) -> Layout:
    """The header of a sheet that is known to hold `table`. Periods in columns are read with the columns of Types."""
    if table is SETTINGS:
        return Layout(sheet, table)
    layout = find_header(sheet, TYPES if table is USAGE else table, glossary)
    if table is HISTORY and layout.missing:
        wide = find_header(sheet, TYPES, glossary)
        return wide if find_periods(wide, glossary).periods else layout
    if table is LIVES and layout.key_column is None and "age" in layout.keys:
        return find_header(sheet, LIVES_OF_ONE_TYPE, glossary)
    if table is LOG and layout.key_column is None and {"component", "date"} <= layout.keys:
        return find_header(sheet, LOG_OF_UNITS, glossary)
    return layout


def table_of(layout: Layout, glossary: Glossary) -> Table:
    """The table that a layout gives."""
    if layout.table is TYPES and layout.keys == {"type"} and find_periods(layout, glossary).periods:
        return USAGE
    return {LIVES_OF_ONE_TYPE: LIVES, LOG_OF_UNITS: LOG}.get(layout.table, layout.table)


def recognise(sheet: Sheet, glossary: Glossary, is_a_file: bool = False) -> Layout | None:
    """The table that the headers fit best. A whole file is meant to be read, so there two vague headers will do."""
    best = _of_parts(sheet, glossary, is_a_file)
    if best and best.table is not SETTINGS and not best.missing:
        return best
    layouts = (find_header(sheet, table, glossary) for table in (PLATFORMS, OUTAGES, BUDGETS))
    # A list of parts whose key has an unknown header may have a Platform and its dates too.
    likely = (each for each in layouts if _tells_its_table(each) and (best is None or each.score >= best.score))
    return next((each for each in likely if not _is_by_part(each)), best)


def as_project_table(sheet: Sheet, table: Table, glossary: Glossary) -> Layout | None:
    """The header of a sheet that may be one of the tables of projects, unless it is a whole table of another kind."""
    layout, other = find_header(sheet, table, glossary), _of_parts(sheet, glossary, is_a_file=True)
    if layout.missing or (_has_other_columns(layout) and _sure_headers(layout) < 2 and not _tells_its_table(layout)):
        return None
    if other is None or other.missing or other.table is SETTINGS:
        return layout
    only_counts = other.table is TYPES and other.keys <= {"type", "description", "installed"}
    return layout if table is FLEETS and only_counts else None


def leaves_doubt(layout: Layout) -> bool:
    """Whether a sheet with the name and the headers of a table of projects may still be the planner's own."""
    return _has_other_columns(layout) and _sure_headers(layout) < 3


def _has_other_columns(layout: Layout) -> bool:
    return len(layout.labels) > len(layout.headings)


def _sure_headers(layout: Layout) -> int:
    return sum(heading.fit > Fit.LOOSE for heading in layout.headings.values())


def _is_by_part(layout: Layout) -> bool:
    is_by_platform = layout.table is PLATFORMS and "plant_unit" not in layout.keys
    return is_by_platform and _has_other_columns(layout) and _repeats(layout, "platform")


def _tells_its_table(layout: Layout) -> bool:
    """Whether the headers say that this is Platforms, Outages or Budgets, with no help from a name."""
    if layout.missing:
        return False
    fits = {heading.column.key: heading.fit for heading in layout.headings.values()}
    if layout.table is OUTAGES:  # any list may have a date and a unit
        is_all = len(layout.labels) == len(fits) == 2 and (layout.sheet.is_range or fits["plant_unit"] > Fit.LOOSE)
        return is_all or fits["date"] is Fit.ALIAS or (fits["date"] is Fit.MAPPED and "plant_unit" in fits)
    return sum(fit > Fit.LOOSE for key, fit in fits.items() if key != "plant_unit") > 1


def _telling(layout: Layout) -> Layout:
    headings = {at: each for at, each in layout.headings.items() if each.column.edition <= _LAST_TELLING_EDITION}
    return replace(layout, headings=headings)


def _of_parts(sheet: Sheet, glossary: Glossary, is_a_file: bool) -> Layout | None:
    """The best fit among Settings and the tables of parts, systems and records."""
    whole = {table: layout_of(sheet, table, glossary) for table in TABLES if table not in PROJECT_TABLES}
    layouts = {table: _telling(layout) for table, layout in whole.items()}
    types = layouts[TYPES]
    scores = {table: layout.score for table, layout in layouts.items() if _is_plausible(table, layouts)}
    scores[TYPES] += 2 * bool(types.headings and find_periods(types, glossary).labels)
    # A log may well repeat the description, the price and the balance of its types.
    if LOG in scores and scores[LOG] > scores.get(HISTORY, 0) and _is_of_events(layouts[LOG]):
        scores[LOG] = max(scores[LOG], scores[TYPES] + 0.5)
    table = max(scores, key=lambda table: scores[table] - len(layouts[table].missing) * 0.75)
    best, score = whole[table], scores[table]
    known = sum(index in best.headings or glossary.is_mapped(label) for index, label in best.labels.items())
    is_told = score >= _ENOUGH_TO_TELL or (is_a_file and known > 1 and not best.missing)
    if not is_told or best.missing:
        settings = count_settings(sheet, glossary)
        # One "Plant" in a long row of headers is no setting.
        if settings >= max(score, 1) and (settings > 1 or all(len(row) <= 3 for row in sheet.rows.values())):
            return Layout(sheet, SETTINGS)
    if table is COMPONENTS and _is_a_bill_of_materials(layouts[COMPONENTS], types):
        best = whole[TYPES]
    return best if is_told else None


def _is_plausible(table: Table, layouts: dict[Table, Layout]) -> bool:
    """A parts list has a Type, a Date and a Quantity as well as a log has."""
    layout = layouts[table]
    sure = {heading.column.key for heading in layout.headings.values() if heading.fit > Fit.LOOSE}
    if table is LIVES:
        return {"age", "failed"} <= layout.keys and bool({"age", "failed"} & sure)
    if layout.table is LOG_OF_UNITS:  # a list of units has a tag and a date too
        says_no_more = layouts[TYPES].keys <= {"type", "description"} and layouts[COMPONENTS].keys <= {"component"}
        return says_no_more and (_names_its_date(layout) or _repeats(layout, "component"))
    if table is LOG:
        if layout.missing or "movement" in sure:
            return not layout.missing
        if _names_its_date(layout) or layouts[TYPES].keys == {"type"} or not first_texts(layout, "type"):
            return True
        if column_saying(layout, Side.RECEIVED) is not None and "quantity" in layout.keys and _repeats(layout, "type"):
            return True  # a stock card, with the balance after each movement
        is_a_stock_list = "stock" in layouts[TYPES].keys or len(set(first_texts(layout, "date"))) < 2
        has_signs = any("-" in text for text in first_texts(layout, "quantity"))
        return not is_a_stock_list and (_repeats(layout, "type") or has_signs or "component" in sure)
    if table is HISTORY and "exposure" not in layout.keys and "period_end" not in sure:
        has_periods = any(column_saying(layout, side) is not None for side in (Side.MONTH, Side.QUARTER))
        return _repeats(layout, "type") and (has_periods or _has_regular_dates(layout))
    return True


def _names_its_date(log: Layout) -> bool:
    """Whether the header says more than "Date", as "Posting date" does."""
    index = log.column_of("date") or 0
    return log.headings[index].fit > Fit.LOOSE and len(log.labels[index].replace(".", " ").split()) > 1


def _is_of_events(log: Layout) -> bool:
    return log.table is LOG_OF_UNITS or "movement" in log.keys or _repeats(log, "type")


def first_texts(layout: Layout, column: str | int) -> list[str]:
    """What the first rows hold in a column, given by its key or as the sheet's."""
    index = layout.column_of(column) if isinstance(column, str) else column
    numbers = islice(layout.rows_below, _ROWS_LOOKED_AT)
    return [] if index is None else list(filter(None, (as_text(layout.sheet.cell(row, index)) for row in numbers)))


def _repeats(layout: Layout, key: str) -> bool:
    texts = first_texts(layout, key)
    return len(set(texts)) < len(texts)


def _has_regular_dates(layout: Layout) -> bool:
    written = [parse_date(text, True, layout.sheet.epoch) for text in set(first_texts(layout, "period_end"))]
    days = [each for each in written if each]
    return bool(periods_of_days([day.dmy for day in days]) or periods_of_days([day.mdy for day in days]))


def _is_a_bill_of_materials(components: Layout, types: Layout) -> bool:
    """Whether a row is so many parts of a unit, and not the unit."""
    if "type" not in components.keys or types.key_column != components.column_of("type"):
        return False
    has_counts = any(types.column_of(key) not in (None, *components.headings) for key in ("installed", "stock"))
    return components.keys <= {"component", "type", "in_service"} and (has_counts or _repeats(components, "component"))
