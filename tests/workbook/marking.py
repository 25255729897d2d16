"""Marks actions as a planner does, and reads what has become of the marks."""

from tests.workbook.books import HEADER_ROW, Editor, records, stored


def mark(book, action_id, **cells):
    """The keywords are status, note and until."""
    with Editor(book) as editor:
        sheet = editor["Actions"]
        columns = {header.value.split()[-1].lower(): header.column for header in sheet[HEADER_ROW]}
        row = next(cells[0].row for cells in sheet.rows if cells[columns["id"] - 1].value == action_id)
        for key, value in cells.items():
            sheet.cell(row, columns[key]).value = value


def decided(book, *keys):
    """The rows of Decisions as a viewer shows them. A blank Until or Ordered is None."""
    header, *rows = stored(book)["Decisions"]
    named = [dict(zip(map(str.lower, header), row, strict=True)) for row in rows if row[0]]
    keys = keys or ("action id", "status", "note")
    return [[row[key] if row[key] != "" or key not in ("until", "ordered") else None for key in keys] for row in named]


def listed(book):
    """The rows of Actions, by id."""
    return {row["Action id"]: row for row in records(stored(book)["Actions"])}
