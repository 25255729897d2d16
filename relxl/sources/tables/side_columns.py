"""Columns that belong to no table, but say what a row is about: a store, a unit in the plant, a measure or a time."""

from enum import Flag, auto

from relxl.plant.names import fold
from relxl.plant.tables.shared_columns import listed
from relxl.sources.headers.header_row import Layout


class Side(Flag):
    STORE = auto()  # where spares lie
    UNIT = auto()  # where units work
    MEASURE = auto()  # what quantities are counted in
    RECEIVED = auto()  # beside a log's column of issues
    YEAR = auto()
    MONTH = auto()
    QUARTER = auto()
    SITE = STORE | UNIT


_HEADERS = {
    Side.STORE: "Storage location, SLoc, Stor. loc., Stor. location, LGORT, Storage bin, Bin, Bin location, Bin "
    "number, BINNUM, Store, Storeroom, STORELOC, Warehouse, Whse, Depot, Shelf, Rack, Stock location, Batch, CHARG, "
    "Lot, Lot number, LOTNUM, Valuation type, Special stock, Condition code, Lagerort, Lagerplatz, Skladové místo, "
    "Regál, Šarže, Склад, Sklad, Lager, LOrt, Charge",
    Side.UNIT: "Tag, Tag number, Tag no, Equipment, Equipment number, Equipment no, Equipment ID, Equipment tag, "
    "EQUNR, Asset, Asset number, Asset no, Asset ID, Asset tag, ASSETNUM, Functional location, Functional loc., FLOC, "
    "TPLNR, KKS, Position, Component, Component ID, Technischer Platz, Technické místo, Pozice, Позиция",
    Side.SITE: "Plant, Plnt, WERKS, Site, SITEID, Werk, Závod, Завод",
    Side.MEASURE: "Base unit of measure, Base unit, Unit of measure, Unit of measurement, Unit of issue, Unit of "
    "entry, Issue unit, ISSUEUNIT, UoM, Base UoM, U/M, BUn, EUn, MEINS, Unit, Units, Measure, ME, BME, Mengeneinheit, "
    "Basismengeneinheit, Einheit, MJ, Měrná jednotka, Jednotka, Ед. изм., Единица измерения, "
    "Basis-ME, EME, Erfassungsmengeneinheit, ZMJ, Základní měrná jednotka, БЕИ",
    Side.YEAR: "Year, Calendar year, Rok, Jahr, Год",
    Side.MONTH: "Month, Calendar month, Měsíc, Monat, Месяц",
    Side.QUARTER: "Quarter, Qtr, Čtvrtletí, Quartal, Квартал",
    Side.RECEIVED: "Received, Receipts, In, Qty in, Qty received, Quantity received, Received qty, Příjem, Zugang, "
    "Приход",
}
_SIDES = {fold(header): side for side, headers in _HEADERS.items() for header in listed(headers)}
_EITHER = frozenset(map(fold, listed("Location, Area, Serial number, Serial no, S/N, Umístění, Standort")))


def side_of(label: str) -> Side | None:
    return _SIDES.get(fold(label))


def column_saying(layout: Layout, side: Side) -> int | None:
    """The first column with such a header, whether or not a table reads it."""
    return next((index for index, label in layout.labels.items() if side_of(label) is side), None)


def side_columns(layout: Layout) -> dict[int, Side]:
    """What each such column says, by the sheet's column."""
    unknown = {index: fold(label) for index, label in layout.labels.items() if index not in layout.headings}
    sides = {index: _SIDES[label] for index, label in unknown.items() if label in _SIDES}
    is_of_a_store = "stock" in layout.keys or Side.STORE in sides.values()
    either = Side.STORE if is_of_a_store else Side.UNIT
    return sides | {index: either for index, label in unknown.items() if label in _EITHER}
