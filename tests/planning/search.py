"""Tries every schedule of a plant whose rates are steady, with SciPy's distributions. It shares no code with relxl."""

import itertools
import math
from collections import Counter
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import stats

from tests.planning.rows import NEVER, YEAR, is_crowded, months_after

NEGLIGIBLE = 1e-9
NEARLY = 1e-4  # where a risk cannot be kept, the manual counts schedules that come within this as equal


def losses(mean, spread):
    """The name and the arguments of their law."""
    return (stats.nbinom, 1 / spread, 1 / (1 + spread * mean)) if spread else (stats.poisson, mean)


@cache
def run_out_risks(stretches, spread):
    """By the units held at the start. A stretch is its mean loss, and the units that were harvested before it."""
    total = sum(mean for mean, _ in stretches)
    if not total:
        return np.zeros(1)
    law, *arguments = losses(total, spread)
    counts = np.arange(law.isf(NEGLIGIBLE, *arguments) + 1)
    before, more = counts[:, None], counts[None, :] - counts[:, None]
    # [units held, losses so far]: the chance of those losses, and of not having run out on the way.
    alive, expected = np.tile(counts == 0, (len(counts), 1)).astype(float), 0
    for mean, harvested in stretches:
        if mean:
            if spread:
                share = (1 / spread + expected) / (1 / spread + expected + mean)
                step = stats.nbinom.pmf(more, 1 / spread + before, share)
            else:
                step = stats.poisson.pmf(more, mean)
            alive = (alive @ step) * (counts[None, :] <= counts[:, None] + harvested)
            expected += mean
    return 1 - alive.sum(axis=1)


def daily_failures(fleet):
    return fleet.installed * fleet.type.yearly_rate[0] / YEAR


def expected_failures(fleet, start, end):
    return daily_failures(fleet) * max(min(end, fleet.until) - max(start, fleet.since), 0)


def hold(pool, fleets, since=0):
    """The least pool whose wait share is accepted. A failure sees the gamma law with its shape raised by 1."""
    fleets, spread = [each for each in fleets if each.until > since], pool.newest.yearly_rate[1]
    if not fleets or pool.supported_until <= since or not pool.is_critical:
        return 0
    daily = sum(map(daily_failures, fleets))
    law, *arguments = losses(daily * (max(each.until for each in fleets) - since), spread)
    if law.sf(0, *arguments) <= pool.accepted_risk:
        return 0
    scrapped = sum(daily_failures(each) * each.type.scrap for each in fleets)
    away = (daily - scrapped) * pool.repair_time + scrapped * pool.order_time * pool.is_made
    law, *arguments = losses(away * (1 + spread), spread / (1 + spread))
    return int(law.isf(pool.accepted_risk, *arguments)) + 1 if away else 1


class Purchases:
    """What can be bought for a pool under a schedule: `now`, `later` for the fleets that it gains, and a final buy.

    That is of at `least` and at `most` so many. Only types that are no longer made may have renewals.
    """

    def __init__(self, pool, schedule, held):
        plant, fleets, harvests = pool.plant, pool.fleets(schedule), pool.harvests(schedule)
        made, supported = max(pool.made_until, 0), max(pool.supported_until, 0)
        stretches = []
        for start, end in itertools.pairwise([0, *sorted({day for day, _ in harvests}), NEVER]):
            mean = sum(
                expected_failures(each, max(start, made), min(end, supported)) * each.type.scrap
                + expected_failures(each, max(start, supported), end)
                for each in fleets
            )
            stretches.append((mean, sum(units for day, units in harvests if day <= start)))
        self.pool, self.now = pool, int(min(max(held - pool.size, 0), pool.available))
        gain = min((each.since for each in fleets if each.since >= 0), default=NEVER)
        self.later = int(min(max(hold(pool, fleets, gain) - pool.size - self.now, 0), pool.available - self.now))
        renewals = sum(len([*each.renewals(row, schedule)]) for each in pool.types for row in each.components)
        risks = np.append(np.ones(renewals), run_out_risks(tuple(stretches), pool.newest.yearly_rate[1]))
        self.risks = risks[min(pool.size + self.now + self.later, len(risks) - 1) :]
        self.most = int(min(pool.available - self.now - self.later, len(self.risks) - 1))
        self.least = next((units for units in range(self.most) if self.risks[units] <= pool.accepted_risk), self.most)
        self.due = max(plant.day(months_after(plant.date(made), -1)), 0) if made < NEVER else 0
        self.later_due = min(max(gain - pool.order_time, 0), self.due if made < NEVER else plant.horizon)
        self.present_price = plant.present(pool.price, self.due)


def cheapest_together(purchases, accepted):
    """The final buys that cost least and keep the risk that any of the pools runs out."""
    front = [(0, 1, ())]
    for each in purchases:
        longer = sorted(
            (cost + units * each.present_price, -safe * (1 - each.risks[units]), (*buys, units))
            for cost, safe, buys in front
            for units in range(each.least, each.most + 1)
        )
        front = []
        for cost, unsafe, buys in longer:
            if -unsafe >= 1 - accepted and (not front or -unsafe > front[-1][1]):
                front.append((cost, -unsafe, buys))
    return front[0][2]


@dataclass
class Outcome:
    """Of a schedule for some projects. The buys and the risks are by pool, and what is `spent` by year."""

    schedule: dict
    buy_now: dict
    final_buy: dict
    risks: dict
    spent: Counter
    excess_risk: float = 0
    unpriced: int = 0
    present_cost: float = 0

    def __add__(self, other):
        return Outcome(
            self.schedule | other.schedule,
            self.buy_now | other.buy_now,
            self.final_buy | other.final_buy,
            self.risks | other.risks,
            self.spent + other.spent,
            self.excess_risk + other.excess_risk,
            self.unpriced + other.unpriced,
            self.present_cost + other.present_cost,
        )


class Search:
    def __init__(self, plant):
        self.plant, entered = plant, {key: project.entered for key, project in plant.projects.items()}
        self.holds = {
            name: hold(pool, [each for each in pool.fleets(entered) if each.since < 0])
            for name, pool in plant.pools.items()
        }

    def outcome(self, schedule):
        """The schedule has all the projects of its platforms, and of those that share a pool with them."""
        plant, platforms = self.plant, sorted({platform for platform, _ in schedule})
        purchases = {
            name: Purchases(pool, schedule, self.holds[name])
            for name, pool in plant.pools.items()
            if pool.newest.platform in platforms
        }
        buys, excess = {name: each.least for name, each in purchases.items()}, 0
        for platform in platforms:
            if accepted := plant.accepted_risk(platform):
                names = plant.critical_pools(platform)
                own = [purchases[name] for name in names]
                least = 1 - math.prod(1 - each.risks[each.most] for each in own)
                together = cheapest_together(own, accepted if least <= accepted else least + NEARLY / 2)
                buys |= zip(names, together, strict=True)
                excess += max(1 - math.prod(1 - purchases[name].risks[buys[name]] for name in names) - accepted, 0)
        risks = {name: each.risks[buys[name]] for name, each in purchases.items()}
        excess += sum(max(risk - plant.pools[name].accepted_risk, 0) for name, risk in risks.items())

        quotes = [(day, plant.projects[key].cost(day)) for key, day in schedule.items() if day < NEVER]
        payments = [(day, quote) for day, quote in quotes if quote is not None]
        unpriced, spent = len(quotes) - len(payments), Counter()
        for name, each in purchases.items():
            bought = (0, each.now), (each.later_due, each.later), (each.due, buys[name])
            payments += [(day, units * each.pool.price) for day, units in bought]
        for day, cost in payments:
            spent[plant.date(day).year] += cost
        present_cost = sum(plant.present(cost, day) for day, cost in payments)
        now = {name: each.now for name, each in purchases.items()}
        return Outcome(schedule, now, buys, risks, spent, excess, unpriced, present_cost)

    def overrun(self, outcome):
        return sum(max(cost - self.plant.budget(year), 0) for year, cost in outcome.spent.items())

    def goals(self, outcome, more=0):
        """In their order. Further projects can only add to each."""
        goals = np.array([outcome.excess_risk, outcome.unpriced, self.overrun(outcome), outcome.present_cost]) + more
        return tuple(goals.round(7).tolist())

    def groups(self):
        """The projects that are judged together."""
        groups = []
        for pool in self.plant.pools.values():
            replaced = [each for each in self.plant.types.values() if each.heir is pool.newest]
            platforms = {each.platform for each in (*pool.types, *replaced)}
            joined = platforms.union(*(group for group in groups if group & platforms))
            groups = [*(group for group in groups if not group & platforms), joined]
        return [[key for key in self.plant.projects if key[0] in group] for group in groups]

    def best(self, allows=lambda project, day: True):
        listed = []
        for keys in self.groups():
            days = [[day for day in self.plant.projects[key].days if allows(key, day)] for key in keys]
            outcomes = [self.outcome(dict(zip(keys, each, strict=True))) for each in itertools.product(*days)]
            if nearest := min(each.excess_risk for each in outcomes):
                for each in outcomes:
                    each.excess_risk = nearest if each.excess_risk < nearest + NEARLY else each.excess_risk
            listed.append(sorted(outcomes, key=self.goals))
        if not self.plant.budgets and not self.plant.settings.get("Projects per outage"):
            listed = [outcomes[:1] for outcomes in listed]

        least = [
            np.min([(each.excess_risk, each.unpriced, 0, each.present_cost) for each in outcomes], axis=0)
            for outcomes in listed
        ]
        best, to_beat = None, (math.inf,)

        def complete(so_far, at):
            """Gives up where even the least that the other groups add would not beat the best so far."""
            nonlocal best, to_beat
            goals = self.goals(so_far, sum(least[at:], np.zeros(4)))
            if goals >= to_beat or is_crowded(self.plant, so_far.schedule):
                return
            if at == len(listed):
                best, to_beat = so_far, goals
                return
            for outcome in listed[at]:
                complete(so_far + outcome, at + 1)

        complete(Outcome({}, {}, {}, {}, Counter()), 0)
        return best
