"""Components and Structure to the tables of systems.

`components` gives each unit its law, and `doubts` warns of what that leaves out. `nodes`, `in_service` and `support`
compute the rows, `remarks` says why one is blank, and `tables` keeps the results, for `advice` and `drawings`.
"""
