"""A Plant to its Model."""
