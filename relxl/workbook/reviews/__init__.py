"""What passes from one refresh to the next: the last results, and the planner's decisions.

`memory` keeps the results. `review` brings Decisions up to date with the marks on Actions (`marked_actions`) and with
the units that have come (`deliveries`), and `decisions_sheet` stores that.
"""
