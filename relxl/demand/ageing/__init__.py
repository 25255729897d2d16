"""The laws and ages of a fleet's units to the chance of each number of failures.

`laws` says how long one unit lasts, `stints` follows each position from one failure to the next, `totals` adds the
positions up, and `away` counts the units that are not yet back. `fleet` joins these, and `law` makes it a Demand.
"""
