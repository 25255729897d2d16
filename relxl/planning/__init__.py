"""A Model to its Plan: the cheapest schedule that keeps the accepted risks, within the limits.

`renewals` and `basis` fix what no schedule changes. Under a schedule, `evaluate` gives a pool's purchases and risks,
`together` those of a platform, and `payments` their costs. `choosing` finds the best schedule, and `plan` runs these
steps. `candidates`, `alternatives`, `harvest`, `course` and `outlays` tell more of the finished plan, and `funding`
shares out a budget.
"""
