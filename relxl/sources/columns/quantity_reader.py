"""The cells of a column of numbers to its values, in hours, per hour or plain."""

import re
from datetime import date, time, timedelta
from decimal import Decimal
from functools import cached_property
from types import NoneType

import numpy as np

from relxl.arguments import Floats
from relxl.plant.columns import Holds
from relxl.plant.model import Cell
from relxl.plant.units import PERCENT, Unit
from relxl.sources.columns.column_reader import CellError, ColumnError, ColumnReader, only
from relxl.sources.grid.cell_text import as_text, shown
from relxl.sources.grid.number_formats import format_words, is_percent, shows_thousands
from relxl.sources.grid.sheet import Styled
from relxl.sources.headers.meanings import UNIT_CHOICES
from relxl.sources.notation.numbers import Mark, Written, decimal_marks, parse_number
from relxl.sources.notation.units import PLAIN, currency, unit_of, without_percent

_PLAIN_TEXT = re.compile(r"[0-9.,eE+\-\n]*")
_TWO_WAYS = re.compile(r"^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$", re.MULTILINE)
_SECOND_NUMBER = re.compile(r"(?!1 ?/|10[-−^⁻³⁴-⁹])[0-9_]")  # "3 10 d" is not 30 days, but "3 1/h" is a rate
_CLOCK = re.compile(r"([0-9]{1,9}):([0-5][0-9])(?::([0-5][0-9]))?")

# Under a percent header, a range whose numbers are all below this may well hold cells formatted as percentages.
_LIKELY_A_FRACTION = 0.2
# A bare number from here up, in a column of shares, is a percentage without its sign.
_LIKELY_A_PERCENTAGE = 5


class QuantityReader(ColumnReader):
    """Reads a column of counts, prices, shares, durations or rates."""

    def read(self) -> Floats:
        column = self.heading.column
        self.unit = self.heading.unit or column.bare_unit
        self._bare: list[float] = []
        self._percentages = 0
        self._currencies = {self.heading.currency} - {""}
        numbers = self._all_plain()
        if numbers is None:
            values = np.array(self.each(self._value, np.nan), dtype=np.float64)
        else:
            with np.errstate(over="ignore"):  # what becomes infinite is refused below
                values = numbers * self.unit.factor if self.unit else numbers
        if self.unit and self.unit.is_percent:
            self._check_percent_header(self.unit, np.array(self._bare) if numbers is None else numbers)
        elif column.holds is Holds.FRACTION and self._percentages:
            self._check_bare_shares()
        if len(self._currencies) > 1:
            message = (
                f"{column.name} mixes {' and '.join(sorted(self._currencies))}. Convert the prices to one currency."
            )
            self.findings.append((None, message, "error"))
        return self._within_bounds(values)

    def _all_plain(self) -> Floats | None:
        """The fast path: the cells as numbers, if none of them needs a closer look."""
        column, cells = self.heading.column, self.cells
        kinds = set(map(type, cells))
        if (column.required and NoneType in kinds) or (column.holds is Holds.DURATION and not self.unit):
            return None
        if column.holds is Holds.FRACTION and (self.unit or column.bounds.high > 1):
            return None
        if kinds <= {float, int, NoneType}:
            return np.array(cells, dtype=np.float64)
        if not kinds <= {str, NoneType}:
            return None
        texts = [cell for cell in set(cells) if isinstance(cell, str)]
        text = "\n".join(texts)
        marks = [mark for mark in ".," if mark in text]
        if len(marks) > 1 or not _PLAIN_TEXT.fullmatch(text):
            return None
        if marks and self.context.notation.decimal and _TWO_WAYS.search(text):
            return None
        if marks and marks[0] not in _TWO_WAYS.sub("", text):  # nothing proves that this is the decimal mark
            return None
        try:
            numbers: dict[Cell, float] = {None: np.nan} | {cell: float(cell.replace(",", ".")) for cell in texts}
        except ValueError:
            return None
        if marks == [","]:
            self.remarks["decimal comma"] = None
        return np.fromiter(map(numbers.__getitem__, cells), np.float64, len(cells))

    def _value(self, cell: Cell) -> float | None:
        if isinstance(cell, Styled):
            return self._styled(cell)
        if isinstance(cell, int | float) and not isinstance(cell, bool):
            return self._in_header_unit(float(cell))
        if isinstance(cell, str):
            text = as_text(cell)
            return None if self.is_unknown(text) else self._written(text)
        if self.heading.column.holds is Holds.DURATION and isinstance(cell, time):
            return cell.hour + cell.minute / 60 + cell.second / 3600
        if self.heading.column.holds is Holds.DURATION and isinstance(cell, timedelta):
            return cell / timedelta(hours=1)
        if isinstance(cell, date):
            raise CellError(
                "A spreadsheet may have turned a number such as 1.5 into a date. Clear its format and retype it."
            )
        raise CellError

    def _styled(self, cell: Styled) -> float:
        if is_percent(cell.number_format):
            return self._share(float(cell))
        words, holds = format_words(cell.number_format), self.heading.column.holds
        if holds is Holds.MONEY and (code := currency(words)):
            self._currencies.add(code)
        # A comma after the digits shows thousands: "kh" then names the number shown, not the one stored.
        unit = None if shows_thousands(cell.number_format) else unit_of(words, self.heading.column)
        if unit is None or unit is PLAIN or unit == self.heading.unit:
            return self._in_header_unit(float(cell))
        if self.heading.unit and unit != PERCENT:
            raise CellError(f"Its format says {unit.name} and its header {self.heading.unit.name}. Make them agree.")
        return self._with_unit(float(cell), words)

    def _written(self, text: str) -> float:
        if self.heading.column.holds is Holds.DURATION and (clock := _CLOCK.fullmatch(text)):
            return int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600
        written = parse_number(text)
        if written is None or _SECOND_NUMBER.match(written.unit):
            raise CellError
        return self._with_unit(self._settle_mark(written), written.unit)

    def _with_unit(self, number: float, text: str) -> float:
        holds = self.heading.column.holds
        unit = unit_of(text, self.heading.column) if text else PLAIN
        if unit is None or (unit is PLAIN and text and holds not in (Holds.COUNT, Holds.MONEY)):
            raise CellError
        if holds is Holds.MONEY and (code := currency(text)):
            self._currencies.add(code)
            if unit is PLAIN and self.heading.unit and not self.heading.unit.name.startswith("per "):
                raise CellError(f"Its header says {self.heading.unit.name}. Enter a plain number of those.")
        elif unit is PLAIN and text and not text[0].isalpha():  # "-5-"
            raise CellError
        if unit is PLAIN and self.heading.column.per and re.search(r"/|\bper\b", text):  # it names its own time
            return number
        if unit is PLAIN:
            return self._in_header_unit(number)
        if unit == PERCENT:
            return self._share(_hundredth(number))
        self.remarks["units in the cells"] = None
        return number * unit.factor

    def _share(self, share: float) -> float:
        """The value of a cell that shows a percentage."""
        self._percentages += 1
        column, unit = self.heading.column, self.heading.unit
        if column.holds is Holds.FRACTION:
            return share
        if column.holds is not Holds.RATE:
            raise CellError
        per_time = without_percent(unit) if unit and unit.is_percent else unit
        if per_time is None or (per_time is unit and per_time.name != "1/year"):
            raise ColumnError(f'A percentage needs its time: write the header as "{column.name} [%/year]".')
        return share * per_time.factor

    def _in_header_unit(self, number: float) -> float:
        column = self.heading.column
        self._bare.append(number)
        if self.unit:
            return _hundredth(number) if self.unit == PERCENT else number * self.unit.factor
        if column.holds is Holds.DURATION and number != 0:
            flag = (
                f' or --map "{self.label}={column.header()}"' if self.label and not self.context.sheet.is_range else ""
            )
            raise ColumnError(
                f'It has no unit, and could be hours, days or years. Write "{number:g} {column.unit.name}", '  # type: ignore[union-attr]
                f'or name the true unit once, as in "{column.header()}"{flag}.'
            )
        if column.holds is Holds.FRACTION and number >= _LIKELY_A_PERCENTAGE:
            raise CellError(self._percent_cure(number))
        return number

    def _percent_cure(self, number: float) -> str:
        column = self.heading.column
        return f"Enter {column.wanted}." + (f" For {number:g} percent, write {number:g}%." if number <= 100 else "")

    @cached_property
    def _marks(self) -> set[Mark]:
        return decimal_marks(self.cells)

    def _settle_mark(self, written: Written) -> float:
        if written.point is not None and written.point == written.comma:
            return written.point
        mark = written.mark or only(self._marks) or self._mark_from_outside(written)
        if not written.mark and self.context.notation.decimal not in (None, mark):
            self.warn(f"Other numbers in the column prove a decimal {mark}, so --decimal is not followed here.")
        number = written.point if mark == "point" else written.comma
        assert number is not None
        if mark == "comma" or not written.mark:
            self.remarks[f"decimal {mark}"] = None
        return number

    def _mark_from_outside(self, written: Written) -> Mark:
        """The decimal mark of a number such as 1.234, which its own column does not settle."""
        assert written.point is not None
        assert written.comma is not None
        context, holds = self.context, self.heading.column.holds
        if mark := context.notation.decimal if self._marks else context.decimal:
            return mark
        as_decimal: Mark = "point" if abs(written.point) < abs(written.comma) else "comma"
        small, large = sorted([written.point, written.comma], key=abs)
        if holds is Holds.FRACTION and self.unit and not self.unit.is_percent and large * self.unit.factor <= 1:
            return "comma" if as_decimal == "point" else "point"  # 2,000 hours a year
        is_quantity = self.heading.column.bounds.low < 0
        if holds in (Holds.FRACTION, Holds.NUMBER) and not is_quantity:  # never in the thousands
            return as_decimal
        if holds is Holds.COUNT and not small.is_integer():
            return "comma" if as_decimal == "point" else "point"
        if as_decimal == "point" and context.sheet.separator == "," and not self._marks:
            return "point"
        cure = "Enter it as a number" if context.sheet.is_range else "Give --decimal point or --decimal comma"
        raise ColumnError(
            f"That is {small:g} or {large:g}, and nothing in the table tells whether its decimal mark is a point or "
            f"a comma. {cure}, or write it without a thousands separator."
        )

    def _check_percent_header(self, unit: Unit, bare: Floats) -> None:
        """Under a header in percent, 0.05 may be 0.05% or a 5% that has lost its format."""
        column = self.heading.column
        largest = np.nanmax(bare, initial=0.0)
        if self._percentages and largest == 0:
            self.unit = without_percent(unit)
            self.remarks["percentages"] = None
        plain = column.header(without_percent(unit))
        doubt = f"{column.name} has numbers such as {largest:g}, which may mean {largest:g}% or {largest * 100:g}%."
        if self.heading.unit_is_implied and 0 < largest <= 1:
            self.findings.append((None, f"{doubt} Name the unit in the header: {UNIT_CHOICES[column.holds]}.", "error"))
        elif self.context.sheet.is_range and 0 < largest < 1:
            cure = f'A range hides the format of its cells. Write the header as "{plain}" and enter percentages.'
            self.findings.append((None, f"{doubt} {cure}", "error" if largest < _LIKELY_A_FRACTION else "warning"))
        elif self._percentages and 0 < largest < 1:
            self.warn(f"{doubt} They are read as the first. Give every cell its % sign.")

    def _check_bare_shares(self) -> None:
        """Among percentages, 0.5 is 50% unless it has lost its sign."""
        for number in [number for number in self._bare if 0.25 <= number <= 1][:1]:
            message = f"{self.heading.column.name} has {number:g} among percentages, which is read as {number:.0%}."
            self.warn(f"{message} Give every cell its % sign.")

    def _within_bounds(self, values: Floats) -> Floats:
        column = self.heading.column
        valid = column.bounds.admit(values)
        if column.holds is Holds.COUNT:
            whole = np.round(np.where(valid, values, 0.0))
            valid &= (np.abs(np.where(valid, values, 0.0) - whole) < 1e-9) & (whole < 2**53)  # formulas leave dust
            values = np.where(valid, whole, values)
        for position in np.flatnonzero(~valid & ~np.isnan(values)).tolist():
            is_bare = column.holds is Holds.FRACTION and not self.unit and "%" not in shown(self.cells[position])
            self.refuse(position, self._percent_cure(values[position]) if is_bare and values[position] >= 1 else "")
        return np.where(valid, values + 0.0, np.nan)


def _hundredth(number: float) -> float:
    """The same float that typing the fraction gives: 1.1 / 100 is not 0.011."""
    return float(Decimal(repr(number)).scaleb(-2))
