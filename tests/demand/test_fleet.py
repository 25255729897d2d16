"""The distribution of losses, against closed forms and a simulation of the failures one by one."""

import numpy as np
import pytest
from scipy import stats

from relxl.demand.ageing.fleet import Fleet
from relxl.demand.ageing.laws import Laws

YEAR = 8760.0
INF = np.inf


def simulate(laws, weights, ages, until, duty=1.0, scrap_from=0, lost_from=0, scrap=0, renewals=None, own=None):
    """[run, time]: the losses and the failures. Wear and chance are two causes, each with its own draw."""
    runs, random = 40_000, np.random.default_rng(1)
    drawn = np.array(laws, dtype=float)[random.choice(len(laws), runs, p=weights)]
    losses, failures = np.zeros((2, runs, len(until)))
    for position, first_age in enumerate(ages):
        planned = np.append([] if renewals is None else renewals[position], INF)
        now, age, side = np.zeros(runs), np.full(runs, first_age * duty), "left"
        law = drawn if own is None else np.where(np.isnan(own[position]), drawn, own[position])
        while (now < until[-1]).any():
            shape, scale, rate = law.T
            by_wear = scale * ((age / scale) ** shape + random.exponential(size=runs)) ** (1 / shape) - age
            by_chance = random.exponential(size=runs) / np.maximum(rate, 1e-300)
            fails_at = now + np.clip(by_wear, 1e-9, by_chance) / duty
            renewed_at = planned[np.searchsorted(planned, now, side=side)]
            counted = (fails_at < renewed_at)[:, None] & (fails_at[:, None] <= until)
            is_lost = (fails_at >= lost_from) | ((fails_at >= scrap_from) & (random.random(runs) < scrap))
            failures += counted
            losses += counted & is_lost[:, None]
            now, age, law, side = np.minimum(fails_at, renewed_at), np.zeros(runs), drawn, "right"
    return losses, failures


AGES = np.array([0, 3, 3, 9, 14, 30]) * YEAR
RENEWALS = np.array([[6, 12], [3, 9], [3, 9], [0, 6], [INF, INF], [0.4, INF]]) * YEAR
OWN = np.array([[2, 3 * YEAR, np.nan], [1, INF, 1e-4], *[[np.nan] * 3] * 4])
STAGES = {"scrap_from": 1.3 * YEAR, "lost_from": 7.7 * YEAR, "scrap": 0.3}
CASES = {
    "wear": ([(4, 10 * YEAR, 0)], {}),
    "early failures": ([(0.6, 20 * YEAR, 0)], {}),
    "sharp and short": ([(12, 1.5 * YEAR, 0)], {}),
    "stages": ([(3, 6 * YEAR, 5e-6)], STAGES),
    "never unsupported": ([(3, 6 * YEAR, 0)], STAGES | {"lost_from": INF}),
    "renewals at part duty": ([(2.5, 4 * YEAR, 1e-5)], STAGES | {"renewals": RENEWALS, "duty": 0.6}),
    "own laws": ([(3, 12 * YEAR, 2e-6)], {"own": OWN}),
    "uncertain law": ([(2, 15 * YEAR, 0), (5, 8 * YEAR, 0)], {"lost_from": 2 * YEAR, "scrap_from": INF}),
}


@pytest.mark.parametrize(("laws", "options"), CASES.values(), ids=CASES)
def test_losses_and_failures_agree_with_a_simulation(laws, options):
    until, weights = np.array([0.2, 2.5, 8, 14]) * YEAR, np.array([[1.0], [0.7, 0.3]][len(laws) - 1])
    losses, failures = simulate(laws, weights, AGES, until, **options)
    asked = dict(options)
    own = Laws(*asked.pop("own").T) if "own" in asked else None
    fleet = Fleet(Laws.of(*np.transpose(laws)), AGES, duty=asked.pop("duty", 1.0), weights=weights, own=own)
    outlook = fleet.outlook(until, **asked)
    stocks = np.arange(outlook.losses.shape[1])
    assert outlook.risks == pytest.approx((losses[:, :, None] > stocks).mean(axis=0), abs=0.009)
    assert outlook.losses.sum(axis=1) == pytest.approx(1, abs=1e-11)
    expected = np.interp(until, outlook.hours, outlook.weights @ outlook.failures)
    assert expected == pytest.approx(failures.mean(axis=0), rel=0.006, abs=0.01)


def test_twelve_worn_units():
    risks = Fleet(Laws.of(4, 16 * YEAR), np.full(12, 5844 * 24.0)).outlook([1096 * 24]).risks[0]
    assert risks[[5, 10]] == pytest.approx([0.8884, 0.03136], abs=5e-4)


@pytest.mark.parametrize("positions", [1, 40, 3000])
def test_shape_one_is_poisson_at_any_age(positions):
    fleet = Fleet(Laws.of(1, 20 * YEAR, 0.05 / YEAR), np.linspace(0, 30 * YEAR, positions), undated=5)
    risks = fleet.outlook([10 * YEAR]).risks[0]
    exact = stats.poisson.sf(np.arange(len(risks)), positions + 5)
    assert risks == pytest.approx(exact, abs=1e-3)
    assert risks[exact > 1e-10] == pytest.approx(exact[exact > 1e-10], rel=0.03)


def test_undated_positions_fail_at_the_mean_rate_with_its_drift():
    fleet = Fleet(Laws.of(2, 10 * YEAR), np.empty(0), undated=30, duty=0.5, drift=0.5)
    losses = fleet.outlook([8 * YEAR], scrap_from=YEAR, lost_from=6 * YEAR, scrap=0.2).losses[0]
    mean = 30 * 0.5 * (0.2 * 5 + 2) / stats.weibull_min(2, scale=10).mean()
    assert losses == pytest.approx(stats.nbinom.pmf(np.arange(len(losses)), 4, 4 / (4 + mean)), abs=1e-12)


def test_a_life_of_hours_counts_as_a_steady_rate():
    losses = Fleet(Laws.of(4, 16), AGES).outlook([3 * YEAR]).losses[0]
    assert losses @ np.arange(len(losses)) == pytest.approx(6 * 3 * YEAR / stats.weibull_min(4, scale=16).mean())


@pytest.mark.parametrize(
    ("duty", "until", "lost_from"), [(0.0, [YEAR], 0), (1.0, [-5, 0], 0), (1.0, [0, YEAR], INF)], ids=str
)
def test_nothing_is_lost_without_running_or_while_all_is_repaired(duty, until, lost_from):
    outlook = Fleet(Laws.of(3, YEAR), AGES, undated=2, duty=duty).outlook(until, lost_from=lost_from)
    assert outlook.losses[:, 0] == pytest.approx(1)
    assert not outlook.risks.any()


def test_a_unit_far_past_a_sharp_life_fails_at_once():
    losses = Fleet(Laws.of(400, 2 * YEAR), np.array([60 * YEAR])).outlook([0, YEAR]).losses
    assert losses[:, :2] == pytest.approx(np.eye(2))
