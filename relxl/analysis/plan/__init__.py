"""The finished plan in figures and words.

`tables` has its tables, and `remarks` the sentences that they share with the actions. `support` and `waits` say what
the pools mean for the systems.
"""
