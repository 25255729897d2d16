"""The cells of a column of dates to its days, with the order of day and month decided for the column."""

from collections.abc import Iterable
from datetime import date, datetime
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from relxl.plant.model import Cell
from relxl.sources.columns.column_reader import CellError, ColumnError, ColumnReader, only
from relxl.sources.grid.cell_text import as_text, shown
from relxl.sources.notation import dates
from relxl.sources.notation.dates import Order

_UNIX_DAY_0 = date(1970, 1, 1).toordinal()
_NO_DATE = np.iinfo(np.int64).min  # NaT


class DateReader(ColumnReader):
    def read(self) -> NDArray[np.datetime64]:
        days = np.array(self.each(self._date, _NO_DATE), dtype=np.int64)
        self._check_for_swapped_dates()
        return days.view("datetime64[D]").astype("datetime64[s]")

    def _date(self, cell: Cell) -> int | None:
        """Days since 1970."""
        is_end, epoch = self.heading.column.is_end, self.context.sheet.epoch
        if isinstance(cell, date):
            day = cell.date() if isinstance(cell, datetime) else cell
            if day.year >= dates.FIRST_YEAR:
                return day.toordinal() - _UNIX_DAY_0
            cell = (day - epoch).days  # a year typed into a cell with a date format shows as a day in 1905
        if isinstance(cell, int | float) and not isinstance(cell, bool):
            written = dates.date_from_number(cell, is_end, epoch)
        elif self.is_unknown(as_text(cell)):
            return None
        else:
            written = self._written_dates.get(cell)
        if written is None:
            raise CellError
        if written.remark:
            self.remarks[written.remark] = None
        return self._settle(written).toordinal() - _UNIX_DAY_0

    @cached_property
    def _written_dates(self) -> dict[Cell, dates.Written | None]:
        texts: Iterable[Cell] = {*self.cells, *self.context.dates}
        is_end, epoch = self.heading.column.is_end, self.context.sheet.epoch
        return {text: dates.parse_date(as_text(text), is_end, epoch) for text in texts if isinstance(text, str)}

    @cached_property
    def _orders(self) -> dict[bool, set[Order]]:
        """The orders that the column proves, for dates with dots and for the others: a hand-kept one may mix them."""
        orders: dict[bool, set[Order]] = {True: set(), False: set()}
        for written in self._written_dates.values():
            if written and written.order:
                orders[written.is_dotted].add(written.order)
        return orders

    def _settle(self, written: dates.Written) -> date:
        if written.dmy and written.dmy == written.mdy:
            return written.dmy
        proved = self._orders[written.is_dotted]
        stated = self.heading.date_order or self.context.notation.date_order
        order = only(proved) or stated or ("dmy" if written.is_dotted and not proved else None)
        if order is None:
            raise ColumnError(self._order_cure(written, is_mixed=bool(proved)))
        day = written.dmy if order == "dmy" else written.mdy
        words = "day before month" if order == "dmy" else "month before day"
        if day is None:
            raise CellError(f"The other dates have the {words}. Write it so, or as 2031-12-31.")
        self.remarks[words] = None
        if stated not in (None, order):
            self.warn(f"Other dates in the column prove the {words}, so the stated order is not followed here.")
        return day

    def _check_for_swapped_dates(self) -> None:
        """A spreadsheet that expects the other order turns 01/06/2028 into the wrong date, and leaves 30/06 as text."""
        texts = [written for written in self._written_dates.values() if written and written.dmy != written.mdy]
        if not texts or not all(written.order for written in texts):
            return
        days = [cell for cell in self.cells if isinstance(cell, date) and cell.day != cell.month]
        if days and all(day.day <= 12 for day in days):
            self.warn(
                f"{self.heading.column.name} has text where the day is above 12, and dates where it is not. The "
                f"spreadsheet may have swapped their day and month: check {shown(days[0])}, and retype the text."
            )

    def _order_cure(self, written: dates.Written, is_mixed: bool) -> str:
        if is_mixed:
            return "Some dates in this column have the day first and some the month. Write them as 2031-12-31."
        cure = "Enter real dates" if self.context.sheet.is_range else "Give --date-order dmy or --date-order mdy"
        return (
            f"That is {written.dmy} or {written.mdy}, and no date in the column tells whether the day or the month "
            f"comes first. {cure}, or write them as 2031-12-31."
        )
