"""Every law answers the same questions, and so does a mixture of them."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from scipy import stats

from relxl.demand.counts import NegativeBinomial, Tabulated
from relxl.demand.law import Mixed
from relxl.demand.steady import Batched, Steady
from relxl.demand.supply import Supply
from relxl.planning.plan import Plan
from relxl.planning.renewals import schedule_renewals
from tests.planning.plants import HORIZON, OBSOLETE, TODAY, analysed, card

ONE, FIRST = np.ones(1), np.zeros(1, int)
YEAR = 8760.0


@pytest.mark.parametrize("spread", [0, 0.3])
def test_counts_by_formula_and_by_table(spread):
    law = stats.nbinom(1 / spread, 1 / (1 + 4 * spread)) if spread else stats.poisson(4)
    units, risks = np.arange(-1.0, 12), np.geomspace(1e-6, 0.9, 13)
    left = [sum(max(each - lost, 0) * law.pmf(lost) for lost in range(20)) for each in units]
    table = np.tile(law.sf(np.arange(200)), (len(units), 1))
    for counts in (NegativeBinomial.of(np.full(len(units), 4.0), spread), Tabulated.of(table)):
        np.testing.assert_allclose(counts.left_of(units), left, atol=1e-12)
        np.testing.assert_allclose(counts.above(units), law.sf(units), rtol=1e-10)
        assert counts.within(risks).tolist() == law.isf(risks).tolist()


def test_units_that_come_in_batches_wait_behind_their_own_batch():
    """Batches with a logarithmic size make the count negative binomial, with a variance of 3 times its mean.

    Only the first two moments of the units ahead are exact, which leaves a tenth of a share of 1% in doubt.
    """
    random, batch, lead, pools = np.random.default_rng(0), 3.0, 2.0, np.arange(4, 14)
    sizes = random.logseries(1 - 1 / batch, 300_000)
    times = np.repeat(np.cumsum(random.exponential(sizes.mean(), sizes.size)), sizes)
    ahead = np.arange(times.size) - np.searchsorted(times, times - lead)
    on_sale = Supply(np.array(["I"]), np.inf * ONE, np.inf * ONE, lead * ONE, lead * ONE, scrap=0 * ONE)
    seen = Batched(on_sale, ONE, 0 * ONE, batch * ONE).pipeline_seen_by_a_failure(FIRST)
    np.testing.assert_allclose(seen.above(pools - 1.0), (ahead[:, None] >= pools).mean(axis=0), rtol=0.1)


def test_scrapping_a_share_of_each_batch_makes_smaller_batches():
    """Ten failures are expected in stage II, of which 30% are lost, and five in stage III."""
    random, futures = np.random.default_rng(0), 200_000
    repaired, unsupported = (random.negative_binomial(mean / 3, 1 / 4, futures) for mean in (10, 5))
    lost = random.binomial(repaired, 0.3) + unsupported
    supply = Supply(np.array(["II"]), 0 * ONE, 10 * ONE, ONE, ONE, scrap=0.3 * ONE)
    losses = Batched(supply, ONE, 0 * ONE, 4 * ONE).losses(FIRST, 15 * ONE)
    assert losses.mean.item() == pytest.approx(lost.mean(), rel=0.01)
    assert (losses.mean + losses.spread * losses.mean**2).item() == pytest.approx(lost.var(), rel=0.02)


def test_each_pool_of_a_mixture_follows_its_own_law_at_any_times():
    """A Weibull law of shape 1 is a constant rate, but it is followed by age."""
    aged = card(Type="Aged", Installed=6, Shape=1) | {"MTBF [years]": None, "Scale [years]": 5}
    units = [{"Component": f"U{at}", "Type": "Aged", "In service": TODAY.replace(year=2010 + at)} for at in range(6)]
    demand = analysed([card() | OBSOLETE, aged | OBSOLETE], components=units).resolved.model.pools.demand
    pools, years = np.array([[1], [0], [1]]), np.array([0.7, 3.3, 20])
    expected = stats.poisson.sf(4, np.array([[1.2], [2], [1.2]]) * years)
    np.testing.assert_allclose(demand.losses(pools, years * YEAR).above(4), expected, rtol=0.02)


@dataclass(frozen=True)
class Rising(Steady):
    """The rate grows by a tenth of today's each year."""

    def losses(self, pools, until, stays=None):
        return self.failures(pools, 0, until * (1 + 0.05 * until / YEAR))


def test_a_new_law_is_one_class():
    model = analysed([card(Migration_cost=1e9) | OBSOLETE]).resolved.model
    rising = Mixed([Rising(model.pools.supply, 2 / YEAR * ONE, 0 * ONE)], FIRST)
    model = replace(model, pools=replace(model.pools, demand=rising))
    years = (HORIZON - TODAY).days / 365
    assert Plan(model, schedule_renewals(model)).planned.size == stats.poisson.isf(0.05, 2 * years + 0.1 * years**2)
