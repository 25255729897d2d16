"""Prints how well the plan keeps its promise on many random plants: python -m tests.planning.measure"""

import numpy as np

from tests.planning.plants import analysed, random_plant
from tests.planning.test_promise import FUTURES, refereed

PLANTS, RISK = range(100, 130), 0.05

run_outs, waits = [], []
for seed in PLANTS:
    types, settings, components = random_plant(seed)
    settings, random = settings | {"Risk": RISK}, np.random.default_rng(seed)
    for played, stated in refereed(analysed(types, settings, components=components), types, settings, components):
        if stated["final_buy"] and "remains" not in stated["notes"]:
            run_outs.append((stated["run_out_risk_after"], *played.run_out_risks(random, FUTURES)))
        if stated["buy_now"] and played.made_until > 0:
            pool = played.pool + played.bought("Order")
            shares = played.wait_shares(random, FUTURES, [pool, pool - 1])
            waits.append((stated["wait_share_after"], *(share for share, _ in shares)))

for name, rows in ("Run-out risk", run_outs), ("Wait share", waits):
    stated, played, one_fewer = np.transpose(rows)
    print(f"{name}, {len(rows)} types: stated {stated.mean():.2%}")
    print(f"  played {played.mean():.2%} (highest {played.max():.2%})")
    print(f"  with one unit fewer {one_fewer.mean():.2%} (lowest {one_fewer.min():.2%})")
