"""Prints how well the plan keeps its promise on many random plants: python -m tests.planning.measure"""

import numpy as np

from tests.planning.plants import analysed, random_plant, records
from tests.planning.referee import Referee
from tests.planning.rows import Plant
from tests.planning.stations import rich_station

SEEDS, RISK = range(100, 130), 0.05


def list_of_types(seed):
    return dict(zip(("types", "settings", "components"), random_plant(seed), strict=True))


def measured(tables, seed):
    """For each purchase and each platform: which risk, as stated, as played, and as played with one unit fewer."""
    analysis, plant, ran_out = analysed(**tables), Plant(**tables), {}
    referee, plan = Referee(plant, records(analysis, "actions"), seed), analysis.plan.set_index("type")
    for name, pool in plant.pools.items():
        stated, (ran_out[name], with_one_fewer) = plan.loc[name], referee.runs_out(pool)
        if stated.final_buy and stated.run_out_risk_after <= RISK and not plant.accepted_risk(pool.newest.platform):
            yield "Run-out risk", stated.run_out_risk_after, ran_out[name].mean(), with_one_fewer.mean()
        if stated.buy_now and pool.is_made:
            size = pool.size + referee.bought_today(pool)
            (share, _), (with_one_fewer, _) = referee.wait_shares(pool, [size, size - 1])
            yield "Wait share", stated.wait_share_after, share, with_one_fewer
    for stated in analysis.platforms.itertuples():
        played = np.any([ran_out[name] for name in plant.critical_pools(stated.platform)], axis=0).mean()
        yield "Run-out risk of a platform", stated.run_out_risk_after, played, np.nan


def report(title, invent):
    figures = {}
    for seed in SEEDS:
        tables = invent(seed)
        for name, *row in measured(tables | {"settings": tables["settings"] | {"Risk": RISK}}, seed):
            figures.setdefault(name, []).append(row)
    print(title)
    for name, rows in sorted(figures.items()):
        stated, played, one_fewer = np.transpose(rows)
        print(f"  {name}, {len(rows)} of them: stated {stated.mean():.2%}")
        print(f"    played {played.mean():.2%} (highest {played.max():.2%})")
        print(f"    greatest difference {abs(played - stated).max():.2%}")
        if not np.isnan(one_fewer).any():
            print(f"    with one unit fewer {one_fewer.mean():.2%} (lowest {one_fewer.min():.2%})")


if __name__ == "__main__":
    report("Lists of types", list_of_types)
    report("Plants with platforms", rich_station)
