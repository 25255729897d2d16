"""A Model to its Plan: the cheapest schedule that keeps the accepted risks.

`renewals` and `basis` fix what no schedule changes, and `evaluate` gives the risks and costs of a pool under one.
`options` lists the candidates, `limits` says which may be taken together, and `choose` takes them; `plan` runs these
steps. `alternatives`, `course` and `outlays` tell more of the finished plan, and `funding` shares out a Budget.
"""
