"""The flags that said how to read the exports, on a sheet where the planner can see and edit them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

from relxl.plant.names import fold
from relxl.plant.problems import Place, Problem, SourceError
from relxl.sources.grid.cell_text import as_text
from relxl.workbook import look
from relxl.workbook.sheets.inputs.columns import TEXT
from relxl.workbook.xlsx.listing import Listed
from relxl.workbook.xlsx.package import EditablePackage
from relxl.workbook.xlsx.sheet import Sheet
from relxl.workbook.xlsx.stored import StoredCells

KEY, NAME = "flags", "Update flags"

_MAP, _SHEET, _SUM = "--map", "--sheet", "--sum"
_HELP = (
    "relxl update reads your exports with these flags. Edit a row, clear it or add one: --map with header=meaning, "
    "--sheet with sheet=table, or --sum with yes or no."
)
_SPARE_ROWS = 5


@dataclass(frozen=True)
class Flags:
    mapping: Sequence[str] = ()
    sheets: Sequence[str] = ()
    sum_rows: bool = False

    def rows(self) -> list[tuple[str, str]]:
        texts = [*((_MAP, text) for text in self.mapping), *((_SHEET, text) for text in self.sheets)]
        return texts + [(_SUM, "yes")] * self.sum_rows

    @classmethod
    def of(cls, rows: Iterable[tuple[str, str]]) -> Self:
        """Of two rows about one header or one sheet, the later holds."""
        last = list({subject(*row): row for row in rows}.values())
        mapping, sheets, sums = (tuple(text for flag, text in last if flag == each) for each in (_MAP, _SHEET, _SUM))
        return cls(mapping, sheets, any(fold(text) != "no" for text in sums))


NO_FLAGS = Flags()


def subject(flag: str, text: str) -> tuple[str, str]:
    """What a flag is about."""
    return flag, " ".join(text.rpartition("=")[0].casefold().split())


def typed(flag: str, text: str) -> str:
    """A flag as on a command line, which is also the place that messages give it."""
    return flag if flag == _SUM else f'{flag} "{text}"'


def write_flags(sheet: Sheet, flags: Flags) -> None:
    names, texts = zip(*flags.rows(), *[(None, None)] * _SPARE_ROWS, strict=True)
    columns = [Listed("flag", "Flag", names, TEXT, width=12), Listed("value", "Value", texts, TEXT, width=60)]
    look.fit(look.table(sheet, 1, [replace(column, header_fill=look.INPUT_HEADER) for column in columns]))
    # Elsewhere a spreadsheet would take a typed --map for a formula.
    sheet.column_styles |= dict.fromkeys(range(len(columns)), replace(TEXT, fill=None, rule=None))
    sheet.put(1, len(columns), _HELP, look.PROSE)
    sheet.set_width(len(columns), 90)
    sheet.layout.sheet_properties.tabColor = "FFFFC000"
    look.set_page(sheet)


def stored_flags(package: EditablePackage, title: str | None) -> dict[int, tuple[str, str]]:
    """Each flag and its value, under the number of its row."""
    if title is None:
        return {}
    cells = {(cell.row, cell.column): as_text(cell.value) for cell in StoredCells(package).of(package.sheets()[title])}
    numbers = sorted({row for (row, column), text in cells.items() if row > 1 and column < 2 and text})
    rows = {row: (f"--{fold(cells.get((row, 0), ''))}", cells.get((row, 1), "").strip('"')) for row in numbers}
    problems = [
        Problem(Place(sheet=title, row=row), f"This is no flag that relxl can use. {_HELP}")
        for row, (flag, text) in rows.items()
        if flag not in (_MAP, _SHEET, _SUM) or (flag == _SUM and fold(text) not in ("yes", "no", ""))
    ]
    if problems:
        raise SourceError(problems)
    return {row: (flag, text) for row, (flag, text) in rows.items() if text or flag == _SUM}
