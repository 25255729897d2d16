"""Files and ranges to a Plant.

`formats` turns a file into sheets of the `grid`. `tables` tells which sheet holds which table, with `headers` for the
meaning of its labels, and `columns` and `notation` for its values. `records` joins a plant's exports into whole
tables, `assembly` makes the tables agree, and `reading` drives it all.
"""

from relxl.sources.reading import read_plant, read_ranges

__all__ = ["read_plant", "read_ranges"]
