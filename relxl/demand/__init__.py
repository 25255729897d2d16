"""How many units fail between two days, and what that takes from a pool.

`law` is the interface, which `steady` and `ageing` implement. `supply` and `renewals` are what a law is told, and
`counts` what it answers. `estimation` gets the rates from field records.
Times are hours from the as-of date, and an unknown (NaN) input gives an unknown result.
"""
