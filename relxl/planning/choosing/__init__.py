"""From the schedules that are possible to the one that is taken.

`groups` says which projects are judged together, and `options` gives their schedules risks and costs. `search` lists
or looks for them, and `choose` takes one for each group. Where the `limits` tie the groups together, that is
done `jointly`, by a linear `programme` and by `annealing`.
"""
