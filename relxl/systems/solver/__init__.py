"""Gates to an exact program for their probabilities.

The gates become a `circuit`, which is split into modules; a hard one goes through `simplification` first. Each module
gets a `variable_order` and a decision diagram: a small one from OxiDD, a large one in `waves` of `sweeps`, and bounds
by `pruning` if it is too tangled. `compiler` drives these steps, and `evaluation` runs the diagrams on any chances.
"""
