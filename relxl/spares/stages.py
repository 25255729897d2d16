"""The three stages of a type's life."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from relxl.arguments import InputError
from relxl.dates import dates


def life_stage(as_of: Any, production_end: Any = None, support_end: Any = None) -> NDArray[np.str_]:
    """I while a type can be bought, II while it can only be repaired, III when the shelf is all there is.

    >>> life_stage(["2026-12-31", "2027-01-01", "2032-01-01"], "2027-01-01", "2032-01-01").tolist()
    ['I', 'II', 'III']
    """
    today = dates("as_of", as_of)
    production_end, support_end = dates("production_end", production_end), dates("support_end", support_end)
    if np.isnat(today).any():
        raise InputError("as_of is blank. Enter a date such as 2027-01-01.")
    if np.any(support_end < production_end):
        raise InputError("support_end is before production_end. Check the order of the two dates.")
    return np.select([today >= support_end, today >= production_end], ["III", "II"], "I")[()]
