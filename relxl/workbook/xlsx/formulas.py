"""The text of formulas, within Excel's rules."""

import re
from collections.abc import Iterable, Mapping

from relxl.plant.model import Cell
from relxl.plant.problems import column_letter

# Of a text in a formula, and of what MATCH looks for. Excel counts an emoji as two, and MATCH a ~* too.
LONGEST_LITERAL = 255
_SURELY_SHORT = LONGEST_LITERAL // 2

_QUOTED = "\"[^\"]*\"|'[^']*'"
# The functions that are younger than the file format are stored with a prefix.
_YOUNGER_FUNCTIONS = re.compile(
    rf"{_QUOTED}|(?<![\w.])(GAMMA\.DIST|GAMMA\.INV|GAMMALN\.PRECISE|GAMMA|ISFORMULA|NORM\.S\.INV|POISSON\.DIST"
    r"|BETA\.DIST|BINOM\.DIST|NEGBINOM\.DIST|NORM\.S\.DIST|WEIBULL\.DIST)(?=\()"
)
_RELATIVE_ROW = re.compile(rf"{_QUOTED}|(?<![\w.])(\$?[A-Z]{{1,3}})(\d+)(?![\w(!.])")
_WORD = re.compile(rf"{_QUOTED}|(?<![\w.$])([A-Za-z_][\w.]*)(?![\w.(!])")


def length(text: str) -> int:
    """As Excel counts it."""
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def shortened(text: str, most: int) -> str:
    """
    >>> shortened("Description", 11), shortened("Description", 5)
    ('Description', 'Desc…')
    """
    if len(text) <= most // 2 or length(text) <= most:
        return text
    return text.encode("utf-16-le", "surrogatepass")[: 2 * (most - 1)].decode("utf-16-le", "ignore") + "…"


def reference(sheet: str, column: int, first_row: int | None = None, last_row: int | None = None) -> str:
    """An absolute reference to a whole column, to one of its cells, or to several.

    >>> reference("Types", 2), reference("Cut sets", 2, 5), reference("Types", 2, 5, 9)
    ('Types!$C:$C', "'Cut sets'!$C$5", 'Types!$C$5:$C$9')
    """
    letter = f"${column_letter(column)}"
    if first_row is None:
        return f"{quoted(sheet)}!{letter}:{letter}"
    return f"{quoted(sheet)}!{letter}${first_row}" + (f":{letter}${last_row}" if last_row else "")


def quoted(sheet: str) -> str:
    is_plain = re.fullmatch("[A-Za-z]{4,}", sheet) and sheet.upper() not in ("TRUE", "FALSE")
    return sheet if is_plain else "'{}'".format(sheet.replace("'", "''"))


def literal(value: Cell) -> str:
    """A value as a formula spells it. A long text is joined from pieces."""
    if not isinstance(value, str):
        return repr(value).upper().removesuffix(".0")
    if length(value) + value.count('"') <= LONGEST_LITERAL:
        return '"{}"'.format(value.replace('"', '""'))
    pieces = (value[start : start + _SURELY_SHORT] for start in range(0, len(value), _SURELY_SHORT))
    return f"({'&'.join(map(literal, pieces))})"


def holds(cell: str, value: Cell) -> str:
    """A formula that tells whether `cell` holds `value`. A long text is known by its start and its end."""
    if isinstance(value, str) and length(value) > LONGEST_LITERAL:
        start, end = literal(value[:_SURELY_SHORT]), literal(value[-_SURELY_SHORT:])
        return f"AND(LEFT({cell},LEN({start}))={start},RIGHT({cell},LEN({end}))={end})"
    return f"{cell}={literal(value)}"


def exact_pattern(key: Cell) -> Cell:
    """What MATCH must look for to find `key`, whose ~, * and ? it would take for wildcards."""
    return re.sub("[~*?]", r"~\g<0>", key) if isinstance(key, str) else key


def can_match(key: Cell) -> bool:
    """Whether `key` is short enough for MATCH."""
    return not isinstance(key, str) or len(key) <= _SURELY_SHORT or length(str(exact_pattern(key))) <= LONGEST_LITERAL


def prefixed(formula: str) -> str:
    return _YOUNGER_FUNCTIONS.sub(lambda found: f"_xlfn.{found[1]}" if found[1] else found[0], formula)


def can_be_shared(formula: str) -> bool:
    """Excel shares no formula that refers to another sheet or holds an array, and may misread one that is shared."""
    return not re.search("[!{]", re.sub(_QUOTED, "", formula))


def filled_down(formula: str, steps: Iterable[int]) -> list[str]:
    """A formula as it reads so many rows further down.

    >>> filled_down('IF($A5="B5",Types!C5,$D$1)', [0, 2])
    ['IF($A5="B5",Types!C5,$D$1)', 'IF($A7="B5",Types!C7,$D$1)']
    """
    rows: dict[int, int] = {}

    def slot(found: re.Match[str]) -> str:
        return f"{found[1]}{{{rows.setdefault(int(found[2]), len(rows))}}}" if found[1] else found[0]

    template = _RELATIVE_ROW.sub(slot, formula.replace("{", "{{").replace("}", "}}"))
    return [template.format(*[row + step for row in rows]) for step in steps]


def renamed(formula: str, names: Mapping[str, str]) -> str:
    """
    >>> renamed('IF(Plan,"Plan",Plan!A1)', {"Plan": "Plan_2"})
    'IF(Plan_2,"Plan",Plan!A1)'
    """
    return _WORD.sub(lambda found: names.get(found[1], found[0]), formula)
