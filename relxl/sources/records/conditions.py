"""Stock that a stores list marks as unfit for use, and equipment that its list marks as not installed."""

from relxl.plant.names import fold, quoted, some
from relxl.plant.tables import COMPONENTS
from relxl.plant.tables.shared_columns import listed
from relxl.sources.headers.meanings import Glossary
from relxl.sources.records.parts import Part
from relxl.sources.tables.discovery import Told

_HEADERS = frozenset(
    map(
        fold,
        listed("Condition, Condition code, Status, Stock status, Stock type, Valuation type, Zustand, Stav, Состояние")
        + listed("System status, Systemstatus, Systémový status, Asset status, Equipment status"),
    )
)
_UNFIT = frozenset(
    map(
        fold,
        listed(
            "defective, defect, faulty, failed, broken, damaged, scrap, scrapped, unserviceable, blocked, quarantine, "
            "for repair, in repair, awaiting repair, defekt, gesperrt, vadný, vadné, неисправен, брак"
        ),
    )
)
_NOT_INSTALLED = frozenset(
    map(
        fold,
        listed(
            "decommissioned, dismantled, removed, retired, disposed, scrapped, inactive, spare, in store, in stock, "
            "ausgebaut, stillgelegt, verschrottet, vyřazeno, demontováno, демонтирован, списан"
        ),
    )
)
# In the warehouse, inactive and marked for deletion, in English and German. A unit has several statuses at once.
_SAP_NOT_INSTALLED = frozenset(listed("ESTO, INAK, DLFL, ELAG, LÖVM"))


def leave_out_unfit(part: Part, glossary: Glossary, has_systems: bool) -> None:
    """Beside a Structure, or on a sheet that is named for its table, a unit is meant whatever its status."""
    labels = part.found.layout.labels
    is_counted = part.table is COMPONENTS or part.has_a_row_for_each_unit
    is_meant = part.table is COMPONENTS and (has_systems or part.found.told is Told.NAME)
    for column, label in labels.items():
        if fold(label) in _HEADERS and not glossary.is_mapped(label):
            if not is_counted:
                _leave_out_stock(part, column)
            elif not is_meant:
                _leave_out_units(part, column)


def _leave_out_stock(part: Part, column: int) -> None:
    texts = part.texts(column)
    is_unfit = texts.map(fold).isin(_UNFIT) & (part.rows.stock > 0)
    if is_unfit.any():
        part.rows = part.rows.assign(stock=part.rows.stock.mask(is_unfit, 0))
        message = (
            f"Units that are {quoted(texts[is_unfit].unique())} are not counted as Stock, for "
            f"{quoted(part.rows.type[is_unfit].unique())}. Enter under In repair those that will come back."
        )
        part.report(part.found.layout.sheet.place(part.origin.header_row, column), message, "warning")


def _leave_out_units(part: Part, column: int) -> None:
    texts, layout = part.texts(column), part.found.layout
    is_out = texts.map(lambda text: fold(text) in _NOT_INSTALLED or not _SAP_NOT_INSTALLED.isdisjoint(text.split()))
    if is_out.any():
        message = (
            f"Units that are {quoted(texts[is_out].unique())} are not counted as installed: rows "
            f'{some(texts.index[is_out])}. To count them, give --map "{layout.labels[column]}=".'
        )
        part.keep(~is_out.to_numpy(bool))
        part.report(layout.sheet.place(part.origin.header_row, column), message, "warning")
