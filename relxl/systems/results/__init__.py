"""A solved system and its laws to the figures: Q over time, importances, MTTF, limit dates and residual life."""
