"""Headers whose meaning only the rest of the export tells."""

import re

from relxl.plant.names import fold
from relxl.plant.tables import HISTORY, LOG, TYPES
from relxl.plant.tables.records import ISSUE
from relxl.plant.tables.shared_columns import listed
from relxl.sources.grid.cell_text import as_text, says_unknown
from relxl.sources.headers.header_row import Layout
from relxl.sources.headers.meanings import Fit, Glossary, Heading
from relxl.sources.notation.periods import names_a_time, periods_named
from relxl.sources.records.movement_types import kind_of
from relxl.sources.tables.recognition import first_texts
from relxl.sources.tables.side_columns import Side, column_saying, side_columns, side_of

_QUANTITIES = frozenset(
    map(fold, listed("Qty, Quantity, Count, Počet, Počet kusů, Množství, Anzahl, Menge, Количество"))
)
_STORES = ("stock", "store", "inventory", "sklad", "zasob", "lager", "bestand", "склад")
_OF_A_PARTS_LIST = frozenset({"failure_rate", "mtbf", "failures"})
_CODE = re.compile(r"0[0-9]+|[^\W\d].*")  # unlike a count


def settle_in_context(layout: Layout, name: str, glossary: Glossary) -> None:
    """`name` is that of the sheet or the file."""
    if layout.table is TYPES:
        _store_or_stock(layout, glossary)
        _quantity_in_store(layout, name)
    elif layout.table is HISTORY:
        _spell_out_periods(layout, glossary)
    elif layout.table is LOG and "movement" not in layout.keys:
        _find_movements(layout, glossary)


def _store_or_stock(layout: Layout, glossary: Glossary) -> None:
    """The words Sklad and Lager head the stock in a list of parts, and the number of the store in an export."""
    index = layout.column_of("stock")
    if index is None or side_of(label := layout.labels[index]) is not Side.STORE or glossary.is_mapped(label):
        return
    rivals = {at: rival for at, rival in layout.rivals.items() if rival.column.key == "stock"}
    quantity, texts = layout.column_of("installed"), first_texts(layout, index)
    has_quantity = quantity is not None and fold(layout.labels[quantity]) in _QUANTITIES
    are_codes = 2 * sum(bool(_CODE.fullmatch(text)) and not says_unknown(text) for text in texts) > len(texts)
    if rivals or (has_quantity and are_codes):
        del layout.headings[index]
        if rivals:
            best = max(rivals, key=lambda at: rivals[at].fit)
            layout.headings[best] = layout.rivals.pop(best)
        layout.report(index, f'"{label}" is read as the store. If it is the Stock, give --map "{label}=Stock".', "note")
    elif has_quantity and quantity is not None and not layout.keys & _OF_A_PARTS_LIST:
        message = f'"{label}" is read as Stock. If it is the number of the store, and "{layout.labels[quantity]}"'
        layout.report(index, f'{message} is the Stock, give --map "{label}=".', "warning")


def _quantity_in_store(layout: Layout, name: str) -> None:
    """In a list of the store, a plain "Qty" is the stock, and not what is installed."""
    index, sides = layout.column_of("installed"), set(side_columns(layout).values())
    if index is None or layout.headings[index].fit is not Fit.LOOSE or fold(layout.labels[index]) not in _QUANTITIES:
        return
    is_of_a_store = Side.STORE in sides or (Side.UNIT not in sides and any(word in fold(name) for word in _STORES))
    if is_of_a_store and not layout.keys & {"stock", *_OF_A_PARTS_LIST}:
        layout.headings[index] = Heading(TYPES.by_key["stock"], Fit.LOOSE)


def _spell_out_periods(layout: Layout, glossary: Glossary) -> None:
    """Under Month, "Jan-26" is no day. Beside a Year, a Month or a Quarter may be a number."""
    taken, sheet = layout.column_of("period_end"), layout.sheet
    year, month, quarter = (column_saying(layout, side) for side in (Side.YEAR, Side.MONTH, Side.QUARTER))
    index = quarter if month is None else month
    if (
        index is None
        or taken is None
        or taken not in (year, month, quarter)
        or glossary.is_mapped(layout.labels[index])
    ):
        return
    layout.headings[index] = layout.headings.pop(taken)
    layout.rivals = {at: rival for at, rival in layout.rivals.items() if at not in (year, month, quarter)}
    for number in list(layout.rows_below):
        text = as_text(sheet.cell(number, index))
        if year is not None and text and not names_a_time(text, sheet.epoch):
            text = f"{'Q' * (month is None and text.isdigit())}{text} {as_text(sheet.cell(number, year))}"
        if period := periods_named({0: text}, sheet.epoch).get(0):
            sheet.put(number, index, period.end)


def _find_movements(layout: Layout, glossary: Glossary) -> None:
    """A column of issues and receipts is the Movement under any header, even under "Type" beside an "Item"."""
    item = next((index for index, rival in layout.rivals.items() if rival.column.key == "type"), None)
    for index, label in layout.labels.items():
        is_free = index not in layout.headings or (index == layout.key_column and item is not None)
        kinds = [kind_of(text, {}) for text in first_texts(layout, index)] if is_free else []
        if ISSUE in kinds and 4 * kinds.count(None) < len(kinds) and not glossary.is_mapped(label):
            if item is not None and index == layout.key_column:
                layout.headings[item] = layout.rivals.pop(item)
            layout.headings[index] = Heading(LOG.by_key["movement"], Fit.ALIAS)
            layout.rivals.pop(index, None)
            layout.report(index, f'"{label}" is read as Movement, as it holds movement types.', "note")
            return
