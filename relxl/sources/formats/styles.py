"""Stored numbers and error codes to the cells that a spreadsheet shows for them."""

from datetime import date, datetime, time
from functools import lru_cache

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.datetime import from_excel

from relxl.plant.model import Cell
from relxl.sources.grid.number_formats import is_telling
from relxl.sources.grid.sheet import Styled

# The codes of the error values in the binary formats.
ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


def format_code(number: int, custom: dict[int, str]) -> str:
    return custom.get(number) or BUILTIN_FORMATS.get(number, "General")


def formatted(number: float, code: str, epoch: date) -> Cell:
    """A stored number as the date, the duration or the percentage that its format makes of it."""
    if not _is_date(code):
        return Styled(number, code) if is_telling(code) else number
    if 0 <= number < (date.max - epoch).days + 1:
        moment: Cell = from_excel(number, datetime.combine(epoch, time()), timedelta=is_timedelta_format(code))
        return moment
    return number


_is_date = lru_cache(maxsize=1024)(is_date_format)
