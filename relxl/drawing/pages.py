"""Puts the branches of systems onto numbered pages."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from relxl import progress
from relxl.drawing.branches import Key, branches, transfers
from relxl.drawing.captions import Captions
from relxl.drawing.networks import diagrams
from relxl.drawing.shapes import HEIGHT, SOFT, WIDTH, Box, Drawing, Page, Pen, Shape, polyline
from relxl.drawing.text import height_of, wrapped
from relxl.drawing.trees import Branch, Layout
from relxl.systems.model.gates import Kind
from relxl.systems.model.graph import Gates, below

_GAP = 12.0
_KEY = "Circle: a component. Triangle: drawn on the page that it names. Thick red: the way to the weakest component."


class Tree(NamedTuple):
    """A node to draw, a sentence on it, the lines to write under each name in it, and its weakest components."""

    top: str
    summary: str
    remarks: Callable[[str], list[str]]
    weakest: Collection[str] = ()


def pages(gates: Gates, trees: Sequence[Tree]) -> list[Page]:
    """Each tree starts a page. What several use is drawn once, with the first."""
    names = below(gates, [tree.top for tree in trees])
    uses = Counter(each for name in names if name in gates for each in gates[name].inputs)
    shared = {name for name, count in uses.items() if count > 1}
    page_of: dict[Key, int] = {}
    used_on: dict[Key, set[int]] = defaultdict(set)
    sheets: list[_Sheet] = []
    # Page numbers change no size, so a first layout finds them and a second one writes them.
    for tree in progress.track("Drawing", trees):
        captions = Captions(gates, tree.remarks, _leading_to(gates, tree), page_of)
        sheets.append(_Sheet(tree, captions))
        for branch in branches(captions, tree.top, shared, page_of):
            is_used = bool(uses[branch.name] or branch.first)
            for part, drawing in enumerate(_drawings(captions, branch, "?" * is_used)):
                if not sheets[-1].takes(branch, part, drawing):
                    sheets.append(_Sheet(tree, captions))
                    sheets[-1].takes(branch, part, drawing)
                page_of.setdefault((branch.name, branch.first), len(sheets))
            for key in transfers(branch):
                used_on[key].add(page_of[branch.name, branch.first])
    return [sheet.page(f"Page {number} of {len(sheets)}", used_on) for number, sheet in enumerate(sheets, 1)]


def _leading_to(gates: Gates, tree: Tree) -> set[str]:
    marked = set(tree.weakest)
    for name in below(gates, [tree.top]):
        if name in gates and not marked.isdisjoint(gates[name].inputs):
            marked.add(name)
    return marked


def _drawings(captions: Captions, branch: Branch, used_on: str) -> list[Drawing]:
    if captions.gates[branch.name].kind is Kind.NETWORK:
        return list(diagrams(captions, branch.name))
    # Only names of hundreds of letters fit no page. That page is then made taller.
    return [(Layout.that_fits(captions, branch) or Layout(captions, 1)).drawing(branch, used_on)]


class _Placed(NamedTuple):
    branch: Branch
    part: int
    x: float
    y: float


@dataclass
class _Sheet:
    """A page that is being filled, from left to right and then downwards."""

    tree: Tree
    captions: Captions
    placed: list[_Placed] = field(default_factory=list)
    right: float = 0.0
    top: float = 0.0
    bottom: float = 0.0

    def takes(self, branch: Branch, part: int, drawing: Drawing) -> bool:
        x, y = (self.right, self.top) if self.right + drawing.width <= WIDTH + 0.01 else (0.0, self.bottom + _GAP)
        if self.placed and y + drawing.height > HEIGHT:
            return False
        self.placed.append(_Placed(branch, part, x, y))
        self.right, self.top, self.bottom = x + drawing.width, y, max(self.bottom, y + drawing.height)
        return True

    def page(self, number: str, used_on: dict[Key, set[int]]) -> Page:
        title = wrapped(self.tree.top, WIDTH - 90, 12, bold=True) + wrapped(self.tree.summary, WIDTH - 90, 8)
        start, key = height_of(title) + _GAP, wrapped(_KEY, WIDTH, 7, colour=SOFT)
        shapes: list[Shape] = [
            Box(0, 0, WIDTH - 85, height_of(title), title, left=True),
            Box(WIDTH - 80, 2, 80, 10, wrapped(number, 80, 8, colour=SOFT)),
            polyline((0, start - _GAP * 2 / 3), (WIDTH, start - _GAP * 2 / 3), pen=Pen(SOFT, 0.5)),
        ]
        for branch, part, x, y in self.placed:
            first, *others = sorted(used_on.get((branch.name, branch.first), ())) or [0]
            back = f"p. {first}{'+' * bool(others)}" if first else ""
            shapes += _drawings(self.captions, branch, back)[part].at(x, start + y)
        shapes.append(Box(0, start + self.bottom, WIDTH, height_of(key), key, left=True))
        return Page(f"{self.tree.top}. {number}", Drawing(WIDTH, start + self.bottom + height_of(key), shapes))
