"""Which rows under a header are records, and which are totals, headings, footnotes or the header again."""

from bisect import bisect_left, bisect_right
from collections import Counter
from itertools import islice, zip_longest

from relxl.plant.model import Cell
from relxl.plant.names import some
from relxl.plant.problems import Problem, Severity
from relxl.sources.grid.cell_text import as_text, is_dash, shown
from relxl.sources.headers.header_row import Layout, labels_of
from relxl.sources.headers.meanings import sure_meanings
from relxl.sources.tables.total_rows import ADDITIVE, Totals


class Body:
    """The records of a table. `rows` holds their cells under their row numbers, with merged cells filled in."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.sheet = layout.sheet
        self.problems: list[Problem] = []
        assert layout.key_column is not None
        self._key = layout.key_column
        self.rows = {number: cells for number, cells in self.sheet.rows.items() if number > layout.last_row}
        self._drop_section_titles()
        self._fill_merged()
        self._drop_repeated_headers()
        self._drop_other_rows()
        self._drop_footnotes()
        self._drop_totals()
        self.sheet.check_size(len(self.rows))
        if self.sheet.separator:
            self._check_widths()

    def cell(self, number: int, column: int) -> Cell:
        cells = self.rows[number]
        return cells[column] if column < len(cells) else None

    def column(self, column: int) -> list[Cell]:
        return [cells[column] if column < len(cells) else None for cells in self.rows.values()]

    def columns(self) -> dict[int, list[Cell]]:
        """The cells of the records by column. Columns with neither a header nor a cell may be missing."""
        width = max(self.layout.headings) + 1
        columns = dict(enumerate(map(list, islice(zip_longest(*self.rows.values()), width))))
        # One far-flung cell must not cost a column for each that it has skipped.
        beyond = {
            index for cells in self.rows.values() for index in range(width, len(cells)) if cells[index] is not None
        }
        return columns | {index: self.column(index) for index in {*beyond, *self.layout.labels} - columns.keys()}

    def _report(self, number: int, column: int | None, message: str, severity: Severity) -> None:
        self.problems.append(Problem(self.sheet.place(number, column), message, severity))

    def _filled(self, number: int) -> list[int]:
        return [index for index, cell in enumerate(self.rows[number]) if cell is not None and as_text(cell)]

    def _drop_section_titles(self) -> None:
        for area in self.sheet.merged:
            spans_key = area.left <= self._key <= area.right and area.left < area.right
            if spans_key and area.top in self.rows and self._filled(area.top) == [area.left]:
                title = shown(self.rows.pop(area.top)[area.left])
                self._report(area.top, area.left, f"{title} is taken for a heading, not a record.", "note")

    def _fill_merged(self) -> None:
        """Gives each row of a merged area its value. Across columns it is not spread: they mean different things."""
        numbers = list(self.rows)
        for area in self.sheet.merged:
            value = self.sheet.cell(area.top, area.left)
            if area.top not in self.rows or value is None:
                continue
            covered = [index for index in self.layout.headings if area.left <= index <= area.right]
            below = numbers[bisect_right(numbers, area.top) : bisect_left(numbers, area.bottom + 1)]
            for number in below:
                cells = self.rows[number] = self.rows[number] + [None] * (area.left + 1 - len(self.rows[number]))
                cells[area.left] = value
            for index in covered:
                column = self.layout.headings[index].column
                if index > area.left and area.left in covered:
                    message = f"{column.name} is merged with the cell to its left, and read as blank. Unmerge them."
                    self._report(area.top, index, message, "warning")
                elif index > area.left:
                    self._report(
                        area.top, index, f"{column.name} is merged with another column. Unmerge them.", "error"
                    )
                elif below and column.key in ADDITIVE:
                    message = f"{column.name} is merged over {len(below) + 1} rows, and each is given {shown(value)}."
                    self._report(area.top, index, f"{message} If they share it, unmerge and divide it.", "warning")

    def _drop_repeated_headers(self) -> None:
        """The header where a printed page repeats it. One that differs starts a table that must not be misread."""
        layout = self.layout
        own = [labels_of(self.sheet.rows.get(number, ())) for number in range(layout.row, layout.last_row + 1)]
        known = {self.sheet.cell(layout.row, index) for index in layout.headings} - {None}
        for number in [number for number, key in zip(self.rows, self.column(self._key), strict=True) if key in known]:
            labels = labels_of(self.rows[number])
            if labels == own[0]:
                for below, expected in enumerate(own, number):
                    if below in self.rows and labels_of(self.rows[below]) == expected:
                        del self.rows[below]
            elif sum(bool(sure_meanings(label, layout.table)) for label in labels.values()) > max(len(labels) / 2, 1):
                del self.rows[number]
                message = f"This header differs from that in row {layout.row}. Bring the rows below under that one."
                self._report(number, None, message, "error")

    def _drop_other_rows(self) -> None:
        """Rows with nothing in a known column, and rules of dashes."""
        beside = []
        for number, key in zip(list(self.rows), self.column(self._key), strict=True):
            if (key is None or (isinstance(key, str) and not key[:1].isalnum())) and all(
                _is_rule(self.cell(number, index)) for index in self.layout.headings
            ):
                if not all(map(_is_rule, self.rows[number])):
                    beside.append(number)
                del self.rows[number]
        if beside:
            message = f"Rows with nothing in the columns of {self.layout.table.name} are not read: {some(beside)}."
            self._report(beside[0], None, message, "warning")

    def _drop_footnotes(self) -> None:
        """Lone cells at the end that an empty row parts from the table, and lines that are marked as comments."""
        if len(self.layout.headings) < 2:
            return
        numbers = [self.layout.last_row, *self.rows]
        start = len(numbers)
        for position in range(len(numbers) - 1, 1, -1):
            if len(self._filled(numbers[position])) > 1:
                break
            if numbers[position] - numbers[position - 1] > 1 and not self._continues_a_node(numbers[position]):
                start = position
        first_cells = zip(self.rows, self.column(0), strict=True)
        marked = [number for number, cell in first_cells if isinstance(cell, str) and cell.startswith(("# ", "* "))]
        for number in sorted({*numbers[start:], *(number for number in marked if len(self._filled(number)) == 1)}):
            column = self._filled(number)[0]
            text = shown(self.rows.pop(number)[column])
            self._report(number, column, f"{text} stands apart from the table, and is not read.", "warning")

    def _continues_a_node(self, number: int) -> bool:
        return self._filled(number) == [self.layout.column_of("inputs")]

    def _drop_totals(self) -> None:
        numbers = list(self.rows)
        totals = Totals(self.layout, list(self.rows.values()), self.column)
        for number in (numbers[position] for position in totals.doubtful):
            name = shown(self.cell(number, self._key))
            message = f"{name} is read as a name, as its row is not the sum of those above. If it is, delete the row."
            self._report(number, self._key, message, "warning")
        for number in (numbers[position] for position in totals.positions):
            self._report(number, None, "This row is taken for totals, and is not read.", "note")
            del self.rows[number]

    def _check_widths(self) -> None:
        """In a text file, a separator too many or too few moves every later value into the wrong column."""
        width = len(self.sheet.rows[self.layout.row])
        widths = Counter(map(len, self.rows.values()))
        usual = max(widths, key=lambda size: (widths[size], size == width), default=width)
        for number, cells in self.rows.items() if widths.keys() != {width} else ():
            counts = f"The row has {len(cells)} values and the header {width}"
            if len(cells) > width and (len(cells) > usual or any(map(as_text, cells[width:]))):
                cure = f"Put quotes around a value that holds {self.sheet.separator!r}, or add the missing header."
                self._report(number, None, f"{counts}. {cure}", "error")
            elif len(cells) < width == usual:
                self._report(number, None, f"{counts}; the last columns are read as blank. Check it.", "warning")


def _is_rule(cell: Cell) -> bool:
    """Whether a cell is blank, or part of a line drawn with signs."""
    return is_dash(as_text(cell).strip("=_+:*~`"))
