"""The finished plan in figures and words.

`tables` and `platforms` have its tables, and `remarks` and `choices` the sentences that they share with the actions.
`support` and `waits` say what the pools mean for the systems. `doubts` warns of inputs that the plan cannot follow.
"""
