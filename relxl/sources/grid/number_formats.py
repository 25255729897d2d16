"""What a spreadsheet's number format says about the number under it."""

import re
from functools import lru_cache

# Text in quotes, a character after a backslash, a currency in brackets or bare; then what shows nothing.
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^]-]*)[^]]*]|([$€£¥₽])|[_*].|\[[^]]*]')


@lru_cache(maxsize=1024)
def format_words(code: str) -> str:
    """The text that a format shows beside a positive number.

    >>> format_words('0.0 "years"'), format_words("#,##0.00 [$€-407];[Red]-#,##0.00")
    ('years', '€')
    """
    return "".join("".join(groups) for groups in _LITERAL.findall(code.partition(";")[0])).strip()


@lru_cache(maxsize=1024)
def is_percent(code: str) -> bool:
    """Whether a format shows a hundred times the number. A percent sign in quotes is mere decoration."""
    return "%" in _LITERAL.sub("", code)


@lru_cache(maxsize=1024)
def shows_thousands(code: str) -> bool:
    """Whether a format shows a thousandth of the number, or less."""
    return re.search("[0#],(?![0#])", _LITERAL.sub("", code)) is not None


@lru_cache(maxsize=1024)
def is_telling(code: str) -> bool:
    """Whether the format of a number shows a percentage, leading zeros, or words that may be a unit or a currency."""
    return is_percent(code) or re.fullmatch("00+", code) is not None or bool(format_words(code).strip("-() "))
