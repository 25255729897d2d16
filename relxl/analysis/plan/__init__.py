"""Types, their demand and the systems' advice to the plan.

`inputs` fills the blanks by stated assumptions, `relxl.planning` chooses, `rows` and `remarks` put its choice into
figures and words, and `tables` keeps the results. `decisions` has the planner's word on each action. `support` and
`waits` say what the types' supply means for the systems.
"""
