"""Which input table each range of a formula holds."""

from collections.abc import Iterable
from functools import lru_cache

from relxl.plant.columns import Table
from relxl.plant.names import fold
from relxl.plant.tables import FLEETS, SETTINGS, TABLES, TYPES
from relxl.sources.grid.sheet import Sheet
from relxl.sources.headers.meanings import Glossary
from relxl.sources.tables.recognition import as_project_table, recognise, table_of
from relxl_udfs.cells import BadCell, CellError, Grid, flat

_TABLES = {fold(table.name): table for table in (*TABLES, SETTINGS)}
_NAME_IT = 'put the name of its table before it, as in "Log:"'


def by_table(ranges: Iterable[tuple[str, Grid]]) -> dict[str, Grid]:
    """Ranges under the keys of their tables. Each comes with its table's name, or "" if its headers are to tell."""
    found: dict[str, tuple[int, Grid]] = {}
    filled = [  # the others are sheets that are not filled in yet
        (number, name, rows, _named(name) if name else _recognised(rows))
        for number, (name, rows) in enumerate(ranges, 1)
        if any(cell is not None for cell in flat(rows))
    ]
    has_types = any(table is TYPES for *_, table in filled)
    for number, name, rows, table in filled:
        if table is FLEETS and not (name or has_types):  # its Unit may be a measure
            table, has_types = TYPES, True
        if table is None:
            upstream = next((cell for cell in flat(rows) if isinstance(cell, CellError)), CellError.VALUE)
            raise BadCell(f"Range {number} has no table's headers. Include its header row, or {_NAME_IT}.", upstream)
        if table.key in found:
            first = found[table.key][0]
            raise BadCell(f"Ranges {first} and {number} both look like {table.name}. Leave one out, or {_NAME_IT}.")
        found[table.key] = number, rows
    return {key: rows for key, (_, rows) in found.items()}


def _named(name: str) -> Table:
    if fold(name) not in _TABLES:
        raise BadCell(f'There is no table "{name}". Enter one of {", ".join(t.name for t in _TABLES.values())}.')
    return _TABLES[fold(name)]


@lru_cache(2 * len(_TABLES))
def _recognised(rows: Grid) -> Table | None:
    sheet, glossary = Sheet(is_range=True), Glossary()
    sheet.extend((cell.value if isinstance(cell, CellError) else cell for cell in row) for row in rows)
    layout = recognise(sheet, glossary, is_a_file=True)
    if layout and layout.table is TYPES and as_project_table(sheet, FLEETS, glossary):
        return FLEETS
    return table_of(layout, glossary) if layout else None
