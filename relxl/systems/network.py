"""The reliability of a network that is given as rows of a table."""

from collections.abc import Iterable, Sequence
from typing import Any

from relxl.arguments import InputError, probability
from relxl.systems.model.chances import Chances
from relxl.systems.model.gates import Link, network_of
from relxl.systems.model.refusal import TooTangledError, too_tangled
from relxl.systems.solver.compiler import Compiler
from relxl.systems.solver.gates_to_circuit import Part

_FLAGS: dict[Any, bool] = {
    **dict.fromkeys([1, "1", "yes", "y", "true", "x"], True),
    **dict.fromkeys([0, "0", "no", "n", "false", "", None], False),
}


def r_network(links: Iterable[Sequence[Any]]) -> float:
    """The probability that working links join "in" to "out". Each row is from, to, R and, if it is, one way.

    >>> bridge = [("in", "A", 0.9), ("in", "B", 0.9), ("A", "B", 0.9), ("A", "out", 0.9), ("B", "out", 0.9)]
    >>> round(r_network(bridge), 6)
    0.97848
    """
    found, reliabilities = [], {}
    for number, row in enumerate(links, 1):
        cells = [] if isinstance(row, str) or not isinstance(row, Iterable) else list(row)
        if cells and all(cell is None or cell == "" for cell in cells):
            continue
        if len(cells) not in (3, 4):
            raise InputError(f"Link {number} is {row!r}. Enter rows of from, to, R and, if you like, one way.")
        start, end, r, one_way = [*cells, False][:4]
        name = f"link {number}"
        reliabilities[name] = float(probability(f"R of {name}", r))
        found.append(Link(_junction(start, name), _junction(end, name), name, _flag(one_way, name)))
    logic = Compiler({"network": network_of(*found)}, {}).part(Part("network"))
    if logic.tangled[0]:
        raise TooTangledError(too_tangled("network"))
    r = probability("R", [reliabilities[name] for name in logic.events])
    return float(logic.of_outputs(logic.evaluate(Chances(r, 1 - r))).r[0])


def _junction(cell: Any, link: str) -> str:
    text = f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip()  # a sheet gives junction 1 as 1.0
    if cell is None or cell != cell or not text:
        raise InputError(f'An end of {link} is blank. Enter "in", "out" or the name of a junction.')
    return text


def _flag(cell: Any, link: str) -> bool:
    flag = _FLAGS.get(cell.strip().lower() if isinstance(cell, str) else cell)
    if flag is None:
        raise InputError(f"One way of {link} is {cell!r}. Enter TRUE or FALSE.")
    return flag
