"""How Weibull_fit takes its columns."""

import numpy as np
import pytest

from relxl_udfs.cells import CellError
from relxl_udfs.excel import Last_error, Weibull_fit
from relxl_udfs.functions import FUNCTIONS
from tests.reliability.exact_fit import exact_fit

(EXAMPLE,) = FUNCTIONS["Weibull_fit"].examples


def down(*cells):
    return [[cell] for cell in cells]


def test_the_example_solves_the_likelihood_equations():
    rows = list(zip(*EXAMPLE.arguments[:4], strict=True))
    assert EXAMPLE.gives == pytest.approx(np.array(exact_fit(rows, EXAMPLE.gives.round(1))), rel=1e-13)


def test_columns_as_they_are_typed():
    ages = down(5, None, 8, "11", 12, 14, 15, None)
    failed = down("F", None, "yes", True, "no", 1, False, None)
    entry, counts = down(None, None, 0, 4, None, 6, None, None), down(None, None, 2, 3, 4, 3, 5, None)
    assert Weibull_fit(ages, failed, entry, counts, "90%") == pytest.approx(EXAMPLE.gives)


def test_one_entry_age_or_count_serves_every_row():
    assert Weibull_fit([4, 6, 7, None], None, 3, 2) == Weibull_fit([4, 4, 6, 6, 7, 7], [1] * 6, [3] * 6)


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        (([4, 6, 7], [1, None, 0]), CellError.VALUE, "failed is blank"),
        (([4, None, 7], [1, 1, 0]), CellError.VALUE, "ages is blank"),
        (([4, 6, 7], [1, 0]), CellError.VALUE, "failed is 2 long, but ages is 3"),
        (([[4, 1], [6, 0]],), CellError.VALUE, "ages is 2 × 2 cells"),
        (([4, 6, 7], [0, 0, 0]), CellError.NUM, "No unit has failed"),
        (([4, "#REF!", 7],), CellError.REF, "ages is #REF!"),
    ],
)
def test_what_gives_no_fit_gives_an_error_with_its_reason(arguments, error, words):
    assert Weibull_fit(*arguments) == error
    assert words in Last_error()


def test_an_infinite_bound_spoils_only_its_own_cell():
    *others, last = np.ravel(Weibull_fit([1, 1e6], [1, 0], None, [1, 1e9]))
    assert (last, {type(cell) for cell in others}) == (CellError.NUM, {float})
