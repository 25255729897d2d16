"""Simplified circuits against their truth tables."""

import random

import numpy as np

from relxl.systems.solver.circuit import NOT, Circuit
from relxl.systems.solver.simplification import simplified

EVENTS = 7


def truth_table(circuit, root):
    states = np.arange(1 << EVENTS)
    failed = {event: states >> event & 1 for event in range(EVENTS)}
    for gate in circuit.gates_under(root):
        k, inputs = circuit.gates[gate]
        count = sum((failed[each] for each in inputs), 0 * states)
        failed[gate] = 1 - count if k == NOT else (count >= k).astype(int)
    return failed[root].tolist()


def test_a_circuit_with_many_shared_gates_keeps_its_truth_table():
    for seed in range(600):
        chance, circuit, vertices = random.Random(seed), Circuit(), list(range(EVENTS))
        for _ in range(chance.randint(4, 30)):
            inputs = chance.sample(vertices[-chance.choice([7, 12, 40]) :], 3)
            k, count = chance.choice([(NOT, 1), (1, 2), (1, 3), (2, 2), (2, 3), (3, 3)])
            vertices.append(circuit.at_least(k, *inputs[:count]))
        before = truth_table(circuit, vertices[-1])
        assert truth_table(circuit, simplified(circuit, vertices[-1])) == before, seed


def test_a_gate_is_known_under_what_stands_beside_it():
    circuit = Circuit()
    shared = circuit.at_least(2, 0, 1, 2)
    root = circuit.any_of(shared, circuit.at_least(2, shared, 3, 4))
    assert simplified(circuit, root) == circuit.any_of(shared, circuit.all_of(3, 4))
