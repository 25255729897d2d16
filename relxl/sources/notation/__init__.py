"""Text to a number, a date or a unit, as people in several countries write them. Knows nothing of columns."""
