"""Duty, Random rate, repair on line, tests and gaps in the lives, from the tables to the results and the advice."""

import math

import pytest
from scipy.integrate import quad

from relxl.analysis.systems.advice import advice
from relxl.model.actions import Kind
from tests.systems.plants import AS_OF, YEAR, alike, analysed, day, near, node, only_system

ONE = {"top": node("series", "A")}
PAIR = {"top": node("parallel", "A B", q_limit=1e-3)}
PUMP = {"mtbf": 7 * YEAR, "restore_time": 8}
WEAR = {"shape": 2, "scale": 1e5}
ODDS = 8 / (7 * YEAR)
FREQUENCY = 2 / 7 * ODDS / (1 + ODDS) ** 2


def advised(*tables, **more):
    return advice(analysed(*tables, **more), AS_OF, ())


@pytest.mark.parametrize(
    ("of_type", "own", "hazard"),
    [
        ({**WEAR, "random_rate": 1e-6}, {}, (YEAR / 1e5) ** 2 + 1e-6 * YEAR),
        ({**WEAR, "random_rate": 1e-6}, {"random_rate": 0}, (YEAR / 1e5) ** 2),
        ({**WEAR, "random_rate": 1e-6}, {"failure_rate": 2e-6}, 2e-6 * YEAR),
        ({"failure_rate": 1e-5, "duty": 0.25}, {}, 0.25e-5 * YEAR),
        ({"duty": 0.25}, {"mtbf": 1e5}, 0.25e-5 * YEAR),
        (
            {**WEAR, "duty": 0.5, "random_rate": 1e-6},
            {"in_service": day(-365)},
            0.75 * (YEAR / 1e5) ** 2 + 0.5e-6 * YEAR,
        ),
        ({**WEAR, "duty": 0}, {}, 0),
    ],
)
def test_random_rate_adds_to_wear_and_duty_slows_both(of_type, own, hazard):
    assert only_system(ONE, {"A": {"type": "T", **own}}, {"T": of_type}).q == near(-math.expm1(-hazard))


def test_random_rate_in_the_mean_life_and_in_warm_standby():
    def r(hours):
        return math.exp(-((hours / 1e5) ** 2) - 1e-4 * hours)

    unit = {**WEAR, "random_rate": 1e-4}
    assert only_system(ONE, {"A": unit}).mttf_h == near(quad(r, 0, 5e5)[0], 1e-6)
    nearly_hot = only_system({"top": node("standby", "A B", dormancy=1 - 1e-9)}, alike("A B", **unit))
    assert nearly_hot.q == near((1 - r(YEAR)) ** 2, 1e-6)


@pytest.mark.parametrize(
    ("own", "of_type", "words"),
    [
        ({**WEAR, "mtbf": 1e5}, {}, "leaves out the Failure rate or MTBF beside it"),
        (WEAR, {"mtbf": 1e5}, "leaves out the rate of the type"),
        ({**WEAR, "random_rate": 1e-5}, {"mtbf": 1e5}, None),
        ({"mtbf": 1e5, "random_rate": 1e-6}, {}, "adds only to a Weibull law"),
        ({"mtbf": 1e5}, {"repaired_on_line": 1}, "Restore time is blank"),
        ({**PUMP, "repaired_on_line": 1}, {"test_interval": 730}, "The Test interval holds"),
        ({"probability": 0.1, "test_interval": 730}, {}, "fixed Probability"),
        ({**PUMP, "repaired_on_line": 1}, {}, None),
    ],
)
def test_an_input_that_does_not_count_is_named(own, of_type, words):
    found = analysed(ONE, {"A": {"type": "T", **own}}, {"T": of_type}).warnings
    assert [words in each.message and '"A"' in each.message for each in found] == [True] * bool(words)


def test_a_pair_that_is_repaired_on_line_is_within_its_limit():
    system = only_system(PAIR, alike("A B", type="T"), {"T": {**PUMP, "repaired_on_line": 1}})
    assert (system.status, system.judged_by, system.failures_per_year) == ("OK", "Q with repair", near(FREQUENCY))
    assert system.q == near(-math.expm1(-FREQUENCY), 1e-6)
    assert system.q_limit_date.date() == day(-math.log1p(-1e-3) / FREQUENCY * 365)
    assert "approximation" in system.notes


@pytest.mark.parametrize(
    ("first", "second", "need"),
    [
        (1, 1, None),
        (math.nan, math.nan, Kind.ASK_ABOUT_REPAIR),
        (1, math.nan, Kind.ASK_ABOUT_REPAIR),
        (0, 0, Kind.REDESIGN),
        (1, 0, Kind.REDESIGN),
        (math.nan, 0, Kind.REDESIGN),
    ],
)
def test_the_question_comes_before_a_redesign_and_only_where_the_answer_matters(first, second, need):
    found = advised(PAIR, {"A": {**PUMP, "repaired_on_line": first}, "B": {**PUMP, "repaired_on_line": second}})
    assert [each.kind for each in found] == [need] * bool(need)


def test_the_question_gives_both_figures():
    (question,) = advised(PAIR, alike("A B", **PUMP))
    assert all(words in question.reason for words in ('"A" and "B"', "3.73e-05", "1.77%"))


def test_a_mixed_tree_says_which_figures_do_not_hold_and_finds_its_true_weakest():
    nodes = {"top": node("series", "pair valve"), "pair": node("parallel", "A B")}
    analysis = analysed(nodes, {**alike("A B", **PUMP, repaired_on_line=1), "valve": {**PUMP, "mtbf": 1e7}})
    top, pair = analysis.nodes.itertuples()
    assert (top.q, pair.q) == (near(-math.expm1(-FREQUENCY - YEAR / 1e7), 1e-6), near(FREQUENCY, 1e-4))
    assert (top.weakest, pair.weakest, analysis.importance.component[0]) == ("valve", "A", "valve")
    assert 'only with repair on line of "valve"' in top.notes
    assert analysis.cut_sets.components.tolist() == [("valve",), ("A", "B")]


def test_failures_per_year_share_out_a_common_cause_and_are_blank_without_meaning():
    grouped = only_system(PAIR, alike("A B", **PUMP, ccf_group="G", beta=0.1))
    assert grouped.failures_per_year == near(0.1 / 7 + 0.9**2 * FREQUENCY, 1e-4)
    for nodes, cells in [({"top": node("XOR", "A B")}, PUMP), (PAIR, {"probability": 0.1}), (PAIR, {"mtbf": 1e5})]:
        assert math.isnan(only_system(nodes, alike("A B", **cells)).failures_per_year)


def test_each_node_is_averaged_over_its_own_tests_and_only_a_tested_one_is_judged_by_that():
    units = {"A": {"test_interval": 168}, "B": {"test_interval": 1000}, "C": {}}
    nodes = {f"of {name}": node("series", name) for name in units}
    table = analysed(
        nodes, {name: {"failure_rate": 1e-6, **cells} for name, cells in units.items()}, q_limit=1e-4
    ).nodes
    assert table.pfd_avg.tolist() == [near(1 + math.expm1(-x) / x, 1e-7) for x in (168e-6, 1e-3, 8760e-6)]
    assert table.status.tolist() == ["OK", "Over limit", "Over limit"]
    assert table.sil_band.tolist() == ["SIL 4 range", "SIL 3 range", ""]
    assert table.judged_by.tolist() == ["Average PFD", "Average PFD", "Q"]


CHANNEL = {"sensor": {"failure_rate": 2e-6, "test_interval": YEAR}, "valve": {"failure_rate": 1e-7}}


@pytest.mark.parametrize(
    ("limit", "need", "words"),
    [  # the sensor adds 1e-6 for each hour of its interval, and the valve 4.4e-4
        (5e-3, Kind.TEST_MORE_OFTEN, 'Testing "sensor" every 6 months'),
        (2.7e-3, Kind.TEST_MORE_OFTEN, 'Testing "sensor" every 3 months'),
        (4e-4, Kind.TEST_MORE_OFTEN, 'Testing "sensor" and "valve" every 14 days'),
        (1e-4, Kind.REDESIGN, "Weekly tests would not be enough"),
    ],
)
def test_the_longest_test_interval_that_keeps_the_limit(limit, need, words):
    (found,) = advised({"top": node("series", "sensor valve", q_limit=limit)}, CHANNEL)
    assert (found.kind, words in found.reason) == (need, True)


def test_what_is_tested_often_is_not_the_weakest():
    analysis = analysed({"top": node("OR", "sensor valve")}, {**CHANNEL, "sensor": {"mtbf": 5e5, "test_interval": 168}})
    assert analysis.systems.weakest[0] == analysis.importance.component[0] == "valve"


@pytest.mark.parametrize(
    ("kind", "years", "bound"),
    [("series", 5, "at most"), ("parallel", 9, "at least"), ("2oo3", 9, "at most")],
)
def test_the_known_lives_bound_that_of_the_system(kind, years, bound):
    known = {
        name: {"in_service": AS_OF, "life_min": n * YEAR, "life_max": n * YEAR} for name, n in [("A", 5), ("B", 9)]
    }
    system = only_system({"top": node(kind, "A B C")}, {**known, "C": {}}, horizon=day(9999))
    assert (system.life_min_h, system.life_max_h, system.life_min_bound) == (years * YEAR, years * YEAR, bound)
    assert f'({bound} this long): In service, Life min and Life max are blank for "C"' in system.notes
    assert math.isnan(system.p_life_spent)
