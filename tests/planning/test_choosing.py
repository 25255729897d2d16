"""Projects of several pools, and limits across projects, against a search of every schedule."""

import itertools
from dataclasses import fields, replace
from datetime import date

import numpy as np
import pytest
from scipy import stats

from relxl import InputError
from relxl.planning.choosing.limits import LIMITS, Constraint
from relxl.planning.plan import Plan
from relxl.planning.renewals import schedule_renewals
from tests.planning.plants import HORIZON, OBSOLETE, TODAY, analysed, card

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
    for day in np.unique(options.migration[options.migrates]):
        yield Constraint(options.migration == day, most=1)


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
    assert limited.present_cost.sum() == pytest.approx(least)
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


@pytest.mark.parametrize("seed", range(4))
def test_the_pools_of_one_project_leave_on_one_day(seed):
    types, project = obsolete_types(seed, 5), np.array([1, 0, 1, 0, 1])
    model = model_of(types)
    two = {
        each.name: getattr(model.projects, each.name)[:2] for each in fields(model.projects) if each.name != "assumed"
    }
    projects = replace(model.projects, **two | {"cost": np.bincount(project, model.projects.cost)})
    model = replace(model, projects=projects, fleets=replace(model.fleets, project=project))
    plan = Plan(model, schedule_renewals(model))
    for number in range(2):
        own = list(itertools.compress(types, project == number))
        least, day = min((sum(cost_of(row, day) for row in own), day) for day in OUTAGES)
        assert plan.present_cost[number] == pytest.approx(least)
        assert model.calendar.dates(plan.planned.until[project == number]).tolist() == [day] * len(own)
