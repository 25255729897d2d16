"""Cuts a fault tree into branches that each fit on a page."""

from collections.abc import Collection, Iterator

from relxl.drawing.captions import Captions
from relxl.drawing.shapes import COLUMNS
from relxl.drawing.trees import DEEPEST_STACK, Branch, Layout
from relxl.systems.model.gates import Kind
from relxl.systems.model.graph import inputs_first

Key = tuple[str, int]  # a node, and its first input in a branch


def branches(captions: Captions, top: str, shared: Collection[str], drawn: Collection[Key]) -> list[Branch]:
    """The branches of a tree that are not yet `drawn`, in reading order. A network is a branch with only leaves.

    From the bottom up, each gate takes its inputs along, and gives up the largest of them until it fits. So pages
    hold whole subsystems. A `shared` node always starts a branch of its own.
    """
    gates = captions.gates

    def new_inputs(name: str) -> list[str]:
        return [each for each in gates[name].inputs if each in gates and (each, 0) not in drawn]

    found: dict[Key, Branch] = {}
    for name in inputs_first([top], new_inputs):
        inputs = gates[name].inputs
        if gates[name].kind is Kind.NETWORK:
            found[name, 0] = Branch(name, tuple(map(Branch, inputs)))
            continue
        along = {each for each in new_inputs(name) if each not in shared and gates[each].kind is not Kind.NETWORK}
        for part in _parts(captions, name):
            found[name, part.first] = _grown(captions, part, {each: found[each, 0] for each in _names(part) & along})

    def referred_to(key: Key) -> list[Key]:
        return [each for each in reversed(list(transfers(found[key]))) if each in found]

    return [found[key] for key in reversed(inputs_first([(top, 0)], referred_to))]


def transfers(branch: Branch) -> Iterator[Key]:
    """Its leaves, from left to right."""
    for each in branch.inputs:
        yield from transfers(each) if each.inputs else [(each.name, each.first)]


def _names(branch: Branch) -> set[str]:
    return {each.name for each in branch.inputs}


def _parts(captions: Captions, name: str) -> Iterator[Branch]:
    """A gate over leaves only. If those are too many, its last leaf is a transfer to the next part."""
    inputs, first = captions.gates[name].inputs, 0
    while first < len(inputs):
        for last in range(min(len(inputs), first + COLUMNS * DEEPEST_STACK), first, -1):
            rest = [Branch(name, first=last)] * (last < len(inputs))
            part = Branch(name, (*map(Branch, inputs[first:last]), *rest), first)
            if Layout.that_fits(captions, part):
                break
        yield part
        first = last


def _grown(captions: Captions, part: Branch, subtrees: dict[str, Branch]) -> Branch:
    smallest_first = sorted(subtrees, key=lambda name: sum(1 for _ in transfers(subtrees[name])))
    for count in range(min(len(subtrees), COLUMNS), 0, -1):
        taken = {name: subtrees[name] for name in smallest_first[:count]}
        grown = part._replace(inputs=tuple(taken.get(each.name, each) for each in part.inputs))
        if Layout.that_fits(captions, grown):
            return grown
    return part
