"""Gates and the plan's pools of spares to the chance that lack of spares stops a system by a date.

The demand laws say when a pool may be empty, `pools` what that does to each position, `stoppage` what that does to a
part of a system, `stretches` what units do that come later, and `risk` puts the parts together. `rules` has the
quadrature that they pass on.
"""
