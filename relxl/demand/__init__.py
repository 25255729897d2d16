"""How many units fail between two days, and what that takes from a pool.

`law` is the interface, which `steady` and `ageing` implement. `supply`, `stays` and `renewals` are what a law is told,
and `counts` what it answers. `drawdown` sets the losses against the units that join a pool on the way.
`estimation` gets the rates from field records.
Times are hours from the as-of date, and an unknown (NaN) input gives an unknown result.
"""
