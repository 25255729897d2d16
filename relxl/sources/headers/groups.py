"""A header above the headers, such as "Required" over "Stock", which is part of what the columns under it mean."""

from collections.abc import Iterator, Mapping

from relxl.plant.columns import MEASURED, Holds, Table
from relxl.sources.grid.cell_text import as_text
from relxl.sources.grid.sheet import Sheet
from relxl.sources.headers.meanings import Fit, Glossary, Heading
from relxl.sources.headers.qualifiers import Qualifier, has_maximum, is_doubtful_unit, qualifier

_MOST_WORDS = 4  # a longer text is a title
_MOST_ROWS = 2


class Groups:
    """The group headers over the header in `row`, whose key is in the column `key`."""

    def __init__(self, sheet: Sheet, row: int, key: int | None, table: Table, glossary: Glossary) -> None:
        self._sheet, self._key, self._table, self._glossary = sheet, key, table, glossary
        self._rows = {number: self._texts(number) for number in self._rows_above(row)}

    def _rows_above(self, row: int) -> Iterator[int]:
        for number in range(row - 1, row - 1 - _MOST_ROWS, -1):
            if number not in self._sheet.rows:
                return
            yield number

    def _texts(self, number: int) -> dict[int, str]:
        cells = self._sheet.rows[number]
        texts = {index: as_text(cell) for index, cell in enumerate(cells) if isinstance(cell, str) and cell.strip()}
        is_title = texts.keys() == {0} and not texts[0].isalpha()
        if is_title or any(":" in text for text in texts.values()):  # a title block has "Currency:", "EUR"
            return {}
        for area in self._sheet.merged:
            if area.top == number and area.left in texts:
                texts |= dict.fromkeys(range(area.left, area.right + 1), texts[area.left])
        # What stands over the key too is a title, or marks the fields of a form as "Required".
        over_key = texts.get(-1 if self._key is None else self._key)
        return {index: text for index, text in texts.items() if text != over_key and len(text.split()) <= _MOST_WORDS}

    def whole_label(self, index: int, label: str) -> str:
        """The label with its group, where the two name a column together or the group makes it something else."""
        found = self._glossary.meanings(label, self._table)
        if not found or found[0].column.holds not in MEASURED or found[0].fit is Fit.MAPPED:
            return label
        for texts in self._rows.values():
            if (group := texts.get(index)) and not label.startswith(group):
                both = f"{group} {label}"
                named = self._glossary.meanings(both, self._table)
                if (named and named[0].column is not found[0].column) or _changes(group, found[0], texts):
                    return both
        return label

    def maybe_over(self, index: int, heading: Heading, labels: Mapping[int, str]) -> Qualifier | None:
        """A group to the left of a count, which reached over it if its cells were merged before they were saved."""
        for number, texts in self._rows.items() if heading.column.holds is Holds.COUNT else ():
            start = max((left for left in texts if left <= index), default=index)
            is_open = not any(area.top == number and area.left <= start <= area.right for area in self._sheet.merged)
            is_unbroken = all(between in labels and between != self._key for between in range(start, index))
            if start < index and is_open and is_unbroken and (found := _changes(texts[start], heading, texts)):
                return found
        return None


def _changes(group: str, heading: Heading, row: Mapping[int, str]) -> Qualifier | None:
    is_unit = heading.with_unit(group) and not is_doubtful_unit(group, heading.column)
    return None if is_unit and not has_maximum(group, list(row.values())) else qualifier(group, heading.column)
