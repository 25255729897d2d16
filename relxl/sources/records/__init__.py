"""Tables as a plant keeps them to the tables that relxl knows.

In come the `parts`: each sheet's share of a table. Goods sold by `measures` leave, a log's `movements` become issues
and returns, and `joining` makes one table of all its parts. Last, `history` follows from the log and the periods.
"""
