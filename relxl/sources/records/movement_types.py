"""Which movements of a store are issues, which are returns, and which are no demand."""

import re
from collections.abc import Mapping, Sequence

from relxl.plant.names import fold
from relxl.plant.tables.records import ISSUE, NO_DEMAND, RETURN
from relxl.plant.tables.shared_columns import listed

# SAP's standard movement types, then Maximo's transaction types, then plain words.
_CODES = {
    ISSUE: "201 221 231 241 251 261 281 291 543 601",
    RETURN: "202 222 232 242 252 262 282 292 544 602",
    NO_DEMAND: "101-110 121-125 131 132 141 142 161 162 301-316 321-326 331-336 340-344 349-352 411-416 441-444 "
    "451-460 501-512 521-526 531 532 541 542 551-556 561-566 581 582 641-648 671-678 701-718",
}
_WORDS = {
    ISSUE: "issue, issues, issued, goods issue, GI, GI for order, GI for cost center, out, stock out, withdrawal, "
    "used, usage, consumption, demand, failure, failed, výdej, výdejka, porucha, Entnahme, Warenausgang, Abgang, "
    "Ausfall, расход, выдача, отказ",
    RETURN: "return, returns, returned, return to store, return to stock, issue reversal, RE for order, RE for cost "
    "center, vratka, vrácení, Rückgabe, Rücklagerung, возврат",
    NO_DEMAND: "no demand, RECEIPT, TRANSFER, CURBALADJ, RECBALADJ, PCOUNTADJ, STDCSTADJ, AVGCSTADJ, CAPCSTADJ, "
    "STDRECADJ, INSERTITEM, INVOICE, SHIPRECEIPT, SHIPTRANSFER, SHIPRETURN, VOIDRECEIPT, receipts, received, goods "
    "receipt, GR, GR goods receipt, in, stock in, purchase, delivery, transfer in, transfer out, stock transfer, "
    "transfer posting, adjustment, stock adjustment, stock count, count, stocktake, inventory, opening balance, "
    "return to vendor, return to supplier, příjem, příjemka, převod, inventura, Wareneingang, Zugang, Umlagerung, "
    "Umbuchung, Inventur, приход, перемещение, инвентаризация",
}
_CODE_FIRST = re.compile(r"([0-9]{3})(?: .*|\.0+)")  # "261 GI for order"


def _numbers(span: str) -> range:
    first, _, last = span.partition("-")
    return range(int(first), int(last or first) + 1)


_KINDS = {str(code): kind for kind, spans in _CODES.items() for span in spans.split() for code in _numbers(span)}
_KINDS |= {fold(word): kind for kind, words in _WORDS.items() for word in listed(words)}


def split_mapping(mapping: Sequence[str]) -> tuple[list[str], dict[str, str]]:
    """Parts the meanings of headers from those of movement types, such as "Z61=issue"."""
    kinds = {fold(kind): kind for kind in _CODES}
    said = {text: kinds.get(fold(text.rpartition("=")[2])) if "=" in text else None for text in mapping}
    movements = {_word(text.rpartition("=")[0]): kind for text, kind in said.items() if kind}
    return [text for text, kind in said.items() if not kind], movements


def _word(text: str) -> str:
    return fold(text) or text.strip()


def kind_of(movement: str, stated: Mapping[str, str]) -> str | None:
    """None for a movement type that is neither known nor stated.

    >>> kind_of("261 GI for order", {}), kind_of("Receipt", {}), kind_of("Z61", {})
    ('issue', 'no demand', None)
    """
    code = _CODE_FIRST.fullmatch(movement)
    words = [_word(movement), *([code[1]] if code else [])]
    return next((kinds[word] for kinds in (stated, _KINDS) for word in words if word in kinds), None)
