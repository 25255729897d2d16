"""Two analyses to what changed between them.

`state` boils an analysis down to what can be stored and compared, `causes` finds the inputs that differ, and
`comparison` lists the results that do. `ids` reads the ids of actions.
"""
