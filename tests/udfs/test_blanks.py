"""Which zeros in a typed formula of Calc are blank cells, and where a whole column ends."""

import pytest

from relxl_udfs.calc.blanks import Calls
from relxl_udfs.calc.document import WHOLE_COLUMN, values_of

BLANK, ZERO = ("", 5.0), (0.0, 5.0)


def readings(*formulas, arguments=ZERO):
    """A1 is blank, B1 is 0, C1 is 5, and D1 is a formula."""
    typed = ["=" + formula.replace("R_exp", "ORG.RELXL.FUNCTIONS.R_EXP") for formula in formulas]
    sheets = {"Here": [["", "0", "5", "=A1"], typed], "It's; (there)": [["0"]]}
    return Calls(sheets, {"Rate": "$Here.$A$1", "Moving": "$Here.A1"}).readings("R_exp", arguments)


@pytest.mark.parametrize(
    ("formulas", "expected"),
    [
        (["R_exp(A1;5)"], [BLANK]),
        (["2*SUM(1;R_exp( $A$1 ; C1))"], [BLANK]),
        (["R_exp(AB900;MAX(2;5))"], [BLANK]),
        (["R_exp($'It''s; (there)'.B1;5)"], [BLANK]),
        (["R_exp(rate;5)"], [BLANK]),
        (["R_exp(B1;5)"], [ZERO]),
        (["R_exp(D1;5)"], [ZERO]),
        (["R_exp(A1*2;5)"], [ZERO]),
        (["R_exp(Moving;5)"], [ZERO]),
        (["R_exp($'It''s; (there)'.A1;5)"], [ZERO]),
        (["R_exp(0;5)", "R_exp(A1;6)", "R_exp(A1;5;1)", "R_exp(A1)"], [ZERO]),
        (["R_exp(A1;5)", "R_exp(B1;6)"], [BLANK]),
        (["R_exp(A1;5)", "R_exp(B1;C1)"], [ZERO, BLANK]),
        (["R_exp(A1:A1;5)", "R_exp(B1;C1)"], [ZERO]),
        (["R_exp(A1;5)", "R_exp($Here.B1:B9;5)"], [BLANK]),
        ([], [ZERO]),
    ],
)
def test_the_formulas_that_fit_the_call_tell(formulas, expected):
    assert readings(*formulas) == expected


def test_omitted_arguments_do_not_count():
    assert readings("R_exp(A1;;5;)", arguments=(0.0, None, 5.0, None, None)) == [("", None, 5.0, None, None)]


def test_whole_columns_end_together_and_other_ranges_keep_their_blanks():
    def column(*values, height=WHOLE_COLUMN):
        return tuple((value,) for value in values) + (("",),) * (height - len(values))

    short = column(1.0, height=5)
    assert values_of([column(1.0, "", 0.0), column(2.0), short, 7.0]) == (
        column(1.0, "", 0.0, height=3),
        column(2.0, height=3),
        short,
        7.0,
    )
