"""Limits across projects, against a search of every schedule."""

import itertools
from datetime import date

import numpy as np
import pytest
from scipy import stats

from relxl import InputError
from relxl.planning import together
from relxl.planning.choosing import search
from relxl.planning.choosing.jointly import in_parts, whole
from relxl.planning.choosing.limits import LIMITS, Constraint
from relxl.planning.choosing.programme import Programme
from relxl.planning.plan import Plan
from relxl.planning.renewals import schedule_renewals
from tests.planning.plants import HORIZON, OBSOLETE, TODAY, analysed, card
from tests.planning.rows import Plant
from tests.planning.search import Search
from tests.planning.test_worked_projects import PLATFORMS, STAGED, TYPES

OUTAGES = [date(year, 6, 1) for year in range(2027, 2041)]
DISCOUNT = 0.08


def obsolete_types(seed, count):
    random = np.random.default_rng(seed)
    return [
        card(Type=f"T{number}", Stock=int(random.integers(7, 10)), Migration_cost=int(random.integers(5, 40)) * 1000)
        | {"Used price": int(random.integers(10, 40)) * 100, "Used available": int(random.integers(0, 6))}
        | OBSOLETE
        for number in range(count)
    ]


def model_of(types):
    return analysed(types, {"Discount rate": DISCOUNT}).resolved.model


def cost_of(row, day):
    """Of spares until that outage and of migrating then; infinite where too few are to be had. None is never."""
    years = ((day or HORIZON) - TODAY).days / 365
    units = max(stats.poisson.isf(0.05, 2 * years) - row["Stock"], 0)
    migration = row["Migration cost"] / (1 + DISCOUNT) ** years if day else 0
    return units * row["Used price"] + migration if units <= row["Used available"] else np.inf


def one_project_per_outage(model, options):
    days, entries = model.calendar.migration_days, np.flatnonzero(np.isfinite(options.day))
    row = np.searchsorted(days, options.day[entries])
    yield Constraint(row, options.option[entries], np.ones(len(entries)), most=np.ones(len(days)))


@pytest.mark.parametrize("seed", range(4))
def test_a_limit_across_projects_is_one_function(seed):
    types = [row | {"Used price": 9000} for row in obsolete_types(seed, 3)]
    costs = [{day: cost_of(row, day) for day in OUTAGES} for row in types]
    least = min(sum(map(dict.get, costs, days)) for days in itertools.permutations(OUTAGES, len(types)))
    model = model_of(types)
    free, limited = (
        Plan(model, schedule_renewals(model), each) for each in (LIMITS, [*LIMITS, one_project_per_outage])
    )
    assert len(set(free.migration)) < len(set(limited.migration)) == len(types)
    assert limited.spares_cost.sum() + limited.migration_cost @ model.discount(limited.migration) == pytest.approx(
        least
    )
    assert (limited.planned.run_out_risk <= 0.05).all()


def test_under_a_limit_the_risk_comes_before_the_cost():
    """Each lasts only until the first outage. The one that waits for the second is the one that fails less often."""
    scarce = {"Stock": 3, "Used available": 0} | OBSOLETE
    model = model_of([card(Type="Slow", Migration_cost=1) | scarce, card(Installed=60, Migration_cost=1e6) | scarce])
    plan = Plan(model, schedule_renewals(model), [*LIMITS, one_project_per_outage])
    assert model.calendar.dates(plan.migration).tolist() == [OUTAGES[1], OUTAGES[0]]


def test_limits_that_no_schedule_keeps_are_refused():
    model = model_of([row | {"Replacement date": OUTAGES[3]} for row in obsolete_types(0, 2)])
    with pytest.raises(InputError, match="No schedule keeps all the limits"):
        Plan(model, schedule_renewals(model), [*LIMITS, one_project_per_outage])


def random_choice(seed, groups=5, each=6):
    """Options that take one of four outages, and pay in three years."""
    random, options = np.random.default_rng(seed), np.arange(groups * each)
    spent = random.integers(0, 90, (len(options), 3)) * 1000.0 * (random.random((len(options), 3)) < 0.6)
    migrates, (option, year) = options % each > 0, np.nonzero(spent)
    limits = [
        Constraint(random.integers(4, size=migrates.sum()), options[migrates], np.ones(migrates.sum()), np.ones(4)),
        Constraint(year, option, spent[option, year], random.integers(40, 160, 3) * 1000.0, may_be_overrun=True),
    ]
    risk = np.where(random.random(len(options)) < 0.3, random.integers(1, 9, len(options)), 0.0)
    return options // each, [risk, spent @ [1, 0.9, 0.8] + random.integers(0, 50_000, len(options))], limits


@pytest.mark.parametrize("slack", [0, 0.01])
@pytest.mark.parametrize("seed", range(8))
def test_the_joint_choice_is_the_best_of_all_combinations(seed, slack):
    group, (risk, cost), limits = random_choice(seed)
    every = np.array(list(itertools.product(*np.arange(len(group)).reshape(5, -1))))

    def goals(taken):
        overruns = []
        for row, option, use, most, _ in limits:
            table = np.zeros((len(group), len(most)))
            table[option, row] = use
            overruns.append(np.maximum(table[taken].sum(axis=1) - most, 0).sum(axis=1))
        return np.column_stack([overruns[0], risk[taken].sum(axis=1), overruns[1], cost[taken].sum(axis=1)]).tolist()

    taken, is_proven = whole(Programme(group, [risk, cost], limits), slack)
    assert goals(taken[None])[0] == pytest.approx(min(goals(every)))
    assert is_proven or slack


def test_in_fractions_a_goal_may_be_met_by_half_an_option():
    """Each of three groups wants two of three outages, so that in fractions each has half of what it wants."""
    outages = Constraint(np.array([0, 1, 1, 2, 2, 0]), np.array([0, 0, 2, 2, 4, 4]), np.ones(6), np.ones(3))
    risk = np.array([0.0, 19, 0, 10, 0, 9.5])
    regret, _ = in_parts(Programme(np.arange(6) // 2, [risk, np.ones(6)], [outages]))
    assert -regret == pytest.approx([0.5] * 6, abs=0.05)


def test_a_searched_plan_says_so(monkeypatch):
    types = [row | {"Platform": "Line"} for row in obsolete_types(0, 3)]
    assert "The choice is exact" in " ".join(analysed(types).remarks("projects"))
    monkeypatch.setattr(search, "ALWAYS_LISTED", 0)
    monkeypatch.setattr(search, "LISTED_ROWS", 0)
    assert "the best found" in " ".join(analysed(types).remarks("plan"))


@pytest.mark.parametrize("margin", [1.1, 0.1])
def test_a_search_keeps_the_risk_of_a_platform_even_where_it_interpolates_badly(monkeypatch, margin):
    types = [row | {"Used available": None} for row in TYPES[:2]]
    tables = STAGED | {"types": types, "fleets": STAGED["fleets"][:4], "platforms": [PLATFORMS[0] | {"Risk": 0.03}]}
    monkeypatch.setattr(search, "ALWAYS_LISTED", 0)
    monkeypatch.setattr(search, "LISTED_ROWS", 0)
    monkeypatch.setattr(together, "_MARGIN", margin)
    analysis = analysed(**tables)
    assert not analysis.finished_plan.options.excess.any()
    assert analysis.platforms.run_out_risk_after.item() <= 0.03
    least = Search(Plant(**tables)).best().present_cost
    assert analysis.platforms.present_cost.item() == pytest.approx(least, rel=0.01)
