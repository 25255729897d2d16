"""A Model to its Plan: the cheapest schedule that keeps the accepted risks.

`renewals` and `basis` fix what no schedule changes. `evaluate` gives the risks and costs of a pool under a schedule,
`holding` included. `options` lists the candidates with those figures, `limits` says which may be taken together, and
`choose` takes them; `plan` runs these steps. `alternatives`, `course` and `outlays` tell more of the finished plan, and
`budget` shares out a Budget by the rule in `funding`.
"""
