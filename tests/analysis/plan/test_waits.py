"""Unavailability with the wait for a spare, against closed forms and a queue that is played out."""

from datetime import date

import numpy as np
import pytest
from scipy.stats import nbinom, poisson

from relxl.analysis import Analysis
from tests.planning.plants import OBSOLETE, analysed, card
from tests.systems.plants import near

RATE, RESTORE, REPAIR = 1 / (20 * 8760), 8, 73 * 24
PAIR = [{"Node": "Top", "Kind": "series", "Inputs": "Pair"}, {"Node": "Pair", "Kind": "parallel", "Inputs": "A, B"}]


def pair(row, settings=None):
    units = [{"Component": name, "Type": "Card", "Restore time [h]": RESTORE} for name in "AB"]
    return analysed([row], settings, components=units, structure=PAIR)


def both_down(wait):
    odds = RATE * (RESTORE + wait)
    return (odds / (1 + odds)) ** 2


@pytest.mark.parametrize("pool", [0, 1, 3])
@pytest.mark.parametrize(("drift", "away"), [(0, poisson(0.4)), (0.5, nbinom(4, 4 / 4.4))])
def test_the_wait_is_the_backorders_over_the_failure_rate(pool, drift, away):
    wait = sum(away.sf(count) for count in range(pool, 60)) / (40 * RATE)
    analysis = pair(card(Stock=0, In_repair=pool), {"Rate drift": drift})
    assert analysis.nodes.unavailability_with_waits.tolist() == [near(both_down(wait), 1e-8)] * 2
    assert analysis.systems.unavailability_with_waits[0] > analysis.systems.unavailability[0] == near(both_down(0))


def test_the_wait_is_that_of_a_queue_with_repairs_and_new_orders():
    random, pool = np.random.default_rng(0), 1
    failures = np.cumsum(random.exponential(1 / (40 * RATE), 400_000))
    back = np.sort(failures + np.where(random.random(len(failures)) < 0.25, 200 * 24, REPAIR))
    wait = np.maximum(back[:-pool] - failures[pool:], 0).mean()
    row = card(Stock=pool, Scrap_share=0.25) | {"Order time [days]": 200}
    assert pair(row).systems.unavailability_with_waits[0] == near(both_down(wait), 0.02)


def test_once_support_has_ended_a_spare_is_at_hand_or_never_comes():
    assert pair(card(Stock=1) | OBSOLETE).systems.unavailability_with_waits[0] == near(both_down(0))
    for dates in (OBSOLETE, {"Production end": date(2020, 1, 1), "Support end": date(2030, 1, 1), "Scrap share": 1}):
        (row,) = pair(card(Stock=0) | dates).systems.itertuples()
        assert row.unavailability_with_waits == near(1)
        assert '"Card" counts as down' in row.notes


def test_an_unknown_stock_leaves_a_blank_and_says_why():
    (row,) = pair(card(Stock=None)).systems.itertuples()
    assert np.isnan(row.unavailability_with_waits)
    assert 'needs the Stock, Repair time and rate of "Card"' in row.notes


@pytest.mark.parametrize("types", [[], [card(Stock=0)]])
def test_a_component_with_no_type_never_waits_and_without_types_nothing_is_planned(types, monkeypatch):
    if not types:
        monkeypatch.delattr(Analysis, "finished_plan")
    units = [{"Component": name, "MTBF [years]": 20, "Restore time [h]": RESTORE} for name in "AB"]
    analysis = analysed(types, components=units, structure=PAIR)
    assert analysis.systems.unavailability_with_waits[0] == near(both_down(0))
    assert analysis.remarks("systems") == ()
