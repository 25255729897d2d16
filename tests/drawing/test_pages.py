"""Drawings of invented trees and networks: all is there, nothing overlaps, and every transfer leads somewhere."""

import re
from itertools import combinations, pairwise

import numpy as np
import pytest
from lxml import etree

from relxl.drawing.pages import Tree, pages
from relxl.drawing.shapes import MARKED, WIDTH, Box, Path
from relxl.drawing.svg import svg
from relxl.drawing.text import height_of, width_of
from relxl.systems import at_least, exclusive_or, negation, network_of, parallel, series, standby
from relxl.systems.model.graph import below, tops

WORDS = ["pump", "Čerpadlo", "10LAC11AP001-M01/discharge", "WWWWWWWWWWWWWWWW", "насос", "制御装置", "<b>&", "of"]


def random_tree(size):
    random = np.random.default_rng(size)
    names = (f"{' '.join(random.choice(WORDS, random.integers(1, 4)))} {number}" for number in range(10**6))
    nodes = [next(names) for _ in range(size)]
    inputs = {node: [next(names) for _ in range(random.integers(1, 4))] for node in nodes}
    for number, node in enumerate(nodes[1:], 1):
        for user in {number // 3, *random.integers(0, number, int(number % 15 == 0))} - {number}:
            inputs[nodes[user]].append(node)
    return {node: at_least(int(random.integers(1, len(each) + 1)), *each) for node, each in inputs.items()}


def grid(side):
    def junction(x, y):
        return "in" if x == y == 0 else "out" if x == y == side - 1 else f"junction {x}/{y}"

    steps = [(x, y, x + dx, y + 1 - dx) for x in range(side) for y in range(side) for dx in (0, 1)]
    links = [(junction(*s[:2]), junction(*s[2:]), f"link {s}", s[0] == 1) for s in steps if max(s) < side]
    return {"net": network_of(*links)}


STRUCTURES = {
    "200 gates": random_tree(200),
    "wide": {"top": standby(*(f"unit {n}" for n in range(130)))},
    "wide with gates": {"top": series(*map(str, range(40))), **{str(n): parallel(f"a{n}", f"b{n}") for n in range(40)}},
    "deep": {f"level {n}": series(f"level {n + 1}", f"unit {n}") for n in range(1100)},
    "every kind": {
        "one": series("not", "xor", "net", "shared"),
        "two": parallel("shared", "A"),
        "not": negation("A"),
        "xor": exclusive_or("A", "B"),
        "shared": standby("C", "D"),
        "net": network_of(("in", "out", "xor"), ("in", "in", "E"), ("far", "away", "F")),
    },
    "grid": grid(6),
}


def draw(gates, weakest=()):
    return pages(gates, [Tree(top, "Summary.", lambda _: ["Q 1.00E-03"], weakest) for top in tops(gates)])


@pytest.fixture(scope="module", params=STRUCTURES)
def drawn(request):
    return STRUCTURES[request.param], draw(STRUCTURES[request.param])


def boxes(page):
    return [shape for shape in page.drawing.shapes if isinstance(shape, Box)]


def extent(shape):
    if isinstance(shape, Box):
        return shape.x, shape.y, shape.x + shape.width, shape.y + shape.height
    xs, ys = zip(*shape.points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def overlap(one, other):
    return all(one[axis] < other[axis + 2] - 0.01 and other[axis] < one[axis + 2] - 0.01 for axis in (0, 1))


def test_every_name_is_written_whole_and_inside_its_box(drawn):
    gates, found = drawn
    every = [box for page in found for box in boxes(page)]
    written = {"".join(line.text for line in box.lines if line.bold) for box in every if box.name}
    assert written >= {name for name in below(gates, gates) if name not in gates or not gates[name].links}
    for box in every:
        assert height_of(box.lines) <= box.height + 0.01
        assert all(line.size >= 7 and width_of(line.text.rstrip(), line.size) <= box.width for line in box.lines)


def test_nothing_overlaps_or_leaves_its_page(drawn):
    for page in drawn[1]:
        assert page.drawing.height < 530
        room = [extent(shape) for shape in page.drawing.shapes]
        assert all(
            x >= 0 and y >= 0 and right <= WIDTH + 0.01 and low <= page.drawing.height for x, y, right, low in room
        )
        assert not any(overlap(*pair) for pair in combinations(map(extent, boxes(page)), 2))


def test_no_line_of_a_tree_runs_through_a_box():
    for page in draw(STRUCTURES["200 gates"]):
        wires = [shape.points for shape in page.drawing.shapes if isinstance(shape, Path) and not shape.fill]
        stretches = {extent(Path(a, ((b,),))) for points in wires for a, b in pairwise(points)}
        assert not any(overlap(extent(box), each) for box in boxes(page) if box.name for each in stretches)


@pytest.mark.parametrize("name", ["200 gates", "wide"])
def test_each_transfer_names_the_page_with_the_other_end(name):
    found = draw(STRUCTURES[name])
    transfers = 0
    for page in found:
        for mark in boxes(page):
            if number := re.fullmatch(r"p\. (\d+)\+?", mark.lines[0].text):
                in_column = (box for box in boxes(page) if box.name and box.x < mark.x < box.x + box.width)
                gaps = {max(box.y - mark.y - mark.height, mark.y - box.y - box.height): box for box in in_column}
                assert gaps[min(gaps)].name in {box.name for box in boxes(found[int(number[1]) - 1])}
                transfers += 1
    assert transfers >= 2 * (len(found) - 1) > 0


def test_the_ways_to_the_weakest_are_marked_and_a_shared_branch_is_drawn_once():
    one, two = [page for page in draw(STRUCTURES["every kind"], ["C"]) if "shared" in {b.name for b in boxes(page)}][
        -2:
    ]
    assert {box.name for box in boxes(two) if box.pen == MARKED} == {"two", "shared"}
    assert "C" not in {box.name for box in boxes(two)}
    assert {box.name for box in boxes(one) if box.pen == MARKED} == {"one", "shared", "C"}


def test_names_stay_text_in_the_svg():
    name = '<script>alert("A & B")</script> of the pump\x01'
    root = etree.fromstring(svg(draw({"top": series(name)})))
    assert not root.findall(".//{*}script")
    assert any(name[:-1] in "".join(text.itertext()) for text in root.iterfind(".//{*}text"))
