import numpy as np
import pytest

from tests.planning.plants import analysed, random_plant

SEEDS = range(3)


def plan(types, settings, components):
    return analysed(types, settings, components=components).plan


def quoted(seed):
    """Without a quote, a type that has to be migrated has no present cost."""
    types, settings, components = random_plant(seed, size=40)
    return [row | {"Migration cost": row["Migration cost"] or 50_000} for row in types], settings, components


def without_renewals(seed):
    """A migration also ends a type's renewals, so being forced into one can save more on those than it costs."""
    types, settings, components = quoted(seed)
    return [row | {"Life min [years]": None} for row in types], settings, components


@pytest.mark.parametrize("seed", SEEDS)
def test_more_stock_never_costs_more_or_raises_a_risk(seed):
    types, settings, components = without_renewals(seed)
    less, more = (
        plan(types, settings, components),
        plan([row | {"Stock": row["Stock"] + 1} for row in types], settings, components),
    )
    assert (more.present_cost <= less.present_cost + 1e-6)[~less.stays_at_risk].all()
    assert (more.present_cost < less.present_cost).any()
    for key in ("wait_share", "run_out_risk"):
        assert not (more[key] > less[key]).any()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_tighter_risk_never_costs_less(seed):
    types, settings, components = without_renewals(seed)
    loose, tight = (plan(types, settings | {"Risk": risk}, components) for risk in (0.1, 0.02))
    assert (tight.present_cost >= loose.present_cost - 1e-6)[~tight.stays_at_risk].all()
    assert (tight.present_cost > loose.present_cost).any()


@pytest.mark.parametrize("seed", SEEDS)
def test_once_the_actions_are_entered_nothing_new_is_asked_for(seed):
    types, settings, components = random_plant(seed, size=40)
    before = analysed(types, settings, components=components).actions
    entered = {row["Type"]: dict(row) for row in types}
    for action in before.itertuples():
        row = entered[action.type]
        if action.action in ("Order", "Find spares", "Last-time buy") and action.quantity > 0:
            row["On order"] = (row["On order"] or 0) + action.quantity
            if action.action == "Find spares" and row["Used available"]:
                row["Used available"] -= action.quantity
        elif action.action == "Replace type":
            row["Replacement date"] = action.due.date()
    after = analysed(list(entered.values()), settings, components=components).actions
    assert set(after.id) < set(before.id)
    assert not (after.action.isin(["Order", "Find spares", "Last-time buy"]) & (after.quantity > 0)).any()
    assert "Enter Replacement date" not in set(after.action)
    kept = before.set_index("id").loc[after.id[after.action == "Replace type"]]
    assert kept.due.tolist() == after.due[after.action == "Replace type"].tolist()


@pytest.mark.parametrize("seed", SEEDS)
def test_each_sum_is_counted_once(seed):
    types, settings, components = quoted(seed)
    analysis = analysed(types, settings, components=components)
    actions, costs = analysis.actions, analysis.costs
    assert costs.total.sum() == actions.cost.sum() == (costs.spares + costs.renewals + costs.migrations).sum() > 0
    assert costs.present_value.sum() == pytest.approx(analysis.plan.present_cost.sum(), rel=1e-9)
    assert actions.id.is_unique
    assert actions.due.is_monotonic_increasing


@pytest.mark.parametrize("seed", SEEDS)
def test_a_type_with_an_action_or_too_high_a_risk_is_never_ok(seed):
    types, settings, components = random_plant(seed, size=60)
    analysis = analysed(types, settings, components=components)
    plan = analysis.plan
    has_action = plan.type.isin(analysis.actions.type)
    assert np.array_equal(plan.status != "OK", has_action)
    assert has_action[plan.run_out_risk > plan.accepted_risk].all()
    assert "OK" not in set(analysis.spares.status[has_action])
