"""Structure and Links as users type them, and each fault at its cell."""

import pytest

from relxl.analysis.systems.tables import SystemsAnalysis
from relxl.plant.problems import SourceError
from relxl.sources import read_ranges
from tests.systems.plants import near

HEADER = ["Node", "Kind", "Inputs", "k", "Dormancy"]
UNITS = [["Pump A", 0.1], ["Pump B", 0.1], ["Valve", 0.1]]
ALL = "Pump A, Pump B, Valve"


def read(*rows, links=(), components=UNITS):
    tables = {
        "structure": [HEADER, *rows],
        "components": [["Component", "Probability", "CCF group", "Beta"], *components],
    }
    return read_ranges({**tables, "links": [["Network", "From", "To", "Component"], *links]} if links else tables)


def error(*rows, **tables):
    with pytest.raises(SourceError) as raised:
        read(*rows, **tables)
    return str(raised.value)


@pytest.mark.parametrize(
    ("kinds", "k", "q"),
    [
        (["series", "OR", "Or", "3oo3"], None, 0.271),
        (["parallel", "AND", "1oo3", "1 out of 3"], None, 0.001),
        (["2oo3", "2OO3", "2-of-3", "vote", "TMR"], None, 0.028),
        (["k-of-n", "K of N", "KooN"], 1, 0.001),
        (["atleast", "At least"], 1, 0.271),
    ],
)
def test_the_spellings_of_a_kind(kinds, k, q):
    plant = read(*([f"node {number}", kind, ALL, k] for number, kind in enumerate(kinds)))
    assert SystemsAnalysis(plant).systems.q.tolist() == near([q] * len(kinds))


def test_a_node_may_go_on_over_several_rows():
    plant = read(["Cooling", "k-of-n", "Pump A"], ["Cooling", None, "Pump B;\nValve", 2])
    assert SystemsAnalysis(plant).systems.q.tolist() == near([0.028])


def test_a_cycle_is_reported_with_its_path():
    message = error(["Top", "OR", "One"], ["One", "AND", "Two, Valve"], ["Two", "OR", "Three"], ["Three", "OR", "One"])
    assert message.startswith('Structure!C3: "One" depends on itself: One → Two → Three → One.')


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["Top", "OR", "Pump A, Vlave"], 'C2: "Vlave" is no component or node. Did you mean "Valve"?'),
        (["Top", "OR", "Top"], "Top → Top"),
        (["Top", "k-of-n", ALL, 4], 'D2: "Top": k is 4, but there are 3 inputs. Enter a k from 1 to 3.'),
        (["Top", "atleast", ALL, 0], '"Top": k is 0'),
        (["Top", "k-of-n", ALL], '"Top": k is blank'),
        (["Top", "4oo3", ALL], '"Top": k is 4'),
        (["Top", "2oo4", ALL], '"Top": 2oo4 takes 4 inputs, not 3'),
        (["Top", "2oo3", ALL, 1], 'D2: "Top" is 2-out-of-3, so its k is not used'),
        (["Top", "vote", "Pump A, Pump B"], "A vote needs an odd number"),
        (["Top", "NOT", ALL], "NOT takes 1 input, not 3"),
        (["Top", "nand", ALL], 'B2: Kind of "Top" is "nand"'),
        (["Top", None, ALL], 'Kind of "Top" is blank'),
        (["Top", "series"], '"Top": Inputs is blank'),
        (["Top", "network"], '"Top": This network has no links'),
        (["Valve", "OR", "Pump A"], '"Valve" is both a node and a component'),
    ],
)
def test_a_fault_names_its_cell_and_its_node(row, message):
    assert message in error(row)


def test_rows_of_one_node_must_agree():
    assert "is parallel here and series in row 2" in error(["Top", "OR", "Pump A"], ["Top", "AND", "Valve"])


def test_a_waiting_unit_cannot_be_used_elsewhere():
    message = error(["Pumps", "standby", "Pump A, Pump B"], ["Other", "OR", "Pump B"])
    assert '"Pump B" is an input of the standby node "Pumps", and is also used elsewhere' in message


@pytest.mark.parametrize(
    ("link", "message"),
    [
        (["Net", "in", "x", "Valve"], 'No chain of links leads from "in" to "out"'),
        (["Net", "in", "out", "Valv"], 'Links!D2: "Valv" is no component or node. Did you mean "Valve"?'),
        (["Net", "in", "out"], "Component is blank"),
        (["Top", "in", "out", "Valve"], '"Top" is no network'),
    ],
)
def test_a_fault_in_links(link, message):
    assert message in error(["Top", "OR", "Net"], ["Net", "network"], links=[link])


def test_a_group_has_one_beta():
    components = [["Pump A", 0.1, "Pumps", 0.1], ["Pump B", 0.1, "Pumps", 0.2]]
    assert "Components!D3: Beta is 0.2, but 0.1 elsewhere" in error(["Top", "AND", "Pump A"], components=components)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["Top", "parallel", "Valve, Valve"], 'lists "Valve" more than once'),
        (["Top", "parallel", ALL, 2], "its k is not used"),
        (["Top", "parallel", ALL, None, 0.5], "its Dormancy is not used"),
    ],
)
def test_what_has_no_effect_draws_a_warning(row, message):
    (problem,) = read(row).problems
    assert problem.severity == "warning"
    assert message in problem.message
