"""A pool that units join on the way, and ageing fleets that leave on different days, against simulations."""

import numpy as np
import pytest
from scipy import stats

from relxl.demand.ageing.fleet import Fleet
from relxl.demand.ageing.laws import Laws
from relxl.demand.ageing.parts import Parts
from relxl.demand.counts import NegativeBinomial
from relxl.demand.drawdown import Drawdown

FUTURES = 200_000


def drawdown(stretches, drawn, spread, batch=1.0):
    losses = NegativeBinomial.of(np.cumsum(stretches, dtype=float), spread, batch)
    return Drawdown(np.array([len(drawn)]), losses, np.array(drawn, float), np.array([spread]))


def assert_agrees(stated, played):
    assert stated == pytest.approx(played, abs=4 * np.sqrt(stated * (1 - stated) / FUTURES) + 1e-5)


@pytest.mark.parametrize(
    ("stretches", "drawn", "spread", "batch"),
    [
        ([2, 3, 1, 4], [0, -4, -5, -9], 0.12, 1),
        ([2, 3, 1], [3, -1, 2], 0.5, 1),
        ([150, 90, 60], [0, -95, -160], 0.0, 1),
        ([150, 90], [0, -120], 0.04, 1),
        ([4, 6, 3], [0, -8, -12], 0.0, 3),
    ],
)
def test_the_lowest_point_has_the_law_of_a_simulation(stretches, drawn, spread, batch):
    random, stated = np.random.default_rng(1), drawdown(stretches, drawn, spread, batch)
    means = np.outer(random.gamma(1 / spread, spread, FUTURES) if spread else np.ones(FUTURES), stretches)
    losses = random.negative_binomial(means / (batch - 1), 1 / batch) if batch > 1 else random.poisson(means)
    lowest = (losses.cumsum(axis=1) + drawn).max(axis=1)
    for risk in (0.5, 0.05, 0.002):
        units = stated.within(np.array([risk]))
        assert stated.above(units) <= risk < stated.above(units - 1)
        assert_agrees(stated.above(units).item(), (lowest > units).mean())


def test_for_thousands_of_units_the_chances_of_the_checks_are_added():
    each = stats.poisson.sf([2080, 4120], [2000, 4000])
    assert drawdown([2000, 2000], [0, -2040], 0.0).above(np.array([2080.0])) == pytest.approx(each.sum())


def test_ageing_units_stop_failing_when_their_part_of_the_fleet_leaves():
    random, ages, place = np.random.default_rng(2), np.array([9.0, 7, 1, 4, 8]), np.array([0, 0, 1, 1, 1])
    laws, weights, ends = Laws.of([2.5, 4], [8, 11]), np.array([0.3, 0.7]), np.array([3.0, 10])
    fleet = Fleet(laws, ages, undated=2, weights=weights)
    parts = Parts(fleet, place, np.array([2.0, 0]), np.array([0, 3, 10.0]), (0, 0, 0), np.empty((5, 0)))

    law = random.choice(2, FUTURES, p=weights)
    shape, scale = laws.shape[law], laws.scale[law]
    losses = random.poisson(2 * ends[0] / stats.weibull_min.mean(laws.shape, scale=laws.scale)[law])
    for age, end in zip(ages, ends[place], strict=True):
        fails_at = scale * ((age / scale) ** shape + random.exponential(size=FUTURES)) ** (1 / shape) - age
        while (fails_at < end).any():
            losses += fails_at < end
            fails_at += scale * random.weibull(shape)
    for units, stated in enumerate(parts.risks(ends[None], ends[None])[0, :9]):
        assert_agrees(stated, (losses > units).mean())
