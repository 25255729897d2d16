"""Two analyses to what changed between them.

`state` boils an analysis down to what can be stored and compared, `causes` finds the inputs that differ, and
`comparison` lists the results that do. `edits` puts those of Decisions and of the tables of projects in words.
"""
