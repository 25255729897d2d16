"""What an update did to one table, in lines whose length does not grow with the table."""

from collections import defaultdict
from dataclasses import dataclass, field

from relxl.plant.model import Cell
from relxl.plant.names import quoted, some
from relxl.sources.grid.cell_text import as_text

_MOST_NAMES, _MOST_CELLS, _MOST_COLUMNS = 10, 3, 12


@dataclass
class TableChanges:
    table: str
    added: list[str] = field(default_factory=list)  # a name for each new row
    cells: dict[str, list[tuple[str, Cell, Cell]]] = field(default_factory=lambda: defaultdict(list))  # by header
    new_columns: list[str] = field(default_factory=list)
    replaced: list[str] = field(default_factory=list)  # the names whose rows have given way to others
    known: int = 0  # rows of the source that were there already
    kept: list[str] = field(default_factory=list)  # the names that the source lacks

    def __bool__(self) -> bool:
        return bool(self.added or self.cells or self.new_columns or self.replaced)

    def lines(self) -> list[str]:
        lines = [f"{len(self.added):,} added: {named(self.added)}"] * bool(self.added)
        lines += [f"new columns: {some(self.new_columns, _MOST_NAMES)}"] * bool(self.new_columns)
        for header, cells in list(self.cells.items())[:_MOST_COLUMNS]:
            each = (f'"{name}" from {written(old)} to {written(new)}' for name, old, new in cells[:_MOST_CELLS])
            more = f" and {len(cells) - _MOST_CELLS:,} more" * (len(cells) > _MOST_CELLS)
            lines.append(f"{header} changed for {len(cells):,}: {', '.join(each)}{more}")
        if rest := list(self.cells.values())[_MOST_COLUMNS:]:
            lines.append(f"{sum(map(len, rest)):,} cells changed in {len(rest):,} more columns")
        lines += [f"rows replaced for {named(self.replaced)}"] * bool(self.replaced)
        lines = lines or ["no change"]
        lines += [f"{self.known:,} there already, and not counted again"] * bool(self.known)
        lines += [f"{len(self.kept):,} not in the source, and kept: {named(self.kept)}"] * bool(self.kept)
        return [f"{self.table}: {line}." for line in lines]


def named(names: list[str]) -> str:
    return quoted(dict.fromkeys(names), _MOST_NAMES)


def written(cell: Cell) -> str:
    text = f"{cell:.10g}" if isinstance(cell, float) else as_text(cell)
    return (f"{text[:30]}…" if len(text) > 30 else text) or "blank"
