"""The mathematics of the plan: types as arrays in, the cheapest way to keep the accepted risk out.

`outages` and `renewals` fix what happens when. `supply` says what becomes of failed units, as the `counts` that are
away or lost. `hold` sizes the pool against waiting, `options` gives each day on which a type could leave its cost at
the `prices`, `holding` included, and `plan` chooses. `funding` shares out a budget. Times are in hours from the as-of
date, and an unknown (NaN) input gives an unknown result.
"""
