"""What must hold for any plant with platforms."""

import numpy as np
import pytest

from tests.planning.plants import TODAY, analysed, records
from tests.planning.referee import MIGRATIONS
from tests.planning.stations import rich_station, small_station

SEEDS = range(3)
FINAL_PURCHASES = ("Order", "Find spares", "Last-time buy")


def goals(tables):
    """The risk above the accepted, the unpriced migrations, the overrun, and the present cost."""
    analysis = analysed(**tables)
    pools, platforms = analysis.plan[analysis.plan.is_bought], analysis.platforms
    excess = sum((each.run_out_risk_after - each.accepted_risk).clip(lower=0).sum() for each in (pools, platforms))
    return excess, analysis.costs.unpriced.sum(), *analysis.costs[["over_budget", "present_value"]].sum()


def verdict(after, before):
    for new, old, tolerance in zip(after, before, (1e-6, 0, 1, 1), strict=True):
        if abs(new - old) > tolerance:
            return "better" if new < old else "worse"
    return "same"


def changed(tables, name, change):
    return tables | {name: [row | change(row) for row in tables.get(name, [])]}


def quoted(seed, invent=small_station):
    """An unpriced migration is as late as can be, so a later one may well need more spares."""
    return changed(invent(seed), "platforms", lambda row: {"Migration cost": quote_of(row)})


def quote_of(row):
    return None if row.get("Plant unit") else row["Migration cost"] or 150_000


def with_and_without_harvest(seed):
    def sharing(share):
        return changed(quoted(seed), "platforms", lambda row: {"Harvest share": share})

    return sharing(0.8), sharing(None)


def with_more_and_less_money(seed):
    return [quoted(seed) | {"budgets": [{"Year": 2027, "Budget": budget}]} for budget in (90_000, 40_000)]


def with_and_without_a_drop_in(seed):
    """The revisions are alike. Two that hardly ever fail could each keep a risk with no spare, and together not."""
    tables = quoted(seed)
    newer = tables["types"][0] | {"Successor": None, "Drop-in": None, "Used available": None}
    older = newer | {"Type": "Older", "Stock": 0}
    fleets = [row | {"Type": "Older"} for row in tables["fleets"] if row["Type"] == newer["Type"]]
    tables |= {"fleets": tables["fleets"] + fleets}
    pooled = older | {"Successor": newer["Type"], "Drop-in": "yes"}
    return [tables | {"types": [each, newer, *tables["types"][1:]]} for each in (pooled, older)]


@pytest.mark.parametrize("both", [with_and_without_harvest, with_more_and_less_money, with_and_without_a_drop_in])
def test_a_further_means_never_makes_the_best_plan_worse(both):
    verdicts = [verdict(*map(goals, both(seed))) for seed in SEEDS]
    assert "worse" not in verdicts
    assert "better" in verdicts


@pytest.mark.parametrize("seed", SEEDS)
def test_renaming_and_reordering_change_nothing(seed):
    tables, random = rich_station(seed), np.random.default_rng(seed)
    headers = ("Type", "Successor", "Platform", "Plant unit", "Component")
    rows = [row for name, table in tables.items() if name != "settings" for row in table]
    names = sorted({row[header] for row in rows for header in headers if row.get(header)})
    new_name = {name: f"N{number}" for name, number in zip(names, random.permutation(len(names)), strict=True)}
    renamed = {"settings": tables["settings"]}
    for name in [name for name in tables if name != "settings"]:
        table = changed(
            tables, name, lambda row: {header: new_name[row[header]] for header in headers if row.get(header)}
        )
        renamed[name] = list(random.permutation(table[name]))

    def outline(analysis, name_of):
        def line(row):
            subject = (name_of(row[key]) or "" for key in ("type", "platform", "plant_unit"))
            return row["due"], row["action"], *subject, row["quantity"] or 0, round(row["cost"] or 0)

        return sorted(map(line, records(analysis, "actions")))

    before, after = analysed(**tables), analysed(**renamed)
    assert outline(before, new_name.get) == outline(after, lambda name: name)
    risks = after.plan.set_index("type").run_out_risk_after[before.plan.type.map(new_name)]
    assert risks.tolist() == pytest.approx(before.plan.run_out_risk_after.tolist(), abs=1e-9)


def carried_out(tables, actions):
    """With the purchases as On order, and the days of the projects in Platforms."""
    types = {row["Type"]: dict(row) for row in tables["types"]}
    projects = {(row["Platform"], row.get("Plant unit")): row for row in tables["platforms"]}
    for action in actions:
        is_ordered_today = action["action"] == "Order for renewal" and action["due"] == TODAY
        if (action["action"] in FINAL_PURCHASES or is_ordered_today) and action["quantity"]:
            row = types[action["type"]]
            row["On order"] = (row["On order"] or 0) + action["quantity"]
            if action["action"] == "Find spares" and row["Used available"]:
                row["Used available"] -= action["quantity"]
        elif action["action"] in MIGRATIONS:
            key = action["platform"] or action["type"], action["plant_unit"]
            entered = {"Platform": key[0], "Plant unit": key[1], "Replacement date": action["due"]}
            projects[key] = projects.get(key, {}) | entered
    return tables | {"types": [*types.values()], "platforms": [*projects.values()]}


@pytest.mark.parametrize("seed", SEEDS)
def test_once_the_plan_is_entered_nothing_new_is_asked_for(seed):
    tables = rich_station(seed)
    before = records(analysed(**tables), "actions")
    after = records(analysed(**carried_out(tables, before)), "actions")
    assert not [row for row in after if row["action"] in FINAL_PURCHASES and row["quantity"]]
    assert "Enter Replacement date" not in {row["action"] for row in after}

    def work(actions):
        kinds = (*MIGRATIONS, "Replace component")
        return sorted((row["due"], row["subject"]) for row in actions if row["action"] in kinds)

    assert work(after) == work(before)


@pytest.mark.parametrize("seed", SEEDS)
def test_each_sum_is_counted_once(seed):
    analysis = analysed(**quoted(seed, rich_station))
    actions, costs, plan, projects = analysis.actions, analysis.costs, analysis.plan, analysis.projects
    total = pytest.approx(actions.cost.sum(), abs=0.01)
    assert costs.total.sum() == total == (costs.spares + costs.renewals + costs.migrations).sum()
    assert costs.present_value.sum() == pytest.approx(plan.present_cost.sum(), abs=0.01)
    by_platform = plan.groupby("platform").present_cost.sum()[analysis.platforms.platform]
    assert analysis.platforms.present_cost.tolist() == pytest.approx(by_platform.tolist(), abs=0.01)
    paid = actions.cost[actions.action == "Replace platform"].sum()
    assert projects.migration_cost[projects.replace_on.notna()].sum() == pytest.approx(paid, abs=0.01)
    assert costs.over_budget.sum() == pytest.approx((costs.total - costs.budget).clip(lower=0).sum(), abs=0.01)
    assert actions.id.is_unique
