"""Pieces of formula that several columns share."""

from relxl.workbook.xlsx.formulas import literal

# For any risk down to this one, the required stock is within so many units above its normal approximation.
LEAST_RISK, SEARCH_STEPS = 1e-20, 20
HAS_FIELD_DATA = 'AND([failures]<>"",N([exposure])>0)'
HAS_LAW = 'AND([shape]<>"",[scale]<>"")'


def unless_blank(keys: str, formula: str) -> str:
    """`formula`, or a blank while one of the columns that it needs is blank."""
    tests = [f'[{key}]=""' for key in keys.split()]
    return f'IF({tests[0] if len(tests) == 1 else "OR({})".format(",".join(tests))},"",{formula})'


def search_start(mean: str) -> str:
    normal = f"MAX(0,INT([{mean}]-NORM.S.INV([accepted_risk])*SQRT([{mean}])))"
    return unless_blank(mean, f"IF([accepted_risk]<{literal(LEAST_RISK)},NA(),{normal})")


def stock_for(mean: str, start: str) -> str:
    """Spreadsheets have no POISSON.INV: this counts the stocks from `start` upwards whose risk is too high."""
    steps = "{" + ",".join(str(step + 1) for step in range(SEARCH_STEPS)) + "}"
    too_risky = f"GAMMA.DIST([{mean}],[{start}]+{steps},1,TRUE)>[accepted_risk]"
    return unless_blank(start, f"[{start}]+SUMPRODUCT(--({too_risky}))")
