"""Types, Components, Log and Lives to each type's life law, and to the demand that follows from its units' ages.

`field_lives` gathers the lives, `fits` fits them and says which law is in force, `fleets` gives each such law its
positions, and `by_age` turns those into the prudent columns.
"""
